"""Scrolling, alignment and blinking."""

from itertools import pairwise

import pytest

from scd_bridge.dots import to_rows
from tests.core.bench import EIGHT, Bench

FOUR = 'part = "SCDQ5541"\nload = 8'


def test_loop_rests_on_its_marked_start_and_slides_past_its_end():
    bench = Bench(FOUR)
    bench.send("set/text", "ABCDEF")
    assert bench.film(4.1) == [
        *[(0, "ABC…"), (1, "BCDE"), (1.25, "CDEF"), (1.5, "DEF"), (1.75, "EF"), (2, "F")],
        *[(2.25, "   A"), (2.5, "  AB"), (2.75, " ABC"), (3, "ABC…"), (4, "BCDE")],
    ]


def test_bounce_marks_both_ends():
    bench = Bench(FOUR)
    bench.send("set", {"text": "ABCDEF", "scroll": "bounce", "speed": 2})
    assert bench.film(3.9) == [(0, "ABC…"), (1, "BCDE"), (1.5, "…DEF"), (2.5, "BCDE"), (3, "ABC…")]


def test_without_fit_both_ends_rest_unmarked():
    bench = Bench(FOUR)
    bench.send("set", {"text": "ABCDEF", "fit": False})
    assert bench.film(4.8) == [
        *[(0, "ABCD"), (1, "BCDE"), (1.25, "CDEF"), (2.25, "DEF"), (2.5, "EF"), (2.75, "F")],
        *[(3, "   A"), (3.25, "  AB"), (3.5, " ABC"), (3.75, "ABCD"), (4.75, "BCDE")],
    ]


def test_every_slow_step_is_marked():
    bench = Bench(FOUR)
    bench.send("set", {"text": "ABCDEF", "speed": 0.5})
    assert bench.film(7) == [(0, "ABC…"), (2, "BCD…"), (4, "…DEF"), (6, "ABC…")]


def test_word_by_word_splits_only_what_cannot_fit(bench):
    bench.send("set", {"text": "to Constantinople  now", "scroll": "page"})
    assert bench.film(5.5) == [(0, "to"), (1, "Constant"), (3, "inople"), (4.5, "now"), (5.5, "to")]


def test_scroll_off_shows_the_start(bench):
    bench.send("set", {"text": "ABCDEFGHIJKL", "scroll": "off"})
    assert bench.texts(20) == ["ABCDEFGH"]


@pytest.mark.parametrize(
    ("align", "shown"), [("left", "AB"), ("center", "   AB"), ("right", "      AB")]
)
def test_alignment(bench, align, shown):
    bench.send("set", {"text": "AB", "align": align})
    assert bench.texts(20) == [shown]


def test_blink(bench):
    bench.send("set", {"text": "HI", "blink": True})
    assert bench.film(1.5) == [(0, "HI"), (0.5, ""), (1, "HI"), (1.5, "")]


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize("part", ["SCDQ5541", "SCDV5541"])
def test_smooth_motion_slides_one_picture_across_modules_however_they_are_mounted(part, rotation):
    bench = Bench(f'part = "{part}"\nload = [8, 7]\nrotation = {rotation}')
    vertical = bench.config.modules[0].vertical

    def lines(cells):
        """The dots across the direction of travel, with a dark line after each character."""
        blocks = [to_rows([cell]) for cell in cells]
        if not vertical:
            blocks = [["".join(column) for column in zip(*rows, strict=True)] for rows in blocks]
        return [line for block in blocks for line in [*block, "....."]]

    bench.send("set/text", "FGJSRKQZ")
    whole = lines(bench.seen())
    bench.send("set/text", "PB")
    whole += lines(bench.seen())[:12]
    bench.send("set", {"text": "FGJSRKQZPB", "smooth": True})
    frames = bench.film(1.46, bench.seen)[1:]
    assert len(frames) == 12
    for offset, (_, cells) in enumerate(frames, 1):
        behind_gaps = ["....." if at % 6 == 5 else whole[offset + at] for at in range(48)]
        assert lines(cells) == behind_gaps


