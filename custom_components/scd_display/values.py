"""Read numbers and durations, and write durations, the same way throughout the integration."""

import math
from contextlib import suppress

from homeassistant.util import dt as dt_util


def parse_number(value: object, *, decimal_comma: bool = False) -> float | None:
    """Return the value as a finite number, or None if it is not one."""
    text = str(value).replace(",", ".") if decimal_comma else str(value)
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    return None


def parse_duration(value: object) -> float | None:
    """Return the seconds of a duration such as `1:04:05`, or None if it is not one."""
    with suppress(OverflowError):
        if (duration := dt_util.parse_duration(str(value))) is not None:
            return duration.total_seconds()
    return None


def format_duration(seconds: float) -> str:
    """Write a duration as a timer shows it: `4:05` or `1:04:05`. A negative duration is zero."""
    minutes, seconds = divmod(round(max(seconds, 0)), 60)
    if minutes < 60:
        return f"{minutes}:{seconds:02}"
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
