"""The suggested pages: the time and the weather, and anything else only while it matters."""

from collections.abc import Container
from typing import NamedTuple

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ...bridge import Bridge
from ..home.availability import has_value
from ..home.members import async_members
from ..model.settings import Settings, SummaryType
from .forms import Answers
from .saving import async_check_and_save
from .validation import CheckResult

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
    shown = {page.entity_id for page in present if page.kind == "entity"}

    def summary(what: SummaryType, **more: bool) -> list[Answers]:
        is_present = any(page.what == what and not page.target for page in present)
        is_wanted = not is_present and async_members(hass, what)
        return [{"kind": "summary", "what": what.value, **more}] if is_wanted else []

    def while_active(domain: str) -> list[Answers]:
        return [
            {"kind": "entity", "entity_id": entity_id, "only_while_active": True}
            for entity_id in _entity_ids(hass, domain)
            if entity_id not in shown
        ]

    has_clock = any(page.kind == "clock" for page in present)
    has_weather = any(entity_id.startswith("weather.") for entity_id in shown)
    weather = [] if has_weather else _entity_ids(hass, "weather")[:1]
    offers: dict[str, list[Answers]] = {
        "clock": [] if has_clock else [{"kind": "clock"}],
        "weather": [{"kind": "entity", "entity_id": entity_id} for entity_id in weather],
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


def suggested_pages(bridge: Bridge, display_id: str, keys: Container[str]) -> list[Answers]:
    """Return the answers for each page of the chosen suggestions."""
    chosen = (offer for offer in async_suggestions(bridge, display_id) if offer.key in keys)
    return [page for offer in chosen for page in offer.pages]


async def async_add_suggested(bridge: Bridge, display_id: str, keys: Container[str]) -> CheckResult:
    """Add the pages of the chosen suggestions, unless the result has errors."""
    pages = suggested_pages(bridge, display_id, keys)
    return await async_check_and_save(bridge, pages, accept_warnings=True)


def _entity_ids(hass: HomeAssistant, domain: str) -> list[str]:
    """Return a domain's entities that are not hidden, with the available ones first."""
    registry = er.async_get(hass)
    states = sorted(hass.states.async_all(domain), key=lambda state: not has_value(state))
    return [
        state.entity_id
        for state in states
        if not ((entry := registry.async_get(state.entity_id)) and entry.hidden)
    ]
