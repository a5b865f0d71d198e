"""The blueprints: how they are installed, and what each one makes a display show."""

import asyncio
import random
from datetime import timedelta
from hashlib import sha256
from pathlib import Path

import pytest
from homeassistant.components.automation.helpers import async_get_blueprints
from homeassistant.core import CoreState
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import (
    async_fire_time_changed,
    async_mock_service,
)

from custom_components.scd_display import blueprints
from tests.integration.laundry import scenes
from tests.integration.wire import LIGHT, SECOND, STATUS

FOLDER = "blueprints/automation/scd_display"
TARGET = {"entity_id": LIGHT}
WASHER = "sensor.washer"
DONE = ":washer: Done"
OFF, NIGHT, DAY = 0, 6.6, 53  # duties


def files_in(folder):
    return {file.name: file.read_bytes() for file in folder.glob("*.yaml")}


SHIPPED = files_in(Path(blueprints.__file__).parent)


class Home:
    """Drives an automation. Its runs may wait for hours, so nothing here waits for them to end."""

    def __init__(self, hass, wire, freezer):
        self.hass, self.wire, self.freezer = hass, wire, freezer

    async def use(self, name, **inputs):
        blueprint = {"path": f"scd_display/{name}.yaml", "input": inputs}
        config = {"automation": {"alias": "it", "use_blueprint": blueprint}}
        assert await async_setup_component(self.hass, "automation", config)
        assert self.wire.state("automation.it") == "on"

    async def run(self):
        for _ in range(150):
            await asyncio.sleep(0)

    async def set(self, entity_id, state, attributes=None):
        self.hass.states.async_set(entity_id, state, attributes)
        await self.run()

    async def wait(self, minutes):
        self.freezer.tick(timedelta(minutes=minutes))
        async_fire_time_changed(self.hass)
        await self.run()

    async def wait_until(self, hour):
        now = dt_util.now()
        ahead = now.replace(hour=hour, minute=0, second=1) - now
        await self.wait(ahead % timedelta(days=1) / timedelta(minutes=1))

    async def switch(self, action, **data):
        """Turn the display on or off, as a person does."""
        await self.hass.services.async_call("light", action, TARGET | data)
        await self.run()

    @property
    def duty(self):
        return self.wire.bench.state["duty"] if self.wire.bench.state["state"] == "ON" else OFF


@pytest.fixture
async def home(hass, wire, entry, freezer):
    """A home at noon, with the blueprints that set-up installed."""
    driver = Home(hass, wire, freezer)
    await driver.wait_until(12)
    yield driver
    if hass.states.get("automation.it"):
        await wire.call("automation.turn_off", "automation.it")


# Installing


async def test_a_file_that_a_mac_left_beside_them_is_ignored(hass, tmp_path, monkeypatch):
    shipped = tmp_path / "shipped"
    shipped.mkdir()
    (shipped / "doorbell.yaml").write_bytes(SHIPPED["doorbell.yaml"])
    (shipped / "._doorbell.yaml").write_bytes(b"\x00\x05\x16\x07\xff")
    monkeypatch.setattr(blueprints, "__file__", str(shipped / "__init__.py"))
    await blueprints.async_install_blueprints(hass)
    assert list(files_in(tmp_path / FOLDER)) == ["doorbell.yaml"]


async def test_set_up_installs_the_blueprints(hass, entry, tmp_path):
    assert files_in(tmp_path / FOLDER) == SHIPPED


@pytest.fixture
def released(monkeypatch):
    """A stand-in for a released file. tests/system/test_upgrades.py tries the real ones."""
    content = b"blueprint:\n  name: old\n"
    monkeypatch.setattr(blueprints, "_RELEASED", {sha256(content).hexdigest()})
    return content


