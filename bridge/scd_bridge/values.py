"""Read single values from payloads and settings, in any spelling whose meaning is clear.

An error's message continues a sentence that starts with the key: "speed must be ...".
"""

import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from .errors import AmbiguousValueError, BadValueError, quoted

_Word = TypeVar("_Word", bound=str)

NUMBER = re.compile(r"[+-]?(\d+(?:\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
MAYBE_THOUSANDS = r"[+-]?[1-9]\d{0,2},\d{3}"
_TRUTH = {"on": True, "true": True, "yes": True, "off": False, "false": False, "no": False}


def read_named(key: str, read: Callable[[Any], object], value: object) -> Any:
    """Read a value, naming its key in any error."""
    try:
        return read(value)
    except BadValueError as error:
        raise BadValueError(f"{key} {error}") from None


def ungrouped(text: str) -> str:
    """Remove a number's thousands separators, where they are not ambiguous."""
    grouped = re.fullmatch(r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(\1\d{3})*(?!\1)([.,]\d+)?", text)
    if grouped and (grouped[1] in " '" or grouped[2] or grouped[3]):
        return text.replace(grouped[1], "")
    return text


def numeric(value: object) -> float | None:
    """Convert a number, or a text with a decimal point or comma, to a number."""
    if isinstance(value, str) and len(text := value.strip()) < 64:
        if not NUMBER.fullmatch(text):
            text = ungrouped(" ".join(text.replace("−", "-").split()))
            if re.fullmatch(MAYBE_THOUSANDS, text):
                raise AmbiguousValueError(
                    f"is in doubt: the comma in {quoted(text)} could mark decimals or thousands; "
                    "write it with a point, or with no mark"
                )
            text = text.replace(",", ".")
        return float(text) if NUMBER.fullmatch(text) else None
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    return None


def hms_seconds(text: str) -> float | None:
    """Return the seconds in a length of time that is written as H:MM:SS."""
    if not (found := re.fullmatch(r"([+-]?)(\d+):([0-5]?\d):(\d+(?:[.,]\d+)?)", text, re.ASCII)):
        return None
    seconds = int(found[2]) * 3600 + int(found[3]) * 60 + float(found[4].replace(",", "."))
    return -seconds if found[1] == "-" else seconds


def number(value: object, low: float, high: float) -> float:
    """Read a number within a range; a whole number is returned as an int."""
    found = numeric(value)
    if found is None or not low <= found <= high:
        raise BadValueError(f"must be a number from {low:.16g} to {high:.16g}, not {quoted(value)}")
    return int(found) if found == int(found) else found


def whole(value: object, low: int, high: int) -> int:
    """Read a whole number within a range."""
    found = numeric(value)
    if found is None or not low <= found <= high or found != int(found):
        raise BadValueError(f"must be a whole number from {low} to {high}, not {quoted(value)}")
    return int(found)


def flag(value: object) -> bool:
    """Read on or off, however it is spelt."""
    if isinstance(value, bool):
        return value
    if isinstance(value, str) and (word := value.strip().lower()) in _TRUTH:
        return _TRUTH[word]
    if (found := numeric(value)) in (0, 1):
        return bool(found)
    raise BadValueError(
        f"must be ON or OFF (or yes or no, true or false, 1 or 0), not {quoted(value)}"
    )


def choice(value: object, choices: Sequence[_Word]) -> _Word:
    """Read one of a few words, in any letter case."""
    if isinstance(value, str):
        for word in choices:
            if word == value.strip().lower():
                return word
    raise BadValueError(f"must be one of {', '.join(choices)}, not {quoted(value)}")


def string(value: object) -> str:
    """Read a text without changing it."""
    if not isinstance(value, str):
        raise BadValueError(f"must be text in quotes, not {quoted(value)}")
    return value
