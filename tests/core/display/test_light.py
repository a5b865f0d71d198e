"""Brightness, power, the clock leader, the LED limit and what is sent."""

import pytest

from tests.core.bench import Bench

TWO_DISPLAYS = 'part = "SCD5583A"\nload = 8\n[displays.other]\npart = "SCDV5540"\nload = 7'


def test_a_new_display_is_on_at_53_and_blank(bench):
    assert bench.state.items() >= {"state": "ON", "brightness": 135, "duty": 53, "text": ""}.items()
    assert (bench.duty(), bench.reads()) == (53, "")


@pytest.mark.parametrize(
    ("brightness", "byte", "duty"),
    [
        (255, "F0", 100),
        (196, "F0", 100),
        (195, "F1", 53),
        (102, "F2", 40),
        (69, "F3", 27),
        (51, "F4", 20),
        (33, "F5", 13),
        (17, "F6", 6.6),
        (1, "F6", 6.6),
    ],
)
def test_brightness_picks_the_nearest_step_and_is_reported_as_asked(bench, brightness, byte, duty):
    bench.send("set/state", "OFF")
    bench.take_bytes()
    bench.send("set/brightness", brightness)
    assert bench.take_bytes() == byte
    assert bench.state.items() >= {"state": "ON", "brightness": brightness, "duty": duty}.items()


def test_off_is_power_down_and_keeps_text_and_brightness(bench):
    bench.send("set/brightness", "102")
    bench.take_bytes()
    bench.send("set/brightness", "0")
    bench.send("set/text", "LATER")
    assert bench.take_bytes() == "FF"
    assert bench.state.items() >= {"state": "OFF", "brightness": 102, "duty": 0}.items()
    bench.send("set/state", "on")
    assert bench.take_bytes().endswith("F2")
    assert bench.reads() == "LATER"


def test_the_clock_leader_is_blanked_while_another_module_is_lit():
    bench = Bench(TWO_DISPLAYS, "mux_clock_leader = 8")
    bench.send("set/text", "LEAD")
    bench.send("set/text", "ME", display="other")
    bench.send("set/state", "OFF")
    assert (bench.reads(), bench.reads("other"), bench.state["duty"]) == ("", "ME", 0)
    assert "FF" not in bench.take_bytes()
    bench.send("set/state", "OFF", display="other")
    assert (bench.take_bytes(), bench.take_bytes(7)[-2:]) == ("FF", "FF")
    bench.send("set/state", "ON", display="other")
    assert (bench.duty(), bench.reads()) == (6.6, "")
    bench.send("set/state", "ON")
    assert bench.reads() == "LEAD"
    assert bench.board.objections == []


def test_one_module_over_its_limit_dims_the_whole_display_first_and_brightens_last():
    bench = Bench('part = "SCD5583A"\nload = [8, 7]')
    bench.send("set/brightness", "255")
    bench.take_bytes()
    bench.send("set/text", "██████")
    assert bench.take_bytes().startswith("F1")
    assert (bench.duty(), bench.state["duty"], bench.state["brightness"]) == (53, 53, 255)
    bench.send("set/text", "OK")
    assert bench.take_bytes().endswith("F0")
    assert (bench.duty(), bench.state["duty"]) == (100, 100)


@pytest.mark.parametrize(("text", "duty"), [("█████…", 100), ("█████.", 53)])
def test_the_limit_is_exact(bench, text, duty):
    bench.send("set", {"text": text, "brightness": 255})  # 128 dots, or 129
    assert bench.duty() == duty


def test_is_never_over_the_limit_between_two_frames(bench):
    bench.send("set", {"text": "   █████", "brightness": 255})
    bench.send("set/text", "█████")
    assert (bench.duty(), bench.reads()) == (100, "█████")


@pytest.mark.parametrize(
    "options", [{}, {"smooth": True}, {"scroll": "bounce"}, {"scroll": "page"}, {"blink": True}]
)
def test_an_animation_does_not_pulse(bench, options):
    bench.send("set", {"text": "thin text ███████ and thin", "brightness": 255, **options})
    assert bench.film(25, bench.duty) == [(0, 53)]


def test_a_clock_near_the_limit_does_not_pulse(bench):
    bench.send("set", {"text": "████", "clock": "%S", "brightness": 255})
    assert bench.film(130, bench.duty) == [(0, 53)]


