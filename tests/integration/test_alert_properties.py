"""Generated nights, read off the pins of two displays that are off, against a simple model.

- An active hazard that is not acknowledged is named within 2 s, and again in every round.
- Nothing shows that has ended, or that has been acknowledged.
- Nothing is acknowledged that was not shown: the model takes what was on the pins at the press.
"""

import os
import random

import pytest
from homeassistant.util import dt as dt_util

from tests.integration.test_acknowledge import TWO

DISPLAYS = {"status": "light.hall_status", "door": "light.door"}
PLACES = ("Attic", "Sink", "Den", "Shed")
SNOOZES = {"smoke": 600, "gas": 600, "carbon_monoxide": 600, "moisture": 12 * 3600}
NIGHTS = int(os.environ.get("SCD_FUZZ", "0")) or 6


def now():
    return dt_util.utcnow().timestamp()


class Night:
    def __init__(self, home, seed):
        self.home, self.random, self.story = home, random.Random(seed), []
        places = self.random.sample(PLACES, self.random.randint(2, 4))
        self.classes = {place: self.random.choice(list(SNOOZES)) for place in places}
        self.states = dict.fromkeys(places, "off")
        self.active = set()
        self.seen_until = {}

    async def set_up(self):
        await self.home.restart_bridge(TWO)
        for place, device_class in self.classes.items():
            self.home.add(f"binary_sensor.{place.lower()}", "off", device_class=device_class)
        for display in DISPLAYS:
            await self.home.add_page("summary", what="hazards", alert=True, display=display)
            await self.home.add_page("clock", "clock", clock="%H:%M", display=display)
            self.home.wire.send("set/state", "OFF", display)

    @property
    def due(self):
        return {place for place in self.active if self.seen_until.get(place, 0) <= now()}

    def named(self, display):
        return {place for place in self.classes if place in self.home.reads_on(display)}

    def report(self):
        """Change a sensor in the model, and return the change."""
        place = self.random.choice(list(self.classes))
        state = self.states[place] = self.random.choice(["on", "on", "off", "unavailable"])
        if state == "off":
            self.active.discard(place)
            self.seen_until.pop(place, None)
        elif state == "on":
            self.active.add(place)
        self.story.append((place, state))
        return f"binary_sensor.{place.lower()}", state

    def note_press(self, display, is_heard=True):
        for place in self.named(display):
            self.story.append(("pressed on", place))
            if self.states[place] == "unavailable" and is_heard:
                self.active.remove(place)
            else:
                self.seen_until[place] = now() + SNOOZES[self.classes[place]]

    async def sensor_changes(self):
        before = set(self.active)
        self.home.set(*self.report())
        seen = {display: set() for display in DISPLAYS}
        for _ in range(4):
            await self.home.wait(0.5)
            for display in DISPLAYS:
                seen[display] |= self.named(display)
        assert all(self.active - before <= names for names in seen.values()), str(self.story)

    async def somebody_presses(self):
        display = self.random.choice(list(DISPLAYS))
        self.note_press(display)
        if self.random.random() < 0.5:
            await self.home.acknowledge(DISPLAYS[display])
        else:
            self.home.wire.send("set/acknowledge", "", display)

    async def home_assistant_restarts(self):
        await self.home.stop_home_assistant()
        display = self.random.choice(list(DISPLAYS))
        if self.random.random() < 0.5:
            self.note_press(display, is_heard=False)
            self.home.wire.send("set/acknowledge", "", display)
        await self.home.wait(20)
        await self.home.start_home_assistant(dict([self.report()]))

    async def the_bridge_restarts(self):
        self.home.wire.stop_bridge()
        await self.home.change(*self.report())
        await self.home.restart_bridge()

    async def time_passes(self):
        await self.home.wait(minutes=self.random.choice([1, 4, 11]))

    async def check_a_round(self):
        await self.home.wait(2)
        at_first, seen = self.due, {display: set() for display in DISPLAYS}
        for _ in range(2 * len(self.classes) + 2):
            for display in DISPLAYS:
                seen[display] |= self.named(display)
            await self.home.wait(2.5)
        soon_due = {place for place in self.active if self.seen_until.get(place, 0) <= now() + 2}
        for names in seen.values():
            assert at_first <= names <= soon_due, str(self.story)
        if at_first != soon_due:  # let a hazard that has just come back have its first turn
            await self.check_a_round()


@pytest.mark.parametrize("seed", range(NIGHTS))
async def test_a_generated_night(home, seed):
    night = Night(home, seed)
    await night.set_up()
    steps = [night.sensor_changes] * 5 + [night.somebody_presses] * 3
    steps += [night.home_assistant_restarts, night.the_bridge_restarts, night.time_passes]
    for _ in range(25):
        step = night.random.choice(steps)
        night.story.append(step.__name__)
        await step()
        await night.check_a_round()
    assert any("pressed on" in entry for entry in night.story)
    assert home.wire.bench.errors == []
