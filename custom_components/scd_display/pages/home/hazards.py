"""Which entities watch for a hazard, and for which."""

from enum import StrEnum

from homeassistant.const import ATTR_DEVICE_CLASS
from homeassistant.core import HomeAssistant, State

from .name_words import mentions
from .registry import origin_of, siblings_of


class Hazard(StrEnum):
    """Except for the last, the value is the device class of a binary sensor."""

    SMOKE = "smoke"
    CARBON_MONOXIDE = "carbon_monoxide"
    GAS = "gas"
    HEAT = "heat"
    LEAK = "moisture"
    BURGLARY = "burglary"


# These can kill within minutes, so they are named first.
MOST_URGENT = (Hazard.SMOKE, Hazard.CARBON_MONOXIDE, Hazard.GAS)
_CERTAIN_CLASSES = (*MOST_URGENT, Hazard.LEAK)

# The lists of `name_words` by which a name speaks of each hazard.
_NAMES = {
    Hazard.CARBON_MONOXIDE: "says_co",
    Hazard.SMOKE: "says_smoke",
    Hazard.GAS: "says_gas",
    Hazard.HEAT: "says_heat",
    Hazard.LEAK: "flood",
}


def hazard_of(hass: HomeAssistant, state: State) -> Hazard | None:
    """Return the hazard that an entity reports, if it reports one.

    The classes `safety` and `heat` are also those of a server's firewall and a boiler's flame, so
    they count only if the name or the device says that this is a detector.
    """
    if state.domain == "alarm_control_panel":
        return Hazard.BURGLARY
    device_class = state.attributes.get(ATTR_DEVICE_CLASS)
    if state.domain != "binary_sensor":
        return None
    if device_class in _CERTAIN_CLASSES:
        return Hazard(device_class)
    if device_class not in ("safety", Hazard.HEAT) or mentions(state.name, "self_check"):
        return None
    named, beside = hazard_named(hass, state), _classes_of_device(hass, state)
    if device_class == Hazard.HEAT:
        is_detector = named in (Hazard.SMOKE, Hazard.HEAT) or not beside.isdisjoint(MOST_URGENT)
        return Hazard.HEAT if is_detector else None
    return named if named in MOST_URGENT else None


def hazard_named(hass: HomeAssistant, state: State) -> Hazard | None:
    """Return the hazard that an entity's name speaks of, or else its device's name or model."""
    origin = origin_of(hass, state.entity_id)
    texts = (state.name.removeprefix(origin.device), origin.device, origin.product)
    found = (one for text in texts for one, words in _NAMES.items() if mentions(text, words))
    return next(found, None)


def is_on_a_detector(hass: HomeAssistant, state: State) -> bool:
    """Tell whether an entity, such as a battery, belongs to a device that watches for a hazard."""
    is_named = hazard_named(hass, state) in MOST_URGENT
    return is_named or not _classes_of_device(hass, state).isdisjoint(_CERTAIN_CLASSES)


def _classes_of_device(hass: HomeAssistant, state: State) -> set[str | None]:
    others = (one for one in siblings_of(hass, state.entity_id) if one.domain == "binary_sensor")
    return {other.device_class or other.original_device_class for other in others}
