"""Which displays an action reaches."""

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, Unauthorized, UnknownUser
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import label_registry as lr
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.integration.wire import LIGHT, SECOND, STATUS, TEXT

DOOR = "light.door"
SWEEPS = [
    {"area_id": "hall"},
    {"label_id": "signs"},
    {"entity_id": "all"},
    {"entity_id": "light.signs"},
]


def device(hass, entity_id):
    return er.async_get(hass).async_get(entity_id).device_id


@pytest.fixture
async def reached(hass, entry, wire):
    """Two displays, in one area, under one label and in one light group."""
    wire.start_bridge(STATUS + SECOND)
    await wire.settle()
    ar.async_get(hass).async_create("Hall")
    lr.async_get(hass).async_create("Signs")
    for light in (LIGHT, DOOR):
        dr.async_get(hass).async_update_device(
            device(hass, light), area_id="hall", labels={"signs"}
        )
    options = {"group_type": "light", "name": "Signs", "entities": [LIGHT, DOOR], "all": False}
    group = MockConfigEntry(domain="group", title="Signs", options=options)
    group.add_to_hass(hass)
    assert await hass.config_entries.async_setup(group.entry_id)
    await hass.async_block_till_done()

    async def notify(target, context=None):
        wire.commands.clear()
        await hass.services.async_call(
            "scd_display", "notify", target | {"text": "a"}, True, context
        )
        return sorted(topic.split("/")[2] for topic, _ in wire.commands)

    return notify


@pytest.mark.parametrize("target", [*SWEEPS, {"entity_id": [LIGHT, TEXT, DOOR]}])
async def test_each_display_is_reached_once_and_one_that_is_away_is_skipped(wire, reached, target):
    assert await reached(target) == ["door", "status"]
    wire.start_bridge(STATUS)
    assert await reached(target) == ["status"]


@pytest.mark.parametrize("target", SWEEPS)
async def test_a_disabled_display_is_skipped_and_so_are_all(hass, wire, reached, target):
    user = dr.DeviceEntryDisabler.USER
    dr.async_get(hass).async_update_device(device(hass, DOOR), disabled_by=user)
    await hass.async_block_till_done()
    assert await reached(target) == ["status"]
    wire.stop_bridge()
    assert await reached(target) == []


async def test_a_target_whose_displays_are_offline_logs_a_warning(wire, reached, caplog):
    for target in SWEEPS:
        await reached(target)
    assert "scd_display.notify" not in caplog.text
    wire.stop_bridge()
    await wire.settle()
    for target in SWEEPS:
        caplog.clear()
        assert await reached(target) == []
        [warning] = [one.message for one in caplog.records if one.levelname == "WARNING"]
        # A group that is unavailable does not list its members.
        is_group = target == {"entity_id": "light.signs"}
        cause = "no available display" if is_group else "['Door', 'Hall status']: unavailable"
        assert cause in warning


@pytest.mark.parametrize("target", SWEEPS)
async def test_excluding_any_part_of_a_display_excludes_it(hass, reached, target):
    for exclude in ({"entity_id": DOOR}, {"device_id": device(hass, DOOR)}):
        assert await reached(target | {"exclude": exclude}) == ["status"]
    assert await reached(target | {"exclude": {"entity_id": "light.signs"}}) == []


async def test_a_display_that_is_named_alone_and_away_is_an_error(hass, wire, reached):
    target = {"device_id": device(hass, DOOR)}
    assert await reached(target) == ["door"]
    wire.start_bridge(STATUS)
    with pytest.raises(HomeAssistantError, match="Door is unavailable"):
        await reached(target)


async def test_a_scene_is_no_group(hass, reached):
    hass.states.async_set("scene.evening", "unknown", {"entity_id": [DOOR]})
    assert await reached({"entity_id": ["scene.evening", LIGHT]}) == ["status"]


async def test_a_read_only_user_may_not_act(reached, hass_read_only_user, hass_admin_user):
    context = Context(user_id=hass_read_only_user.id)
    with pytest.raises(Unauthorized):
        await reached({"entity_id": LIGHT}, context)
    with pytest.raises(UnknownUser):
        await reached({"entity_id": LIGHT}, Context(user_id="nobody"))
    assert await reached({"entity_id": "all"}, context) == []
    assert await reached({"entity_id": LIGHT}, Context(user_id=hass_admin_user.id)) == ["status"]
