"""The entities that a summary or a condition covers, kept current without polling."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from typing import Any

from homeassistant.const import ATTR_DEVICE_CLASS, ATTR_ENTITY_ID, EVENT_STATE_CHANGED
from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from ...const import DOMAIN
from ..model.settings import SummaryType

type Target = Mapping[str, Any]

ANY = "any"  # in place of a `SummaryType`: every entity of the target, with none left out

# The domains of each kind of summary, with their device classes. No classes means any class.
# A summary that is not listed takes every entity of its target.
_DOMAINS: dict[str, dict[str, tuple[str, ...]]] = {
    SummaryType.OPEN: {
        "binary_sensor": ("door", "garage_door", "opening", "window"),
        "cover": ("door", "garage", "gate", "window"),
    },
    SummaryType.UNLOCKED: {"lock": (), "binary_sensor": ("lock",)},
    SummaryType.HAZARDS: {"binary_sensor": ("carbon_monoxide", "gas", "moisture", "smoke")},
    SummaryType.BATTERIES: {"sensor": ("battery",), "binary_sensor": ("battery",)},
    SummaryType.LIGHTS: {"light": ()},
    SummaryType.PEOPLE: {"person": ()},
}
# These count even if they are diagnostic entities, as nearly every battery is.
_WITH_DIAGNOSTICS = (SummaryType.BATTERIES, SummaryType.HAZARDS, ANY)
# A floor or a label reaches its entities through these three registries.
_REGISTRY_EVENTS: tuple[Any, ...] = (
    ar.EVENT_AREA_REGISTRY_UPDATED,
    dr.EVENT_DEVICE_REGISTRY_UPDATED,
    er.EVENT_ENTITY_REGISTRY_UPDATED,
)


@callback
def async_members(hass: HomeAssistant, what: str, target: Target | None = None) -> list[str]:
    """Return the entities that a summary would cover, whether or not they are active."""
    return Members(hass, what, target or {}).entity_ids


def _group_members(state: State | None) -> list[str]:
    if state is None or state.domain == "scene":  # a scene lists the entities that it sets
        return []
    listed = state.attributes.get(ATTR_ENTITY_ID) or state.attributes.get("group_entities")
    return list(map(str, listed)) if isinstance(listed, list | tuple | set) else []


def _classification(state: State | None) -> object:
    """Return the parts of a state that decide whether it is a member."""
    return state and (state.attributes.get(ATTR_DEVICE_CLASS), _group_members(state))


def _with_group_members(hass: HomeAssistant, entity_ids: Iterable[str]) -> set[str]:
    """Add the members of each group, and of the groups among those."""
    found, waiting = set[str](), list(entity_ids)
    while waiting:
        if (entity_id := waiting.pop()) not in found:
            found.add(entity_id)
            waiting += _group_members(hass.states.get(entity_id))
    return found


def _resolve(hass: HomeAssistant, target: Target, with_diagnostics: bool) -> set[str]:
    """Return the entities of a target. Home Assistant's own helper leaves diagnostic ones out."""
    selected = async_extract_referenced_entity_ids(hass, TargetSelection(dict(target)), False)
    found = selected.referenced | selected.indirectly_referenced
    if with_diagnostics:
        registry = er.async_get(hass)
        for area_id in selected.referenced_areas:
            found.update(entry.entity_id for entry in er.async_entries_for_area(registry, area_id))
        for device_id in selected.referenced_devices:
            entries = er.async_entries_for_device(registry, device_id)
            found.update(entry.entity_id for entry in entries if not entry.area_id)
    excluded = target.get("exclude")
    found = _with_group_members(hass, found)
    return found - _resolve(hass, excluded, with_diagnostics) if excluded else found


