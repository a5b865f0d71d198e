"""Read values, bars and charts as sensors and templates write them.

A reading that cannot be used must not hold its update back, because the old reading would stay on
the display and look current. So these errors do not refuse a command: the reading counts as
missing, and the error is reported as a remark.
"""

import math
import re
from typing import NamedTuple

from ...errors import AmbiguousValueError, BadValueError, quoted
from ...render.content import MAX_CHART_VALUE, MAX_TEXT, MAX_UNIT, is_blank
from ...render.glyphs.tight import UNIT
from ...render.reading import CURRENCY, MAX_NUMBER, TIME_VALUE
from ...values import MAYBE_THOUSANDS, NUMBER, numeric, ungrouped
from .lenient.escapes import without_escapes

_NO_VALUE = frozenset(
    {"-", "--", "unknown", "unavailable", "undefined", "none", "null", "nil", "n/a", "na"}
    | {sign + word for sign in ("", "+", "-") for word in ("nan", "inf", "infinity")}
)
_NUMBER_AND_UNIT = (
    rf"(?P<sign>[+-]?)(?P<currency>{CURRENCY}?) ?"
    r"(?P<digits>[+-]?[.,]?\d[\d.,' ]*+(?:[eE][+-]?\d+)?) ?(?P<unit>[^\d\s.,:+-]\D*[23]?)?"
)
_PLAIN_NUMBER = r"[+-]?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?"
_TWELVE_HOUR_TIME = r"(?i)([0-9]{1,2}(?::[0-9]{2}){1,2}) ?([ap]\.? ?m\.?)"
_BYTE = r"(25[0-5]|2[0-4][0-9]|1[0-9]{2}|[1-9]?[0-9])"
# These would pass for numbers, and would then lose their zeros or be rounded.
_CODE = "|".join(
    (
        rf"{_BYTE}(\.{_BYTE}){{3}}",  # 192.168.100.200 is not 192 billion
        r"0[0-9]{3,}",  # a postcode or a serial number; 007 is still a padded number
        r"\+[0-9 ]{11,}",  # a telephone number
        rf"[0-9]{{5,}}(?!{UNIT})[A-Za-z]+[23]?",  # a serial number that ends in letters
    )
)


class InvalidValue(NamedTuple):
    """A value that could not be read."""

    substitute: object  # the replacement that is shown
    reason: str  # continues a sentence that starts with the key


class Measure(NamedTuple):
    """A number with its digits and decimal mark as written, and the symbols around it."""

    number: str
    currency: str  # the sign in front of it
    unit: str


def is_missing(value: object) -> bool:
    """Return whether a value means that there is no reading."""
    return value is None or (
        isinstance(value, str) and (is_blank(value) or value.strip().lower() in _NO_VALUE)
    )


def value_text(value: object) -> str:
    """Read the key `value` as it was written. It is empty for a missing reading."""
    value = without_escapes(value) if isinstance(value, str) else value
    if is_missing(value):
        return ""
    if not isinstance(value, str):
        raise BadValueError(f"must be a number or words, not {quoted(value)}")
    if len(value) > MAX_TEXT:
        raise BadValueError(f"has {len(value)} characters, over the limit of {MAX_TEXT}")
    return " ".join(value.replace("−", "-").split())


def value_and_unit(
    text: str, unit: str, decimals: int | None, declared_words: bool
) -> tuple[str, str] | None:
    """Return a number or a time in the form that is stored, and its unit. Return None for words.

    A `unit` or `decimals` means a number. Without them, whatever is not one number is words, such
    as `Open`, `2-1`, `1.2.3` and `3D printing`. So is all but a plain number if the sender declares
    it. `3 open` is a number with a unit.
    """
    may_be_words = not unit and decimals is None
    if may_be_words and declared_words and not re.fullmatch(_PLAIN_NUMBER, text):
        return None
    if re.fullmatch(TIME_VALUE, text):
        return text, unit
    if time := re.fullmatch(_TWELVE_HOUR_TIME, text):
        return _stored(Measure(time[1], "", time[2]), unit, decimals)
    if may_be_words and _is_words(text):
        return None
    return _stored(_required_measure(text), unit, decimals)