def test_only_changed_rows_are_sent(bench):
    bench.send("set/text", "AE")
    bench.take_bytes()
    bench.send("set/text", "AF")
    assert bench.take_bytes() == "90"
    bench.send("set/text", "AF")
    assert bench.take_bytes() == ""


def test_a_burst_collapses_to_its_last_frame(bench):
    bench.take_bytes()
    for number in range(100):
        bench.send("set/text", str(number), draw=False)
    bench.send("set/text", "-")
    assert bench.take_bytes() == "A0 5F"


def test_everything_is_rewritten_every_30_seconds_without_a_blink(bench):
    bench.send("set/text", "STEADY")
    bench.take_bytes()
    bench.board.chips[8].power_up()
    bench.wait(29.9)
    assert bench.take_bytes() == ""
    bench.wait(0.1)
    sent = bench.take_bytes().split()
    assert (len(sent), sent[0], {"C0", "FF"} & set(sent)) == (49, "F1", set())
    assert (bench.reads(), bench.duty()) == ("STEADY", 53)


def test_an_idle_display_wakes_only_for_the_rewrite(bench):
    bench.send("set/page/only", "STILL")
    bench.wait(300)
    assert bench.wakes == 10


@pytest.mark.parametrize(("state", "after"), [("ON", "F2"), ("OFF", "FF")])
def test_lamp_test_leaves_everything_as_before(bench, state, after):
    bench.send("set", {"text": "KEEP", "brightness": 102, "state": state})
    before = bench.state
    bench.take_bytes()
    bench.send("set/lamp_test")
    bench.wait(2.99)
    assert (bench.take_bytes(), bench.state["duty"]) == ("F8", 53)
    bench.wait(0.01)
    assert (bench.take_bytes(), bench.state) == (after, before)


def test_a_transition_goes_through_the_steps_with_one_state_message(bench):
    before = len(bench.messages("state"))
    bench.send("set", {"text": "FADE", "state": "OFF", "transition": 6})
    assert bench.film(10, bench.duty) == list(enumerate([53, 40, 27, 20, 13, 6.6, 0]))
    assert len(bench.messages("state")) == before + 1
    bench.send("set", {"brightness": 255, "transition": 6})
    assert bench.film(10, bench.duty) == list(enumerate([6.6, 13, 20, 27, 40, 53, 100]))


@pytest.mark.parametrize(("state", "duties"), [("ON", [0, 53, 0, 53]), ("OFF", [53, 0, 53, 0])])
def test_a_flash_ends_as_it_began(bench, state, duties):
    bench.send("set", {"text": "HI", "state": state})
    before = len(bench.messages("state"))
    bench.send("set", {"flash": 1})
    assert bench.film(5, bench.duty) == list(zip([0, 0.25, 0.5, 0.75], duties, strict=True))
    assert len(bench.messages("state")) == before


def test_the_current_is_the_datasheets_at_16_dots_a_character(bench):
    bench.send("set", {"text": "□" * 8, "brightness": 255})
    assert bench.state["current_ma"] == 200
    bench.send("set/brightness", "51")
    assert bench.state["current_ma"] == 40


def duties(bench):
    return [state["duty"] for state in bench.messages("state")]


def test_the_reported_duty_does_not_change_with_the_turns(bench):
    bench.send("set", {"text": "thin", "brightness": 255})
    bench.send("set/page/full", "██████")
    assert duties(bench)[-1] == 53
    published = len(bench.messages("state"))
    assert bench.film(10, bench.duty) == [(0, 100), (5, 53), (10, 100)]
    assert len(bench.messages("state")) == published
    bench.send("set/page/full")
    assert duties(bench)[-1] == 100


def test_the_reported_duty_does_not_follow_a_page_that_hovers_at_the_limit(bench):
    bench.send("set/page/bar", "██████")
    bench.send("set/brightness", "255")
    for text in ("██████", "█████") * 9:
        bench.wait(60)
        bench.send("set/page/bar", text)
    assert (set(duties(bench)), bench.duty()) == ({53}, 100)
    assert bench.film(2000, lambda: duties(bench)[-1]) == [(0, 53), (900, 100)]
