"""The config entries and page stores of 0.1.0 (version 1), and of 0.2.0 and 0.3.0 (version 2)."""

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.scd_display.pages.model.status import async_get_report
from tests.integration.dialog import change, open_form

PAGES = [
    {"name": "p", "template": "21", "label": "T", "duration": 2.0, "when_unavailable": "hide"},
    {
        "name": "Küche",
        "entity_id": "sensor.a",
        "label": ":sun:",
        "duration": 9.0,
        "when_unavailable": "dashes",
    },
]

# As the dialog of 0.2.0 stored them.
DEFAULTS = {"duration": 5.0, "order": 0.0, "priority": "info"}
OF_ENTITY = DEFAULTS | {"show_as": "value", "hours": 6.0, "when_unavailable": "hide"}
PAGES_0_2_0 = [
    {"kind": "entity", "name": "front", "entity_id": "lock.front", **OF_ENTITY},
    {"kind": "entity", "name": "back", "entity_id": "lock.back", "label": "B", **OF_ENTITY},
    {"kind": "clock", "name": "clock", "clock": "%Y", "blink": False, **DEFAULTS},
    {"kind": "indicator", "name": "indicator", "icon": "bell", "blink": True},
]


@pytest.fixture
def stored(hass, wire, hass_storage):
    def store(version=1, store_version=1, pages=PAGES):
        entry = MockConfigEntry(
            domain="scd_display",
            version=version,
            minor_version=1,
            data={"prefix": "scd", "bridge": "hall"},
            subentries_data=[
                {
                    "subentry_type": "page",
                    "title": f"Hall status: {page['name']}",
                    "unique_id": None,
                    "data": {"display": "status"} | page,
                }
                for page in pages
            ],
        )
        entry.add_to_hass(hass)
        key = f"scd_display.{entry.entry_id}"
        places = [["status", "Küche"], ["status", "deleted"], ["status", "p"]]
        hass_storage[key] = {
            "version": store_version,
            "minor_version": 1,
            "key": key,
            "data": places,
        }
        wire.start_bridge()
        for name in ("p", "Küche", "deleted", "theirs"):
            wire.send(f"set/page/{name}", name)
        return entry

    return store


async def test_pages_keep_their_name_label_and_duration(hass, wire, stored, hass_storage):
    entry = stored()
    await hass.config_entries.async_setup(entry.entry_id)
    await wire.settle()
    assert entry.version == 2
    assert wire.bench.state["pages"] == ["p", "Küche", "theirs"]
    wire.send("set/show", "p")
    assert wire.bench.film(12) == [(0, "T 21"), (2, ":sun: --"), (11, "theirs")]
    saved = hass_storage[f"scd_display.{entry.entry_id}"]
    assert saved["version"] == 2
    assert saved["data"] == [["status", "page", "Küche"], ["status", "page", "p"]]
    forms = [await open_form(hass, entry, subentry_id=page) for page in entry.subentries]
    assert [form["step_id"] for form in forms] == ["template", "entity"]
    unique_id = er.async_get(hass).async_get("light.hall_status").unique_id
    assert unique_id == f"{entry.entry_id}_status:light"


async def test_the_current_estimate_stays_enabled_where_it_was(hass, wire, stored):
    entry = stored()
    sensor = er.async_get(hass).async_get_or_create(
        "sensor", "scd_display", f"{entry.entry_id}_status:current", config_entry=entry
    )
    await hass.config_entries.async_setup(entry.entry_id)
    await wire.settle()
    assert int(wire.state(sensor.entity_id)) > 0


async def test_an_entry_that_was_never_migrated_can_be_removed(hass, wire, stored):
    await hass.config_entries.async_remove(stored().entry_id)
    await wire.settle()
    assert wire.bench.state["pages"] == ["theirs"]


async def test_what_a_later_release_stored_is_left_alone(hass, stored):
    entry = stored(version=3)
    await hass.config_entries.async_setup(entry.entry_id)
    assert entry.state is ConfigEntryState.MIGRATION_ERROR
    assert entry.version == 3


