"""An alert stays when its sensor goes away, because a fire or a flood can destroy the sensor.

This is the one mechanism for that, for entities, summaries, templates and low batteries.
"""

from collections.abc import Iterable, KeysView
from contextlib import ExitStack
from typing import Any

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er

from ...home.availability import has_value, is_gone
from ...model.store import Memory
from .base import OnChange


class Evidence:
    """Some entities with their last states, remembered across a restart until they are deleted."""

    def __init__(self, hass: HomeAssistant, memory: Memory, key: str = "states") -> None:
        self._hass, self._memory, self._key = hass, memory, key
        self._stored: object = None  # the memory's list that `_by_id` was made from
        self._by_id: dict[str, dict[str, Any]] = {}

    @property
    def entity_ids(self) -> KeysView[str]:
        """The entities that are remembered."""
        return self._records.keys()

    @property
    def _records(self) -> dict[str, dict[str, Any]]:
        """This is read for every state change in the home. A rename changes the memory too."""
        if (stored := self._memory.data.get(self._key, ())) is not self._stored:
            self._stored, self._by_id = stored, {one["entity_id"]: one for one in stored}
        return self._by_id

    def last_state(self, entity_id: str) -> State:
        """Return the state with which an entity was remembered."""
        return State(**self._records[entity_id])

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        """Call back when one of the entities changes, and return the function that stops that."""

        @callback
        def is_ours(data: Any) -> bool:
            return data["entity_id"] in self._records

        @callback
        def on_registry(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
            if event.data["action"] == "remove":
                self.async_forget(event.data["entity_id"])
            on_change()

        listen, listeners = self._hass.bus.async_listen, ExitStack()
        listeners.callback(listen(er.EVENT_ENTITY_REGISTRY_UPDATED, on_registry, is_ours))
        listeners.callback(listen(EVENT_STATE_CHANGED, on_change, is_ours))
        return listeners.close

    @callback
    def async_keep(self, *states: State) -> None:
        """Remember some states. Each change is a write, so pass only what is worth one."""
        records = self._records | {
            one.entity_id: {
                "entity_id": one.entity_id,
                "state": one.state,
                "attributes": dict(one.attributes),
            }
            for one in states
        }
        self._memory.async_update(**{self._key: list(records.values())})

    @callback
    def async_replace(self, states: Iterable[State]) -> None:
        """Remember only these states."""
        wanted = {state.entity_id: state for state in states}
        self.async_forget(*self.entity_ids - wanted.keys())
        self.async_keep(*wanted.values())

    @callback
    def async_forget(self, *entity_ids: str) -> None:
        """Forget some entities, if they are remembered."""
        if unwanted := self.entity_ids & entity_ids:
            records = [one for key, one in self._records.items() if key not in unwanted]
            self._memory.async_update(**{self._key: records})

    @callback
    def async_away(self) -> list[str]:
        """Return the entities that have no value now, and forget those that are gone for good."""
        hass = self._hass
        away = [key for key in self.entity_ids if not has_value(hass.states.get(key))]
        self.async_forget(*(key for key in away if is_gone(hass, key)))
        return [key for key in away if key in self.entity_ids]
