"""Runs inside the guest. Each case prints a line of JSON, then pulses line 7 to mark the trace."""

import contextlib
import io
import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path
from unittest.mock import patch

import gpiod

from scd_bridge.bus import drivers
from scd_bridge.bus.drivers import open_bus
from scd_bridge.bus.gpiod_lines import Lines, find_chip
from scd_bridge.cli import main
from scd_bridge.config.reader import load_config

CHIP = "9030000.pl061"
CONFIG = Path("/c.toml")
BUTTONS = Path("/buttons.toml")
marker = Lines(find_chip(CHIP), {7: 0})


def configure(driver, load="[2, 3]", chip=f'chip = "{CHIP}"', wires=(0, 1), more=""):
    CONFIG.write_text(
        f'[bus]\ndriver = "{driver}"\ndata = {wires[0]}\nclock = {wires[1]}\n'
        f"reset = 4\n{chip}\n"
        f'[displays.status]\npart = "SCD55100A"\nload = {load}\n{more}'
    )


def case(name, driver, user=0, command=("show", "DISPLAYS↑AB↓"), **settings):
    configure(driver, **settings)
    printed = io.StringIO()
    os.seteuid(user)
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        status = main([*command, "--config", str(CONFIG)])
    os.seteuid(0)
    end_case(name, status, printed.getvalue())


def bad_button_case(name, pin):
    more = f"[buttons.desk]\npin = {pin}\n[mqtt]\nenabled = false\n"
    case(name, "spi", command=["run"], load=2, more=more)


def buttons_case(driver):
    """Run the bridge while the test pushes its buttons, until the test types that it is done."""
    CONFIG.write_text(BUTTONS.read_text().replace("auto", driver))
    command = [sys.executable, "-m", "scd_bridge", "run", "--config", CONFIG]
    env = os.environ | {"NOTIFY_SOCKET": "@ready"}
    while input("STARTING\n") != "done":
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as ready:
            ready.bind("\0ready")
            ready.settimeout(120)
            bridge = subprocess.Popen(command, env=env)
            ready.recv(64)
        time.sleep(1.1)  # an alarm cannot be answered in its first second
        input("RUNNING\n")
        bridge.terminate()
        bridge.wait()
        Path("/state.json").unlink(missing_ok=True)
    end_case(f"buttons with {driver}", bridge.returncode, "")


def end_case(name, status, printed):
    print("CASE", json.dumps({"name": name, "status": status, "printed": printed}))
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
buttons_case("gpiod")

for module in ("spidev", "spi-bitbang", "spi-gpio"):
    if Path(f"/{module}.ko").exists():
        subprocess.run(["insmod", f"/{module}.ko"], check=True)
case("busy pin", "gpiod")

case("spi", "spi")
case("auto with spi", "auto")
case("not a chip select", "spi", load="[2, 5]")
for device in Path("/dev").glob("spidev*"):  # as udev would; until then, the bridge waits for it
    os.chown(device, 0, 999)
    device.chmod(0o660)
case("spi permission", "spi", user=1000)
buttons_case("spi")
bad_button_case("button on spi", 3)
bad_button_case("button of another bridge", 7)
with gpiod.request_lines(find_chip(CHIP), {5: gpiod.LineSettings()}, consumer="doorbell"):
    bad_button_case("busy button", 5)
with patch.dict(sys.modules, gpiod=None):
    bad_button_case("button without gpiod", 5)
configure("spi")
held = open_bus(load_config(CONFIG), "spi")
case("busy device", "spi")
