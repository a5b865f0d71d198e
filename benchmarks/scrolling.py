"""A full bus that scrolls smoothly: is any frame late?"""

import json
import time
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

from rig.probe import Probe

from .harness import LONG_TEXT, SIXTEEN_PINS, Bridge, Result, Write

SECONDS = 15
_FRAME = 1 / 30  # five characters a second, in six steps each
_REWRITE_BYTES = 61  # the full rewrite of every 30 s is not a frame
_LAYOUTS = {
    "one display": [list(SIXTEEN_PINS)],
    "16 displays": [[pin] for pin in SIXTEEN_PINS],
}


def measure(folder: Path, port: int) -> Iterator[Result]:
    """Scroll a text on each display."""
    for name, displays in _LAYOUTS.items():
        (folder / name).mkdir()
        bridge = Bridge(folder / name, port, displays, record=True)
        with bridge.online() as probe:
            start_scrolling(probe, bridge.roots)
            start = time.monotonic()
            time.sleep(SECONDS)
            writes = bridge.stop_and_read_writes()
        work = f"16 modules that scroll at 30 frames a second, as {name}"
        yield late_frames(work, writes, SIXTEEN_PINS, start, SECONDS)


def start_scrolling(probe: Probe, roots: list[str]) -> None:
    """Send a long text to displays, and return once it moves."""
    for root in roots:
        probe.send(f"{root}/set", json.dumps({"text": LONG_TEXT, "smooth": True, "speed": 5}))
        time.sleep(_FRAME / len(roots))  # real displays do not start together
    time.sleep(4)  # a text rests on its start


def late_frames(
    work: str, writes: list[Write], pins: Iterable[int], start: float, seconds: float
) -> Result:
    """A frame is late if it comes half a frame or more after its time, or not at all."""
    frames = [
        write
        for write in writes
        if start <= write.time < start + seconds and len(write.data) != _REWRITE_BYTES
    ]
    modules = [[frame.time for frame in frames if frame.load == pin] for pin in pins]
    delays = [delay for times in modules for delay in _delays(times)]
    missing = sum(max(0, round(seconds / _FRAME) - 1 - len(times)) for times in modules)
    late = missing + sum(delay >= _FRAME / 2 for delay in delays)
    measured = f"{late} of {len(delays)} late; the worst delay is {max(delays) * 1000:.1f} ms"
    return Result(work, "no late frame", measured, not late)


def _delays(times: list[float]) -> list[float]:
    """Measure each frame against an even beat, placed so that no frame is early."""
    offsets = [0.0]
    for earlier, later in pairwise(times):
        offsets.append(offsets[-1] + later - earlier - _FRAME)
    return [offset - min(offsets) for offset in offsets]
