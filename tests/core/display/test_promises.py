"""Examples of the scheduler's promises, read off the pins of four characters."""

import zoneinfo

import pytest

from tests.core.bench import Bench
from tests.core.reader import reader

ALARM = {"hold": True, "priority": "critical"}
DAY = 86400


@pytest.fixture
def four():
    made = Bench('part = "SCDQ5541"\nload = 8')
    yield made
    assert made.board.objections == []


def first_time(bench, text, seconds):
    return next(time for time, seen in bench.film(seconds) if seen == text)


@pytest.mark.parametrize("to", ["set/page/room", "set/notify"])
@pytest.mark.parametrize("letters", [0, 3, 7, 11, 30, 60])
def test_a_labelled_reading_gives_way(four, to, letters):
    four.send(to, {"text": ("Living room " * 5)[:letters], "value": 21.5, "unit": "°C"})
    four.send(to.replace("room", "other"), "NEXT")
    seen = [text for _, text in four.film(60, reader(four))]
    assert seen[seen.index("NEXT") - 1] == "21.5°C"


@pytest.mark.parametrize("duration", [5, 8, 9, 10, 17])
def test_a_labelled_turn_lasts_just_its_duration_and_ends_on_its_value(four, duration):
    four.send("set/page/a", {"text": "Out", "value": 1013, "duration": duration})
    four.send("set/page/b", "NEXT")
    *_, (began, value), end = four.film(duration)
    assert end == (duration, "NEXT")
    assert value == "1013"
    assert duration - began >= 3


@pytest.mark.parametrize("new_id", [False, True])
def test_an_alarm_that_is_sent_again_and_again_hides_no_other(four, new_id):
    four.send("set/notify", {"text": "FIRE", **ALARM})
    rounds = []
    for number in range(40):
        four.send("set/dismiss", f"door{(number - 1) * new_id}", draw=False)
        four.send("set/notify", {"text": "DOOR", "id": f"door{number * new_id}", **ALARM})
        rounds.append(set(four.texts(4.9)))
        four.wait(0.1)
    for start in range(38):
        assert set().union(*rounds[start : start + 3]) == {"FIRE", "DOOR"}


def test_a_cut_in_is_finished_although_its_cause_is_dismissed(four):
    four.send("set/notify", {"text": "HELD", "hold": True})
    seen = []
    for _ in range(8):
        four.send("set/dismiss", "bell")
        four.send("set/notify", {"text": "DING", "id": "bell", "duration": 9})
        four.wait(2.5)
        seen.append(four.reads())
        four.wait(2.5)
    assert seen == ["DING"] * 6 + ["HELD", "DING"]


def test_a_held_notification_that_becomes_normal_wins_no_time(four):
    four.send("set/notify", {"text": "LONG", "id": "long", "hold": True, "duration": 600})
    four.send("set/notify", {"text": "WAIT", "hold": True})
    four.wait(20)
    four.send("set/notify", {"text": "LONG", "id": "long", "duration": 600})
    assert first_time(four, "WAIT", 40) == 10


def test_a_renewed_notification_lets_its_equal_show(four):
    four.send("set/notify", {"text": "BUSY", "id": "busy"})
    four.send("set/notify", "WAIT")
    seen = []
    for _ in range(3):
        seen += four.texts(4)
        four.send("set/notify", {"text": "BUSY", "id": "busy"})
    assert "WAIT" in seen


def test_a_repeated_long_text_gives_way_at_the_end_of_a_pass(four):
    four.send("set/notify", {"text": "x" * 60, "repeat": 10, **ALARM})
    four.send("set/notify", {"text": "FIRE", **ALARM})
    assert 15 < first_time(four, "FIRE", 60) < 20


def test_a_countdown_gives_way_and_goes_on(four):
    four.send("set/notify", {"text": "Tea", "countdown": 3600, "id": "tea"})
    four.send("set/notify", "DOOR")
    assert first_time(four, "DOOR", 40) <= 30
    four.time += 3559
    four.turn()
    assert four.reads() == "0:01"
    four.wait(1)
    assert four.messages("event")[-1] == {"type": "finished", "id": "tea", "countdown": True}
    assert four.state["notifications"] == 0


def test_a_long_duration_gives_way_and_loses_no_time(four):
    four.send("set/notify", {"text": "LONG", "duration": 70})
    four.send("set/notify", "DOOR")
    assert four.film(99) == [(0, "LONG"), (30, "DOOR"), (35, "LONG"), (75, "")]


