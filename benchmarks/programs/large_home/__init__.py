"""An integration for the benchmark: it makes many entities, and times state changes."""

import asyncio
import time
from itertools import cycle

from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.typing import ConfigType

DOMAIN = "large_home"
ENTITIES, AREAS, CHANGES = 5000, 50, 20_000

# Domain, device class, unit, the usual state, and the state of the first 100 entities.
_KINDS = (
    ("binary_sensor", "window", None, "off", "on"),
    ("binary_sensor", "moisture", None, "off", "on"),
    ("lock", None, None, "locked", "unlocked"),
    ("light", None, None, "off", "on"),
    ("switch", None, None, "off", "on"),
    ("person", None, None, "not_home", "home"),
    ("sensor", "battery", "%", "90", "5"),
    ("sensor", "temperature", "°C", "20", "21"),
    ("sensor", "power", "W", "0", "0"),
    ("binary_sensor", "motion", None, "off", "off"),
)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the entities. `sensor.e8` is the ninth, and the first ten are in `room_0`."""
    areas = [ar.async_get(hass).async_create(f"Room {number}").id for number in range(AREAS)]
    registry = er.async_get(hass)
    for number, (domain, device_class, unit, usual, early) in zip(range(ENTITIES), cycle(_KINDS)):
        entry = registry.async_get_or_create(
            domain, DOMAIN, str(number), suggested_object_id=f"e{number}"
        )
        registry.async_update_entity(entry.entity_id, area_id=areas[number // 10 % AREAS])
        attributes = {"device_class": device_class, "unit_of_measurement": unit}
        state = early if number < 100 else usual
        hass.states.async_set(entry.entity_id, state, {k: v for k, v in attributes.items() if v})

    async def time_changes(call: ServiceCall) -> ServiceResponse:
        """Change one entity many times, and let every listener run after each change."""
        state = hass.states.get(call.data["entity_id"])
        assert state
        start = time.perf_counter()
        for _, value in zip(range(CHANGES), cycle(call.data["states"])):
            hass.states.async_set(state.entity_id, value, state.attributes)
            await asyncio.sleep(0)
        return {"seconds": (time.perf_counter() - start) / CHANGES}

    hass.services.async_register(
        DOMAIN, "time_changes", time_changes, supports_response=SupportsResponse.ONLY
    )
    return True
