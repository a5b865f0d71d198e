"""A full bridge of pages that follow sensors: its processor time, and its writes to the SD card."""

import json
import time
from collections.abc import Iterator
from pathlib import Path

from .harness import SIXTEEN_PINS, Bridge, Publisher, Result

PAGES, UPDATE_EVERY = 32, 2
SECONDS = 66  # longer than the minute for which the bridge may put a write off


def measure(folder: Path, port: int) -> Iterator[Result]:
    """The updates are spread evenly, which costs most, because each one wakes the bridge."""
    bridge = Bridge(folder, port, [[pin] for pin in SIXTEEN_PINS])
    topics = [f"{root}/set/page/p{page}" for page in range(PAGES) for root in bridge.roots]
    with bridge.online() as probe:
        publisher = Publisher(port)
        start, used = time.monotonic(), bridge.processor_seconds
        for number in range(SECONDS * len(topics) // UPDATE_EVERY):
            time.sleep(max(0, start + number * UPDATE_EVERY / len(topics) - time.monotonic()))
            update, index = divmod(number, len(topics))
            value = (update * 7 + index) % 300 / 10
            page = {"text": "In", "value": value, "unit": "°C", "keep": False, "lifetime": 900}
            publisher.send(topics[index], json.dumps(page, separators=(",", ":")))
        share = (bridge.processor_seconds - used) / (time.monotonic() - start)
        written = bridge.state_file.exists()
        if {len(probe.json(f"{root}/state")["pages"]) for root in bridge.roots} != {PAGES}:
            raise RuntimeError(f"the bridge did not accept the pages:\n{bridge.log[-1000:]}")
    yield Result(
        f"{len(topics)} live pages on 16 displays, each updated every {UPDATE_EVERY} s",
        "under 15% of one core, with no write to the SD card",
        f"{share:.1%}; {'the state file was written' if written else 'no write'}",
        share < 0.15 and not written,
    )
