"""The pages that were made in the UI: one feed for each, and removal of those that are gone."""

import asyncio
from contextlib import suppress
from typing import Any

from homeassistant.components import mqtt
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ...bridge import Bridge, ScdConfigEntry, topic_root
from ...const import LOGGER
from ...display import Display
from ...older_bridges import alert_notification_id
from ..model.settings import PageAddress, Settings, from_version_1
from ..model.store import AddressStore, MemoryStore, replace_entity_id
from .feed import Feed, is_on_display

_KEYS_WITH_ENTITY_IDS = ("entity_id", "time_left", "door", "target", "condition", "template")


def _stored_pages(entry: ScdConfigEntry) -> list[Settings]:
    # An entry that has been disabled since 0.1.0 is removed without a migration.
    return [Settings.read(from_version_1(page.data)) for page in entry.subentries.values()]


def _wanted_addresses(entry: ScdConfigEntry) -> set[PageAddress]:
    return {page.address for page in _stored_pages(entry)}


async def async_remove_pages(hass: HomeAssistant, entry: ScdConfigEntry) -> None:
    """Delete all of a removed entry's pages, as far as the broker can be reached."""
    store = AddressStore(hass, entry)
    addresses = _wanted_addresses(entry) | await store.async_load_addresses()
    await store.async_remove()
    await MemoryStore(hass, entry).async_remove()
    commands = [(f"{address.display}/{address.path}", "") for address in sorted(addresses)]
    commands += [
        (f"{page.display}/set/dismiss", alert_notification_id(page.name))
        for page in _stored_pages(entry)
        if page.alert  # the bridge may be an older one; if not, this does nothing
    ]
    if commands and await mqtt.async_wait_for_mqtt_client(hass):
        try:
            for path, payload in commands:
                await mqtt.async_publish(hass, f"{topic_root(entry)}/{path}", payload, 1)
        except HomeAssistantError as error:
            LOGGER.warning("Pages are left on %s; clear them there: %s", topic_root(entry), error)


class Publisher:
    """The pages of one bridge."""

    def __init__(self, bridge: Bridge) -> None:
        """Start with no feeds."""
        self._bridge = bridge
        self._address_store = AddressStore(bridge.hass, bridge.entry)
        self._memory_store = MemoryStore(bridge.hass, bridge.entry)
        self._feeds: dict[str, Feed] = {}
        self._build_lock = asyncio.Lock()
        self._addresses: set[PageAddress] = set()  # every page of ours that the bridge may have
        self._deleting: set[PageAddress] = set()

    async def async_start(self) -> None:
        """Keep the pages current until the entry is unloaded."""
        self._addresses = await self._address_store.async_load_addresses()
        await self._memory_store.async_load_memories()
        bridge, hass, on_unload = (
            self._bridge,
            self._bridge.hass,
            self._bridge.entry.async_on_unload,
        )
        on_unload(self._stop)
        on_unload(async_dispatcher_connect(hass, bridge.display_added_signal, self._follow_display))
        on_unload(hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._follow_rename))
        self.async_follow_subentries()

    @callback
    def async_follow_subentries(self) -> None:
        """Start, restart and stop feeds to match the subentries."""
        bridge = self._bridge
        pages = {key: Settings.read(page.data) for key, page in bridge.entry.subentries.items()}
        for key, feed in list(self._feeds.items()):
            if feed.settings != pages.get(key):
                self._feeds.pop(key).async_stop()
        self._memory_store.async_match(pages)
        self._save_addresses(self._addresses | _wanted_addresses(bridge.entry))
        for display in bridge.displays.values():
            self._delete_unwanted(display)
        memories = self._memory_store.memories
        self._feeds = {
            key: self._feeds.get(key) or Feed(bridge, key, page, memories[key], self._build_lock)
            for key, page in pages.items()
        }
        for feed in self._feeds.values():
            feed.async_set_neighbours(list(self._feeds.values()))

    @callback
    def _follow_rename(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        """Put an entity's new id into every page that names the entity."""
        if event.data["action"] != "update" or not (old := event.data.get("old_entity_id")):
            return
        entry, new = self._bridge.entry, event.data["entity_id"]
        for page in list(entry.subentries.values()):
            self._memory_store.async_rename(page.subentry_id, old, new)
            data = {
                key: replace_entity_id(value, old, new) if key in _KEYS_WITH_ENTITY_IDS else value
                for key, value in page.data.items()
            }
            self._bridge.hass.config_entries.async_update_subentry(entry, page, data=data)

    @callback
    def _follow_display(self, display: Display) -> None:
        @callback
        def changed() -> None:
            self._delete_unwanted(display)
            for feed in self._feeds.values():
                feed.async_compare()

        @callback
        def on_event(event: dict[str, Any]) -> None:
            if event["type"] == "error":
                for feed in self._feeds.values():
                    feed.async_on_error(event.get("topic", ""), event.get("message", ""))

        hass, on_unload = self._bridge.hass, self._bridge.entry.async_on_unload
        on_unload(async_dispatcher_connect(hass, display.changed_signal, changed))
        on_unload(async_dispatcher_connect(hass, display.event_signal, on_event))
        changed()

    @callback
    def _delete_unwanted(self, display: Display) -> None:
        """Ask the bridge to delete each page that is no longer wanted, and then forget the page."""
        entry = self._bridge.entry
        unwanted = self._addresses - _wanted_addresses(entry)
        self._deleting &= unwanted
        for address in [address for address in unwanted if address.display == display.info.id]:
            if display.state is None:
                self._deleting.discard(address)
                continue
            if address not in self._deleting:
                self._deleting.add(address)
                entry.async_create_task(display.hass, self._async_delete(display, address))
            if not is_on_display(address, display.state):
                self._save_addresses(self._addresses - {address})

    @staticmethod
    async def _async_delete(display: Display, address: PageAddress) -> None:
        with suppress(HomeAssistantError):  # it is asked again when the bridge is back
            await display.async_send(address.path)

    @callback
    def _save_addresses(self, addresses: set[PageAddress]) -> None:
        if addresses != self._addresses:
            self._addresses = addresses
            saving = self._address_store.async_save_addresses(addresses)
            self._bridge.entry.async_create_task(self._bridge.hass, saving)

    @callback
    def _stop(self) -> None:
        while self._feeds:
            self._feeds.popitem()[1].async_stop()
