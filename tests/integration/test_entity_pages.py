"""Pages that are added in the dialog follow their entities, the time and their other sources."""

from datetime import timedelta

import pytest
from homeassistant.components.todo import TodoItem, TodoItemStatus, TodoListEntity
from homeassistant.components.weather import WeatherEntity, WeatherEntityFeature
from homeassistant.setup import async_setup_component

from tests.core.reader import standing
from tests.integration.dialog import add
from tests.integration.viewer import attributes, content_of, page, read
from tests.integration.wire import FOUR, STATUS, TEN

THIRTY = STATUS.replace("[8, 7]", "[8, 7, 5]")


@pytest.fixture
async def shown(hass, entry, wire, freezer):
    """Add a page and read it. It is Monday, 14:00, on the bridge and in Home Assistant."""
    freezer.move_to("2026-06-01T12:00:00Z")
    await hass.config.async_set_time_zone("Europe/Berlin")

    async def show(entity_id, state=None, given=None, display=THIRTY, **answers):
        wire.start_bridge(display)
        if state is not None:
            hass.states.async_set(entity_id, state, given)
        await add(hass, entry, entity_id, **answers)
        await hass.async_block_till_done(wait_background_tasks=True)
        await wire.settle(3)
        assert wire.bench.errors == []
        return wire.bench.reads()

    return show


async def later(wire, freezer, seconds):
    freezer.tick(timedelta(seconds=seconds))
    await wire.settle(0)
    await wire.hass.async_block_till_done(wait_background_tasks=True)
    await wire.settle(3)
    return wire.bench.reads()


async def test_a_lock_a_window_and_a_thermostat_each_say_whose_they_are(hass, entry, wire):
    wire.start_bridge(FOUR)
    hass.states.async_set("lock.a", "locked", attributes(name="Shed lock"))
    hass.states.async_set("binary_sensor.b", "on", attributes("window", name="Bathroom window"))
    hass.states.async_set("climate.c", "heat", attributes(name="Hall", current_temperature=22))
    await add(hass, entry, "lock.a", "binary_sensor.b", "climate.c", icon="none")
    await wire.settle(3)
    assert set(standing(wire.bench, 40)) == {"Shed", "Loc…", "Bath", "Open", "Hall", "22°C"}


async def test_pages_that_are_added_one_after_the_other_are_told_apart(hass, entry, wire):
    wire.start_bridge(TEN)
    for entity_id, state, given in (
        ("lock.a", "locked", attributes(name="Hall lock")),
        ("lock.b", "unlocked", attributes(name="Shed lock")),
        ("switch.c", "on", attributes(name="Pump")),
        ("switch.d", "off", attributes(name="Heater")),
        ("sensor.e", "21", attributes("temperature", "°C", "Loft temperature")),
        ("sensor.f", "8", attributes("temperature", "°C", "Yard temperature")),
    ):
        hass.states.async_set(entity_id, state, given)
        await add(hass, entry, entity_id, icon="none")
    await wire.settle(3)
    await wire.run_bridge(10)
    expected = {"Hall", "Locked", "Shed", "Unlocked", "Pump On", "Heater Off"}
    expected |= {"Loft 21°C", "Yard 8°C"}
    assert set(standing(wire.bench, 60)) == expected


async def test_tomorrow_becomes_today_at_midnight(wire, shown, freezer):
    assert await shown("sensor.a", "2026-06-02", attributes(name="Bin")) == "Bin Tomorrow"
    assert await later(wire, freezer, 10 * 3600 + 1) == "Bin Today"


async def test_the_weather_follows_the_sun(hass, wire, shown):
    hass.states.async_set("sun.sun", "above_horizon")
    assert await shown("weather.a", "sunny", {"temperature": 9}) == ":sun: 9°C"
    hass.states.async_set("sun.sun", "below_horizon")
    await wire.settle(3)
    assert wire.bench.reads() == ":moon: 9°C"


async def test_a_countdown_steps_by_minutes_and_finishes_on_the_bridge(wire, shown, freezer):
    bus = attributes(name="Bus")
    assert await shown("sensor.a", "2026-06-01T12:02:20Z", bus, show_as="countdown") == "Bus 3m"
    await wire.run_bridge(21)
    assert await later(wire, freezer, 21) == "Bus 2m"
    await wire.run_bridge(60)
    assert await later(wire, freezer, 60) == "Bus 0:59"
    await wire.run_bridge(60)
    assert ("finished", "a") in wire.bench.events
    assert await later(wire, freezer, 65) == ""


async def test_a_timer_runs_on_the_bridge_stands_when_paused_and_hides_when_idle(
    hass, wire, shown, freezer
):
    config = {"timer": {"tea": {"name": "Tea", "duration": 300}}}
    assert await async_setup_component(hass, "timer", config)
    assert await shown("timer.tea") == ""
    await wire.call("timer.start", "timer.tea")
    await wire.settle(3)
    assert wire.bench.texts(2) == [f":hourglass: Tea {left}" for left in ("5:00", "4:59", "4:58")]
    freezer.tick(28)
    for action, reads in (("pause", ":pause: Tea 4:32"), ("cancel", "")):
        await wire.call(f"timer.{action}", "timer.tea")
        await wire.settle(3)
        assert wire.bench.texts(20) == [reads]


