"""What a button does, from its edges to the dots."""

import json
import random

import pytest

from scd_bridge.errors import ConfigError
from tests.core.bench import Bench, configure

FOUR = 'part = "SCDQ5541P"\nload = 8\n'
SECOND = '[displays.other]\npart = "SCD55100A"\nload = 7\n'
ALARM = {"priority": "critical", "wake": True}


def desk(button="", more="", pages="ABC"):
    bench = Bench(f"{FOUR}{more}[buttons.desk]\npin = 17\n{button}")
    for display in bench.config.displays:
        for name in pages:
            bench.send(f"set/page/{name}", {"text": name, "duration": 600}, display)
    return bench


def reported(bench):
    messages = [one for _, one in bench.published if one.topic == "scd/hall/buttons"]
    assert not any(one.retain for one in messages)
    return [json.loads(one.payload) for one in messages]


def acknowledged(bench):
    return [name for name, page in bench.state["page_details"].items() if page["acknowledged"]]


@pytest.mark.parametrize(
    ("button", "seen"), [("", "BCA"), ('press = "previous"', "CBA"), ('press = "none"', "AAA")]
)
def test_a_press_turns_the_page(button, seen):
    bench = desk(button)
    for text in seen:
        bench.push()
        assert bench.reads() == text


def test_a_hold_acknowledges_the_page_that_showed_when_the_button_went_down():
    bench = desk(pages="")
    for name in "AB":
        bench.send(f"set/page/{name}", {"text": name, "duration": 2, "snooze": 60})
    bench.wait(1.5)
    bench.push(1)
    assert acknowledged(bench) == ["A"]


def test_on_a_dark_display_it_only_lights_it_for_ten_seconds():
    bench = desk()
    bench.send("set/state", "off")
    revision = bench.hub.revision
    bench.push()
    assert bench.film(60) == [(0, "A"), (9.95, "")]
    assert (bench.duty(), bench.hub.revision) == (0, revision)
    assert {state["state"] for state in bench.messages("state")[-3:]} == {"OFF"}


def test_each_further_press_turns_the_page_and_keeps_it_lit():
    bench = desk()
    bench.send("set/state", "off")
    bench.push()
    bench.wait(8)
    bench.push()
    assert bench.film(60) == [(0, "B"), (9.95, "")]


@pytest.mark.parametrize(("state", "later"), [("on", "A"), ("off", "")])
def test_a_command_takes_over_from_the_button(state, later):
    bench = desk()
    bench.send("set/state", "off")
    bench.push()
    bench.send("set/state", state)
    assert bench.texts(60) == [later]


@pytest.mark.parametrize("seconds", [0.1, 1])
def test_either_gesture_answers_a_notification_and_an_alarm(seconds):
    bench = desk()
    bench.send("set/notify", {"text": "Bell", "hold": True})
    bench.push(seconds)
    assert bench.reads() == "A"
    bench.send("set/state", "off")
    bench.send("set/page/leak", {"text": "Leak"} | ALARM)
    bench.wait(1.1)
    bench.push(seconds)
    assert (bench.reads(), acknowledged(bench)) == ("", ["leak"])


@pytest.mark.parametrize("button", ["", 'press = "toggle"\nhold = "toggle"'])
@pytest.mark.parametrize("seconds", [0.1, 1])
@pytest.mark.parametrize("age", [-0.05, 0, 0.95])
def test_an_alarm_that_nobody_can_have_read_is_left_alone(button, seconds, age):
    bench = desk(button)
    bench.wait(5)
    if age < 0:
        bench.set_button(True)
    bench.wait(max(-age, 0))
    bench.send("set/page/gas", {"text": "Gas", "priority": "critical"})
    if age >= 0:
        bench.wait(age)
        bench.set_button(True)
    bench.wait(seconds)
    bench.set_button(False)
    assert (bench.texts(10), acknowledged(bench)) == (["Gas"], [])


def test_a_press_as_the_next_alarm_comes_round_answers_the_one_that_was_read():
    bench = desk()
    bench.send("set/page/leak", {"text": "Leak"} | ALARM)
    bench.wait(3)
    bench.send("set/page/gas", {"text": "Gas"} | ALARM)
    next(_ for _ in bench.steps(10) if bench.reads() == "Gas")
    bench.push()
    assert acknowledged(bench) == ["leak"]


@pytest.mark.parametrize(("update", "answered"), [("G 12", True), ("Fire", False)])
def test_new_words_make_a_new_alarm_and_a_new_number_does_not(update, answered):
    bench = desk()
    bench.send("set/page/gas", {"text": "G 11"} | ALARM)
    bench.wait(3)
    bench.send("set/page/gas", {"text": update} | ALARM)
    bench.push()
    assert bool(acknowledged(bench)) == answered


