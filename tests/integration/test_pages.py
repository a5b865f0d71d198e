"""Pages that are made in the UI."""

import json
from datetime import timedelta

import pytest
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.json import json_bytes
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.integration.dialog import add, add_page, submit
from tests.integration.wire import STATUS

SENSOR = "sensor.outside"
CELSIUS = {"unit_of_measurement": "°C"}


@pytest.fixture
async def page(hass, entry, wire):
    er.async_get(hass).async_get_or_create("sensor", "test", "1", suggested_object_id="outside")
    hass.states.async_set(SENSOR, "21.456", CELSIUS)
    await add(hass, entry, SENSOR, label="Out", duration=9)
    await wire.settle(3)
    [subentry_id] = entry.subentries
    return subentry_id


async def test_it_follows_the_entity_with_its_unit_and_precision(hass, entry, wire, page):
    assert (wire.bench.reads(), entry.subentries[page].title) == (
        "Out 21.456°C",
        "Hall status: outside",
    )
    er.async_get(hass).async_update_entity_options(SENSOR, "sensor", {"display_precision": 1})
    await wire.settle(3)
    assert wire.bench.reads() == "Out 21.5°C"
    er.async_get(hass).async_update_entity_options(SENSOR, "sensor", {"display_precision": 4})
    await wire.settle(3)
    assert wire.bench.reads() == "Out 21.4560°C"
    er.async_get(hass).async_update_entity_options(SENSOR, "sensor", {"display_precision": 1})
    hass.states.async_set(SENSOR, "3", {"unit_of_measurement": "kW"})
    await wire.settle(3)
    assert wire.bench.reads() == "Out 3.0 kW"
    assert wire.sent("set/page/outside")[-1]["duration"] == 9


async def test_it_follows_a_renamed_entity(hass, wire, page):
    er.async_get(hass).async_update_entity(SENSOR, new_entity_id="sensor.garden")
    hass.states.async_set("sensor.garden", "5", CELSIUS)
    await wire.settle(3)
    assert wire.bench.reads() == "Out 5°C"


async def test_updates_are_rate_limited_and_the_last_arrives(hass, wire, page):
    await wire.settle(3)
    wire.commands.clear()
    for value in range(100):
        hass.states.async_set(SENSOR, str(value), CELSIUS)
        await hass.async_block_till_done()
    await wire.settle(3)
    assert (len(wire.commands), wire.bench.reads()) == (2, "Out 99°C")


@pytest.mark.parametrize(("choice", "shown"), [("hide", ""), ("dashes", "--")])
@pytest.mark.parametrize(
    "source",
    [
        {"entity_ids": [SENSOR]},
        {"template": "{{ states('sensor.outside') }}°C"},
        {"template": "{{ state_attr('sensor.outside', 'reading') }}°C"},
        {"template": "{{ states.sensor.outside.attributes.reading }}°C"},
        {"template": "{{ '%.2f' % states('sensor.outside') | float }}°C"},
    ],
)
async def test_unavailable(hass, entry, wire, source, choice, shown):
    step = "template" if "template" in source else "entities"
    await add_page(hass, entry, step, when_unavailable=choice, **source)
    for value, reads in (("21.50", "21.50°C"), ("unavailable", shown), ("1.25", "1.25°C")):
        reading = {} if value == "unavailable" else {"reading": value}
        hass.states.async_set(SENSOR, value, CELSIUS | reading)
        await wire.settle(3)
        assert wire.bench.reads().removeprefix("Outside ") == reads


@pytest.mark.parametrize(
    ("template", "shown"),
    [
        ("{{ '%.2f' % 21.5 }}", "21.50"),
        ("Who: unknown", "Who: unknown"),
        ("{{ states('sensor.gone') if has_value('sensor.gone') else 'n/a' }}", "n/a"),
    ],
)
async def test_a_template_is_shown_as_rendered(hass, entry, wire, template, shown):
    await add_page(hass, entry, "template", template=template)
    assert wire.bench.reads() == shown


async def test_it_is_sent_again_when_the_bridge_returns_or_is_cleared(hass, wire, page):
    wire.stop_bridge()
    hass.states.async_set(SENSOR, "7", CELSIUS)
    await wire.settle(3)
    for lose_it in (wire.start_bridge, lambda: wire.send("set/clear")):
        lose_it()
        await wire.settle(3)
        assert wire.bench.reads() == "Out 7°C"
    sent = len(wire.commands)
    await wire.settle(3)
    assert len(wire.commands) == sent


async def test_changing_and_removing_it(hass, entry, wire, page):
    wire.send("set/page/theirs", "THEIRS")
    await submit(hass, entry, None, page, entity_id=SENSOR, name="renamed")
    assert wire.bench.state["pages"] == ["renamed", "theirs"]
    hass.config_entries.async_remove_subentry(entry, page)
    await wire.settle(3)
    assert wire.bench.state["pages"] == ["theirs"]
    wire.send("set/page/renamed", "no longer ours")
    await wire.settle(3)
    assert wire.bench.state["pages"] == ["theirs", "renamed"]


