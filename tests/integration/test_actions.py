"""The actions. The bridge's real core validates each."""

import asyncio
import json
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
import yaml
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers.service import async_get_all_descriptions
from homeassistant.setup import async_setup_component

from custom_components.scd_display import const
from scd_bridge.protocol.parsing import keys
from scd_bridge.protocol.parsing.content_keys import CONTENT_KEYS
from tests.integration.wire import FOUR, LIGHT, SECOND, STATUS, TEXT

pytestmark = pytest.mark.usefixtures("entry")
FOLDER = Path(const.__file__).parent
DIAGONAL = ["#....", ".#...", "..#..", "...#.", "....#"]


async def test_notify_and_dismiss(wire):
    await wire.call("light.turn_off")
    for name in ("one", "two", "three"):
        await wire.call(
            "scd_display.notify", text=name, id=name, hold=True, wake=True, brightness=51
        )
    await wire.call("scd_display.dismiss", id="two")
    assert (wire.bench.reads(), wire.bench.duty()) == ("one", 20)
    await wire.call("scd_display.dismiss")
    assert wire.bench.reads() == "three"
    await wire.call("scd_display.dismiss", id="*")
    assert wire.bench.duty() == 0


async def test_pages_and_glyphs(wire):
    await wire.call("scd_display.set_glyph", name="dash", rows="..... ..... ##### ..... .....")
    await wire.call("scd_display.set_page", name="a", text="A")
    await wire.call("scd_display.set_page", name="Küche 2", text=":dash:", lifetime={"hours": 1})
    await wire.call("scd_display.show_page", name="Küche 2")
    assert wire.bench.reads() == "-"
    await wire.call("scd_display.set_glyph", name="dash")
    assert len(wire.bench.reads()) == len(":dash:")
    await wire.call("scd_display.show_page", name="next")
    await wire.call("scd_display.remove_page", name="Küche 2")
    assert (wire.bench.reads(), wire.bench.state["pages"]) == ("A", ["a"])


@pytest.mark.parametrize(
    "countdown",
    [
        *(90, "90", "0:01:30", {"seconds": 90}, timedelta(seconds=90)),
        *("2026-06-01T12:01:30Z", "2026-06-01 14:01:30", datetime(2026, 6, 1, 14, 1, 30)),
    ],
)
async def test_a_countdown_in_every_form(hass, wire, countdown):
    await hass.config.async_set_time_zone("Europe/Berlin")
    await wire.call("scd_display.notify", countdown=countdown)
    assert wire.bench.reads() == "1:30"


async def run(hass, wire, action, **data):
    """Call an action from a script, so that its templates are rendered."""
    step = {"action": f"scd_display.{action}", "target": {"entity_id": LIGHT}, "data": data}
    assert await async_setup_component(hass, "script", {"script": {"say": {"sequence": [step]}}})
    await wire.call("script.say", None)


@pytest.mark.parametrize(
    ("given", "same_as"),
    [
        ({"text": "5.2kW", "progress": "{{ 104 }}"}, {"text": "5.2kW", "progress": 100}),
        ({"text": "5.2kW", "progress": -1}, {"text": "5.2kW", "progress": 0}),
        ({"text": "5.2kW", "progress": "{{ states('sensor.gone') }}"}, "5.2kW"),
        ({"text": "5.2kW", "progress": "{{ none }}"}, "5.2kW"),
        ({"chart": "{{ [21, 24, none, 38] }}"}, {"chart": [21, 24, None, 38]}),
        ({"chart": "{{ (21, 24, 38) }}"}, {"chart": [21, 24, 38]}),
        ({"chart": "{{ [21, 24, 'nan' | float, 38] }}"}, {"chart": [21, 24, None, 38]}),
        ({"countdown": "{{ timedelta(minutes=5) }}"}, "5:00"),
        ({"countdown": "{{ timedelta(days=1, minutes=5) }}"}, "24:05:00"),
        ({"countdown": "{{ timedelta(seconds=-3) }}"}, "0:00"),
        ({"countdown": "{{ as_datetime('2026-06-01T12:05:00Z') }}"}, "5:00"),
        ({"countdown": -3}, "0:00"),
        ({"countup": {"minutes": 2}}, "2:00"),
        ({"text": "Out\n    21°"}, "Out 21°"),
        ({"message": "Hi"}, "Hi"),
        ({"value": "{{ '21,5' }}", "unit": "°C"}, {"value": "21,5", "unit": "°C"}),
        ({"value": "{{ 21.299999237 }}"}, "21.3"),
        ({"value": "{{ none }}", "text": "Out"}, "Out --"),
        ({"text": "{{ 5 }}", "icon": "mdi:bell", "uppercase": "enable"}, ":bell: 5"),
    ],
)
async def test_what_templates_really_send(hass, wire, given, same_as):
    wire.send("set/page/p", same_as)
    expected = wire.bench.seen()
    wire.send("set/page/p", "OLD")
    await run(hass, wire, "set_page", name="p", **given)
    assert wire.bench.seen() == expected


