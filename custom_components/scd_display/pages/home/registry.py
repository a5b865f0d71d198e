"""What the registries know about an entity: its device, its area and the device's other entities.

Newer releases of Home Assistant have child devices, such as one outlet of a power strip. A child
has no maker or model, and is in its parent's area unless it has one of its own.
"""

from typing import NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er


class Origin(NamedTuple):
    """Where an entity is and what it is part of. What is not known is ""."""

    area: str = ""
    device: str = ""  # its name
    product: str = ""  # the device's maker and model


def origin_of(hass: HomeAssistant, entity_id: str) -> Origin:
    """Look an entity up."""
    if not (entry := er.async_get(hass).async_get(entity_id)):
        return Origin()
    registry = dr.async_get(hass)
    devices = [device for key in _device_ids(hass, entry) if (device := registry.async_get(key))]
    area_id = entry.area_id or next((device.area_id for device in devices if device.area_id), None)
    area = ar.async_get(hass).async_get_area(area_id) if area_id else None
    name = product = ""
    if devices:
        name = devices[0].name_by_user or devices[0].name or ""
        if isinstance(main := devices[-1], dr.DeviceEntry):
            parts = (main.manufacturer, main.model, main.model_id)
            product = " ".join(str(part) for part in parts if part)
    return Origin(area.name if area else "", name, product)


def siblings_of(hass: HomeAssistant, entity_id: str) -> list[er.RegistryEntry]:
    """Return the other entities of an entity's device, also those that are disabled or not loaded.

    Only those of the same integration say what the device is. A router adds a tracker to any
    device on its network, and a helper can add a power sensor.
    """
    registry = er.async_get(hass)
    if not (entry := registry.async_get(entity_id)):
        return []
    return [
        other
        for device_id in _device_ids(hass, entry)
        for other in er.async_entries_for_device(registry, device_id, True)
        if other.platform == entry.platform and other is not entry
    ]


def _device_ids(hass: HomeAssistant, entry: er.RegistryEntry) -> list[str]:
    """Return an entity's device, and then that device's parent."""
    if not entry.device_id:
        return []
    parent = getattr(dr.async_get(hass).async_get(entry.device_id), "parent_device_id", None)
    return [entry.device_id, parent] if parent else [entry.device_id]
