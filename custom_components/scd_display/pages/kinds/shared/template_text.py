"""Render a template, and tell whether its result can be shown."""

import re
from collections.abc import Sequence

from homeassistant.components.sensor.const import DEVICE_CLASS_UNITS
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.exceptions import TemplateError
from homeassistant.helpers.template import Template

from ...home.availability import has_value
from ...model.content import ContentKeys
from ...model.problems import Problem
from ...words.readings import CURRENCY_SIGNS

# What a missing value leaves in a result, as in `None%` or `nan °C`.
_TRACE_OF_NOTHING = re.compile(r"(?<![A-Za-z])(None(?!theless)|(?:nan|NaN|inf)(?![a-z]))")
_TRACE_OF_AWAY = re.compile("(?i:unavailable|unknown)|None")
_CODE = re.compile(r"\{[{%#].*?[}%#]\}", re.DOTALL)
_QUOTED_FALLBACK = re.compile(r"""(?:\bor|\belse|\bdefault\(|\bd\()\s*(['"])(.*?)\1""")

_UNITS = {str(unit) for units in DEVICE_CLASS_UNITS.values() for unit in units if unit}
_UNITS |= {*CURRENCY_SIGNS, "°"}
_READING = re.compile(
    r"(?:(?P<label>\D*)\s)?(?P<value>-?(?:0|[1-9]\d*)(?:[.,]\d+)?) ?(?P<unit>\S+)"
)
_MAYBE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_MOST_DECIMALS = 6  # more than these are a float's noise
_LONGEST_NUMBER = 30


@callback
def async_template_text(hass: HomeAssistant, template: Template) -> str | None:
    """Render a template as text, so that 21.50 keeps its 0. Return None if it is unavailable."""
    rendering = template.async_render_to_info(parse_result=False)
    try:
        text = str(rendering.result())
    except TemplateError:  # the template's tracker logs it
        return None
    states = [hass.states.get(entity_id) for entity_id in rendering.entities]
    known = [state for state in states if state and has_value(state)]
    if len(known) < len(states):
        # `unavailable°C` and a bare `°C` are not readings, but the template may have a fallback.
        try:
            Template(template.template, hass).async_render(parse_result=False, strict=True)
        except TemplateError:
            return None
        if _TRACE_OF_AWAY.search(text):
            return None
    return None if _has_missing_value(text, template.template, known) else text


@callback
def template_error(hass: HomeAssistant, source: str) -> str | None:
    """Return the error of a template that fails."""
    rendering = Template(source, hass).async_render_to_info(parse_result=False, strict=True)
    return str(rendering.exception) if rendering.exception else None


@callback
def missing_entities(hass: HomeAssistant, source: str) -> list[str]:
    """Return the ids of the entities that a template uses, and that do not exist."""
    rendering = Template(source, hass).async_render_to_info(parse_result=False)
    return sorted(name for name in rendering.entities if not hass.states.get(name))


def _has_missing_value(text: str, source: str, states: Sequence[State]) -> bool:
    """Look for a word such as `None` that is neither in a title nor the author's own."""
    for state in states:
        for value in (state.state, *state.attributes.values()):
            if isinstance(value, str) and " " in value.strip():
                text = text.replace(value, " ")
    written = [_CODE.sub(" ", source), *(quoted for _, quoted in _QUOTED_FALLBACK.findall(source))]
    return not set(_TRACE_OF_NOTHING.findall(text)) <= set(
        _TRACE_OF_NOTHING.findall(" ".join(written))
    )


def as_reading(text: str) -> ContentKeys | None:
    """Read `PV 3420 W` as a label, a number and a unit, which the bridge can round to fit."""
    found = _READING.fullmatch(text)
    if not found or found["unit"] not in _UNITS or len(found["value"]) > _LONGEST_NUMBER:
        return None
    if _MAYBE_THOUSANDS.fullmatch(found["value"]):
        return None
    content: ContentKeys = {
        "text": found["label"] or "",
        "value": found["value"],
        "unit": found["unit"],
    }
    decimals = len(found["value"].replace(",", ".").partition(".")[2])
    return content | {"decimals": decimals} if 0 < decimals <= _MOST_DECIMALS else content


def template_problem(hass: HomeAssistant, source: str, *, is_text: bool) -> Problem | None:
    """Return the warning for a page's template, or with `is_text` false for a condition's."""
    rendering = Template(source, hass).async_render_to_info(parse_result=False, strict=True)
    states = {entity_id: hass.states.get(entity_id) for entity_id in rendering.entities}
    unknown = sorted(entity_id for entity_id, state in states.items() if not state)
    text = async_template_text(hass, Template(source, hass)) if is_text else ""
    has_fallback = text and "has_value" in source
    if unknown and not has_fallback:
        return Problem("template_entity", ", ".join(unknown))
    try:
        rendering.result()
    except TemplateError as error:
        return Problem("template_fails", str(error))
    if text is None and all(map(has_value, states.values())):
        return Problem("template_no_value", str(rendering.result()))
    return None
