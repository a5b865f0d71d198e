"""Home Assistant, Mosquitto and the bridge's GPIO driver as processes, to the chip model's dots."""

from itertools import permutations

import pytest

from rig.bridge import ONE_DISPLAY, Bridge
from rig.probe import Probe
from rig.process import wait_for
from tests.system.buttons import BUTTON, HELD, HOLD_ENDED, PRESSED, WIRING, add_automation

LIGHT = "light.hall_status"
TEXT = "text.hall_status_text"


@pytest.fixture(scope="module")
def bridge(folder, broker, home, finger):
    with Bridge(folder / "bridge", broker.port, ONE_DISPLAY + WIRING, env=finger.env) as started:
        home.confirm_discoveries()
        wait_for(lambda: home.state(LIGHT).get("state") == "on")
        finger.add_automations()
        timer = {"button": BUTTON, "displays": {"entity_id": LIGHT}, "time": {"seconds": 2}}
        blueprint = {"path": "scd_display/kitchen_timer.yaml", "input": timer}
        add_automation(home, "timer", {"use_blueprint": blueprint})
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


def test_a_hold_starts_the_kitchen_timer_and_a_press_silences_it(home, bridge, finger):
    home.call("text.set_value", entity_id=TEXT, value="KITCHEN")
    finger.hold()
    finger.release()
    for shown in ("0:01", "0:00", "", "0:00"):
        wait_for(
            lambda shown=shown: (bridge.reads().strip() if any(bridge.duties()) else "") == shown
        )
    finger.press()
    wait_for(lambda: bridge.reads() == "KITCHEN")
    assert finger.runs() == [HELD, HOLD_ENDED, PRESSED]


def test_entities_follow_an_outage_and_run_no_automation(broker, home, bridge, finger):
    def away():
        return [home.state(entity)["state"] == "unavailable" for entity in (LIGHT, BUTTON)]

    finger.forget()
    finger.hold()  # and never released, so the entity returns with a hold as its last gesture
    wait_for(lambda: "0:0" in bridge.reads())
    started = home.state("automation.timer")["last_triggered"]
    for process in (bridge, broker):
        process.stop()
        wait_for(lambda: all(away()))
        process.start()
        wait_for(lambda: not any(away()), 60)
    [entry] = home.api("/api/config/config_entries/entry?domain=scd_display")
    home.call("homeassistant.reload_config_entry", entry_id=entry["entry_id"])
    wait_for(lambda: not any(away()))
    finger.press()
    assert finger.runs() == [HELD, PRESSED]
    assert home.state("automation.timer")["last_triggered"] == started
    home.call("scd_display.dismiss", entity_id=LIGHT, id="kitchen_timer")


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
