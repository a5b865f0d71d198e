"""How soon a critical notification reaches the pins of a bridge that is as busy as it can be."""

import json
import random
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from rig.bridge import spell
from rig.probe import Probe
from rig.process import wait_for
from scd_bridge.bus.simulated import SimulatedBus
from scd_bridge.config.reader import load_config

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
            text = f"FIRE {number}"
            alarm = json.dumps({"text": text, "id": text, "priority": "critical", "hold": True})
            sent[text] = publisher.send(f"{root}/set/notify", alarm)
            _wait_until_shown(probe, root, text)
            probe.send(f"{root}/set/dismiss", text)
            probe.send(f"{root}/set/notify", _WAITING)  # fill the place that the alarm took
        shown = _first_pictures(bridge)
    ms = [(shown[text] - at) * 1000 for text, at in sent.items()]
    yield Result(
        f"A critical notification on a full bridge: from publish to picture, worst of {ALARMS}",
        "within 50 ms",
        f"{max(ms):.1f} ms; the median is {median(ms):.1f} ms",
        max(ms) <= 50,
    )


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


def _wait_until_shown(probe: Probe, root: str, alarm_id: str) -> None:
    wait_for(lambda: {"type": "shown", "id": alarm_id} in probe.all_json(f"{root}/event"))


def _first_pictures(bridge: Bridge) -> dict[str, float]:
    """Replay the last display's bytes into the chip model, and time each text's first picture."""
    config = load_config(bridge.config_file, {})
    *_, display = config.displays.values()
    bus = SimulatedBus(config)
    first: dict[str, float] = {}
    for write in bridge.stop_and_read_writes():
        if write.load == SIXTEEN_PINS[-1]:
            bus.write(write.load, write.data)
            first.setdefault(spell(bus.board.seen(display.modules)), write.time)
    return first
