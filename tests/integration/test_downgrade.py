"""How words, short wordings and alerts are rewritten for the bridges of 0.1.0 and 0.2.0."""

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir

from custom_components.scd_display.errors import RefusedError
from custom_components.scd_display.payloads import AutomaticIcon, StateName
from tests.integration.wire import FOUR

FEATURES = {"0.1.0": [], "0.2.0": ["readings", "page-control", "requests"]}
LOCK = AutomaticIcon("lock")
ALERT = {"text": "Leak", "priority": "critical", "wake": True, "keep": False, "lifetime": 900}

# What is written for the newest bridge, and what 0.2.0 is sent on four characters.
PAGES = [
    ({"text": "Washing is done", "short": ["Done"], "wake": True}, {"text": "Done"}),
    ({"text": "Washing is done", "short": "Washed"}, {"text": "Washing is done"}),
    ({"text": "Bell", "short": "Be", "icon": LOCK, "value": 2}, {"text": "Bell", "value": 2}),
    (
        {"text": "Bell", "short": "Be", "icon": "bell", "value": 2},
        {"text": "Be", "icon": "bell", "value": 2},
    ),
    ({"text": "Bell", "icon": LOCK, "value": 2}, {"text": "Bell", "icon": "lock", "value": 2}),
    ({"text": "Hall", "value": "Open", "short_value": "O"}, {"text": "Hall Open"}),
    ({"message": "Hall", "value": "On", "decimals": 1}, {"message": "Hall On"}),
    ({"value": "Not running"}, {"text": "Not running    "}),
    ({"value": StateName("Locked"), "icon": LOCK}, {"text": "Locked   ", "icon": "lock"}),
    ({"value": StateName("Open"), "icon": LOCK}, {"text": "Open"}),
    ({"value": StateName("Open"), "icon": "lock"}, {"text": "Open   ", "icon": "lock"}),
    ({"text": "2 On", "short": ["2"], "icon": LOCK}, {"text": "2", "icon": "lock"}),
    ({"value": StateName("2nd")}, {"text": "2nd"}),
    ({"value": "unavailable"}, {"value": "unavailable"}),
    ({"value": "-1 234,5 m3"}, {"value": "-1 234,5 m3"}),
    ({"value": "45 min", "short_value": ["45m"]}, {"value": "45m"}),
    ({"value": "3:45 PM"}, {"value": "3:45", "unit": "PM"}),
    ({"value": "-€0.05", "unit": "/kWh"}, {"value": "-0.05", "unit": "€/kWh"}),
    ({"value": "→18:05"}, {"value": "18:05"}),
    (
        {"text": "Living room", "short": ["Living", "Liv"], "value": 45},
        {"text": "Liv", "value": 45},
    ),
    ({"text": "Living room", "value": 45}, {"text": "Living room", "value": 45}),
    ({"icon": AutomaticIcon("mdi:x, dryer")}, {"icon": "mdi:x, washer"}),
    ({"icon": "dryer"}, {"icon": "dryer"}),  # it may be the user's own glyph
    (
        {"icon": "sun", "chart": [1, 3, None, None, 5, None, 7, 9, 2], "whole_chart": True},
        {"icon": "sun", "chart": [1, 3, None, None, 5, None, 7, 9, 2]},
    ),
    (
        {"text": "A", "chart": [1, 3, None, None, 5, None, 7, 9, 2], "whole_chart": True},
        {"text": "A", "chart": [2, None, 5, 8, 2]},
    ),
]


@pytest.fixture
def display(entry, wire, monkeypatch):
    monkeypatch.setattr("custom_components.scd_display.display.ERROR_EVENT_SECONDS", 0.01)
    wire.start_bridge(FOUR)
    return entry.runtime_data.displays["status"]


async def test_the_newest_bridge_gets_payloads_unchanged(display):
    for written, _ in PAGES:
        assert display.downgrade("set/page/p", written) == written


async def test_what_0_2_0_is_sent(hass, wire, display):
    wire.change_info(features=FEATURES["0.2.0"])
    for written, sent in PAGES:
        assert display.downgrade("set/page/p", written) == sent
    notification = {"text": "Hi", "wake": True}
    assert display.downgrade("set/notify", notification | {"lifetime": 9}) == notification
    [issue] = ir.async_get(hass).issues.values()
    assert issue.translation_key == "bridge_outdated"


async def test_0_1_0_is_sent_words_as_text(wire, display):
    wire.change_info(features=FEATURES["0.1.0"])
    written = {"text": "Hall", "short": "H", "value": "Wet", "short_value": "W", "icon": LOCK}
    assert display.downgrade("set/page/p", written) == {"text": ":lock: Hall Wet"}


@pytest.mark.parametrize("release", FEATURES)
async def test_an_alert_wakes_an_older_bridge_until_its_page_goes(wire, display, release):
    wire.change_info(features=FEATURES[release])
    await wire.call("light.turn_off")
    for ending, seconds in ((ALERT | {"hidden": True}, 1), ("", 1), (None, 901)):
        await display.async_request("set/page/leak", ALERT)
        await wire.run_bridge(1)
        assert wire.bench.reads() == "Leak"
        assert wire.bench.duty() == 53
        if ending is not None:
            await display.async_send("set/page/leak", ending)
        await wire.run_bridge(seconds)
        await wire.run_bridge(1)
        assert wire.bench.duty() == 0
        assert wire.bench.state["notifications"] == 0


async def test_an_alert_that_ended_during_a_restart_is_dismissed(wire, display):
    wire.change_info(features=FEATURES["0.2.0"])
    wire.send("set/notify", {"text": "Leak", "id": "page/leak", "hold": True})
    await display.async_send("set/page/leak", ALERT | {"hidden": True})
    await wire.run_bridge(1)
    assert wire.bench.state["notifications"] == 0


async def test_the_notification_of_an_alert_goes_after_an_upgrade(wire, display):
    wire.send(
        "set/notify", {"text": "Leak", "id": "page/leak", "hold": True, "priority": "critical"}
    )
    await wire.run_bridge(1)
    await display.async_send("set/page/leak", ALERT)
    await wire.run_bridge(1)
    assert wire.bench.state["notifications"] == 0


async def test_the_notification_of_an_alert_goes_with_the_entry(home, hass, entry, wire):
    wire.change_info(features=FEATURES["0.2.0"])
    await home.add_page("template", template="Leak", alert=True)
    assert wire.bench.state["notifications"] == 1
    await hass.config_entries.async_remove(entry.entry_id)
    await home.wait(2)
    assert home.reads == ""


async def test_an_alert_is_only_a_page_on_the_newest_bridge(wire, display):
    await display.async_send("set/page/leak", ALERT)
    assert [topic for topic, _ in wire.commands] == ["scd/hall/status/set/page/leak"]


async def test_a_preview_needs_the_newest_bridge(wire, display):
    preview = await display.async_preview({"text": "Hi"})
    assert [still["text"] for still in preview["stills"]] == ["Hi"]
    assert preview["scrolls"] is False
    assert wire.bench.reads() == ""
    with pytest.raises(RefusedError, match="speed"):
        await display.async_preview({"text": "Hi", "speed": 99})
    wire.change_info(features=FEATURES["0.2.0"])
    with pytest.raises(HomeAssistantError, match="too old"):
        await display.async_preview({"text": "Hi"})
