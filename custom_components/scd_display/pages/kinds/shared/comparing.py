"""Compare a summary's members: which say the same, and which reading is the lowest or highest."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from homeassistant.components.sensor.const import UNIT_CONVERTERS
from homeassistant.const import ATTR_DEVICE_CLASS, ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er

from ....values import parse_number

_OPENINGS = ("door", "garage", "garage_door", "gate", "opening", "window")


def quantity(state: State) -> Any:
    """Return what an entity measures: its class, or else its unit."""
    attributes = state.attributes
    return attributes.get(ATTR_DEVICE_CLASS) or attributes.get(ATTR_UNIT_OF_MEASUREMENT)


def repeats(
    hass: HomeAssistant, members: Sequence[State], labels: Mapping[str, str]
) -> dict[str, str]:
    """Return the same key for members that say the same thing, by entity id.

    These have one label and class, or they are a pair on one device, such as a garage's cover and
    its contact. A device with more contacts than two is a hub, and each of those is another door.
    """
    registry, on_device = er.async_get(hass), dict[tuple[Any, ...], list[State]]()
    keys = {
        one.entity_id: f"{labels.get(one.entity_id, one.entity_id)}/{_thing(one)}"
        for one in members
    }
    for state in members:
        if (entry := registry.async_get(state.entity_id)) and entry.device_id:
            thing = "opening" if _thing(state) in _OPENINGS else _thing(state)
            on_device.setdefault((entry.device_id, entry.area_id, thing), []).append(state)
    for (*_, thing), states in on_device.items():
        is_pair = len(states) == 2 and any(one.domain == "binary_sensor" for one in states)
        if is_pair and thing in ("opening", "lock", "battery"):
            first, second = sorted(states, key=lambda one: one.entity_id not in labels)
            keys[second.entity_id] = keys[first.entity_id]
    return keys


def _thing(state: State) -> str:
    return str(quantity(state) or state.domain)


def comparable(states: list[State]) -> list[State]:
    """Keep the most common kind of reading, since an area has both degrees and watts."""
    readings = [
        state
        for state in states
        if ATTR_UNIT_OF_MEASUREMENT in state.attributes or parse_number(state.state) is not None
    ]
    counts = Counter(map(quantity, readings))
    chosen = max(counts, key=lambda kind: (counts[kind], kind == "temperature"), default=None)
    return [state for state in readings if quantity(state) == chosen]


def extreme(states: list[State], highest: bool) -> State:
    """Return the lowest or highest reading. One that has no number comes last."""
    unit = states[0].attributes.get(ATTR_UNIT_OF_MEASUREMENT)

    def rank(state: State) -> float:
        if (number := parse_number(state.state)) is None:
            return float("inf")
        if converter := UNIT_CONVERTERS.get(quantity(state)):
            with suppress(HomeAssistantError):  # a unit that Home Assistant does not know
                number = converter.convert(
                    number, state.attributes.get(ATTR_UNIT_OF_MEASUREMENT), unit
                )
        return -number if highest else number

    return min(states, key=rank)
