"""A bridge that lists no features, as 0.1.0 does. tests/system runs the real releases."""

import pytest
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import issue_registry as ir

from tests.integration.dialog import add, open_form, submit
from tests.integration.wire import FOUR, TEN


@pytest.fixture(autouse=True)
async def _no_features(entry, wire, monkeypatch):
    monkeypatch.setattr("custom_components.scd_display.display.ERROR_EVENT_SECONDS", 0.01)
    wire.change_info(features=[])


async def test_a_repair_issue_stands_until_the_upgrade(hass, wire):
    [issue] = ir.async_get(hass).issues.values()
    new = ["select.hall_status_pinned_page", "sensor.hall_status_notifications"]
    assert (issue.translation_key, set(map(wire.state, new))) == (
        "bridge_outdated",
        {"unavailable"},
    )
    wire.start_bridge()
    assert (dict(ir.async_get(hass).issues), list(map(wire.state, new))) == ({}, ["none", "0"])


@pytest.mark.parametrize(
    ("given", "sent"),
    [
        ({"text": "Out", "value": 21.46, "unit": "°C", "decimals": 1}, {"text": "Out 21.5°C"}),
        ({"value": "3", "unit": "kW", "icon": "mdi:flash, bolt"}, {"text": ":bolt: 3 kW"}),
        ({"value": "unknown", "icon": "mdi:flash", "fit": False}, {"text": "--"}),
        ({"message": "Hi", "progress": "unknown", "order": 1, "keep": False}, {"text": "Hi"}),
        ({"progress": 20, "min": 10, "max": 30}, {"progress": 50}),
        ({"progress": 104}, {"progress": 100}),
        ({"chart": [1, None, 3], "priority": "warning"}, {"chart": [1, 3]}),
        ({"countdown": -3, "blink_colon": True, "language": "de"}, {"countdown": 0}),
        ({"text": "a", "hidden": True}, ""),
    ],
)
async def test_it_gets_only_the_keys_of_0_1_0(wire, given, sent):
    await wire.call("scd_display.set_page", name="p", **given)
    assert wire.sent("set/page/p") == [sent]


@pytest.mark.parametrize(
    ("display", "given", "text"),
    [
        (TEN, {"value": 21.5, "unit": "°C"}, ":sun: 21.5°C"),
        (TEN, {"text": "In", "value": 21.5, "unit": "°C"}, ":sun:In 21.5°C"),
        (TEN, {"text": "Out", "value": 21.5, "unit": "°C"}, "Out 21.5°C"),
        (TEN, {"text": ":up: in", "value": 21, "unit": "°C"}, ":sun::up: in 21°C"),
        (TEN, {"text": "It scrolls anyway"}, ":sun: It scrolls anyway"),
        (TEN, {"countdown": 272}, ":sun:"),
        (FOUR, {"countdown": 272}, ""),
        (FOUR, {"value": 21, "unit": "°C"}, "21°C"),
        (FOUR, {"progress": 50}, ":sun:"),
    ],
)
async def test_an_icon_makes_nothing_scroll_that_would_stand(wire, display, given, text):
    wire.start_bridge(display)
    wire.change_info(features=[])
    await wire.call("scd_display.set_page", name="p", icon="sun", **given)
    assert wire.sent("set/page/p")[0]["text"] == text


@pytest.mark.parametrize(
    ("action", "data"),
    [("pin_page", {}), ("set_indicator", {"name": "a", "icon": "a"}), ("notify", {"countup": 0})],
)
async def test_an_unsupported_command_asks_for_an_upgrade(wire, action, data):
    with pytest.raises(HomeAssistantError, match="too old for this"):
        await wire.call(f"scd_display.{action}", **data)
    assert wire.commands == []


async def test_its_error_event_is_raised_in_the_caller(wire, monkeypatch):
    monkeypatch.setattr("custom_components.scd_display.display.ERROR_EVENT_SECONDS", 4)
    with pytest.raises(ServiceValidationError, match="speed must be"):
        await wire.call("scd_display.notify", text="a", speed=99)


async def test_a_page_is_text_and_goes_while_it_is_hidden(hass, entry, wire):
    hass.states.async_set("sensor.a", "5", {"device_class": "power", "unit_of_measurement": "W"})
    await add(hass, entry, "sensor.a")
    hass.states.async_set("sensor.a", "unavailable")
    for _ in range(3):
        await wire.settle(3)
    assert wire.sent("set/page/a") == [
        {"text": ":bolt: 5 W", "duration": 5, "lifetime": 900},
        "",
    ]


async def test_an_indicator_waits_for_the_upgrade(hass, entry, wire):
    assert (await open_form(hass, entry, "indicator"))["reason"] == "needs_upgrade"
    wire.start_bridge()
    await submit(hass, entry, "indicator", icon="bell")
    wire.change_info(features=[])
    wire.commands.clear()
    await wire.settle(400)
    assert wire.commands == []
