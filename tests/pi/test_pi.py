"""One emulated Pi 3, from a fresh card to `--remove`. This proves nothing about timing.

A boot takes about a minute, so the tests are one story: each starts where the last one ended.
A failure shows its share of the guest's console; console.log, in pytest's folder, has all of it.
"""

import os
import re

import pytest

from rig.process import wait_for
from tests.pi.card import CONFIG_TXT
from tests.pi.helpers import (
    AS_PI,
    CONFIG,
    FRAME,
    LAMP_TEST,
    PATIENCE,
    assert_datasheet_bytes,
    cut_power_under_a_stream,
    log,
    running_pi,
    shows,
    wait_to_read,
)

CUTS = max(2, int(os.environ.get("SCD_POWER_CUTS", "2")))  # one of them is in test_running.py
LONG_RUN = CUTS > 2

INSTALL = "SUDO_UID=1000 SUDO_GID=1000 scd-display/scripts/install"
ANSWERS = "--host 127.0.0.1 --username scd --part SCD55100A --reset 25"
RUN_PY = "scd-display/bridge/scd_bridge/cli/run.py"
PACKAGE = "lib/python3.13/site-packages/scd_bridge"
SHOW_CONFIG_TXT = "cat /boot/firmware/config.txt"


@pytest.fixture(scope="module")
def pi(tmp_path_factory):
    with running_pi(tmp_path_factory.mktemp("pi"), trace=False) as machine:
        yield machine


def spare_a_pip_run(pi):
    """Leave a new environment as an interrupted upgrade does. A long run has pip make it."""
    if not LONG_RUN:
        new = "/opt/scd-bridge.new"
        pi.run(f"cp -al /opt/scd-bridge {new}")
        pi.run(f"cp --remove-destination {RUN_PY} {new}/{PACKAGE}/cli/")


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
        assert LAMP_TEST in chip.received
    wait_to_read(pi, "", 8, 7, 5)


def test_three_modules_on_spi_get_the_datasheets_bytes(pi):
    assert_datasheet_bytes(pi, 8, 7, 5)
    assert pi.pins.spi_bytes >= 3 * len(FRAME)
    assert "using the spi driver" in log(pi)


def test_a_user_finds_the_configuration_from_any_folder(pi):
    said = pi.run(f"cd /; {AS_PI} scd-bridge check")
    assert f"File     {CONFIG}" in said
    assert "State    /var/lib/scd-bridge/state.json" in said
    assert "Driver   spi (" in said


def test_run_again_for_one_module_it_trades_the_overlay_for_stock_spi(pi):
    shows(pi, "Kept", 8, 7, 5)
    said = pi.run(f"{INSTALL} {ANSWERS} --password-file password --force")
    assert "no reboot is needed" in said
    lines = pi.run(SHOW_CONFIG_TXT).splitlines()
    assert (lines.count("dtparam=spi=on"), lines.count("dtoverlay=scd-display")) == (1, 0)
    wait_to_read(pi, "Kept", 8)


# The third boot, and more in a long run: with stock SPI.


@pytest.mark.parametrize("number", range(1, CUTS))
def test_a_power_cut_loses_no_alarm_older_than_two_seconds(pi, number):
    cut_power_under_a_stream(pi, number)


def test_one_module_on_spi_gets_the_datasheets_bytes(pi):
    assert_datasheet_bytes(pi, 8)
    assert pi.pins.spi_bytes >= len(FRAME)


def test_an_install_by_the_released_manual_is_upgraded_with_its_state(pi):
    # The released package replaces today's in the environment, which spares a pip run.
    spare_a_pip_run(pi)
    pi.run(
        f"""systemctl stop scd-bridge
        rm -r /opt/scd-bridge/{PACKAGE} /opt/scd-bridge/made-from.toml
        rm /var/lib/scd-bridge/state.json
        cp -a /released /opt/scd-bridge/{PACKAGE}
        rm -r /etc/scd-bridge
        scd-bridge init {ANSWERS}
        sed -i 's/^# password_file = .*/password_file = "password"/' scd-bridge.toml
        scd-bridge install"""
    )
    shows(pi, "RELEASED", 8)  # the pins are read with today's font, whose s differs
    before = pi.run(SHOW_CONFIG_TXT)

    said = pi.run(INSTALL)
    assert "Upgraded" in said
    assert "no reboot is needed" in said
    wait_to_read(pi, "RELEASED", 8)
    shows(pi, "Upgraded", 8)
    assert pi.run("readlink scd-bridge.toml; ls /opt") == f"{CONFIG}\nscd-bridge\n"
    assert pi.run(SHOW_CONFIG_TXT) == before


def test_a_failed_upgrade_leaves_the_old_bridge_running(pi):
    pi.run(f"""echo 'raise SystemExit("a bad release")' >{RUN_PY}""")
    spare_a_pip_run(pi)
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