async def test_an_unchanged_released_file_is_upgraded(hass, tmp_path, released):
    reloads = async_mock_service(hass, "automation", "reload")
    await blueprints.async_install_blueprints(hass)
    await hass.async_block_till_done()
    assert reloads == []
    for line_end in (b"\n", b"\r\n"):
        (tmp_path / FOLDER / "doorbell.yaml").write_bytes(released.replace(b"\n", line_end))
        reloads.clear()
        for _ in range(2):
            await blueprints.async_install_blueprints(hass)
        await hass.async_block_till_done()
        assert files_in(tmp_path / FOLDER) == SHIPPED
        assert len(reloads) == 1


async def test_files_that_the_user_changed_or_linked_are_kept(hass, tmp_path, released):
    folder = tmp_path / FOLDER
    folder.mkdir(parents=True)
    (folder / "doorbell.yaml").write_bytes(released + b"# Latin-1: \xe4\n")
    (folder / "night_dimming.yaml").write_bytes(SHIPPED["night_dimming.yaml"] + b"# mine\n")
    (tmp_path / "linked").write_bytes(released)
    (folder / "appliance_countdown.yaml").symlink_to(tmp_path / "linked")
    before = files_in(folder)
    await blueprints.async_install_blueprints(hass)
    assert files_in(folder) == SHIPPED | before


async def test_a_folder_that_cannot_be_written_gives_a_warning(hass, tmp_path, caplog):
    (tmp_path / "blueprints").write_text("a file in the folder's place")
    await blueprints.async_install_blueprints(hass)
    assert "Cannot install the blueprint" in caplog.text


# The doorbell


@pytest.mark.parametrize(
    ("doorbell", "idle", "rung"),
    [
        ("binary_sensor.bell", "off", "on"),
        ("event.bell", "unknown", "2026-01-01T00:00:00"),
        ("button.bell", "unknown", "2026-01-01T00:00:00"),
    ],
)
async def test_doorbell(hass, wire, home, doorbell, idle, rung):
    await home.use("doorbell", doorbell=doorbell, displays=TARGET)
    blueprint = await async_get_blueprints(hass).async_get_blueprint("scd_display/doorbell.yaml")
    [offered] = blueprint.inputs["doorbell"]["selector"]["entity"]["filter"]
    assert doorbell.split(".")[0] in offered["domain"]

    wire.send("set/state", "OFF")
    for state in (rung, "unavailable", rung, idle):
        await home.set(doorbell, state)
    assert wire.commands == []
    await home.set(doorbell, rung)
    assert wire.bench.reads() == ":bell: Door"
    assert wire.bench.duty() == DAY


# The appliance countdown

