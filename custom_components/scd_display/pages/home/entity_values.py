"""The general rules that turn an entity's state or attribute into content, without label or icon.

`entity_types.py` has the exceptions for particular domains.
"""

import re
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from typing import Any

from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    PERCENTAGE,
)
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import translation
from homeassistant.util import dt as dt_util

from ...payloads import StateName
from ...values import parse_number
from ..model.content import IDLE, LONGEST_TEXT, ContentKeys, words
from ..model.settings import Settings, ShowAs
from ..words.language import Language
from ..words.moments import (
    countdown_content,
    duration_content,
    moment_content,
    parse_moment,
    state_moment,
    time_of_day_content,
)
from ..words.readings import NUMBER, reading, state_reading
from .availability import has_value, says_offline
from .entity_types import entity_type, possible_states

_NEVER = re.compile(r"(0001-01|9999-12)-\d\d.*")  # as integrations write it
_TIME_READING = re.compile(r"-?\d{1,4}(:\d\d){1,2}", re.ASCII)
_IDENTIFIER = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)*")
_READ_AS_MISSING = re.compile(r"none|null|nil|n/?a|nan|inf|undefined", re.IGNORECASE)

_PERCENTAGES = ("humidity", "percentage", "battery_level", "cloud_coverage")
_POSITIONS = ("current_position", "current_tilt_position")
# Attributes that are shown as a percentage of this value.
_FULL_SCALE = {"brightness": 255, "volume_level": 1}
# The keys under which integrations put a number, and its time, in a list of prices.
_SERIES_VALUE_KEYS = ("value", "price", "total", "value_inc_vat")
_SERIES_TIME_KEYS = ("start", "start_time", "startsAt", "time", "datetime", "hour", "from")

type Series = list[float | None]


def entity_content(
    hass: HomeAssistant, state: State, settings: Settings, language: Language
) -> ContentKeys | None:
    """Return None while the value is unavailable, and IDLE while there is nothing to say."""
    value, attribute = value_shown(state, settings), attribute_shown(state, settings)
    if value is None:
        # An air conditioner need not measure anything, and its mode is still worth a page.
        has_state = attribute and has_value(state) and shows_state(settings)
        return _state_words(hass, state, language) if has_state else None
    if settings.show_as == ShowAs.STATE and not settings.attribute:
        return _state_words(hass, state, language)
    if settings.show_as == ShowAs.BAR:
        return _bar(state, settings)
    if settings.show_as == ShowAs.CHART:
        return _chart(state, settings)
    if settings.show_as == ShowAs.COUNTDOWN and (moment := moment_shown(state, settings)):
        content = countdown_content(moment, language)
    elif attribute:
        return _attribute_content(hass, state, attribute, language)
    elif (special := entity_type(state).content(state, language)) is not None:
        content = special
    elif settings.show_as == ShowAs.COUNTDOWN:
        return IDLE
    else:
        return _state_content(hass, state, language)
    title = state.attributes.get("message") if entity_type(state).has_title else None
    return content | {"text": str(title)} if content and title else content


def shows_state(settings: Settings) -> bool:
    """Tell whether a page is about the entity's state, and not a drawing or an attribute."""
    return settings.show_as in (ShowAs.VALUE, ShowAs.STATE) and not settings.attribute


def users_words(settings: Settings, state: State, corrected: State) -> Mapping[str, str]:
    """Return the user's own `text` and `icon` for a state, or else for the corrected state."""
    return settings.state_words.get(state.state) or settings.state_words.get(corrected.state, {})


def attribute_shown(state: State, settings: Settings) -> str:
    """Return the attribute that a page shows in place of the state, if any."""
    if settings.attribute or settings.show_as == ShowAs.STATE:
        return settings.attribute
    is_drawn = settings.show_as in (ShowAs.BAR, ShowAs.CHART)
    return (entity_type(state).level if is_drawn else "") or entity_type(state).attribute


def value_shown(state: State, settings: Settings) -> Any:
    """Return the state or the attribute, or None if there is nothing to show."""
    attribute = attribute_shown(state, settings)
    value = state.attributes.get(attribute) if attribute else state.state
    if _NEVER.fullmatch(str(value)) and not entity_type(state).is_text:
        return None
    return value if has_value(state, attribute) or says_offline(value) else None


def number_shown(state: State, settings: Settings) -> float | None:
    """Return the number that a bar or a chart draws."""
    return parse_number(value_shown(state, settings))


def moment_shown(state: State, settings: Settings) -> datetime | None:
    """Return the time that a countdown runs to."""
    if settings.attribute:
        return parse_moment(value_shown(state, settings), time_of_day=True)
    return state_moment(state)


def series_shown(state: State, settings: Settings) -> Series | None:
    """Return the numbers in an attribute that is a list, such as the coming prices.

    If the items have times, those that are over are left out.
    """
    items = value_shown(state, settings)
    if isinstance(items, Mapping):
        items = [{"time": key, "value": value} for key, value in items.items()]
    if not isinstance(items, list | tuple):
        return None
    numbers = [parse_number(_field(item, _SERIES_VALUE_KEYS)) for item in items]
    if items and all(number is None for number in numbers):
        return None
    starts, now = (parse_moment(_field(item, _SERIES_TIME_KEYS)) for item in items), dt_util.now()
    begun = [index for index, start in enumerate(starts) if start and start <= now]
    return numbers[max(begun, default=0) :]


def unit_shown(hass: HomeAssistant, state: State, settings: Settings) -> str:
    """Return the unit of the state or of the attribute."""
    if attribute := attribute_shown(state, settings):
        return _attribute_unit(hass, state, attribute)
    return str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or "")


