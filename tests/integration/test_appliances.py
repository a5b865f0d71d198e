"""An appliance's page, from the start of a run until its door opens."""

import random
from datetime import timedelta
from itertools import groupby

import pytest
from homeassistant.core import State
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from custom_components.scd_display.pages.kinds.shared.cycle import Cycle, Phase
from custom_components.scd_display.pages.model.settings import Settings
from custom_components.scd_display.pages.model.store import Memory
from tests.integration.laundry import scenes

STATE, POWER, LEFT, DOOR = "sensor.state", "sensor.power", "sensor.left", "binary_sensor.door"
RUNNING, PAUSED, DONE = (f":washer: Washer {word}" for word in ("Running", "Paused", "Done"))


async def add_washer(home, entity_id, **settings):
    home.add(STATE, "ready", "Washer Operation state", device="Washer")
    home.add(POWER, "1", "Washer power", device_class="power", unit_of_measurement="W")
    home.add(LEFT, "unknown", device_class="duration", unit_of_measurement="min")
    home.add(DOOR, "off", device_class="door")
    return await home.add_page(
        "appliance", entity_id=entity_id, time_left=LEFT, door=DOOR, **settings
    )


async def play(home, *steps):
    for step, (entity_id, state, reads) in enumerate(steps):
        await home.change(entity_id, state)
        assert home.reads == reads, (step, entity_id, state)


def new_cycle(hass, memory=None, **settings):
    page = Settings(kind="appliance", display="status", name="a", **settings)
    return Cycle(hass, page, memory or Memory())


def watts(value, unit="W"):
    return State(POWER, str(value), {"unit_of_measurement": unit})


def phases(cycle, freezer, trace):
    """Play states, each for its seconds, and return the phases in the order in which they came."""
    seen = []
    for state, seconds in trace:
        seen.append(cycle.update(state, None))
        freezer.tick(seconds)
        seen.append(cycle.update(state, None))
    return " ".join(phase for phase, _ in groupby(seen))


WAITING = [(3, 400), (18, 400)] * 3
TUMBLING = [(2, 192), (120, 18)]


@pytest.mark.parametrize(
    ("trace", "settings", "expected"),
    [
        (WAITING, {}, "idle"),
        (WAITING[:2] * 2 + [(1, 300)], {"threshold": 2}, "idle running done"),
        ([(70, 180), (2, 3600)], {}, "idle"),  # a dishwasher rinses, and then waits
        ([(70, 180), (2, 3600)] * 2, {}, "idle"),
        ([(2000, 1800), *TUMBLING * 2], {}, "idle running done"),
        ([(2000, 1800), *TUMBLING * 17], {}, "idle running done"),
        ([(2000, 600), (4, 280), *[(150, 10), (4, 50)] * 20], {}, "idle running"),  # it soaks
        ([(2000, 600), (4, 900), (300, 600)], {"active_minutes": 20}, "idle running"),
        ([(2000, 600), (4, 1)], {"active_minutes": 0}, "idle running done"),
    ],
)
async def test_what_power_says(hass, freezer, trace, settings, expected):
    for unit, scale in (("W", 1), ("kW", 1000))[: 1 if "threshold" in settings else 2]:
        states = [(watts(value / scale, unit), seconds) for value, seconds in trace]
        assert phases(new_cycle(hass, **settings), freezer, states) == expected


@pytest.mark.parametrize("sensor", ["state", "watts"])
async def test_done_follows_each_real_run_and_nothing_else(hass, freezer, sensor):
    cycle = new_cycle(hass)
    for is_run, moments in scenes(seed=1, count=150):
        trace = [
            (State(STATE, one.state) if sensor == "state" else watts(one.watts), one.seconds)
            for one in moments
        ]
        seen = phases(cycle, freezer, trace)
        assert (seen.count("done"), seen.endswith("done")) == (is_run, is_run), moments
        cycle.update(trace[-1][0], State(DOOR, "on"))


@pytest.mark.parametrize(
    ("key", "is_emptied", "phase"),
    [
        ("run_seen", False, Phase.DONE),
        ("run_seen", True, Phase.IDLE),
        ("done_since", False, Phase.DONE),
    ],
)
async def test_the_memory_of_0_3_0_opens(hass, key, is_emptied, phase):
    memory = Memory()
    memory.data = {key: dt_util.utcnow().isoformat(), "is_emptied": is_emptied}
    assert new_cycle(hass, memory).update(State(STATE, "ready"), None) is phase


