"""How soon a press of a button turns the page."""

import json
import os
import random
import time
from collections.abc import Iterator
from contextlib import closing
from itertools import cycle
from pathlib import Path
from statistics import median

from rig.process import wait_for
from scd_bridge.bus.buttons import SimulatedButtons

from .harness import Bridge, Result

PRESSES = 200
_PIN = 17
_PAGES = {"a": "ABCDEFGHIJ", "b": "KLMNPQRSTU"}


def measure(folder: Path, port: int) -> Iterator[Result]:
    """A press is known at its release, so the time starts at that edge."""
    bridge = Bridge(folder, port, record=True, more=f"[buttons.desk]\npin = {_PIN}\n")
    os.mkfifo(fifo := folder / "buttons")
    bridge.env["SCD_SIMULATED_BUTTONS"] = str(fifo)
    root, dice = bridge.roots[0], random.Random(1)
    released = []
    with closing(SimulatedButtons(str(fifo))) as buttons, bridge.online() as probe:
        for name, text in _PAGES.items():
            probe.send(f"{root}/set/page/{name}", json.dumps({"text": text, "duration": 600}))
        wait_for(lambda: len(probe.json(f"{root}/state").get("pages", ())) == len(_PAGES))
        time.sleep(1)
        for _ in range(PRESSES):
            buttons.set(_PIN, True)
            time.sleep(dice.uniform(0.05, 0.1))
            released.append(time.monotonic())
            buttons.set(_PIN, False)
            time.sleep(0.1)
        shown = bridge.last_displays_texts(bridge.stop_and_read_writes())
    ms = [
        (next(at for text, at in shown if text == page and at > release) - release) * 1000
        for release, page in zip(released, cycle(reversed(_PAGES.values())))
    ]
    yield Result(
        f"A button: from a press's event to the next page's last edge, worst of {PRESSES}",
        "within 5 ms",
        f"{max(ms):.1f} ms; the median is {median(ms):.1f} ms",
        max(ms) <= 5,
    )
