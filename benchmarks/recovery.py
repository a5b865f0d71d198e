"""How soon the bridge is back after its broker is."""

import os
import signal
import time
from collections.abc import Iterator
from pathlib import Path

from rig.mosquitto import Mosquitto
from rig.probe import Probe
from rig.process import wait_for

from . import field
from .field import Result

OUTAGES = (1, 5, 10, 15)  # seconds


def measure(folder: Path, port: int) -> Iterator[Result]:
    """A killed broker forgets everything. A frozen one keeps its sockets open and says nothing."""
    with Mosquitto(folder) as broker, field.bridge(folder, broker.port, "back"):
        _seconds_until_back(broker, "start")
        killed, frozen = [], []
        for seconds in OUTAGES:
            broker.kill()
            time.sleep(seconds)
            broker.start()
            killed.append(_seconds_until_back(broker, f"killed {seconds}"))
            os.kill(broker.pid, signal.SIGSTOP)
            time.sleep(seconds)
            os.kill(broker.pid, signal.SIGCONT)
            frozen.append(_seconds_until_back(broker, f"frozen {seconds}"))
    yield Result(
        "from the broker's return until a command is answered, worst",
        "within 10 s",
        f"{max(killed):.1f} s after a restart, {max(frozen):.1f} s after silence",
        max(killed + frozen) <= 10,
    )


def _seconds_until_back(broker: Mosquitto, text: str) -> float:
    start = time.monotonic()
    with Probe(broker.port) as probe:

        def back() -> bool:
            probe.send("scd/back/status/set/text", text)
            online = probe.latest.get("scd/back/status") == b"online"
            answered = probe.json("scd/back/status/state").get("text") == text
            return online and answered and "scd/back/info" in probe.latest

        wait_for(back, 60)
        return time.monotonic() - start