def _is_words(text: str) -> bool:
    measure = _measure(text)
    if measure is None or re.fullmatch(_CODE, text):
        return True
    return " " in measure.unit and not text.removesuffix(measure.unit).endswith(" ")  # 3D printing


def _stored(measure: Measure, unit: str, decimals: int | None) -> tuple[str, str]:
    number, currency, own_unit = measure
    if own_unit and unit not in ("", own_unit):
        raise AmbiguousValueError(
            f"is in doubt: it ends in {quoted(own_unit)}, but unit is {quoted(unit)}; "
            "send the number alone"
        )
    # 1,234 fits on any display as it is written, so it needs no guess unless it must be rounded.
    must_round = decimals == 0 or len(number.lstrip("+")) > 5
    if must_round and not decimals and re.fullmatch(MAYBE_THOUSANDS, number):
        raise AmbiguousValueError(
            f"is in doubt: the comma in {quoted(number)} could mark decimals or thousands; "
            "leave it out, or set decimals above 0"
        )
    digits = number.lstrip("+-")
    return number.removesuffix(digits) + currency + digits, (own_unit or unit).lstrip(currency)


def _measure(text: str) -> Measure | None:
    if len(text) < MAX_NUMBER and (found := re.fullmatch(_NUMBER_AND_UNIT, text)):
        number, unit = ungrouped(found["sign"] + found["digits"].strip()), found["unit"] or ""
        if NUMBER.fullmatch(number.replace(",", ".")) and len(unit) <= MAX_UNIT:
            return Measure(number, found["currency"], unit)
    return None


def _required_measure(text: str) -> Measure:
    if measure := _measure(text):
        return measure
    raise BadValueError(f"must be a number, not {quoted(text)}")


def amount(value: object) -> float | None:
    """Read a bar's number, which may have a unit such as %."""
    if is_missing(value):
        return None
    number = numeric(value)
    if number is None and isinstance(value, str):
        number = numeric(_required_measure(value_text(value)).number)
    if number is None or not abs(number) < math.inf:
        raise BadValueError(f"must be a number, not {quoted(value)}")
    number = min(max(number, -MAX_CHART_VALUE), MAX_CHART_VALUE)
    return int(number) if number == int(number) else number


def chart(value: object) -> tuple[float | None, ...] | InvalidValue:
    """Read a list of numbers, or a text that lists them. None is a gap."""
    if isinstance(value, list) and len(value) == 1 and isinstance(value[0], str):
        value = value[0]  # a list with no commas
    items = _split_list(value) if isinstance(value, str) else value
    if not isinstance(items, list):
        items = [items]
    if len(items) > MAX_TEXT:
        raise BadValueError(f"must be a list of up to {MAX_TEXT} numbers")
    if any(isinstance(item, list | dict) for item in items):
        raise BadValueError("must be one flat list of numbers, with nothing nested in it")
    if any(isinstance(item, str) and re.search(r"\d\s+[\d-]", item) for item in items):
        raise _ambiguous_commas(", ".join(map(str, items)))
    numbers: list[float | None] = []
    reason = ""
    for item in items:
        try:
            numbers.append(amount(item))
        except BadValueError as error:
            numbers.append(None)
            reason = reason or f"has a value that {error}"
    return InvalidValue(tuple(numbers), reason) if reason else tuple(numbers)


def _split_list(text: str) -> list[str]:
    text = text.strip().strip("[]()").strip()
    if not text:
        return []
    if "'" in text or '"' in text:
        return [a or b for a, b in re.findall(r"""['"]([^'"]*)['"]|([^\s,;'"]+)""", text)]
    if ";" in text or "|" in text:
        return re.split(r"[;|]", text.rstrip(";|"))
    if re.search(r"\d,\d", text) and re.search(r"\d,?\s+[\d-]", text):
        raise _ambiguous_commas(text)
    return re.split(r" ?, ?| ", " ".join(text.split()).rstrip(","))


def _ambiguous_commas(text: str) -> AmbiguousValueError:
    return AmbiguousValueError(
        f"is in doubt: the commas in {quoted(text)} could be decimal marks or set numbers apart; "
        "write decimals with a point, or put ; between the numbers"
    )
