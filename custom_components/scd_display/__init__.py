"""The SCD Display integration."""

from homeassistant.components import mqtt
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.typing import ConfigType

from .actions import async_setup_services
from .blueprints import async_install_blueprints
from .bridge import Bridge, ScdConfigEntry, topic_root
from .card import async_setup_card
from .const import DOMAIN
from .editor import async_setup_editor
from .pages.authoring.orphans import Orphans
from .pages.authoring.subentries import Titles
from .pages.model.choices import async_load_choices
from .pages.model.settings import from_version_1
from .pages.publishing.publisher import Publisher, async_remove_pages

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [
    Platform.BUTTON,
    Platform.EVENT,
    Platform.LIGHT,
    Platform.NOTIFY,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.TEXT,
]


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Set up the actions, the card, the editor and the blueprints."""
    await async_load_choices(hass)
    async_setup_services(hass)
    await async_setup_card(hass)
    await async_setup_editor(hass)
    await async_install_blueprints(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: ScdConfigEntry) -> bool:
    """Set up a bridge. It need not be online: its displays appear once it lists them."""
    if not await mqtt.async_wait_for_mqtt_client(hass):
        raise ConfigEntryNotReady(translation_domain=DOMAIN, translation_key="mqtt_not_ready")
    bridge = entry.runtime_data = Bridge(hass, entry)
    await Publisher(bridge).async_start()
    Titles(bridge).async_start()
    Orphans(bridge).async_start()
    await bridge.async_start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)

    async def entry_changed(hass: HomeAssistant, entry: ScdConfigEntry) -> None:
        if topic_root(entry) != bridge.root:
            hass.config_entries.async_schedule_reload(entry.entry_id)

    entry.async_on_unload(entry.add_update_listener(entry_changed))
    return True


async def async_migrate_entry(hass: HomeAssistant, entry: ScdConfigEntry) -> bool:
    """Migrate an entry of 0.1.0. An entry with a later version than ours is left alone."""
    if entry.version == 1:
        for page in list(entry.subentries.values()):
            hass.config_entries.async_update_subentry(entry, page, data=from_version_1(page.data))
        hass.config_entries.async_update_entry(entry, version=2)
    return entry.version == 2


async def async_unload_entry(hass: HomeAssistant, entry: ScdConfigEntry) -> bool:
    """Unload a bridge."""
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: ScdConfigEntry) -> None:
    """Remove the entry's pages from the displays, since nothing will update them."""
    await async_remove_pages(hass, entry)


async def async_remove_config_entry_device(
    hass: HomeAssistant, entry: ScdConfigEntry, device: dr.DeviceEntry
) -> bool:
    """Let a display or a button be deleted once its bridge no longer lists it."""
    if entry not in hass.config_entries.async_loaded_entries(DOMAIN):
        return True
    bridge = entry.runtime_data
    if any((DOMAIN, bridge.button_id(key)) in device.identifiers for key in bridge.buttons):
        return False
    for key, display in list(bridge.displays.items()):
        if (DOMAIN, display.unique_id) in device.identifiers:
            if bridge.has_display(display):
                return False
            del bridge.displays[key]
    return True
