"""The marks in the last cell."""

import pytest

from scd_bridge.protocol.retained import Delivery
from tests.core.bench import Bench
from tests.core.reader import reader, standing

FOUR = 'part = "SCDQ5541"\nload = 8'


@pytest.mark.parametrize(
    "payload", ["bell", ":bell:", "🔔", '"bell"\n', "mdi:bell", {"icon": "mdi:no-such, bell"}]
)
def test_an_icon_takes_the_last_cell(bench, payload):
    bench.send("set", {"text": "HI", "align": "right"})
    bench.send("set/indicator/door", payload)
    assert (bench.reads(), bench.state["indicators"]) == ("     HI:bell:", ["door"])
    bench.send("set/indicator/door")
    assert (bench.reads(), bench.state["indicators"], bench.events) == ("      HI", [], [])


@pytest.mark.parametrize(("payload", "mark"), [("3", "3"), ({"icon": 3}, "3"), ("{", "{")])
def test_one_character_shows_on_an_empty_display(bench, payload, mark):
    bench.send("set/indicator/n", payload)
    assert bench.reads() == " " * 7 + mark


@pytest.mark.parametrize(
    ("display", "width"),
    [
        (FOUR, 4),
        ('part = "SCDV5540"\nload = 8', 4),
        ('part = "SCDV5540"\nload = [8, 7]\nrotation = 180', 8),
        ('part = ["SCD55100A", "SCDQ5541"]\nload = [8, 7]', 14),
    ],
)
@pytest.mark.parametrize("smooth", [False, True])
def test_it_stands_still_while_the_rest_scrolls_to_its_end(display, width, smooth):
    bench = Bench(display)
    text = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    bench.send("set/indicator/x", "!")
    bench.send("set/page/a", {"text": text, "smooth": smooth})
    seen = bench.texts(9)
    assert {one[-1] for one in seen} == {"!"}
    assert seen[0] == text[: width - 2] + "…!"
    assert text[1 - width :] + "!" in seen
    assert bench.board.objections == []


def test_a_reading_is_fitted_to_three_cells_and_takes_the_fourth_only_while_it_must():
    bench = Bench(FOUR)
    bench.send("set/indicator/x", "!")
    seen = []
    for value in (21.5, -234, -235, 7):
        bench.send("set/page/a", {"value": value})
        seen += standing(bench, 2)
    assert seen == ["21.5!", "-234", "-235", "7  !"]


def test_a_clock_on_four_characters_stays_whole_and_steps_aside_for_the_mark():
    bench = Bench(FOUR)
    bench.send("set", {"clock": "%H:%M", "timezone": "UTC"})
    bench.send("set/indicator/x", "!")
    bench.send("set/indicator/y", "?")
    expected = [(0, "12:00"), (9, "   !"), (10, "12:00"), (19, "   ?"), (20, "12:00")]
    assert bench.film(20, reader(bench)) == expected
    bench.send("set/clear")
    bench.send("set/text", "FOUR")
    assert bench.texts(20) == ["FOUR"]


def test_a_notification_gets_the_whole_display_and_a_dark_one_shows_no_mark(bench):
    bench.send("set/indicator/x", "!")
    bench.send("set/notify", "DOORBELL")
    assert bench.texts(9) == ["DOORBELL", "       !"]
    bench.send("set/state", "OFF")
    assert bench.texts(9) == [""]


def test_several_take_turns_however_often_one_is_renewed(bench):
    for mark in "ABC":
        bench.send(f"set/indicator/{mark}", mark)
    seen = []
    for _ in range(6):
        bench.send("set/indicator/A", "A")
        seen.append(bench.reads().strip())
        bench.wait(1)
    assert sorted(seen) == list("AABBCC")


def test_each_blinks_apart_from_the_text(bench):
    bench.send("set/text", "T")
    bench.send("set/indicator/x", {"icon": "!", "blink": True})
    assert bench.film(1) == [(0, "T      !"), (0.5, "T"), (1, "T      !")]
    bench.send("set/indicator/x", "!")
    bench.send("set", {"blink": True})
    assert set(bench.texts(2)) == {"T      !", "       !"}


