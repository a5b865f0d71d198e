"""The dialog that adds and changes pages."""

import asyncio
import json
from pathlib import Path

import pytest
from homeassistant.data_entry_flow import InvalidData
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.recorder import async_initialize_recorder, get_instance
from homeassistant.setup import async_setup_component

from custom_components.scd_display import const
from custom_components.scd_display.pages.authoring import forms, validation
from custom_components.scd_display.pages.authoring.saving import async_check_and_save
from custom_components.scd_display.pages.authoring.subentries import async_page_title
from custom_components.scd_display.pages.kinds.shared.base import ACTIVE_FIELDS
from custom_components.scd_display.pages.model.settings import ShowAs, SummaryType
from strings.build import translations
from tests.integration.dialog import (
    add,
    add_page,
    answer,
    change,
    fields,
    open_form,
    shown_values,
    submit,
)
from tests.integration.wire import SECOND, STATUS

ENGLISH = json.loads(Path(const.__file__).with_name("translations").joinpath("en.json").read_text())
WORDS = ENGLISH["config_subentries"]["page"]
WARM = {"unit_of_measurement": "°C", "device_class": "temperature"}
CYCLE = {"device_class": "enum", "options": ["ready", "run", "rinse", "finished"]}


@pytest.fixture(autouse=True)
async def _entities(hass):
    hass.states.async_set("sensor.out", "5", WARM | {"friendly_name": "Garden temperature"})
    hass.states.async_set("sensor.in", "21", WARM | {"friendly_name": "Hall temperature"})
    hass.states.async_set("sensor.mode", "Eco")
    hass.states.async_set("sensor.cycle", "ready", CYCLE)
    hass.states.async_set("sensor.plug", "0", {"unit_of_measurement": "kW"})
    hass.states.async_set("sensor.bin", "2031-01-01", {"device_class": "date"})
    hass.states.async_set("event.bell", "unknown")
    hass.states.async_set("lock.front", "locked", {"supported_features": 1})


def newest(entry):
    return list(entry.subentries.values())[-1]


def titles(entry):
    return [page.title for page in entry.subentries.values()]


def names(form):
    return set(map(str, fields(form)))


def message(form, field):
    """Return the words that the frontend shows by a field, which must be in view."""
    assert field == "base" or field in form["data_schema"].schema
    return WORDS["error"][form["errors"][field]].format(**form["description_placeholders"])


def test_the_translations_are_built_from_the_strings():
    outdated = [path.name for path, text in translations().items() if path.read_text() != text]
    assert outdated == [], "run: .venv/home-assistant/bin/python -m strings.build"


def test_every_option_has_its_words():
    options = {key: set(words.get("options", ())) for key, words in ENGLISH["selector"].items()}
    assert options["what"] == set(SummaryType)
    assert options["show_as"] == set(ShowAs)
    assert options["title"] >= set(ShowAs) - {ShowAs.VALUE}


async def test_the_forms_have_the_released_fields_and_the_new_ones(hass, entry):
    common = "name condition "
    turns = common + "duration order priority icon "
    expected = {
        "suggested": ("", ""),
        "entities": (
            "entity_ids label only_while_active alert",
            turns
            + "attribute show_as hours min max when_unavailable auto_label details active_for",
        ),
        "summary": ("what target alert", turns + "threshold label active_for"),
        "appliance": ("entity_id time_left door label", turns + "done_hours"),
        "clock": ("clock label", turns + "timezone blink"),
        "template": ("template label alert", turns + "when_unavailable"),
        "indicator": ("entity_id icon blink", common + "details active_for"),
    }
    flows = hass.config_entries.subentries
    menu = await flows.async_init((entry.entry_id, "page"), context={"source": "user"})
    assert menu["menu_options"] == list(expected) == list(WORDS["step"]["user"]["menu_options"])
    for step, (in_view, folded) in expected.items():
        form, words = await open_form(hass, entry, step), WORDS["step"][step]
        assert set(form["data_schema"].schema) - {"more"} == {"display", *in_view.split()}
        assert names(form) == {"display", *in_view.split(), *folded.split()}
        assert names(form) <= set(words["data"])
        if folded:
            assert set(folded.split()) <= set(words["sections"]["more"]["data"])


