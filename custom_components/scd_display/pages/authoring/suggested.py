"""The suggested pages: the time and the weather, and anything else only while it matters."""

from collections.abc import Container
from typing import NamedTuple

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ...bridge import Bridge
from ..home.members import async_members
from ..model.settings import Kind, Settings, SummaryType
from .forms import Answers
from .subentries import async_save
from .validation import CheckResult, async_check_pages, async_try_on_bridge

_UNTICKED = (SummaryType.LIGHTS, SummaryType.PEOPLE)


class Suggestion(NamedTuple):
    """A row of the checklist, and the answers for each page that it adds."""

    key: str
    ticked: bool
    pages: list[Answers]


@callback
def async_suggestions(bridge: Bridge, display_id: str) -> list[Suggestion]:
    """Return the suggestions that the home has entities for, and that the display lacks."""
    hass = bridge.hass
    stored = (Settings.read(subentry.data) for subentry in bridge.entry.subentries.values())
    present = [page for page in stored if page.display == display_id]
    shown = {page.entity_id for page in present if page.kind == Kind.ENTITY}

    def summary(what: SummaryType, **more: bool) -> list[Answers]:
        is_present = any(page.what == what and not page.target for page in present)
        is_wanted = not is_present and async_members(hass, what)
        return [{"kind": Kind.SUMMARY, "what": what.value, **more}] if is_wanted else []

    def while_active(domain: str) -> list[Answers]:
        return [
            {"kind": Kind.ENTITY, "entity_id": entity_id, "only_while_active": True}
            for entity_id in _entity_ids(hass, domain)
            if entity_id not in shown
        ]

    has_clock = any(page.kind == Kind.CLOCK for page in present)
    has_weather = any(entity_id.startswith("weather.") for entity_id in shown)
    weather = [] if has_weather else _entity_ids(hass, "weather")[:1]
    offers: dict[str, list[Answers]] = {
        "clock": [] if has_clock else [{"kind": Kind.CLOCK}],
        "weather": [{"kind": Kind.ENTITY, "entity_id": entity_id} for entity_id in weather],
        "open": summary(SummaryType.OPEN),
        "unlocked": summary(SummaryType.UNLOCKED),
        "batteries": summary(SummaryType.BATTERIES),
        "hazards": summary(SummaryType.HAZARDS, alert=True),
        "alarm": while_active("alarm_control_panel"),
        "timers": while_active("timer"),
        "calendar": while_active("calendar"),
        "lights": summary(SummaryType.LIGHTS),
        "people": summary(SummaryType.PEOPLE),
    }
    return [
        Suggestion(key, key not in _UNTICKED, [page | {"display": display_id} for page in pages])
        for key, pages in offers.items()
        if pages
    ]


async def async_check_suggested(
    bridge: Bridge, display_id: str, keys: Container[str]
) -> CheckResult:
    """Check the pages of the chosen suggestions, with the bridge too."""
    chosen = (offer for offer in async_suggestions(bridge, display_id) if offer.key in keys)
    checked = await async_check_pages(bridge, [page for offer in chosen for page in offer.pages])
    if checked.pages and not checked.errors:
        await async_try_on_bridge(bridge, checked)
    return checked


async def async_add_suggested(bridge: Bridge, display_id: str, keys: Container[str]) -> CheckResult:
    """Add the pages of the chosen suggestions, unless the result has errors."""
    checked = await async_check_suggested(bridge, display_id, keys)
    if not checked.errors:
        await async_save(bridge, checked.pages)
    return checked


def _entity_ids(hass: HomeAssistant, domain: str) -> list[str]:
    """Return a domain's entities that are not hidden, with the available ones first."""
    registry = er.async_get(hass)
    states = sorted(
        hass.states.async_all(domain), key=lambda state: state.state == STATE_UNAVAILABLE
    )
    return [
        state.entity_id
        for state in states
        if not ((entry := registry.async_get(state.entity_id)) and entry.hidden)
    ]
