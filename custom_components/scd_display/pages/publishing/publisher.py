"""The pages that were made in the UI: one feed for each, and removal of those that are gone."""

import asyncio
from collections import defaultdict
from collections.abc import Coroutine, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from homeassistant.components import mqtt
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.util.hass_dict import HassKey

from ...bridge import Bridge, ScdConfigEntry, topic_root
from ...const import DOMAIN, LOGGER
from ...display import Display
from ...older_bridges import alert_notification_id
from ...payloads import owner_of
from ...values import parse_number
from ..kinds import KINDS
from ..model.one_pass import OnePass
from ..model.settings import ENTITY_FIELDS, PageAddress, Settings, from_version_1
from ..model.status import PageReport, Status, async_set_report
from ..model.store import AddressStore, MemoryStore, replace_entity_id
from .feed import Feed
from .slot import is_from_file, names_on_display
from .watch import Watch

_KEYS_WITH_ENTITY_IDS = (*ENTITY_FIELDS, "target", "condition", "template")
# By entry: the parts of its pages that were on the displays when it was unloaded.
_LEFT_BEHIND: HassKey[dict[str, set[PageAddress]]] = HassKey(f"{DOMAIN}_left_behind")


def _stored_pages(entry: ScdConfigEntry) -> list[Settings]:
    # An entry that has been disabled since 0.1.0 is removed without a migration.
    return [Settings.read(from_version_1(page.data)) for page in entry.subentries.values()]


def _sent_order(page: Settings, position: int) -> float:
    """Rank pages of equal order as they are stored, and before a script's page of that order.

    The bridge would rank them by their arrival, which differs after each restart.
    """
    return round(int(parse_number(page.order) or 0) - (1000 - position) / 1_000_000, 6)


async def async_remove_pages(hass: HomeAssistant, entry: ScdConfigEntry) -> None:
    """Delete all of a removed entry's pages, as far as the broker can be reached."""
    store = AddressStore(hass, entry)
    addresses = {page.address for page in _stored_pages(entry)} | await store.async_load_addresses()
    addresses |= (parts := hass.data.get(_LEFT_BEHIND, {}).pop(entry.entry_id, set()))
    await store.async_remove()
    await MemoryStore(hass, entry).async_remove()
    # The bridge may be an older one. If it is not, these do nothing.
    alerts = parts | {page.address for page in _stored_pages(entry) if page.alert}
    dismissals = [(f"{one.display}/set/dismiss", alert_notification_id(one.name)) for one in alerts]
    await _async_delete_unasked(hass, entry, addresses, dismissals)


async def _async_delete_unasked(
    hass: HomeAssistant,
    entry: ScdConfigEntry,
    addresses: Iterable[PageAddress],
    more_commands: Iterable[tuple[str, str]] = (),
) -> None:
    """Delete pages whether or not the bridge is online. The broker may keep that for it."""
    commands = [*((f"{one.display}/{one.path}", "") for one in sorted(addresses)), *more_commands]
    if commands and await mqtt.async_wait_for_mqtt_client(hass):
        try:
            for path, payload in commands:
                await mqtt.async_publish(hass, f"{topic_root(entry)}/{path}", payload, 1)
        except HomeAssistantError as error:
            LOGGER.warning("Pages are left on %s; clear them there: %s", topic_root(entry), error)


