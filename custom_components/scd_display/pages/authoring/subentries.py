"""Store pages as config subentries, and keep their titles current.

A subentry's data remembers the last title that we made, as `auto_title`. Any other title is the
user's own, from Rename, and is never changed.
"""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import ATTR_RESTORED, EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import CALLBACK_TYPE, Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.start import async_at_started

from ...bridge import Bridge
from ...const import DOMAIN, SUBENTRY_PAGE
from ..model.one_pass import OnePass
from ..model.settings import Settings
from .naming import async_describe, display_name

_AUTO_TITLE = "auto_title"


def _is_renamed(hass: HomeAssistant, subentry: ConfigSubentry) -> bool:
    if _AUTO_TITLE in subentry.data:
        return bool(subentry.title != subentry.data[_AUTO_TITLE])
    # 0.1.0 and 0.2.0 made the title from the bridge's name for the display and the page's name.
    return not any(
        subentry.title == f"{device.name}: {subentry.data['name']}"
        for entry in hass.config_entries.async_entries(DOMAIN)
        for device in dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    )


async def async_page_title(
    hass: HomeAssistant, data: Mapping[str, Any], subentry: ConfigSubentry | None = None
) -> str:
    """Return a page's title without the display's name, or the title that the user gave it."""
    if subentry and _is_renamed(hass, subentry):
        return subentry.title
    return await async_describe(hass, Settings.read(data))


async def async_with_title(
    bridge: Bridge, page: Mapping[str, Any], old: ConfigSubentry | None = None
) -> tuple[str, dict[str, Any]]:
    """Return the title and the data of a page's subentry."""
    description = await async_describe(bridge.hass, Settings.read(page))
    title = f"{display_name(bridge, page['display'])}: {description}"
    return old.title if old and _is_renamed(bridge.hass, old) else title, {
        **page,
        _AUTO_TITLE: title,
    }


async def async_save(
    bridge: Bridge, pages: Sequence[Mapping[str, Any]], old: ConfigSubentry | None = None
) -> None:
    """Add pages that have been checked, or store a single page in place of `old`."""
    entries = bridge.hass.config_entries
    for page in pages:
        title, data = await async_with_title(bridge, page, old)
        if old:
            entries.async_update_subentry(bridge.entry, old, title=title, data=data)
        else:
            subentry = ConfigSubentry(
                data=MappingProxyType(data),
                subentry_type=SUBENTRY_PAGE,
                title=title,
                unique_id=None,
            )
            entries.async_add_subentry(bridge.entry, subentry)


class Titles:
    """Updates the titles when a display, an entity or an area is renamed."""

    def __init__(self, bridge: Bridge) -> None:
        self._bridge = bridge
        self._stop_tracking: CALLBACK_TYPE = lambda: None
        self._pass = OnePass(bridge.hass, bridge.entry, self._async_update)

    @callback
    def async_start(self) -> None:
        """Follow the names until the entry is unloaded."""
        hass, entry = self._bridge.hass, self._bridge.entry
        listen = hass.bus.async_listen
        for stop in (
            entry.add_update_listener(self._pass.async_on_entry_update),
            async_at_started(hass, self._pass.async_request),
            async_dispatcher_connect(
                hass, self._bridge.display_added_signal, self._pass.async_request
            ),
            listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, self._pass.async_request, _is_device_rename),
            listen(ar.EVENT_AREA_REGISTRY_UPDATED, self._pass.async_request),
            listen(EVENT_CORE_CONFIG_UPDATE, self._pass.async_request),
            lambda: self._stop_tracking(),
        ):
            entry.async_on_unload(stop)

    @callback
    def _on_state_change(self, event: Event[EventStateChangedData]) -> None:
        old, new = event.data["old_state"], event.data["new_state"]
        if new and ATTR_RESTORED not in new.attributes and (not old or old.name != new.name):
            self._pass.async_request()

    async def _async_update(self) -> None:
        hass, entry = self._bridge.hass, self._bridge.entry
        subentries = [page for page in entry.subentries.values() if not _is_renamed(hass, page)]
        entity_ids = {str(page.data.get("entity_id")) for page in subentries}
        self._stop_tracking()
        self._stop_tracking = async_track_state_change_event(
            hass, entity_ids, self._on_state_change
        )
        for subentry in subentries:
            before = subentry.data
            title, data = await async_with_title(self._bridge, before, subentry)
            is_unchanged = subentry.subentry_id in entry.subentries and subentry.data is before
            if title != subentry.title and is_unchanged:
                hass.config_entries.async_update_subentry(entry, subentry, title=title, data=data)


@callback
def _is_device_rename(data: dr.EventDeviceRegistryUpdatedData) -> bool:
    return data["action"] == "update" and not data["changes"].keys().isdisjoint(
        {"name", "name_by_user"}
    )