async def test_a_plain_submit_creates_the_page(hass, entry, wire):
    flows = hass.config_entries.subentries
    for step, answers in [
        ("entities", {"entity_ids": ["sensor.out", "sensor.cycle", "lock.front"]}),
        ("entities", {"entity_ids": ["sensor.in"], "more": {"show_as": "bar", "max": 30}}),
        ("clock", {}),
        ("template", {"template": "{{ 6 * 7 }}", "more": {"name": "mine"}}),
        ("indicator", {"entity_id": "sensor.cycle"}),
        ("indicator", {"entity_id": "sensor.out"}),
    ]:
        form = await open_form(hass, entry, step)
        result = await flows.async_configure(form["flow_id"], answers)
        assert result["type"] == "create_entry", answers
        assert not result["description_placeholders"]["notices"]
    await wire.settle(3)
    assert wire.bench.state["pages"] == ["out", "cycle", "front", "in", "clock", "mine"]
    assert newest(entry).data["name"] == "out"


async def test_a_script_may_answer_a_field_that_is_left_out_but_not_an_unknown_field(hass, entry):
    await add(hass, entry, "lock.front")
    page = newest(entry)
    form = await open_form(hass, entry, subentry_id=page.subentry_id)
    with pytest.raises(InvalidData):
        await answer(hass, form, entity_id="lock.front", durration=9)
    await answer(hass, form, entity_id="lock.front", show_as="value", hours=6, duration=9)
    assert page.data["duration"] == 9
    assert "hours" not in page.data


async def test_only_the_fields_that_apply_are_shown(hass, entry):
    optional = {*ACTIVE_FIELDS, "state_words", "hours", "min", "max"}
    for entity_id, in_dialog, while_active in [
        ("lock.front", "active_states state_words", "active_states state_words"),
        ("sensor.out", "threshold active_below hours min max", "threshold active_below"),
        ("sensor.bin", "active_hours", "active_hours"),
    ]:
        await add(hass, entry, entity_id)
        form = await open_form(hass, entry, subentry_id=newest(entry).subentry_id)
        assert names(form) & optional == set(in_dialog.split()), entity_id
        live = await forms.async_fields(entry.runtime_data, newest(entry).data | {"alert": True})
        assert {field.name for field in live} & optional == set(while_active.split()), entity_id
        assert {field.name for field in live}.isdisjoint({"priority", "only_while_active"})


async def test_the_second_form_fits_the_entity(hass, entry):
    entity_ids = ["sensor.cycle", "lock.front", "sensor.out", "sensor.bin", "event.bell"]
    form = await submit(hass, entry, "entities", entity_ids=entity_ids, only_while_active=True)
    assert form["description_placeholders"]["name"] == "cycle"
    assert shown_values(form)["active_states"] == ["run", "rinse"]
    options = fields(form)["active_states"].config["options"]
    assert [option["value"] for option in options] == CYCLE["options"]
    assert names(form) <= set(WORDS["step"]["details"]["data"])

    form = await answer(hass, form, active_states=[])
    assert message(form, "active_states").startswith("Tick at least one")
    form = await answer(hass, form, active_states=["finished"])
    assert shown_values(form) == {"threshold": 0, "active_below": False}
    form = await answer(hass, form, threshold=3, active_below=True)
    assert shown_values(form) == {"active_hours": 24}
    form = await answer(hass, form, active_hours=12)
    assert shown_values(form) == {"active_minutes": 5}
    assert not entry.subentries
    await answer(hass, form)

    cycle, lock, out, bin_day, bell = (page.data for page in entry.subentries.values())
    assert cycle["active_states"] == ["finished"]
    assert "active_states" not in lock
    assert out.items() >= {"threshold": 3, "active_below": True}.items()
    assert bin_day["active_hours"] == 12
    assert bell["only_while_active"]


