"""Show a page only while its entity is active."""

from contextlib import ExitStack
from dataclasses import replace

from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers.event import async_track_state_change_event

from ...home.active import is_active, next_change
from ...home.entity_types import possible_states
from ...model.content import IDLE, ContentKeys
from ...model.settings import Settings, ShowAs
from ...model.store import Memory
from ...model.wakeup import Wakeup
from .alert import ActiveStates
from .base import Builder, Neighbours, OnChange
from .entity_builder import EntityBuilder


class WhileActive(Builder):
    """Shows another page only while its entity is active."""

    def __init__(
        self, hass: HomeAssistant, settings: Settings, memory: Memory, page: Builder
    ) -> None:
        super().__init__(hass, settings)
        self._page = page
        self._remembered = ActiveStates(hass, settings, memory) if settings.alert else None
        self._wakeup = Wakeup(hass)

    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        @callback
        def on_state(event: Event[EventStateChangedData]) -> None:
            if self._remembered:
                self._remembered.async_note(event.data["new_state"])
            on_change()

        entity_id, listeners = self._settings.entity_id, ExitStack()
        listeners.callback(async_track_state_change_event(self._hass, entity_id, on_state))
        for part in (self._page, self._wakeup, self._remembered):
            if part:
                listeners.callback(part.async_follow(on_change))
        return listeners.close

    async def async_content(self, neighbours: Neighbours = ()) -> ContentKeys | None:
        hass, settings = self._hass, self._settings
        state, last = hass.states.get(settings.entity_id), None
        if self._remembered:
            self._remembered.async_note(state)
            last = self._remembered.async_missing().get(settings.entity_id)
            if last and self._remembered.is_number(last):
                return await self._page.async_placeholder(neighbours)
        self._wakeup.async_set(next_change(last or state, settings))
        active = is_active(hass, last or state, settings)
        if active is None:
            return None
        # A timer's own page hides it, just after the bridge has counted down to zero.
        has_run_out = state is not None and state.domain == "timer" and state.state == "idle"
        if not active and not (has_run_out and not settings.is_indicator):
            return IDLE
        if state and state.state in possible_states(state):  # from `armed_away` to `triggered`
            self.subjects = frozenset({state.state})
        content = None if last else await self._page.async_content(neighbours)
        if active and not content:
            # An active page always says something, if only its state.
            plain = replace(settings, attribute="", show_as=ShowAs.STATE)
            content = await EntityBuilder(hass, plain).async_content(neighbours, last)
        return content

    async def async_placeholder(self, neighbours: Neighbours = ()) -> ContentKeys:
        return await self._page.async_placeholder(neighbours)

    async def async_example(
        self, neighbours: Neighbours = (), state: State | None = None
    ) -> ContentKeys:
        return await self._page.async_example(neighbours, state)
