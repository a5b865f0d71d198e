"""Runs inside the guest. Each case prints a line of JSON, then pulses line 7 to mark the trace."""

import contextlib
import io
import json
import os
import subprocess
from pathlib import Path

from scd_bridge.bus import drivers
from scd_bridge.bus.drivers import open_bus
from scd_bridge.bus.gpiod_lines import Lines, find_chip
from scd_bridge.cli import main
from scd_bridge.config.reader import load_config

CHIP = "9030000.pl061"
CONFIG = Path("/c.toml")
marker = Lines(find_chip(CHIP), {7: 0})


def configure(driver, load="[2, 3]", chip=f'chip = "{CHIP}"', wires=(0, 1)):
    CONFIG.write_text(
        f'[bus]\ndriver = "{driver}"\ndata = {wires[0]}\nclock = {wires[1]}\n'
        f"reset = 4\n{chip}\n"
        f'[displays.status]\npart = "SCD55100A"\nload = {load}\n'
    )


def case(name, driver, user=0, command=("show", "DISPLAYS↑AB↓"), **settings):
    configure(driver, **settings)
    printed = io.StringIO()
    os.seteuid(user)
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        status = main([*command, "--config", str(CONFIG)])
    os.seteuid(0)
    print("CASE", json.dumps({"name": name, "status": status, "printed": printed.getvalue()}))
    marker.set(7, 1)
    marker.set(7, 0)


case("gpiod", "gpiod")
drivers.SPI_WAIT_SECONDS = 0
case("auto without spi", "auto")
case("late spi", "spi", command=["check"])
case("no spi", "spi", wires=(5, 6))
case("no pi label", "gpiod", chip="")
case("no such line", "gpiod", load="20")
case("gpiod permission", "gpiod", user=1000)

for module in ("spidev", "spi-bitbang", "spi-gpio"):
    if Path(f"/{module}.ko").exists():
        subprocess.run(["insmod", f"/{module}.ko"], check=True)
case("busy pin", "gpiod")

case("spi", "spi")
case("auto with spi", "auto")
case("not a chip select", "spi", load="[2, 5]")
case("spi permission", "spi", user=1000)
configure("spi")
held = open_bus(load_config(CONFIG), "spi")
case("busy device", "spi")
