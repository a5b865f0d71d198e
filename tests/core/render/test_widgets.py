"""Clock, countdown, progress, chart and dots."""

import time
from datetime import datetime

import pytest

from scd_bridge.dots import lit, to_rows
from tests.core.bench import Bench
from tests.core.reader import reader

FOUR = 'part = "SCDQ5541"\nload = 8'
COLUMN = 'part = "SCDV5541"\nload = 8'


def at(moment):
    return datetime.fromisoformat(moment).timestamp()


@pytest.mark.parametrize(
    ("moment", "zone", "before", "after"),
    [
        ("2027-03-28T00:59:59Z", "Europe/Berlin", "01:59:59", "03:00:00"),
        ("2027-10-31T00:59:59Z", "Europe/Berlin", "02:59:59", "02:00:00"),
        ("2027-03-14T06:59:59Z", "America/New_York", "01:59:59", "03:00:00"),
        ("2027-01-01T18:14:59Z", "Asia/Kathmandu", "23:59:59", "00:00:00"),
    ],
)
@pytest.mark.parametrize("named", [True, False])
def test_a_clock_across_daylight_saving(monkeypatch, moment, zone, before, after, named):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "UTC" if named else zone)
        time.tzset()
        bench = Bench(wall=at(moment) + 0.25)
        bench.send("set", {"clock": "%H:%M:%S", "timezone": zone if named else None})
        frames = bench.film(1)
    time.tzset()
    assert frames == [(0, before), (0.75, after)]


def test_a_clock_without_seconds_wakes_once_a_minute(bench):
    bench.wait(10)
    bench.send("set", {"text": "UK", "clock": "%H:%M", "timezone": "Europe/London"})
    assert bench.film(60) == [(0, "UK 13:00"), (50, "UK 13:01")]
    assert bench.wakes == 2


@pytest.mark.parametrize("jump", [86400 * 400, -86400 * 400])
def test_a_jump_of_the_wall_clock_moves_the_clock_and_no_duration(bench, jump):
    bench.send("set/page/clock", {"clock": "%Y %S", "timezone": "UTC", "lifetime": 20})
    bench.send("set/notify", {"countdown": 10})
    bench.wait(3)
    bench.wall_offset += jump
    frames = dict(bench.film(30))
    assert (frames[6], frames[7], frames[17]) == ("0:01", f"{2027 if jump > 0 else 2025} 10", "")


@pytest.mark.parametrize("countdown", [2, "2026-06-01T12:00:02Z"])
def test_a_countdown_ends_with_one_event_and_blinks_at_zero(bench, countdown):
    bench.send("set/page/tea", {"text": ":cup:", "countdown": countdown})
    blinks = [(2 + half / 2, "" if half % 2 else ":cup: 0:00") for half in range(117)]
    assert bench.film(60) == [(0, ":cup: 0:02"), (1, ":cup: 0:01"), *blinks]
    assert bench.messages("event")[1:] == [{"type": "finished", "page": "tea", "countdown": True}]
    bench.send("set/page/tea", {"text": ":cup:", "countdown": 60})
    assert bench.texts(2) == [":cup: 1:00", ":cup: 0:59", ":cup: 0:58"]


def test_the_label_of_a_countdown_at_zero_stays_lit_in_its_own_turn():
    bench = Bench('part = "SCDQ5541"\nload = 8')
    bench.send("set/notify", {"text": "Tea", "countdown": "2026-06-01T11:00:00.7Z", "hold": True})
    assert bench.film(2.5) == [(0, "Tea"), (1.5, "0:00"), (2, ""), (2.5, "0:00")]


def test_a_countdown_ends_on_time_while_hidden(bench):
    bench.send("set", {"countdown": 90, "state": "OFF"})
    bench.wait(100)
    assert [time - bench.started for time, m in bench.published if b"finished" in m.payload] == [90]


@pytest.mark.parametrize(
    "content",
    [
        {"countdown": "2026-06-01T13:01:05Z"},
        {"countdown": "2026-06-01 15:01:05+02:00"},
        {"countdown": "2026-06-01T15:01:05", "timezone": "Europe/Berlin"},
        {"countdown": " 3665 "},
    ],
)
def test_a_countdown_to_a_time(bench, content):
    bench.send("set", content)
    assert bench.reads() == "1:01:05"


def test_a_notification_lasts_for_its_countdown(bench):
    bench.send("set/notify", {"id": "egg", "countdown": 8})
    assert bench.film(20)[-2:] == [(7, "0:01"), (8, "")]
    assert bench.events == [("shown", "egg"), ("finished", "egg")]


def test_a_countdown_is_shortened_to_fit():
    bench = Bench(FOUR)
    bench.send("set", {"countdown": 3660})
    assert bench.film(61, reader(bench)) == [(0, "1h01"), (31, "1h00"), (61, "59:59")]
    bench.send("set", {"countdown": 601, "fit": False})
    assert bench.film(2) == [(0, "10m"), (2, "9:59")]


