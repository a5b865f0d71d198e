"""The app's command on the emulated Pi 3, seeing the device tree as it does in its container."""

import json
import shlex
import shutil
import zipfile

import pytest

from rig.process import wait_for
from tests.kernel.guest import PROJECT
from tests.pi.card import PASSWORD
from tests.pi.helpers import (
    FRAME,
    PATIENCE,
    assert_datasheet_bytes,
    log,
    running_pi,
    wait_to_log,
    wait_to_read,
)

BROKER = {"host": "127.0.0.1", "port": 1883, "username": "scd", "password": PASSWORD}
# -S hides the system's packages, since the image has no RPi.GPIO.
IN_CONTAINER = """#!/bin/sh -e
mount --bind /sys/firmware/devicetree/base /device-tree
mount -t tmpfs -o ro none /sys/firmware
test ! -e /sys/firmware/devicetree
export PYTHONPATH=/app SUPERVISOR_TOKEN=token
exec python3 -S -m scd_bridge app --data /data --supervisor http://127.0.0.1:8099
"""
RUN_APP = "unshare --mount sh -e /in-container"
# The Supervisor's reply is a static file.
RUN_SUPERVISOR = "python3 -m http.server --bind 127.0.0.1 --directory /supervisor 8099"


@pytest.fixture(scope="module")
def pi(tmp_path_factory):
    files = tmp_path_factory.mktemp("app-files")
    for name in ("app", "data", "device-tree", "supervisor/services"):
        (files / name).mkdir(parents=True)
    for pin in (PROJECT / "bridge/requirements.txt").read_text().splitlines()[1:]:
        [wheel] = PROJECT.glob(f".venv/pi-wheels/{pin.replace('-', '_').replace('==', '-')}-*")
        zipfile.ZipFile(wheel).extractall(files / "app")
    shutil.copytree(PROJECT / "bridge/scd_bridge", files / "app/scd_bridge")
    (files / "in-container").write_text(IN_CONTAINER)
    (files / "supervisor/services/mqtt").write_text(json.dumps({"result": "ok", "data": BROKER}))
    with running_pi(tmp_path_factory.mktemp("app-pi"), True, files) as machine:
        yield machine


def fill_in_form(pi, load):
    display = {"name": "Status", "part": "SCD55100A", "load": load}
    options = {"id": "hall", "driver": "auto", "reset": 25, "mqtt": {}, "displays": [display]}
    pi.run(f"echo {shlex.quote(json.dumps(options))} >/data/options.json")


def start_app(pi):
    pi.run(f"systemd-run --unit=scd-bridge {RUN_APP}")


def start_supervisor(pi):
    pi.run(f"systemd-run --unit=supervisor {RUN_SUPERVISOR}")


def test_with_spi_off_it_greets_and_gpiod_sends_the_datasheets_bytes(pi):
    fill_in_form(pi, "8, 7")
    start_supervisor(pi)
    start_app(pi)
    letter_h = bytes.fromhex("B0 11 31 5F 71 91")
    wait_for(lambda: letter_h in bytes(pi.pins.board.chips[7].received), PATIENCE)
    wait_to_read(pi, "", 8, 7)

    assert_datasheet_bytes(pi, 8, 7)
    assert pi.pins.spi_bytes == 0
    assert "using the gpiod driver" in log(pi)
    assert "sudo" not in log(pi)


def test_with_spi_on_it_shows_the_saved_text_before_there_is_a_broker(pi):
    shown = pi.pins.reads(8, 7)
    pi.run("systemctl stop scd-bridge")
    pi.run(r"printf '\n[all]\ndtparam=spi=on\n' >>/boot/firmware/config.txt; sync")
    pi.reboot()
    start_app(pi)
    wait_to_read(pi, shown, 8, 7)
    wait_to_log(pi, "cannot ask the Supervisor")


def test_with_spi_on_spi_sends_the_datasheets_bytes(pi):
    start_supervisor(pi)
    assert_datasheet_bytes(pi, 8, 7)
    assert pi.pins.spi_bytes >= 2 * len(FRAME)
    assert "using the spi driver" in log(pi)


def test_a_load_pin_that_spi_cannot_serve_gets_advice_for_the_form(pi):
    pi.run("systemctl stop scd-bridge")
    fill_in_form(pi, "8, 7, 5")
    said = pi.run(RUN_APP, status=1)
    assert "GPIO5 is not an SPI chip select" in said
    assert "for load" in said
    assert "sudo" not in said
