"""The editor's list of entities, and the members of its suggested pages."""

from unittest.mock import patch

import pytest
from homeassistant.util import dt as dt_util

from custom_components.scd_display.editor import subscription
from custom_components.scd_display.pages.model.choices import all_choices
from custom_components.scd_display.pages.words.language import async_language
from tests.integration.real_home import RealHome, Row
from tests.integration.test_editor import Editor

HAZARDS = {"kind": "summary", "what": "hazards", "alert": True}
RAIN, LEAK = "binary_sensor.rain_sensor", "binary_sensor.cellar_leak"
WINDOW, CAR = "binary_sensor.attic_window", "binary_sensor.car_door"
BLIND, INPUT = "cover.blind", "switch.hall_input"


class EntityEditor(Editor):
    """Also has the list of entities open."""

    async def lists(self, key):
        await self._wire.run_bridge(1)
        for _ in range(2):  # for the pages, and then for the lists
            await self._wire.settle(3)
        await self._send({"type": "ping"})
        return next(event[key] for event in reversed(self.events) if key in event)

    async def rows(self, key):
        return {row["entity_id"]: row[key] for row in await self.lists("rows")}

    async def tick(self, entity_id, what, counts, **more):
        fields = {"entity_id": entity_id, "what": what, "counts": counts, **more}
        return await self.call("tick", display=None, **fields)

    async def alerting(self):
        [alert] = (await self.lists("display"))["alerts"]
        return [part["entity_id"] for part in alert["parts"] if part["is_playing"]]


def change(hass, entity_id, state, **attributes):
    hass.states.async_set(entity_id, state, hass.states.get(entity_id).attributes | attributes)


@pytest.fixture
async def editor(hass, entry, wire, hass_ws_client):
    home = RealHome(hass)
    home.add(Row(name="Rain sensor", device_class="moisture"))
    home.add(Row(name="Cellar leak", device_class="moisture"))
    home.add(Row(name="Attic window", device_class="window", area="Attic"))
    home.add(Row(device="Car", name="Door", device_class="door", also="a device tracker"))
    home.add(Row(name="Blind", domain="cover", area="Attic"))
    home.add(Row(name="Hall input", domain="switch", area="Attic"))
    await async_language(hass)  # the first time, it is read in a thread that no test waits for
    opened = EntityEditor(await hass_ws_client(hass), entry, wire)
    await opened.call("subscribe")
    await opened.call("subscribe_entities", display=None)
    return opened


async def test_it_lists_each_guess_with_its_reason_and_label(editor):
    reasons = await editor.rows("reason")
    ours = {key for key, reason in reasons.items() if reason == "display"}
    assert {key: reasons[key] for key in reasons.keys() - ours} == {
        LEAK: None,
        RAIN: "weather",
        WINDOW: None,
        CAR: "vehicle",
        BLIND: "no_class",
    }
    assert [key for key, counts in (await editor.rows("counts")).items() if counts] == [
        LEAK,
        WINDOW,
    ]
    drawing = await editor.call("draw", payload=(await editor.rows("payload"))[WINDOW])
    assert [still["text"].strip() for still in drawing["stills"]] == ["Attic"]


async def test_only_a_tick_that_differs_from_the_guess_is_stored(hass, editor):
    await editor.tick(RAIN, "hazards", True)
    await editor.tick(LEAK, "hazards", False)
    assert all_choices(hass) == {RAIN: {"hazards": True}, LEAK: {"hazards": False}}
    reasons = await editor.rows("reason")
    assert (reasons[RAIN], reasons[LEAK]) == (None, "by_user")
    await editor.tick(RAIN, "hazards", False)
    await editor.tick(LEAK, "hazards", "moisture")
    assert all_choices(hass) == {}


async def test_an_entity_that_a_stored_target_names_counts_until_it_is_unticked(hass, editor):
    await editor.add({"kind": "summary", "what": "open", "target": {"entity_id": [CAR]}})
    await editor.add({"kind": "summary", "what": "active", "target": {"entity_id": [INPUT]}})
    for entity_id, what in ((CAR, "open"), (INPUT, "active")):
        assert (await editor.rows("counts"))[entity_id]
        await editor.tick(entity_id, what, False)
        assert all_choices(hass) == {entity_id: {what: False}}
        assert not (await editor.rows("counts"))[entity_id]
        await editor.tick(entity_id, what, True)
        assert all_choices(hass) == {}
    # In the form of a summary of the whole home, it does not count without a tick.
    await editor.tick(CAR, "open", True, target={})
    assert all_choices(hass) == {CAR: {"open": True}}


@pytest.mark.parametrize("last_state", ["on", "unavailable"])
async def test_a_switch_is_added_as_smoke_left_out_and_brought_back(hass, editor, last_state):
    await editor.add(HAZARDS)
    await editor.tick(INPUT, "hazards", "smoke")
    change(hass, INPUT, "on")
    assert await editor.alerting() == [INPUT]
    assert (await editor.rows("hazard"))[INPUT] == "smoke"
    change(hass, INPUT, last_state)
    assert await editor.alerting() == [INPUT]
    assert await editor.tick(INPUT, "hazards", False) == {"before": "smoke"}
    assert await editor.alerting() == []
    change(hass, INPUT, "on")
    await editor.tick(INPUT, "hazards", "smoke")
    assert await editor.alerting() == [INPUT]


