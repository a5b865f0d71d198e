"""The display's text."""

from homeassistant.components.text import TextEntity, TextEntityDescription
from homeassistant.const import MAX_LENGTH_STATE_STATE
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import ScdConfigEntry
from .entity import ScdEntity, async_add_for_each_display
from .models import DisplayState

PARALLEL_UPDATES = 0

TEXT = TextEntityDescription(key="text", translation_key="text")


async def async_setup_entry(
    hass: HomeAssistant, entry: ScdConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Set up the text entities."""
    async_add_for_each_display(entry, async_add_entities, ScdText, [TEXT])


class ScdText(ScdEntity, TextEntity):
    """The display's own text, which takes turns with the pages."""

    def _update_attributes(self, state: DisplayState) -> None:
        # MQTT can set a longer text than a state can hold.
        fits = len(state.text) <= MAX_LENGTH_STATE_STATE
        self._attr_native_value = (
            state.text if fits else state.text[: MAX_LENGTH_STATE_STATE - 1] + "…"
        )

    async def async_set_value(self, value: str) -> None:
        """Set the text."""
        await self.display.async_request("set/text", value)
