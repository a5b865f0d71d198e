"""The bridge on a bus that only notes when it is written to. SIGTERM prints the notes as JSON."""

import json
import signal
import sys
import time
from pathlib import Path

from scd_bridge.config.reader import load_config
from scd_bridge.service.runner import Runner


class NotingBus:
    """Keeps the time and the length of each write, by LOAD pin."""

    def __init__(self) -> None:
        self.writes: list[tuple[int, float, int]] = []

    def write(self, load: int, data: bytes) -> None:
        """Note a write."""
        self.writes.append((load, time.monotonic(), len(data)))

    def reset(self) -> None:
        """There is no RST."""

    def close(self) -> None:
        """Nothing is open."""


if __name__ == "__main__":
    bus = NotingBus()
    runner = Runner(load_config(Path(sys.argv[1])), lambda: bus)
    signal.signal(signal.SIGTERM, lambda *_: runner.stop())
    runner.run()
    print(json.dumps(bus.writes))