def test_pages_that_replace_each_other_hide_no_other(four):
    for name in ("A", "0"):
        four.send(f"set/page/{name}", name)
    four.wait(6)
    seen = []
    for number in range(1, 8):
        four.send(f"set/page/{number}", str(number))
        four.send(f"set/page/{number - 1}")
        seen += four.texts(4)
    assert "A" in seen


def test_a_held_notification_gives_way_to_a_more_urgent_page(four):
    four.send("set/notify", {"text": "INFO", "hold": True})
    four.send("set/page/leak", {"text": "LEAK", "priority": "critical", "lifetime": 100})
    assert four.film(200) == [(0, "LEAK"), (100, "INFO")]


def test_a_long_normal_notification_hides_no_more_urgent_page(four):
    four.send("set/page/leak", {"text": "LEAK", "priority": "warning"})
    four.send("set/notify", {"text": "INFO", "duration": 40})
    assert four.film(99) == [(0, "INFO"), (30, "LEAK"), (35, "INFO"), (45, "LEAK")]


def test_a_queue_that_is_full_of_held_ones_makes_room_for_a_higher_priority(four):
    for number in range(33):
        four.send("set/notify", {"text": "a", "id": number, "hold": True})
    four.send("set/notify", {"text": "FIRE", "id": "fire", "priority": "critical"})
    assert four.reads() == "FIRE"
    assert four.events[-2:] == [("expired", "1"), ("shown", "fire")]


@pytest.mark.parametrize(("keys", "seconds"), [({}, 300), ({"lifetime": 20}, 20)])
@pytest.mark.parametrize("has_begun", [False, True])
def test_a_doorbell_does_not_show_three_days_late(four, keys, seconds, has_begun):
    four.send("set/notify", {"text": "DING", "id": "bell", **keys}, draw=has_begun)
    four.send("set/notify", {"text": "WARN", "id": "w", "hold": True, "priority": "warning"})
    events = four.film(400, lambda: four.events[-1])
    assert events[1:] == [(300 if has_begun else seconds, ("expired", "bell"))]
    four.time += 3 * DAY
    four.send("set/dismiss", "w")
    assert four.texts(10) == [""]


@pytest.mark.parametrize(
    ("good", "bad"),
    [({"value": "9,998"}, {"value": "10,002"}), ({"progress": 80}, {"progress": "error"})],
)
def test_an_old_reading_never_outlives_its_update(four, good, bad):
    four.send("set/page/a", good)
    four.send("set/page/a", bad)
    assert four.texts(20) == ["--"]
    assert len(four.errors) == 1


def test_only_pages_with_wake_show_on_a_display_that_is_off(four):
    four.send("set", {"text": "TEXT", "state": "OFF", "brightness": 51})
    four.send("set/indicator/mail", "!")
    four.send("set/page/fire", {"text": "FIRE", "priority": "critical"})
    assert four.duty() == 0
    four.send("set/page/leak", {"text": "LEAK", "wake": True})
    four.send("set/page/gas", {"text": "GAS", "wake": True})
    assert four.texts(12) == ["LEAK", "GAS", "LEAK"]
    assert four.state["state"] == "OFF"
    assert four.duty() == 20
    assert Bench('part = "SCDQ5541"\nload = 8', records=four.hub.records()).reads() == "LEAK"
    four.send("set/page/gas")
    four.send("set/page/leak", {"hidden": True})
    assert four.duty() == 0


def test_the_state_names_the_notification_that_shows_so_that_only_it_is_dismissed(four):
    for text in ("ONE", "TWO"):
        four.send("set/notify", {"text": text, **ALARM})
    seen = four.state["notification"]
    for _ in range(2):
        four.send("set/dismiss", seen)
    assert four.texts(20) == ["TWO"]


@pytest.mark.parametrize("to", ["set/page/a", "set/notify"])
def test_an_item_that_is_alone_and_still_needs_no_wake_up(four, to):
    four.send(to, {"text": "ONE"} | (ALARM if to == "set/notify" else {}))
    four.wait(10)
    assert four.hub.deadline(True) == float("inf")


@pytest.mark.parametrize("zone", ["Asia/Calcutta", "Europe/Kiev", "US/Eastern"])
def test_an_old_zone_name_works_on_a_system_that_lacks_it(four, zone):
    zoneinfo.reset_tzpath([])
    zoneinfo.ZoneInfo.clear_cache()
    try:
        four.send("set", {"clock": "%H", "timezone": zone})
    finally:
        zoneinfo.reset_tzpath()
    assert four.reads() == {"Asia/Calcutta": "17", "Europe/Kiev": "15", "US/Eastern": "08"}[zone]
