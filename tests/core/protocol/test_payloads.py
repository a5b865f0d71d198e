"""What is accepted generously, what is refused, and that nothing can stop the bridge."""

import json
import logging
import os
import re
import tracemalloc
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scd_bridge.protocol.parsing import keys
from scd_bridge.protocol.retained import Delivery
from scd_bridge.service.state_file import StateFile
from tests.core.bench import FORTY, Bench

PATHS = ["set", "set/page/a", "set/glyph/a"] + [
    f"set/{name}"
    for name in "text state brightness notify dismiss show clear lamp_test watch".split()  # noqa: SIM905
]


@pytest.mark.parametrize("path", ["set", "set/notify", "set/page/a"])
@pytest.mark.parametrize(
    "number", ["5000", "11.10", "-0", "1e3", "0.10000000000000000001", "1e999"]
)
def test_a_number_as_text_is_shown_as_written(path, number):
    bench = Bench(FORTY)
    bench.send(path, f'{{"text": {number} }}')
    assert bench.reads() == number


@pytest.mark.parametrize("text", ['{"a": 1}', "007", "{oops", '"hi"', " x", "null"])
def test_set_text_is_never_parsed(bench, text):
    bench.send("set/text", text)
    assert bench.reads() == bench.state["text"] == text


@pytest.mark.parametrize(
    ("path", "payload", "expected"),
    [
        *[("set/state", off, {"state": "OFF"}) for off in ("off", " Off\n", '"off"', "false", "0")],
        *[
            ("set/brightness", value, {"brightness": 128})
            for value in ("128", " 128 \n", '"128"', "128.0", "127.6", "+1.28e2")
        ],
        ("set/brightness", "0.2", {"brightness": 1, "state": "ON"}),
        ("set", '{"state": "off", "brightness": " 128 "}', {"state": "OFF", "brightness": 128}),
        ("set", '\ufeff {"blink": "on", "speed": "2.5"}', {"blink": True, "speed": 2.5}),
        ("set", '{"scroll": false, "align": "CENTER"}', {"scroll": "off", "align": "center"}),
        ("set", '{"text": null, "brightness": null}', {"text": "", "brightness": 135}),
    ],
)
def test_plain_meanings(bench, path, payload, expected):
    bench.send(path, payload)
    assert bench.errors == []
    assert bench.state | expected == bench.state


