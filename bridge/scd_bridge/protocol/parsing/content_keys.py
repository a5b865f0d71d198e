"""The keys that the text, a page and a notification share.

`CONTENT_KEYS` declares each of them. A new key needs a row there, and a field of `Content`.
"""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple, get_args

from ... import values
from ...clock import Now
from ...display.commands import MAX_SECONDS
from ...dots import Cells, read_drawing, to_rows
from ...errors import BadValueError, quoted
from ...render import content
from ...render.layout.names import check_language
from ...render.layout.timers import check_clock, find_zone
from ...render.reading import Words, read
from . import readings
from .lenient import times
from .lenient.escapes import without_escapes
from .readings import InvalidValue

Reader = Callable[[Any], object]
Fields = dict[str, Any]

_UNIX_TIMES = 1e9  # from 2001 on; no timer is that long
_TIMERS = ("countdown", "countup")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_DEFAULTS = content.Content()


class ContentKey(NamedTuple):
    """How one content key is read and reported."""

    read: Reader
    # On `set`, any body key replaces the whole body. An option stays until it is sent again.
    body: bool = False
    # The state has the key even at its default. It has the other keys only while they are set.
    always_reported: bool = False
    # Converts the field of `Content` back to the value that a command would have.
    report: Callable[[Any], object] = lambda value: value
    # The key is refused unless one of these keys comes with it.
    belongs_to: tuple[str, ...] = ()
    # A JSON number or boolean is passed to `read` as it was written, so 11.10 keeps its 0.
    as_written: bool = False
    # A sensor supplies the value. If it is null or cannot be read, the reading counts as missing.
    from_sensor: bool = False


def text(value: object, longest: int = content.MAX_TEXT) -> str:
    """Read a text, without a terminal's escape sequences."""
    found = without_escapes(values.string(value))
    if len(found) > longest:
        raise BadValueError(f"has {len(found)} characters, over the limit of {longest}; shorten it")
    return found


def seconds(value: object, low: float, high: float) -> float:
    """Read a length of time within a range, as a number of seconds or written out."""
    found = times.length(value)
    return values.number(value if found is None else found, low, high)


def _wordings(value: object) -> tuple[str, ...]:
    items = value if isinstance(value, list) else [value]
    if len(items) > content.MAX_WORDINGS:
        raise BadValueError(f"has {len(items)} wordings; send at most {content.MAX_WORDINGS}")
    if any(isinstance(item, list | dict) for item in items):
        raise BadValueError('must be a text or a list of texts, such as ["Washed", "Done"]')
    wordings = (text(str(item)).strip() for item in items if item is not None)
    return tuple(filter(None, wordings))


def _clock(value: object) -> str:
    return check_clock(values.string(value))


def _timezone(value: object) -> str:
    zone = values.string(value).strip()
    find_zone(zone)
    return zone


def _unit(value: object) -> str:
    unit = text(value, content.MAX_UNIT).strip()
    return "" if unit in ("None", "null") else unit


def _decimals(value: object) -> int | None:
    return None if readings.is_missing(value) else values.whole(value, 0, content.MAX_DECIMALS)


def _icon(value: object) -> str | InvalidValue | None:
    if not isinstance(value, str):
        return InvalidValue(None, f"must be an icon's name, not {quoted(value)}")
    return None if value.strip() in ("", "None") else text(value, content.MAX_ICON).strip()


def _dots(value: object) -> Cells:
    cells = read_drawing(value)
    if len(cells) > content.MAX_TEXT:
        raise BadValueError(f"must draw at most {content.MAX_TEXT} characters")
    return cells


def _align(value: object) -> str:
    align: str = values.choice("center" if value == "centre" else value, get_args(content.Align))
    return align


def _scroll(value: object) -> str:
    # YAML turns an unquoted `off` into false.
    scroll: str = values.choice("off" if value is False else value, get_args(content.Scroll))
    return scroll


def _as_given(value: object) -> object:
    """A timer is read once its time zone is known."""
    return value


_body = partial(ContentKey, body=True)
_timer_key = _body(_as_given, report=attrgetter("asked"), from_sensor=True)

CONTENT_KEYS: dict[str, ContentKey] = {
    "text": _body(text, always_reported=True, as_written=True),
    "short": _body(_wordings, belongs_to=("text",), as_written=True),
    "value": _body(readings.value_text, as_written=True, from_sensor=True),
    "short_value": _body(_wordings, belongs_to=("value",), as_written=True),
    "unit": _body(_unit, belongs_to=("value",), as_written=True),
    "decimals": _body(_decimals, belongs_to=("value",)),
    "icon": _body(_icon, as_written=True),
    "clock": _body(_clock),
    "timezone": _body(_timezone, belongs_to=("clock", *_TIMERS)),
    "countdown": _timer_key,
    "countup": _timer_key,
    "progress": _body(readings.amount, from_sensor=True),
    "chart": _body(readings.chart, from_sensor=True),
    "whole_chart": _body(values.flag, belongs_to=("chart",)),
    "min": _body(readings.amount, belongs_to=("chart", "progress"), from_sensor=True),
    "max": _body(readings.amount, belongs_to=("chart", "progress"), from_sensor=True),
    "dots": _body(_dots, report=to_rows),
    "align": ContentKey(_align, always_reported=True),
    "scroll": ContentKey(_scroll),
    "smooth": ContentKey(values.flag),
    "speed": ContentKey(partial(values.number, low=content.MIN_SPEED, high=content.MAX_SPEED)),
    "blink": ContentKey(values.flag, always_reported=True),
    "blink_colon": ContentKey(values.flag),
    "uppercase": ContentKey(values.flag, always_reported=True),
    "fit": ContentKey(values.flag),
    "language": ContentKey(lambda value: check_language(values.string(value))),
}
EMPTY_BODY: Fields = {
    name: getattr(_DEFAULTS, name) for name, key in CONTENT_KEYS.items() if key.body
}


