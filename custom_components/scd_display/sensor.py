"""The number of notifications, and diagnostics."""

from collections.abc import Callable
from dataclasses import dataclass

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import PERCENTAGE, EntityCategory, UnitOfElectricCurrent
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import ScdConfigEntry
from .entity import ScdEntity, async_add_for_each_display
from .models import DisplayState
from .older_bridges import Capabilities

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class ScdSensorDescription(SensorEntityDescription):
    """A sensor, and how to read its value from the display's state."""

    value: Callable[[DisplayState], float | None]
    is_supported: Callable[[Capabilities], bool] = lambda _: True


SENSORS = (
    ScdSensorDescription(
        key="notifications",
        translation_key="notifications",
        is_supported=lambda bridge: bridge.counts_notifications,
        value=lambda state: state.notifications,
    ),
    ScdSensorDescription(
        key="duty",
        translation_key="duty",
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        native_unit_of_measurement=PERCENTAGE,
        state_class=SensorStateClass.MEASUREMENT,
        value=lambda state: state.duty,
    ),
    ScdSensorDescription(
        key="current",
        translation_key="current",
        device_class=SensorDeviceClass.CURRENT,
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,  # it changes with each update of a page
        native_unit_of_measurement=UnitOfElectricCurrent.MILLIAMPERE,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=0,
        value=lambda state: state.current_ma,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: ScdConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Set up the sensor entities."""
    async_add_for_each_display(entry, async_add_entities, ScdSensor, SENSORS)


class ScdSensor(ScdEntity, SensorEntity):
    """A number from the display's state."""

    entity_description: ScdSensorDescription

    def _is_supported(self) -> bool:
        return self.entity_description.is_supported(self.display.capabilities)

    def _update_attributes(self, state: DisplayState) -> None:
        self._attr_native_value = self.entity_description.value(state)
