"""How often an idle bridge wakes."""

import time
from collections.abc import Iterator
from pathlib import Path

from . import field, usage
from .field import Result

SECONDS = 60
_REWRITES = SECONDS // 30


def measure(folder: Path, port: int) -> Iterator[Result]:
    """With its keep-alive put off, all that is left to wake a bridge is the refresh."""
    everyone = [
        quiet := field.bridge(folder, port, "quiet", mqtt="keepalive = 1200"),
        usual := field.bridge(folder, port, "usual"),
        floor := field.script(folder, port, "floor"),
    ]
    with field.running(port, *everyone):
        time.sleep(3)  # for the state to be saved
        before = {one: usage.sleeps(one.pid) for one in everyone}
        time.sleep(SECONDS)
        woke = {one: usage.sleeps(one.pid) - before[one] for one in everyone}
    yield Result(
        "idle for a minute",
        "no wake-ups but keep-alive, watchdog and the refresh",
        f"{woke[quiet]} wake-ups without keep-alive, {woke[usual]} with it; floor {woke[floor]}",
        woke[quiet] <= _REWRITES,
    )
