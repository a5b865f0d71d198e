"""A day in an ordinary home, set up only through the dialog and read off the pins."""

import re

import pytest

from tests.integration.dialog import add_page, answer, open_form
from tests.integration.wire import FOUR, TEN

AREAS = ("Kitchen", "Living room", "Bedroom", "Bathroom", "Hall")
CLOCK = re.compile(r"\d\d:\d\d")
BATTERY = {"device_class": "battery", "unit_of_measurement": "%"}
CELSIUS = {"device_class": "temperature", "unit_of_measurement": "°C"}
WATTS = {"device_class": "power", "unit_of_measurement": "W"}
IN_EACH_AREA = (
    ("binary_sensor", "window", "off", {"device_class": "window"}),
    ("binary_sensor", "door", "off", {"device_class": "door"}),
    ("binary_sensor", "motion", "on", {"device_class": "motion"}),
    ("binary_sensor", "smoke", "off", {"device_class": "smoke"}),
    ("binary_sensor", "leak", "off", {"device_class": "moisture"}),
    ("cover", "blind", "open", {"device_class": "blind"}),
    ("light", "light", "on", {}),
    ("switch", "socket", "on", {}),
    ("sensor", "temperature", "20.5", CELSIUS),
    ("sensor", "power", "40", WATTS),
    ("sensor", "battery", "80", BATTERY),
)
WINDOW, LEAK = "binary_sensor.kitchen_window", "binary_sensor.bathroom_leak"
WASHER, LEFT, WASHER_DOOR = "sensor.washer", "sensor.washer_left", "sensor.washer_door"

# The pictures that stand still, on 4 and on 10 characters. After `…` the word scrolls.
PICTURES = {
    "weather": ([":cloud:12°C"], [":cloud: 12°C"]),
    "window": ([":window-open:Ki…", "Open"], [":window-open: Kitchen", ":window-open: Open"]),
    "hall": (["Hall", "Open"], [":window-open:Hall Open"]),
    "washing": ([":washer:Wa…", ":washer:45m"], ["Washer 45m"]),
    "paused": ([":washer:Wa…", "Wait"], [":washer: Washer", ":washer: Paused"]),
    "done": ([":washer:Wa…", "Done"], [":washer: Washer", ":washer: Done"]),
    "battery": (
        [":battery-low:Be…", ":battery-low:12%"],
        [":battery-low: Bedroom", ":battery-low: 12%"],
    ),
    "bin": ([":calendar:Pa…", ":calendar:Wed"], [":calendar:Paper Wed"]),
    "leak": (["Bath", ":drop:Wet"], [":drop: Bath Wet"]),
}


def furnish(home):
    for area in AREAS:
        for domain, thing, state, attributes in IN_EACH_AREA:
            entity_id = f"{domain}.{area}_{thing}".lower().replace(" ", "_")
            home.add(entity_id, state, area=area, **attributes)
    for name in ("ann", "bob", "cy"):
        home.add(f"person.{name}", "home")
    home.add("lock.front_door", "locked", area="Hall")
    home.add("alarm_control_panel.alarm", "disarmed", area="Hall")
    home.add("weather.home", "cloudy", temperature=12, temperature_unit="°C")
    home.add("timer.tea", "idle", area="Kitchen")
    event = {"message": "Paper", "all_day": True, "start_time": "2099-01-07 00:00:00"}
    home.add("calendar.bins", "off", **event, end_time="2099-01-08 00:00:00")
    washer = {"area": "Bathroom", "device": "Washer"}
    options = ["inactive", "ready", "run", "pause", "finished"]
    home.add(WASHER, "inactive", "Washer Operation state", options=options, **washer)
    home.add(LEFT, "unknown", device_class="duration", unit_of_measurement="min", **washer)
    home.add(WASHER_DOOR, "closed", options=["closed", "locked", "open"], **washer)


async def set_up_pages(hass, entry):
    flow = await open_form(hass, entry, "suggested")
    for _ in range(2):
        if flow["type"] == "form":
            flow = await answer(hass, flow)
    assert flow["type"] != "form"
    await add_page(hass, entry, "appliance", entity_id=WASHER, time_left=LEFT, door=WASHER_DOOR)


@pytest.mark.parametrize(("display", "column"), [(FOUR, 0), (TEN, 1)], ids=["4", "10"])
async def test_a_day(hass, home, wire, display, column):
    def pictures(*names):
        return {text for name in names for text in PICTURES[name][column]}

    async def expect_round(*names):
        start = home.time
        seen = set(await home.watch(11 + 7 * len(names)))
        clocks = set(filter(CLOCK.fullmatch, seen))
        assert clocks
        assert clocks <= {start, home.time}
        assert seen - clocks == pictures("weather", *names)

    async def expect_at_once(name, entity_id, state):
        home.set(entity_id, state)
        assert pictures(name) & set(await home.watch(2))

    await home.restart_bridge(display)
    furnish(home)
    assert len(home.entity_ids) >= 60
    await set_up_pages(hass, home.entry)
    await home.wait(2)

    # Monday, 07:00. With nothing going on, the weather comes round at least every 15 s.
    await expect_round()
    [weather] = pictures("weather")
    assert (await home.watch(31)).count(weather) >= 3

    await expect_at_once("window", WINDOW, "on")
    await expect_round("window")
    await expect_at_once("hall", "binary_sensor.hall_window", "on")
    home.set("binary_sensor.hall_window", "off")
    await home.change(WINDOW, "off")
    await expect_round()

    # A wash with a pause, and a restart of each half.
    await home.wait_until("09:00")
    home.set(LEFT, "45")
    await expect_at_once("washing", WASHER, "run")
    await home.change(WASHER, "pause")
    await home.wait_until("09:20")
    await expect_round("paused")
    await home.change(WASHER, "run")
    await home.restart_bridge()
    await expect_round("washing")
    await home.wait_until("10:05")
    home.set(LEFT, "120")
    await expect_at_once("done", WASHER, "finished")
    await home.change(WASHER, "inactive")
    await home.stop_home_assistant()
    await home.start_home_assistant()
    await expect_round("done")
    await home.change(WASHER_DOOR, "open")
    await expect_round()

    await expect_at_once("battery", "sensor.bedroom_battery", "12")
    await expect_round("battery")
    await home.change("sensor.bedroom_battery", "100")

    # The bin is due on Wednesday, so its page comes at midnight.
    await home.wait_until("23:58")
    await expect_round()
    await home.wait_until("00:01")
    await expect_round("bin")

    # A leak at night, with the display off. The sensor drowns, and both halves restart.
    await wire.call("light.turn_off")
    await home.wait_until("03:00")
    assert await home.watch(10) == [""]
    await expect_at_once("leak", LEAK, "on")
    await home.change(LEAK, "unavailable")
    await home.stop_home_assistant()
    await home.restart_bridge()
    await home.start_home_assistant()
    assert home.read_during_start in pictures("leak")
    assert set(await home.watch(12)) == pictures("leak")
    await home.change(LEAK, "off")
    assert await home.watch(10) == [""]

    await home.wait_until("07:00")
    await wire.call("light.turn_on")
    await expect_round("bin")
    assert wire.bench.errors == []
