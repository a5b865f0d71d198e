"""The page editor's websocket commands. tests/system/test_editor.py has the browser."""

import json
import random
import re
from itertools import product

import pytest
from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import SupportsResponse
from homeassistant.util import dt as dt_util

from custom_components.scd_display.editor.commands import COMMANDS
from custom_components.scd_display.editor.order import Place, orders_for
from tests.integration.dialog import add_page, change
from tests.integration.wire import FOUR, SECOND, STATUS

CLOCK = {"kind": "clock", "clock": "%H:%M"}
LOCK = {"kind": "entity", "entity_id": "lock.door"}
POWER = {"kind": "entity", "entity_id": "sensor.power"}


def template(name, text="Hi", **more):
    return {"kind": "template", "template": text, "name": name, **more}


class Editor:
    """Sends the commands that the editor's JavaScript sends."""

    def __init__(self, client, entry, wire):
        self._client, self._entry, self._wire = client, entry, wire
        self.display = f"{entry.entry_id}_status"
        self.events = []

    async def ask(self, command, **fields):
        message = {"type": f"scd_display/editor/{command}", "display": self.display, **fields}
        answer = await self._send({key: one for key, one in message.items() if one is not None})
        await self._wire.run_bridge(1)
        await self._wire.settle(3)
        return answer

    async def _send(self, message):
        await self._client.send_json_auto_id(message)
        while (answer := await self._client.receive_json())["type"] == "event":
            self.events.append(answer["event"])
        return answer

    async def call(self, command, **fields):
        answer = await self.ask(command, **fields)
        assert answer["success"], answer
        return answer["result"]

    async def error(self, command, **fields):
        return (await self.ask(command, **fields))["error"]["translation_key"]

    async def add(self, answers):
        result = await self.call("save", answers=answers, accept_warnings=True)
        assert result["saved"], result
        return list(self._entry.subentries)[-1]

    async def overview(self):
        """Return what the subscription last said. No command asks for it."""
        await self._wire.run_bridge(1)
        for _ in range(2):  # for the pages, and then for the lists
            await self._wire.settle(3)
        await self._send({"type": "ping"})
        return self.events[-1]["display"]

    async def column(self, key, list_name="pages"):
        return {row["name"]: row[key] for row in (await self.overview())[list_name]}

    async def fields(self, answers):
        form = await self.call("form", answers=answers)
        return {field["name"]: field for field in form["fields"]}


@pytest.fixture
async def editor(hass, entry, wire, hass_ws_client):
    hass.states.async_set("lock.door", "locked", {"friendly_name": "Door"})
    hass.states.async_set(
        "sensor.power", "340", {"friendly_name": "Power", "unit_of_measurement": "W"}
    )
    opened = Editor(await hass_ws_client(hass), entry, wire)
    await opened.call("subscribe", display=None, entry_id=entry.entry_id)
    return opened


def bridge_state(wire):
    return json.loads(wire.retained["scd/hall/status/state"])


async def test_every_command_is_for_administrators_only(
    hass, entry, hass_ws_client, hass_read_only_access_token
):
    client = await hass_ws_client(hass, hass_read_only_access_token)
    valid = {"display": "a", "page_id": "a", "name": "a", "to": "a", "names": [], "keys": []}
    valid |= {"payload": {}, "answers": CLOCK, "enabled": True}
    valid |= {"entity_id": "lock.door", "what": "open", "target": {}, "counts": False}
    assert COMMANDS
    for command in COMMANDS:
        fields = {key: value for key, value in valid.items() if key in command._ws_schema.schema}
        await client.send_json_auto_id({"type": command._ws_command, **fields})
        assert (await client.receive_json())["error"]["code"] == "unauthorized"


