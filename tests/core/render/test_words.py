"""What stands still is the whole message, a whole number, or is marked as a part."""

import re
from itertools import pairwise

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from scd_bridge.clock import NEVER
from scd_bridge.render.animation.motion import plan_motion
from scd_bridge.render.canvas import Canvas
from scd_bridge.render.content import Content
from scd_bridge.render.glyphs.font import GLYPHS, ICONS
from scd_bridge.render.layout.strip import lay_out
from tests.core.bench import Bench
from tests.core.reader import read_cells, standing
from tests.core.render.test_rests import DISPLAYS, EXAMPLES

WASHING = {"text": "Washing is done", "short": ["Washed", "Done"]}
HALL = {"text": "Hall", "value": "Unlocked", "short_value": "Open"}
LIVING = {"text": "Living room", "short": ["Living", "Liv"], "value": 45, "unit": "%"}
COUNT = {"icon": "bulb", "text": "2 on: Bath, Den", "short": ["2 on", "2"]}


@pytest.mark.parametrize("path", ["set", "set/page/a", "set/notify"])
@pytest.mark.parametrize(
    ("width", "content", "pictures"),
    [
        (4, WASHING, ["Done"]),
        (8, WASHING, ["Washed"]),
        (4, HALL, ["Hall", "Open"]),
        (8, HALL, ["Hall", "Unlocked"]),
        (10, HALL, ["Hall Open"]),
        (14, HALL, ["Hall Unlocked"]),
        (4, LIVING, ["Liv", "45%"]),
        (8, LIVING, ["Liv 45%"]),
        (10, LIVING, ["Living 45%"]),
        # The answer keeps its precision before the label keeps its length.
        (10, LIVING | {"value": 45.5}, ["Liv 45.5%"]),
        (14, HALL | {"text": "Front door", "short": ["Front", "Door"]}, ["Front Unlocked"]),
        # An icon gives way to words that stand without it.
        (4, {"text": ":washer: Done"}, ["Done"]),
        (4, {"text": "Done", "icon": "washer"}, ["Done"]),
        (8, {"text": "Finished", "short": "Done", "icon": "washer"}, ["Finished"]),
        (4, {"text": "Hall", "value": "Wet", "icon": "drop"}, ["Hall", ":drop:Wet"]),
        (4, {"text": ":cross: Paid"}, [":cross: P…"] * 2),
        (4, COUNT, [":bulb: 2"]),
        (8, COUNT, [":bulb: 2 on"]),
        # If no wording stands, the full one scrolls.
        (4, {"text": "Not at home", "short": "Not home"}, ["Not…"] * 2),
        (4, {"text": "Bedroom", "value": 19}, ["Bed…", "19"]),
        (4, {"text": "Hall", "value": "Jammed"}, ["Hall", "Jam…", "Jam…"]),
        (4, {"text": "Hall", "value": "unavailable", "short_value": "Gone"}, ["Hall", "--"]),
        (4, HALL | {"uppercase": True}, ["HALL", "OPEN"]),
        (8, {"text": "Dishwasher", "short": "Dish", "countdown": 7100}, ["Dish 2h"]),
        (8, {"text": "Dishwasher", "short": "Dish", "progress": 100}, ["Dish▬▬▬▬"]),
        (4, {"text": "Dishwasher", "short": "Dish", "progress": 100}, ["Dish", "▬▬▬▬"]),
    ],
)
def test_the_first_wording_that_stands_is_taken(path, width, content, pictures):
    bench = Bench(DISPLAYS[width])
    bench.send(path, content | {"duration": 60})
    assert standing(bench, 4.9 if "progress" in content else 6) == pictures
    assert bench.errors == []


@pytest.mark.parametrize("label", ["Hall", "The hall by the stairs", "Hall " * 20])
@pytest.mark.parametrize("value", ["Open", "Unlocked"])
def test_a_value_of_words_has_the_longer_turn(label, value):
    bench = Bench(DISPLAYS[4])
    bench.send("set/page/a", {"text": label, "value": value, "duration": 1})
    bench.send("set/page/b", "NEXT")
    film = bench.film(80)
    value_starts = next(time for time, text in film if text in ("Open", "Unl…"))
    turn_ends = next(time for time, text in film if text == "NEXT")
    assert turn_ends - value_starts > value_starts


