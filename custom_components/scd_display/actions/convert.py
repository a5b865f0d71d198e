"""Convert Home Assistant's types to JSON values. The bridge validates them."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

import voluptuous as vol
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ..values import format_duration


def plain(value: Any) -> Any:
    """Return a value that JSON can hold. NaN becomes null, which is a gap in a chart."""
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set | range):
        return [plain(item) for item in value]
    return str(value)


def text(value: Any) -> Any:
    """Return the exact text that a template rendered, if Home Assistant has kept it."""
    with suppress(vol.Invalid):
        return cv.string(value)
    return plain(value)


def _as_rendered(value: Any) -> Any:
    """Return the rendered text, because Home Assistant parses `21,5` as a tuple."""
    return getattr(value, "render_result", None) or plain(value)


def _wordings(value: Any) -> Any:
    return [text(wording) for wording in value] if isinstance(value, list) else text(value)


def _flag(value: Any) -> Any:
    with suppress(vol.Invalid):
        return cv.boolean(value)
    return plain(value)


def _seconds(value: Any) -> Any:
    if isinstance(value, timedelta | dict) or (isinstance(value, str) and ":" in value):
        with suppress(vol.Invalid, OverflowError):
            return cv.time_period(value).total_seconds()
    return _as_rendered(value)


def _seconds_or_moment(value: Any) -> Any:
    if isinstance(value, time):
        value = datetime.combine(dt_util.now().date(), value)
    return value.isoformat() if isinstance(value, date) else _seconds(value)


def _reading(value: Any) -> Any:
    if isinstance(value, timedelta):
        return format_duration(value.total_seconds())
    if isinstance(value, datetime) and value.tzinfo:
        value = dt_util.as_local(value)
    if isinstance(value, datetime | time):
        return f"{value:%H:%M}"
    return _as_rendered(value)


def _progress(value: Any) -> Any:
    number = _as_rendered(value)
    return "unknown" if number is None else number


_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("text", "message", "unit", "icon", "id", "clock", "timezone"), text),
    **dict.fromkeys(("smooth", "blink", "blink_colon", "uppercase", "fit"), _flag),
    **dict.fromkeys(("hold", "wake", "hidden", "keep", "whole_chart", "acknowledged"), _flag),
    **dict.fromkeys(("min", "max", "speed"), _as_rendered),
    **dict.fromkeys(("duration", "lifetime", "snooze", "delay"), _seconds),
    **dict.fromkeys(("countdown", "countup"), _seconds_or_moment),
    **dict.fromkeys(("short", "short_value"), _wordings),
    "value": _reading,
    "progress": _progress,
}


def _lacks_zone(moment: object) -> bool:
    if not isinstance(moment, str):
        return False
    with suppress(ValueError):
        float(moment)
        return False
    with suppress(ValueError):
        return datetime.fromisoformat(moment.strip()).tzinfo is None
    return True


def payload(options: Mapping[str, Any], zone: str) -> dict[str, Any]:
    """Convert an action's options to a payload. None is left out, except for `value`."""
    keys = {
        str(key): _CONVERTERS.get(key, plain)(value)
        for key, value in options.items()
        if value is not None or key == "value"
    }
    # The Pi may be set to another zone than Home Assistant.
    if _lacks_zone(keys.get("countdown")) or _lacks_zone(keys.get("countup")):
        keys.setdefault("timezone", zone)
    return keys
