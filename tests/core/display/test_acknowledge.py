"""`set/acknowledge`, and the keys `snooze`, `acknowledged` and `delay`."""

import pytest

from scd_bridge.protocol.retained import Delivery
from tests.core.bench import NOON

LEAK = {"text": "LEAK", "priority": "critical", "wake": True, "brightness": 255}


def acknowledge(bench, name=""):
    """Give the keys that the reply has beyond those of any reply."""
    bench.send("set/request", {"ref": 1, "to": "set/acknowledge", "payload": name})
    reply = bench.messages("event")[-1]
    assert [reply.pop(key) for key in ("type", "ref", "ok")] == ["reply", 1, True]
    return reply


def details(bench, name="leak"):
    return bench.state["page_details"][name]


@pytest.mark.parametrize("name", ["", "{}", "leak"])
def test_an_alarm_is_an_ordinary_page_for_ten_minutes(bench, name):
    bench.send("set/text", "TEXT")
    bench.send("set/page/leak", LEAK)
    assert acknowledge(bench, name) == {"page": "leak", "seconds": 600, "text": "LEAK"}
    assert details(bench) == {
        "duration": 5,
        "order": 0,
        "priority": "critical",
        "status": "playing",
        "acknowledged": True,
        "acknowledged_until": NOON + 600,
    }
    assert {seen for _, seen in bench.film(599, lambda: (bench.reads(), bench.duty()))} == {
        ("TEXT", 53),
        ("LEAK", 53),
    }
    bench.wait(1)
    assert (bench.texts(60), bench.duty()) == (["LEAK"], 100)
    assert details(bench)["acknowledged"] is False
    assert "acknowledged_until" not in details(bench)


def test_a_display_that_is_off_goes_dark_until_the_snooze_ends_or_the_next_alarm(bench):
    bench.send("set/state", "OFF")
    bench.send("set/page/leak", LEAK | {"snooze": "366 days"})
    bench.send("set/acknowledge")
    assert (bench.duty(), details(bench)["status"], acknowledge(bench)) == (0, "off", {})
    bench.send("set/page/smoke", LEAK | {"text": "SMOKE", "lifetime": 20})
    assert bench.film(99) == [(0, "SMOKE"), (20, "")]
    bench.time += 366 * 86400 - 100
    bench.turn()
    assert bench.film(9) == [(0, ""), (1, "LEAK")]


def test_an_ordinary_page_is_hidden_for_its_snooze(bench):
    bench.send("set/page/door", {"text": "DOOR", "snooze": 30})
    bench.send("set/acknowledge", "door")
    bench.send("set/page/door", "OPEN")
    assert (details(bench, "door")["status"], bench.state["hidden_pages"]) == ("snoozed", ["door"])
    bench.send("set/show", "door")
    assert '"acknowledged": false' in bench.errors[0]
    assert bench.film(99) == [(0, ""), (30, "OPEN")]


def test_a_notification_is_dismissed_only_if_it_shows(bench):
    bench.send("set/page/leak", LEAK)
    bench.send("set/notify", {"text": "WARN", "id": "w", "hold": True, "priority": "warning"})
    assert acknowledge(bench)["page"] == "leak"
    assert acknowledge(bench) == {"id": "w", "text": "WARN"}
    assert bench.events[-3:-1] == [("reply", "leak"), ("dismissed", "w")]


@pytest.mark.parametrize("name", ["", "*", "plain", "unseen", "absent"])
def test_anything_else_does_nothing_and_is_no_error(bench, name):
    bench.send("set/page/plain", "PLAIN")
    bench.send("set/page/unseen", {"text": "UNSEEN", "snooze": 60})
    state = bench.state
    assert (acknowledge(bench, name), bench.state, bench.errors) == ({}, state, [])


@pytest.mark.parametrize("name", ["", "leak"])
def test_what_arrived_after_the_last_frame_is_not_acknowledged(bench, name):
    bench.send("set/page/leak", {"text": "DRY", "snooze": 60})
    bench.send("set/page/leak", LEAK, draw=False)
    assert (acknowledge(bench, name), bench.reads()) == ({}, "LEAK")


def test_a_replay_is_ignored(bench):
    bench.send("set/page/leak", LEAK)
    bench.send("set/acknowledge", "leak", delivery=Delivery.REPLAY)
    bench.send("set/acknowledge", "", delivery=Delivery.LIVE_RETAINED)  # it erases the copy
    assert details(bench)["acknowledged"] is False


@pytest.mark.parametrize("update", [{}, {"snooze": 5}, {"acknowledged": True, "snooze": 9000}])
def test_neither_an_update_nor_another_press_moves_its_end(bench, update):
    bench.send("set/page/leak", LEAK)
    acknowledge(bench)
    bench.wait(100)
    bench.send("set/page/leak", LEAK | {"text": "FLOOD"} | update)
    assert acknowledge(bench) == {"page": "leak", "seconds": 500, "text": "FLOOD"}
    assert details(bench)["acknowledged_until"] == NOON + 600


@pytest.mark.parametrize("end", ["", {"hidden": True}, {"acknowledged": False}, {"delay": 1}])
def test_what_ends_and_starts_again_is_a_new_alarm(bench, end):
    bench.send("set/state", "OFF")
    bench.send("set/page/leak", LEAK)
    acknowledge(bench)
    bench.send("set/page/leak", end)
    bench.send("set/page/leak", LEAK)
    assert (bench.reads(), details(bench)["acknowledged"]) == ("LEAK", False)


@pytest.mark.parametrize("before", [{"snooze": 60}, {"priority": "warning"}])
def test_an_acknowledged_page_that_turns_critical_is_a_new_alarm(bench, before):
    bench.send("set/page/leak", {"text": "DAMP", **before})
    assert acknowledge(bench)["page"] == "leak"
    bench.send("set/page/leak", LEAK)
    assert (bench.reads(), bench.duty(), details(bench)["acknowledged"]) == ("LEAK", 100, False)


def test_a_page_that_was_answered_elsewhere_never_wakes_the_display(bench):
    bench.send("set/state", "OFF")
    bench.send("set/page/leak", LEAK | {"acknowledged": True, "snooze": 40})
    assert bench.film(60, bench.duty) == [(0, 0), (40, 100)]


def test_a_delayed_page_shows_only_once_its_sender_stops(bench):
    for _ in range(5):
        bench.send("set/page/dead", {"text": "DEAD", "delay": 10})
        assert bench.texts(9) == [""]
    assert (details(bench, "dead")["status"], bench.state["hidden_pages"]) == ("delayed", ["dead"])
    assert bench.film(9) == [(0, ""), (1, "DEAD")]
    assert (details(bench, "dead")["status"], bench.state["hidden_pages"]) == ("playing", [])


def test_a_delayed_indicator_takes_no_cell_until_it_shows(bench):
    bench.send("set/text", "ABCDEFGH")
    for _ in range(5):
        bench.send("set/indicator/watch", {"icon": "offline", "delay": 600})
        assert (bench.texts(300), bench.state["indicators"]) == (["ABCDEFGH"], ["watch"])
    assert bench.film(301, lambda: bench.reads().endswith(":offline:")) == [(0, False), (300, True)]


@pytest.mark.parametrize(
    ("key", "value"),
    [("snooze", 0), ("delay", "soon"), ("brightness", 0), ("acknowledged", "maybe")],
)
def test_a_value_that_cannot_be_used_is_refused_by_its_key(bench, key, value):
    bench.send("set/page/a", {"text": "A", key: value})
    assert (bench.errors[0].split()[:2], bench.state["pages"]) == ([key, "must"], [])
