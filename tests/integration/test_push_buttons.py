"""A bridge's push buttons as event entities. tests/system/buttons.py pushes a real bridge's."""

import json
from datetime import timedelta

import pytest
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import (
    async_fire_mqtt_message,
    async_mock_service,
)

from custom_components.scd_display import async_remove_config_entry_device, push_buttons
from tests.integration.wire import FOUR, LIGHT, STATUS, TEN

DESK, DOOR, TOPIC = "event.desk_button", "event.door", "scd/hall/buttons"
ONE = '[buttons.status]\nname = "Desk button"\npin = 17\nhold = "none"\n'
TWO = ONE + "[buttons.door]\npin = 27\n"
GESTURES = ["single_press", "long_press_start", "long_press_end"]


def report(wire, event_type, button="status"):
    wire.publish(TOPIC, json.dumps({"button": button, "event_type": event_type}), retain=False)


async def restart(wire, configuration):
    wire.stop_bridge()
    wire.start_bridge(configuration)
    await wire.settle()


def device_of(hass, entity_id):
    return dr.async_get(hass).async_get(er.async_get(hass).async_get(entity_id).device_id)


@pytest.fixture
async def heard(hass, wire, entry):
    """Gives the gestures for which an automation on the desk's button has run."""
    await restart(wire, STATUS + TWO)
    calls = async_mock_service(hass, "test", "note")
    automation = {
        "mode": "parallel",
        "triggers": {"trigger": "state", "entity_id": DESK, "not_from": "unavailable"}
        | {"not_to": "unavailable"},
        "actions": {
            "action": "test.note",
            "data": {"type": "{{ trigger.to_state.attributes.event_type }}"},
        },
    }
    assert await async_setup_component(hass, "automation", {"automation": automation})

    async def so_far():
        await wire.settle()
        return [call.data["type"] for call in calls]

    return so_far


async def test_each_button_is_a_device_with_an_event_entity(hass, wire, entry, heard):
    attributes = hass.states.get(DESK).attributes
    assert (attributes["device_class"], attributes["event_types"]) == ("button", GESTURES)
    assert (attributes["friendly_name"], wire.state(DESK)) == ("Desk button", "unknown")
    assert device_of(hass, DESK) != device_of(hass, LIGHT)  # though both have the key `status`
    assert not await async_remove_config_entry_device(hass, entry, device_of(hass, DESK))
    report(wire, "single_press", "door")
    assert await heard() == []
    assert hass.states.get(DOOR).attributes["event_type"] == "single_press"


async def test_gestures_that_arrive_together_are_all_heard(wire, heard, monkeypatch):
    # A clock that moves only while something sleeps, as if the computer were very fast.
    now = [dt_util.utcnow()]
    sleep = push_buttons.asyncio.sleep

    async def sleep_and_tick(seconds):
        await sleep(0)
        now[0] += timedelta(seconds=seconds)

    burst = ["single_press", "single_press", *GESTURES]
    with monkeypatch.context() as patched:
        patched.setattr(dt_util, "utcnow", lambda: now[0])
        patched.setattr(push_buttons.asyncio, "sleep", sleep_and_tick)
        for event_type in burst:
            report(wire, event_type)
        assert await heard() == burst


async def test_nothing_but_a_new_gesture_runs_an_automation(hass, wire, entry, heard, caplog):
    report(wire, "long_press_start")
    assert await heard() == ["long_press_start"]
    old = json.dumps({"button": "status", "event_type": "single_press"})
    async_fire_mqtt_message(hass, TOPIC, old, retain=True)
    wire.publish(TOPIC, "", retain=False)
    report(wire, "triple_press")
    report(wire, "single_press", "attic")
    for lose in (wire.stop_bridge, wire.lose_broker):
        lose()
        assert wire.state(DESK) == "unavailable"
        report(wire, "single_press")
        wire.start_bridge(STATUS + TWO)
        await wire.settle()
        assert hass.states.get(DESK).attributes["event_type"] == "long_press_start"
    wire.retained[TOPIC] = old
    await hass.config_entries.async_reload(entry.entry_id)
    assert await heard() == ["long_press_start"]
    assert [one for one in caplog.records if "scd_display" in one.name and one.levelno > 20] == []

    for malformed in ("[]", '{"button": 1}'):
        wire.publish(TOPIC, malformed, retain=False)
    report(wire, "long_press_end")
    assert await heard() == ["long_press_start", "long_press_end"]
    assert caplog.text.count("Ignoring a malformed message") == 1


async def test_buttons_come_and_go_with_the_info(hass, wire, entry, heard):
    door = device_of(hass, DOOR)
    for unknown in ("", '{"protocol": 2}'):
        wire.publish("scd/hall/info", unknown)
        assert wire.state(DOOR) == "unavailable"
    await restart(wire, STATUS + ONE.replace("Desk button", "Kitchen"))
    assert (hass.states.get(DOOR), dr.async_get(hass).async_get(door.id)) == (None, None)
    assert hass.states.get(DESK).name == "Kitchen"
    await restart(wire, STATUS + TWO)
    assert (wire.state(DOOR), device_of(hass, DOOR).id) == ("unknown", door.id)

    await hass.config_entries.async_unload(entry.entry_id)
    earlier = json.loads(wire.retained["scd/hall/info"])
    del earlier["buttons"]
    wire.publish("scd/hall/info", json.dumps(earlier))
    await hass.config_entries.async_setup(entry.entry_id)
    await wire.settle()
    assert hass.states.async_entity_ids("event") == ["event.hall_status_event"]
    assert await heard() == []


async def test_a_button_in_an_actions_target_is_not_a_missing_display(hass, wire, heard, caplog):
    area = ar.async_get(hass).async_create("Hall")
    for entity_id in (LIGHT, DESK):
        dr.async_get(hass).async_update_device(device_of(hass, entity_id).id, area_id=area.id)
    await wire.call("scd_display.notify", None, area_id=area.id, text="Hi")
    assert (wire.bench.reads(), "skipped" in caplog.text) == ("Hi", False)


@pytest.mark.parametrize(
    ("display", "inputs", "shown"),
    [(FOUR, {}, "5:00"), (TEN, {"time": {"minutes": 3}, "label": "Tea"}, "Tea 3:00")],
    ids=["four", "ten"],
)
async def test_the_kitchen_timer_lights_the_display_and_stays(
    hass, wire, entry, display, inputs, shown
):
    await restart(wire, display + ONE)
    inputs = inputs | {"button": DESK, "displays": {"entity_id": LIGHT}}
    blueprint = {"path": "scd_display/kitchen_timer.yaml", "input": inputs}
    config = {"automation": {"use_blueprint": blueprint}}
    assert await async_setup_component(hass, "automation", config)
    wire.send("set/state", "OFF")
    for event_type in GESTURES:
        report(wire, event_type)
    await wire.settle()
    assert (len(wire.sent("set/request")), wire.bench.reads().split()) == (1, shown.split())
    assert wire.bench.duty()
    await wire.run_bridge(400)
    assert wire.bench.state["notification"] == "kitchen_timer"