async def test_a_member_that_lost_its_state_while_it_alerted_can_be_left_out(hass, editor):
    await editor.add(HAZARDS)
    change(hass, LEAK, "on")
    assert await editor.alerting() == [LEAK]
    hass.states.async_remove(LEAK)
    assert await editor.alerting() == [LEAK]
    await editor.tick(LEAK, "hazards", False)
    assert await editor.alerting() == []


async def test_what_is_showing_comes_first_and_says_when_it_is_acknowledged(hass, wire, editor):
    await editor.add({"kind": "summary", "what": "open"})
    await editor.add(HAZARDS)
    change(hass, WINDOW, "on")
    assert next(iter((await editor.rows("is_showing")).items())) == (WINDOW, True)
    change(hass, LEAK, "on")
    await editor.alerting()
    await wire.run_bridge(20)
    await wire.call("scd_display.acknowledge", name=f"hazards@{LEAK}")
    left = dt_util.parse_datetime((await editor.rows("until"))[LEAK]) - dt_util.utcnow()
    assert round(left.total_seconds() / 3600) == 12
    assert [key for key, seen in (await editor.rows("is_acknowledged")).items() if seen] == [LEAK]


async def test_an_own_name_is_the_label_until_it_is_emptied(hass, editor):
    await editor.call("rename", display=None, entity_id=WINDOW, name="  Top   floor ")
    assert (await editor.rows("own_name"))[WINDOW] == "Top floor"
    assert (await editor.rows("payload"))[WINDOW] == {"text": "Top floor"}
    await editor.call("rename", display=None, entity_id=WINDOW, name=" ")
    assert all_choices(hass) == {}


async def test_a_form_lists_its_type_within_its_target(editor):
    answers = {"kind": "summary", "what": "open", "target": {"area_id": "attic"}}
    scope = (await editor.call("form", answers=answers))["scope"]
    await editor.call("subscribe_entities", display=None, **scope)
    assert await editor.rows("counts") == {WINDOW: True, BLIND: False}
    assert (await editor.call("form", answers={"kind": "clock"}))["scope"] is None


async def test_only_a_change_that_a_row_depends_on_costs_anything(hass, editor):
    hass.states.async_set("sensor.power", "1")
    hass.states.async_set("sensor.remote", "90", {"device_class": "battery"})
    await editor.add({"kind": "entity", "entity_id": "sensor.power"})
    assert "sensor.remote" in await editor.rows("name")
    with patch.object(subscription, "entity_rows", wraps=subscription.entity_rows) as listing:
        change(hass, "sensor.power", "2")
        change(hass, "sensor.remote", "89")
        await editor.rows("name")
        listing.assert_not_called()
        change(hass, "sensor.remote", "89", friendly_name="Zapper")
        assert (await editor.rows("name"))["sensor.remote"] == "Zapper"
        listing.assert_called_once()


@pytest.mark.parametrize(
    ("command", "fields", "says"),
    [
        ("tick", {"entity_id": LEAK, "what": "name", "counts": True}, "must be one of"),
        ("tick", {"entity_id": LEAK, "what": "hazards", "counts": "fog"}, "true, false or one of"),
        ("tick", {"entity_id": LEAK, "what": "open", "counts": "smoke"}, "summary of hazards"),
        ("tick", {"entity_id": INPUT, "what": "hazards", "counts": True}, "which hazard"),
        ("tick", {"entity_id": INPUT, "what": "active", "counts": True}, "target"),
        ("tick", {"entity_id": "lock.typo", "what": "open", "counts": False}, "does not exist"),
        ("rename", {"entity_id": "no id", "name": "Hall"}, "invalid entity ID"),
        ("rename", {"entity_id": LEAK, "name": "x" * 41}, "at most 40"),
        ("subscribe_entities", {"what": "open", "target": {"room": ["attic"]}}, "room"),
    ],
)
async def test_wrong_input_is_explained_and_stores_nothing(hass, editor, command, fields, says):
    assert says in (await editor.ask(command, display=None, **fields))["error"]["message"]
    assert all_choices(hass) == {}


async def test_suggestions_name_what_would_show_and_leave_out_what_is_unticked(hass, editor):
    change(hass, WINDOW, "on")
    change(hass, CAR, "on")
    hass.states.async_set("binary_sensor.porch", "off", {"device_class": "door"})
    hass.states.async_set("timer.tea", "idle", {"friendly_name": "Tea"})
    offers = {item["key"]: item for item in await editor.call("suggestions")}
    assert (offers["timer.tea"]["group"], offers["timer.tea"]["name"]) == ("timers", "Tea")
    assert offers["hazards"]["members"] == []
    [member] = offers["open"]["members"]
    assert (member["name"], member["payload"]["text"]) == ("Attic window", "Attic")
    assert not (await editor.ask("add_suggested", keys=["open"], left_out=["name:a.b"]))["success"]
    await editor.call("add_suggested", keys=["open"], left_out=[member["key"]])
    [page] = (await editor.lists("display"))["pages"]
    assert page["reason"] == "inactive_open"
    assert all_choices(hass) == {WINDOW: {"open": False}}
