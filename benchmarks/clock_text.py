"""A clock's text, second by second: the time to the last edge, the bytes and the memory."""

import random
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from . import field, usage
from .field import Result

UPDATES = 600
_QUIET = 0.025  # between two messages; with four contenders, each gets about ten a second


def measure(folder: Path, port: int) -> Iterator[Result]:
    """Measure on each part that has room for the text."""
    for characters in field.PARTS:
        yield from _measure(folder, port, characters)


def _measure(folder: Path, port: int, characters: int) -> Iterator[Result]:
    """Give the contenders turns in a random order, so that all meet the same machine."""
    everyone = [
        bridge := field.bridge(folder, port, characters=characters),
        floor := field.script(folder, port, "floor"),
        redraw := field.script(folder, port, "redraw", characters),
        mqtt_io := field.mqtt_io(folder, port),
    ]
    times: dict[field.Contender, list[float]] = {one: [] for one in everyone}
    with field.running(port, *everyone) as publisher:
        publisher.send(bridge.topic, ["11:59:59"])
        time.sleep(_QUIET)
        pulses = {one: one.edges()[1] for one in everyone}
        order = random.Random(1)
        for second in range(UPDATES):
            text = f"12:{second // 60:02}:{second % 60:02}"
            for one in order.sample(everyone, len(everyone)):
                payload = ("OFF", "ON")[second % 2] if one is mqtt_io else text
                sent = publisher.send(one.topic, [payload])
                time.sleep(_QUIET)
                while one.edges()[0] < sent:
                    time.sleep(_QUIET)
                times[one].append((one.edges()[0] - sent) / 1e6)
        # The bridge's bytes include its rewrites of every 30 s.
        sent_bytes = {one: (one.edges()[1] - pulses[one]) / UPDATES for one in everyone}
        mib = {one: usage.resident_mib(one.pid) for one in everyone}

    ms = {one: median(times[one]) for one in everyone}
    yield Result(
        f"a clock text on {characters} characters, publish to last edge, median",
        "at most 1.5 times the floor, and ahead of both others",
        f"{ms[bridge] / ms[floor]:.2f} times: "
        + ", ".join(f"{one.name} {ms[one]:.2f} ms" for one in everyone),
        ms[bridge] <= 1.5 * ms[floor] and ms[bridge] < min(ms[redraw], ms[mqtt_io]),
    )
    yield Result(
        "bytes for that update, mean",
        "at least 10 times fewer than a redraw",
        f"{sent_bytes[redraw] / sent_bytes[bridge]:.1f} times: "
        f"bridge {sent_bytes[bridge]:.2f}, redraw {sent_bytes[redraw]:.0f}",
        sent_bytes[redraw] >= 10 * sent_bytes[bridge],
    )
    if characters == min(field.PARTS):  # the part makes no difference
        yield Result(
            "memory while running",
            "at most 1.3 times the floor",
            f"{mib[bridge] / mib[floor]:.2f} times: "
            + ", ".join(f"{one.name} {mib[one]:.1f} MiB" for one in everyone),
            mib[bridge] <= 1.3 * mib[floor],
        )
