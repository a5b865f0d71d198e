"""The current bridge opens the state file of each earlier release."""

import json
import subprocess

import pytest

from rig.bridge import Bridge
from rig.probe import Probe
from rig.release import RELEASES, released_python, released_tree
from scd_bridge.service.state_file import VERSION
from tests.bridge.helpers import ROOT, settle, wait_online

# Commands that leave something in the state file, by the first release that accepts them.
# Their dots are compared, so they have no glyph that was redrawn: see test_released_dots.py.
COMMANDS = {
    "0.1.0": {
        "set": {"text": "NEWER", "brightness": 51, "speed": 9},
        "set/glyph/g": "#.... " * 5,
        "set/page/chart": {"chart": [1, 3, 9, 4] * 20, "lifetime": 9000, "duration": 600},
        "set/page/glyph": {"text": "A :g:", "align": "right", "duration": 600},
        "set/page/bar": {"text": "B", "progress": 40, "duration": 600},
    },
    "0.2.0": {
        "set/page/reading": {"text": "In", "value": 1.26, "decimals": 1, "unit": "V", "order": -1},
        "set/page/timer": {"countup": "50 days", "hidden": True},
        "set/indicator/dot": {"icon": "x", "lifetime": 9000},
        "set/pin": "glyph",
    },
    "0.3.0": {
        "set/page/door": {"text": "Hall vent", "short": ["Hall"], "value": "Open", "wake": True},
        "set/page/words": {"value": "3 open", "short_value": [], "duration": 600},
    },
}


def commands_for(version):
    return {
        path: payload
        for since in RELEASES
        if since <= version
        for path, payload in COMMANDS[since].items()
    }


def only_keys_of(old, new):
    """Leave out the keys that a later release added, at any depth."""
    if not isinstance(old, dict):
        return new
    return {key: only_keys_of(value, new[key]) for key, value in old.items()}


def pictures_of_pages(probe, bridge):
    pictures = {}
    for name in probe.json(f"{ROOT}/state")["pages"]:
        if name != "timer":
            probe.send(f"{ROOT}/set/show", name)
            settle(probe)
            pictures[name] = bridge.seen()
    return pictures


@pytest.mark.parametrize("version", RELEASES)
def test_the_installed_release_has_its_version(version):
    command = [released_python(version), "-I", "-m", "scd_bridge", "--version"]
    assert version in subprocess.check_output(command, text=True)


@pytest.mark.parametrize("version", RELEASES)
def test_a_released_state_file_opens_whole(tmp_path, broker, version):
    with Probe(broker.port) as probe:
        with Bridge(tmp_path, broker.port, python=released_python(version)) as old:
            wait_online(probe)
            probe.send(f"{ROOT}/set/text", "RETAINED", retain=True)
            for path, payload in commands_for(version).items():
                text = payload if isinstance(payload, str) else json.dumps(payload)
                probe.send(f"{ROOT}/{path}", text)
            settle(probe)
            pictures = pictures_of_pages(probe, old)
            assert len(set(pictures.values())) == len(pictures) >= 3
            probe.send(f"{ROOT}/set/notify", '{"text": "HELD", "hold": true}')
            settle(probe)
            before = probe.json(f"{ROOT}/state")
            assert before["text"] == "NEWER"
            old.stop()
        wait_online(probe, b"offline")

        with Bridge(tmp_path, broker.port) as bridge:
            wait_online(probe)
            settle(probe)
            after = probe.json(f"{ROOT}/state")
            assert only_keys_of(before, after) == before
            assert bridge.reads() == "HELD"
            probe.send(f"{ROOT}/set/dismiss", "*")
            assert pictures_of_pages(probe, bridge) == pictures
            bridge.stop()
        assert [e for e in probe.all_json(f"{ROOT}/event") if e["type"] == "error"] == []
    assert json.loads(bridge.config.state_file.read_text())["version"] == VERSION


def test_missing_history_is_named(monkeypatch):
    monkeypatch.setitem(RELEASES, "0.0.1", "1" * 40)
    with pytest.raises(RuntimeError, match="git fetch --unshallow"):
        released_tree("0.0.1")
