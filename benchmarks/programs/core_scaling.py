"""Time the core on a fake clock at two sizes of each load, and print the ratios as JSON."""

import json
import time
from pathlib import Path
from statistics import median

from scd_bridge.clock import Now
from scd_bridge.config.reader import parse_config
from scd_bridge.protocol.hub import Hub
from scd_bridge.protocol.retained import Delivery
from scd_bridge.service.output import Output

BASE = {"displays": 1, "pages": 3, "characters": 100}
WORDS = "Washer done, 21.5° outside. " * 40


class NullBus:
    """A bus that costs no time."""

    def write(self, load: int, data: bytes) -> None:
        """Drop the bytes."""

    def reset(self) -> None:
        """Do nothing."""

    def close(self) -> None:
        """Do nothing."""


def run_a_minute(displays: int, pages: int, characters: int) -> None:
    """Send every page six times, and draw and report all that follows."""
    tables = (f'[displays.d{n}]\npart = "SCD55100A"\nload = {12 + n}\n' for n in range(displays))
    config = parse_config("".join(tables).encode(), Path("scaling.toml"), {})
    hub = Hub(config, "")
    output = Output(config, NullBus, hub.warn)
    # The displays get their pages at different moments, so their frames do not coincide.
    sends = sorted(
        (
            (10.0 * turn + 0.013 * display, f"{hub.topics.root}d{display}/set/page/p{page}")
            for turn in range(6)
            for display in range(displays)
            for page in range(pages)
        ),
        reverse=True,
    )
    clock = 0.0
    while clock < 60:
        now = Now(clock, clock)
        while sends and sends[-1][0] <= clock:
            text = f"{clock:02.0f} {WORDS}"[:characters]
            hub.receive(sends.pop()[1], text.encode(), Delivery.LIVE, now)
        output.draw(hub.tick(now), clock)
        for message in hub.news(now):
            assert b'"error"' not in message.payload
        clock = min(hub.deadline(True), output.deadline, sends[-1][0] if sends else 60)


def seconds(sizes: dict[str, int], runs: int) -> float:
    """Give the mean processor time of some runs."""
    start = time.process_time()
    for _ in range(runs):
        run_a_minute(**sizes)
    return (time.process_time() - start) / runs


def time_ratio(larger: dict[str, int]) -> float:
    """Time the two sizes alternately and for about as long, so that noise affects both alike."""
    return median(seconds(larger, 1) / seconds(BASE, 10) for _ in range(11))


if __name__ == "__main__":
    print(json.dumps({key: time_ratio(BASE | {key: size * 10}) for key, size in BASE.items()}))
