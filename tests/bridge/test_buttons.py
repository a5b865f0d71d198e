"""Buttons on the bridge as a process, against Mosquitto, and the key that is the demo's button."""

import os
import pty
import select
import subprocess
import sys
import time
from contextlib import closing

import pytest

from rig.bridge import ONE_DISPLAY, Bridge
from rig.probe import Probe
from rig.process import wait_for
from scd_bridge.bus.buttons import SimulatedButtons
from tests.bridge.helpers import ROOT, Cable, command, settle, wait_online
from tests.bridge.test_security import PASSWORD, docs, locked, login  # noqa: F401

PIN = 17
WITH_BUTTON = f'{ONE_DISPLAY}[buttons.desk]\nname = "Desk button"\npin = {PIN}\n'
TOPIC = "scd/hall/buttons"


@pytest.fixture
def env(tmp_path):
    os.mkfifo(tmp_path / "buttons")
    return {"SCD_SIMULATED_BUTTONS": str(tmp_path / "buttons")}


@pytest.fixture
def buttons(env):
    with closing(SimulatedButtons(env["SCD_SIMULATED_BUTTONS"])) as opened:
        yield opened


def send_pages(probe):
    for name in "ABC":
        probe.send(f"{ROOT}/set/page/{name}", f'{{"text": "{name}", "duration": 600}}')
    settle(probe)


def press(buttons, bridge, then_reads):
    time.sleep(0.1)  # a push that follows another at once is a bounce
    buttons.press(PIN)
    wait_for(lambda: bridge.reads() == then_reads)


def reported(probe):
    return [message["event_type"] for message in probe.all_json(TOPIC)]


def test_gestures_are_published_under_the_documented_acl_and_not_retained(
    tmp_path,
    locked,  # noqa: F811
    env,
    buttons,
):
    mqtt = f'username = "scd-hall"\npassword = "{PASSWORD}"'
    with (
        Probe(locked.port, prepare=login("admin")) as probe,
        Bridge(tmp_path, locked.port, WITH_BUTTON, mqtt, env) as bridge,
    ):
        wait_online(probe)
        assert probe.json("scd/hall/info")["buttons"] == [{"id": "desk", "name": "Desk button"}]
        send_pages(probe)
        press(buttons, bridge, "B")
        time.sleep(0.1)
        buttons.set(PIN, True)
        wait_for(lambda: "long_press_start" in reported(probe))
        buttons.set(PIN, False)
        wait_for(lambda: "long_press_end" in reported(probe))
        assert probe.all_json(TOPIC) == [
            {"button": "desk", "event_type": kind}
            for kind in ("single_press", "long_press_start", "long_press_end")
        ]
        with Probe(locked.port, prepare=login("admin")) as latecomer:
            settle(latecomer)
            assert TOPIC not in latecomer.latest
    assert "Denied" not in locked.log


def test_a_press_while_the_broker_is_away_acts_and_is_never_reported(
    tmp_path, broker, probe, env, buttons
):
    with (
        Cable(broker.port) as cable,
        Bridge(tmp_path, cable.port, WITH_BUTTON, env=env) as bridge,
    ):
        wait_online(probe)
        send_pages(probe)
        cable.cut()
        wait_online(probe, b"offline")
        press(buttons, bridge, "B")
        cable.mend()
        wait_online(probe)
        settle(probe)
        assert reported(probe) == []
        press(buttons, bridge, "C")
        settle(probe)
        assert reported(probe) == ["single_press"]


def test_check_lists_the_buttons(tmp_path, broker, env):
    bridge = Bridge(tmp_path, broker.port, WITH_BUTTON, env=env)
    checked = command("check", "--config", bridge.config_file, env=bridge.env)
    assert checked.returncode == 0
    [row] = [line for line in checked.stdout.splitlines() if f"GPIO{PIN}" in line]
    assert "desk" in row.lower()


def test_in_the_demo_tab_presses_the_button_and_shift_tab_holds_it():
    ours, theirs = pty.openpty()
    words = [sys.executable, "-m", "scd_bridge", "demo"]
    size = {"COLUMNS": "80", "LINES": "24"}
    demo = subprocess.Popen(words, stdin=theirs, stdout=theirs, env=os.environ | size)
    screen = bytearray()

    def shows(text):
        while select.select([ours], [], [], 0)[0]:
            screen.extend(os.read(ours, 65536))
        return text.encode() in screen

    try:
        wait_for(lambda: shows("/acknowledge") and shows("Shift+Tab") and shows("/quit"))
        assert screen.split(b"\x1b[H")[1].count(b"\n") < 24
        os.write(ours, b'/notify {"text": "Bell", "id": "bell", "hold": true}\n')
        wait_for(lambda: shows('"shown","id":"bell"'))
        time.sleep(0.1)  # the button acts on what showed as it went down
        os.write(ours, b"ha\tlf")
        wait_for(lambda: shows('"single_press"}') and shows('"dismissed"') and shows("> half"))
        time.sleep(0.1)
        os.write(ours, b"\x1b[Z")
        wait_for(lambda: shows('Event: {"button":"tab","event_type":"long_press_end"}'))
        os.write(ours, b"\x04")
        wait_for(lambda: shows("\x1b[?1049l"))
        assert demo.wait(30) == 0
    finally:
        demo.kill()
        os.close(ours)
        os.close(theirs)