# Each story is a state before it begins, and then steps. A step is a new reading in minutes, or
# minutes that pass, and what the display shows then. None means any countdown or reading.
# The step "9>3" is a time left that runs down from 9 to 3 with the clock.
TIME_LEFT_STORIES = {
    "stays at one minute": ("0", ("7>1", "1:00"), (5, "1 min"), ("0", "Done")),
    "a pause": ("0", ("14>8", None), (40, "8 min"), ("7", "7:00"), ("0", "Done")),
    "ends ten minutes early": ("0", ("16>10", "10:00"), ("0", "Done")),
    "ends after more than half": ("0", ("90>88", None), ("44>40", None), ("0", "Done")),
    "is cancelled": ("0", ("55>49", "49:00"), ("0", "")),
    "is cancelled with the dial": ("0", ("55>49", None), ("10", None), ("0", "")),
    "is stopped after four minutes": ("0", ("10>6", None), ("0", "")),
    "the dial is turned down": ("0", ("150", None), ("60", None), ("0", "")),
    "the dial is turned up": ("0", ("10", None), ("120", None)),
    "the dial rests and is turned off": ("0", ("15", None), (6, ""), ("0", "")),
    "goes back to its length": ("0", ("7>1", None), ("120", "Done"), (200, "Done"), ("119", None)),
    "goes back after 0": ("0", ("7>1", None), ("0", "Done"), ("120", "Done"), ("119", None)),
    "adds a few minutes": ("0", ("7>1", None), ("8", "8:00")),
    "is idle and comes back": ("120", ("unavailable", ""), ("120", ""), (200, ""), ("0", "")),
    "is idle at 1 and comes back": ("1", ("unavailable", ""), (5, ""), ("1", ""), (5, "")),
    "is idle and comes back by unknown": ("unavailable", ("unknown", ""), ("120", ""), (200, "")),
    "comes back running": ("unavailable", ("45", ""), ("44", "44:00")),
    "is chosen and never started": ("0", ("30", None), (7, ""), (60, ""), ("0", "")),
    "drops out": ("0", ("30>24", None), ("unavailable", ""), (20, ""), ("9", None), ("0", "Done")),
    "goes away at its end": ("unknown", ("9>3", None), ("unavailable", None), (3, "Done")),
    "goes away for a moment": ("0", ("9>3", None), ("unknown", None), ("3", None), (9, "3 min")),
    "goes away in a pause": ("0", ("9>3", None), (20, "3 min"), ("unavailable", ""), (20, "")),
    "goes away without a run": ("0", ("3", None), ("unavailable", ""), (5, "")),
}
# Here a reading such as "+45" is the finish time that is 45 minutes from now.
FINISH_TIME_STORIES = {
    "reaches its time": ("unknown", ("+45", "45:00"), (44, None), (1, "Done")),
    "is put off": ("unavailable", ("+45", None), (30, None), ("+25", "25:00"), (25, "Done")),
    "is put off at the end": (
        "unknown",
        ("+9", None),
        (8, None),
        ("+2", None),
        (2.5, None),
        (2, "Done"),
    ),
    "is brought forward": ("unknown", ("+45", None), (20, None), ("+2", None), (2, "Done")),
    "goes back to its length": ("unknown", ("+45", None), (44, None), ("+120", "Done")),
    "the dial is turned": ("unknown", ("+10", None), ("+120", None), ("+3", None), (3, "")),
    "goes away at its end": ("unknown", ("+45", None), (44, None), ("unknown", None), (1, "Done")),
    "is cancelled": ("unknown", ("+45", None), ("unknown", ""), (60, "")),
    "is over and comes back": ("+-60", ("unavailable", ""), ("+-60", ""), (60, "")),
}


@pytest.mark.parametrize(
    "stories", [TIME_LEFT_STORIES, FINISH_TIME_STORIES], ids=["left", "finish"]
)
async def test_appliance_countdown(wire, home, stories):
    async def report(reading):
        if ">" in reading:
            first, last = map(int, reading.split(">"))
            for minutes in range(first, last, -2):
                await report(str(minutes))
                await home.wait(2)
            reading = str(last)
        if reading.startswith("+"):
            reading = (dt_util.now() + timedelta(minutes=int(reading[1:]))).isoformat()
        await home.set(WASHER, reading, {"unit_of_measurement": "min"})

    await home.use("appliance_countdown", sensor=WASHER, displays=TARGET, hold=True)
    for name, (first, *steps) in stories.items():
        await wire.call("automation.turn_off", "automation.it")
        wire.send("set/clear")
        await wire.run_bridge(10)  # or its rate limit would hold replies back
        await report(first)
        await wire.call("automation.turn_on", "automation.it")
        for step, expected in steps:
            await (report(step) if isinstance(step, str) else home.wait(step))
            shown = wire.bench.reads().removeprefix(":washer: ")
            if expected is None:
                assert shown not in ("", "Done"), (name, step)
            else:
                assert shown == expected, (name, step)


@pytest.mark.parametrize("seed", range(2))
async def test_done_follows_each_real_run_and_nothing_else(hass, home, seed):
    await home.set(WASHER, "0")
    await home.use("appliance_countdown", sensor=WASHER, displays=TARGET)
    for action in ("set_page", "remove_page", "dismiss"):
        async_mock_service(hass, "scd_display", action)
    said_done = async_mock_service(hass, "scd_display", "notify")
    for is_run, moments in scenes(seed, 9):
        said_done.clear()
        for moment in moments:
            await home.set(WASHER, str(moment.minutes_left))
            assert not said_done or moment.minutes_left == 0, moments
            await home.wait(moment.seconds / 60)
        assert len(said_done) == is_run, moments


