"""The entities that a summary or a condition covers, kept current without polling."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from homeassistant.const import ATTR_DEVICE_CLASS, EVENT_STATE_CHANGED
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
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.target import TargetSelection

from ..model.choices import CHOICES_CHANGED, all_choices, chosen_counts
from ..model.settings import SummaryType
from .hazards import hazard_of
from .membership import (
    DOMAINS,
    appliance_doors,
    as_member,
    can_be_named,
    is_candidate,
    why_left_out,
)
from .targets import Target, group_members, resolve, with_group_members

ANY = "any"  # in place of a `SummaryType`: every entity of the target, with none left out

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


def _classification(state: State | None) -> object:
    """Return the parts of a state that decide whether it is a member."""
    return state and (state.attributes.get(ATTR_DEVICE_CLASS), group_members(state))


class Members:
    """The entities of one type in a target, or in the whole home if the target is empty.

    A group stands for its members. `membership.py` has the rules for a single entity.
    """

    def __init__(self, hass: HomeAssistant, what: str, target: Target) -> None:
        self._hass, self._what, self._target = hass, what, target
        self._is_whole_home = not any(target[key] for key in target if key != "exclude")
        self._watched: set[str] = set()  # the members, and entities that may become members
        self._found: dict[str, str] = {}  # the members, sorted, each with its group's hazard
        self._is_stale = True

    @property
    def entity_ids(self) -> list[str]:
        """The members, sorted."""
        self.async_update()
        return list(self._found)

    @property
    def states(self) -> list[State]:
        """The members' states, each with the class that it counts as."""
        states = (self.corrected(self._hass.states.get(key)) for key in self.entity_ids)
        return list(filter(None, states))

    def corrected(self, state: State | None) -> State | None:
        """Return a state as in `states`, or None if the last search did not find its entity."""
        if state is None or state.entity_id not in self._found:
            return None
        return as_member(self._hass, state, self._what, self._found[state.entity_id])

    @callback
    def async_update(self, *, force: bool = False) -> None:
        """Search again if the members may have changed. Many changes thus cost one search."""
        if self._is_stale or force:
            self._is_stale, self._found = False, self._search()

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
        def on_registry(*_: object) -> None:
            self._is_stale = True
            on_change(None)

        bus, listeners = self._hass.bus, ExitStack()
        listeners.callback(bus.async_listen(EVENT_STATE_CHANGED, on_state, self._is_relevant))
        listeners.callback(async_dispatcher_connect(self._hass, CHOICES_CHANGED, on_registry))
        for event_type in _REGISTRY_EVENTS:
            listeners.callback(bus.async_listen(event_type, on_registry))
        return listeners.close

    @callback
    def _is_relevant(self, data: EventStateChangedData) -> bool:
        """Filter state changes. This runs for every state change in the home."""
        if data["entity_id"] in self._watched:
            return True
        new = data["new_state"]
        return self._is_whole_home and new is not None and is_candidate(new, self._what)

    def _search(self) -> dict[str, str]:
        hass, what = self._hass, self._what
        named = with_group_members(hass, TargetSelection(dict(self._target)).entity_ids)
        self._watched = self._in_reach()
        states = {key: state for key in self._watched if (state := hass.states.get(key))}
        of_group = self._in_hazard_groups(states) if what == SummaryType.HAZARDS else {}
        self._watched.update(of_group)
        states |= {key: state for key in of_group if (state := hass.states.get(key))}
        fitting = {
            key: state
            for key, state in states.items()
            if what not in DOMAINS
            or key in of_group
            or chosen_counts(hass, key, what)
            or (can_be_named if key in named else is_candidate)(state, what)
        }
        grouped = {member for state in fitting.values() for member in group_members(state)}
        doors = appliance_doors(hass)

        def counts(key: str, state: State) -> bool:
            if (chosen := chosen_counts(hass, key, what)) is not None:
                return bool(chosen)
            if what == ANY or key in named or (key in of_group and not hazard_of(hass, state)):
                return True
            return not why_left_out(hass, state, what, is_grouped=key in grouped, doors=doors)

        return {
            key: of_group.get(key, "")
            for key, state in sorted(fitting.items())
            if fitting.keys().isdisjoint(set(group_members(state)) - {key}) and counts(key, state)
        }

    def _in_reach(self) -> set[str]:
        hass, what = self._hass, self._what
        if not self._is_whole_home:
            return resolve(hass, self._target)
        states = hass.states.async_all(list(DOMAINS.get(what, ())))
        found = {state.entity_id for state in states if is_candidate(state, what)}
        found.update(key for key, chosen in all_choices(hass).items() if chosen.get(what))
        return found - resolve(hass, self._target.get("exclude") or {})

    def _in_hazard_groups(self, states: dict[str, State]) -> dict[str, str]:
        """Return the members of each group of a hazard's class, which need no class themselves."""
        return {
            member: hazard
            for key, state in states.items()
            if group_members(state) and state.domain == "binary_sensor"
            if chosen_counts(self._hass, key, self._what) is not False
            if (hazard := hazard_of(self._hass, state))
            for member in with_group_members(self._hass, [key]) - {key}
        }
