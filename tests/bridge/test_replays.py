"""A retained command takes effect once, whichever broker replays it, and whenever."""

import os
import signal
import threading
from contextlib import ExitStack, suppress

import pytest

from rig.aedes import Aedes
from rig.bridge import Bridge
from rig.mosquitto import Mosquitto
from rig.probe import Probe
from rig.process import wait_for
from tests.bridge.helpers import ROOT, Cable, settle, wait_online

PUBLISH, SUBSCRIBE, RETAIN = 0x30, 0x80, 0x01


def packets(source):
    """Give each MQTT packet as its first byte, its length's bytes and its body."""
    stream = source.makefile("rb")
    while first := stream.read(1):
        digits = stream.read(1)
        while digits and digits[-1] & 0x80:
            digits += stream.read(1)
        length = sum((digit & 0x7F) << 7 * place for place, digit in enumerate(digits))
        yield first[0], digits, stream.read(length)


class Proxy(Cable):
    """Drops the subscription identifier, and can keep the replay until the bridge is online."""

    def __init__(self, broker_port, late=False):
        self.late, self.by_hand, self.dropped = late, False, 0
        self._held, self._bridge, self._lock = None, None, threading.Lock()
        super().__init__(broker_port)

    def release(self):
        with self._lock:
            self._bridge.sendall(b"".join(self._held or []))
            self._held = None

    def _relay(self, source, sink):
        with suppress(OSError):
            for first, digits, body in packets(source):
                kind = first & 0xF0
                if source.getsockname()[1] == self.port:
                    if kind == 0x10:
                        self._held, self._bridge = [] if self.late else None, source
                    elif kind == SUBSCRIBE and body[2:5] == b"\x02\x0b\x01":
                        digits, body = bytes([len(body) - 2]), body[:2] + b"\0" + body[5:]
                        self.dropped += 1
                    elif kind == PUBLISH and body.endswith(b"online") and not self.by_hand:
                        self.release()
                    sink.sendall(bytes([first]) + digits + body)
                    continue
                with self._lock:
                    if self._held is not None and kind == PUBLISH and first & RETAIN:
                        self._held.append(bytes([first]) + digits + body)
                    else:
                        sink.sendall(bytes([first]) + digits + body)
        with suppress(OSError):
            sink.shutdown(2)


@pytest.fixture(
    params=[
        (Mosquitto, "auto", Cable),
        (Mosquitto, "3.1.1", Cable),
        (Mosquitto, "auto", Proxy),
        (Mosquitto, "auto", lambda port: Proxy(port, late=True)),
        (Mosquitto, "3.1.1", lambda port: Proxy(port, late=True)),
        (Aedes, "auto", Cable),
    ],
    ids=["5", "3.1.1", "5-unmarked", "5-unmarked-late", "3.1.1-late", "aedes"],
)
def site(request, tmp_path):
    """A probe, a bridge that has not been started, and the cable between it and the broker."""
    make_broker, protocol, make_cable = request.param
    with ExitStack() as stack:
        broker = stack.enter_context(make_broker(tmp_path))
        cable = stack.enter_context(make_cable(broker.port))
        probe = stack.enter_context(Probe(broker.port))
        yield probe, Bridge(tmp_path, cable.port, mqtt=f'protocol = "{protocol}"'), cable
        assert protocol != "auto" or getattr(cable, "dropped", 1)


def settle_fully(probe):
    for _ in range(3):  # by then an MQTT 3.1.1 bridge has heard what is retained
        settle(probe)


def test_retained_commands_take_effect_once(site):
    probe, bridge, _ = site

    def restart(*while_down):
        settle_fully(probe)
        bridge.stop()
        wait_online(probe, b"offline")
        for path, payload in while_down:
            probe.client.publish(f"{ROOT}/{path}", payload, retain=True)  # QoS 0: never queued
        probe.send("scd/flush")
        bridge.start()
        wait_online(probe)
        settle(probe)

    probe.send(f"{ROOT}/set/text", "EARLY", retain=True)
    probe.send(f"{ROOT}/set/notify", "STALE", retain=True)
    with bridge:
        wait_online(probe)
        settle(probe)
        assert bridge.reads() == "EARLY"

        probe.send(f"{ROOT}/set/clear", "1", retain=True)
        probe.send(f"{ROOT}/set/text", "KEPT", retain=True)
        probe.send(f"{ROOT}/set/text", "NEWER")
        restart()
        assert bridge.reads() == "NEWER"

        probe.send(f"{ROOT}/set/text", "KEPT", retain=True)
        probe.send(f"{ROOT}/set/state", "OFF", retain=True)
        probe.send(f"{ROOT}/set/state", "ON", retain=True)
        settle(probe)
        assert bridge.reads() == "KEPT"

        restart(("set/state", "OFF"), ("set/text", "WHILE DOWN"), ("set/lamp_test", "60"))
        assert (bridge.duties(), probe.json(f"{ROOT}/state")["text"]) == ({0}, "WHILE DOWN")


