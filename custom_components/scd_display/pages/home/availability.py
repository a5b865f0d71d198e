"""Whether an entity has a value. An entity with none is "away"."""

import re

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import CoreState, HomeAssistant, State
from homeassistant.helpers import entity_registry as er

from ..words.idle_states import normalize
from .entity_types import entity_type, possible_states

# How Python and JSON write that there is no value. Templates and MQTT sensors pass these on.
_NOTHING = re.compile(r"None|null|-?(nan|NaN|inf)")
_OFFLINE = ("offline", "deviceoffline", "notconnected", "disconnected")


def has_value(state: State | None, attribute: str = "") -> bool:
    """Tell whether an entity, or one of its attributes, says anything about the world now."""
    if state is None or state.state == STATE_UNAVAILABLE:
        return False
    value = state.attributes.get(attribute) if attribute else state.state
    if value is None or value in (STATE_UNAVAILABLE, STATE_UNKNOWN) or says_offline(value):
        return False
    if _NOTHING.fullmatch(str(value)):  # somebody may have typed it, or it may be an option
        return entity_type(state).is_text or value in possible_states(state)
    return True


def is_gone(hass: HomeAssistant, entity_id: str) -> bool:
    """Tell whether an entity has been deleted or disabled, and so will not come back."""
    if entry := er.async_get(hass).async_get(entity_id):
        return entry.disabled
    return hass.state is CoreState.running and hass.states.get(entity_id) is None


def is_away(hass: HomeAssistant, entity_id: str) -> bool:
    """Tell whether an entity has no value now, but may have one again."""
    return not has_value(hass.states.get(entity_id)) and not is_gone(hass, entity_id)


def says_offline(value: object) -> bool:
    """Tell whether a value is a device's own word for being out of reach."""
    return isinstance(value, str) and normalize(value) in _OFFLINE
