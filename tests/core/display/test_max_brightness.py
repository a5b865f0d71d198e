"""Nothing exceeds a display's `max_brightness`."""

import random

import pytest

from tests.core.bench import EIGHT, Bench


@pytest.mark.parametrize(("limit", "duty"), [(1, 6.6), (60, 20), (134, 40), (135, 53), (254, 53)])
def test_no_command_makes_it_brighter(limit, duty):
    bench, rng, duties = Bench(f"{EIGHT}\nmax_brightness = {limit}"), random.Random(limit), set()
    loud = {"text": "!", "priority": "critical", "wake": True, "brightness": 255}
    commands = [
        ("set", {"text": "1", "brightness": 255, "transition": 2}),
        ("set", {"brightness": 1, "transition": 2}),
        ("set", {"state": "off", "transition": 2}),
        ("set", {"flash": 2}),
        ("set/notify", loud | {"duration": 1}),
        ("set/page/alarm", loud | {"lifetime": 2}),
        ("set/lamp_test", "2"),
    ]
    for _ in range(200):
        bench.send(*rng.choice(commands))
        duties |= {seen for _, seen in bench.film(rng.uniform(0, 3), bench.duty)}
    assert max(duties) == max(state["duty"] for state in bench.messages("state")) == duty
    assert bench.errors == []


def test_below_53_percent_the_lamp_test_still_lights_every_dot():
    bench = Bench(f"{EIGHT}\nmax_brightness = 60")
    bench.send("set/lamp_test", "2")
    assert (set(bench.seen()), bench.duty()) == ({2**25 - 1}, 20)