def test_progress_alone_and_beside_text():
    bench = Bench(FOUR)
    bench.send("set", {"progress": 35})
    assert bench.rows()[1:3] == ["#######.............", "#######.....#....#.."]
    bench.send("set", {"text": "AB", "progress": 100})
    assert (bench.reads()[:2], bench.rows()[2][10:]) == ("AB", "#" * 10)


def test_progress_only_grows_and_stays_at_full_brightness(bench):
    counts = []
    for percent in range(101):
        bench.send("set", {"progress": percent, "brightness": 255})
        counts.append(lit(bench.seen()))
        assert bench.duty() == 100
    assert counts == sorted(counts)
    assert counts[0] < counts[1] < counts[99] < counts[100]


def test_a_bar_after_a_long_text_gets_the_whole_display(bench):
    bench.send("set", {"text": "Dishwasher", "progress": 100})
    assert "▬" * 8 in bench.texts(10)


def test_a_vertical_bar_fills_upwards():
    bench = Bench(COLUMN)
    bench.send("set", {"progress": 35})
    assert to_rows(bench.seen()[2:]) == [
        *["......###."] * 3,
        *[".###..###."] * 2,
    ]


def test_a_chart_is_scaled_from_zero_and_keeps_the_last_values():
    bench = Bench(FOUR)
    bench.send("set", {"chart": [0, 20, 40, 60, 80, 100, 1] * 2})
    assert [row[7:15] for row in bench.rows()] == [
        *(".....#..", "....##..", "...###..", "..####..", "#######.")
    ]
    bench.send("set", {"chart": [1000] + [-3, 2] * 10})
    assert bench.rows() == [".#" * 10] * 4 + ["#" * 20]


def heights(bench):
    return "".join(str(column.count("#")) for column in zip(*bench.rows(), strict=True))


@pytest.mark.parametrize(
    ("content", "bars"),
    [
        ({"chart": [1012, 1013, 1015, 1011]}, "2351"),
        ({"chart": [0, 0, 0, 0]}, "1111"),
        ({"chart": [-4, -4]}, "1111"),
        ({"chart": [21, 24, None, 38]}, "3305"),
        ({"chart": [60, 80, 100, 100]}, "3455"),
        ({"chart": [1012, 1013, 1015, 1011], "min": 0}, "5555"),
        ({"chart": [-5, 20, 40, 900], "min": 0, "max": 100}, "1125"),
        ({"chart": [20, 40], "max": 100}, "1122"),
    ],
)
def test_a_few_values_fill_the_room_on_a_scale_that_shows_them(content, bars):
    bench = Bench(FOUR)
    bench.send("set", content)
    assert heights(bench) == "".join(bar * 5 for bar in bars)


@pytest.mark.parametrize(
    ("chart", "bars"),
    [
        ([0, 2] * 10 + [None] * 20 + [5] * 40, "11111000005555555555"),
        ([1] * 6 + [5] * 6, "1" * 10 + "5" * 10),
        ([1, 5], "1" * 10 + "5" * 10),
    ],
)
def test_a_whole_chart_is_averaged_or_repeated_to_fill_the_room(chart, bars):
    bench = Bench(FOUR)
    bench.send("set", {"chart": chart, "whole_chart": True})
    assert heights(bench) == bars


def test_a_vertical_chart_runs_downwards():
    bench = Bench(COLUMN)
    bench.send("set", {"chart": [1, 2, 3, 4, 5] * 4})
    assert to_rows(bench.seen()[:1]) == ["#....", "##...", "###..", "####.", "#####"]


def test_raw_dots(bench):
    bench.send("set", {"dots": ["#.... ..#", ".#... ...", "..#.. ...", "...#. ...", "....# #.."]})
    assert [row[:10] for row in bench.rows()] == [
        *("#......#..", ".#........", "..#.......", "...#......", "....##....")
    ]


def test_text_replaces_a_widget_and_an_option_does_not(bench):
    bench.send("set", {"clock": "%Y"})
    bench.send("set", {"align": "right"})
    assert (bench.reads(), bench.state["clock"]) == ("    2026", "%Y")
    bench.send("set/text", "HI")
    assert (bench.reads(), "clock" in bench.state) == ("      HI", False)


def test_a_countdown_with_two_characters_of_room_stands_still(bench):
    bench.send("set", {"text": "Pasta", "countdown": 61})
    assert bench.texts(3) == ["Pasta 1m", "Pasta 59", "Pasta 58"]


def test_a_countdown_to_a_date_notices_a_jump_of_the_clock_while_dark(bench):
    bench.send("set", {"countdown": "2026-06-01T13:00:00Z", "state": "OFF"})
    bench.wall_offset += 3600
    bench.wait(61)
    assert bench.events == [("finished", None)]