class Members:
    """The entities of one kind in a target, or in the whole home if the target is empty.

    A group stands for its members. An entity that the user has hidden is left out, unless the
    target names it, it is in a group, or it is a hazard.
    """

    def __init__(self, hass: HomeAssistant, what: str, target: Target) -> None:
        """Leave the search for the first use."""
        self._hass, self._what, self._target = hass, what, target
        self._domains = _DOMAINS.get(what)
        self._is_whole_home = not any(target[key] for key in target if key != "exclude")
        self._watched: set[str] = set()  # the members, and entities that may become members
        self._found: dict[str, None] = {}  # the members, sorted
        self._is_stale = True

    @property
    def entity_ids(self) -> list[str]:
        """The members, sorted."""
        self.async_update()
        return list(self._found)

    def was_member(self, entity_id: str) -> bool:
        """Tell whether the last search found an entity. This starts no search."""
        return entity_id in self._found

    @callback
    def async_update(self) -> None:
        """Search again if the members may have changed. Many changes thus cost one search."""
        if self._is_stale:
            self._is_stale, self._found = False, dict.fromkeys(self._search())

    @callback
    def async_follow(self, on_change: Callable[[State | None], None]) -> CALLBACK_TYPE:
        """Call back with a member's new state, or with None if the members may have changed."""
        self.async_update()

        @callback
        def on_state(event: Event[EventStateChangedData]) -> None:
            old, new = event.data["old_state"], event.data["new_state"]
            if _classification(old) != _classification(new):
                self._is_stale = True
            on_change(new)

        @callback
        def on_registry(event: Event[Any]) -> None:
            self._is_stale = True
            on_change(None)

        bus, listeners = self._hass.bus, ExitStack()
        listeners.callback(bus.async_listen(EVENT_STATE_CHANGED, on_state, self._is_relevant))
        for event_type in _REGISTRY_EVENTS:
            listeners.callback(bus.async_listen(event_type, on_registry))
        return listeners.close

    @callback
    def _is_relevant(self, data: EventStateChangedData) -> bool:
        """Filter state changes. This runs for every state change in the home."""
        if data["entity_id"] in self._watched:
            return True
        return self._is_whole_home and (new := data["new_state"]) is not None and self._fits(new)

    def _fits(self, state: State, is_named: bool = False) -> bool:
        """Tell whether an entity is of this kind. If the user named it, it needs no class."""
        if self._domains is None:
            return not self._is_whole_home
        if (classes := self._domains.get(state.domain)) is None:
            return (
                is_named and self._what == SummaryType.PEOPLE and state.domain == "device_tracker"
            )
        device_class = state.attributes.get(ATTR_DEVICE_CLASS)
        return not classes or device_class in classes or (is_named and device_class is None)

    def _search(self) -> list[str]:
        hass, target = self._hass, self._target
        with_diagnostics = self._what in _WITH_DIAGNOSTICS
        if self._is_whole_home:
            excluded = _resolve(hass, target.get("exclude") or {}, with_diagnostics)
            states = hass.states.async_all(list(self._domains or ()))
            states = [state for state in states if state.entity_id not in excluded]
        else:
            self._watched = _resolve(hass, target, with_diagnostics)
            states = list(filter(None, map(hass.states.get, self._watched)))
        named = _with_group_members(hass, TargetSelection(dict(target)).entity_ids)
        found = {
            state.entity_id: state
            for state in states
            if self._fits(state, state.entity_id in named)
        }
        if self._is_whole_home:
            self._watched = set(found)
        grouped = {member for state in found.values() for member in _group_members(state)}
        return sorted(
            entity_id
            for entity_id, state in found.items()
            if found.keys().isdisjoint(set(_group_members(state)) - {entity_id})
            and (entity_id in named or self._counts(entity_id, entity_id in grouped))
        )

    def _counts(self, entity_id: str, is_grouped: bool) -> bool:
        """Tell whether the entity registry lets an entity count that the target does not name."""
        entry = er.async_get(self._hass).async_get(entity_id)
        if entry is None or self._what in (SummaryType.HAZARDS, ANY):
            return True
        is_discovered_display = entry.platform == "mqtt" and entry.unique_id.startswith("scd-")
        if entry.platform == DOMAIN or is_discovered_display:
            return False
        is_primary = entry.entity_category is None or self._what in _WITH_DIAGNOSTICS
        return is_primary and (is_grouped or not entry.hidden)
