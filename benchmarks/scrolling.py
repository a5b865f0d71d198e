"""A full bus, scrolling smoothly."""

import json
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from rig.probe import Probe
from rig.process import Process, wait_for

from . import field, usage
from .field import Result

SECONDS = 30
FRAME = 1 / 30  # five characters a second, in six steps each
_PINS = list(range(12, 28))
_REWRITE_BYTES = 61
_TEXT = ("The_quick_brown_fox_jumps_over_the_lazy_dog." * 24)[:1024]
_LAYOUTS = {"as one display": [_PINS], "as 16 displays": [[pin] for pin in _PINS]}


def measure(folder: Path, port: int) -> Iterator[Result]:
    """A frame is late if it comes half a frame or more after its time, or not at all."""
    for name, displays in _LAYOUTS.items():
        share, frames = _scroll(folder, port, displays)
        delays = [delay for times in frames for delay in _delays(times)]
        missing = sum(max(0, round(SECONDS / FRAME) - 1 - len(times)) for times in frames)
        late = missing + sum(delay >= FRAME / 2 for delay in delays)
        yield Result(
            f"16 ten-character modules at 30 frames a second, {name}",
            "under 5% of one core, the bus aside, and no late frame",
            f"{share:.1%}; {late} of {len(delays)} module frames late, "
            f"the worst delay {max(delays) * 1000:.1f} ms",
            share < 0.05 and not late,
        )


def _scroll(folder: Path, port: int, displays: list[list[int]]) -> tuple[float, list[list[float]]]:
    """Give the share of a core that it took, and each module's frame times."""
    name = f"scroll{len(displays)}"
    tables = (
        f'[displays.d{n}]\npart = "SCD55100A"\nload = {pins}\n' for n, pins in enumerate(displays)
    )
    config = field.write_config(folder, name, port, "".join(tables))
    command = [field.PYTHON, field.HERE / "contenders/busless.py", config]
    with Probe(port, f"scd/{name}/status") as probe, Process(command, folder / name) as bridge:
        wait_for(lambda: probe.latest)
        for number in range(len(displays)):
            payload = json.dumps({"text": _TEXT, "smooth": True, "speed": 5})
            probe.send(f"scd/{name}/d{number}/set", payload)
            time.sleep(FRAME / len(displays))  # spread over a frame, as by chance they would be
        time.sleep(4)  # a text rests on its start
        start, used = time.monotonic(), usage.processor_seconds(bridge.pid)
        time.sleep(SECONDS)
        share = (usage.processor_seconds(bridge.pid) - used) / (time.monotonic() - start)
        bridge.stop()
    writes = json.loads(bridge.log.splitlines()[-1])
    frames = [w for w in writes if start <= w[1] < start + SECONDS and w[2] != _REWRITE_BYTES]
    return share, [[at for load, at, _ in frames if load == pin] for pin in _PINS]


def _delays(times: list[float]) -> list[float]:
    """Measure each frame against an even beat that no frame is ahead of."""
    behind = [0.0]
    for earlier, later in pairwise(times):
        behind.append(behind[-1] + later - earlier - FRAME)
    return [one - min(behind) for one in behind]