async def test_an_appliance_gets_its_states_or_its_power_threshold(hass, entry):
    form = await submit(hass, entry, "appliance", entity_id="sensor.plug", door="lock.front")
    assert shown_values(form) == {"threshold": 0.02, "active_minutes": 5}
    await answer(hass, form, threshold=0.01)
    assert newest(entry).data.items() >= {"threshold": 0.01, "door": "lock.front"}.items()

    result = await change(hass, entry, newest(entry), entity_id="sensor.cycle")
    assert shown_values(result) == {"active_states": ["run", "rinse"]}
    await answer(hass, result)
    assert newest(entry).data.keys().isdisjoint({"threshold", "active_states"})


async def test_a_threshold_does_not_pass_to_another_entity_unless_it_was_changed(hass, entry):
    hass.states.async_set("sensor.phone", "80", {"device_class": "battery"})
    await add_page(hass, entry, "indicator", entity_id="sensor.out")
    await change(hass, entry, newest(entry), entity_id="sensor.phone")
    assert newest(entry).data["threshold"] == 20
    await change(hass, entry, newest(entry), entity_id="sensor.out", threshold=30)
    assert newest(entry).data["threshold"] == 30


async def test_it_asks_for_the_active_states_when_it_has_no_guess(hass, entry):
    hass.states.async_set("sensor.rest", "idle", {"options": ["off", "idle"]})
    form = await submit(hass, entry, "indicator", entity_id="sensor.rest")
    assert (await answer(hass, form))["errors"] == {"active_states": "no_active_state"}
    assert (await answer(hass, form, active_states=["idle"]))["type"] == "create_entry"


async def test_own_words_and_icons_for_each_state(hass, entry, wire):
    form = await submit(hass, entry, "entities", entity_ids=["lock.front"], details=True)
    assert names(form) == {"state_words"}
    rows = [{"state": "locked", "text": " Safe ", "icon": "heart"}, {"state": "jammed", "text": ""}]
    await answer(hass, form, state_words=rows)
    page = newest(entry)
    assert page.data["state_words"] == {"locked": {"text": "Safe", "icon": "heart"}}
    await wire.settle(3)
    assert any("Safe" in text and ":heart:" in text for text in wire.bench.texts(10))

    hass.states.async_remove("lock.front")
    await change(hass, entry, page, duration=7)
    assert page.data["state_words"] == {"locked": {"text": "Safe", "icon": "heart"}}


async def test_an_unchanged_form_changes_nothing(hass, entry, wire):
    condition = [{"condition": "state", "entity_id": "sensor.mode", "state": "Eco"}]
    for step, answers in [
        ("entities", {"entity_ids": ["sensor.out"], "label": "Out", "icon": "sun", "duration": 9}),
        ("entities", {"entity_ids": ["sensor.cycle"], "alert": True, "active_states": ["rinse"]}),
        ("entities", {"entity_ids": ["sensor.in"], "auto_label": False, "order": 3}),
        ("summary", {"what": "lowest", "target": {"entity_id": ["sensor.in", "sensor.out"]}}),
        ("appliance", {"entity_id": "sensor.plug", "done_hours": 1}),
        ("clock", {"clock": "%d.%m.", "timezone": "Europe/Berlin", "condition": condition}),
        ("template", {"template": "A", "name": "mine"}),
        ("indicator", {"icon": "bell", "blink": True}),
    ]:
        await add_page(hass, entry, step, **answers)
        page = newest(entry)
        before = page.data
        assert before.items() >= {k: v for k, v in answers.items() if k in before}.items()
        assert answers.keys() - before.keys() <= {"entity_ids", "auto_label"}
        assert (await change(hass, entry, page))["reason"] == "reconfigure_successful"
        assert page.data == before
        checked = await validation.async_check(entry.runtime_data, forms.form_values(before), page)
        assert checked.pages == [{key: before[key] for key in before if key != "auto_title"}]
    await wire.settle(3)
    assert "mine" in wire.bench.state["pages"]