async def test_a_pinned_page_stays_pinned_when_it_is_changed(hass, entry, wire, page):
    wire.send("set/pin", "outside")
    await submit(hass, entry, None, page, entity_id=SENSOR, name="outside", label="Up")
    await wire.settle(3)
    assert (wire.bench.reads(), wire.bench.state["pinned"]) == ("Up 21.456°C", "outside")


async def test_a_pinned_page_stays_pinned_while_its_entity_is_away(hass, wire, page):
    wire.send("set/pin", "outside")
    for state, reads in (("unavailable", "Out --"), ("5", "Out 5°C")):
        hass.states.async_set(SENSOR, state, CELSIUS)
        await wire.settle(3)
        assert (wire.bench.reads(), wire.bench.state["pinned"]) == (reads, "outside")


async def test_a_condition_follows_its_pages_renamed_entity(hass, entry, wire, page):
    condition = [{"condition": "numeric_state", "entity_id": [SENSOR], "above": 0}]
    await submit(hass, entry, None, page, entity_id=SENSOR, name="outside", condition=condition)
    er.async_get(hass).async_update_entity(SENSOR, new_entity_id="sensor.garden")
    hass.states.async_remove(SENSOR)
    hass.states.async_set("sensor.garden", "5", CELSIUS)
    await wire.settle(3)
    assert wire.bench.reads() == "5°C"


async def test_one_removed_while_the_bridge_is_away_goes_even_after_a_reload(
    hass, entry, wire, page
):
    wire.stop_bridge()
    hass.config_entries.async_remove_subentry(entry, page)
    await wire.settle()
    await hass.config_entries.async_reload(entry.entry_id)
    await wire.settle()
    wire.start_bridge(keep_state=True)
    await wire.settle()
    assert wire.bench.state["pages"] == []


async def test_removing_the_bridge_removes_its_pages(hass, entry, wire, page):
    await hass.config_entries.async_remove(entry.entry_id)
    await wire.settle()
    assert wire.bench.state["pages"] == []


async def test_a_page_that_could_not_be_sent_is_sent_later(hass, wire, page, mqtt_mock):
    await wire.settle(3)
    mqtt_mock.async_publish.side_effect = HomeAssistantError("no broker")
    hass.states.async_set(SENSOR, "7", CELSIUS)
    await wire.settle(3)
    assert wire.bench.reads() == "Out 21.456°C"
    mqtt_mock.async_publish.side_effect = None
    wire.start_bridge(keep_state=True)
    await wire.settle(3)
    assert wire.bench.reads() == "Out 7°C"


async def pass_minutes(wire, freezer, minutes):
    for _ in range(minutes):
        freezer.tick(timedelta(minutes=1))
        await wire.run_bridge(60)
        await wire.settle()


async def test_it_is_renewed_while_home_assistant_runs_and_goes_when_that_ends(
    hass, entry, wire, freezer
):
    hass.states.async_set(SENSOR, "21", CELSIUS)
    await add(hass, entry, SENSOR)
    await submit(hass, entry, "clock")
    wire.commands.clear()
    await pass_minutes(wire, freezer, 32)
    assert (len(wire.commands), wire.bench.state["pages"]) == (6, ["outside", "clock"])
    assert ("expired", "outside") not in wire.bench.events
    await hass.config_entries.async_set_disabled_by(entry.entry_id, ConfigEntryDisabler.USER)
    await pass_minutes(wire, freezer, 15)
    assert wire.bench.state["pages"] == ["clock"]


async def test_the_bridge_saves_a_clock_and_no_live_page(hass, entry, wire, page):
    await submit(hass, entry, "clock")
    await hass.config_entries.async_unload(entry.entry_id)
    wire.start_bridge(keep_state=True)
    assert wire.bench.state["pages"] == ["clock"]


async def test_it_keeps_its_place_while_its_entity_is_away(hass, entry, wire, page):
    await submit(hass, entry, "template", template="B")
    hass.states.async_set(SENSOR, "unavailable")
    await wire.settle(3)
    assert wire.bench.texts(30) == ["B"]
    hass.states.async_set(SENSOR, "7", CELSIUS)
    await wire.settle(3)
    assert wire.bench.state["pages"] == ["outside", "template"]
    assert set(wire.bench.texts(30)) == {"B", "Out 7°C"}


async def test_a_bridge_that_starts_afresh_gets_the_pages_in_order(hass, entry, wire):
    for name in "CAB":
        await submit(hass, entry, "template", template=name, name=name)
    await submit(hass, entry, None, next(iter(entry.subentries)), template="c", name="C")
    await wire.settle(3)
    wire.stop_bridge()
    wire.start_bridge()
    await wire.settle(3)
    assert wire.bench.state["pages"] == ["C", "A", "B"]


