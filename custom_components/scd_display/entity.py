"""The base of every entity."""

from collections.abc import Callable, Iterable

from homeassistant.core import callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import ScdConfigEntry
from .const import DOMAIN
from .display import Display
from .models import DisplayState


class ScdEntity(Entity):
    """An entity of one display."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(self, display: Display, description: EntityDescription) -> None:
        """Attach to the display's device."""
        self.display = display
        self.entity_description = description
        self._attr_unique_id = f"{display.unique_id}:{description.key}"
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, display.unique_id)})

    async def async_added_to_hass(self) -> None:
        """Follow the display."""
        self._read_display()
        self._listen()

    @callback
    def async_entity_id_changed(self, old_entity_id: str) -> None:
        """Let newer Home Assistant releases rename the entity without adding it again."""
        if inherited := getattr(super(), "async_entity_id_changed", None):
            inherited(old_entity_id)

    def _listen(self) -> None:
        """Add listeners. A subclass with its own `async_added_to_hass` needs the method above."""
        self.async_on_remove(
            async_dispatcher_connect(self.hass, self.display.changed_signal, self._on_change)
        )

    def _is_supported(self) -> bool:
        """Return whether the bridge supports this entity."""
        return True

    def _update_attributes(self, state: DisplayState) -> None:
        """Set this entity's attributes from the display's state."""

    @callback
    def _read_display(self) -> None:
        self._attr_available = self.display.state is not None and self._is_supported()
        if self.display.state:
            self._update_attributes(self.display.state)

    @callback
    def _on_change(self) -> None:
        self._read_display()
        self.async_write_ha_state()


@callback
def async_add_for_each_display(
    entry: ScdConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    entity_class: Callable[..., ScdEntity],
    descriptions: Iterable[EntityDescription],
) -> None:
    """Add entities for the displays that are known, and for those that appear."""

    @callback
    def add(display: Display) -> None:
        async_add_entities([entity_class(display, description) for description in descriptions])

    bridge = entry.runtime_data
    for display in bridge.displays.values():
        add(display)
    entry.async_on_unload(async_dispatcher_connect(bridge.hass, bridge.display_added_signal, add))
