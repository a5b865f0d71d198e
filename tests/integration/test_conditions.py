"""A page follows its "show only when" at once, and not only at the next minute."""

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component


async def add_page(home, condition):
    await home.add_page("template", template="SHOWN", condition=[condition])
    assert home.reads == ""


async def test_a_helper_as_the_threshold(home):
    home.add("sensor.power", "500")
    home.add("input_number.limit", "900")
    await add_page(
        home,
        {"condition": "numeric_state", "entity_id": "sensor.power", "above": "input_number.limit"},
    )
    await home.change("input_number.limit", "400")
    assert home.reads == "SHOWN"


async def test_a_state_that_must_last(home):
    home.add("switch.a", "off")
    await add_page(
        home, {"condition": "state", "entity_id": "switch.a", "state": "on", "for": {"seconds": 20}}
    )
    home.set("switch.a", "on")
    await home.wait(19)
    assert home.reads == ""
    await home.wait(2)
    assert home.reads == "SHOWN"


async def test_an_area(home, hass, monkeypatch):
    # 2026.2 has these conditions only as a preview feature.
    monkeypatch.setattr(
        "homeassistant.components.labs.async_is_preview_feature_enabled", lambda *_: True
    )
    assert await async_setup_component(hass, "light", {})
    home.add("light.desk", "off", area="Den")
    target = {"area_id": ["den"]}
    await add_page(
        home, {"condition": "light.is_on", "target": target, "options": {"behavior": "any"}}
    )
    for state, reads in (("on", "SHOWN"), ("off", "")):
        await home.change("light.desk", state)
        assert home.reads == reads
    home.add("light.new", "on", area="Den")
    await home.wait(2)
    assert home.reads == "SHOWN"
    await home.change("light.new", "off")
    assert home.reads == ""


async def test_an_entity_that_is_only_in_a_condition_gets_a_new_id(home, hass):
    home.add("switch.a", "off")
    await add_page(home, {"condition": "state", "entity_id": "switch.a", "state": "on"})
    er.async_get(hass).async_update_entity("switch.a", new_entity_id="switch.b")
    hass.states.async_remove("switch.a")
    hass.states.async_set("switch.b", "on")
    await home.wait(2)
    assert home.reads == "SHOWN"