async def test_the_editor_and_the_dialog_store_the_same_page(hass, entry, editor):
    await add_page(hass, entry, "entities", entity_ids=["lock.door"], label="Door", duration=7)
    [from_dialog] = entry.subentries.values()
    stored, title = dict(from_dialog.data), from_dialog.title
    answers = (await editor.column("answers"))["door"]
    assert (await editor.call("save", page_id=from_dialog.subentry_id, answers=answers))["saved"]
    assert from_dialog.data == stored
    await editor.call("delete", page_id=from_dialog.subentry_id)

    page_id = await editor.add(LOCK | {"label": "Door", "duration": 7})
    from_editor = entry.subentries[page_id]
    assert from_editor.data == stored
    assert from_editor.title == title
    await change(hass, entry, from_editor, label="Gate")
    assert from_editor.data == stored | {"label": "Gate"}


async def test_a_form_has_only_the_fields_that_apply(editor):
    lock = await editor.fields(LOCK)
    assert {"entity_id", "label", "icon", "duration"} <= lock.keys()
    assert lock.keys().isdisjoint({"hours", "min", "max", "display", "order", "active_states"})
    assert "active_states" in await editor.fields(LOCK | {"only_while_active": True})
    assert "hours" not in await editor.fields(POWER)
    assert "hours" in await editor.fields(POWER | {"show_as": "chart"})
    examples = (await editor.fields(CLOCK))["clock"]["examples"]
    drawing = await editor.call("draw", payload=examples["%H:%M"])
    assert re.fullmatch(r"\d\d:\d\d", drawing["stills"][0]["text"])


async def test_a_faulty_page_is_not_saved_without_a_word(entry, editor):
    failing = template("sum", "{{ states('sensor.power') + 1 }}")
    result = await editor.call("save", answers=failing)
    assert result["warnings"]["template"]["key"] == "template_fails"
    result = await editor.call("save", answers=CLOCK | {"duration": 0.5}, accept_warnings=True)
    assert result["errors"]["duration"]["key"] == "out_of_range"
    result = await editor.call("save", answers=CLOCK | {"timezone": "Mars/Olympus"})
    assert result["errors"]["base"]["key"] == "refused"
    assert not entry.subentries
    await editor.add(failing)
    assert await editor.column("reason") == {"sum": "template_error"}
    await editor.add(template("typo", "{{ states('sensor.powr') }}"))
    assert (await editor.column("reason"))["typo"] == "missing"


async def test_a_preview_draws_each_state_and_changes_nothing(entry, wire, editor):
    assert await editor.call("preview", answers={"kind": "entity"}) == {}
    preview = await editor.call("preview", answers=LOCK | {"only_while_active": True})
    assert "Unlocked" in preview["drawing"]["stills"][-1]["text"]  # the state that would show
    assert preview["reason"] == "inactive"

    states = await editor.call("preview_states", answers=LOCK | {"only_while_active": True})
    hidden = {state["name"].lower(): state["is_hidden"] for state in states}
    assert hidden["locked"]
    assert not hidden["unlocked"]
    pictures = {str([still["dots"] for still in state["drawing"]["stills"]]) for state in states}
    assert len(pictures) == len(states)
    assert await editor.call("preview_states", answers=POWER) == []
    assert await editor.call("preview_states", answers=CLOCK) == []

    indicator = await editor.call("preview", answers={"kind": "indicator", "icon": "bell"})
    icons = (await editor.call("draw", payload={"icons": True}))["icons"]
    assert [row[:5] for row in indicator["drawing"]["stills"][0]["dots"]] == icons["bell"]
    assert not entry.subentries
    assert bridge_state(wire)["pages"] == []


async def test_a_label_that_would_scroll_gets_an_offer_that_stands(wire, editor):
    wire.start_bridge(FOUR)
    await wire.settle()
    preview = await editor.call("preview", answers=POWER | {"label": "Main socket"})
    assert preview["drawing"]["scrolls"]
    assert preview["shorter_label"] == "Main"
    preview = await editor.call("preview", answers=POWER | {"label": "Main"})
    assert not preview["drawing"]["scrolls"]
    for hopeless in (template("a", "A long sentence"), template("a", "Much too long", label="Yes")):
        assert (await editor.call("preview", answers=hopeless))["shorter_label"] is None


