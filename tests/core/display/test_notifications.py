"""Notifications."""

from itertools import pairwise

import pytest


def notify(bench, text, **options):
    bench.send("set/notify", {"text": text, "id": text.lower(), **options})


def test_shows_for_five_seconds_with_events(bench):
    bench.send("set/text", "BASE")
    bench.send("set/notify", "DING")
    assert bench.film(20) == [(0, "DING"), (5, "BASE")]
    assert bench.messages("event") == [{"type": "shown"}, {"type": "finished"}]


def test_a_higher_priority_interrupts_and_the_lower_resumes(bench):
    notify(bench, "A")
    notify(bench, "B")
    bench.wait(2)
    notify(bench, "W", priority="warning", duration=1)
    notify(bench, "C", priority="critical", duration=1)
    assert bench.film(20) == [(0, "C"), (1, "W"), (2, "A"), (5, "B"), (10, "")]
    assert [name for kind, name in bench.events if kind == "shown"] == ["a", "w", "c", "b"]


@pytest.mark.parametrize("scroll", ["loop", "bounce", "page"])
@pytest.mark.parametrize("repeat", [1, 3])
def test_a_long_one_with_a_short_duration_is_shown_to_its_end_as_often_as_asked(
    bench, scroll, repeat
):
    notify(bench, "The washing has FINISHED", duration=1, scroll=scroll, repeat=repeat)
    seen = bench.texts(100)
    last = {"loop": "ISHED", "bounce": "…INISHED", "page": "FINISHED"}[scroll]
    assert seen.count(last) == repeat
    assert seen[-2:] == [last, ""]


def test_repeat_multiplies_the_time_of_one_that_fits(bench):
    notify(bench, "A", duration=2, repeat=3)
    assert bench.film(20) == [(0, "A"), (6, "")]


def test_five_with_one_id_leave_only_the_last(bench):
    for number in range(5):
        bench.wait(0.2)
        notify(bench, str(number), id="same")
    assert bench.film(30) == [(0, "4"), (5, "")]
    assert bench.events.count(("finished", "same")) == 1


def test_a_replacement_keeps_its_place_in_the_queue(bench):
    for text in "ABC":
        notify(bench, text)
    notify(bench, "B2", id="b")
    assert bench.texts(20) == ["A", "B2", "C", ""]


def test_dismissing_the_second_of_two_held_leaves_the_first(bench):
    notify(bench, "ONE", hold=True)
    notify(bench, "TWO", hold=True)
    bench.send("set/dismiss", "two")
    assert bench.texts(1000) == ["ONE"]
    assert bench.events == [("shown", "one"), ("dismissed", "two")]


def test_dismiss_the_one_showing_all_and_one_that_has_gone(bench):
    for text in "ABC":
        notify(bench, text, hold=True)
    bench.send("set/dismiss")
    assert bench.reads() == "B"
    bench.send("set/dismiss", "*")
    bench.send("set/dismiss", "a")
    assert (bench.reads(), bench.errors) == ("", [])


def test_a_number_can_be_an_id(bench):
    notify(bench, "A", id=7, hold=True)
    bench.send("set/dismiss", "7")
    assert bench.events == [("shown", "7"), ("dismissed", "7")]


def test_wake_lights_a_display_that_is_off_and_leaves_it_off(bench):
    bench.send("set", {"text": "BASE", "state": "OFF"})
    notify(bench, "A", wake=True, brightness=51)
    assert (bench.reads(), bench.state["state"], bench.state["duty"]) == ("A", "OFF", 20)
    assert bench.film(10, bench.duty) == [(0, 20), (5, 0)]


def test_without_wake_it_expires_unseen_unless_it_is_held(bench):
    notify(bench, "CUT")
    bench.send("set/state", "OFF")
    notify(bench, "LOST")
    notify(bench, "HELD", hold=True)
    assert bench.film(10, bench.duty) == [(0, 0)]
    assert bench.events[1:] == [("expired", "cut"), ("expired", "lost")]
    bench.send("set/state", "ON")
    assert bench.texts(60) == ["HELD"]


def test_its_own_brightness_is_not_the_displays(bench):
    notify(bench, "A", brightness=255)
    assert (bench.state["brightness"], bench.state["duty"]) == (135, 100)
    assert bench.film(10, bench.duty) == [(0, 100), (5, 53)]


def test_32_may_wait_and_then_the_oldest_unseen_equal_makes_room(bench):
    for number in range(34):
        notify(bench, str(number))
    notify(bench, "NEW", id="32")
    assert bench.errors == []
    assert bench.events == [("shown", "0"), ("expired", "1")]
    assert bench.texts(200)[-4:] == ["31", "NEW", "33", ""]


def test_a_stalled_process_skips_none(bench):
    for text in "ABC":
        notify(bench, text)
    bench.time += 100
    bench.turn()
    assert bench.film(20) == [(0, "B"), (5, "C"), (10, "")]


