"""A clock's text that changes each second: the time to the last edge, and the bytes sent."""

import random
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from statistics import median

from scd_bridge.dots import to_rows
from scd_bridge.render.glyphs.font import LETTERS

from .harness import Bridge, Program, Result, bare_client, mqtt_io, running

UPDATES = 600
_TEXTS = ["11:59:59", *(f"12:{second // 60:02}:{second % 60:02}" for second in range(UPDATES))]
_GAP_SECONDS = 0.025  # between two messages


def measure(folder: Path, port: int) -> Iterator[Result]:
    """Compare programs that speak the same version of MQTT. mqtt-io has no version 5."""
    for protocol in ("3.1.1", "5"):
        bridge, bare = Bridge(folder, port, protocol=protocol), bare_client(folder, port, protocol)
        io = mqtt_io(folder, port) if protocol == "3.1.1" else None
        ms, mean_bytes = _race(port, bridge, bare, io)
        yield Result(
            f"A clock's text over MQTT {protocol}: from publish to the last edge, median",
            "at most 1.5 times the bare client" + (", and no slower than mqtt-io" if io else ""),
            f"{ms[bridge] / ms[bare]:.2f} times: "
            + ", ".join(f"{program.name} {ms[program]:.2f} ms" for program in ms),
            ms[bridge] <= 1.5 * ms[bare] and (io is None or ms[bridge] <= ms[io]),
        )
    fewest = _fewest_bytes()
    yield Result(
        "The bytes for that update, mean",
        "within 5% of the fewest that the chip allows",
        f"{mean_bytes / fewest - 1:.1%} more: bridge {mean_bytes:.2f}, fewest {fewest:.2f}",
        mean_bytes <= 1.05 * fewest,
    )


def _race(
    port: int, bridge: Bridge, bare: Program, io: Program | None
) -> tuple[dict[Program, float], float]:
    """Give each program's median in milliseconds, and the bridge's bytes for an update.

    The programs are sent to in random order, so that noise on the machine affects all alike.
    """
    times: dict[Program, list[float]] = {program: [] for program in (bridge, bare, io) if program}
    with running(port, *times) as publisher:
        publisher.send(bridge.topic, _TEXTS[0])
        time.sleep(_GAP_SECONDS)
        pulses_before = bridge.pulses
        dice = random.Random(1)
        for second, text in enumerate(_TEXTS[1:]):
            for program in dice.sample(list(times), len(times)):
                payload = ("OFF", "ON")[second % 2] if program is io else text
                sent = publisher.send(program.topic, payload)
                time.sleep(_GAP_SECONDS)
                while program.last_edge < sent:
                    time.sleep(_GAP_SECONDS)
                times[program].append(program.last_edge - sent)
        # This includes the full rewrite that the bridge makes every 30 s.
        mean_bytes = (bridge.pulses - pulses_before) / UPDATES
    return {program: median(seconds) * 1000 for program, seconds in times.items()}, mean_bytes


def _fewest_bytes() -> float:
    """Work out the fewest bytes that the chip allows for an update, on average.

    Each row that differs costs a byte. So does selecting a character, unless it is still selected
    from the update before. Every order of the characters is considered.
    """
    cheapest = dict.fromkeys(range(len(_TEXTS[0])), 0)  # by the character that is left selected
    for old, new in pairwise(_TEXTS):
        rows = [
            sum(map(str.__ne__, to_rows([LETTERS[a]]), to_rows([LETTERS[b]])))
            for a, b in zip(old, new, strict=True)
        ]
        changed = [at for at, count in enumerate(rows) if count]
        cheapest = {
            last: sum(rows)
            + len(changed)
            + min(
                cost - (first in changed and (first != last or len(changed) == 1))
                for first, cost in cheapest.items()
            )
            for last in changed
        }
    return min(cheapest.values()) / UPDATES
