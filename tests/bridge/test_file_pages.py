"""The example files with pages of their own, against Mosquitto and read off the pins."""

import os
import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from rig.bridge import Bridge
from rig.mosquitto import Mosquitto
from rig.probe import Probe
from rig.process import Process, wait_for
from scd_bridge.dots import read_drawing
from tests.bridge.helpers import Cable, command, settle, wait_online
from tests.core.reader import read_cells

PROJECT = Path(__file__).parents[2]
EXAMPLES = PROJECT / "examples"
WIRING = {"four": 'part = "SCDQ5541P"\nload = 7\n', "ten": 'part = "SCD55100A"\nload = 8\n'}
ROOM = f'[displays.status]\n{WIRING["ten"]}[displays.status.pages.room]\ntopic = "a/b"\n'

# What the devices publish, with T for the temperature. Then each page on 4 and on 10 characters.
DESKS = {
    "zigbee2mqtt": (
        {
            "zigbee2mqtt/Desk sensor": '{"battery":90,"humidity":44.8,"temperature":T}',
            "zigbee2mqtt/Front door": '{"battery":100,"contact":false,"linkquality":87}',
        },
        {"humidity": (":drop:45%", ":drop: 45%"), "door": ("Open", "Door Open")},
    ),
    "tasmota": (
        {
            "tele/desk/SENSOR": '{"AM2301":{"Temperature":T,"Humidity":40.1},"TempUnit":"C"}',
            "tele/plug/SENSOR": '{"ENERGY":{"Total":1.956,"Power":87,"Voltage":231}}',
        },
        {"power": ("87 W", "PC 87 W")},
    ),
    "esphome": (
        {
            "desk/sensor/temperature/state": "T",
            "shellies/shellyht-garden/sensor/temperature": "7.88",
            "desk/binary_sensor/door/state": "ON",
        },
        {"outside": ("7.9°C", "Out 7.9°C"), "door": ("Open", "Door Open")},
    ),
}


def on_four_and_ten(example):
    """Put an example's pages on two displays."""
    pages = (EXAMPLES / example).read_text().partition("load = 8\n")[2]
    return "".join(
        f"[displays.{key}]\n{wiring}" + re.sub(r"\[displays\.\w+", f"[displays.{key}", pages)
        for key, wiring in WIRING.items()
    )


def expect(bridge, probe, page, *patterns, publish=lambda: None):
    """Pin a page on both displays, and wait for the dots while the devices keep publishing."""
    due = dict(zip(WIRING, patterns, strict=True))
    for key in due:
        wait_for(lambda key=key: publish() or not status(probe, key, page).startswith("hidden"))
        probe.send(f"scd/hall/{key}/set/pin", page)

    def all_seen():
        publish()
        for key, pattern in list(due.items()):
            if re.fullmatch(pattern, read_cells(bridge.seen(key))):
                del due[key]
        return not due

    wait_for(all_seen)


def status(probe, key, page):
    pages = probe.json(f"scd/hall/{key}/state").get("page_details", {})
    return pages.get(page, {}).get("status", "hidden")


@pytest.mark.parametrize(
    ("desk", "protocol"), [("zigbee2mqtt", "5"), ("tasmota", "3.1.1"), ("esphome", "auto")]
)
def test_a_desk_clock_through_restarts_of_the_broker_and_the_bridge(
    tmp_path, broker, probe, desk, protocol
):
    messages, pages = DESKS[desk]

    def expect_room(temperature, retain=False):
        def publish():
            for topic, payload in messages.items():
                probe.send(topic, re.sub(r"\bT\b", temperature, payload), retain)

        text = f"{temperature}°C"
        expect(bridge, probe, "room", text, f"In {text}", publish=publish)

    displays = on_four_and_ten(f"desk-{desk}.toml")
    with Bridge(tmp_path, broker.port, displays, f'protocol = "{protocol}"') as bridge:
        wait_online(probe)
        expect(bridge, probe, "time", *[r"\d\d:\d\d"] * 2)
        expect_room("21.5")
        for page, texts in pages.items():
            expect(bridge, probe, page, *texts)

        broker.stop()
        probe.latest.clear()
        broker.start()
        wait_online(probe)
        expect_room("19.4")

        bridge.stop()
        wait_online(probe, b"offline")
        bridge.start()
        wait_online(probe)
        expect(bridge, probe, "room", "--°C", "In --°C")
        expect_room("18.2", retain=True)

        bridge.stop()
        assert bridge.duties() == {0}
        bridge.start()
        expect(bridge, probe, "room", "18.2°C", "In 18.2°C")
        assert "Traceback" not in bridge.log
        assert "18.2" not in (tmp_path / "state.json").read_text()


