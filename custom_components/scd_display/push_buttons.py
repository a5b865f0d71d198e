"""The push buttons that are wired to a bridge. Each is a device with one event entity."""

import asyncio

from homeassistant.components.event import EventDeviceClass, EventEntity
from homeassistant.core import callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import Bridge
from .const import DOMAIN, GESTURES
from .entity import PushedEntity

# An event entity's state is a time in milliseconds, and a trigger needs the state to change.
# Gestures that the network held up arrive together, and Home Assistant 2026.2 would merge them.
_GAP_SECONDS = 0.002


@callback
def async_follow_buttons(
    bridge: Bridge, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the buttons that the bridge lists, and remove those that it no longer lists."""
    devices, entry_id = dr.async_get(bridge.hass), bridge.entry.entry_id
    added: set[str] = set()

    @callback
    def follow() -> None:
        if not bridge.info or not bridge.info.version:
            return  # nothing is known of its buttons, so they are only unavailable
        listed = {bridge.button_id(key) for key in bridge.buttons}
        for device in dr.async_entries_for_config_entry(devices, entry_id):
            own_ids = {own for domain, own in device.identifiers if domain == DOMAIN}
            if any(own.startswith(bridge.button_id("")) for own in own_ids - listed):
                devices.async_remove_device(device.id)
        for key, name in bridge.buttons.items():
            devices.async_get_or_create(
                config_entry_id=entry_id,
                identifiers={(DOMAIN, bridge.button_id(key))},
                model="Push button",
                name=name,
                sw_version=bridge.info.version,
            )
        new = [key for key in bridge.buttons if key not in added]
        added.clear()
        added.update(bridge.buttons)
        async_add_entities([PushButton(bridge, key) for key in new])

    follow()
    bridge.entry.async_on_unload(async_dispatcher_connect(bridge.hass, bridge.info_signal, follow))


class PushButton(PushedEntity, EventEntity):
    """The last gesture of a button."""

    _attr_device_class = EventDeviceClass.BUTTON
    _attr_event_types = GESTURES
    _attr_name = None
    _attr_translation_key = "push_button"

    def __init__(self, bridge: Bridge, key: str) -> None:
        """Attach to the button's device."""
        self._bridge, self._key = bridge, key
        self._one_at_a_time = asyncio.Lock()
        self._attr_unique_id = bridge.button_id(key)
        self._attr_device_info = dr.DeviceInfo(identifiers={(DOMAIN, bridge.button_id(key))})

    def _listen(self) -> None:
        hass, bridge = self.hass, self._bridge
        self.async_on_remove(async_dispatcher_connect(hass, bridge.changed_signal, self._on_change))
        self.async_on_remove(
            async_dispatcher_connect(hass, bridge.gesture_signal, self._async_on_gesture)
        )

    def _read(self) -> None:
        self._attr_available = self._bridge.online and self._key in self._bridge.buttons

    async def _async_on_gesture(self, key: str, event_type: str) -> None:
        if key == self._key and self.available:
            async with self._one_at_a_time:
                self._trigger_event(event_type)
                self.async_write_ha_state()
                await asyncio.sleep(_GAP_SECONDS)