def test_no_alarm_is_ever_answered_within_a_second_of_first_showing():
    answered = 0
    for seed in range(25):
        rng = random.Random(seed)
        bench = desk(rng.choice(("", 'press = "acknowledge"', 'hold = "previous"')))
        for step in range(120):
            alarm = {"text": "!", "priority": "critical", "wake": rng.random() < 0.5}
            match rng.randrange(12):
                case 0:
                    bench.send(f"set/page/alarm{step}", alarm | {"duration": 0.5, "lifetime": 9})
                case 1:
                    bench.send("set/notify", alarm | {"id": f"alarm{step}", "hold": True})
                case 2:
                    bench.send("set/notify", "Hi")
                case 3:
                    bench.send("set/state", rng.choice(("on", "off")))
                case _:
                    bench.set_button(not bench.down)
            bench.wait(rng.choice((0.05, 0.3, 1.2)))
        shown = {}
        for at, message in bench.published:
            body = json.loads(message.payload) if message.payload[:1] == b"{" else {}
            name = body.get("id") or body.get("page") or ""
            if body.get("type") == "shown":
                shown[name] = at
            ended = [name] if body.get("type") == "dismissed" else []
            ended += [
                key for key, one in body.get("page_details", {}).items() if one["acknowledged"]
            ]
            for name in (name for name in ended if name.startswith("alarm")):
                assert at - shown[name] >= 1, (seed, name)
                answered += 1
    assert answered > 100


def test_toggle_keeps_its_displays_in_step_and_a_button_can_have_one_display():
    bench = desk('press = "toggle"\n[buttons.door]\npin = 27\ndisplay = "other"', SECOND)
    bench.send("set/state", "off", "other")
    bench.push()
    assert (bench.reads(), bench.reads("other")) == ("", "")
    bench.push()
    bench.push(pin=27)
    assert (bench.reads(), bench.reads("other")) == ("A", "B")


def test_gestures_are_reported_only_while_the_broker_is_there():
    bench = desk('name = "Desk"')
    bench.push()
    bench.set_button(True)
    bench.wait(1)
    bench.hub.connected(True, bench.time)
    bench.set_button(False)
    bench.wait(0.1)
    assert (bench.reads(), reported(bench)) == ("B", [])
    bench.push()
    bench.push(3)
    assert reported(bench) == [
        {"button": "desk", "event_type": kind}
        for kind in ("single_press", "long_press_start", "long_press_end")
    ]
    info = next(json.loads(one.payload) for _, one in bench.published if one.topic[-4:] == "info")
    assert info["buttons"] == [{"id": "desk", "name": "Desk"}]


def test_lines_that_fail_in_a_hold_leave_no_end_to_report_for_a_later_one():
    bench = desk()
    bench.hub.connected(True, bench.time)
    bench.set_button(True)
    bench.wait(1)
    bench.hub.connected(False, bench.time)
    bench.hub.buttons.start(lambda _: False, bench.time)
    bench.wait(1)
    bench.set_button(True)
    bench.wait(1)
    bench.hub.connected(True, bench.time)
    bench.set_button(False)
    assert [one["event_type"] for one in reported(bench)] == ["long_press_start"]


def test_a_press_that_a_stalled_bridge_reads_late_does_nothing():
    bench = desk()
    bench.hub.connected(True, bench.time)
    bench.wait(60)
    for down, ago in ((True, 10), (False, 9.9)):
        bench.hub.buttons.edge(17, down, bench.time - ago, bench.now)
    bench.turn()
    assert (bench.reads(), reported(bench)) == ("A", [])


def test_a_stuck_button_gives_one_hold_and_one_warning_and_then_costs_no_wakes():
    bench, without = desk(), desk()
    bench.hub.connected(True, bench.time)
    bench.set_button(True)
    for one in (bench, without):
        one.wait(60)
        one.wakes = 0
        one.wait(86400)
    assert [one["event_type"] for one in reported(bench)] == ["long_press_start"]
    [warning] = bench.errors
    assert "'desk' has been down for 30 s" in warning
    assert bench.wakes == without.wakes


@pytest.mark.parametrize(
    ("button", "error"),
    [
        ("pin = 8", "line 10: GPIO8 is both a LOAD of 'status' and the button 'desk'; give each"),
        (
            "pin = 4\n[buttons.b]\npin = 4",
            "line 12: GPIO4 is both the button 'desk' and the button",
        ),
        ("", "line 9: button 'desk' has no pin; add pin = 17"),
        (
            'pin = 4\ndisplay = "statu"',
            "line 11: there is no display 'statu'; did you mean 'status'",
        ),
        (
            'pin = 4\nhold = "off"',
            "line 11: hold must be one of next, previous, acknowledge, toggle",
        ),
        ('pin = 4\npres = "next"', "line 11: unknown key 'pres' in [buttons.desk]; did you mean"),
    ],
)
def test_a_wrong_button_is_named_with_its_line_and_the_fix(button, error):
    with pytest.raises(ConfigError) as caught:
        configure(f"{FOUR}[buttons.desk]\n{button}")
    assert error in str(caught.value)