async def test_an_edit_keeps_what_the_editor_set(hass, entry):
    await add_page(hass, entry, "clock")
    page = newest(entry)
    hass.config_entries.async_update_subentry(
        entry, page, data=page.data | {"order": 4, "enabled": False}
    )
    await submit(hass, entry, None, page.subentry_id, clock="%H:%M:%S")
    assert page.data.items() >= {"order": 4, "enabled": False, "clock": "%H:%M:%S"}.items()
    assert shown_values(await open_form(hass, entry, "template"))["order"] == 4


ERRORS = [
    ("entities", {"entity_ids": []}, "entity_ids", "Pick at least one entity"),
    ("entities", {"entity_ids": ["no id"]}, "entity_ids", "Pick at least one entity"),
    ("entities", {"entity_ids": ["sensor.mode"], "show_as": "bar"}, "show_as", "mode has no num"),
    ("entities", {"entity_ids": ["sensor.in"], "show_as": "countdown"}, "show_as", "has no time"),
    ("entities", {"entity_ids": ["sensor.in"], "show_as": "forecast"}, "show_as", "in this way"),
    ("entities", {"entity_ids": ["sensor.in"], "show_as": "chart"}, "show_as", "the recorder"),
    ("entities", {"entity_ids": ["sensor.in"], "icon": "b" * 300}, "base", "icon"),
    ("entities", {"entity_ids": ["sensor.in"], "duration": 0.5}, "duration", "range 1–3600 s"),
    ("summary", {"what": "lowest"}, "target", "Choose the entities"),
    ("summary", {"what": "moods"}, "what", "cannot be used"),
    ("appliance", {}, "entity_id", "Pick at least one entity"),
    ("template", {"template": " "}, "template", "empty"),
    ("template", {"template": "{{ 1 + }}"}, "template", "has a mistake"),
    ("template", {"template": "a", "name": "a/b"}, "name", "cannot contain /"),
    ("template", {"template": "a", "name": "next"}, "name", "next"),
    ("template", {"template": "a", "name": "a" * 65}, "name", "64"),
    ("template", {"template": "a", "name": "out"}, "name", "already used"),
    ("template", {"template": "a", "order": "nan"}, "order", "finite number"),
    ("clock", {"display": "attic"}, "display", "does not list"),
    ("clock", {"clock": "%Q"}, "base", "strftime"),
    ("clock", {"clock": "HH:mm"}, "clock", "format: %H:%M"),
    ("clock", {"clock": "HH:MM:SS"}, "clock", "format: %H:%M:%S"),
    ("clock", {"clock": "%H:mm"}, "clock", "format: %H:%M"),
    ("clock", {"clock": "h:mm a"}, "clock", "format: %-I:%M %p"),
    ("clock", {"clock": "dd.MM.yyyy"}, "clock", "format: %d.%m.%Y"),
    ("clock", {"clock": "14:05"}, "clock", "format: %H:%M"),
    ("clock", {"clock": "Mon 14:05"}, "clock", "format: %a %H:%M"),
    ("clock", {"timezone": "Mars/Olympus"}, "base", "time zone"),
    ("clock", {"condition": [{"condition": "nope"}]}, "condition", "nope"),
    (
        "clock",
        {"condition": [{"condition": "state", "entity_id": "a.b"}]},
        "condition",
        "no state yet",
    ),
    (
        "clock",
        {"condition": [{"or": [{"condition": "state", "entity_id": "a.b", "state": None}]}]},
        "condition",
        "no state yet",
    ),
    ("clock", {"condition": [{"condition": "state", "state": "on"}]}, "condition", "no entity yet"),
    ("clock", {"condition": [{"condition": "time", "after": "x"}]}, "condition", "used: after: "),
    ("entities", {"entity_ids": ["lock.front"], "show_as": "bar"}, "show_as", "has no number"),
    ("indicator", {"entity_id": "0123456789abcdef" * 2}, "entity_id", "invalid entity ID"),
    ("indicator", {}, "entity_id", "an entity, an icon, or both"),
]