@pytest.mark.parametrize(
    ("path", "payload", "cause"),
    [
        *[(path, b"\xff\xfe", "not UTF-8") for path in PATHS],
        *[(path, b"x" * 16385, "16385 bytes") for path in PATHS],
        *[
            (path, "{oops", "(not a valid JSON|cannot be read)")
            for path in PATHS
            if path != "set/text"
        ],
        ("set/text", "x" * 1025, "1025 characters"),
        ("set", "hello", "send plain text to set/text"),
        ("set", '{"text": "NEW", "brightness": 300}', "brightness must be a number from 0 to 255"),
        ("set", '{"text": "NEW", "brigthness": 3}', "did you mean 'brightness'"),
        ("set", '{"text": ["a"]}', "text must be text"),
        ("set", '{"text": "\\ud800"}', "(JSON|cannot be read)"),
        ("set", '{"dots":' + "[" * 8000 + "]" * 8000 + "}", "(nested too deeply|cannot be read)"),
        ("set", '{"speed": NaN}', "speed must be a number from 0.1 to 50, not 'NaN'"),
        ("set", '{"speed": 1e999}', "speed cannot be read"),
        ("set", '{"speed": ' + "9" * 5000 + "}", "speed"),
        ("set", '{"speed": 0}', "speed must be a number from 0.1"),
        ("set", '{"short": "Hi"}', "short belongs to text"),
        ("set", '{"text": "Hi", "short_value": "Hi"}', "short_value belongs to value"),
        ("set", '{"text": "Hi", "short": [["H"]]}', "a text or a list of texts"),
        ("set", json.dumps({"text": "Hi", "short": ["H"] * 17}), "at most 16"),
        ("set", '{"chart": [1], "progress": 1}', "cannot share"),
        ("set", '{"clock": "%999999999Y"}', "'%9' is not allowed"),
        ("set", '{"clock": "%_2000d"}', "not allowed"),
        ("set", json.dumps({"clock": "%c" * 100}), "at most 1024"),
        ("set", '{"clock": "%H", "timezone": "Mars/Base"}', "time zone's name"),
        ("set", '{"clock": "%H", "timezone": "../../etc/passwd"}', "time zone's name"),
        ("set", '{"clock": "%H", "timezone": "Europe"}', "time zone's name"),
        ("set", '{"timezone": "UTC"}', "send them together"),
        ("set", '{"dots": ["#"]}', "five rows"),
        ("set/state", "maybe", "must be ON or OFF"),
        ("set", '{"lifetime": 3}', "belongs on set/notify or set/page/NAME or"),
        ("set/brightness", "nan", "must be a number"),
        ("set/brightness", "1_0", "must be a number"),
        ("set/lamp_test", "inf", "must be a number"),
        ("set/notify", "", "nothing to show"),
        ("set/notify", '{"text": "a", "priority": "high"}', "info, warning, critical"),
        ("set/notify", '{"text": "a", "repeat": 1.5}', "whole number"),
        ("set/dismiss", '{"id": "a"}', "send the value alone"),
        ("set/page/a", '{"duration": 3}', "nothing to show"),
        ("set/page/next", "a", "cannot be named"),
        ("set/page/a/b", "a", "cannot be named"),
        ("set/page", "a", "a page's name"),
        ("set/show", "nope", "there is no page 'nope'"),
        ("set/glyph/a b", "", "glyph's name"),
        ("set/glyph/a", "###### " * 5, "one character"),
        ("set/txt", "a", "did you mean 'set/text'"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_refused_command_changes_nothing_and_says_why(bench, caplog, path, payload, cause):
    bench.send("set/text", "KEEP")
    state = bench.state
    bench.send(path, payload)
    [event] = bench.messages("event")
    assert re.search(cause, event["message"])
    assert (event["type"], event["topic"]) == ("error", f"scd/hall/status/{path}")
    assert event["message"] in caplog.text
    assert (bench.state, bench.texts(10)) == (state, ["KEEP"])


def test_an_unknown_display_is_reported_where_the_sender_would_listen(bench):
    bench.send("set/text", "a", display="staus")
    [event] = bench.messages("event", "staus")
    assert event["message"] == "there is no display 'staus'; did you mean 'status'?"


def test_the_129th_glyph_is_refused(bench):
    for number in range(129):
        bench.send(f"set/glyph/g{number}", "##### " * 5)
    assert bench.errors == ["the display already has 128 glyphs; delete one first"]


def test_a_flood_of_errors_is_rate_limited_and_hides_no_other_displays(caplog):
    bench = Bench('part = "SCD5583A"\nload = 8\n[displays.other]\npart = "SCD5583A"\nload = 7')
    for _ in range(2000):
        bench.send("set/state", "?")
    bench.send("set/state", "?", display="other")
    assert (len(bench.errors), len(bench.messages("event", "other"))) == (100, 1)
    assert len(caplog.records) == 101
    bench.wait(1)
    bench.send("set/state", "?")
    assert "1900 more errors" in bench.errors[-1]


def test_nothing_grows_under_a_flood_with_no_broker(bench, caplog):
    caplog.set_level(logging.ERROR)

    def flood(start):
        for n in range(start, start + 1500):
            bench.send("set/text", "a", display=f"d{n}", draw=False)
            for path in (f"set/page/p{n}", f"set/x{n}", "set/notify", "set/dismiss", "set/text"):
                bench.send(path, chr(0x4E00 + n), delivery=Delivery.LIVE_RETAINED, draw=False)
            bench.send("set/dismiss", draw=False)
            bench.hub.tick(bench.now)

    tracemalloc.start()
    flood(0)
    flood(1500)
    before = tracemalloc.get_traced_memory()[0]
    flood(3000)
    growth = tracemalloc.get_traced_memory()[0] - before
    tracemalloc.stop()
    assert growth < 50_000


scalars = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(),
    st.integers(-1, 300),
    st.floats(),
    st.floats(0, 100),
    st.text(),
    st.text("%HMSYc_-09^EO#:.,\n "),
    st.sampled_from(["loop", "page", "on", "critical", "UTC", "0001-01-01", "9999-12-31T23:59"]),
)
values = st.recursive(scalars, lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner))
objects = st.dictionaries(
    st.sampled_from(sorted(keys.SET | keys.NOTIFY | keys.PAGE)), scalars | values, max_size=3
)


@settings(max_examples=int(os.environ.get("SCD_FUZZ", 600)))
@given(
    st.sampled_from(PATHS) | st.sampled_from(PATHS[:2]) | st.text().map("set/".__add__),
    st.binary() | st.text() | objects | values,
)
def test_fuzz_every_topic(path, payload):
    bench = Bench()
    state = bench.state
    bench.send("set/watch")
    bench.send(path, payload)
    bench.wait(2)
    assert bench.board.objections == []
    assert all(message.isprintable() and len(message) < 500 for message in bench.errors)
    remarks = ("the rest is shown without it", "is not known, so it is left out")
    if any(all(remark not in message for remark in remarks) for message in bench.errors):
        assert (bench.state, bench.reads()) == (state, "")
    reopened = StateFile(Path(), "boot")
    assert reopened._decode(reopened.encode(bench.hub.records(), 0), 0, []) == bench.hub.records()
