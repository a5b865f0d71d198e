"""A second emulated Pi 3: the app's command, and then the service, installed by hand.

It shares nothing with test_pi.py, so the two can run side by side. Here too, each test starts where
the last one ended. The app has the device tree hidden, as in its container.
"""

import json
import re
import shlex
import shutil
import zipfile

import pytest

from rig.process import wait_for
from tests.kernel.guest import PROJECT
from tests.pi.card import PASSWORD
from tests.pi.helpers import (
    AS_PI,
    CONFIG,
    FRAME,
    PATIENCE,
    PYTHON,
    TEXT,
    assert_datasheet_bytes,
    cut_power_under_a_stream,
    log,
    publish,
    running_pi,
    shows,
    wait_to_log,
    wait_to_read,
)

BROKER = {"host": "127.0.0.1", "port": 1883, "username": "scd", "password": PASSWORD}
# -S hides the system's packages, since the image has no RPi.GPIO.
IN_CONTAINER = """#!/bin/sh -e
mount -t tmpfs -o ro none /sys/firmware
test ! -e /sys/firmware/devicetree
export PYTHONPATH=/app SUPERVISOR_TOKEN=token
exec python3 -S -m scd_bridge app --data /data --supervisor http://127.0.0.1:8099
"""
RUN_APP = "unshare --mount sh -e /in-container"
# The Supervisor's replies are static files.
RUN_SUPERVISOR = "python3 -m http.server --bind 127.0.0.1 --directory /supervisor 8099"

SETTINGS = f"""[mqtt]
host = "127.0.0.1"
port = 1883
username = "scd"
password = "{PASSWORD}"
[bus]
driver = "auto"
reset = 25
[displays.status]
part = "SCD55100A"
load = [8, 7]
[buttons.desk]
pin = 17
"""


def reply(data):
    return json.dumps({"result": "ok", "data": data})


@pytest.fixture(scope="module")
def pi(tmp_path_factory):
    files = tmp_path_factory.mktemp("app-files")
    for name in ("app", "data", "supervisor/services"):
        (files / name).mkdir(parents=True)
    for pin in (PROJECT / "bridge/requirements.txt").read_text().splitlines()[1:]:
        [wheel] = PROJECT.glob(f".venv/pi-wheels/{pin.replace('-', '_').replace('==', '-')}-*")
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(files / "app")
    shutil.copytree(PROJECT / "bridge/scd_bridge", files / "app/scd_bridge")
    (files / "in-container").write_text(IN_CONTAINER)
    (files / "supervisor/services/mqtt").write_text(reply(BROKER))
    (files / "supervisor/info").write_text(reply({"machine": "raspberrypi3-64"}))
    (files / CONFIG[1:]).parent.mkdir(parents=True)
    (files / CONFIG[1:]).write_text(SETTINGS)
    # `scd-bridge install` replaces this unit later, which it could not do with a transient one.
    (files / "etc/systemd/system").mkdir(parents=True)
    (files / "etc/systemd/system/scd-bridge.service").write_text(f"[Service]\nExecStart={RUN_APP}")
    with running_pi(tmp_path_factory.mktemp("app-pi"), True, files) as machine:
        yield machine


def fill_in_form(pi, load, **fields):
    display = {"name": "Status", "part": "SCD55100A", "load": load}
    options = {"id": "hall", "driver": "auto", "reset": 25, "mqtt": {}, "displays": [display]}
    pi.run(f"echo {shlex.quote(json.dumps(options | fields))} >/data/options.json")


def start_app(pi):
    pi.run("systemctl start scd-bridge")


def start_supervisor(pi):
    pi.run(f"systemd-run --unit=supervisor {RUN_SUPERVISOR}")


def set_load(pi, load):
    pi.run(f"sed -i 's/^load = .*/load = {load}/' {CONFIG}")


# The app.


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
    pi.run(r"printf '\n[all]\ndtparam=spi=on\n' >>/boot/firmware/config.txt")
    pi.run("mv /supervisor/services/mqtt /supervisor/later; sync")
    pi.reboot()
    start_supervisor(pi)
    start_app(pi)
    wait_to_read(pi, shown, 8, 7)
    wait_to_log(pi, "no MQTT broker yet")