class Publisher:
    """The pages of one bridge."""

    def __init__(self, bridge: Bridge) -> None:
        self._bridge = bridge
        self._address_store = AddressStore(bridge.hass, bridge.entry)
        self._memory_store = MemoryStore(bridge.hass, bridge.entry)
        self._pages: dict[str, Settings] = {}  # by subentry id, each with the order 0
        self._feeds: dict[str, Feed] = {}  # of the pages that could be set up
        self._wanted: set[PageAddress] = set()
        self._watch = Watch(bridge)
        self._pass = OnePass(bridge.hass, bridge.entry, self._async_follow_subentries)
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
        on_unload(self._watch.async_start())
        on_unload(async_dispatcher_connect(hass, bridge.display_added_signal, self._follow_display))
        on_unload(hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._follow_rename))
        on_unload(bridge.entry.add_update_listener(self._pass.async_on_entry_update))
        await self._async_follow_subentries()

    async def _async_follow_subentries(self) -> None:
        """Start, restart and stop feeds to match the subentries. A page that only moves stays."""
        bridge = self._bridge
        stored = {key: Settings.read(page.data) for key, page in bridge.entry.subentries.items()}
        pages = {key: replace(page, order=0) for key, page in stored.items()}
        for key in [key for key, page in self._pages.items() if page != pages.get(key)]:
            self._stop_feed(key)
        self._memory_store.async_match(pages)
        self._watch.async_set_pages(list(pages.values()))
        self._wanted = {page.address for page in pages.values()} | self._watch.addresses
        self._save_addresses(self._addresses | self._wanted)
        for display in bridge.displays.values():
            self._delete_unwanted(display)

        by_display = defaultdict[str, dict[str, Settings]](dict)
        for key, page in pages.items():
            if key not in self._pages:
                self._start_feed(key, page)
            by_display[page.display][key] = page
        for on_display in by_display.values():
            neighbours = [
                page for key, page in on_display.items() if page.enabled and key in self._feeds
            ]
            for position, key in enumerate(on_display):
                if feed := self._feeds.get(key):
                    feed.async_place(_sent_order(stored[key], position), neighbours)
        self._feeds = {key: self._feeds[key] for key in pages if key in self._feeds}

    def _start_feed(self, key: str, page: Settings) -> None:
        """A page that cannot be set up is reported as such, and costs no other page."""
        bridge, memory = self._bridge, self._memory_store.memories[key]
        self._pages[key], report = page, PageReport(Status.DISABLED)
        try:
            if page.kind in KINDS:  # a later release may add kinds
                self._feeds[key] = Feed(bridge, key, page, memory, self._build_lock)
                return
        except Exception as error:
            LOGGER.exception("The page %r cannot be set up; change it or delete it", page.name)
            report = PageReport(Status.BROKEN, message=str(error))
        async_set_report(bridge.hass, bridge.entry.entry_id, key, report)

    def _stop_feed(self, key: str) -> None:
        del self._pages[key]
        if feed := self._feeds.pop(key, None):
            feed.async_stop()
        async_set_report(self._bridge.hass, self._bridge.entry.entry_id, key, None)

    @callback
    def _follow_rename(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        """Put an entity's new id into every page that names the entity."""
        if event.data["action"] != "update" or not (old := event.data.get("old_entity_id")):
            return
        entry, new = self._bridge.entry, event.data["entity_id"]
        for page in list(entry.subentries.values()):
            data = {
                key: replace_entity_id(value, old, new) if key in _KEYS_WITH_ENTITY_IDS else value
                for key, value in page.data.items()
            }
            if data != page.data and page.subentry_id in self._pages:
                self._stop_feed(page.subentry_id)  # or it would forget what is under the new id
            self._memory_store.async_rename(page.subentry_id, old, new)
            self._bridge.hass.config_entries.async_update_subentry(entry, page, data=data)

    @callback
    def _follow_display(self, display: Display) -> None:
        @callback
        def changed() -> None:
            self._delete_unwanted(display)
            self._watch.async_compare(display)
            for feed in self._feeds.values():
                if feed.settings.display == display.info.id:
                    feed.async_compare(display)

        @callback
        def on_event(event: dict[str, Any]) -> None:
            if event["type"] == "error":
                for feed in self._feeds.values():
                    feed.async_on_error(display, event.get("topic", ""), event.get("message", ""))

        hass, on_unload = self._bridge.hass, self._bridge.entry.async_on_unload
        on_unload(async_dispatcher_connect(hass, display.changed_signal, changed))
        on_unload(async_dispatcher_connect(hass, display.event_signal, on_event))
        changed()

    @callback
    def _delete_unwanted(self, display: Display) -> None:
        """Ask the bridge to delete each page that is no longer wanted, and then forget the page."""
        entry = self._bridge.entry
        unwanted = self._addresses - self._wanted
        if not unwanted or display.state is None:
            self._deleting.clear()
            return
        self._deleting -= self._wanted
        for address in [address for address in unwanted if address.display == display.info.id]:
            listed = self._listed(address, display)
            for one in {address, *listed} - self._deleting:
                self._deleting.add(one)
                entry.async_create_task(display.hass, self._async_delete(display, one))
            if not listed:
                self._save_addresses(self._addresses - {address})

    def _listed(self, address: PageAddress, display: Display) -> set[PageAddress]:
        """Return what a display has of a page: the page itself, and its parts."""
        names = names_on_display(address, display.state) if display.state else []
        ours = [one.name for one in self._addresses if one[:2] == address[:2]]
        return {address._replace(name=one) for one in names if owner_of(one, ours) == address.name}

    @staticmethod
    async def _async_delete(display: Display, address: PageAddress) -> None:
        if not is_from_file(address, display.state):
            with suppress(HomeAssistantError):  # it is asked again when the bridge is back
                await display.async_send(address.path)

    @callback
    def _save_addresses(self, addresses: set[PageAddress]) -> None:
        if addresses != self._addresses:
            self._addresses = addresses
            saving = self._address_store.async_save_addresses(addresses)
            self._bridge.entry.async_create_task(self._bridge.hass, saving)

    @callback
    def _stop(self) -> Coroutine[Any, Any, None]:
        """A reload leaves the watch running on the bridge. Disabling the entry ends it."""
        hass, entry, displays = self._bridge.hass, self._bridge.entry, self._bridge.displays
        hass.data.setdefault(_LEFT_BEHIND, {})[entry.entry_id] = {
            part
            for address in self._wanted
            if address.display in displays
            for part in self._listed(address, displays[address.display]) - {address}
        }
        for key in list(self._pages):
            self._stop_feed(key)
        return _async_delete_unasked(
            hass, entry, self._watch.addresses if entry.disabled_by else ()
        )
