"""One emulated Pi 3, from a fresh card to `--remove`. This proves nothing about timing.

A boot takes about a minute, so the tests are one story: each starts where the last one ended.
A failure shows its share of the guest's console; console.log, in pytest's folder, has all of it.
"""

import json
import os
import random
import re

import pytest

from rig.process import wait_for
from tests.pi.card import CONFIG_TXT, PASSWORD
from tests.pi.helpers import (
    FRAME,
    PATIENCE,
    TEXT,
    assert_datasheet_bytes,
    log,
    publish,
    running_pi,
    shows,
    wait_to_log,
    wait_to_read,
)

CUTS = max(2, int(os.environ.get("SCD_POWER_CUTS", "2")))  # the story needs the boots of two

INSTALL = "SUDO_UID=1000 SUDO_GID=1000 scd-display/scripts/install"
ANSWERS = "--host 127.0.0.1 --username scd --part SCD55100A --reset 25"
AS_PI = "setpriv --reuid=pi --regid=pi --init-groups"
CONFIG = "/etc/scd-bridge/scd-bridge.toml"
PYTHON = "/opt/scd-bridge/bin/python"
SHOW_CONFIG_TXT = "cat /boot/firmware/config.txt"


@pytest.fixture(scope="module")
def pi(tmp_path_factory):
    with running_pi(tmp_path_factory.mktemp("pi"), trace=False) as machine:
        yield machine


def set_load(pi, load):
    pi.run(f"sed -i 's/^load = .*/load = {load}/' {CONFIG}")


def cut_power_under_a_stream(pi, number):
    """Cut it at a random moment, boot, and look for every alarm that was older than 2 s."""
    publish(pi, "set/dismiss", "*")
    pi.console.start(f"{PYTHON} /stream.py {PASSWORD} cut{number}")
    lasts, sent = random.Random(number).uniform(4, 7), {}
    for line in pi.console.lines():
        now = pi.seconds()
        if line.startswith("alarm"):
            sent[line.split()[1]] = now
        if sent and now > min(sent.values()) + lasts:
            break
    else:
        pytest.fail("the stream ended")
    pi.cut_power()
    pi.boot()

    wait_to_read(pi, f"cut{number}-0", 8)
    assert pi.run("ls /var/lib/scd-bridge/").split() in (
        ["state.json"],
        ["state.json", "state.json.new"],
    )
    assert "state file" not in log(pi)
    held = set(re.findall(r'"id":"([^"]+)"', pi.run("cat /var/lib/scd-bridge/state.json")))
    old = {name for name, when in sent.items() if when < now - 2}
    assert old
    assert old <= held
    publish(pi, "set/dismiss", "*")


# The first boot: a fresh system, without SPI.


def test_a_wrong_password_is_named_before_the_system_is_changed(pi):
    said = pi.run(f"echo no >wrong; {INSTALL} {ANSWERS} --password-file wrong", status=1)
    assert re.search("refused the login .*; check username and password", said)
    assert "apt" not in said
    assert pi.run(f"{SHOW_CONFIG_TXT}; test ! -e {CONFIG} -a ! -e /opt/scd-bridge") == CONFIG_TXT


def test_one_command_installs_three_modules_and_asks_for_a_reboot(pi):
    said = pi.run(f"{INSTALL} {ANSWERS} --password-file password --load 8 7 5")
    assert said.index("+ dtoverlay=scd-display") < said.index("Writing /boot/firmware/config.txt")
    assert said.endswith("Reboot now: sudo reboot\n")
    assert pi.run(f"{SHOW_CONFIG_TXT}.before-scd-display") == CONFIG_TXT
    pi.run("systemctl is-active scd-bridge", status=3)


# The second boot: with the overlay that the installer wrote.


def test_the_first_start_greets_and_then_goes_blank(pi):
    pi.reboot()
    letter_h = bytes.fromhex("B0 11 31 5F 71 91")
    for load in (8, 7, 5):
        chip = pi.pins.board.chips[load]
        wait_for(lambda c=chip: pi.pins.board and letter_h in bytes(c.received), PATIENCE)
    wait_to_read(pi, "", 8, 7, 5)
    pi.run("test ! -e /var/lib/scd-bridge/greet")


def test_three_modules_on_spi_get_the_datasheets_bytes(pi):
    assert_datasheet_bytes(pi, 8, 7, 5)
    assert pi.pins.spi_bytes >= 3 * len(FRAME)
    assert "using the spi driver" in log(pi)


def test_a_user_finds_the_configuration_from_any_folder(pi):
    said = pi.run(f"cd /; {AS_PI} scd-bridge check")
    assert f"File     {CONFIG}" in said
    assert "State    /var/lib/scd-bridge/state.json" in said
    assert "Driver   spi (" in said


