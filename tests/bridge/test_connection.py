"""Outages and older brokers."""

import time

import pytest

from rig.bridge import Bridge
from rig.mosquitto import Mosquitto
from rig.probe import Probe
from rig.process import free_port, wait_for
from scd_bridge.config.model import MqttConfig
from scd_bridge.demo.broker import embedded_broker
from scd_bridge.mqtt.following import Following
from scd_bridge.mqtt.link import Link
from scd_bridge.protocol.topics import Topics
from tests.bridge.helpers import ROOT, Cable, settle, wait_online

BOTH = pytest.mark.parametrize("protocol", ['protocol = "auto"', 'protocol = "3.1.1"'])


def assert_it_scrolls(bridge):
    seen = set()
    wait_for(lambda: seen.add(bridge.reads()) or len(seen) > 5)


def test_a_broker_that_is_absent_at_start_and_later_forgets_everything(tmp_path):
    broker = Mosquitto(tmp_path)
    with Bridge(tmp_path, broker.port) as bridge:
        wait_for(lambda: "cannot reach the broker" in bridge.log)
        for text in ("A first text, which scrolls", "Quite another one that is long"):
            with broker, Probe(broker.port) as probe:
                wait_online(probe)
                wait_for(lambda: probe.json("scd/hall/info") and probe.json(f"{ROOT}/state"))
                probe.send(f"{ROOT}/set/text", text)
                settle(probe)
                assert probe.json(f"{ROOT}/state")["text"] == text
            assert_it_scrolls(bridge)


def test_a_broker_that_goes_silent(tmp_path, broker, probe):
    with Cable(broker.port) as cable, Bridge(tmp_path, cable.port) as bridge:
        wait_online(probe)
        probe.send(f"{ROOT}/set/text", "A long text, which goes on scrolling")
        settle(probe)
        cable.silence()
        wait_for(lambda: "it went silent" in bridge.log)
        assert_it_scrolls(bridge)
        cable.mend()
        wait_for(lambda: bridge.log.count("with MQTT 5") == 2)
        probe.send(f"{ROOT}/set/text", "BACK")
        wait_for(lambda: bridge.reads() == "BACK")
        wait_online(probe)


def test_commands_sent_during_a_short_drop_arrive(tmp_path, broker, probe):
    with Cable(broker.port) as cable, Bridge(tmp_path, cable.port) as bridge:
        wait_online(probe)
        cable.cut()
        wait_online(probe, b"offline")
        probe.send(f"{ROOT}/set/brightness", "51")
        probe.send(f"{ROOT}/set/notify", '{"text": "QUEUED", "hold": true}', retain=True)
        wait_for(lambda: "did not answer" in bridge.log)
        cable.mend()
        wait_for(lambda: (bridge.reads(), bridge.duties()) == ("QUEUED", {20}))
        probe.send(f"{ROOT}/set/dismiss")
        settle(probe)
        assert bridge.reads() == ""


class Listener:
    def __init__(self):
        self.commands = []

    def on_command(self, topic, payload, delivery):
        self.commands.append(payload)

    def on_own_message(self, topic, payload):
        pass

    def on_ready(self):
        pass


@pytest.mark.parametrize(("away", "arrives"), [(55, [b"old", b"new"]), (90, [b"new"])])
def test_notifications_from_a_longer_drop_do_not(broker, probe, monkeypatch, away, arrives):
    listener, skipped, real_clock = Listener(), [0], time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: real_clock() + skipped[0])
    link = Link(
        MqttConfig(port=broker.port),
        Topics("scd", "hall"),
        listener,
        Following([], print),
        lambda: None,
    )

    def turn():
        link.poll(time.monotonic())
        if (session := link.session) and session.socket:
            session.flush()
            session.read(0)
        return session and session.ready

    wait_for(turn)
    link.session.ended = "the test cut it"
    link.poll(time.monotonic())
    wait_online(probe, b"offline")
    probe.send(f"{ROOT}/set/notify", "old")
    skipped[0] = away
    wait_for(turn)
    probe.send(f"{ROOT}/set/notify", "new")
    wait_for(lambda: turn() and b"new" in listener.commands)
    link.session.close()
    assert listener.commands == arrives


@pytest.mark.parametrize("login", ["", 'username = "me"\npassword = "secret"'])
def test_it_falls_back_to_mqtt_3(tmp_path, login):
    port = free_port()
    with embedded_broker(port), Probe(port) as probe, Bridge(tmp_path, port, mqtt=login) as bridge:
        wait_online(probe)
        probe.send(f"{ROOT}/set", '{"text": "OLDER"}')
        wait_for(lambda: bridge.reads() == "OLDER")
        assert "with MQTT 3.1.1" in bridge.log
        assert "WARNING" not in bridge.log


@BOTH
def test_two_bridges_with_one_id_say_so(tmp_path, broker, protocol):
    with (
        Bridge(tmp_path / "one", broker.port, mqtt=protocol) as one,
        Bridge(tmp_path / "two", broker.port, mqtt=protocol) as two,
    ):
        wait_for(lambda: "same id" in one.log and "same id" in two.log)


def test_restarts_are_not_taken_for_a_twin(bridge, probe):
    for _ in range(4):
        bridge.kill()
        wait_online(probe, b"offline")
        bridge.start()
        wait_online(probe)
    assert "same id" not in bridge.log
