"""How much work a message or a tick causes, counted and not timed."""

import cProfile
import pstats

import pytest

from tests.core.bench import FORTY, Bench
from tests.core.reader import reader


def calls(action):
    """Count the calls of each function, by its name."""
    with cProfile.Profile() as profile:
        action()
    counts = {}
    for (_, _, name), (_, count, *_) in pstats.Stats(profile).stats.items():
        counts[name] = counts.get(name, 0) + count
    return counts


def test_a_text_that_is_spelt_out_at_length_is_cut_with_a_mark(bench):
    bench.send("set/notify", {"text": "ﷺ" * 1024, "speed": 50, "duration": 1})
    film = bench.film(60, reader(bench))
    assert film[-1][0] < 1024 / 50 + 2
    assert (film[-2][1][-1], film[-1][1]) == ("…", "")


@pytest.mark.parametrize("piece", ["ﷺ", "1", "1 ", "½"])
@pytest.mark.parametrize("to", ["set/page/a", "set/preview"])
def test_the_work_of_a_slow_text_is_a_few_steps_for_each_character(piece, to):
    bench = Bench(FORTY)
    bench.send("set/brightness", 255)
    bench.send("set/text", piece)  # so that the first use of the library is not counted
    bench.send("set/text")
    request = {"to": to, "payload": {"text": (piece * 1024)[:1024], "speed": 1}}
    counts = calls(lambda: bench.send("set/request", request))
    assert bench.messages("event")[-1]["ok"]
    assert sum(counts.values()) < 100 * 1024


@pytest.mark.parametrize("timer", [{"countdown": 50}, {"countup": 0}, {"clock": "%H:%M:%S"}])
@pytest.mark.parametrize("indicator", ["", "!"])
def test_a_tick_lays_out_no_label_again(bench, timer, indicator):
    bench.send("set/brightness", 255)
    bench.send("set/indicator/mark", indicator)
    bench.send("set/page/a", {"text": "1" * 1024, **timer})
    counts = calls(lambda: bench.wait(10))
    assert counts["time_texts"] >= 10
    assert counts.keys().isdisjoint({"label_turns", "_scroll", "crowded_places"})


def test_an_update_of_a_page_that_is_not_showing_is_neither_laid_out_nor_reported(bench):
    for name in "ab":
        bench.send(f"set/page/{name}", {"value": 1})
    before = bench.state["current_ma"]
    counts = calls(lambda: bench.send("set/page/b", {"value": 88888}))
    assert counts["parse"] == 1
    assert counts.keys().isdisjoint({"with_figure", "statuses", "advance"})
    assert bench.film(5) == [(0, "1"), (5, "88888")]
    assert bench.state["current_ma"] > before


@pytest.mark.parametrize(
    ("keys", "event"), [({"lifetime": 2}, "expired"), ({"countdown": 2}, "finished")]
)
def test_the_times_of_such_an_update_are_kept(bench, keys, event):
    for name in "ab":
        bench.send(f"set/page/{name}", name)
    bench.send("set/page/b", {"text": "b", **keys})
    assert bench.film(4, lambda: bench.events[-1])[1:] == [(2, (event, "b"))]