async def test_an_error_is_shown_in_plain_words_by_its_field(hass, entry, wire):
    await add(hass, entry, "sensor.out")
    for step, answers, field, words in ERRORS:
        form = await submit(hass, entry, step, **answers)
        assert list(form["errors"]) == [field], answers
        assert words in message(form, field), answers
        assert shown_values(form).items() >= answers.items()
        assert (await answer(hass, form, **answers))["errors"] == form["errors"], answers
    assert len(entry.subentries) == 1
    assert wire.bench.state["pages"] == ["out"]
    for clock in ("%Hh%M", "%H:%M Uhr", "%-d %b"):
        assert (await submit(hass, entry, "clock", clock=clock))["type"] == "create_entry"


def only_when(**condition):
    never = {"condition": "state", "entity_id": "sensor.mode", "state": "Never"}
    return {"condition": [never, {"condition": "or", "conditions": [condition]}]}


WARNINGS = [
    ("template", {"template": "{{ states(sensor.x) }}"}, "'sensor' is undefined"),
    ("template", {"template": "{{ states('sensor.in') + 1 }}"}, "concatenate"),
    ("template", {"template": "{{ states('sensor.inn') }}"}, "uses sensor.inn, which does not"),
    ("template", {"template": "{{ state_attr('sensor.in', 'nothing') }}%"}, 'gives "None%"'),
    ("clock", only_when(condition="state", entity_id="sensor.in", state=[]), "has no state"),
    ("clock", only_when(condition="state", entity_id="sensor.in", state=""), "has no state"),
    ("clock", only_when(condition="state", entity_id="sensor.inn", state="1"), "sensor.inn"),
    ("clock", only_when(condition="template", value_template="{{ 1 / 0 }}"), "division by zero"),
    ("clock", only_when(condition="numeric_state", entity_id="sensor.mode", above=1), "Eco"),
    ("entities", {"entity_ids": ["sensor.in"], "attribute": "humdity"}, "device_class"),
    ("summary", {"what": "hazards"}, "No entity fits"),
    ("summary", {"target": {"entity_id": ["sensor.in"]}}, "No entity fits"),
]


async def test_a_page_that_cannot_show_is_saved_only_by_a_second_submit(hass, entry):
    for count, (step, answers, words) in enumerate(WARNINGS):
        form = await submit(hass, entry, step, **answers)
        [field] = form["errors"]
        assert words in message(form, field), answers
        assert len(entry.subentries) == count
        assert (await answer(hass, form, **answers))["type"] == "create_entry", answers


@pytest.fixture
async def _recorder(hass, tmp_path):
    async_initialize_recorder(hass)
    config = {"db_url": f"sqlite:///{tmp_path}/history.db", "exclude": {"entities": ["sensor.in"]}}
    assert await async_setup_component(hass, "recorder", {"recorder": config})
    assert await async_setup_component(hass, "sun", {})
    await get_instance(hass).async_recorder_ready.wait()


async def test_a_chart_of_what_the_recorder_does_not_keep(hass, _recorder, entry):  # noqa: PT019
    for entity_id, attribute in (("sun.sun", "elevation"), ("sensor.in", "")):
        answers = {"entity_ids": [entity_id], "attribute": attribute, "show_as": "chart"}
        form = await submit(hass, entry, "entities", **answers)
        assert "only one bar" in message(form, "show_as")
    result = await submit(hass, entry, "entities", entity_ids=["sensor.out"], show_as="chart")
    assert result["type"] == "create_entry"
    await hass.async_block_till_done(wait_background_tasks=True)


async def test_the_same_summary_twice_gets_a_warning(hass, entry):
    await add_page(hass, entry, "summary", what="unlocked")
    form = await submit(hass, entry, "summary", what="unlocked", alert=True)
    assert "show twice" in message(form, "what")
    assert (await answer(hass, form, what="unlocked", active_for=30))["type"] == "create_entry"


async def test_a_different_mistake_gets_its_own_warning(hass, entry):
    form = await submit(hass, entry, "template", template="{{ states('sensor.a') }}")
    form = await answer(hass, form, template="{{ states('sensor.b') }}")
    assert "sensor.b" in message(form, "template")


