"""Which entities watch for a hazard, and for which."""

import re
from enum import StrEnum

from homeassistant.const import ATTR_DEVICE_CLASS
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er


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

# What a name says, in our five languages. Each pattern must match from the start of a word.
_NAMES = {
    Hazard.CARBON_MONOXIDE: r"co\b(?!\s?2)|co-?melder|(kohlen|kool)?mon[oó]x[iy]d",
    Hazard.SMOKE: r"(smoke|fire|humo)\b|rauch|(feuer|brand)(melder|alarm)|rook|fumée|incendi",
    Hazard.GAS: r"ga[sz]\b|gas(melder|warn|alarm|lek|leck|sensor|detector)",
    Hazard.HEAT: r"heat (alarm|detector)|hit[zt]emelder|détecteur de chaleur|detector de calor",
    Hazard.LEAK: r"leak|flood|water|wasser|leck|lek|fuite|inond|fuga|inund",
}
# A detector also reports on itself.
_ABOUT_ITSELF = r"tamper|sabota|test|fault|fehler|störung|storing|batter|end of life|replace"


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
    if device_class not in ("safety", Hazard.HEAT) or _says(_ABOUT_ITSELF, state.name):
        return None
    named, beside = hazard_named(hass, state), _classes_of_device(hass, state)
    if device_class == Hazard.HEAT:
        is_detector = named in (Hazard.SMOKE, Hazard.HEAT) or not beside.isdisjoint(MOST_URGENT)
        return Hazard.HEAT if is_detector else None
    return named if named in MOST_URGENT else None


def hazard_named(hass: HomeAssistant, state: State) -> Hazard | None:
    """Return the hazard that an entity's name speaks of, or else its device's name or model."""
    entry = er.async_get(hass).async_get(state.entity_id)
    device = dr.async_get(hass).async_get(entry.device_id) if entry and entry.device_id else None
    device_name = (device and (device.name_by_user or device.name)) or ""
    texts = (state.name.removeprefix(device_name), device_name, (device and device.model) or "")
    return next(
        (one for text in texts for one, words in _NAMES.items() if _says(words, text)), None
    )


def is_on_a_detector(hass: HomeAssistant, state: State) -> bool:
    """Tell whether an entity, such as a battery, belongs to a device that watches for a hazard."""
    is_named = hazard_named(hass, state) in MOST_URGENT
    return is_named or not _classes_of_device(hass, state).isdisjoint(_CERTAIN_CLASSES)


def _says(words: str, text: str) -> bool:
    return bool(re.search(rf"\b({words})", text.replace("_", " "), re.IGNORECASE))


def _classes_of_device(hass: HomeAssistant, state: State) -> set[str | None]:
    registry = er.async_get(hass)
    entry = registry.async_get(state.entity_id)
    others = (
        er.async_entries_for_device(registry, entry.device_id) if entry and entry.device_id else ()
    )
    return {
        other.device_class or other.original_device_class
        for other in others
        if other.domain == "binary_sensor"
    }
