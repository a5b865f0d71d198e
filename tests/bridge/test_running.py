"""The bridge as a process, with Mosquitto: starting, stopping, and what it keeps."""

import fcntl
import os
import signal
import socket

import pytest

from rig.bridge import ONE_DISPLAY, Bridge
from rig.probe import Probe
from rig.process import free_port, wait_for
from scd_bridge import __version__
from tests.bridge.helpers import ROOT, command, settle, wait_online


def retained(broker):
    with Probe(broker.port) as late:
        late.send("scd/end", "end")
        wait_for(lambda: "scd/end" in late.latest)
        return set(late.latest) - {"scd/end"}


def test_text_and_brightness_reach_the_pins(bridge, broker, probe):
    assert probe.json("scd/hall/info") | {"instance": ""} == {
        "protocol": 1,
        "version": __version__,
        "instance": "",
        "features": [
            "readings",
            "page-control",
            "requests",
            "words",
            "page-wake",
            "preview",
            "acknowledge",
        ],
        "discovery": False,
        "displays": [
            {
                "id": "status",
                "name": "Hall status",
                "parts": ["SCD5583A", "SCD5583A"],
                "characters": 16,
                "colour": "green",
                "direction": "horizontal",
                "modules": [{"characters": 8, "colour": "green"}] * 2,
            }
        ],
        "buttons": [],
    }
    probe.send(f"{ROOT}/set/text", "Hello, world")
    probe.send(f"{ROOT}/set", '{"brightness": 102}')
    settle(probe)
    assert (bridge.reads(), bridge.duties(), bridge.board.objections) == ("Hello, world", {40}, [])
    assert probe.json(f"{ROOT}/state")["duty"] == 40
    assert retained(broker) == {"scd/hall/status", "scd/hall/info", f"{ROOT}/state"}
    assert "with MQTT 5" in bridge.log


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_a_clean_stop(bridge, probe, how):
    probe.send(f"{ROOT}/set/text", "SAVED")
    settle(probe)
    assert bridge.stop(how) == 0
    wait_online(probe, b"offline")
    assert bridge.duties() == {0}
    assert [bridge.board.levels[pin] for pin in (8, 7, 25)] == [1, 1, 1]
    assert b"SAVED" in bridge.config.state_file.read_bytes()


def test_everything_shows_again_after_kill_9_with_no_broker(bridge, broker, probe):
    probe.send(f"{ROOT}/set/glyph/bar", "..... ..... ##### ..... .....")
    probe.send(f"{ROOT}/set/brightness", "51")
    probe.send(f"{ROOT}/set/notify", '{"text": "HELD:bar:", "hold": true}')
    file = bridge.config.state_file
    wait_for(lambda: file.exists() and b"HELD" in file.read_bytes())
    bridge.kill()
    wait_online(probe, b"offline")
    broker.kill()
    for chip in bridge.board.chips.values():
        chip.power_up()
    bridge.start()
    wait_for(lambda: (bridge.reads(), bridge.duties()) == ("HELD-", {20}))
    assert bridge.board.objections == []


def test_the_saved_text_is_drawn_before_anything_slow_is_loaded(bridge, probe, tmp_path):
    probe.send(f"{ROOT}/set/text", "SAVED")
    settle(probe)
    bridge.stop()
    (tmp_path / "slow").mkdir()
    for name in ("anyascii", "babel", "paho", "ssl"):
        (tmp_path / f"slow/{name}.py").write_text("import os; os._exit(3)")
    path = f"{tmp_path}/slow:{bridge.env['PYTHONPATH']}"
    done = command("run", "--config", bridge.config_file, env=bridge.env | {"PYTHONPATH": path})
    assert (done.returncode, bridge.reads()) == (3, "SAVED")


def test_a_bad_certificate_is_an_error_before_a_pin_moves(tmp_path):
    bridge = Bridge(tmp_path, free_port(), mqtt='ca_file = "bridge.toml"')
    done = command("run", "--config", bridge.config_file, env=bridge.env)
    assert (done.returncode, "name a readable certificate" in done.stderr) == (1, True)
    assert bridge.pins.read_bytes() == b""


def test_a_damaged_state_file_is_reported_once_the_broker_answers(tmp_path, broker, probe):
    (tmp_path / "state.json").write_text('{"version": 1, "dis')
    with Bridge(tmp_path, broker.port):
        assert "state.json.damaged-1" in wait_for(lambda: probe.json(f"{ROOT}/event"))["message"]