@pytest.mark.parametrize("waited", range(100, 116, 3))
def test_a_replacement_in_mid_scroll_is_read_from_its_start_to_its_end(bench, waited):
    text = "The garage door at the back of the house is "
    bench.send("set/notify", {"id": "x", "hold": True, "text": text + "open"})
    bench.wait(waited)
    bench.send("set/notify", {"id": "x", "text": text + "closed"})
    texts = bench.texts(60)
    assert "The gar…" in texts
    assert texts[-5:] == ["s closed", " closed", "closed", "losed", ""]


def test_a_full_queue_makes_room_for_a_higher_priority(bench):
    bench.send("set/notify", {"text": "HELD", "hold": True})
    for number in range(32):
        bench.send("set/notify", {"text": "a", "id": number})
    bench.send("set/notify", {"text": "FIRE", "id": "fire", "priority": "critical"})
    assert (bench.reads(), bench.events[-2:]) == ("FIRE", [("expired", "1"), ("shown", "fire")])


def test_a_countdown_that_ends_before_it_was_read_still_gets_its_turn(bench):
    bench.send("set/notify", {"text": "Leave the house, arming in", "countdown": 3})
    bench.send("set/notify", {"text": "Go", "countdown": 3})
    assert list(dict.fromkeys(filter(None, bench.texts(60))))[-2:] == ["0:00", "Go 0:00"]
    assert bench.reads() == ""


def test_a_held_one_fades_out_without_uncovering_the_text(bench):
    bench.send("set/text", "under")
    bench.send("set/notify", {"text": "HELD", "hold": True})
    bench.send("set", {"state": "OFF", "transition": 6})
    assert bench.state["duty"] == 0
    film = [seen for _, seen in bench.film(9, lambda: (bench.reads(), bench.duty()))]
    assert film == [*(("HELD", duty) for duty in (53, 40, 27, 20, 13, 6.6)), ("", 0)]


def test_held_equals_take_turns_and_a_doorbell_does_not_wait_for_them(bench):
    notify(bench, "A", hold=True)
    bench.wait(3600)
    notify(bench, "B", hold=True, duration=2)
    assert bench.film(8) == [(0, "B"), (2, "A"), (7, "B")]
    notify(bench, "DOOR")
    assert bench.film(11) == [(0, "DOOR"), (5, "B"), (6, "A"), (11, "B")]
    assert [name for kind, name in bench.events if kind == "shown"] == ["a", "b", "door"]
    assert bench.state["notifications"] == 2


def test_a_higher_held_one_keeps_the_display(bench):
    notify(bench, "FIRE", hold=True, priority="critical")
    notify(bench, "A", hold=True)
    notify(bench, "DOOR")
    assert (bench.texts(100), bench.state["notifications"]) == (["FIRE"], 3)


def test_a_long_passing_one_hides_no_held_equal(bench):
    notify(bench, "A", hold=True)
    notify(bench, "B", hold=True, duration=600)
    notify(bench, "LONG", duration=70)
    expected = zip([0, 30, 35, 40, 70, 75, 80, 90], ["LONG", "A", "B"] * 3, strict=False)
    assert bench.film(90) == list(expected)


@pytest.mark.parametrize("hold", [False, True])
@pytest.mark.parametrize("texts", ["12", ["A long text of one kind", "Something else again!"]])
def test_one_that_is_replaced_each_second_hides_no_held_equal(bench, hold, texts):
    notify(bench, "BUSY", hold=hold)
    notify(bench, "LEAK", hold=True)
    seen = []
    for second in range(32):
        notify(bench, texts[second % 2], id="busy", hold=hold)
        seen += bench.texts(1)
    assert "LEAK" in seen


def test_on_a_dark_display_only_those_with_wake_take_turns(bench):
    bench.send("set/state", "OFF")
    notify(bench, "A", hold=True, priority="critical")
    notify(bench, "B", hold=True, wake=True)
    notify(bench, "C", hold=True)
    assert bench.texts(60) == ["B"]
    notify(bench, "D", hold=True, wake=True)
    assert bench.texts(10) == ["D", "B", "D"]
    bench.send("set/dismiss")
    assert (bench.texts(60), bench.events[-1]) == (["B"], ("dismissed", "d"))


@pytest.mark.parametrize("duration", [4.95, 9.9])
def test_a_glimpse_between_passing_ones_is_no_turn_for_a_held_one(bench, duration):
    notify(bench, "LEAK", hold=True)
    longest = 0
    for _ in range(9):
        notify(bench, "Ding", duration=duration)
        film = [*bench.film(duration + 0.1), (duration + 0.1, "")]
        turns = [end - start for (start, text), (end, _) in pairwise(film) if text == "LEAK"]
        longest = max([longest, *turns])
    assert longest > 2.5


def test_no_held_one_keeps_its_equal_waiting_for_more_than_half_a_minute(bench):
    notify(bench, "LEAK", hold=True, duration=3600)
    notify(bench, "FIRE", hold=True)
    assert bench.film(40) == [(0, "LEAK"), (30, "FIRE"), (35, "LEAK")]


def test_a_full_queue_makes_room_for_a_held_equal(bench):
    for number in range(33):
        notify(bench, str(number))
    notify(bench, "LEAK", hold=True)
    assert ("LEAK" in bench.texts(40), bench.errors) == (True, [])
