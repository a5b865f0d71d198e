"""Numbers with their unit, their decimals and the language's decimal mark."""

import math
import re
from collections.abc import Mapping
from typing import Any

from babel.numbers import get_currency_precision
from homeassistant.components.sensor import async_rounded_state
from homeassistant.const import ATTR_DEVICE_CLASS, ATTR_UNIT_OF_MEASUREMENT, UnitOfTime
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.util.unit_conversion import DurationConverter

from ...values import parse_number
from ..model.content import ContentKeys
from .language import Language
from .moments import duration_content

# A code such as 007 is not a number.
NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?(e[+-]\d+)?", re.ASCII | re.IGNORECASE)
_SHORT_OR_COMPUTED = re.compile(r"-?(\d\.?){1,4}|.*\.\d{7}.*", re.ASCII)

# The currency signs that the font has, and the currency whose decimals each one takes.
CURRENCY_SIGNS = {"€": "EUR", "$": "USD", "£": "GBP", "¥": "JPY"}
_DEFAULT_DECIMALS = 3  # the bridge's
_MAX_DECIMALS = 15
_PRICE_DECIMALS = 4  # of a price for each unit, such as 0.2874 EUR/kWh


def reading(value: str, unit: str, language: Language, decimals: int | None = None) -> ContentKeys:
    """Return a number that is written with a point, as the language writes it."""
    if language.decimal_comma and "." in value and decimals != 0:
        if decimals is None and len(value.partition(".")[2]) > _DEFAULT_DECIMALS:
            value = f"{float(value):z.{_DEFAULT_DECIMALS}f}".rstrip("0").removesuffix(".")
        # Without `decimals`, the bridge could not tell whether 12,345 is twelve or twelve thousand.
        decimals = decimals or len(value.partition(".")[2])
        value = value.replace(".", ",")
    content: ContentKeys = {"value": value, "unit": unit} if unit else {"value": value}
    return content if decimals is None else content | {"decimals": min(decimals, _MAX_DECIMALS)}


def state_reading(hass: HomeAssistant, state: State, language: Language) -> ContentKeys | None:
    """Return an entity's state as a reading, or None if it is not a quantity."""
    if (number := parse_number(state.state)) is None:
        return None
    unit = str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or "")
    precision = _display_precision(hass, state)
    if not unit and not _is_quantity(state, precision):
        return None
    is_duration = state.attributes.get(ATTR_DEVICE_CLASS) == "duration"
    if is_duration and unit in DurationConverter.VALID_UNITS:
        seconds = DurationConverter.convert(number, unit, UnitOfTime.SECONDS)
        if seconds >= 60 or (seconds >= 0 and unit in (UnitOfTime.MINUTES, UnitOfTime.HOURS)):
            return duration_content(seconds)
    if money := _money(number, unit, precision, language):
        return money
    value = async_rounded_state(hass, state.entity_id, state)
    step = parse_number(state.attributes.get("step"))
    if step and step.is_integer() and number.is_integer():
        value = str(int(number))
    decimals = _extra_decimals(number, step) if precision is None else precision
    return reading(value, unit, language, decimals)


def _money(
    number: float, unit: str, decimals: int | None, language: Language
) -> ContentKeys | None:
    """Return an amount or a price, or None if the unit is not a currency."""
    written, slash, quantity = unit.partition("/")
    currency, locale = CURRENCY_SIGNS.get(written, written), language.locale
    if currency not in locale.currencies:
        return None
    sign = locale.currency_symbols.get(written, written)
    if decimals is None:
        decimals = get_currency_precision(currency)
        if slash:
            needed = f"{number:.{_PRICE_DECIMALS}f}".rstrip("0").partition(".")[2]
            decimals = max(decimals, len(needed))
    value = f"{number:z.{decimals}f}"
    if sign not in CURRENCY_SIGNS:
        return reading(value, unit, language, decimals)
    if not locale.currency_formats["standard"].pattern.startswith("¤"):
        return reading(value, sign + slash + quantity, language, decimals)
    value = re.sub("^-?", rf"\g<0>{sign}", value)
    return reading(value, slash + quantity, language, decimals)


def _extra_decimals(number: float, step: float | None) -> int | None:
    """The bridge's default would lose a fine step, or all of a small value."""
    for_step = -math.floor(math.log10(step)) if step and step > 0 else 0
    for_two_digits = 1 - math.floor(math.log10(abs(number))) if abs(number) > 1e-7 else 0
    decimals = max(for_step, for_two_digits)
    return decimals if decimals > _DEFAULT_DECIMALS else None


def _is_quantity(state: State, precision: int | None) -> bool:
    """Tell whether a number with no unit may be rounded. A phone number or a version may not."""
    attributes = state.attributes
    is_measured = (
        attributes.keys() & {"state_class", "step"}
        or attributes.get(ATTR_DEVICE_CLASS, "enum") != "enum"
        or precision is not None
    )
    is_number = NUMBER.fullmatch(state.state)
    return bool(is_number and (is_measured or _SHORT_OR_COMPUTED.fullmatch(state.state)))


def _display_precision(hass: HomeAssistant, state: State) -> int | None:
    entity = er.async_get(hass).async_get(state.entity_id)
    options: Mapping[str, Any] = entity.options.get("sensor", {}) if entity else {}
    for key in ("display_precision", "suggested_display_precision"):
        if options.get(key) is not None:
            return int(options[key])
    return None