def test_the_rack_display_shows_what_its_script_publishes(tmp_path, broker, probe):
    (tmp_path / "temp").write_text("48312\n")
    (tmp_path / "hostname").write_text("#!/bin/sh\necho '192.168.1.42 fd00::1 '\n")
    (tmp_path / "hostname").chmod(0o755)
    env = os.environ | {
        "SENSOR": str(tmp_path / "temp"),
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
    }
    script = [EXAMPLES / "rack-report", "-h", "127.0.0.1", "-p", str(broker.port), "-r"]
    subprocess.run(script, env=env, check=True)
    with Bridge(tmp_path, broker.port, on_four_and_ten("rack.toml")) as bridge:
        wait_online(probe)
        expect(bridge, probe, "temperature", "48°C", "CPU 48°C")
        expect(bridge, probe, "load", r"[\d.]+", r"Load [\d.]+")
        expect(bridge, probe, "address", "IP", re.escape("192.168.1.42"))


def test_a_foreign_message_is_no_command_and_an_old_subscription_is_dropped(tmp_path):
    with (
        Mosquitto(tmp_path, "allow_anonymous true\nlog_type all") as broker,
        Probe(broker.port) as probe,
    ):
        topic = "scd/hall2/status/set/text"
        probe.send(topic, '{"state": "OFF", "v": 5}', retain=True)
        probe.send("scd/hall/status/set/brightness", "17", retain=True)
        displays = ROOM.replace("a/b", topic) + 'field = "v"'
        with Bridge(tmp_path, broker.port, displays) as bridge:
            wait_for(lambda: (bridge.reads(), bridge.duties()) == ("5", {6.6}))
            assert probe.json("scd/hall/status/state")["text"] == ""
            bridge.stop()
        with Bridge(tmp_path, broker.port, ROOM) as bridge:
            dropped = f"scd-bridge-scd.hall {topic}"  # as Mosquitto logs an UNSUBSCRIBE
            wait_for(lambda: probe.send(topic, "6") or dropped in broker.log)
            settle(probe)
            assert bridge.reads() == "--"


class StrictCable(Cable):
    """Hangs up on a subscription to `secret/x`, as some brokers do."""

    def _relay(self, source, sink):
        class Watched:
            def recv(self, size):
                data = source.recv(size)
                if b"secret/x" in data:
                    source.shutdown(socket.SHUT_RDWR)
                    return b""
                return data

        super()._relay(Watched(), sink)


def test_a_topic_that_the_broker_hangs_up_on_costs_nothing_else(tmp_path, broker, probe):
    probe.send("a/b", "21", retain=True)
    secret = '[displays.other]\npart = "SCD5583A"\nload = 7\npages.x.topic = "secret/x"\n'
    with StrictCable(broker.port) as cable, Bridge(tmp_path, cable.port, secret + ROOM) as bridge:
        wait_for(lambda: bridge.reads() == "21")
        settle(probe)
        assert bridge.log.count("(it hangs up); add 'topic read secret/x' to the broker's") == 1


def test_a_clock_needs_no_broker(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as unused:
        displays, port = on_four_and_ten("clock.toml"), unused.getsockname()[1]
        assert "enabled = false" in (EXAMPLES / "clock.toml").read_text()
        with Bridge(tmp_path, port, displays, "enabled = false") as bridge:
            for key in WIRING:
                wait_for(lambda key=key: re.fullmatch(r" *\d\d:\d\d", read_cells(bridge.seen(key))))
            assert bridge.stop() == 0
            assert "WARNING" not in bridge.log
        unused.setblocking(False)
        with pytest.raises(BlockingIOError):
            unused.accept()


def test_check_lists_the_pages_and_names_a_wrong_one(tmp_path):
    printed = command("check", "--config", EXAMPLES / "desk-tasmota.toml").stdout
    assert "page room: field AM2301.Temperature of tele/desk/SENSOR, stale after 1200 s" in printed
    assert "page time: clock" in printed
    (tmp_path / "c.toml").write_text(ROOM.replace("a/b", "a/#"))
    refused = command("check", "--config", tmp_path / "c.toml")
    assert (refused.returncode, "line 5: topic must name one" in refused.stderr) == (1, True)


def test_the_demo_draws_the_manuals_shortest_file(tmp_path, broker, probe):
    manual = (PROJECT / "docs/file-pages.md").read_text()
    text = re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1]
    assert len(text.splitlines()) < 10
    (tmp_path / "desk.toml").write_text(
        text.replace("broker.lan", "127.0.0.1").replace("1883", str(broker.port))
    )
    probe.send("zigbee2mqtt/Desk sensor", '{"temperature": 7}', retain=True)
    words = [sys.executable, "-m", "scd_bridge", "demo", "--config", tmp_path / "desk.toml"]
    with Process(words, tmp_path / "demo.log") as demo:
        wait_for(lambda: probe.latest.get("scd/demo/status") == b"online")
        probe.send("scd/demo/desk/set/pin", "room")

        def last_picture():
            rows = [row.replace(" ", "") for row in demo.log.splitlines()[-5:]]
            is_whole = all(re.fullmatch("[.#]{50}", row) for row in rows)
            return is_whole and read_cells(read_drawing(rows))

        wait_for(lambda: last_picture() == "7°C")
        assert demo.stop(signal.SIGINT) == 0
    wait_for(lambda: probe.latest["scd/demo/info"] == probe.latest["scd/demo/desk/state"] == b"")
