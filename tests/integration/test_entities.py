"""Each entity, from an action to the chip model and back."""

import pytest
from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.integration.wire import LIGHT, TEXT

pytestmark = pytest.mark.usefixtures("entry")
PIN = "select.hall_status_pinned_page"
RARELY_USED = {
    "button.hall_status_lamp_test",
    "number.hall_status_scroll_speed",
    "select.hall_status_scroll_mode",
    "sensor.hall_status_duty",
}


@pytest.fixture
async def _as_installed_by_0_2_0(hass, entry, wire):
    """Set up again with a registry in which the rarely used entities are enabled."""
    await hass.config_entries.async_unload(entry.entry_id)
    for entity_id in RARELY_USED:
        er.async_get(hass).async_update_entity(entity_id, disabled_by=None)
    await hass.config_entries.async_setup(entry.entry_id)
    await wire.settle()


async def test_a_display_is_a_device_with_these_entities(hass, entry):
    [device] = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    assert device.name == "Hall status"
    assert device.model == "SCD55103A"
    entities = er.async_entries_for_device(er.async_get(hass), device.id, True)
    assert {entity.entity_id: entity.entity_category for entity in entities} == {
        "button.hall_status_acknowledge": None,
        "button.hall_status_clear": None,
        "button.hall_status_dismiss": None,
        "button.hall_status_lamp_test": "diagnostic",
        "button.hall_status_next_page": None,
        "event.hall_status_event": None,
        "light.hall_status": None,
        "notify.hall_status_notification": None,
        "number.hall_status_scroll_speed": "config",
        "select.hall_status_pinned_page": None,
        "select.hall_status_scroll_mode": "config",
        "sensor.hall_status_notifications": None,
        "sensor.hall_status_duty": "diagnostic",
        "sensor.hall_status_estimated_current": "diagnostic",
        "text.hall_status_text": None,
    }
    disabled = {entity.entity_id for entity in entities if entity.disabled}
    assert disabled == {*RARELY_USED, "sensor.hall_status_estimated_current"}


@pytest.mark.usefixtures("_as_installed_by_0_2_0")
async def test_text_and_dimming(hass, wire):
    await wire.call("text.set_value", TEXT, value="{21.50}")
    await wire.call("light.turn_on", brightness_pct=40)
    assert (wire.bench.reads(), wire.bench.duty(), wire.state(TEXT)) == ("{21.50}", 40, "{21.50}")
    assert hass.states.get(LIGHT).attributes.items() >= {"brightness": 102, "duty": 40}.items()
    assert wire.state("sensor.hall_status_duty") == "40"
    assert hass.states.get("sensor.hall_status_estimated_current") is None
    await wire.call("light.turn_off")
    assert (wire.bench.duty(), wire.state(LIGHT)) == (0, "off")
    await wire.call("light.turn_on")
    assert wire.bench.duty() == 40


async def test_a_dimmers_steps_do_not_stick(wire):
    for _ in range(3):
        await wire.call("light.turn_on", brightness_step_pct=10)
    assert wire.bench.duty() == 100


async def test_state_comes_from_the_bridge_alone(wire, monkeypatch):
    wire.send("set/text", "x" * 1000)
    assert wire.state(TEXT) == "x" * 254 + "…"
    wire.online = False
    monkeypatch.setattr("custom_components.scd_display.display.REPLY_SECONDS", 0)
    with pytest.raises(HomeAssistantError, match="did not answer"):
        await wire.call("light.turn_off")
    assert wire.state(LIGHT) == "on"


async def test_flash_and_transition(wire):
    await wire.call("light.turn_off", transition=6)
    assert [duty for _, duty in wire.bench.film(9, wire.bench.duty)] == [53, 40, 27, 20, 13, 6.6, 0]
    for length, flashes in (("short", 4), ("long", 20)):
        await wire.call("light.turn_on", flash=length)
        assert [duty for _, duty in wire.bench.film(20, wire.bench.duty)] == [53, 0] * flashes
    await wire.call("light.turn_on", transition=6000)
    assert wire.bench.errors == []


