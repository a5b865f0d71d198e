"""The base of every entity."""

from abc import abstractmethod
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


class PushedEntity(Entity):
    """An entity whose state the bridge pushes."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    async def async_added_to_hass(self) -> None:
        """Follow the bridge."""
        self._read()
        self._listen()

    @callback
    def async_entity_id_changed(self, old_entity_id: str) -> None:
        """Let newer Home Assistant releases rename the entity without adding it again."""
        if inherited := getattr(super(), "async_entity_id_changed", None):
            inherited(old_entity_id)

    @abstractmethod
    def _listen(self) -> None:
        """Add listeners. A subclass with its own `async_added_to_hass` needs the method above."""

    @abstractmethod
    def _read(self) -> None:
        """Set this entity's attributes from what the bridge last said."""

    @callback
    def _on_change(self) -> None:
        self._read()
        self.async_write_ha_state()


class ScdEntity(PushedEntity):
    """An entity of one display."""

    def __init__(self, display: Display, description: EntityDescription) -> None:
        """Attach to the display's device."""
        self.display = display
        self.entity_description = description
        self._attr_unique_id = f"{display.unique_id}:{description.key}"
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, display.unique_id)})

    def _listen(self) -> None:
        self.async_on_remove(
            async_dispatcher_connect(self.hass, self.display.changed_signal, self._on_change)
        )

    def _is_supported(self) -> bool:
        """Return whether the bridge supports this entity."""
        return True

    def _update_attributes(self, state: DisplayState) -> None:
        """Set this entity's attributes from the display's state."""

    def _read(self) -> None:
        self._attr_available = self.display.state is not None and self._is_supported()
        if self.display.state:
            self._update_attributes(self.display.state)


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
