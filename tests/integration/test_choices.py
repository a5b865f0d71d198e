"""The user's corrections of our guesses: an entity's name, and where it counts."""

from homeassistant.helpers import entity_registry as er

from custom_components.scd_display.pages.home.members import async_members
from custom_components.scd_display.pages.model.choices import async_choose, async_load_choices

RAIN, INPUT = "binary_sensor.rain", "switch.input_1"


async def test_a_tick_or_a_target_overrules_the_guess(home, hass):
    home.add(RAIN, "on", device_class="moisture")
    named = {"entity_id": [RAIN]}
    for choice, in_home, in_target in ((None, [], [RAIN]), (True, [RAIN], [RAIN]), (False, [], [])):
        async_choose(hass, RAIN, "hazards", choice)
        assert async_members(hass, "hazards") == in_home
        assert async_members(hass, "hazards", named) == in_target


async def test_leaving_out_ends_an_alert_even_while_its_sensor_is_away(home, hass):
    home.add("binary_sensor.lawn", "on", device_class="moisture")
    await home.add_page("summary", what="hazards", alert=True)
    await home.change("binary_sensor.lawn", "unavailable")
    assert "Lawn" in home.reads
    async_choose(hass, "binary_sensor.lawn", "hazards", False)
    await home.jump(hours=2)
    assert home.reads == ""


async def test_a_switch_can_be_a_smoke_detector_and_follows_a_rename(home, hass):
    home.add(INPUT, "off")
    await home.add_page("summary", what="hazards", alert=True)
    async_choose(hass, INPUT, "hazards", "smoke")
    async_choose(hass, INPUT, "name", "Barn")
    await home.change(INPUT, "on")
    assert home.reads == ":fire: Barn SMOKE"

    er.async_get(hass).async_update_entity(INPUT, new_entity_id="switch.renamed")
    hass.states.async_remove(INPUT)
    hass.states.async_set("switch.renamed", "on")
    await home.wait(2)
    await async_load_choices(hass)  # from the file, as after a restart
    await hass.config_entries.async_reload(home.entry.entry_id)
    await home.wait(2)
    assert await home.watch(12) == [":fire: Barn SMOKE"]


async def test_a_cover_with_no_class_counts_once_it_is_ticked(home, hass):
    home.add("cover.loft", "open", "Loft window")
    await home.add_page("summary", what="open")
    assert home.reads == ""
    async_choose(hass, "cover.loft", "open", True)
    await home.wait(2)
    assert home.reads == ":window-open: Loft window Open"


async def test_only_a_battery_that_is_replaced_and_has_a_level_is_low(home):
    battery = {"device_class": "battery", "unit_of_measurement": "%"}
    home.add("sensor.attic", "15", **battery)
    home.add("sensor.store", "20", "Store state of charge", **battery)
    home.add("sensor.remote", "-1", **battery)
    home.add("sensor.bell", "3.9", **battery | {"unit_of_measurement": "V"})
    await home.add_page("summary", what="batteries")
    assert await home.watch(12) == [":battery-low: Attic 15%"]
