"""How soon a critical notification reaches the pins of a bridge that is as busy as it can be."""

import json
import random
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from rig.probe import Probe
from rig.process import wait_for

from .harness import LONG_TEXT, SIXTEEN_PINS, Bridge, Publisher, Result

ALARMS = 200
PAGES = QUEUE = 32
_SCROLLING = {"text": LONG_TEXT[:200], "smooth": True, "speed": 5}
_WAITING = json.dumps(_SCROLLING | {"duration": 600})


def measure(folder: Path, port: int) -> Iterator[Result]:
    """The alarms go to the display that is drawn last."""
    bridge = Bridge(folder, port, [[pin] for pin in SIXTEEN_PINS], record=True)
    root, dice = bridge.roots[-1], random.Random(1)
    sent: dict[str, float] = {}
    with bridge.online("scd/bench/+/+") as probe:
        _fill_displays(bridge, probe)
        publisher = Publisher(port)
        for number in range(ALARMS):
            time.sleep(dice.uniform(0.03, 0.07))  # so that alarms meet every phase of a frame
            sent |= raise_and_dismiss(publisher, probe, root, number)
            probe.send(f"{root}/set/notify", _WAITING)  # fill the place that the alarm took
        writes = bridge.stop_and_read_writes()
    work = f"A critical notification on a full bridge: from publish to picture, worst of {ALARMS}"
    yield slowest_alarm(work, sent, bridge.last_displays_texts(writes))


def raise_and_dismiss(
    publisher: Publisher, probe: Probe, root: str, number: int
) -> dict[str, float]:
    """Send an alarm, and dismiss it once it has shown. Give its text, with the time of sending."""
    text = f"FIRE {number}"
    alarm = {"text": text, "id": text, "priority": "critical", "hold": True}
    sent = publisher.send(f"{root}/set/notify", json.dumps(alarm))
    wait_for(lambda: {"type": "shown", "id": text} in probe.all_json(f"{root}/event"))
    probe.send(f"{root}/set/dismiss", text)
    return {text: sent}


def slowest_alarm(work: str, sent: dict[str, float], shown: list[tuple[str, float]]) -> Result:
    """Time each alarm to its first whole picture."""
    first = dict(reversed(shown))
    ms = [(first[text] - at) * 1000 for text, at in sent.items()]
    measured = f"{max(ms):.1f} ms; the median is {median(ms):.1f} ms"
    return Result(work, "within 50 ms", measured, max(ms) <= 50)


def _fill_displays(bridge: Bridge, probe: Probe) -> None:
    """Give each display all the pages and notifications that it can hold, and let them scroll."""
    for root in bridge.roots:
        for number in range(PAGES):
            probe.send(f"{root}/set/page/p{number}", json.dumps(_SCROLLING))
        for _ in range(QUEUE + 1):  # one shows, and the others wait
            probe.send(f"{root}/set/notify", _WAITING)

    def is_full(root: str) -> bool:
        state = probe.json(f"{root}/state")
        return len(state.get("pages", ())) == PAGES and state["notifications"] >= QUEUE

    wait_for(lambda: all(map(is_full, bridge.roots)))
    time.sleep(4)  # a text rests on its start