async def test_each_hidden_page_says_why(hass, wire, editor):
    hass.states.async_set("binary_sensor.window", "off", {"device_class": "window"})
    hass.states.async_set("sensor.away", "unavailable")
    is_open = {"condition": "state", "entity_id": "binary_sensor.window", "state": "on"}
    pages = {
        None: template("plain"),
        "inactive_open": {"kind": "summary", "what": "open"},
        "inactive_template": template("empty", "{{ '' }}"),
        "inactive": LOCK | {"only_while_active": True},
        "condition_false": template("sometimes", condition=[is_open]),
        "unavailable": {"kind": "entity", "entity_id": "sensor.away"},
        "missing": {"kind": "entity", "entity_id": "sensor.gone"},
        "no_reading": {"kind": "summary", "what": "lowest", "target": {"entity_id": "sensor.away"}},
        "no_attribute": POWER | {"attribute": "voltge"},
        "disabled": template("off"),
    }
    for answers in pages.values():
        page_id = await editor.add(answers)
    await editor.call("enable", page_id=page_id, enabled=False)
    assert list((await editor.column("reason")).values()) == list(pages)
    await editor.call("enable", page_id=page_id, enabled=True)
    assert (await editor.column("reason"))["off"] is None

    wire.send("set/pin", "off")
    assert (await editor.column("reason"))["plain"] == "pinned_out"
    await editor.add({"kind": "summary", "what": "open", "alert": True, "name": "draught"})
    hass.states.async_set("binary_sensor.window", "on", {"device_class": "window"})
    await wire.settle(3)
    assert await editor.column("reason", "alerts") == {"draught": None}
    assert (await editor.column("reason"))["off"] == "outranked"


async def test_what_scripts_sent_is_listed_and_reordered_around(wire, editor):
    for name in "abc":
        await editor.add(template(name))
    await editor.add({"kind": "indicator", "icon": "bell", "name": "a"})
    wire.send("set", '{"clock": "%H:%M"}')
    wire.send("set/page/bus", '{"text": "Bus", "duration": 8, "order": 2}')
    wire.send("set/page/bins", '{"text": "Bins", "hidden": true, "order": 50}')
    wire.send("set/indicator/mail", "bell")
    sources = await editor.column("source")
    assert list(sources) == ["*", "a", "b", "c", "bus", "bins"]
    assert list(sources.values()) == ["text", "stored", "stored", "stored", "script", "script"]
    assert await editor.column("source", "indicators") == {"a": "stored", "mail": "script"}
    assert (await editor.column("seconds"))["bus"] == 8
    assert (await editor.column("reason"))["bins"] == "hidden"
    drawing = await editor.call("draw", payload=(await editor.column("parts"))["bus"][0]["payload"])
    assert drawing["stills"][0]["text"] == "Bus"

    wanted = ["c", "bus", "b", "bins", "a"]
    await editor.call("reorder", names=["*", *wanted, "deleted meanwhile"])
    assert bridge_state(wire)["pages"] == wanted
    assert list(await editor.column("name")) == ["*", *wanted]
    await editor.call("show", name="bus")
    assert wire.bench.reads().startswith("Bus")
    assert await editor.error("show", name="bins") == "refused"


FILE_CLOCK = '[displays.status.pages.clock]\nclock = "%H:%M"\n'


async def restart_with(wire, pages):
    wire.stop_bridge()
    wire.start_bridge(STATUS + pages, keep_state=True)
    await wire.settle()


async def test_a_page_from_the_bridges_file_is_listed_and_keeps_its_name(wire, editor):
    await restart_with(wire, FILE_CLOCK)
    await editor.add(CLOCK)
    assert await editor.column("source") == {"clock_2": "stored", "clock": "file"}
    refused = await editor.call("save", answers=template("clock"))
    assert refused["errors"]["name"]["key"] == "name_taken"
    await editor.call("reorder", names=["clock", "clock_2"])
    assert bridge_state(wire)["pages"] == ["clock", "clock_2"]
    await editor.call("show", name="clock")
    for number in range(30):
        wire.send(f"set/page/{number}", "Hi")
    await editor.add(template("last"))  # the file's page takes none of the 32 places
    assert wire.bench.errors == []


