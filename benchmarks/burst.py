"""A burst of texts."""

import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from rig.probe import Probe
from rig.process import wait_for

from . import field
from .field import Result

TEXTS = 20_000
ROUNDS = 7


def measure(folder: Path, port: int) -> Iterator[Result]:
    """Time each from the first publish to its last edge, and check that it got to the end."""
    bridge, floor = field.bridge(folder, port, "burst"), field.script(folder, port, "floor")
    seconds: dict[field.Contender, list[float]] = {bridge: [], floor: []}
    with field.running(port, bridge, floor) as publisher, Probe(port, "scd/burst/+/state") as probe:

        def drain(one: field.Contender, texts: list[str]) -> float:
            pulses = one.edges()[1]
            sent = publisher.send(one.topic, texts)
            if one is floor:
                wait_for(lambda: floor.edges()[1] == pulses + TEXTS)
            else:
                wait_for(lambda: probe.json("scd/burst/status/state")["text"] == texts[-1])
            return (one.edges()[0] - sent) / 1e9

        for turn in range(ROUNDS):
            for one, taken in seconds.items():
                taken.append(drain(one, [f"{turn}-{number}" for number in range(TEXTS)]))
                time.sleep(0.3)
    ours, least = median(seconds[bridge]), median(seconds[floor])
    yield Result(
        "a burst of 20,000 texts, until the last one shows",
        "within twice the floor's time",
        f"{ours / least:.2f} times: bridge {ours:.2f} s, floor {least:.2f} s",
        ours <= 2 * least,
    )
