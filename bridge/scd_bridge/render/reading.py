"""A `value` as a typed reading. The rules for showing it look at these, and never at its text."""

import re

from msgspec import Struct

from ..values import MAYBE_THOUSANDS, hms_seconds

MAX_NUMBER = 64  # characters
CURRENCY = "[€$£¥]"
# A value that is a time or a length of time, and is shown as it is.
TIME_VALUE = r"-?[0-9]{1,4}(:[0-9]{2}){1,2}|-?[0-9]{1,4}h[0-9]{2}|[0-9]{1,4}d ?[0-9]{1,2}h"
_NUMBER = re.compile(
    rf"(?P<sign>[+-]?)(?P<currency>{CURRENCY}?)(?=[.,]?[0-9])"
    r"(?P<whole>[0-9]*)(?P<mark>[.,]?)(?P<fraction>[0-9]*)(?:[eE](?P<power>[+-]?[0-9]+))?"
)
_HOUR, _DAY = 3600, 86400


class Missing(Struct, frozen=True):
    """The sensor has no value."""


class Words(Struct, frozen=True):
    """A value that is neither a number nor a time."""

    text: str


class Time(Struct, frozen=True):
    """A time of day, or a length of time."""

    written: str
    seconds: float | None  # None for 4:32, of which only its sender knows the units
    without_seconds: str | None = None  # if it is H:MM:SS
    may_be_time_of_day: bool = False  # such as 18:45:00, even with no AM or PM


class Number(Struct, frozen=True):
    """A number, kept as digits and a power of ten so that rounding it is exact."""

    digits: int
    power: int
    sign: str  # "-" or empty
    currency: str
    mark: str  # its decimal mark
    mark_may_be_thousands: bool  # as in 1,234
    approximately: float


Reading = Missing | Words | Time | Number


def read(value: str) -> Reading:
    """Type a value in the form that the parser gives it, and that the state file keeps."""
    if not value:
        return Missing()
    if len(value) <= MAX_NUMBER and (found := _NUMBER.fullmatch(value)):
        return _number(found)
    return _time(value) if re.fullmatch(TIME_VALUE, value) else Words(value)


def _number(found: re.Match[str]) -> Number:
    sign, currency, whole, mark, fraction, exponent = found.groups("0")
    digits, power = int(whole + fraction), int(exponent) - len(fraction)
    return Number(
        digits,
        max(power if digits else min(power, 0), -200),
        sign.strip("+"),
        currency,
        mark or ".",
        mark == "," and bool(re.fullmatch(MAYBE_THOUSANDS, found[0].replace(currency, ""))),
        float(f"{sign}{digits}e{power}"),
    )


def _time(written: str) -> Time:
    if "d" in written:
        days, hours = map(int, written[:-1].split("d"))
        return Time(written, days * _DAY + hours * _HOUR)
    if "h" in written:
        return Time(written, hms_seconds(written.replace("h", ":") + ":00"))
    hours_and_minutes = written[:-3] if written.count(":") == 2 else None
    is_daytime = re.fullmatch("(0[1-9]|1[0-9]|2[0-3]):..:..", written)
    return Time(written, hms_seconds(written), hours_and_minutes, bool(is_daytime))