async def test_only_the_end_of_a_run_is_done(home):
    await add_washer(home, STATE)
    await play(
        home,
        (STATE, "unavailable", ""),
        (STATE, "finished", ""),  # no run was seen
        (STATE, "run", RUNNING),
        (LEFT, "65", ":washer: Washer 1h05"),
        (STATE, "pause", PAUSED),
        (DOOR, "on", PAUSED),  # a forgotten sock
        (DOOR, "off", PAUSED),
        (STATE, "unavailable", ":washer: Washer --"),
        (STATE, "offline", ":washer: Washer --"),
        (STATE, "Disconnected", ":washer: Washer --"),
        (LEFT, "0", ":washer: Washer --"),
        (STATE, "run", RUNNING),
        (STATE, "finished", DONE),
        (LEFT, "120", DONE),
        (STATE, "unavailable", DONE),
        (STATE, "inactive", DONE),
        (DOOR, "on", ""),
        (DOOR, "off", ""),
        (LEFT, "unknown", ""),
        (STATE, "run", RUNNING),
        (STATE, "aborting", ""),
        (STATE, "ready", ""),
        (STATE, "run", RUNNING),
        (STATE, "error", ":washer: Washer Error"),
        (STATE, "ready", ""),
    )


async def test_the_forms_of_the_time_left(home):
    await add_washer(home, STATE)
    await home.change(STATE, "run")
    finish = (dt_util.utcnow() + timedelta(minutes=90)).isoformat()
    for state, attributes, reads in (
        (finish, {}, "1h30"),
        ("active", {"finishes_at": finish}, "1h30"),
        ("4500", {"unit_of_measurement": "s"}, "1h15"),
        ("1:20:00", {}, "1h20"),
        ("1:10", {}, "1h10"),
    ):
        await home.change(LEFT, state, **attributes)
        assert home.reads == f":washer: Washer {reads}"
    await home.change(LEFT, finish)
    await home.wait(minutes=10)
    assert home.reads == ":washer: Washer 1h20"


async def test_power_must_stay_low_to_end_a_run_and_high_to_start_one(home):
    await add_washer(home, POWER, done_hours=0.25)
    for power, minutes, reads in (
        ("2000", 4, ""),
        ("1900", 1, RUNNING),
        ("2", 4, RUNNING),
        ("300", 2, RUNNING),
        ("unavailable", 6, ":washer: Washer --"),
        ("0", 4, RUNNING),
        ("1", 2, DONE),
        ("60", 0, DONE),  # it turns the drum against creases
        ("1", 7, DONE),
        ("0", 8, ""),
    ):
        await home.change(POWER, power)
        await home.wait(minutes=minutes)
        assert home.reads == reads, (power, minutes)


async def test_washing_that_is_taken_out_at_once_is_never_done(home):
    await add_washer(home, POWER)
    await home.change(POWER, "500")
    await home.wait(minutes=6)
    assert home.reads == RUNNING
    for entity_id, state in ((POWER, "0"), (DOOR, "on"), (DOOR, "off")):
        home.set(entity_id, state)
        await home.wait(0.5)
    await home.wait(minutes=6)
    assert home.reads == ""


async def test_a_restart_neither_loses_nor_invents_done(home):
    await add_washer(home, STATE, done_hours=0.25)
    for before, minutes, after, reads in (
        ("ready", 0, "finished", ""),
        ("run", 0, "ready", ""),  # it had hardly begun
        ("run", 0, "run", RUNNING),
        ("run", 4, "ready", DONE),  # it ended meanwhile
        ("ready", 4, "ready", DONE),
        ("ready", 8, "ready", ""),
        ("run", 16, "ready", ""),  # it may have ended too long ago
    ):
        await home.change(STATE, before)
        if before == "run" and minutes:
            await home.jump(minutes=6)
        await home.stop_home_assistant()
        await home.wait(minutes=minutes)
        await home.start_home_assistant({STATE: after})
        assert home.reads == reads, (before, minutes, after)
        await home.restart_bridge()
        assert home.reads == reads


async def test_done_outlasts_an_edit_a_new_entity_id_and_an_absent_bridge(home, hass, wire):
    page = await add_washer(home, STATE)
    wire.stop_bridge()
    await home.change(STATE, "run")
    await home.change(STATE, "finished")
    await home.restart_bridge()
    assert home.reads == DONE
    er.async_get(hass).async_update_entity(STATE, new_entity_id="sensor.renamed")
    await home.edit_page(page, label="Towels", icon="shirt")
    assert home.entry.subentries[page].data["entity_id"] == "sensor.renamed"
    assert home.reads == ":shirt: Towels Done"
    await home.edit_page(page, entity_id=POWER)
    assert home.reads == ""


async def test_done_follows_only_a_run_whatever_the_restarts(hass):
    settings = Settings(kind="appliance", display="status", name="page")
    states = ["run", "pause", "ready", "finished", "unavailable", "offline", "aborting", "error"]
    chance, memory = random.Random(1), Memory()
    steady, has_run, seen = Cycle(hass, settings, Memory()), False, set()
    for _ in range(2000):
        state = State(STATE, chance.choice(states))
        door = State(DOOR, chance.choices(["off", "on", "unavailable"], [8, 1, 1])[0])
        has_run = has_run or state.state == "run"
        phase = steady.update(state, door)
        seen.add(phase)
        assert Cycle(hass, settings, memory).update(state, door) is phase
        if phase is Phase.DONE:
            assert has_run
            assert state.state not in ("run", "pause")
            assert door.state != "on"
        elif phase is Phase.IDLE:
            has_run = False
    assert seen == set(Phase)
