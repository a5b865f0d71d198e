"""Whether an entity has a value. An entity with none is "away"."""

import re

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import State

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


def says_offline(value: object) -> bool:
    """Tell whether a value is a device's own word for being out of reach."""
    return isinstance(value, str) and normalize(value) in _OFFLINE