async def test_no_state_changes_for_an_animation_a_tick_or_a_fade(hass, wire):
    wire.send("set", {"text": "A text that is long enough to scroll", "clock": "%S"})
    await wire.call("light.turn_on", brightness=17, transition=10)
    wire.send("set/watch")
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    await wire.run_bridge(40)
    assert (changes, len(wire.bench.messages("frame")) > 50) == ([], True)


@pytest.mark.usefixtures("_as_installed_by_0_2_0")
async def test_notify_buttons_and_events(hass, wire):
    for name in "AB":
        wire.send(f"set/page/{name}", name)
    await wire.call("button.press", "button.hall_status_next_page")
    assert wire.bench.reads() == "B"
    await wire.call(
        "notify.send_message", "notify.hall_status_notification", message="{", title="T"
    )
    assert wire.bench.reads() == "T: {"
    await wire.call("button.press", "button.hall_status_dismiss")
    assert wire.bench.reads() == "B"
    await wire.call("button.press", "button.hall_status_clear")
    event = hass.states.get("event.hall_status_event").attributes
    assert (wire.bench.reads(), event["event_type"], event["page"]) == ("", "dismissed", "B")
    await wire.call("button.press", "button.hall_status_lamp_test")
    assert wire.bench.reads() == "█" * 20
    wire.send("set/state", "maybe")
    assert "ON or OFF" in hass.states.get("event.hall_status_event").attributes["message"]


@pytest.mark.usefixtures("_as_installed_by_0_2_0")
async def test_scroll_settings_keep_the_text(wire):
    wire.send("set/text", "KEPT")
    await wire.call("select.select_option", "select.hall_status_scroll_mode", option="bounce")
    await wire.call("number.set_value", "number.hall_status_scroll_speed", value=7.5)
    assert wire.state("select.hall_status_scroll_mode") == "bounce"
    assert (wire.state("number.hall_status_scroll_speed"), wire.state(TEXT)) == ("7.5", "KEPT")


async def test_the_select_pins_a_page_whatever_its_name(hass, wire):
    select = "select.hall_status_pinned_page"
    for name in ("A", "none"):
        wire.send(f"set/page/{name}", name)
    assert hass.states.get(select).attributes["options"] == ["none", "A", "page/none"]
    for option, pinned in (("A", "A"), ("page/none", "none"), ("none", None)):
        await wire.call("select.select_option", select, option=option)
        assert (wire.bench.state["pinned"], wire.state(select)) == (pinned, option)


async def test_the_select_says_when_the_text_is_pinned(wire):
    wire.send("set/text", "TEXT")
    await wire.call("scd_display.pin_page", name="*")
    assert wire.state("select.hall_status_pinned_page") == "*"


async def test_the_select_lists_what_can_be_pinned(hass, wire):
    registry_updates = async_capture_events(hass, er.EVENT_ENTITY_REGISTRY_UPDATED)
    wire.send("set/page/shown", "A")
    wire.send("set/page/hidden", {"text": "B", "hidden": True})
    assert hass.states.get(PIN).attributes["options"] == ["none", "shown"]
    await wire.call("select.select_option", PIN, option="*")
    assert wire.state(PIN) == "shown"
    with pytest.raises(ServiceValidationError, match="hidden"):
        await wire.call("select.select_option", PIN, option="hidden")

    wire.send("set/page/shown", "")
    wire.send("set", {"clock": "%H:%M"})
    assert hass.states.get(PIN).attributes["options"] == ["none", "*"]
    await wire.call("select.select_option", PIN, option="*")
    assert wire.bench.state["pinned"] == "*"
    assert registry_updates == []


async def test_the_selects_state_is_the_name_that_automations_compare(hass, entry, wire):
    data = {"kind": "template", "display": "status", "name": "template_2", "template": "A"}
    page = ConfigSubentry(data=data, subentry_type="page", title="Bins", unique_id=None)
    hass.config_entries.async_add_subentry(entry, page)
    await wire.settle(3)
    await wire.call("select.select_option", PIN, option="template_2")
    assert wire.state(PIN) == "template_2"


async def test_the_sensor_counts_notifications(wire):
    for text in "AB":
        wire.send("set/notify", text)
    for count in "210":
        assert wire.state("sensor.hall_status_notifications") == count
        await wire.run_bridge(5)