async def test_a_timer_finishes_on_a_bridge_whose_clock_is_behind(hass, wire, shown, freezer):
    assert await async_setup_component(hass, "timer", {"timer": {"tea": {"duration": 30}}})
    await shown("timer.tea")
    await wire.call("timer.start", "timer.tea")
    await wire.settle(3)
    await wire.run_bridge(29.5)
    freezer.tick(30.02)
    await wire.settle(0)
    assert wire.state("timer.tea") == "idle"
    await wire.run_bridge(1)
    assert ("finished", "tea") in wire.bench.events
    for _ in range(2):
        freezer.tick(3)
        await wire.settle(0)
    assert wire.bench.reads() == ""


async def add_entity(hass, domain, entity):
    assert await async_setup_component(hass, domain, {})
    await hass.data[domain].async_add_entities([entity])


class Shopping(TodoListEntity):
    _attr_name, _attr_should_poll = "Buy", False

    def set_items(self, *names):
        done = TodoItem("Tea", "0", TodoItemStatus.COMPLETED)
        open_items = (TodoItem(name, name, TodoItemStatus.NEEDS_ACTION) for name in names)
        self._attr_todo_items = [done, *open_items]
        self.async_write_ha_state()


async def test_the_first_item_of_a_to_do_list(hass, wire, shown, freezer):
    await add_entity(hass, "todo", shopping := Shopping())
    shopping.set_items("Milk", "Eggs")
    assert await shown("todo.buy", show_as="first_item") == "Buy Milk"
    shopping.set_items("Eggs", "Milk")  # the state, which is the count, stays the same
    assert await later(wire, freezer, 3) == "Buy Eggs"
    shopping.set_items()
    assert await later(wire, freezer, 3) == ""


class Weather(WeatherEntity):
    _attr_name, _attr_should_poll, _attr_condition = "Home", False, "rainy"
    _attr_native_temperature, _attr_native_temperature_unit = 15, "°C"

    def __init__(self, features, *periods):
        self._attr_supported_features = features
        keys = ("datetime", "native_temperature", "native_templow", "is_daytime")
        self._periods = [dict(zip(keys, period, strict=False)) for period in periods]

    async def async_forecast_daily(self):
        return self._periods

    async_forecast_hourly = async_forecast_twice_daily = async_forecast_daily


async def test_todays_high_and_low(hass, wire, shown, freezer):
    days = ("2026-06-01T10:00:00Z", 21.4, 11.6), ("2026-06-02T10:00:00Z", -2, -12)
    await add_entity(hass, "weather", Weather(WeatherEntityFeature.FORECAST_DAILY, *days))
    assert await shown("weather.home", show_as="forecast") == ":rain: ↑21° ↓12°"
    assert await later(wire, freezer, 10 * 3600 + 1) == ":rain: ↑-2° ↓-12°"
    content = await content_of(hass, page("weather.home", show_as="forecast"))
    assert read(content, 4) == "↑-2° | ↓-12°"
    assert await later(wire, freezer, 24 * 3600) == ""


DATES = ("2026-06-01T00:00:00Z", 21, 12), ("2026-06-02T00:00:00Z", 30, 20)
MIDNIGHTS = ("2026-06-01T04:00:00Z", 21, 12), ("2026-06-02T04:00:00Z", 30, 20)
DAY, NIGHT = ("2026-06-01T10:00:00Z", 21, None, True), ("2026-06-01T22:00:00Z", 12, None, False)
TOMORROW = ("2026-06-02T10:00:00Z", 30, None, True)


@pytest.mark.parametrize(
    ("feature", "periods", "time", "expected"),
    [
        ("FORECAST_DAILY", DATES, "09:00", "↑21° ↓12°"),
        ("FORECAST_DAILY", DATES, "21:00", "↑21° ↓12°"),
        ("FORECAST_DAILY", MIDNIGHTS, "21:00", "↑21° ↓12°"),
        ("FORECAST_TWICE_DAILY", (DAY, NIGHT, TOMORROW), "09:00", "↑21° ↓12°"),
        ("FORECAST_TWICE_DAILY", (NIGHT, TOMORROW), "19:30", "↓12°"),
    ],
)
async def test_todays_forecast_in_new_york(hass, freezer, feature, periods, time, expected):
    await hass.config.async_set_time_zone("America/New_York")
    freezer.move_to(f"2026-06-01T{time}:00-04:00")
    await add_entity(hass, "weather", Weather(WeatherEntityFeature[feature], *periods))
    content = await content_of(hass, page("weather.home", show_as="forecast", icon="none"))
    assert read(content, 10) == expected


async def test_an_hourly_forecast_and_a_forecast_that_fails(hass, freezer):
    freezer.move_to("2026-06-01T18:00:00Z")
    settings = page("weather.home", show_as="forecast", icon="none")
    hass.states.async_set("weather.home", "rainy", {"temperature": 5, "supported_features": 1})
    assert await content_of(hass, settings) is None
    hass.states.async_remove("weather.home")
    hours = ("2026-06-01T18:00:00Z", 17), ("2026-06-01T19:00:00Z", 19), ("2026-06-03T00:00:00Z", 30)
    await add_entity(hass, "weather", Weather(WeatherEntityFeature.FORECAST_HOURLY, *hours))
    assert read(await content_of(hass, settings), 10) == "↑19° ↓17°"
