"""The YAML in the docs, run."""

import re
from pathlib import Path

import pytest
import yaml
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

pytestmark = pytest.mark.usefixtures("entry")
DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "home-assistant.md").read_text(encoding="utf-8")
ACTIONS = (DOCS / "actions.md").read_text(encoding="utf-8")
GARAGE, NUMBER, TIMER = map(yaml.safe_load, re.findall(r"```yaml\n(.*?)```", ACTIONS, re.DOTALL))


@pytest.mark.parametrize(("steps", "shown"), [(GARAGE, ":door: Garage open"), (NUMBER, "21.50")])
async def test_the_actions(hass, wire, steps, shown):
    assert await async_setup_component(hass, "script", {"script": {"it": {"sequence": steps}}})
    await wire.call("script.it", None)
    assert wire.bench.reads() == shown


async def test_acting_on_a_timers_end(hass, wire):
    assert await async_setup_component(hass, "automation", {"automation": TIMER})
    wire.send("set/notify", {"id": "tea", "countdown": 3})
    await wire.run_bridge(2)
    assert wire.commands == []
    await wire.run_bridge(2)
    assert wire.bench.reads() == "Tea is ready"


async def test_every_entity_is_listed(hass):
    assert [one for one in er.async_get(hass).entities if f"`{one}`" not in PAGE] == []


def test_the_manual_names_the_release_that_offers_the_card_by_entity():
    [sentence] = re.findall(r"[^*]*\*\*By entity\*\*", PAGE)
    assert "Home Assistant 2026.6" in sentence
