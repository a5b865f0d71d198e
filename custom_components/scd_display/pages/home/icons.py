"""The icon of an entity's page: a list of names, of which the bridge draws the first it knows."""

from typing import Any

from homeassistant.const import ATTR_ICON
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.icon import async_get_icons

from ...payloads import AutomaticIcon
from ..model.content import starts_with_icon
from ..model.settings import Settings
from .availability import has_value
from .entity_types import corrected_state, entity_type, sensor_type
from .entity_values import attribute_class, users_words


async def async_icon(
    hass: HomeAssistant, settings: Settings, fallback: str = "", state: State | None = None
) -> str:
    """Return the user's icon, or else the automatic one. `state` replaces the live state."""
    if not (state := state or hass.states.get(settings.entity_id)):
        return settings.icon or fallback
    shown = corrected_state(hass, state)
    if chosen := users_words(settings, state, shown).get("icon") or settings.icon:
        return chosen
    if starts_with_icon(settings.label):
        return fallback
    return AutomaticIcon(await _async_automatic_icon(hass, shown, settings, fallback))


async def _async_automatic_icon(
    hass: HomeAssistant, state: State, settings: Settings, fallback: str
) -> str:
    """Return the icon of the state; or else the entity's own, and then that of its type."""
    own_icon = None
    if settings.attribute:  # the entity's icon would say that the attribute is its state
        kind = sensor_type(attribute_class(settings.attribute))
    else:
        kind = entity_type(state)
        if has_value(state) and (
            icon := kind.states.get(state.state) or kind.other_state_icon(state)
        ):
            return icon
        own_icon = await _async_own_icon(hass, state)
    return ", ".join(name for name in (own_icon, kind.icon or fallback) if name)


async def _async_own_icon(hass: HomeAssistant, state: State) -> str | None:
    """Return the `mdi:` icon that the user or the entity's integration chose."""
    entity = er.async_get(hass).async_get(state.entity_id)
    icon = (entity and entity.icon) or state.attributes.get(ATTR_ICON)
    if not icon and entity and entity.translation_key and entity.platform in hass.config.components:
        found: Any = await async_get_icons(hass, "entity", [entity.platform])
        for key in (entity.platform, state.domain, entity.translation_key):
            found = found.get(key, {})
        icon = found.get("state", {}).get(state.state) or found.get("default")
    return icon if isinstance(icon, str) and icon.startswith("mdi:") else None