async def test_a_page_of_an_unknown_kind_is_kept_but_not_opened(hass, wire, stored):
    entry = stored(version=2, pages=[{"kind": "horoscope", "name": "stars"}, *PAGES_0_2_0])
    await hass.config_entries.async_setup(entry.entry_id)
    await wire.settle(3)
    assert "clock" in wire.bench.state["pages"]
    form = await open_form(hass, entry, subentry_id=next(iter(entry.subentries)))
    assert form["reason"] == "unknown_kind"


@pytest.mark.parametrize(
    "broken",
    [
        {"kind": "entity", "entity_id": "0123456789abcdef" * 2},
        {"kind": "summary", "what": "open", "target": {"area_id": 5}},
        {"kind": "template", "template": 5},
        {"kind": "clock", "clock": "%H", "condition": [{"condition": "state", "state": None}]},
    ],
    ids=lambda page: page["kind"],
)
async def test_a_broken_page_costs_no_other_page(hass, wire, stored, broken):
    entry = stored(version=2, pages=[broken | {"name": "broken"}, *PAGES_0_2_0])
    await hass.config_entries.async_setup(entry.entry_id)
    await wire.settle(3)
    assert entry.state is ConfigEntryState.LOADED
    assert "clock" in wire.bench.state["pages"]
    assert async_get_report(hass, next(iter(entry.subentries))).content is None


async def test_what_0_3_0_remembered_still_shows(hass, wire, stored, hass_storage):
    template = "{{ 'Flood' if is_state('binary_sensor.pit', 'on') else '' }}"
    pages = [
        {"kind": "summary", "name": "hazards", "what": "hazards", "alert": True, **DEFAULTS},
        {"kind": "template", "name": "pit", "template": template, "alert": True, **DEFAULTS},
        {"kind": "appliance", "name": "washer", "entity_id": "sensor.washer", **DEFAULTS},
    ]
    smoke = {"device_class": "smoke", "friendly_name": "Attic"}
    records = [
        {
            "subject": ["", "hazards", {}, "", True, True],
            "data": {
                "states": [{"entity_id": "binary_sensor.attic", "state": "on", "attributes": smoke}]
            },
        },
        {
            "subject": ["", "", {}, template, True, True],
            "data": {"entity_ids": ["binary_sensor.pit"], "content": {"text": "Flood"}},
        },
        {
            "subject": ["sensor.washer", "", {}, "", False, True],
            "data": {"done_since": dt_util.utcnow().isoformat()},
        },
    ]
    hass.states.async_set("binary_sensor.attic", "unavailable", smoke)
    hass.states.async_set("binary_sensor.pit", "unavailable")
    hass.states.async_set("sensor.washer", "ready")
    entry = stored(version=2, pages=pages)
    key, data = (
        f"scd_display.{entry.entry_id}.memory",
        dict(zip(entry.subentries, records, strict=True)),
    )
    hass_storage[key] = {"version": 1, "minor_version": 1, "key": key, "data": data}
    await hass.config_entries.async_setup(entry.entry_id)
    await wire.settle(3)
    assert set(wire.bench.texts(12)) == {":fire: Attic SMOKE", "Flood"}
    assert wire.sent("set/page/washer")[-1]["value"] == "Done"


async def test_pages_of_0_2_0_gain_a_title_but_no_label(hass, wire, stored):
    hass.states.async_set("lock.front", "locked", {"friendly_name": "Front door"})
    hass.states.async_set("lock.back", "locked", {"friendly_name": "Back door"})
    entry = stored(version=2, pages=PAGES_0_2_0)
    front, back, *_ = pages = list(entry.subentries.values())
    hass.config_entries.async_update_subentry(entry, back, title="Garden: back")
    await hass.config_entries.async_setup(entry.entry_id)
    await wire.settle(3)
    for page, data in zip(pages, PAGES_0_2_0, strict=True):
        assert page.data.items() >= data.items()
    assert front.title == "Hall status: Front door"

    for page in pages:
        assert (await change(hass, entry, page))["reason"] == "reconfigure_successful"
        assert "auto_label" not in page.data
    await wire.settle(3)
    assert back.title == "Garden: back"
    assert "Front" not in str(wire.sent("set/page/front"))
    assert wire.sent("set/page/back")[-1]["text"].split()[0] == "B"
    assert entry.version == 2  # so 0.2.0 can still open it

    await change(hass, entry, front, auto_label=True)
    await wire.settle(3)
    assert "Front" in wire.sent("set/page/front")[-1]["text"]
