"""Charts from a real recorder."""

from datetime import timedelta

import pytest
from homeassistant.components.light import ColorMode, LightEntity
from homeassistant.helpers.recorder import async_initialize_recorder, get_instance
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)
from sqlalchemy.exc import SQLAlchemyError

from tests.integration.dialog import add, submit
from tests.integration.wire import FOUR


@pytest.fixture(autouse=True)
async def _recorder(hass, tmp_path):
    async_initialize_recorder(hass)
    config = {"db_url": f"sqlite:///{tmp_path}/history.db", "commit_interval": 0}
    assert await async_setup_component(hass, "recorder", {"recorder": config})
    await get_instance(hass).async_recorder_ready.wait()


async def bars(hass, wire):
    await hass.async_block_till_done(wait_background_tasks=True)
    await wire.settle(3)
    assert wire.bench.errors == []
    return wire.sent("set/page/a")[-1]["chart"]


@pytest.mark.parametrize("entity_id", ["sensor.a", "climate.a"])
async def test_a_chart_of_the_last_hours(hass, entry, wire, freezer, entity_id):
    wire.start_bridge(FOUR)
    freezer.move_to(dt_util.utcnow() + timedelta(minutes=1))
    for value in (99, 10, None, 30):
        state = "unavailable" if value is None else value if "sensor" in entity_id else "heat"
        hass.states.async_set(entity_id, state, {"current_temperature": value})
        await async_wait_recording_done(hass)
        freezer.tick(timedelta(hours=1))
    freezer.tick(1)
    await add(hass, entry, entity_id, show_as="chart", hours=3, icon="none", label="T")
    assert await bars(hass, wire) == [10] * 33 + [None] * 32 + [30] * 35
    assert wire.bench.rows()[0].endswith("#####")

    hass.states.async_set(entity_id, 50, {"current_temperature": 50})
    await async_wait_recording_done(hass)
    assert (await bars(hass, wire))[-2:] == [30, 50]
    freezer.tick(timedelta(hours=3, minutes=1))
    await wire.settle()
    assert await bars(hass, wire) == [50] * 100


class Lamp(LightEntity):
    _attr_name, _attr_brightness, _attr_color_mode = "Lamp", 128, ColorMode.BRIGHTNESS
    _attr_supported_color_modes = frozenset({ColorMode.BRIGHTNESS})


@pytest.mark.parametrize("is_on", [True, False])
async def test_a_chart_of_what_the_recorder_does_not_keep_gets_a_warning(hass, entry, is_on):
    lamp = Lamp()
    lamp._attr_is_on = is_on
    await hass.data["light"].async_add_entities([lamp])
    form = await submit(hass, entry, "entities", entity_ids=["light.lamp"], show_as="chart")
    assert list(form["errors"].values()) == ["not_recorded"]


async def test_a_database_that_fails_leaves_the_present_value(hass, entry, wire, monkeypatch):
    def fail(*_, **__):
        raise SQLAlchemyError("locked")

    monkeypatch.setattr("homeassistant.components.recorder.history.get_significant_states", fail)
    hass.states.async_set("sensor.a", "7")
    await add(hass, entry, "sensor.a", show_as="chart")
    assert [bar for bar in await bars(hass, wire) if bar is not None] == [7]
