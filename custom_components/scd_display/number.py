"""The scroll speed."""

from homeassistant.components.number import NumberEntity, NumberEntityDescription
from homeassistant.components.number.const import NumberMode
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import ScdConfigEntry
from .entity import ScdEntity, async_add_for_each_display
from .models import DisplayState

PARALLEL_UPDATES = 0

SPEED = NumberEntityDescription(
    key="speed",
    translation_key="speed",
    entity_category=EntityCategory.CONFIG,
    entity_registry_enabled_default=False,
    mode=NumberMode.BOX,
    native_min_value=0.1,
    native_max_value=50,
    native_step=0.1,
)


async def async_setup_entry(
    hass: HomeAssistant, entry: ScdConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Set up the number entities."""
    async_add_for_each_display(entry, async_add_entities, ScdScrollSpeed, [SPEED])


class ScdScrollSpeed(ScdEntity, NumberEntity):
    """The speed in characters per second. A page or a notification can set its own."""

    def _update_attributes(self, state: DisplayState) -> None:
        self._attr_native_value = state.speed

    async def async_set_native_value(self, value: float) -> None:
        """Set the speed."""
        await self.display.async_request("set", {"speed": value})
