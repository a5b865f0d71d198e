"""The preview requests that draw pages, and the reason why a page is not showing."""

from typing import Any

from homeassistant.core import HomeAssistant, State

from ..bridge import Bridge
from ..pages.home.active import is_active
from ..pages.home.entity_types import possible_states
from ..pages.kinds import KINDS
from ..pages.model.settings import Settings
from ..pages.model.status import Status, async_get_report
from ..pages.publishing.source import Source, preview_payload


def neighbours(bridge: Bridge, settings: Settings) -> list[Settings]:
    """Return the enabled pages of a page's display, from which its label must differ."""
    return [
        page
        for key, subentry in bridge.entry.subentries.items()
        if subentry.data["display"] == settings.display
        and (page := Settings.read(subentry.data)).enabled
        and not ((report := async_get_report(bridge.hass, key)) and report.status is Status.BROKEN)
    ]


def explain(hass: HomeAssistant, settings: Settings, status: Status) -> tuple[str | None, str]:
    """Return why a page is hidden, or None, and a detail. texts.js has `reason_` for each."""
    if status in (Status.INACTIVE, Status.UNAVAILABLE):
        return KINDS[settings.kind].explain(hass, settings, status)
    return None if status is Status.SHOWING else status.value, ""


def entity_states(hass: HomeAssistant, settings: Settings) -> list[State]:
    """Return the entity of an entity's page in each state that it lists."""
    present = hass.states.get(settings.entity_id)
    if not present or settings.kind != "entity" or settings.attribute:
        return []
    return [State(present.entity_id, text, present.attributes) for text in possible_states(present)]


def is_hidden_in(hass: HomeAssistant, settings: Settings, state: State | None) -> bool:
    """Tell whether a page is hidden in a state because it shows only while active."""
    return settings.only_shows_while_active and not is_active(hass, state, settings)


def _active_example(hass: HomeAssistant, settings: Settings) -> State | None:
    """Return a state to draw in place of one that never shows: `Wet` for a dry leak alert."""
    if not is_hidden_in(hass, settings, hass.states.get(settings.entity_id)):
        return None
    states = entity_states(hass, settings)
    return next((state for state in states if not is_hidden_in(hass, settings, state)), None)


async def async_page_payload(
    bridge: Bridge, settings: Settings, state: State | None = None, replaces: Settings | None = None
) -> tuple[dict[str, Any], Status]:
    """Return the request that draws a page, even a hidden page, and the page's status.

    `state` takes the place of its entity's state. `replaces` is the stored page that it changes.
    """
    others = [page for page in neighbours(bridge, settings) if page != replaces]
    state = state or _active_example(bridge.hass, settings)
    content, status = await Source(bridge.hass, settings).async_preview(others, state)
    return preview_payload(settings, content), status
