"""Pages that are made in the UI."""

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

SENSOR = "sensor.outside"
CELSIUS = {"unit_of_measurement": "°C"}


async def submit(hass, entry, subentry_id=None, **answers):
    context = (
        {"source": "reconfigure", "subentry_id": subentry_id} if subentry_id else {"source": "user"}
    )
    flows = hass.config_entries.subentries
    flow = await flows.async_init((entry.entry_id, "page"), context=context)
    if flow["type"] == "form":
        flow = await flows.async_configure(flow["flow_id"], answers)
    await hass.async_block_till_done()
    return flow


@pytest.fixture
async def page(hass, entry, wire):
    er.async_get(hass).async_get_or_create("sensor", "test", "1", suggested_object_id="outside")
    hass.states.async_set(SENSOR, "21.456", CELSIUS)
    await submit(hass, entry, entity_id=SENSOR, label="Out", duration=9)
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
    hass.states.async_set(SENSOR, "3", {"unit_of_measurement": "kW"})
    await wire.settle(3)
    assert wire.bench.reads() == "Out 3.0 kW"
    assert wire.bench.hub.records()["status"].display.pages[0].duration == 9


async def test_it_follows_a_renamed_entity(hass, wire, page):
    er.async_get(hass).async_update_entity(SENSOR, new_entity_id="sensor.garden")
    hass.states.async_set("sensor.garden", "5", CELSIUS)
    await wire.settle(3)
    assert wire.bench.reads() == "Out 5°C"


async def test_a_state_is_shown_in_words(hass, entry, wire):
    await async_setup_component(hass, "binary_sensor", {})
    hass.states.async_set("binary_sensor.door", "on", {"device_class": "door"})
    await submit(hass, entry, entity_id="binary_sensor.door")
    assert wire.bench.reads() == "Open"


async def test_a_timestamp_is_local_time_with_its_date_on_another_day(hass, entry, wire, freezer):
    await hass.config.async_set_time_zone("Europe/Berlin")
    freezer.move_to("2099-12-21T22:59:00Z")
    hass.states.async_set(SENSOR, "2099-12-22T06:30:00+00:00", {"device_class": "timestamp"})
    await submit(hass, entry, entity_id=SENSOR)
    assert wire.bench.reads() == "2099-12-22 07:30"
    freezer.move_to("2099-12-21T23:00:01Z")
    await wire.settle(3)
    await wire.settle(3)
    assert wire.bench.reads() == "07:30"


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
        {"entity_id": SENSOR},
        {"template": "{{ states('sensor.outside') }}°C"},
        {"template": "{{ state_attr('sensor.outside', 'reading') }}°C"},
        {"template": "{{ states.sensor.outside.attributes.reading }}°C"},
        {"template": "{{ '%.2f' % states('sensor.outside') | float }}°C"},
    ],
)
async def test_unavailable(hass, entry, wire, source, choice, shown):
    await submit(hass, entry, when_unavailable=choice, **source)
    for value, reads in (("21.50", "21.50°C"), ("unavailable", shown), ("1.25", "1.25°C")):
        reading = {} if value == "unavailable" else {"reading": value}
        hass.states.async_set(SENSOR, value, CELSIUS | reading)
        await wire.settle(3)
        assert wire.bench.reads() == reads


@pytest.mark.parametrize(
    ("template", "shown"),
    [
        ("{{ '%.2f' % 21.5 }}", "21.50"),
        ("Who: unknown", "Who: unknown"),
        ("{{ states('sensor.gone') if has_value('sensor.gone') else 'n/a' }}", "n/a"),
    ],
)
async def test_a_template_is_shown_as_rendered(hass, entry, wire, template, shown):
    await submit(hass, entry, template=template)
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
    await submit(hass, entry, page, template="NEW", name="renamed")
    assert wire.bench.state["pages"] == ["theirs", "renamed"]
    hass.config_entries.async_remove_subentry(entry, page)
    await wire.settle(3)
    assert wire.bench.state["pages"] == ["theirs"]
    wire.send("set/page/renamed", "no longer ours")
    await wire.settle(3)
    assert wire.bench.state["pages"] == ["theirs", "renamed"]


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


@pytest.mark.parametrize(
    ("answers", "errors"),
    [
        ({}, {"base": "entity_or_template"}),
        ({"entity_id": SENSOR, "template": "a"}, {"base": "entity_or_template"}),
        ({"template": "a", "name": "a/b"}, {"name": "invalid_name"}),
        ({"template": "a", "name": "outside"}, {"name": "name_taken"}),
    ],
)
async def test_mistakes(hass, entry, page, answers, errors):
    assert (await submit(hass, entry, **answers))["errors"] == errors


async def test_names_are_made_up_until_the_display_is_full(hass, entry, wire):
    for _ in range(32):
        await submit(hass, entry, template="a")
    assert wire.bench.state["pages"][:2] == ["template", "template_2"]
    assert (await submit(hass, entry, template="a"))["errors"] == {"base": "too_many_pages"}


async def test_it_needs_a_bridge_that_has_been_heard_from(hass, entry):
    await hass.config_entries.async_unload(entry.entry_id)
    assert (await submit(hass, entry))["reason"] == "no_displays"


async def test_an_entry_as_version_1_stores_it(hass, wire):
    page = {"display": "status", "name": "p", "template": "21", "label": "T", "duration": 5.0}
    entry = MockConfigEntry(
        domain="scd_display",
        version=1,
        minor_version=1,
        data={"prefix": "scd", "bridge": "hall"},
        subentries_data=[
            {
                "subentry_type": "page",
                "title": "p",
                "unique_id": None,
                "data": page | {"when_unavailable": "hide"},
            }
        ],
    )
    entry.add_to_hass(hass)
    wire.start_bridge()
    await hass.config_entries.async_setup(entry.entry_id)
    await wire.settle()
    assert wire.bench.reads() == "T 21"
    unique_id = er.async_get(hass).async_get("light.hall_status").unique_id
    assert unique_id == f"{entry.entry_id}_status:light"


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
