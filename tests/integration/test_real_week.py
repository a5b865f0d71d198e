"""A week in an untidy home of 600 entities, with the suggested pages, read off the pins."""

import random
import re
from dataclasses import replace

import pytest

from tests.integration.dialog import answer, submit
from tests.integration.real_home import ROWS, RealHome, Row
from tests.integration.wire import FOUR, TEN

ROOMS = ("Attic", "Den", "Hall", "Loft", "Nursery", "Office", "Pantry", "Porch", "Shed", "Study")
IN_EACH_ROOM = (
    Row(
        maker="Aqara",
        model="MCCGQ11LM",
        device="{} window",
        name="Door",
        device_class="window",
        also="a battery",
    ),
    Row(
        maker="Signify",
        model="Hue motion sensor",
        device="{} Motion Sensor",
        name="Motion",
        device_class="motion",
        also="a battery, a temperature sensor",
    ),
    Row(
        maker="YoLink",
        model="LeakSensor",
        device="{} Leak Sensor",
        name="Moisture",
        device_class="moisture",
        also="a battery",
    ),
    Row(
        maker="Heiman",
        model="HS1SA",
        device="{} smoke alarm",
        name="Smoke",
        device_class="smoke",
        also="a battery",
    ),
    *(
        Row(
            maker="Shelly",
            device=f"shellyplug-7A31C{number}",
            domain="switch",
            also="power and energy sensors",
        )
        for number in range(10)
    ),
    *(Row(maker="IKEA", device=f"{{}} lamp {number}", domain="light") for number in range(8)),
)
CAMERAS = [Row(device=f"Camera {number}", domain="alarm_control_panel") for number in range(9)]
CLOCK = re.compile(r"\d\d:\d\d")
# The device, the entity's name, and what must be read on the display.
EVENTS = (
    ("Den window", "Door", ["Den", "Open"]),
    ("Guest Suite", "", ["Guest", "Unlocked"]),
    ("Half wall switch", "Battery", ["Half", "5%"]),
    ("Shed Leak Sensor", "Moisture", ["Shed", "Wet"]),
    ("Loft smoke alarm", "Smoke", ["Loft", "SMOKE|FIRE"]),
    ("CO Melder", "Sicherheit", ["Technik", "CO!"]),
    ("Alarmanlage", "", ["Alarm", "Triggered|ALARM|SOS"]),
)


def passes_by(word, pictures):
    """Tell whether a word stood still or scrolled by. Beside an icon, three letters fit."""
    pieces = (word[start : start + 3] for start in range(max(len(word) - 2, 1)))
    return all(any(piece in text.replace("…", piece[-1]) for text in pictures) for piece in pieces)


@pytest.mark.parametrize("display", [FOUR, TEN], ids=["4", "10"])
async def test_a_quiet_week_and_then_one_event_of_each_kind(hass, home, wire, display):
    await home.restart_bridge(display)
    real, generator = RealHome(hass), random.Random(1)
    rooms = [
        replace(row, device=row.device.format(room), area=room)
        for room in ROOMS
        for row in IN_EACH_ROOM
    ]
    added = {row: real.add(row) for row in (*ROWS, *rooms, *CAMERAS)}
    assert len(real.entities) >= 600
    # It rains, phones run flat, the car's flap is open, lights go on, and the cameras are armed.
    daily_life = [
        (entity, "armed_away" if row in CAMERAS else entity.active)
        for row, entity in added.items()
        if row.right == "left out"
        or row in CAMERAS
        or row.domain in ("light", "switch")
        or row.device_class == "motion"
    ]
    for entity, state in daily_life:
        real.set(entity, state)
    assert (await answer(hass, await submit(hass, home.entry, "suggested")))[
        "type"
    ] == "create_entry"

    async def everything_seen(seconds):
        seen = set()
        for _ in range(4 * seconds):
            await home.wait(0.25)
            seen.add(home.reads)
        return {text for text in seen if not CLOCK.fullmatch(text)}

    for _ in range(7 * 4):
        for entity, state in daily_life:
            real.set(entity, generator.choice([entity.quiet, state, state, "unavailable"]))
        await home.jump(hours=6)
        assert wire.bench.state["hidden_pages"] == wire.bench.state["pages"][1:]
        assert CLOCK.fullmatch(home.reads)

    by_name = {(row.device, row.name): entity for row, entity in added.items()}
    for device, name, words in EVENTS:
        entity = by_name[device, name]
        real.set(entity, entity.active)
        seen = await everything_seen(10)
        assert all(any(passes_by(one, seen) for one in word.split("|")) for word in words), seen
        real.set(entity, entity.quiet)
        await home.wait(2)
        assert CLOCK.fullmatch(home.reads)
    assert wire.bench.errors == []