async def test_order_and_priority(hass, entry, wire):
    await submit(hass, entry, "template", template="A")
    await submit(hass, entry, "template", template="B")
    await submit(hass, entry, "template", template="FIRST", order=-1)
    assert wire.bench.texts(16) == ["A", "B", "FIRST", "A"]
    await submit(hass, entry, "template", template="URGENT", priority="warning")
    assert wire.bench.texts(30) == ["URGENT"]


@pytest.mark.parametrize(
    "condition",
    [
        {"condition": "state", "entity_id": "switch.a", "state": "on", "for": {"seconds": 0}},
        {"condition": "template", "value_template": "{{ is_state('switch.a', 'on') }}"},
        {"not": [{"condition": "state", "entity_id": "switch.a", "state": "off"}]},
    ],
)
async def test_show_only_when(hass, entry, wire, condition):
    hass.states.async_set("switch.a", "off")
    await submit(hass, entry, "template", template="SHOWN", condition=[condition])
    [page] = entry.subentries.values()
    assert json.loads(json_bytes(dict(page.data)))["condition"] == [condition]
    assert wire.bench.reads() == ""
    for state, shown in (("on", "SHOWN"), ("off", "")):
        await wire.settle(3)
        hass.states.async_set("switch.a", state)
        await hass.async_block_till_done()
        assert wire.bench.reads() == shown


async def test_a_clock_that_shows_only_in_the_morning(hass, entry, wire, freezer):
    await hass.config.async_set_time_zone("Europe/Berlin")
    freezer.move_to("2099-01-05T04:58:30Z")
    await submit(hass, entry, "clock", condition=[{"condition": "time", "after": "06:00:00"}])
    assert wire.bench.reads() == ""
    await pass_minutes(wire, freezer, 2)
    assert wire.bench.reads().strip() == "14:02"
    assert wire.sent("set/page/clock")[-1]["lifetime"] == 900


async def test_a_condition_that_fails_hides_the_page_and_is_logged_once(hass, entry, wire, caplog):
    condition = {"condition": "state", "entity_id": "switch.gone", "state": "on"}
    await add(hass, entry, SENSOR, condition=[condition])
    for value in "123":
        hass.states.async_set(SENSOR, value)
        await wire.settle(3)
    assert (wire.bench.reads(), caplog.text.count("its condition fails")) == ("", 1)


async def test_a_clock_follows_home_assistants_zone_and_language(hass, entry, wire):
    await submit(hass, entry, "clock", clock="%A %H:%M")
    await hass.config.async_update(time_zone="Asia/Tokyo", language="de")
    await wire.settle(3)
    assert wire.bench.reads().strip() == "Montag 21:00"


async def test_an_indicator_shows_while_its_entity_is_on(hass, entry, wire):
    door = {"device_class": "door"}
    hass.states.async_set("binary_sensor.back", "off", door)
    await submit(hass, entry, "indicator", entity_id="binary_sensor.back")
    for state, shown in (
        ("off", ""),
        ("on", ":door-open:"),
        ("unavailable", ""),
        ("on", ":door-open:"),
    ):
        hass.states.async_set("binary_sensor.back", state, door)
        await wire.settle(3)
        assert wire.bench.reads().strip() == shown
    hass.config_entries.async_remove_subentry(entry, next(iter(entry.subentries)))
    await wire.settle(3)
    assert wire.bench.state["indicators"] == []


@pytest.mark.parametrize(
    ("entity_id", "state", "shown"),
    [
        (SENSOR, "0.5", "!"),
        (SENSOR, "0.0", ""),
        (SENSOR, "-300", ""),
        (SENSOR, "Rinse", "!"),
        (SENSOR, "Finished", ""),
        ("person.a", "home", "!"),
        ("person.a", "Work", ""),
    ],
)
async def test_the_states_that_light_an_indicator(hass, entry, wire, entity_id, state, shown):
    hass.states.async_set(entity_id, state)
    await submit(hass, entry, "indicator", entity_id=entity_id, icon="!")
    assert wire.bench.reads().strip() == shown


@pytest.mark.parametrize(
    ("icon", "shown"), [("bell", ":bell:"), ("!", "!"), ("mdi:abacus", ":info:")]
)
async def test_an_indicator_with_an_icon_alone(hass, entry, wire, icon, shown):
    await submit(hass, entry, "indicator", icon=icon)
    assert wire.bench.reads().strip() == shown


async def test_no_update_or_turn_of_a_page_changes_a_state(hass, entry, wire, page, freezer):
    wire.start_bridge(STATUS)
    wire.send("set/brightness", "255")
    await submit(hass, entry, "template", template="█" * 20)
    await wire.settle(3)
    await wire.run_bridge(30)
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    for value in ("1", "888.8", "5"):
        hass.states.async_set(SENSOR, value, CELSIUS)
        await pass_minutes(wire, freezer, 1)
    assert {change.data["entity_id"] for change in changes} == {SENSOR}