def test_a_reconnect_brings_back_neither_an_old_text_nor_a_notification(site):
    probe, bridge, cable = site
    with bridge:
        wait_online(probe)
        settle(probe)
        probe.send(f"{ROOT}/set/text", "OLD", retain=True)
        probe.send(f"{ROOT}/set/notify", '{"text": "RING", "hold": true}', retain=True)
        wait_for(lambda: bridge.reads() == "RING")
        probe.send(f"{ROOT}/set/text", "NEW")
        probe.send(f"{ROOT}/set/dismiss")
        for _ in range(2):
            settle_fully(probe)
            cable.cut()
            wait_online(probe, b"offline")
            cable.mend()
            wait_online(probe)
            settle(probe)
            assert bridge.reads() == "NEW"


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
def test_a_live_command_that_overtakes_the_replay_stands(tmp_path, broker, probe, protocol):
    probe.send(f"{ROOT}/set/text", "OLD", retain=True)
    probe.send(f"{ROOT}/set/brightness", "51", retain=True)
    with Proxy(broker.port, late=True) as proxy:
        proxy.by_hand = True
        with Bridge(tmp_path, proxy.port, mqtt=f'protocol = "{protocol}"') as bridge:
            wait_online(probe)
            probe.send(f"{ROOT}/set/text", "NEW")
            settle(probe)
            proxy.release()
            settle(probe)
            assert (bridge.reads(), bridge.duties()) == ("NEW", {20})


def test_a_long_queue_is_not_taken_for_the_replay(tmp_path, broker, probe):
    with Proxy(broker.port) as proxy, Bridge(tmp_path, proxy.port) as bridge:
        wait_online(probe)
        settle(probe)
        proxy.cut()
        wait_online(probe, b"offline")
        for number in range(100):
            probe.send(f"{ROOT}/set/text", str(number))
        probe.send(f"{ROOT}/set/notify", '{"text": "QUEUED", "hold": true}', retain=True)
        proxy.mend()
        wait_for(lambda: bridge.reads() == "QUEUED")


def test_where_the_acl_hides_the_info_time_ends_the_replay(tmp_path):
    (tmp_path / "acl").write_text("topic readwrite scd/hall/+/set/#\ntopic write scd/#\n")
    with (
        Mosquitto(tmp_path, f"allow_anonymous true\nacl_file {tmp_path}/acl") as broker,
        Probe(broker.port) as probe,
        Bridge(tmp_path, broker.port) as bridge,
    ):

        def rings():
            probe.send(f"{ROOT}/set/notify", '{"text": "RING", "hold": true}', retain=True)
            return bridge.reads() == "RING"

        wait_for(rings)


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
def test_a_broker_that_goes_back_to_its_last_store_turns_no_alarm_off(tmp_path, protocol):
    settings = f"allow_anonymous true\npersistence true\npersistence_location {tmp_path}/"
    with (
        Mosquitto(tmp_path, settings) as broker,
        Bridge(tmp_path, broker.port, mqtt=f'protocol = "{protocol}"') as bridge,
    ):
        with Probe(broker.port) as probe:
            wait_online(probe)
            probe.send(f"{ROOT}/set/state", "OFF", retain=True)
            older = wait_for(lambda: probe.json(f"{ROOT}/state").get("retained"))
            os.kill(broker.pid, signal.SIGUSR1)  # Mosquitto saves its store
            wait_for((tmp_path / "mosquitto.db").exists)
            probe.send(f"{ROOT}/set/state", "ON", retain=True)
            probe.send(f"{ROOT}/set/notify", '{"text": "FIRE", "hold": true}')
            wait_for(lambda: probe.json(f"{ROOT}/state")["retained"] != older)
        broker.kill()
        broker.start()
        wait_for(lambda: bridge.log.count("online as") == 2)
        with Probe(broker.port) as probe:
            settle(probe)
            assert probe.latest[f"{ROOT}/set/state"] == b"OFF"
        assert bridge.reads() == "FIRE"
