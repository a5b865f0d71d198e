"""A preview shows what the pins would, and changes nothing."""

import json

import pytest

from scd_bridge.dots import to_rows
from tests.core.bench import FORTY, Bench

FOUR = 'part = "SCDQ5541"\nload = 8'
CONTENTS = [
    {"text": "Hi"},
    {"text": "Hall", "value": "Unlocked", "short_value": "Open", "duration": 7},
    {"text": "Living room", "value": 21.5, "unit": "°C", "icon": "thermometer"},
    {"text": "No windows are open"},
    {"text": "one by one", "scroll": "page"},
    {"clock": "%H:%M"},
    {"text": ":own:", "progress": 40},
]


def preview(bench, payload):
    bench.send("set/request", {"ref": 1, "to": "set/preview", "payload": payload})
    return bench.messages("event")[-1]


@pytest.mark.parametrize("wiring", [FOUR, 'part = "SCDV5541"\nload = 8\nrotation = 180', FORTY])
@pytest.mark.parametrize("indicator", ["", "!"])
@pytest.mark.parametrize("content", CONTENTS)
def test_the_stills_and_the_seconds_are_those_of_the_real_turn(wiring, indicator, content):
    bench = Bench(wiring)
    bench.send("set/glyph/own", "#.#.# " * 5)
    bench.send("set/indicator/mark", indicator)
    reply = preview(bench, content)
    bench.send("set/page/a", content, draw=False)
    bench.send("set/page/b", "b")
    assert preview(bench, {"page": "a"}) == reply
    film = bench.film(reply["seconds"] + 0.01, lambda: to_rows(bench.seen()))
    assert bench.reads().startswith("b")
    assert film[-1][0] == pytest.approx(reply["seconds"], abs=0.001)
    assert reply["stills"]
    for still in reply["stills"]:
        assert still["dots"] in [dots for _, dots in film]


def test_the_example_in_the_manual():
    reply = preview(Bench(FOUR), {"text": "Hall", "value": "Open"})
    assert [(one["text"], one["seconds"]) for one in reply["stills"]] == [
        ("Hall", 1.5),
        ("Open", 3.5),
    ]
    assert reply["scrolls"] is False
    assert reply["seconds"] == 5
    assert preview(Bench(FOUR), "A long text")["scrolls"] is True


def test_it_changes_nothing(bench):
    bench.send("set/page/preview", "MINE")
    records, revision, published = bench.hub.records(), bench.hub.revision, len(bench.published)
    for payload in ({"text": "x", "priority": "critical"}, {"countdown": 1}, {"txet": 1}, ""):
        preview(bench, payload)
    assert bench.texts(10) == ["MINE"]
    assert bench.hub.records() == records
    assert bench.hub.revision == revision
    assert [json.loads(m.payload)["type"] for _, m in bench.published[published:]] == ["reply"] * 4


@pytest.mark.parametrize(
    "content", [{"clock": "%Q"}, {"txet": 1}, {"duration": 3}, {"text": "a", "icon": "bel"}]
)
def test_faults_are_named_in_the_words_of_a_page(bench, content):
    reply = preview(bench, content)
    bench.send("set/request", {"ref": 1, "to": "set/page/a", "payload": content})
    real = bench.messages("event")[-1]
    assert reply["ok"] == real["ok"]
    assert reply["message"] == real["message"]


@pytest.mark.parametrize("text", ["a " * 512, "1 " * 512, "½" * 1024])
@pytest.mark.parametrize("scroll", ["loop", "page"])
def test_its_size_is_bounded(text, scroll):
    reply = preview(Bench(FORTY), {"text": text, "scroll": scroll, "speed": 0.1})
    assert reply["ok"]
    assert len(json.dumps(reply)) < 40_000


def test_the_text_a_missing_page_and_the_icons(bench):
    assert preview(bench, {"page": "*"})["stills"] == []
    assert preview(bench, {"page": "x"})["message"].startswith("there is no page 'x'")
    bench.send("set/glyph/own", "##### " * 5)
    icons = preview(bench, {"icons": True})["icons"]
    assert icons["own"] == ["#####"] * 5
    assert "bell" in icons


def test_outside_a_request_it_says_how_to_ask(bench):
    bench.send("set/preview", "Hi")
    assert "to set/request" in bench.errors[0]
