"""An alert stays when its sensor goes away, because a fire or a flood can destroy the sensor.

It ends when the sensor reports that all is clear, when the sensor is deleted or disabled, or when
the page is switched off.
"""

from collections.abc import Sequence
from typing import Any

from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er

from ...home.active import Rule, is_active, rule_for
from ...home.availability import has_value
from ...model.settings import Settings
from ...model.store import Memory
from .base import OnChange


class ActiveStates:
    """The states that were active when their entities last reported."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        self._hass, self._settings, self._memory = hass, settings, memory

    @property
    def _records(self) -> dict[str, dict[str, Any]]:
        return {record["entity_id"]: record for record in self._memory.data.get("states", ())}

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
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
