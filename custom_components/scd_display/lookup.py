"""Find the display that an entity belongs to."""

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from .bridge import Bridge
from .const import DOMAIN
from .display import Display


def display_id(entity: er.RegistryEntry) -> str:
    """Return the unique id of the display that an entity belongs to. A push button has none."""
    return entity.unique_id.rpartition(":")[0]


@callback
def async_own_entity(hass: HomeAssistant, entity_id: str) -> er.RegistryEntry | None:
    """Return an entity's registry entry, if it belongs to one of this integration's displays."""
    entity = er.async_get(hass).async_get(entity_id)
    return entity if entity and entity.platform == DOMAIN and display_id(entity) else None


@callback
def async_find_display(
    hass: HomeAssistant, entity: er.RegistryEntry
) -> tuple[Bridge, Display] | None:
    """Return an entity's bridge and display, or None until the bridge has published its `info`."""
    for entry in hass.config_entries.async_loaded_entries(DOMAIN):
        if entry.entry_id == entity.config_entry_id:
            bridge: Bridge = entry.runtime_data
            for display in bridge.displays.values():
                if display.unique_id == display_id(entity):
                    return bridge, display
    return None
