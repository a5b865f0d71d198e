"""Made-up days of a washer, as its state, its power and its time left would report them."""

import random
from typing import NamedTuple

PROGRAMMES = (10, 15, 30, 60, 90, 120, 150)  # the minutes at the positions of the dial


class Moment(NamedTuple):
    """What the sensors say, and for how many seconds."""

    seconds: float
    state: str
    watts: float
    minutes_left: int


def scenes(seed: int, count: int) -> list[tuple[bool, list[Moment]]]:
    """Return scenes, each with whether it has a real run. All end with the machine at rest."""
    chance, found = random.Random(seed), []
    for scene in range(count):
        play = (_hesitation, _false_start, _run)[scene % 3]
        moments = [*_dial(chance), *play(chance), Moment(600, "ready", 1, 0)]
        found.append((play is _run, moments))
    chance.shuffle(found)
    return found


def _dial(chance: random.Random) -> list[Moment]:
    return [
        Moment(chance.randint(1, 8), "ready", chance.uniform(3, 18), chance.choice(PROGRAMMES))
        for _ in range(chance.randint(1, 5))
    ]


def _hesitation(chance: random.Random) -> list[Moment]:
    """A programme is chosen and left for a while, twice."""
    first, second = (
        one._replace(seconds=chance.randint(120, 1800)) for one in (_dial(chance) * 2)[-2:]
    )
    return [first, *_dial(chance), second, *_dial(chance)[1:]]


def _false_start(chance: random.Random) -> list[Moment]:
    length = chance.choice(PROGRAMMES)
    started = [Moment(60, "run", 200, length - minute) for minute in range(chance.randint(1, 4))]
    return [*started, *_dial(chance)[1:]]


def _run(chance: random.Random) -> list[Moment]:
    """The drum reverses each minute. There may be a pause, and tumbling against creases."""
    moments, length = [], chance.choice(PROGRAMMES[:2])
    pause_at = chance.randint(1, length - 6)
    for left in range(length, 0, -1):
        turning = chance.randint(35, 55)
        moments.append(Moment(turning, "run", chance.uniform(60, 2000), left))
        moments.append(Moment(60 - turning, "run", chance.uniform(3, 18), left))
        if left == pause_at:
            moments.append(Moment(chance.randint(1, 200), "pause", 4, left))
    for _ in range(chance.choice((0, 4))):
        moments += [Moment(192, "ready", 2, 0), Moment(18, "ready", 120, 0)]
    return moments