def test_frames_do_not_drift_when_the_loop_wakes_late():
    punctual, late = Bench(FOUR), Bench(FOUR)
    for bench in (punctual, late):
        bench.send("set", {"text": "ABCDEFGHIJ", "speed": 3})
    for _ in range(2000):
        late.time = late.hub.deadline(True) + 0.07
        late.turn()
    punctual.wait(late.time - punctual.time)
    assert late.reads() == punctual.reads()
    assert late.hub.deadline(True) == pytest.approx(punctual.hub.deadline(True), abs=1e-6)


@pytest.mark.parametrize("path", ["set/text", "set/page/power", "set/notify"])
@pytest.mark.parametrize(
    "pattern",
    ["Power {n} W and rising END", "{n} W in, {m} W out, {n} END", "Mode {word} today END"],
)
def test_a_long_text_that_keeps_changing_still_scrolls_to_its_end(bench, path, pattern):
    seen = []
    for second in range(12):
        text = pattern.format(n=7**second % 10007, m=-second / 4, word=["eco", "boost"][second % 2])
        bench.send(path, {"id": "a", "text": text} if path == "set/notify" else text)
        seen += bench.texts(1)
    assert any(text.endswith("END") for text in seen)


def test_a_different_text_starts_from_its_start(bench):
    bench.send("set/text", "The first long message")
    bench.wait(3)
    bench.send("set/text", "Quite another thing to say")
    assert bench.film(1) == [(0, "Quite a…"), (1, "uite ano")]


def test_pages_and_notifications_move_as_the_display_does_unless_they_say(bench):
    bench.send("set", {"scroll": "page"})
    bench.send("set/notify", "ONE TWO THREE")
    assert bench.reads() == "ONE"
    bench.send("set/notify", {"text": "ONE TWO THREE", "scroll": "loop", "priority": "warning"})
    assert bench.reads() == "ONE TWO…"


def test_no_state_is_published_for_an_animation_a_tick_or_a_page_turn(bench):
    bench.send("set", {"text": "A long text that scrolls", "blink": True})
    bench.send("set/page/clock", {"clock": "%H:%M:%S"})
    before = len(bench.published)
    bench.wait(120)
    assert [m.topic for _, m in bench.published[before:]] == ["scd/hall/status/event"]


def test_frames_go_out_only_while_watched_and_at_most_20_a_second(bench):
    bench.send("set", {"text": "A long text that scrolls", "smooth": True, "speed": 10})
    bench.wait(2)
    assert bench.messages("frame") == []
    bench.send("set/watch")
    assert bench.messages("frame") == [
        {"dots": bench.rows(), "duty": 53, "text": "A long text that scrolls"}
    ]
    bench.wait(90)
    times = [time for time, m in bench.published if m.topic.endswith("/frame")]
    assert min(b - a for a, b in pairwise(times)) >= 0.05 - 1e-5
    assert 58 < times[-1] - times[0] <= 60.1


def test_the_last_frame_of_a_burst_is_not_lost(bench):
    bench.send("set/watch")
    bench.send("set/text", "LAST")
    bench.wait(0.05)
    assert bench.messages("frame")[-1]["dots"] == bench.rows()
    bench.send("set/state", "OFF")
    bench.wait(0.05)
    assert bench.messages("frame")[-1] == {"dots": ["." * 40] * 5, "duty": 0, "text": ""}


@pytest.mark.parametrize("monotonic", [1000.0, 86400 * 365 * 5.0])
def test_fast_displays_share_their_wake_ups_and_lose_no_frame(monotonic):
    payload = {"text": "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "smooth": True, "speed": 5}
    alone = Bench(monotonic=monotonic)
    alone.send("set", payload)
    pair = Bench(f'{EIGHT}\n[displays.other]\npart = "SCD5583A"\nload = 7', monotonic=monotonic)
    for display in ("other", "status"):
        pair.wait(0.013)
        pair.send("set", payload, display)
    expected, film = alone.film(20, alone.seen), pair.film(20, pair.seen)
    assert [dots for _, dots in film[:300]] == [dots for _, dots in expected[:300]]
    assert pair.wakes <= alone.wakes + 10
