"""Build entities as real homes have them: on devices with makers, models, areas and other entities.

    home = RealHome(hass)
    door = home.add(Row(device="Front door", name="Door", device_class="door", also="a battery"))
    home.set(door, door.active)

`ROWS` has the rows of homes.tsv. To add one many times, vary it with `dataclasses.replace`.
"""

from dataclasses import dataclass
from itertools import count
from pathlib import Path

from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import MockConfigEntry


@dataclass(frozen=True)
class Row:
    """An entity, in the columns of homes.tsv. Without a device's name it has no device."""

    language: str = "en"
    integration: str = "test"
    maker: str = ""
    model: str = ""
    device: str = ""
    name: str = ""
    domain: str = "binary_sensor"
    device_class: str = ""
    area: str = ""
    also: str = ""  # keys of `SIBLINGS`, with commas between them
    right: str = ""

    @property
    def key(self) -> str:
        return f"{self.integration}: {self.device} {self.name}".strip()


@dataclass(frozen=True)
class Entity:
    """An entity that was added, with a state in which all is well and one that needs attention."""

    entity_id: str
    quiet: str
    active: str
    attributes: dict[str, str]
    siblings: tuple["Entity", ...] = ()


def _read_rows() -> list[Row]:
    lines = Path(__file__).with_name("homes.tsv").read_text(encoding="utf-8").splitlines()
    _, *rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return [Row(*row) for row in rows]


ROWS = _read_rows()

_TEMPERATURE = "sensor.temperature Temperature"
# What else a device has: for each entity, its domain and class, and then its name.
SIBLINGS = {
    "a battery": ["sensor.battery Battery"],
    "a battery level": ["sensor.battery Battery"],
    "a charging sensor": ["binary_sensor.battery_charging Charging"],
    "a climate entity": ["climate"],
    "a device tracker": ["device_tracker"],
    "a door sensor": ["binary_sensor.door Door"],
    "a garage cover": ["cover.garage Door"],
    "a garage_door binary sensor": ["binary_sensor.garage_door Door"],
    "a leak sensor": ["binary_sensor.moisture Moisture"],
    "a light": ["light Light"],
    "a lock": ["lock"],
    "a motion sensor": ["binary_sensor.motion Motion"],
    "a plugged-in sensor": ["binary_sensor.plug Plugged in"],
    "a programme and a time left": ["sensor.enum Programme", "sensor.duration Remaining time"],
    "a second opening sensor": ["binary_sensor.opening Opening"],
    "a smoke sensor": ["binary_sensor.smoke Smoke"],
    "a temperature sensor": [_TEMPERATURE],
    "a vacuum": ["vacuum"],
    "a valve": ["valve"],
    "a voltage sensor": ["sensor.voltage Voltage"],
    "current and voltage sensors": ["sensor.current Current", "sensor.voltage Voltage"],
    "power and current sensors": ["sensor.power Power", "sensor.current Current"],
    "power and energy sensors": ["sensor.power Power", "sensor.energy Energy"],
    "price sensors": ["sensor.price Diesel", "sensor.price Super"],
    "temperature sensors": [_TEMPERATURE, "sensor.temperature Return temperature"],
    "temperature settings": ["number.temperature Setpoint"],
    "wind and temperature sensors": ["sensor.wind_speed Wind speed", _TEMPERATURE],
    "zone switches": ["switch Zone 1", "switch Zone 2"],
}
# By device class. A price has a unit but no class.
_UNITS = {
    "battery": "%",
    "carbon_dioxide": "ppm",
    "carbon_monoxide": "ppm",
    "current": "A",
    "duration": "min",
    "energy": "kWh",
    "humidity": "%",
    "power": "W",
    "price": "€",
    "temperature": "°C",
    "voltage": "V",
    "wind_speed": "km/h",
}
# The quiet and the active state, by domain and class or by domain. Any other is `off` and `on`.
_STATES = {
    "alarm_control_panel": ("disarmed", "triggered"),
    "climate": ("off", "heat"),
    "cover": ("closed", "open"),
    "device_tracker": ("home", "not_home"),
    "lock": ("locked", "unlocked"),
    "number": ("4", "8"),
    "sensor": ("0", "21"),
    "sensor.battery": ("90", "5"),
    "vacuum": ("docked", "cleaning"),
    "valve": ("closed", "open"),
}
_NUMBERS = count(1)  # for unique ids


class RealHome:
    """Adds rows to the registries and the state machine. Each row is a device of its own."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self.owner = MockConfigEntry(domain="test")
        self.owner.add_to_hass(hass)
        self.entities: list[Entity] = []  # siblings too

    def add(self, row: Row) -> Entity:
        """Add an entity and the rest of its device, all in their quiet states."""
        hass, device_id, siblings = self._hass, None, []
        area_id = ar.async_get(hass).async_get_or_create(row.area).id if row.area else None
        if row.device:
            devices = dr.async_get(hass)
            device_id = devices.async_get_or_create(
                config_entry_id=self.owner.entry_id,
                identifiers={(row.integration, str(next(_NUMBERS)))},
                name=row.device,
                manufacturer=row.maker or None,
                model=row.model or None,
            ).id
            devices.async_update_device(device_id, area_id=area_id)
        for key in filter(None, row.also.split(", ")):
            for sibling in SIBLINGS[key]:
                kind, _, name = sibling.partition(" ")
                siblings.append(self._add_entity(row, device_id, kind, name))
        kind = f"{row.domain}.{row.device_class}"
        entity = self._add_entity(row, device_id, kind, row.name, tuple(siblings))
        if not device_id:
            er.async_get(hass).async_update_entity(entity.entity_id, area_id=area_id)
        return entity

    def set(self, entity: Entity, state: str) -> State:
        self._hass.states.async_set(entity.entity_id, state, entity.attributes)
        return self.state(entity)

    def state(self, entity: Entity) -> State:
        return self._hass.states.get(entity.entity_id)

    def _add_entity(
        self,
        row: Row,
        device_id: str | None,
        kind: str,
        name: str,
        siblings: tuple[Entity, ...] = (),
    ) -> Entity:
        domain, _, device_class = kind.partition(".")
        unit = _UNITS.get(device_class) if domain in ("sensor", "number") else None
        device_class = "" if device_class == "price" else device_class
        # Home Assistant puts the device's name first, unless the integration has done so.
        has_entity_name = not name.startswith(row.device)
        friendly_name = f"{row.device} {name}".strip() if has_entity_name else name
        entry = er.async_get(self._hass).async_get_or_create(
            domain,
            row.integration,
            str(next(_NUMBERS)),
            suggested_object_id=friendly_name,
            device_id=device_id,
            has_entity_name=has_entity_name,
            original_name=name or None,
            original_device_class=device_class or None,
            unit_of_measurement=unit,
            entity_category=EntityCategory.DIAGNOSTIC if device_class == "battery" else None,
        )
        given = {
            "friendly_name": friendly_name,
            "device_class": device_class,
            "unit_of_measurement": unit,
        }
        quiet, active = _STATES.get(kind) or _STATES.get(domain, ("off", "on"))
        attributes = {key: value for key, value in given.items() if value}
        entity = Entity(entry.entity_id, quiet, active, attributes, siblings)
        self.entities.append(entity)
        self.set(entity, quiet)
        return entity