def test_with_spi_on_spi_sends_the_datasheets_bytes(pi):
    pi.run("mv /supervisor/later /supervisor/services/mqtt")
    assert_datasheet_bytes(pi, 8, 7)
    assert pi.pins.spi_bytes >= 2 * len(FRAME)
    assert "using the spi driver" in log(pi)


def test_a_load_pin_that_spi_cannot_serve_gets_advice_for_the_form(pi):
    pi.run("systemctl stop scd-bridge")
    fill_in_form(pi, "8, 7, 5")
    said = pi.run(RUN_APP, status=1)
    assert "GPIO5 is not an SPI chip select" in said
    assert "replace 7 with another pin in the app's configuration" in said
    assert "sudo" not in said


def test_a_button_on_spis_input_is_refused_although_the_kernel_would_give_it_away(pi):
    fill_in_form(pi, "8", buttons=[{"name": "Desk", "pin": 9}])
    assert re.search(r"\(Desk\) > pin: .*GPIO9 .*SPI", pi.run(RUN_APP, status=1))


@pytest.mark.parametrize(("machine", "says"), [("yellow", "Zigbee"), ("green", "Green has no")])
def test_no_pin_moves_that_the_machine_needs(pi, machine, says):
    pi.run(f"echo '{reply({'machine': machine})}' >/supervisor/info")
    fill_in_form(pi, "8, 7", chip="pinctrl-bcm2835")
    pi.pins.take_bytes()
    assert says in pi.run(RUN_APP, status=1)
    assert not any(pi.pins.take_bytes().values())


# The service, with stock SPI.


def test_the_service_may_open_spi_and_a_buttons_line(pi):
    # The app's copy of the packages spares a pip run.
    pi.run(
        f"""systemctl stop supervisor
        python3 -m venv --without-pip /opt/scd-bridge
        echo /app >/opt/scd-bridge/lib/python3.13/site-packages/app.pth
        mkdir -p /usr/local/bin
        echo '#!/bin/sh\nexec {PYTHON} -m scd_bridge "$@"' >/usr/local/bin/scd-bridge
        chmod +x /usr/local/bin/scd-bridge
        scd-bridge install"""
    )
    shows(pi, "By hand", 8, 7)
    look = "import gpiod; print(gpiod.Chip('/dev/gpiochip0').get_line_info(17).consumer)"
    assert pi.run(f'{PYTHON} -c "{look}"') == "scd-bridge\n"


def test_a_step_of_the_clock_and_a_change_of_zone_show_at_once(pi):
    pi.run("date -us '2030-01-01 08:00:00'")
    publish(pi, "set", json.dumps({"clock": "%H:%M"}))
    wait_for(lambda: pi.pins.reads(8, 7).strip().startswith("08:0"), PATIENCE)
    # The last step comes as a minute begins, so a bridge that slept on would be a minute late.
    # Both go back, since a step forward makes Mosquitto drop its clients, which wakes the bridge.
    pi.run("date -us '2030-01-01 07:09:58'")
    wait_for(lambda: pi.pins.reads(8, 7).strip() == "07:10", PATIENCE)
    pi.run("date -us '2030-01-01 05:30:00'")
    wait_for(lambda: pi.pins.reads(8, 7).strip() == "05:30", 45)
    pi.run("timedatectl set-timezone Asia/Tokyo")
    wait_for(lambda: pi.pins.reads(8, 7).strip().startswith("14:3"), PATIENCE)
    assert "cannot watch" not in log(pi)


def test_the_watchdog_restarts_a_stuck_bridge(pi):
    shows(pi, "Stuck", 8, 7)
    wait_for(lambda: "Stuck" in pi.run("cat /var/lib/scd-bridge/state.json || true"), PATIENCE)
    pi.run("systemctl kill --signal=STOP scd-bridge")
    for chip in pi.pins.board.chips.values():
        chip.power_up()
    wait_to_read(pi, "Stuck", 8, 7)
    assert "Watchdog timeout" in pi.run("journalctl -o cat -u scd-bridge")


