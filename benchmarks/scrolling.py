"""A full bus that scrolls smoothly: is any frame late?"""

import json
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from .harness import LONG_TEXT, SIXTEEN_PINS, Bridge, Result

SECONDS = 15
_FRAME = 1 / 30  # five characters a second, in six steps each
_REWRITE_BYTES = 61  # the full rewrite of every 30 s is not a frame
_LAYOUTS = {
    "one display": [list(SIXTEEN_PINS)],
    "16 displays": [[pin] for pin in SIXTEEN_PINS],
}


def measure(folder: Path, port: int) -> Iterator[Result]:
    """A frame is late if it comes half a frame or more after its time, or not at all."""
    for name, displays in _LAYOUTS.items():
        (folder / name).mkdir()
        modules = _frame_times(Bridge(folder / name, port, displays, record=True))
        delays = [delay for times in modules for delay in _delays(times)]
        missing = sum(max(0, round(SECONDS / _FRAME) - 1 - len(times)) for times in modules)
        late = missing + sum(delay >= _FRAME / 2 for delay in delays)
        yield Result(
            f"16 modules that scroll at 30 frames a second, as {name}",
            "no late frame",
            f"{late} of {len(delays)} late; the worst delay is {max(delays) * 1000:.1f} ms",
            not late,
        )


def _frame_times(bridge: Bridge) -> list[list[float]]:
    """Scroll a text on each display, and return the times of each module's frames."""
    with bridge.online() as probe:
        for root in bridge.roots:
            probe.send(f"{root}/set", json.dumps({"text": LONG_TEXT, "smooth": True, "speed": 5}))
            time.sleep(_FRAME / len(bridge.roots))  # real displays do not start together
        time.sleep(4)  # a text rests on its start
        start = time.monotonic()
        time.sleep(SECONDS)
        writes = bridge.stop_and_read_writes()
    frames = [
        write
        for write in writes
        if start <= write.time < start + SECONDS and len(write.data) != _REWRITE_BYTES
    ]
    return [[frame.time for frame in frames if frame.load == pin] for pin in SIXTEEN_PINS]


def _delays(times: list[float]) -> list[float]:
    """Measure each frame against an even beat, placed so that no frame is early."""
    offsets = [0.0]
    for earlier, later in pairwise(times):
        offsets.append(offsets[-1] + later - earlier - _FRAME)
    return [offset - min(offsets) for offset in offsets]