async def test_done_shows_for_a_minute_even_if_another_display_is_away(wire, home):
    for displays in (STATUS + SECOND, STATUS):
        wire.start_bridge(displays)
        await home.wait(1)
    await home.use(
        "appliance_countdown", sensor=WASHER, displays={"entity_id": [LIGHT, "light.door"]}
    )
    for minutes in ("6", "4", "2", "0"):
        await home.wait(2)
        await home.set(WASHER, minutes)
    assert wire.bench.film(70) == [(0, DONE), (60, "")]


# Dimming


async def test_dimming_at_fixed_times(wire, home):
    await home.use("night_dimming", displays=[LIGHT])
    for hour, duty in ((22, NIGHT), (7, DAY)):
        await home.wait_until(hour)
        await wire.run_bridge(5)
        assert wire.bench.duty() == duty


async def test_dimming_catches_up_when_the_display_is_back(wire, home):
    await home.use("night_dimming", displays=[LIGHT])
    wire.stop_bridge()
    await home.wait_until(23)
    wire.start_bridge(keep_state=True)
    assert home.duty == DAY
    await home.run()
    assert home.duty == NIGHT


async def test_dimming_catches_up_when_home_assistant_starts(hass, home):
    await home.wait_until(23)
    hass.set_state(CoreState.not_running)
    await home.use("night_dimming", displays=[LIGHT])
    await hass.async_start()
    await home.run()
    assert home.duty == NIGHT


async def test_a_display_that_a_person_turned_off_stays_off(home):
    await home.use("night_dimming", displays=[LIGHT])
    await home.switch("turn_off")
    for hour in (22, 7, 22):
        await home.wait_until(hour)
        assert home.duty == OFF
    await home.switch("turn_on")
    assert home.duty == NIGHT


async def test_a_display_that_is_off_for_the_night_comes_back_unless_a_person_turned_it_off(
    hass, wire, entry, home
):
    async def restart_both_halves():
        wire.stop_bridge()
        await hass.config_entries.async_reload(entry.entry_id)
        wire.start_bridge(keep_state=True)
        await home.wait(1)

    async def switch_on_and_off_over_mqtt():
        wire.send("set/state", "ON")
        await home.run()
        assert home.duty == DAY  # whoever turns it on wants to read it
        wire.send("set/state", "OFF")

    await home.use("night_dimming", displays=[LIGHT], night_brightness=0)
    for at_night, in_the_morning in (
        (home.run, DAY),
        (restart_both_halves, DAY),
        (lambda: home.switch("turn_off"), OFF),
        (switch_on_and_off_over_mqtt, OFF),
    ):
        await home.switch("turn_on")
        await home.wait_until(22)
        assert home.duty == OFF
        await at_night()
        await home.wait_until(7)
        assert home.duty == in_the_morning, at_night


async def test_dimming_by_the_sun(home):
    await home.use("night_dimming", displays=[LIGHT], follow="sun")
    await home.set("sun.sun", "below_horizon")
    assert home.duty == NIGHT
    await home.wait_until(7)
    assert home.duty == NIGHT
    await home.set("sun.sun", "above_horizon")
    assert home.duty == DAY