def test_auto_waits_for_an_spi_driver_that_loads_after_the_service(pi):
    pi.run("systemctl stop scd-bridge; rmmod spi-bcm2835; systemctl start scd-bridge")
    wait_to_log(pi, "SPI0 is enabled, but the kernel has not started it")
    pi.run("modprobe spi-bcm2835")
    shows(pi, "Late", 8, 7)
    assert re.findall(r"using the (\S+) driver", log(pi)) == ["spi"]
    assert "no driver fits" not in log(pi)


def test_with_three_modules_on_stock_spi_check_and_show_name_the_overlay(pi):
    pi.run(f"systemctl stop scd-bridge; sed -i '/buttons.desk/,$d' {CONFIG}")
    set_load(pi, [8, 7, 5])
    checked = pi.run(f"{AS_PI} scd-bridge check")
    shown = pi.run(f"{AS_PI} scd-bridge show Hi", status=1)
    assert "Driver   auto, but on this machine no driver fits" in checked
    for said in (checked, shown):
        assert "'scd-bridge overlay'" in said
        assert 'driver = "spi"' not in said


def test_gpiod_on_spis_pins_works_and_warns_and_spi_then_refuses(pi):
    set_load(pi, 5)
    said = pi.run(f"{AS_PI} scd-bridge show {TEXT}")
    assert "Using the gpiod driver" in said
    assert "takes GPIO10 and GPIO11 from SPI0" in said
    assert pi.pins.reads(5) == TEXT

    set_load(pi, 8)
    lost = "SPI has lost GPIO10 and GPIO11 to plain GPIO"
    assert lost in pi.run(f"{AS_PI} scd-bridge show Dark", status=1)
    assert f"but on this machine {lost}" in pi.run(f"{AS_PI} scd-bridge check")


def test_the_real_rpi_gpio_sends_the_datasheets_bytes(pi):
    # Debian's kernel has no /dev/gpiomem, so this needs root.
    pi.run(f"""sed 's/^driver = .*/driver = "rpi-gpio"/' {CONFIG} >/run/rpi.toml""")
    library = "PYTHONPATH=/usr/lib/python3/dist-packages"
    run = f"{PYTHON} -m scd_bridge run --config /run/rpi.toml"
    pi.run(f"systemd-run --unit=by-hand -E {library} -E HOME=/run {run}")
    assert_datasheet_bytes(pi, 8)
    assert pi.pins.spi_bytes == 0
    show = f"{library} scd-bridge show --config /run/rpi.toml Both"
    assert "is busy, held by another bridge" in pi.run(show, status=1)
    pi.run("systemctl stop by-hand")
    assert "SPI has lost" in pi.run(f"{library} scd-bridge show Dark", status=1)


def test_gpiod_notices_an_spi_driver_that_loads_later_and_takes_its_pins_back(pi):
    set_load(pi, 5)
    pi.run(f"""sed -i 's/^driver = .*/driver = "gpiod"/' {CONFIG}""")
    pi.run("rmmod spi-bcm2835; systemctl start scd-bridge")
    shows(pi, "Before", 5)
    pi.run("modprobe spi-bcm2835")
    shows(pi, "After", 5)
    assert "the kernel has started SPI0, which took the pins" in log(pi)


def test_gpiod_keeps_its_pins_when_spi_fails_to_start_for_want_of_one(pi):
    set_load(pi, 8)
    pi.run("systemctl stop scd-bridge; rmmod spi-bcm2835; systemctl start scd-bridge")
    shows(pi, "Before", 8)
    pi.run("modprobe spi-bcm2835; test ! -e /dev/spidev0.0")
    shows(pi, "After", 8)


def test_a_power_cut_with_gpiod_loses_no_alarm_either(pi):
    # At the next boot, SPI has its pins again.
    pi.run(f"""sed -i 's/^driver = .*/driver = "auto"/' {CONFIG}; sync""")
    cut_power_under_a_stream(pi, 0)