def test_a_bus_error_is_reported_and_survived(bridge, probe):
    broken = bridge.pins.with_suffix(".broken")
    broken.touch()
    probe.send(f"{ROOT}/set/text", "AFTER")
    assert "bus failed" in wait_for(lambda: probe.json(f"{ROOT}/event"))["message"]
    broken.unlink()
    wait_for(lambda: bridge.reads() == "AFTER")


def test_bad_payloads_leave_it_running_and_its_log_harmless(bridge, probe):
    for payload in (b"\xff", b"x" * 3_000_000, b'{"a":' * 3000, b'{"\\u001b[2J\\n\\u009b": 1}'):
        probe.send(f"{ROOT}/set", payload)
    probe.send("scd/hall/\u202eevil/set/text", "a")
    probe.send(f"scd/hall/{'d' * 65_521}/set", "a")
    probe.send(f"{ROOT}/set/text", "ALIVE")
    settle(probe)
    assert bridge.reads() == "ALIVE"
    assert len(probe.all_json(f"{ROOT}/event")) == 4
    assert all(line.isprintable() for line in bridge.log.split("\n"))


def test_a_flood_on_one_display_does_not_starve_another(tmp_path, broker, probe):
    displays = ONE_DISPLAY + '[displays.other]\npart = "SCDQ5541"\nload = 5\n'
    with Bridge(tmp_path, broker.port, displays) as bridge:
        wait_online(probe)
        probe.send("scd/hall/other/set", '{"text": "ABCDEFGHIJKLMNOP", "speed": 50}')
        seen = set()
        for batch in range(3000):
            for number in range(100):
                sent = probe.client.publish(f"{ROOT}/set/text", f"{batch}.{number}")
            sent.wait_for_publish(30)
            seen.add(bridge.reads("other"))
            if "MNOP" in seen:
                break
        assert "MNOP" in seen
        assert len(probe.all_json(f"{ROOT}/state")) < batch * 10


def test_a_removed_displays_topics_are_cleared(tmp_path, broker, probe):
    with Bridge(tmp_path, broker.port, ONE_DISPLAY + '[displays.old]\npart="SCDQ5541"\nload=5'):
        probe.send("scd/hall/old/set/text", "OLD", retain=True)
        wait_for(lambda: probe.json("scd/hall/old/state").get("text"))
    with Bridge(tmp_path, broker.port):
        wait_for(lambda: probe.latest["scd/hall/old/set/text"] == b"")
        settle(probe)
    assert retained(broker) == {"scd/hall/status", "scd/hall/info", f"{ROOT}/state"}
    assert "scd/hall/old/event" not in probe.latest


def test_forget_removes_a_retired_bridges_topics_only(bridge, broker, probe):
    probe.send(f"{ROOT}/set/text", "OLD", retain=True)
    probe.send("scd/hallway/info", "{}", retain=True)
    refused = command("forget", "--config", bridge.config_file)
    assert (refused.returncode, "is online; stop it first" in refused.stderr) == (1, True)
    bridge.stop()
    done = command("forget", "hall", "--config", bridge.config_file)
    assert (done.returncode, done.stdout.count("Removed")) == (0, 4)
    assert retained(broker) == {"scd/hallway/info"}


def test_systemd_hears_of_readiness_with_no_broker_and_nothing_from_a_stuck_loop(tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("")  # the kernel picks an abstract name
        systemd.settimeout(30)
        env = {"NOTIFY_SOCKET": "@" + systemd.getsockname()[1:].decode(), "WATCHDOG_USEC": "100000"}
        with Bridge(tmp_path, free_port(), env=env) as bridge:
            assert [systemd.recv(99) for _ in range(3)] == [b"READY=1", *[b"WATCHDOG=1"] * 2]
            assert bridge.duties() == {53}
            bridge.stop()
            while systemd.recv(99) != b"STOPPING=1":
                pass

        # Pins that nobody reads fill their pipe, and the display loop then hangs in a write.
        state = bridge.config.state_file
        state.write_text(state.read_text().replace('"text":{}', f'"text":{{"text":"{"AX" * 9}"}}'))
        bridge.pins.unlink()
        os.mkfifo(bridge.pins)
        pipe = os.open(bridge.pins, os.O_RDONLY | os.O_NONBLOCK)
        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 18)
        with bridge:
            assert systemd.recv(99) == b"READY=1"
            systemd.settimeout(2)
            with pytest.raises(TimeoutError):
                list(map(systemd.recv, [99] * 400))
            assert bridge.running
        os.close(pipe)
