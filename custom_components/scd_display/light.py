"""Power and brightness."""

from typing import Any

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_FLASH,
    ATTR_TRANSITION,
    FLASH_LONG,
    LightEntity,
    LightEntityDescription,
)
from homeassistant.components.light.const import ColorMode, LightEntityFeature
from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity
from homeassistant.util import dt as dt_util

from .bridge import ScdConfigEntry
from .entity import ScdEntity, async_add_for_each_display
from .models import DisplayState

PARALLEL_UPDATES = 0

LIGHT = LightEntityDescription(key="light", translation_key="display", name=None)
SHORT_FLASH, LONG_FLASH = 2, 10  # seconds
# `light.turn_on` may target many kinds of light, so a longer transition is shortened, not refused.
LONGEST_TRANSITION = 3600
# The dimming blueprint reads this attribute, so that it turns on only the displays it turned off.
TURNED_OFF_BY = "turned_off_by"
# It reads these too, so that it leaves a brightness alone that somebody else has chosen.
DIMMED_BY, DIMMED_AT = "dimmed_by", "dimmed_at"


async def async_setup_entry(
    hass: HomeAssistant, entry: ScdConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Set up the light entities."""
    async_add_for_each_display(entry, async_add_entities, ScdLight, [LIGHT])


def _calling_automation(hass: HomeAssistant, context: Context | None) -> str | None:
    """Return the automation that made a call. While it runs, its state has the call's context."""
    automations = hass.states.async_all("automation")
    return next((state.entity_id for state in automations if state.context == context), None)


class ScdLight(ScdEntity, LightEntity, RestoreEntity):
    """A display as a dimmable light. The bridge does the fading, so no step is recorded."""

    _attr_color_mode = ColorMode.BRIGHTNESS
    _attr_supported_color_modes = {ColorMode.BRIGHTNESS}  # noqa: RUF012
    _attr_supported_features = LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    _unrecorded_attributes = frozenset({DIMMED_BY, DIMMED_AT})
    _turned_off_by: str | None = None
    _dimmed_by: str | None = None
    _dimmed_at: str | None = None
    _requested_brightness: int | None = None  # until the display reports it

    async def async_added_to_hass(self) -> None:
        """Restore who turned the display off, and who set its brightness."""
        if stored := await self.async_get_last_extra_data():
            keys = (TURNED_OFF_BY, DIMMED_BY, DIMMED_AT)
            self._turned_off_by, self._dimmed_by, self._dimmed_at = map(stored.as_dict().get, keys)
        await super().async_added_to_hass()

    @callback
    def async_entity_id_changed(self, old_entity_id: str) -> None:
        """Allow a rename in place. A class with its own `async_added_to_hass` must define this."""
        super().async_entity_id_changed(old_entity_id)

    @property
    def extra_restore_state_data(self) -> RestoredExtraData:
        """Store them apart from the attributes, which an unavailable entity does not have."""
        return RestoredExtraData(self._causes)

    @property
    def _causes(self) -> dict[str, str | None]:
        return {
            TURNED_OFF_BY: self._turned_off_by,
            DIMMED_BY: self._dimmed_by,
            DIMMED_AT: self._dimmed_at,
        }

    def _update_attributes(self, state: DisplayState) -> None:
        if state.state == "ON" and not self._attr_is_on:
            self._turned_off_by = None
        if state.brightness == self._requested_brightness:
            self._requested_brightness = None
        elif state.brightness != self._attr_brightness and self._was_available:
            self._note_dimming(None)  # somebody set it over MQTT
        self._attr_is_on = state.state == "ON"
        self._attr_brightness = state.brightness
        self._attr_extra_state_attributes = {"duty": state.duty, **self._causes}

    @property
    def _was_available(self) -> bool:
        """A display that comes back with another brightness has lost it, and nobody chose that."""
        written = self.hass.states.get(self.entity_id)
        return written is not None and written.state != STATE_UNAVAILABLE

    def _note_dimming(self, automation: str | None) -> None:
        self._dimmed_by, self._dimmed_at = automation, dt_util.utcnow().isoformat()

    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn on. A flash alone leaves the display as it was."""
        only_flash = ATTR_FLASH in kwargs and ATTR_BRIGHTNESS not in kwargs
        if ATTR_BRIGHTNESS in kwargs:
            self._requested_brightness = kwargs[ATTR_BRIGHTNESS]
            self._note_dimming(_calling_automation(self.hass, self._context))
        await self._send({} if only_flash else {"state": "ON"}, kwargs)
        self._on_change()  # a display that had this brightness already reports no new state

    async def async_turn_off(self, **kwargs: Any) -> None:
        """Power down, and remember which automation asked for it."""
        self._turned_off_by = _calling_automation(self.hass, self._context)
        try:
            await self._send({"state": "OFF"}, kwargs)
        except HomeAssistantError:
            self._turned_off_by = None
            raise
        finally:
            self._on_change()  # a display that was off already reports no new state

    async def _send(self, command: dict[str, object], options: dict[str, Any]) -> None:
        if ATTR_BRIGHTNESS in options:
            command["brightness"] = options[ATTR_BRIGHTNESS]
        if ATTR_TRANSITION in options:
            command["transition"] = min(options[ATTR_TRANSITION], LONGEST_TRANSITION)
        if ATTR_FLASH in options:
            command["flash"] = LONG_FLASH if options[ATTR_FLASH] == FLASH_LONG else SHORT_FLASH
        await self.display.async_request("set", command)
