"""Examples of the seventh promise, read off the pins."""

import pytest

from tests.core.bench import Bench

CRITICAL = {"priority": "critical"}
HELD = {"hold": True, "priority": "critical"}


def alert(bench, text, **keys):
    bench.send(f"set/page/{text.lower()}", {"text": text, **CRITICAL, "wake": True, **keys})


def test_a_critical_page_and_a_held_critical_notification_take_turns(bench):
    bench.send("set/notify", {"text": "FREEZER", **HELD})
    bench.wait(100)
    alert(bench, "SMOKE")
    assert bench.film(16) == [(0, "SMOKE"), (5, "FREEZER"), (10, "SMOKE"), (15, "FREEZER")]


def test_a_critical_countdown_hides_no_alarm(bench):
    bench.send("set/notify", {"countdown": 1800, **CRITICAL})
    bench.wait(100)
    alert(bench, "SMOKE")
    film = bench.film(50, lambda: bench.reads() == "SMOKE")
    assert film == [(0, True), (5, False), (15, True), (35, False), (45, True)]


def test_notifications_of_mixed_priorities_share_the_ten_seconds(bench):
    alert(bench, "LEAK")
    bench.wait(5)
    bench.send("set/notify", {"text": "WARN", "priority": "warning", "duration": 14})
    bench.send("set/notify", {"text": "INFO", "duration": 60})
    expected = [(0, "WARN"), (10, "LEAK"), (30, "WARN"), (34, "INFO"), (40, "LEAK")]
    assert bench.film(50) == expected


def test_a_doorbell_waits_only_for_the_first_turn_of_a_new_alarm(bench):
    alert(bench, "LEAK", duration=60)
    bench.send("set/notify", "DING")
    assert bench.film(20) == [(0, "LEAK"), (5, "DING"), (10, "LEAK")]


def test_a_lamp_test_hides_no_alarm(bench):
    bench.send("set/lamp_test", 3600)
    alert(bench, "SMOKE")
    film = bench.film(40, lambda: bench.reads() == "SMOKE")
    assert film == [(0, True), (5, False), (15, True), (35, False)]


def test_an_indicator_does_not_show_in_place_of_an_alarm():
    bench = Bench('part = "SCDQ5541"\nload = 8')
    bench.send("set/indicator/mail", "!")
    bench.send("set/page/gas", {"text": "1021", **CRITICAL})
    assert bench.texts(60) == ["1021"]


@pytest.mark.parametrize(
    ("wake", "status", "seen"),
    [(True, "playing", {"LEAK", "SMOKE"}), (False, "pinned_out", {"LEAK"})],
)
def test_a_pin_does_not_hide_an_alarm_that_has_wake(bench, wake, status, seen):
    alert(bench, "LEAK")
    bench.send("set/pin", "leak")
    alert(bench, "SMOKE", wake=wake)
    assert set(bench.texts(30)) == seen
    assert bench.state["page_details"]["smoke"]["status"] == status


def test_show_and_next_turn_to_an_alarm_that_a_pin_keeps_out(bench):
    for text in "AB":
        alert(bench, text, wake=False, duration=8)
    bench.wait(30)
    bench.send("set/pin", "a")
    for name in ("b", "next"):
        bench.send("set/show", name)
        assert bench.film(30) == [(0, "B"), (8, "A")]


def test_alarms_that_arrive_together_play_by_their_order(bench):
    for text, order in (("C", 0.75), ("A", 0.25), ("B", 0.5)):
        bench.send(f"set/page/{text}", {"text": text, "order": order, **CRITICAL}, draw=False)
    bench.turn()
    assert bench.texts(32) == list("ABCABCA")


def test_a_page_that_turns_visible_is_a_new_alarm(bench):
    alert(bench, "SMOKE", hidden=True)
    alert(bench, "LEAK", duration=600)
    bench.wait(7)
    bench.send("set/page/smoke", {"hidden": False})
    assert bench.film(41) == [(0, "SMOKE"), (5, "LEAK"), (35, "SMOKE"), (40, "LEAK")]


@pytest.mark.parametrize("priority", ["info", "critical"])
def test_a_held_newcomer_does_not_start_a_turn_again(bench, priority):
    held = {"hold": True, "priority": priority, "duration": 30}
    for text in "AB":
        bench.send("set/notify", {"text": text, **held})
    bench.wait(64)
    waiting = ({"A", "B"} - {bench.reads()}).pop()
    bench.send("set/notify", {"text": "C", **held})
    assert bench.film(6) == [(0, "C"), (5, waiting)]


def test_one_that_was_alone_is_not_passed_over_when_an_equal_displaces_it(bench):
    bench.send("set/state", "OFF")
    bench.send("set/notify", {"text": "A", "hold": True})
    bench.send("set/notify", {"text": "B", "hold": True, "wake": True})
    bench.wait(100)
    bench.send("set/state", "ON")
    assert bench.film(11) == [(0, "A"), (5, "B"), (10, "A")]


def fill(bench, **keys):
    for number in range(32):
        bench.send(f"set/page/{number}", {"text": "x", **keys})


def test_a_full_table_drops_a_hidden_page_for_an_alarm_and_then_the_least_urgent(bench):
    fill(bench, priority="warning")
    bench.send("set/page/3", {"priority": "info"})
    bench.send("set/page/9", {"hidden": True, **CRITICAL})
    for text in ("SMOKE", "LEAK", "GAS"):
        alert(bench, text)
    assert [name for kind, name in bench.events if kind == "expired"] == ["9", "3", "31"]
    assert (bench.texts(14), bench.errors) == (["SMOKE", "LEAK", "GAS"], [])


@pytest.mark.parametrize(
    ("table", "page"),
    [
        ({}, {}),
        ({}, {"priority": "warning"}),
        ({}, {"hidden": True, **CRITICAL}),
        (CRITICAL, CRITICAL),
    ],
)
def test_a_full_table_refuses_any_other_page_and_drops_no_alarm(bench, table, page):
    fill(bench, **table)
    bench.send("set/page/new", {"text": "NEW", **page})
    assert bench.errors == ["the display already has 32 pages; delete one first"]
    assert bench.state["pages"] == [str(number) for number in range(32)]


@pytest.mark.parametrize(("display", "duty"), [(10, 53), (255, 100)])
def test_a_pages_brightness_is_the_least_while_it_shows(bench, display, duty):
    bench.send("set/brightness", display)
    alert(bench, "LEAK", brightness=135)
    assert (bench.duty(), bench.state["duty"], bench.state["brightness"]) == (duty, duty, display)


def test_pages_of_two_brightnesses_change_no_state_as_they_take_turns(bench):
    bench.send("set", {"text": "DIM", "brightness": 51})
    bench.send("set/page/a", {"text": "A", "brightness": 255})
    states = len(bench.messages("state"))
    assert bench.film(11, bench.duty) == [(0, 20), (5, 100), (10, 20)]
    assert (len(bench.messages("state")), bench.state["duty"]) == (states, 20)


def test_a_missing_reading_replaces_the_old_one_beside_a_brightness(bench):
    for progress in (80, None):
        bench.send("set/page/a", {"progress": progress, "brightness": 200})
    assert bench.reads() == "--"
