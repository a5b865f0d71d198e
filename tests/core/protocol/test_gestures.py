"""One push is one gesture, whatever the contact and the kernel make of it."""

import random
from itertools import chain

import pytest

from scd_bridge.protocol.gestures import Gestures

PRESS, HOLD = ["single_press"], ["long_press_start", "long_press_end"]


def gestures_of(edges, lost=(), down_at_start=False, until=None):
    """Play edges as the loop does. The line's level is true even when its edge is lost."""
    gestures, level, found = Gestures(down_at_start, 0), down_at_start, []
    for at, down in [*edges, (until or edges[-1][0] + 100, None)]:
        while (due := gestures.deadline) <= at:
            found += gestures.check(level, due)
            assert gestures.deadline > due
        if down is not None:
            level = down
            found += [] if (at, down) in lost else gestures.edge(down, at)
    return [gesture.kind for gesture in found]


def bouncing(rng, at, down):
    times = sorted(at + rng.uniform(0, 0.01) for _ in range(rng.choice((1, 1, 3, 5, 9))))
    return [(time, down == (index % 2 == 0)) for index, time in enumerate(times)]


def spike(rng, at, down):
    return [(at, down), (at + rng.uniform(1e-6, 0.004), not down)]


def debounced(edges, period=0.025):
    """The kernel reports a level once it has stood for the period, if it is a new one."""
    level, reported = False, []
    for (at, down), (then, _) in zip(edges, [*edges[1:], (float("inf"), None)], strict=True):
        if then - at >= period and down != level:
            level = down
            reported.append((at + period, down))
    return reported


def pushes(rng, noise_while_down):
    """Make the edges at the contact, and say what the person did."""
    at, edges, meant = 0.5, [], []
    for _ in range(rng.randint(1, 12)):
        length = rng.choice((rng.uniform(0.06, 0.7), rng.uniform(0.9, 5)))
        edges += bouncing(rng, at, True)
        if noise_while_down and length > 0.2:
            edges += spike(rng, at + rng.uniform(0.06, length - 0.06), False)
        edges += bouncing(rng, at + length, False)
        meant.append(PRESS if length < 0.8 else HOLD)
        gap = rng.choice((0.06, 0.2, 3))
        if gap > 0.1 and rng.random() < 0.5:
            edges += spike(rng, at + length + rng.uniform(0.06, gap - 0.06), True)
        at += length + gap
    return edges, meant


def test_behind_the_kernels_debouncing_each_push_is_its_own_gesture():
    for seed in range(1000):
        edges, meant = pushes(random.Random(seed), noise_while_down=True)
        assert gestures_of(debounced(edges)) == list(chain(*meant)), seed


def test_with_no_debouncing_at_all_too():
    for seed in range(1000):
        edges, meant = pushes(random.Random(seed), noise_while_down=False)
        assert gestures_of(edges) == list(chain(*meant)), seed


def test_noise_that_interrupts_a_push_makes_no_second_gesture():
    for seed in range(1000):
        edges, meant = pushes(random.Random(seed), noise_while_down=True)
        found = gestures_of(edges)
        assert len(found) - found.count("long_press_end") == len(meant), seed
        assert found.count("long_press_start") == found.count("long_press_end"), seed


def test_a_lost_edge_loses_no_push_and_makes_no_hold():
    for seed in range(1000):
        rng = random.Random(seed)
        edges, meant = pushes(rng, noise_while_down=True)
        edges, lost = debounced(edges), set()
        for index, edge in enumerate(edges):
            if rng.random() < 0.3 and edges[index - 1] not in lost:
                lost.add(edge)
        # A push whose start was lost has no known length.
        expected = [PRESS if edges[2 * n] in lost else one for n, one in enumerate(meant)]
        assert gestures_of(edges, lost) == list(chain(*expected)), seed


@pytest.mark.parametrize(
    ("edges", "down_at_start", "expected"),
    [
        ([(0.3, False)], True, []),
        ([(5, False), (6, True), (6.1, False)], True, PRESS),
        ([(0.02, False)], False, []),  # the pull-up takes hold after the first reading
        ([(0.02, True), (2, False)], False, []),
        ([(1, True)], False, ["long_press_start", "stuck"]),
        ([(1, True), (9e4, False)], False, ["long_press_start", "stuck", "long_press_end"]),
        ([(9e4, False)], True, ["stuck"]),
    ],
)
def test_a_button_that_is_down_at_the_start_or_stuck(edges, down_at_start, expected):
    assert gestures_of(edges, down_at_start=down_at_start) == expected


def test_a_hold_whose_edges_are_read_together_is_still_a_hold():
    gestures = Gestures(False, 0)
    assert [one.kind for one in gestures.edge(True, 1) + gestures.edge(False, 2)] == HOLD
