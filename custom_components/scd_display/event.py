"""The events of a display's notifications and pages, and those of the push buttons."""

from typing import Any

from homeassistant.components.event import EventEntity, EventEntityDescription
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import ScdConfigEntry
from .const import EVENT_TYPES
from .entity import ScdEntity, async_add_for_each_display
from .push_buttons import async_follow_buttons

PARALLEL_UPDATES = 0

EVENT = EventEntityDescription(key="event", translation_key="event", event_types=EVENT_TYPES)


async def async_setup_entry(
    hass: HomeAssistant, entry: ScdConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Set up the event entities."""
    async_add_for_each_display(entry, async_add_entities, ScdEvent, [EVENT])
    async_follow_buttons(entry.runtime_data, async_add_entities)


class ScdEvent(ScdEntity, EventEntity):
    """The last event, with the notification's id or the page's name as an attribute."""

    def _listen(self) -> None:
        super()._listen()
        self.async_on_remove(
            async_dispatcher_connect(self.hass, self.display.event_signal, self._on_event)
        )

    @callback
    def _on_event(self, event: dict[str, Any]) -> None:
        if event["type"] == "reply":
            return
        details = dict(event)
        self._trigger_event(details.pop("type"), details)
        self.async_write_ha_state()