# Not from a script: Home Assistant cannot read back a trace that holds such a number.
@pytest.mark.parametrize(
    ("given", "same_as"),
    [
        ({"text": "5.2kW", "progress": float("nan")}, "5.2kW"),
        ({"chart": [21, 24, float("nan"), 38]}, {"chart": [21, 24, None, 38]}),
        ({"value": float("inf")}, "--"),
    ],
)
async def test_numbers_that_json_lacks(wire, given, same_as):
    wire.send("set/page/p", same_as)
    expected = wire.bench.seen()
    wire.send("set/page/p", "OLD")
    await wire.call("scd_display.set_page", name="p", **given)
    assert wire.bench.seen() == expected


@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ({"value": timedelta(seconds=272)}, "4:32"),
        ({"value": timedelta(seconds=3723)}, "1:02:03"),
        ({"value": datetime.fromisoformat("2026-06-01T16:30:00Z")}, "18:30"),
        ({"value": Decimal("1.50")}, "1.50"),
        ({"countdown": time(14, 5)}, "5:00"),
        ({"countdown": date(2026, 6, 2)}, "10:00:00"),
        ({"countdown": "2026-06-01 13:05", "timezone": "Europe/London"}, "5:00"),
    ],
)
async def test_home_assistants_own_types(hass, wire, freezer, options, shown):
    freezer.move_to("2026-06-01T12:00:00Z")
    await hass.config.async_set_time_zone("Europe/Berlin")
    await wire.call("scd_display.notify", **options)
    assert wire.bench.reads() == shown


async def test_a_page_of_white_space_is_an_empty_one(wire):
    for text in ("A", " \n "):
        await wire.call("scd_display.set_page", name="p", text=text)
    assert wire.bench.state["pages"] == []


@pytest.mark.parametrize(
    ("action", "data", "says"),
    [
        ("notify", {}, "Hall status refused the command: .*nothing to show"),
        ("notify", {"text": " "}, "nothing to show"),
        ("notify", {"text": "a", "speed": 99}, "speed must be a number from 0.1 to 50"),
        ("notify", {"txet": "a"}, "'text'"),
        ("notify", {"text": "a", "color": "#f00"}, "one colour"),
        ("notify", {"text": {"a": [1]}}, "text must be"),
        ("notify", {"text": "a", "duration": {"weeks": "x"}}, "duration must be"),
        ("notify", {"dots": ["#" * 5000] * 5}, "16384|16 KiB"),
        ("notify", {"text": "a", "entity_id": "light.other"}, "no SCD display"),
        ("set_page", {"text": "a"}, "needs the option name"),
        ("set_page", {"name": "a"}, "There is nothing to show"),
        ("set_page", {"name": "a/#", "text": "a"}, "cannot be a name"),
        ("set_page", {"name": "next", "text": "a"}, "cannot be named"),
        ("remove_page", {"name": "a", "text": "a"}, "no option text"),
        ("show_page", {"name": "nope"}, "nope"),
        ("pin_page", {"name": "nope"}, "nope"),
        ("set_glyph", {"name": "a b", "rows": DIAGONAL}, "name"),
        ("set_glyph", {"name": "a", "rows": DIAGONAL * 2}, "glyph"),
    ],
)
async def test_bad_input_gives_a_translated_error_and_changes_nothing(wire, action, data, says):
    before = wire.bench.state
    with pytest.raises(ServiceValidationError, match=says) as caught:
        await wire.call(f"scd_display.{action}", **data)
    assert (caught.value.translation_domain, wire.bench.state) == ("scd_display", before)


