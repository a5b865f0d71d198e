"""The greeting after a new install."""

from rig.bridge import ONE_DISPLAY, Bridge
from rig.process import wait_for
from scd_bridge.clock import NEVER, Now
from scd_bridge.config.reader import load_config
from scd_bridge.protocol.hub import Hub
from scd_bridge.protocol.retained import Delivery
from scd_bridge.service.greeting import Greeting
from tests.bridge.helpers import ROOT, settle, wait_online

FOUR = '[displays.four]\npart = "SCDQ5541"\nload = 5\n'


def test_every_module_greets_once_and_nobody_hears_of_it(tmp_path, broker, probe):
    (tmp_path / "greet").touch()
    with Bridge(tmp_path, broker.port, ONE_DISPLAY + FOUR) as bridge:
        wait_for(lambda: (bridge.reads(), bridge.reads("four")) == ("Hello   Hello", "Hi!"))
        assert not (tmp_path / "greet").exists()
        wait_for(lambda: (bridge.reads(), bridge.reads("four")) == ("", ""))
        wait_online(probe)
        assert not [topic for topic in probe.latest if topic.endswith("/event")]
        assert not [payload for _, payload in probe.heard if b"Hello" in payload]
        bridge.stop()
        assert b"Hello" not in bridge.config.state_file.read_bytes()
        wait_online(probe, b"offline")
        bridge.start()
        wait_online(probe)
        settle(probe)
        assert (bridge.reads(), bridge.board.objections) == ("", [])


def test_it_waits_for_the_bus_and_gives_way_to_a_message(tmp_path):
    (tmp_path / "greet").touch()
    config = load_config(Bridge(tmp_path, 1883, ONE_DISPLAY + FOUR).config_file)
    hub, greeting, drawn = Hub(config, ""), Greeting(config), {}

    def draw(seconds):
        now = Now(seconds, seconds)
        drawn.update(greeting.overlay(hub.tick(now), now))
        return {key: sum(map(bool, picture.cells)) for key, picture in drawn.items()}

    assert draw(0) == draw(100) == {"status": 10, "four": 3}
    assert (tmp_path / "greet").exists()
    greeting.begin(100)
    hub.receive(f"{ROOT}/set/notify", b"FIRE", Delivery.LIVE, Now(101, 101))
    assert draw(101) == draw(104.9) == {"status": 4, "four": 3}
    assert draw(105) == {"status": 4, "four": 0}
    greeting.begin(106)  # the bus was opened again
    assert greeting.deadline == NEVER