def test_a_lifetime_and_clear_end_it(bench):
    bench.send("set/indicator/x", {"icon": "!", "lifetime": 60})
    assert (bench.film(99), bench.state["indicators"]) == ([(0, "       !"), (60, "")], [])
    bench.send("set/indicator/x", "!")
    bench.send("set/clear")
    assert (bench.reads(), bench.state["indicators"]) == ("", [])


@pytest.mark.parametrize(("text", "duty"), [("████████████…", 100), ("████████████.", 53)])
def test_its_dots_count_towards_the_limit_of_the_last_module(text, duty):
    bench = Bench('part = "SCD5583A"\nload = [8, 7]')
    bench.send("set", {"text": " " * 8 + text[8:], "brightness": 255})  # 103 dots, or 104
    bench.send("set/indicator/thin", "-")
    bench.send("set/indicator/full", "█")
    assert bench.film(9, bench.duty) == [(0, duty)]
    assert (bench.state["duty"], bench.board.objections) == (duty, [])


def test_it_follows_its_glyph_and_may_be_replayed_before_it(bench):
    bench.send("set/indicator/x", "mine", delivery=Delivery.REPLAY)
    bench.send("set/glyph/mine", "##### " * 5, delivery=Delivery.REPLAY)
    assert (bench.reads().strip(), bench.errors) == ("█", [])
    bench.send("set/indicator/x")
    bench.send("set/indicator/x", "mine", delivery=Delivery.REPLAY)
    assert bench.reads() == ""


@pytest.mark.parametrize(
    ("name", "payload", "message"),
    [
        ("9", "!", "already has 8 indicators; delete one first"),
        ("0", "bel", "did you mean 'bell'?"),
        ("0", "12", "one character or an icon, and '12' is neither"),
        ("0", {"blink": True}, "give it an icon"),
        ("0", {"icon": "!", "speed": 1}, "it belongs on set or"),
        ("a/b", "!", "use a name without /"),
    ],
)
def test_a_refusal_names_the_mend_and_changes_nothing(bench, name, payload, message):
    for number in [*range(8), 7]:
        bench.send(f"set/indicator/{number}", "A")
    before = bench.hub.records()
    bench.send(f"set/indicator/{name}", payload)
    [error] = bench.errors
    assert (message in error, bench.hub.records()) == (True, before)


def test_the_offline_icon_shows_after_a_minute_without_the_broker():
    bench = Bench(bridge='offline_icon = "?"')
    bench.send("set/text", "T")
    before = bench.hub.records()
    for ready in (False, True, False, False):
        bench.wait(50 if ready else 5)
        bench.hub.connected(ready, bench.time)
    assert bench.film(300) == [(0, "T"), (55, "T      ?")]
    assert (bench.state["indicators"], bench.hub.records()) == ([], before)
    bench.hub.connected(True, bench.time)
    assert bench.hub.deadline(True) <= bench.time
    bench.turn()
    assert bench.texts(300) == ["T"]


def test_without_an_offline_icon_an_outage_shows_nothing(bench):
    bench.hub.connected(False, bench.time)
    assert bench.texts(300) == [""]


def test_an_unknown_offline_icon_is_reported_at_the_start():
    assert Bench(bridge='offline_icon = "bel"').errors == [
        "offline_icon 'bel' is not known; did you mean 'bell'?"
    ]


@pytest.mark.parametrize(
    ("content", "shown"),
    [({"text": "12:34"}, "12:34"), ({"text": "1234"}, "1234"), ({"value": 149000}, "149k")],
)
def test_a_number_takes_the_cell_sooner_than_slide_or_lose_its_digits(content, shown):
    bench = Bench(FOUR)
    bench.send("set", content)
    bench.send("set/indicator/a", "bell")
    assert standing(bench, 12) == [shown, "   :bell:", shown]