async def test_a_full_queue_is_raised_in_the_caller(wire):
    for _ in range(40):
        wire.send("set/notify", {"text": "waiting", "hold": True})
    with pytest.raises(ServiceValidationError, match=r"refused.*32"):
        await wire.call("scd_display.notify", text="one more")
    with pytest.raises(ServiceValidationError, match=r"refused.*32"):
        await wire.call("notify.send_message", "notify.hall_status_notification", message="more")


async def test_each_caller_gets_its_own_reply(wire):
    calls = [
        wire.hass.services.async_call(
            "scd_display", "notify", {"entity_id": LIGHT, "text": "a", "speed": speed}, True
        )
        for speed in (1, 99, 2)
    ]
    outcomes = await asyncio.gather(*calls, return_exceptions=True)
    assert [isinstance(one, ServiceValidationError) for one in outcomes] == [False, True, False]


async def test_the_reply_to_another_sender_is_passed_over(wire, caplog):
    wire.send("set/request", {"ref": 7, "to": "set/text", "payload": "HI"})
    assert (wire.state(TEXT), wire.state("event.hall_status_event")) == ("HI", "unknown")
    assert "malformed" not in caplog.text


async def test_displays_are_asked_side_by_side_and_silence_is_an_error(hass, wire):
    wire.start_bridge(STATUS + SECOND)
    await wire.settle()
    wire.online = False
    call = asyncio.create_task(wire.call("scd_display.notify", "all", text="a"))
    await wire.settle()
    assert (len(wire.commands), call.done()) == (2, False)
    await wire.settle(6)
    with pytest.raises(HomeAssistantError, match="did not answer in time"):
        await call


async def test_pinning(wire):
    for name in "AB":
        await wire.call("scd_display.set_page", name=name, text=name)
    await wire.call("scd_display.pin_page", name="B")
    assert wire.bench.texts(30) == ["B"]
    await wire.call("scd_display.pin_page")
    assert set(wire.bench.texts(30)) == {"A", "B"}


async def test_indicators(wire):
    await wire.call("scd_display.set_indicator", name="post", icon="mail", lifetime="1:00:00")
    assert wire.bench.reads() == " " * 19 + ":mail:"
    await wire.call("scd_display.remove_indicator", name="post")
    assert wire.bench.reads() == ""


async def test_a_full_display(wire):
    for number in range(128):
        wire.send(f"set/glyph/g{number}", DIAGONAL)
        wire.send(f"set/page/p{number % 32}", "P")
    await wire.run_bridge(1)
    await wire.call("scd_display.set_page", name="p0", text="update")
    with pytest.raises(ServiceValidationError, match=r"refused.*32"):
        await wire.call("scd_display.set_page", name="more", text="a")
    with pytest.raises(ServiceValidationError, match=r"refused.*128"):
        await wire.call("scd_display.set_glyph", name="more", rows=DIAGONAL)


async def test_an_offline_bridge_gives_a_translated_error(hass, entry, wire):
    wire.stop_bridge()
    with pytest.raises(HomeAssistantError, match="Hall status is unavailable"):
        await wire.call("scd_display.notify", text="a")
    await hass.config_entries.async_unload(entry.entry_id)
    with pytest.raises(HomeAssistantError, match=f"{LIGHT} is unavailable"):
        await wire.call("scd_display.notify", text="a")


@pytest.mark.parametrize(
    ("template", "shown"),
    [
        ("{{ '%.2f' % 21.5 }}°C", "21.50°C"),
        ("{{ '%.2f' % 21.5 }}\u200b", "21.50"),  # what the docs advise
        ("{{ '%.2f' % 21.5 }}", "21.5"),  # a number before it reaches us
        ("{{ '[21.50, 2]' }}", "[21.50, 2]"),
        ("{{ '007' }}", "007"),
    ],
)
async def test_a_templates_text_in_a_script(hass, wire, template, shown):
    await run(hass, wire, "notify", text=template)
    assert wire.bench.reads() == shown


