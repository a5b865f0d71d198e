"""Guess which entities have the device class of a summary, but are not what the summary is about.

A rain sensor has the class of a leak sensor, and a car has doors, locks and a battery. The signs
are what else the device has, and then the words of the name. They come from the registries, so they
hold while the device is unavailable. The user sees the reason, and can overrule it.

When in doubt about a hazard, it counts.
"""

from enum import StrEnum

from homeassistant.const import ATTR_DEVICE_CLASS, ATTR_UNIT_OF_MEASUREMENT, PERCENTAGE
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er

from ...values import parse_number
from ..model.settings import SummaryType
from .name_words import mentions
from .registry import origin_of, siblings_of


class LeftOut(StrEnum):
    """Why an entity does not count, unless the user says that it does."""

    WEATHER = "weather"  # it detects rain
    SOIL = "soil"  # it tells whether a plant needs water
    APPLIANCE = "appliance"  # it is an appliance's door, lock or water tank
    VEHICLE = "vehicle"  # it is part of a vehicle or of its charger
    NOT_A_DOOR = "not_a_door"  # such as a shop's opening hours, or a child lock
    RECHARGED = "recharged"  # the battery is recharged and not replaced
    OUT_OF_RANGE = "out_of_range"  # the reading is not from 0 to 100%


# Each sign is a domain, or a domain and a device class.
_WEATHER = "weather sensor.wind_speed sensor.precipitation sensor.precipitation_intensity"
_ROBOT = "vacuum lawn_mower"
_ELECTRICITY = "sensor.power sensor.current sensor.energy_storage"
_CHARGING = "binary_sensor.battery_charging binary_sensor.plug"
_BATTERY = "sensor.battery binary_sensor.battery"
# A flat battery stops these from guarding or running the home, even if it can be recharged.
_FIXTURE = (
    "lock climate valve cover binary_sensor.smoke binary_sensor.carbon_monoxide binary_sensor.gas"
    " binary_sensor.moisture binary_sensor.door binary_sensor.window binary_sensor.opening"
)
_CURRENCIES = frozenset("€$£")
# A pet flap has a lock for each of its modes, so some are always unlocked.
_PET_FLAPS = ("surepetcare",)


def reason_left_out(hass: HomeAssistant, state: State, summary_type: str) -> LeftOut | None:
    """Return why a summary leaves an entity out, or None. The entity's value plays no part."""
    guess = _GUESSES.get(summary_type)
    return guess(_Entity(hass, state)) if guess else None


def is_battery_level(state: State) -> bool:
    """Tell whether a battery's present reading can be believed. `-1` and 3.9 V cannot."""
    level = parse_number(state.state)
    return _has_percentages(state) and (level is None or 0 <= level <= 100)


def _has_percentages(state: State) -> bool:
    return str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or "").strip() in ("", PERCENTAGE)


class _Entity:
    """An entity, with the rest of its device."""

    def __init__(self, hass: HomeAssistant, state: State) -> None:
        self.state = state
        self.device_class = state.attributes.get(ATTR_DEVICE_CLASS)
        entry = er.async_get(hass).async_get(state.entity_id)
        self.integration = entry.platform if entry else ""
        self.siblings = siblings_of(hass, state.entity_id)
        self._name = f"{origin_of(hass, state.entity_id).device}, {state.name}"
        self._name += f", {_given_name(entry)}" if entry else ""

    def says(self, subjects: str) -> bool:
        """Tell whether its name or its device's has a word from some lists of `name_words`."""
        return mentions(self._name, subjects)

    def has(self, signs: str, in_use: bool = False) -> bool:
        """Tell whether its device has one of the signs. `in_use` skips the disabled entities."""
        wanted = signs.split()
        return any(
            other.domain in wanted or f"{other.domain}.{_class_of(other)}" in wanted
            for other in self.siblings
            if not (in_use and other.disabled)
        )


def _class_of(entry: er.RegistryEntry) -> str | None:
    return entry.device_class or entry.original_device_class


def _given_name(entry: er.RegistryEntry) -> str:
    """Return the integration's name for an entity. Its key is English in any language."""
    return f"{entry.original_name or ''}, {entry.translation_key or ''}"


def _hazard(entity: _Entity) -> LeftOut | None:
    if entity.device_class != "moisture" or entity.says("flood"):
        return None
    if entity.has(_WEATHER) or entity.says("rain"):
        return LeftOut.WEATHER
    if entity.has("sensor.conductivity") or entity.says("soil"):
        return LeftOut.SOIL
    # A sensor that is only named "Water tank" may lie under one.
    is_tank = entity.says("tank") and entity.says("tank_state")
    return LeftOut.APPLIANCE if is_tank or entity.has(f"{_ROBOT} humidifier") else None


def _opening(entity: _Entity) -> LeftOut | None:
    if _is_vehicle(entity):
        return LeftOut.VEHICLE
    if _is_appliance(entity):
        return LeftOut.APPLIANCE
    has_prices = any(
        not _CURRENCIES.isdisjoint(other.unit_of_measurement or "") for other in entity.siblings
    )
    return LeftOut.NOT_A_DOOR if has_prices or entity.has("sensor.monetary") else None


def _lock(entity: _Entity) -> LeftOut | None:
    if entity.says("child_lock") or entity.integration in _PET_FLAPS:
        return LeftOut.NOT_A_DOOR
    if reason := _opening(entity):
        return reason
    if entity.has("cover.garage climate fan"):  # it locks the device's own controls
        return LeftOut.NOT_A_DOOR
    is_charger = entity.has(f"{_ELECTRICITY} sensor.energy", in_use=True)
    is_door = entity.has(_BATTERY) or entity.says("door")
    return LeftOut.VEHICLE if is_charger and not is_door else None


def _battery(entity: _Entity) -> LeftOut | None:
    if not _has_percentages(entity.state):
        return LeftOut.OUT_OF_RANGE
    if _is_vehicle(entity) or entity.has(_ROBOT):
        return LeftOut.RECHARGED
    if entity.has(_FIXTURE):
        return None
    is_charged = entity.has(f"{_ELECTRICITY} {_CHARGING}", in_use=True)
    return LeftOut.RECHARGED if is_charged or entity.says("recharged") else None


def _is_vehicle(entity: _Entity) -> bool:
    """It reports where it is, as a phone does too, or its range and the pressure of its tyres."""
    has_tyres = entity.has("sensor.distance") and entity.has("sensor.pressure")
    return has_tyres or entity.has("device_tracker")


def _is_appliance(entity: _Entity) -> bool:
    """A contact with a battery is no part of the freezer: someone put it there to watch it."""
    if entity.has(_ROBOT):
        return True
    if entity.has(f"{_BATTERY} cover.garage cover.gate") or entity.state.domain == "cover":
        return False
    return any(
        mentions(_given_name(other), "programme")
        or f"{other.domain}.{_class_of(other)}" in ("sensor.duration", "number.temperature")
        for other in entity.siblings
        if other.entity_category is None
    ) or (bool(entity.siblings) and entity.says("appliances"))


_GUESSES = {
    SummaryType.HAZARDS.value: _hazard,
    SummaryType.OPEN.value: _opening,
    SummaryType.UNLOCKED.value: _lock,
    SummaryType.BATTERIES.value: _battery,
}