async def test_dimming_by_a_light_sensor(wire, home):
    await home.use("night_dimming", displays=[LIGHT], light_sensor="sensor.lux", night_brightness=0)
    for lux, at_once, after_a_minute in (
        ("900", DAY, DAY),
        ("27", DAY, 27),
        ("0", 27, OFF),
        ("6", OFF, OFF),
        ("900", DAY, DAY),  # a lamp
        ("1", OFF, OFF),
        ("27", OFF, 27),
    ):
        await home.set("sensor.lux", lux)
        assert home.duty == at_once, lux
        await home.wait(1)
        assert home.duty == after_a_minute, lux

    wire.commands.clear()
    for lux in ("29", "25", "28"):
        await home.set("sensor.lux", lux)
        await home.wait(1)
    assert wire.commands == []

    await home.set("sensor.lux", "1")
    await home.wait(1)
    await home.switch("turn_on")
    await home.set("sensor.lux", "2")
    await home.wait(1)
    assert home.duty == 27


async def test_dimming_is_steady_beside_a_television_and_follows_the_dusk(wire, home):
    await home.use("night_dimming", displays=[LIGHT], light_sensor="sensor.lux")
    await home.set("sensor.lux", "20")
    wire.commands.clear()
    chance = random.Random(1)
    for _ in range(30):
        await home.set("sensor.lux", str(chance.randint(6, 40)))
        await home.wait(1 / 6)
    assert wire.commands == []
    for step in range(24):
        await home.set("sensor.lux", str(20 * 0.9**step))
        await home.wait(1 / 6)
    assert home.duty == NIGHT


async def test_the_times_apply_when_the_light_sensor_goes_away(home):
    await home.use("night_dimming", displays=[LIGHT], light_sensor="sensor.lux")
    await home.set("sensor.lux", "900")
    await home.wait_until(4)
    await home.set("sensor.lux", "unavailable")
    assert home.duty == DAY  # it may be back in a moment
    await home.wait(1)
    assert home.duty == NIGHT


@pytest.mark.parametrize("over_mqtt", [False, True])
async def test_a_chosen_brightness_lasts_until_day_or_night_begins(
    hass, wire, entry, home, over_mqtt
):
    async def choose_full_brightness():
        await home.wait(1)
        if over_mqtt:
            wire.send("set", '{"brightness": 255}')
        else:
            await home.switch("turn_on", brightness_pct=100)
        await home.wait(1)

    motion = "binary_sensor.motion"
    await home.set(motion, "on")
    await home.use("night_dimming", displays=[LIGHT], light_sensor="sensor.lux", presence=[motion])
    await home.set("sensor.lux", "21")
    await choose_full_brightness()
    await home.set("sensor.lux", "22")
    await home.wait(2)
    hass.bus.async_fire("automation_reloaded")
    await home.run()
    assert home.duty == 100
    wire.stop_bridge()
    await hass.config_entries.async_reload(entry.entry_id)
    wire.start_bridge(keep_state=True)
    await home.wait(1)
    assert home.duty == 100
    for state, duty in (("off", OFF), ("on", 100)):
        await home.set(motion, state)
        await home.wait(6)
        assert home.duty == duty

    await home.set("sensor.lux", "1")
    await home.wait(1)
    assert home.duty == NIGHT
    await home.set("sensor.lux", "unavailable")
    await choose_full_brightness()
    await home.wait_until(22)
    assert home.duty == NIGHT


async def test_off_while_nobody_is_there(home):
    motion, person = "binary_sensor.motion", "person.ada"
    await home.set(motion, "off")
    await home.set(person, "home")
    await home.use(
        "night_dimming", displays=[LIGHT], presence=[motion, person], light_sensor=["sensor.lux"]
    )
    await home.set(person, "Work")
    await home.wait(4)
    await home.set("sensor.lux", "500")
    assert home.duty == DAY
    await home.wait(1.1)
    assert home.duty == OFF
    await home.set("sensor.lux", "0")
    assert home.duty == OFF
    await home.set(motion, "on")
    assert home.duty == NIGHT

    await home.set(motion, "unavailable")
    await home.wait(10)
    assert home.duty == NIGHT

    await home.switch("turn_off")
    await home.set(motion, "off")
    await home.wait(10)
    await home.set(person, "home")
    assert home.duty == OFF