async def test_a_page_with_wake_lights_a_display_that_is_off(wire):
    await wire.call("light.turn_off")
    await wire.call("scd_display.set_page", name="leak", text="Leak", wake=False)
    assert wire.bench.duty() == 0
    await wire.call("scd_display.set_page", name="leak", text="Leak", wake=True)
    assert wire.bench.reads() == "Leak"
    assert wire.bench.duty() == 53


async def test_a_notification_expires_if_it_waits_longer_than_its_lifetime(wire):
    await wire.call("scd_display.notify", text="Fire", priority="critical", hold=True)
    await wire.call("scd_display.notify", text="Bell", id="short", lifetime="0:00:10")
    await wire.call("scd_display.notify", text="Post", id="default", hold=False)
    for seconds, expired in ((9, []), (2, ["short"]), (288, ["short"]), (2, ["short", "default"])):
        await wire.run_bridge(seconds)
        assert [name for kind, name in wire.bench.events if kind == "expired"] == expired


async def test_shorter_wordings(wire):
    wire.start_bridge(FOUR)
    for options, pictures in (
        ({"text": "Washing is done", "short": ["Washed", "Done"]}, {"Done"}),
        ({"text": "Room number 12", "short": 12}, {"12"}),
        ({"text": "Hall", "value": "Unlocked", "short_value": "Open"}, {"Hall", "Open"}),
    ):
        await wire.call("scd_display.set_page", name="p", **options)
        assert set(wire.bench.texts(20)) == pictures


@pytest.mark.parametrize("action", ["notify", "set_page"])
async def test_an_unknown_icon_logs_a_warning_each_time(wire, caplog, action):
    name = {"name": "p"} if action == "set_page" else {}
    for _ in range(2):
        caplog.clear()
        await wire.call(f"scd_display.{action}", text="Door", icon="bel", **name)
        [warning] = [one for one in caplog.records if one.name == const.LOGGER.name]
        assert warning.levelname == "WARNING"
        assert "did you mean 'bell'" in warning.message


async def describe_fields(hass):
    """Return each action's fields, without their sections."""
    return {
        action: {
            name: field
            for key, item in description["fields"].items()
            for name, field in item.get("fields", {key: item}).items()
        }
        for action, description in (await async_get_all_descriptions(hass))["scd_display"].items()
    }


async def test_the_actions_offer_exactly_the_bridges_keys(hass):
    fields = await describe_fields(hass)
    assert set(fields["notify"]) & set(fields["set_page"]) >= set(CONTENT_KEYS)
    assert set(fields["notify"]) == set(keys.NOTIFY)
    assert set(fields["set_page"]) == {"name", *keys.PAGE}
    assert set(fields["set_indicator"]) == {"name", *keys.INDICATOR}


async def test_every_field_has_a_selector_a_translation_and_a_row_in_the_manual(hass):
    english = json.loads((FOLDER / "translations/en.json").read_text())
    manual = (FOLDER.parents[1] / "docs/actions.md").read_text()
    tables = {
        section.partition("\n")[0].strip("`"): set(re.findall(r"(?m)^\| `(\w+)` \|", section))
        for section in manual.split("\n### ")
    }
    described = await describe_fields(hass)
    assert set(described) == set(yaml.safe_load((FOLDER / "services.yaml").read_text()))
    for action, fields in described.items():
        assert [name for name, field in fields.items() if "selector" not in field] == []
        assert set(fields) == set(english["services"][action]["fields"])
        shared = tables["Content fields"] if action in ("notify", "set_page") else set()
        assert set(fields) == tables[f"scd_display.{action}"] | shared


def test_every_error_has_a_translation():
    english = json.loads((FOLDER / "translations/en.json").read_text())
    source = "".join(path.read_text() for path in FOLDER.rglob("*.py"))
    used = set(re.findall(r'(?:validation_error|_failure)\(\s*"(\w+)"', source))
    assert {"missing_name", "offline"} <= used <= set(english["exceptions"])
