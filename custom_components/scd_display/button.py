"""Buttons for the commands that take no value."""

from dataclasses import dataclass

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .actions.acknowledge import async_acknowledge_on
from .bridge import ScdConfigEntry
from .entity import ScdEntity, async_add_for_each_display

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class ScdButtonDescription(ButtonEntityDescription):
    """A button and its command."""

    path: str
    payload: str = ""


ACKNOWLEDGE = ButtonEntityDescription(key="acknowledge", translation_key="acknowledge")
BUTTONS = (
    ScdButtonDescription(key="clear", translation_key="clear", path="set/clear"),
    ScdButtonDescription(key="dismiss", translation_key="dismiss", path="set/dismiss"),
    ScdButtonDescription(
        key="lamp_test",
        translation_key="lamp_test",
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        path="set/lamp_test",
    ),
    ScdButtonDescription(
        key="next_page", translation_key="next_page", path="set/show", payload="next"
    ),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: ScdConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Set up the button entities."""
    async_add_for_each_display(entry, async_add_entities, ScdButton, BUTTONS)
    async_add_for_each_display(entry, async_add_entities, ScdAcknowledge, [ACKNOWLEDGE])


class ScdButton(ScdEntity, ButtonEntity):
    """A button that sends one command."""

    entity_description: ScdButtonDescription

    async def async_press(self) -> None:
        """Send the command."""
        await self.display.async_request(
            self.entity_description.path, self.entity_description.payload
        )


class ScdAcknowledge(ScdEntity, ButtonEntity):
    """Says "I have seen this" to whatever is showing."""

    async def async_press(self) -> None:
        """Acknowledge it."""
        await async_acknowledge_on(self.display)
