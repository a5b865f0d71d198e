"""The text of a page that follows an entity or a template. None means that it is unavailable."""

import re

from homeassistant.components.sensor import async_rounded_state
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import TemplateError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.template import Template
from homeassistant.helpers.translation import async_translate_state

_MISSING = (STATE_UNAVAILABLE, STATE_UNKNOWN)


@callback
def async_entity_text(hass: HomeAssistant, entity_id: str) -> str | None:
    """Write a state as a dashboard would: rounded and with its unit, or in words."""
    state = hass.states.get(entity_id)
    if state is None or state.state in _MISSING:
        return None
    value = async_rounded_state(hass, entity_id, state)
    if unit := state.attributes.get(ATTR_UNIT_OF_MEASUREMENT):
        return f"{value}{unit}" if str(unit)[0] in "°%" else f"{value} {unit}"
    entity = er.async_get(hass).async_get(entity_id)
    return async_translate_state(
        hass,
        value,
        state.domain,
        entity.platform if entity else None,
        entity.translation_key if entity else None,
        state.attributes.get(ATTR_DEVICE_CLASS),
    )


@callback
def async_template_text(hass: HomeAssistant, template: Template) -> str | None:
    """Render a template as text, so that 21.50 keeps its 0."""
    rendering = template.async_render_to_info(parse_result=False)
    try:
        text = str(rendering.result())
    except TemplateError:  # the template's tracker logs it
        return None
    # "unavailable°C" is no reading, but a template may use these words itself.
    states = (hass.states.get(entity_id) for entity_id in rendering.entities)
    lacks_input = any(state is None or state.state in _MISSING for state in states)
    return None if lacks_input and re.search("|".join(_MISSING), text, re.IGNORECASE) else text
