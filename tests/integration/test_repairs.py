"""A page whose entity or display is gone for good."""

import pytest
from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.core import CoreState
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component

from tests.integration.wire import SECOND, STATUS


def issues(hass):
    return [issue.translation_key for issue in ir.async_get(hass).issues.values()]


@pytest.fixture
async def repair(hass):
    assert await async_setup_component(hass, "repairs", {})
    flows = repairs_flow_manager(hass)

    async def run(step, *answers):
        [(domain, issue_id)] = ir.async_get(hass).issues
        flow = await flows.async_init(domain, data={"issue_id": issue_id})
        for answer in ({"next_step_id": step}, *({"other": other} for other in answers)):
            flow = await flows.async_configure(flow["flow_id"], answer)
        return flow

    return run


async def test_a_deleted_entity_can_be_replaced(home, hass, repair):
    home.add("sensor.old", "1")
    home.add("sensor.new", "50")
    home.add("lock.shed", "locked")
    page = await home.add_page("entity", entity_id="sensor.old", label="Tank", show_as="bar")
    await home.change("sensor.old", "unavailable")
    assert issues(hass) == []
    er.async_get(hass).async_remove("sensor.old")
    hass.states.async_remove("sensor.old")
    await home.wait(1)
    assert issues(hass) == ["entity_gone"]
    assert (await repair("replace", "lock.shed"))["errors"] == {"other": "does_not_fit"}
    await repair("replace", "sensor.new")
    await home.wait(2)
    assert home.reads.startswith("Tank")
    assert (home.entry.subentries[page].data["entity_id"], issues(hass)) == ("sensor.new", [])


@pytest.mark.parametrize(("answers", "reads"), [(["replace", "status"], "HELLO"), (["delete"], "")])
async def test_a_page_of_a_display_that_is_gone(home, hass, repair, answers, reads):
    await home.restart_bridge(STATUS + SECOND)
    await home.add_page("template", template="HELLO", display="door")
    await home.restart_bridge(STATUS)
    assert issues(hass) == ["display_gone"]
    await repair(*answers)
    await home.wait(2)
    assert (home.reads, issues(hass), len(home.entry.subentries)) == (reads, [], len(answers) - 1)


async def test_an_entity_that_is_still_loading_is_not_gone(home, hass):
    hass.states.async_set("sensor.yaml", "1")
    await home.add_page("entity", entity_id="sensor.yaml")
    await home.stop_home_assistant()
    hass.states.async_remove("sensor.yaml")
    hass.set_state(CoreState.starting)
    await hass.config_entries.async_setup(home.entry.entry_id)
    await home.wait(2)
    assert issues(hass) == []