@pytest.mark.parametrize("remedy", ["save", "delete", "change the file"])
async def test_our_page_says_that_the_file_has_taken_its_name(wire, editor, caplog, remedy):
    async def rows():
        pages = (await editor.overview())["pages"]
        return [(row["name"], row["source"], row["reason"]) for row in pages]

    page_id = await editor.add(CLOCK)
    await restart_with(wire, FILE_CLOCK)
    assert await rows() == [("clock", "stored", "name_in_file"), ("clock", "file", None)]
    await editor.call("enable", page_id=page_id, enabled=False)
    assert (await rows())[0] == ("clock", "stored", "disabled")
    assert caplog.text.count("The page 'clock' cannot show on scd/hall/status") == 1
    await editor.call("enable", page_id=page_id, enabled=True)

    if remedy == "save":
        answers = (await editor.overview())["pages"][0]["answers"]
        assert (await editor.call("save", page_id=page_id, answers=answers))["saved"]
        assert await rows() == [("clock_2", "stored", None), ("clock", "file", None)]
    elif remedy == "delete":
        await editor.call("delete", page_id=page_id)
        assert await rows() == [("clock", "file", None)]
    else:
        await restart_with(wire, "")
        assert await rows() == [("clock", "stored", None)]
    assert bridge_state(wire)["pages"] == [name for name, *_ in await rows()]
    assert wire.bench.errors == []


def play_in_sequence(places, orders):
    moved = [place._replace(order=order) for place, order in zip(places, orders, strict=True)]
    return moved == sorted(moved)


def test_orders_give_the_sequence_with_the_fewest_changes_that_a_search_finds():
    generator = random.Random(1)
    for _ in range(150):
        places = [Place(generator.randint(0, 2), rank, True) for rank in range(3)]
        places += [Place(generator.choice([0, 0.5, 1, 2]), rank, False) for rank in (3, 4)]
        places = generator.sample(places, generator.randint(1, 5))
        choices = [range(-3, 6) if place.is_ours else [place.order] for place in places]

        def changes(orders, places=places):
            return [place for place, one in zip(places, orders, strict=True) if place.order != one]

        orders = orders_for(places)
        assert all(place.is_ours for place in changes(orders))
        if possible := [one for one in product(*choices) if play_in_sequence(places, one)]:
            assert play_in_sequence(places, orders)
            assert len(changes(orders)) == min(len(changes(one)) for one in possible)


async def test_a_drag_sends_only_the_page_that_moved(wire, editor):
    for name in "abcde":
        await editor.add(template(name))
    wire.commands.clear()
    await editor.call("reorder", names=list("eabcd"))
    assert bridge_state(wire)["pages"] == list("eabcd")
    assert [topic for topic, _ in wire.commands] == ["scd/hall/status/set/page/e"]


@pytest.mark.parametrize(
    ("deleted", "restored"), [("a", "a"), ("ab", "ab"), ("ab", "ba"), ("cb", "cb"), ("bca", "cab")]
)
async def test_undo_puts_each_page_back_in_its_place(wire, editor, deleted, restored):
    ids = {name: await editor.add(template(name)) for name in "abcd"}
    for name in deleted:
        await editor.call("delete", page_id=ids[name])
    for name in restored:
        await editor.call("restore", page_id=ids[name])
    assert list(await editor.column("name")) == bridge_state(wire)["pages"] == list("abcd")


async def test_a_form_changes_only_what_it_was_told_to(entry, editor):
    page_id = await editor.add(LOCK | {"label": "Door", "icon": "bell"})
    await editor.call("save", page_id=page_id, answers={"label": "Gate"})
    await editor.call("save", page_id=page_id, answers={"duration": 9, "icon": None})
    stored = entry.subentries[page_id].data
    assert (stored["label"], stored["duration"], "icon" in stored) == ("Gate", 9, False)
    assert "kind must be one of" in (await editor.ask("form", answers={}))["error"]["message"]