def attribute_class(attribute: str) -> str:
    """Guess a device class from an attribute's name, such as `current_humidity`."""
    if attribute.endswith(("temperature", "dew_point")) or attribute.startswith("target_temp_"):
        return "temperature"
    return attribute.removeprefix("current_").removesuffix("_level")


def state_name(hass: HomeAssistant, state: State) -> str:
    """Return Home Assistant's name for a state. Without one, `power_off` becomes `Power off`."""
    name = translation.async_translate_state(hass, state.state, *_translation_keys(hass, state))
    is_listed = state.state in possible_states(state)
    is_enum = is_listed or state.attributes.get(ATTR_DEVICE_CLASS) == "enum"
    has_underscore = "_" in name and not entity_type(state).is_text
    if name == state.state and _IDENTIFIER.fullmatch(name) and (is_enum or has_underscore):
        return name.replace("_", " ").capitalize()
    return name


def attribute_name(hass: HomeAssistant, state: State, attribute: str) -> str:
    """Return Home Assistant's name for an attribute."""
    names = translation.async_get_cached_translations(
        hass, hass.config.language, "entity_component", state.domain
    )
    key = f"component.{state.domain}.entity_component._.state_attributes.{attribute}.name"
    return names.get(key) or attribute.replace("_", " ").capitalize()


def text_content(text: str) -> ContentKeys:
    """Return free text as a value of words, so that it can stand still after its label."""
    if not (text := text.strip()):
        return IDLE
    # As a value, the bridge would round a phone number, and show the option `None` as `--`.
    if parse_number(text) is not None or _READ_AS_MISSING.fullmatch(text):
        return {"text": text}
    return words([StateName(text[:LONGEST_TEXT])])


def _state_content(hass: HomeAssistant, state: State, language: Language) -> ContentKeys:
    if not entity_type(state).is_text and (number := state_reading(hass, state, language)):
        return number
    if moment := parse_moment(state.state):
        return moment_content(moment, language)
    if _TIME_READING.fullmatch(state.state):
        return {"value": state.state}
    return _state_words(hass, state, language)


def _state_words(hass: HomeAssistant, state: State, language: Language) -> ContentKeys:
    if wordings := language.state_words(entity_type(state).wordings, state.state):
        return words([StateName(text) for text in wordings])
    name = state_name(hass, state)
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or ""
    return text_content(f"{name} {unit}" if name.strip() else "")


def _attribute_content(
    hass: HomeAssistant, state: State, name: str, language: Language
) -> ContentKeys:
    value = state.attributes[name]
    if isinstance(value, timedelta):
        return duration_content(abs(value.total_seconds()))
    if isinstance(value, time):
        return time_of_day_content(value, language)
    if NUMBER.fullmatch(str(value)):
        if name in _FULL_SCALE:
            value = round(float(value) / _FULL_SCALE[name] * 100)
        return reading(str(value), _attribute_unit(hass, state, name), language)
    if moment := parse_moment(value):
        return moment_content(moment, language)
    text = ", ".join(map(str, value)) if isinstance(value, list | tuple | set) else str(value)
    if translate := getattr(translation, "async_translate_state_attr", None):  # not in 2026.2
        text = translate(hass, text, *_translation_keys(hass, state), name)
    return text_content(text)


def _attribute_unit(hass: HomeAssistant, state: State, name: str) -> str:
    if attribute_class(name) == "temperature":
        return str(state.attributes.get("temperature_unit") or hass.config.units.temperature_unit)
    if name.endswith(_PERCENTAGES) or name in _POSITIONS or name in _FULL_SCALE:
        return PERCENTAGE
    return str(state.attributes.get(f"{name.replace('_gust', '')}_unit") or "")


def _translation_keys(hass: HomeAssistant, state: State) -> tuple[str, Any, Any, Any]:
    entity = er.async_get(hass).async_get(state.entity_id)
    platform, key = (entity.platform, entity.translation_key) if entity else (None, None)
    return state.domain, platform, key, state.attributes.get(ATTR_DEVICE_CLASS)


def _bar(state: State, settings: Settings) -> ContentKeys | None:
    if (number := number_shown(state, settings)) is None:
        return None
    low, high = _own_range(state, attribute_shown(state, settings))
    return {"progress": number} | _scale(settings, low, high)


def _chart(state: State, settings: Settings) -> ContentKeys | None:
    """Return a list's chart, or else the present value, to which the page adds the history."""
    series = series_shown(state, settings)
    if series is None:
        if (number := number_shown(state, settings)) is None:
            return None
        series = [number]
    return {"chart": series, "whole_chart": True} | _scale(settings) if series else IDLE


def _own_range(state: State, attribute: str) -> tuple[float | None, float | None]:
    """Return the range that an entity gives for its state, or for one of its attributes."""
    if attribute in _FULL_SCALE:
        return None, _FULL_SCALE[attribute]
    suffixes = {"": ("", "imum"), "temperature": ("_temp",), "humidity": ("_humidity",)}
    for suffix in suffixes.get(attribute_class(attribute), ()):
        low, high = (parse_number(state.attributes.get(end + suffix)) for end in ("min", "max"))
        if low is not None or high is not None:
            return low, high
    return None, None


def _scale(settings: Settings, low: float | None = None, high: float | None = None) -> ContentKeys:
    """Return `min` and `max`. The user's values replace the entity's."""
    ends = {
        "min": low if settings.min is None else settings.min,
        "max": high if settings.max is None else settings.max,
    }
    return {key: end for key, end in ends.items() if end is not None}


def _field(item: object, keys: tuple[str, ...]) -> object:
    if not isinstance(item, Mapping):
        return item
    return next((item[key] for key in keys if key in item), None)
