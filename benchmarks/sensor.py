"""A sensor that publishes far too often, to pages in the configuration: what else suffers?"""

import json
import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from rig.probe import Probe
from rig.process import wait_for

from .alarm import raise_and_dismiss, slowest_alarm
from .harness import SIXTEEN_PINS, Bridge, Publisher, Result
from .live_pages import SECONDS
from .scrolling import late_frames, start_scrolling

RATE, ALARM_EVERY = 100, 2
_TOPIC = "zigbee2mqtt/Desk sensor"
_UNITS = {"temperature": "°C", "humidity": "%", "power": "W"}
_PINS = SIXTEEN_PINS[:5]
_FOLLOWING, _SCROLLING = slice(0, 2), slice(2, 4)  # the last display gets the alarms


def measure(folder: Path, port: int) -> Iterator[Result]:
    """Every message changes every reading, which costs most."""
    pages = "".join(
        f'[displays.d{number}.pages.{field}]\ntopic = "{_TOPIC}"\nfield = "{field}"\n'
        f'unit = "{unit}"\n'
        for number in range(_FOLLOWING.stop)
        for field, unit in _UNITS.items()
    )
    bridge = Bridge(folder, port, [[pin] for pin in _PINS], record=True, more=pages)
    state_topics = {f"{root}/state" for root in bridge.roots[_FOLLOWING]}
    with bridge.online("scd/bench/+/+") as probe, ThreadPoolExecutor() as pool:
        start_scrolling(probe, bridge.roots[_SCROLLING])
        wait_for(bridge.state_file.exists, 10)
        saved, heard = bridge.state_file.stat().st_mtime_ns, len(probe.heard)
        start, used = time.monotonic(), bridge.processor_seconds
        alarms = pool.submit(_send_alarms, port, probe, bridge.roots[-1], start)
        _send_readings(port, start)
        share = (bridge.processor_seconds - used) / (time.monotonic() - start)
        written = bridge.state_file.stat().st_mtime_ns != saved
        states = sum(topic in state_topics for topic, _ in probe.heard[heard:])
        sent, writes = alarms.result(), bridge.stop_and_read_writes()
    for pin in _PINS[_FOLLOWING]:
        if sum(write.load == pin and write.time > start for write in writes) < SECONDS / 2:
            raise RuntimeError(f"the pages did not follow the sensor:\n{bridge.log[:1000]}")
    per_second = states / len(state_topics) / SECONDS
    yield Result(
        f"Six pages that follow a sensor with {RATE} messages a second, beside scrolls and alarms",
        "within 10% of one core, with no write to the SD card",
        f"{share:.1%}; {'the state file was written' if written else 'no write'}",
        share <= 0.1 and not written,
    )
    yield Result(
        f"The same: `state` messages of its two displays in {SECONDS} s",
        "at most one a second for each",
        str(states),
        per_second <= 1,
    )
    yield late_frames("The same: the scrolls", writes, _PINS[_SCROLLING], start, SECONDS)
    work = f"The same: an alarm, worst of {len(sent)}"
    yield slowest_alarm(work, sent, bridge.last_displays_texts(writes))


def _send_readings(port: int, start: float) -> None:
    publisher = Publisher(port)
    for number in range(SECONDS * RATE):
        time.sleep(max(0, start + number / RATE - time.monotonic()))
        reading = {
            "battery": 97,
            "humidity": 40 + number % 23,
            "last_seen": f"2026-06-01T12:00:{number // RATE % 60:02}Z",
            "linkquality": 100 + number % 50,
            "power": 100 + number * 7 % 900,
            "temperature": (180 + number % 70) / 10,
            "update": {"installed_version": 4105, "latest_version": 4105, "state": "idle"},
            "voltage": 3000,
        }
        publisher.send(_TOPIC, json.dumps(reading, separators=(",", ":")))


def _send_alarms(port: int, probe: Probe, root: str, start: float) -> dict[str, float]:
    publisher, dice = Publisher(port), random.Random(1)
    sent: dict[str, float] = {}
    for number in range(SECONDS // ALARM_EVERY):
        due = start + (number + dice.uniform(0, 0.5)) * ALARM_EVERY
        time.sleep(max(0, due - time.monotonic()))
        sent |= raise_and_dismiss(publisher, probe, root, number)
    return sent