@pytest.mark.parametrize(
    "broken",
    [
        template("odd", condition=[{"condition": "state", "entity_id": "lock.door"}]),
        template("odd", duration="long", order="first"),
        {"kind": "summary", "what": "ghosts", "name": "odd"},
        {"kind": "of_a_later_release", "name": "odd"},
    ],
)
async def test_one_broken_page_never_costs_the_list(hass, entry, editor, broken):
    await editor.add(LOCK | {"only_while_active": True})
    data = broken | {"display": "status"}
    page = ConfigSubentry(data=data, subentry_type="page", title="Odd", unique_id=None)
    hass.config_entries.async_add_subentry(entry, page)
    reasons = await editor.column("reason")
    assert reasons["door"] == "inactive"
    assert reasons["odd"]
    await editor.call("reorder", names=["odd", "door"])
    await editor.call("delete", page_id=page.subentry_id)
    assert list(await editor.column("name")) == ["door"]


async def test_the_lists_say_what_the_bridge_does(hass, wire, editor):
    wire.stop_bridge()
    await editor.add(template("odd", icon="no-such-icon"))
    wire.start_bridge()
    assert await editor.column("reason") == {"odd": None}
    assert "no-such-icon" in (await editor.column("warning"))["odd"]

    wire.send("set/state", "OFF")
    wire.send("set/page/bell", {"text": "Ding", "wake": True})
    wire.send("set/page/late", {"text": "Late", "priority": "warning"})
    assert await editor.column("reason") == {"odd": "off", "bell": None, "late": "off"}
    assert wire.bench.reads().strip() == "Ding"


async def test_a_summary_is_one_row_that_says_what_is_acknowledged(hass, wire, editor):
    for name, kind in (("Cellar", "moisture"), ("Attic", "smoke"), ("Skylight", "window")):
        attributes = {"device_class": kind, "friendly_name": name}
        hass.states.async_set(f"binary_sensor.{name.lower()}", "on", attributes)
    await editor.add({"kind": "summary", "what": "open"})
    await wire.call("scd_display.acknowledge")
    [window] = (await editor.overview())["pages"]
    assert window["reason"] == "acknowledged"
    assert [(part["is_acknowledged"], part["until"]) for part in window["parts"]] == [(True, None)]

    await editor.add({"kind": "summary", "what": "hazards", "alert": True})
    await wire.run_bridge(20)
    await wire.call("scd_display.acknowledge", name="hazards@binary_sensor.cellar")
    lists = await editor.overview()
    assert ([row["name"] for row in lists["pages"]], lists["indicators"]) == (["open"], [])
    assert bridge_state(wire)["indicators"]
    [hazards] = lists["alerts"]
    assert hazards["reason"] is None
    parts = {part["title"]: part for part in hazards["parts"]}
    assert {title: part["is_playing"] for title, part in parts.items()} == {
        "Attic": True,
        "Cellar": False,
    }
    assert parts["Attic"]["until"] is None
    left = dt_util.parse_datetime(parts["Cellar"]["until"]) - dt_util.utcnow()
    assert round(left.total_seconds() / 3600) == 12


async def test_a_scripts_page_says_that_it_is_acknowledged_or_delayed(wire, editor):
    wire.send("set/page/bins", {"text": "Bins", "snooze": 600})
    wire.send("set/page/late", {"text": "Late", "delay": 600})
    await wire.run_bridge(2)
    wire.send("set/acknowledge", "bins")
    assert await editor.column("reason") == {"bins": "acknowledged", "late": "delayed"}
    assert (await editor.column("parts"))["bins"][0]["until"]


async def test_a_preview_gives_the_true_cause_for_a_bar_of_a_lock(editor):
    assert (await editor.call("preview", answers=LOCK | {"show_as": "bar"}))["reason"] == (
        "cannot_show"
    )


async def test_nothing_is_fetched_or_sent_while_nothing_changes(hass, wire, editor):
    calls = []

    async def get_forecasts(call):
        calls.append(call)
        return {"weather.home": {"forecast": []}}

    only = SupportsResponse.ONLY
    hass.services.async_register("weather", "get_forecasts", get_forecasts, supports_response=only)
    hass.states.async_set("weather.home", "sunny", {"supported_features": 1, "temperature": 9})
    forecast = {"kind": "entity", "entity_id": "weather.home", "show_as": "forecast"}
    await editor.call("enable", page_id=await editor.add(forecast), enabled=False)
    before = await editor.overview()
    assert calls
    calls.clear()
    editor.events = editor.events[-1:]
    for level in range(10, 20):
        wire.send("set/brightness", str(level))
        assert (await editor.overview())["pages"] == before["pages"]
    assert calls == []
    assert len(editor.events) == len({event["display"]["minute"] for event in editor.events})