def test_the_wordings_are_reported_and_are_replaced_with_the_body(bench):
    bench.send("set", HALL | {"short": 12})
    assert bench.state["short"] == ["12"]
    assert bench.state["short_value"] == ["Open"]
    bench.send("set/text", "Something else")
    assert bench.state.keys().isdisjoint({"short", "short_value"})


words = st.sampled_from(["No", "not", "open", "disarmed", "I", "aaaaaaaaaaaa", "OK", "      "])
numbers = st.sampled_from(["7", "21", "-3.5", "1234", "12:30", "1000000", "123456.789", "45%"])
texts = st.lists(words | words | numbers, min_size=1, max_size=5).map(" ".join).filter(str.strip)
only_words = st.lists(words, min_size=1, max_size=3).map(" ".join).filter(str.strip)
contents = st.fixed_dictionaries(
    {"text": texts},
    optional={
        "short": st.lists(only_words, max_size=2),
        "icon": st.just("bell"),
        "scroll": st.sampled_from(["loop", "bounce"]),
        "speed": st.sampled_from([0.5, 1, 2, 8]),
        "smooth": st.booleans(),
    },
)
answers = st.sampled_from([{}, {}, {"value": 42}]) | st.fixed_dictionaries(
    {"value": only_words}, optional={"short_value": st.lists(only_words, max_size=2)}
)
NUMBER = r"-?\d+(?:[.:]\d+)*"


def without_spaces(text):
    return text.replace(" ", "")


@settings(phases=[Phase.generate], max_examples=EXAMPLES)
@given(contents, answers, st.sampled_from(list(DISPLAYS)), st.booleans())
def test_what_stands_still_is_whole_or_marked(content, answer, width, indicator):
    bench = Bench(DISPLAYS[width])
    if indicator:
        bench.send("set/indicator/a", "mail")
    bench.send("set/page/a", content | answer)
    labels = [content["text"], *content.get("short", [])]
    values = [str(answer.get("value", "")), *answer.get("short_value", [])]
    pairs = [label + value for label in labels for value in values]
    whole = set(map(without_spaces, labels + values + pairs))
    written = set(re.findall(NUMBER, f"{content['text']} {values[0]}"))

    speed = content.get("speed", 4)
    film = bench.film(min(8 + len(pairs[0]) / speed, 25), bench.seen)
    dark_since = 0
    for (start, cells), (end, _) in pairwise([*film, (bench.time - bench.started, None)]):
        if cells == (0,) * (width - 1) + (ICONS["mail"],) and end - start > 0.5:
            dark_since = end  # the indicator's own turn, when a value needs its cell
            continue
        cells = [cell for cell in cells if cell not in (ICONS["bell"], ICONS["mail"])]
        if set(cells) - {0, GLYPHS["…"]}:
            dark_since = end
        assert end - dark_since <= 0.501
        if end - start > min(1 / speed, 0.5) + 0.02:
            picture = read_cells(cells).strip()
            is_marked = picture.startswith("…") or picture.endswith("…")
            is_number = picture.removesuffix("%") in written
            assert is_marked or is_number or without_spaces(picture) in whole
            assert set(re.findall(NUMBER, picture)) <= written
    assert bench.errors == []
    assert bench.board.objections == []


@pytest.mark.parametrize(
    "content",
    [
        {"text": "Done"},
        {"text": "Out -12.5°C now", "icon": "sun"},
        {"text": "Not at home", "scroll": "bounce", "icon": "home"},
        {"text": "Not at home", "scroll": "page"},
        {"text": "Not home", "speed": 1},
        {"text": "Front door", "value": "Jammed"},
        {"text": "Living room", "value": "21.5", "unit": "°C", "progress": 100},
    ],
)
def test_the_list_of_stills_is_what_the_chip_shows(content):
    bench = Bench(DISPLAYS[4])
    bench.send("set", content)
    canvas, shown = Canvas(bench.config.modules, {}), Content(**content)
    style = canvas.style.overridden_by(shown)
    motion = plan_motion(lay_out(shown, canvas, bench.now), "left", style, canvas)
    end = min(motion.cycle, 60)
    film = [*bench.film(end - 0.01, bench.seen), (motion.cycle, None)]
    stood = [(start, until - start, cells) for (start, cells), (until, _) in pairwise(film)]
    stills = motion.stills()
    assert stills == [picture for picture in stood if picture[1] > 0.5]
    assert [still.text for still in stills] == [read_cells(still.cells).strip() for still in stills]
    assert motion.slides == (motion.cycle < NEVER and content.get("scroll") != "page")