async def test_a_value_that_is_missing_only_for_now_gets_no_warning(hass, entry):
    hass.states.async_set("sensor.in", "unavailable", WARM)
    for step, answers in [
        ("template", {"template": "{{ states('sensor.in') }}"}),
        ("template", {"template": "{% if is_state('lock.front', 'open') %}Open{% endif %}"}),
        ("template", {"template": "{{ states('a.b') if has_value('a.b') else 'n/a' }}"}),
        ("entities", {"entity_ids": ["sensor.in"], "show_as": "bar"}),
        ("clock", only_when(condition="numeric_state", entity_id="sensor.in", above=1)),
    ]:
        assert (await submit(hass, entry, step, **answers))["type"] == "create_entry", answers


async def test_the_last_screen_says_why_a_page_does_not_show_yet(hass, entry):
    result = await submit(hass, entry, "entities", entity_ids=["sensor.gone"])
    assert result["description"] in WORDS["create_entry"]
    assert "sensor.gone does not exist" in result["description_placeholders"]["notices"]
    result = await change(hass, entry, newest(entry))
    assert "sensor.gone does not exist" in result["description_placeholders"]["notices"]

    await add_page(hass, entry, "clock", priority="warning")
    result = await submit(hass, entry, "template", template="A")
    assert "clock has a higher priority" in result["description_placeholders"]["notices"]


async def test_it_says_what_an_offline_bridge_could_not_check(hass, entry, wire):
    wire.stop_bridge()
    form = await submit(hass, entry, "clock", timezone="Europe/Berln")
    assert "could not check" in message(form, "timezone")
    assert (await answer(hass, form, timezone="Europe/Berln"))["type"] == "create_entry"
    assert (await change(hass, entry, newest(entry), duration=2))["type"] == "abort"
    hass.config_entries.async_remove_subentry(entry, newest(entry).subentry_id)

    result = await submit(hass, entry, "template", template="Eco")
    assert "could not check" in result["description_placeholders"]["notices"]
    wire.start_bridge()
    await wire.settle(3)
    assert wire.bench.reads() == "Eco"


async def test_pages_that_do_not_all_fit_are_none_of_them_added(hass, entry, wire):
    for number in range(31):
        wire.send(f"set/page/p{number}", "P")
    await wire.run_bridge(5)
    form = await submit(hass, entry, "entities", entity_ids=["sensor.out", "sensor.in"])
    assert "32" in message(form, "base")
    assert not entry.subentries
    assert len(wire.bench.state["pages"]) == 31


async def test_names(hass, entry, wire):
    wire.start_bridge(STATUS + SECOND)
    await add(hass, entry, "sensor.out", "sensor.mode", name="mine")
    await wire.settle()
    assert wire.bench.state["pages"] == ["mine", "mine_2"]

    await add_page(hass, entry, "clock")
    await add_page(hass, entry, "clock", display="door")
    await change(hass, entry, newest(entry), display="status")
    assert newest(entry).data["name"] == "clock_2"

    await add_page(hass, entry, "clock", display="door", name="mine")
    form = await change(hass, entry, newest(entry), display="status")
    assert form["errors"] == {"name": "name_taken"}


async def test_a_scripts_page_keeps_its_name(hass, entry, wire):
    wire.send("set/page/clock", "THEIRS")
    await add_page(hass, entry, "clock")
    assert newest(entry).data["name"] == "clock_2"
    assert "THEIRS" in wire.bench.texts(12)
    form = await submit(hass, entry, "template", template="A", name="clock")
    assert form["errors"] == {"name": "name_taken"}


async def test_pages_that_are_saved_at_once_get_a_name_each(entry):
    hazards = [{"kind": "summary", "what": "hazards"}]
    await asyncio.gather(
        *(async_check_and_save(entry.runtime_data, hazards, accept_warnings=True) for _ in "ab")
    )
    assert [page.data["name"] for page in entry.subentries.values()] == ["hazards", "hazards_2"]