async def test_the_lists_follow_a_new_display_and_a_reload(hass, entry, wire, editor):
    wire.start_bridge(STATUS + SECOND)
    await editor.overview()
    assert [one["name"] for one in editor.events[-1]["displays"]] == ["Hall status", "Door"]
    await hass.config_entries.async_unload(entry.entry_id)
    assert await editor.overview() is None
    await hass.config_entries.async_setup(entry.entry_id)
    await wire.settle()
    wire.send("set/page/bus", "Bus")
    assert list(await editor.column("name")) == ["bus"]


async def test_copy_delete_and_undo(entry, wire, editor):
    wire.start_bridge(STATUS + SECOND)
    await wire.settle()
    page_id = await editor.add(LOCK | {"label": "Gate"})
    stored = entry.subentries[page_id].as_dict()
    for _ in range(2):
        copied = await editor.call("copy", page_id=page_id, to=f"{entry.entry_id}_door")
        assert copied["errors"] == {}
    copies = [page.data for page in entry.subentries.values() if page.data["display"] == "door"]
    assert [copy["label"] for copy in copies] == ["Gate", "Gate"]
    assert json.loads(wire.retained["scd/hall/door/state"])["pages"] == ["door", "door_2"]

    await editor.call("delete", page_id=page_id)
    assert bridge_state(wire)["pages"] == []
    assert await editor.error("form", page_id=page_id, answers={}) == "page_gone"
    await editor.call("restore", page_id=page_id)
    assert entry.subentries[page_id].as_dict() == stored
    assert bridge_state(wire)["pages"] == ["door"]

    await editor.call("delete", page_id=page_id)
    await editor.add(LOCK)
    assert await editor.error("restore", page_id=page_id) == "cannot_undo"
    assert await editor.error("suggestions", display="gone") == "display_gone"


async def test_suggestions_are_drawn_and_offered_once(editor):
    suggestions = {item["key"]: item for item in await editor.call("suggestions")}
    assert suggestions.keys() == {"clock", "unlocked"}
    assert suggestions["unlocked"]["reason"] == "inactive_unlocked"
    assert (await editor.call("draw", payload=suggestions["clock"]["payload"]))["stills"]
    assert (await editor.call("add_suggested", keys=["clock"]))["errors"] == {}
    assert [item["key"] for item in await editor.call("suggestions")] == ["unlocked"]


async def test_an_old_or_offline_bridge_is_named_and_pages_can_still_be_edited(entry, wire, editor):
    assert (await editor.overview())["problem"] is None
    assert editor.events[-1]["displays"] == [{"id": editor.display, "name": "Hall status"}]
    wire.change_info(features=["readings", "page-control", "requests"])
    assert (await editor.overview())["problem"] == "too_old"
    await editor.add(template("a"))

    wire.stop_bridge()
    assert (await editor.overview())["problem"] == "offline"
    assert await editor.error("preview", answers=CLOCK) == "offline"
    result = await editor.call("save", answers=template("b"))
    assert [notice["key"] for notice in result["notices"]] == ["offline"]
    await editor.call("reorder", names=["b", "a"])
    page_id = await editor.add(CLOCK | {"timezone": "Mars/Olympus", "name": "mars"})
    assert list(await editor.column("id")) == ["b", "a", "mars"]
    await editor.call("enable", page_id=page_id, enabled=False)
    assert (await editor.column("reason"))["mars"] == "disabled"
    await editor.call("enable", page_id=page_id, enabled=True)

    wire.start_bridge()
    await wire.settle()
    await wire.settle(3)
    assert bridge_state(wire)["pages"] == ["b", "a"]
    assert (await editor.column("reason"))["mars"] == "refused"
    assert "Mars/Olympus" in (await editor.column("detail"))["mars"]
