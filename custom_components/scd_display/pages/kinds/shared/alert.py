"""An alert stays when its sensor goes away, because a fire or a flood can destroy the sensor.

It ends when the sensor reports that all is clear, when the sensor is deleted or disabled, or when
the page is switched off.
"""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any

from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.template import Template

from ...home.active import Rule, has_value, is_active, rule_for
from ...model.content import ContentKeys
from ...model.settings import Settings
from ...model.store import Memory
from ..template import TemplateBuilder


class ActiveStates:
    """The states that were active when their entities last reported."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        """Go on from the memory."""
        self._hass, self._settings, self._memory = hass, settings, memory

    @property
    def _records(self) -> dict[str, dict[str, Any]]:
        return {record["entity_id"]: record for record in self._memory.data.get("states", ())}

    @callback
    def async_follow(self, on_change: Callable[..., None]) -> CALLBACK_TYPE:
        """Forget deleted and disabled entities, and return the function that stops that."""

        @callback
        def on_registry(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
            entity_id = event.data["entity_id"]
            entry = er.async_get(self._hass).async_get(entity_id)
            if entity_id in self._records and (entry is None or entry.disabled):
                self._store(entity_id, None)
                on_change()

        return self._hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, on_registry)

    @callback
    def async_note(self, state: State | None) -> None:
        """Remember an active state, or forget the entity if it is inactive."""
        if state is None or (active := is_active(self._hass, state, self._settings)) is None:
            return
        known = self._records.get(state.entity_id)
        if not active:
            if known:
                self._store(state.entity_id, None)
        # A number would cause a write with each reading, and its old value is never shown.
        elif not known or (known["state"] != state.state and not self.is_number(state)):
            self._store(state.entity_id, state)

    @callback
    def async_note_all(self, states: Sequence[State]) -> None:
        """Note a summary's members, and forget an entity that is well but no longer a member."""
        for state in states:
            self.async_note(state)
        for entity_id in self._records.keys() - {state.entity_id for state in states}:
            if has_value(self._hass.states.get(entity_id)):
                self._store(entity_id, None)

    @callback
    def async_missing(self) -> dict[str, State]:
        """Return the last state of each entity that was active and now has no value."""
        return {
            entity_id: State(**record)
            for entity_id, record in self._records.items()
            if not has_value(self._hass.states.get(entity_id))
        }

    def is_number(self, state: State) -> bool:
        """Tell whether a state is a reading, which is out of date once its sensor is away."""
        return rule_for(state, self._settings.attribute) is Rule.NUMBER

    def _store(self, entity_id: str, state: State | None) -> None:
        records = self._records
        records.pop(entity_id, None)
        if state:
            attributes = dict(state.attributes)
            records[entity_id] = {
                "entity_id": entity_id,
                "state": state.state,
                "attributes": attributes,
            }
        self._memory.async_set({"states": list(records.values())} if records else {})


class TemplateAlert:
    """A template's page that keeps its text while an entity that the text came from is away."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        """Go on from the memory."""
        self._hass, self._memory = hass, memory
        self._page, self._template = (
            TemplateBuilder(hass, settings),
            Template(settings.template, hass),
        )
        self._content: ContentKeys | None = memory.data.get("content")
        self._on_change: Callable[..., None] | None = None
        self._missing_listener = ExitStack()

    @callback
    def async_follow(self, on_change: Callable[..., None]) -> CALLBACK_TYPE:
        """Call back when the content may differ, and return the function that stops that."""
        self._on_change, listeners = on_change, ExitStack()
        listeners.callback(self._page.async_follow(on_change))
        listeners.callback(self._missing_listener.close)
        listeners.callback(setattr, self, "_on_change", None)
        return listeners.close

    async def async_content(self, neighbours: Sequence[Settings] = ()) -> ContentKeys | None:
        """Return the template's content, or the earlier content if the alert must stay."""
        hass, content = self._hass, await self._page.async_content(neighbours)
        self._missing_listener.close()
        sources = self._memory.data.get("entity_ids", [])
        missing = [key for key in sources if not has_value(hass.states.get(key))]
        if content:
            used = self._template.async_render_to_info().entities
            found = sorted({*missing, *(key for key in used if has_value(hass.states.get(key)))})
            if found != sources:  # a new reading alone is not worth a write
                self._memory.async_set({"entity_ids": found, "content": content})
            self._content = content
        elif not missing:
            self._memory.async_set({})
            self._content = content
        else:
            if self._content and "value" in self._content:  # an old reading is out of date
                self._content = self._content | {"value": None}
            if self._on_change:  # the template's result may not change when they come back
                stop = async_track_state_change_event(hass, missing, self._on_change)
                self._missing_listener.callback(stop)
        return self._content

    async def async_placeholder(self, neighbours: Sequence[Settings] = ()) -> ContentKeys:
        """Return the label and the icon with `--`."""
        return await self._page.async_placeholder(neighbours)
