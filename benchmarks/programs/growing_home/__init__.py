"""An integration for the benchmark: it adds many entities or pages at once."""

import asyncio
import time
from itertools import cycle
from types import MappingProxyType

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.typing import ConfigType

DOMAIN = "growing_home"

# Domain, state and device class. Four in five belong to a summary.
_KINDS = (
    ("binary_sensor", "off", "window"),
    ("binary_sensor", "off", "moisture"),
    ("lock", "locked", None),
    ("sensor", "90", "battery"),
    ("sensor", "20", "temperature"),
)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions."""
    added: list[str] = []

    async def add_entities(call: ServiceCall) -> None:
        for number, (domain, state, device_class) in zip(range(call.data["count"]), cycle(_KINDS)):
            added.append(f"{domain}.e{number}")
            hass.states.async_set(added[-1], state, {"device_class": device_class})
            if number % 50 == 0:  # as each integration adds some, and then gives way
                await asyncio.sleep(0)

    async def remove_entities(call: ServiceCall) -> None:
        while added:
            hass.states.async_remove(added.pop())

    async def add_pages(call: ServiceCall) -> None:
        [entry] = hass.config_entries.async_entries("scd_display")
        for page in call.data["pages"]:
            data = MappingProxyType({**page, "auto_title": ""})
            subentry = ConfigSubentry(data=data, subentry_type="page", title="", unique_id=None)
            hass.config_entries.async_add_subentry(entry, subentry)

    async def rename_displays(call: ServiceCall) -> None:
        [entry], devices = hass.config_entries.async_entries("scd_display"), dr.async_get(hass)
        for device in dr.async_entries_for_config_entry(devices, entry.entry_id):
            devices.async_update_device(device.id, name_by_user=f"New {device.name}")

    async def processor_time(call: ServiceCall) -> ServiceResponse:
        return {"seconds": time.thread_time()}

    for action in (add_entities, remove_entities, add_pages, rename_displays):
        hass.services.async_register(DOMAIN, action.__name__, action)
    hass.services.async_register(
        DOMAIN, "processor_time", processor_time, supports_response=SupportsResponse.ONLY
    )
    return True