def test_a_step_of_the_clock_and_a_change_of_zone_show_at_once(pi):
    pi.run("date -us '2030-01-01 08:00:00'")
    publish(pi, "set", json.dumps({"clock": "%H:%M"}))
    wait_for(lambda: pi.pins.reads(8, 7, 5).strip().startswith("08:0"), PATIENCE)
    # The last step comes as a minute begins, so a bridge that slept on would be a minute late.
    # Both go back, since a step forward makes Mosquitto drop its clients, which wakes the bridge.
    pi.run("date -us '2030-01-01 07:09:58'")
    wait_for(lambda: pi.pins.reads(8, 7, 5).strip() == "07:10", PATIENCE)
    pi.run("date -us '2030-01-01 05:30:00'")
    wait_for(lambda: pi.pins.reads(8, 7, 5).strip() == "05:30", 45)
    pi.run("timedatectl set-timezone Asia/Tokyo")
    wait_for(lambda: pi.pins.reads(8, 7, 5).strip().startswith("14:3"), PATIENCE)
    assert "cannot watch" not in log(pi)


def test_the_watchdog_restarts_a_stuck_bridge(pi):
    shows(pi, "Stuck", 8, 7, 5)
    wait_for(lambda: "Stuck" in pi.run("cat /var/lib/scd-bridge/state.json || true"), PATIENCE)
    pi.run("systemctl kill --signal=STOP scd-bridge")
    for chip in pi.pins.board.chips.values():
        chip.power_up()
    wait_to_read(pi, "Stuck", 8, 7, 5)
    assert "Watchdog timeout" in pi.run("journalctl -o cat -u scd-bridge")


def test_auto_waits_for_an_spi_driver_that_loads_after_the_service(pi):
    pi.run("systemctl stop scd-bridge; rmmod spi-bcm2835; systemctl start scd-bridge")
    wait_to_log(pi, "SPI0 is enabled, but the kernel has not started it")
    pi.run("modprobe spi-bcm2835")
    shows(pi, "Late", 8, 7, 5)
    assert re.findall(r"using the (\S+) driver", log(pi)) == ["spi"]
    assert "no driver fits" not in log(pi)


def test_run_again_for_one_module_it_trades_the_overlay_for_stock_spi(pi):
    said = pi.run(f"{INSTALL} {ANSWERS} --password-file password --force")
    assert "no reboot is needed" in said
    lines = pi.run(SHOW_CONFIG_TXT).splitlines()
    assert (lines.count("dtparam=spi=on"), lines.count("dtoverlay=scd-display")) == (1, 0)
    wait_to_read(pi, "Late", 8)


# The third boot, and more in a long run: with stock SPI.


@pytest.mark.parametrize("number", range(1, CUTS))
def test_a_power_cut_loses_no_alarm_older_than_two_seconds(pi, number):
    cut_power_under_a_stream(pi, number)


def test_one_module_on_spi_gets_the_datasheets_bytes(pi):
    assert_datasheet_bytes(pi, 8)
    assert pi.pins.spi_bytes >= len(FRAME)


def test_with_three_modules_on_stock_spi_check_and_show_name_the_overlay(pi):
    pi.run("systemctl stop scd-bridge")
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


# The last boot.


def test_a_power_cut_with_gpiod_loses_no_alarm_either(pi):
    # At the next boot, SPI has its pins again.
    pi.run(f"""sed -i 's/^driver = .*/driver = "auto"/' {CONFIG}; sync""")
    cut_power_under_a_stream(pi, CUTS)


def test_an_install_by_the_released_manual_is_upgraded_with_its_state(pi):
    # The released package takes the place of today's in the environment, which spares a pip run.
    packages = "/opt/scd-bridge/lib/python3.13/site-packages"
    pi.run(
        f"""systemctl stop scd-bridge
        rm -r {packages}/scd_bridge /opt/scd-bridge/made-from.toml /var/lib/scd-bridge/state.json
        cp -r /released {packages}/scd_bridge
        rm -r /etc/scd-bridge
        scd-bridge init {ANSWERS}
        sed -i 's/^# password_file = .*/password_file = "password"/' scd-bridge.toml
        scd-bridge install"""
    )
    shows(pi, "Released", 8)
    before = pi.run(SHOW_CONFIG_TXT)

    said = pi.run(INSTALL)
    assert "Upgraded" in said
    assert "no reboot is needed" in said
    wait_to_read(pi, "Released", 8)
    shows(pi, "Upgraded", 8)
    assert pi.run("readlink scd-bridge.toml; ls /opt") == f"{CONFIG}\nscd-bridge\n"
    assert pi.run(SHOW_CONFIG_TXT) == before


def test_a_failed_upgrade_leaves_the_old_bridge_running(pi):
    pi.run("""echo 'raise SystemExit("a bad release")' >scd-display/bridge/scd_bridge/cli/run.py""")
    said = pi.run(INSTALL, status=1)
    assert "a bad release" in said
    assert "The old service is running" in said
    wait_to_read(pi, "Upgraded", 8)
    shows(pi, "Still here", 8)


def test_remove_undoes_all_but_the_configuration(pi):
    said = pi.run(f"{INSTALL} --remove")
    assert "They are left there" not in said
    assert pi.run(SHOW_CONFIG_TXT) == CONFIG_TXT
    folders = "/opt /usr/local/bin /var/lib/private /boot/firmware/* /etc/systemd/system/{,*/}"
    assert "scd" not in pi.run(f"ls {folders} /var/lib")
    assert pi.pins.reads(8) == ""
    pi.run(f"test -s {CONFIG}")