def reported_keys(shown: content.Content) -> Fields:
    """Return the content keys for the state, with the values that a command would have."""
    return {
        name: key.report(getattr(shown, name))
        for name, key in CONTENT_KEYS.items()
        if key.always_reported or getattr(shown, name) != getattr(_DEFAULTS, name)
    }


def take_content(fields: Fields, now: Now, remarks: list[str]) -> Fields:
    """Move the content keys out of a command's fields, as the fields of Content.

    `remarks` gets a sentence for each value that cannot be used and so counts as missing.
    """
    taken = {key: fields.pop(key) for key in list(fields) if key in CONTENT_KEYS}
    _check_dependent_keys(taken)
    for key in ("value", *_TIMERS):
        if key in taken and not isinstance(taken[key], InvalidValue):
            try:
                taken |= _value(taken) if key == "value" else {key: _timer(key, taken, now)}
            except BadValueError as error:
                taken[key] = InvalidValue(CONTENT_KEYS[key].read(None), str(error))
    _check_scale(taken)
    for key, value in taken.items():
        if isinstance(value, InvalidValue):
            taken[key] = value.substitute
            remarks.append(f"{key} {value.reason}; the rest is shown without it")
    _resolve_widgets(taken)
    return taken


def _check_dependent_keys(taken: Fields) -> None:
    for key in list(taken):
        owners = CONTENT_KEYS[key].belongs_to
        if owners and taken.keys().isdisjoint(owners):
            # A template may give a chart's options with a chart that is null.
            if taken[key] not in ("", None, ()) and not ("chart" in owners and "text" in taken):
                raise BadValueError(f"{key} belongs to {' or '.join(owners)}; send them together")
            del taken[key]
    if taken.get("progress") is not None and taken.get("chart"):
        raise BadValueError("progress and chart cannot share a display; put them on two pages")


def _check_scale(taken: Fields) -> None:
    low, high = taken.get("min"), taken.get("max")
    if isinstance(low, int | float) and isinstance(high, int | float) and low > high:
        del taken["min"], taken["max"]
        for key in taken.keys() & {"progress", "chart"}:
            reason = f"has min {low:g} above max {high:g}; swap them"
            taken[key] = InvalidValue(CONTENT_KEYS[key].read(None), reason)


def _value(taken: Fields) -> Fields:
    """Decide whether the value is words or a number. Only words keep their `short_value`."""
    value, unit, decimals = taken["value"], taken.get("unit", ""), taken.get("decimals")
    declared_words = "short_value" in taken
    figure = readings.value_and_unit(value, unit, decimals, declared_words) if value else ("", unit)
    if figure:
        return {"value": figure[0], "unit": figure[1], "short_value": None}
    # A code such as 004711 must be declared words, or it would be drawn as a number.
    return {} if declared_words or isinstance(read(value), Words) else {"short_value": ()}


def _resolve_widgets(taken: Fields) -> None:
    """Scale a bar. Show `--` for a missing timer or chart, and for a missing bar that is alone."""
    gaps_only = taken.get("chart") and all(value is None for value in taken["chart"])
    if gaps_only:
        taken["chart"] = ()
    if taken.get("progress") is not None:
        taken["progress"] = _percent(taken["progress"], taken.pop("min", 0), taken.pop("max", 100))
    no_timer = any(taken.get(key, True) is None for key in _TIMERS)
    if gaps_only or no_timer or ("progress" in taken and content.Content(**taken).empty):
        taken.setdefault("value", "")


def _percent(amount: float, low: float | None, high: float | None) -> float | None:
    if low is None or high is None or high <= low:
        return None
    percent = amount if (low, high) == (0, 100) else (amount - low) / (high - low) * 100
    return min(max(percent, 0), 100)


def _timer(key: str, taken: Fields, now: Now) -> content.Countdown | content.Countup | None:
    given = taken[key]
    if readings.is_missing(given):
        return None
    asked: float | str
    length = times.length(given)
    if length is not None and length <= (MAX_SECONDS if key == "countdown" else _UNIX_TIMES):
        asked = values.number(max(length, 0), 0, _UNIX_TIMES)
        if key == "countdown":
            return content.Countdown(asked, now.monotonic + asked)
        return content.Countup(asked, now.wall - asked, now.monotonic - asked)
    moment = None
    if length is not None:
        unix = length / 1000 if 1e12 <= length < 1e14 else length  # JavaScript's are milliseconds
        # `fromtimestamp` fails after 2038 on a 32-bit system.
        moment = _EPOCH + timedelta(seconds=unix) if _UNIX_TIMES < unix < 1e11 else None
    elif isinstance(given, str):
        zone = find_zone(taken.get("timezone"))
        moment = times.point(given.strip(), zone, taken.get("language"))
    if moment is None:
        raise BadValueError(
            f"must be seconds or a time like 2030-01-31T18:00:00, not {quoted(given)}"
        )
    asked = given.strip() if isinstance(given, str) and length is None else moment.isoformat()
    if key == "countdown":
        return content.Countdown(asked, moment.timestamp())
    return content.Countup(asked, moment.timestamp())
