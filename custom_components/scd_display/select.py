"""The scroll mode."""

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import ScdConfigEntry
from .const import SCROLL_MODES
from .entity import ScdEntity, async_add_for_each_display
from .models import DisplayState

PARALLEL_UPDATES = 0

SCROLL = SelectEntityDescription(
    key="scroll",
    translation_key="scroll",
    entity_category=EntityCategory.CONFIG,
    options=SCROLL_MODES,
)


async def async_setup_entry(
    hass: HomeAssistant, entry: ScdConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Set up the select entities."""
    async_add_for_each_display(entry, async_add_entities, ScdScrollMode, [SCROLL])


class ScdScrollMode(ScdEntity, SelectEntity):
    """How long text moves, unless a page or a notification says otherwise."""

    def _show(self, state: DisplayState) -> None:
        self._attr_current_option = state.scroll

    async def async_select_option(self, option: str) -> None:
        """Set the mode."""
        await self.display.async_send("set", {"scroll": option})
