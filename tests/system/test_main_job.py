"""Home Assistant, Mosquitto and the bridge's GPIO driver as processes, to the chip model's dots."""

from itertools import permutations

import pytest

from rig.bridge import Bridge
from rig.probe import Probe
from rig.process import wait_for

LIGHT = "light.hall_status"
TEXT = "text.hall_status_text"


@pytest.fixture(scope="module")
def bridge(folder, broker, home):
    with Bridge(folder / "bridge", broker.port) as started:
        home.confirm_discoveries()
        wait_for(lambda: home.state(LIGHT).get("state") == "on")
        yield started
        assert started.board.objections == []


def test_text_and_dimming_reach_the_pins(home, bridge):
    home.call("text.set_value", entity_id=TEXT, value="DISPLAYS 21.50°")
    home.call("light.turn_on", entity_id=LIGHT, brightness_pct=40)
    wait_for(lambda: home.state(LIGHT)["duty"] == 40)
    assert bridge.reads() == "DISPLAYS 21.50°"
    assert bridge.duties() == {40}
    datasheet_d = [0x1E, 0x31, 0x51, 0x71, 0x9E]
    assert [bridge.seen()[0] >> 20 - 5 * row & 31 | row << 5 for row in range(5)] == datasheet_d

    home.call("light.turn_off", entity_id=LIGHT)
    wait_for(lambda: home.state(LIGHT)["state"] == "off")
    assert [chip.received[-1] for chip in bridge.board.chips.values()] == [0xFF, 0xFF]


def test_a_publish_shows_in_home_assistant_even_over_255_characters(broker, home, bridge):
    with Probe(broker.port) as probe:
        probe.send("scd/hall/status/set/brightness", "255")
        probe.send("scd/hall/status/set/text", "1" * 1000)
    wait_for(lambda: home.state(TEXT)["state"] == "1" * 254 + "…")
    assert home.state(LIGHT)["brightness"] == 255
    assert bridge.duties() == {100}


def test_entities_go_unavailable_with_the_bridge_or_the_broker(broker, home, bridge):
    for process in (bridge, broker):
        process.stop()
        wait_for(lambda: home.state(LIGHT)["state"] == "unavailable")
        process.start()
        wait_for(lambda: home.state(LIGHT)["state"] != "unavailable", 60)


@pytest.mark.parametrize("order", list(permutations(["broker", "bridge", "home"])), ids="-".join)
def test_any_of_the_three_may_start_first(broker, home, bridge, order):
    processes = {"home": home, "bridge": bridge, "broker": broker}
    for process in processes.values():
        process.stop()
    for name in order:
        processes[name].start()
    wait_for(lambda: home.state(TEXT).get("state", "unavailable") != "unavailable", 90)
    text = " ".join(name[:4] for name in order).upper()
    home.call("light.turn_on", entity_id=LIGHT)
    home.call("text.set_value", entity_id=TEXT, value=text)
    wait_for(lambda: home.state(TEXT)["state"] == text)
    assert bridge.reads() == text