async def test_saving_sends_only_the_saved_page_and_never_hides_it(hass, entry, wire):
    await add_page(hass, entry, "clock")
    await add_page(hass, entry, "template", template="LEAK", alert=True)
    await wire.settle(3)
    wire.commands.clear()
    await change(hass, entry, newest(entry), duration=7)
    await wire.settle(3)
    assert {request["to"] for request in wire.sent("set/request")} == {"set/preview"}
    assert wire.sent("set/page/clock") == []
    [sent] = wire.sent("set/page/template")
    assert (sent["text"], sent["duration"], "hidden" in sent) == ("LEAK", 7, False)


async def test_titles_are_what_a_person_would_say(hass, entry):
    hall = ar.async_get(hass).async_create("Hall")
    await add(hass, entry, "sensor.out")
    await add(hass, entry, "sensor.in", show_as="bar", alert=True)
    await add_page(hass, entry, "summary", target={"area_id": [hall.id]})
    await add_page(hass, entry, "clock")
    await add_page(hass, entry, "clock", clock="%a %-d %b")
    await add_page(hass, entry, "template", template="{{ states.sensor.out.state }}")
    await add_page(hass, entry, "template", template="Hello", name="Greeting")
    await add_page(hass, entry, "template", template="Hello\n  world")
    await add_page(hass, entry, "indicator", entity_id="lock.front")
    assert [title.removeprefix("Hall status: ") for title in titles(entry)] == [
        "Garden temperature",
        "Hall temperature (bar, alert)",
        "Open doors and windows (Hall)",
        "Clock",
        "Clock (Mon 21 Dec)",
        "Garden temperature (template)",
        "Greeting (template)",
        "Hello world (template)",
        "front (indicator)",
    ]


async def test_a_title_follows_its_entity_and_display_until_it_is_renamed(hass, entry):
    await add(hass, entry, "sensor.out", "sensor.mode")
    first, second = entry.subentries.values()
    hass.config_entries.async_update_subentry(entry, second, title="My page")
    await change(hass, entry, first, entity_id="sensor.in")
    await change(hass, entry, second, entity_id="sensor.out")
    assert titles(entry) == ["Hall status: Hall temperature", "My page"]

    devices = dr.async_get(hass)
    [device] = dr.async_entries_for_config_entry(devices, entry.entry_id)
    devices.async_update_device(device.id, name_by_user="Porch")
    await hass.async_block_till_done()
    assert titles(entry) == ["Porch: Hall temperature", "My page"]

    hass.states.async_set("sensor.in", "21", WARM | {"friendly_name": "Indoors"})
    await hass.async_block_till_done()
    assert titles(entry) == ["Porch: Indoors", "My page"]
    assert await async_page_title(hass, first.data, first) == "Indoors"
    assert await async_page_title(hass, second.data, second) == "My page"


async def test_the_editor_stores_the_same_page_as_the_dialog(hass, entry, wire):
    bridge, answers = entry.runtime_data, {"kind": "template", "template": "{{ nothing }}"}
    checked = await async_check_and_save(bridge, [answers])
    assert list(checked.warnings) == ["template"]
    assert wire.commands == []
    await async_check_and_save(bridge, [answers], accept_warnings=True)
    from_editor = newest(entry)
    hass.config_entries.async_remove_subentry(entry, from_editor.subentry_id)
    await add_page(hass, entry, "template", template="{{ nothing }}")
    assert newest(entry).data == from_editor.data
    assert newest(entry).title == from_editor.title


async def test_it_needs_a_bridge_that_has_listed_its_displays(hass, entry):
    await add(hass, entry, "sensor.out")
    open_forms = [
        await open_form(hass, entry, "clock"),
        await open_form(hass, entry, "suggested"),
        await submit(hass, entry, "suggested"),
        await submit(hass, entry, "appliance", entity_id="sensor.plug"),
    ]
    await hass.config_entries.async_unload(entry.entry_id)
    ends = [await answer(hass, form) for form in open_forms]
    ends.append(await open_form(hass, entry))
    ends.append(await open_form(hass, entry, subentry_id=newest(entry).subentry_id))
    assert {end["reason"] for end in ends} == {"no_displays"}
