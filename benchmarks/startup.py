"""How soon the saved text is back on the pins after a start."""

import random
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from rig.process import wait_for

from .harness import Bridge, Program, Result, bare_client

STARTS = 15


def measure(folder: Path, port: int) -> Iterator[Result]:
    """The bare client's message is retained, so it waits for nothing but its own start."""
    bridge, bare = Bridge(folder, port), bare_client(folder, port)
    with bridge.online() as probe:
        probe.send(bare.topic, "ON", retain=True)
        probe.send(bridge.topic, "Out 21.5°C")
        wait_for(lambda: probe.json("scd/bench/d0/state").get("text") == "Out 21.5°C")
        bridge.stop()
    times: dict[Program, list[float]] = {bridge: [], bare: []}
    for _ in range(STARTS):
        for program in random.sample(list(times), len(times)):
            times[program].append(_seconds_to_draw(program))
    bridge_ms, bare_ms = median(times[bridge]) * 1000, median(times[bare]) * 1000
    yield Result(
        "From process start to the saved text on the pins, median",
        "at most 1.5 times the bare client",
        f"{bridge_ms / bare_ms:.2f} times: bridge {bridge_ms:.0f} ms, bare client {bare_ms:.0f} ms",
        bridge_ms <= 1.5 * bare_ms,
    )


def _seconds_to_draw(program: Program) -> float:
    """Time the last edge before the pins go quiet, so that the whole picture is counted."""
    started = time.monotonic()
    with program:
        edge = 0.0
        while edge < started or edge != program.last_edge:
            edge = program.last_edge
            time.sleep(0.5)
            if not program.running:
                raise RuntimeError(f"the {program.name} ended:\n{program.log[-3000:]}")
    return edge - started
