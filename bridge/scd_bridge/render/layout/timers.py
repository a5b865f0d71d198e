"""Clocks and timers as text. Each shorter form is rounded to the nearest value."""

import math
import re
from datetime import UTC, datetime, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ...clock import EPSILON, NEVER, Now
from ...errors import BadValueError, quoted
from ..content import MAX_TEXT, Content
from ..glyphs.text import with_latin_dates
from ..reading import Time
from .figures import FixedForms
from .names import check_language, expanded, with_names

_DIRECTIVE = re.compile(r"%[-_0^]?(.?)", re.DOTALL)
_KNOWN = frozenset("aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%")
_BY_THE_SECOND = frozenset("crsSTX")
_LONGEST_NAMES = datetime(2026, 9, 30, 23, 59, 59, tzinfo=UTC)  # a Wednesday in September
_AS_HEAVIEST_DIGIT = str.maketrans("123456789", "0" * 9)
_TIME_OF_DAY = r"(?<![0-9:+-])([0-9]{1,2}[:h][0-9]{2})(:[0-9]{2})?(?![0-9])"
_SHORT_DATE = r" *([0-9]{1,2}\.?[0-9]{1,2}\.?) *"
_DATE = r"(?<![0-9./-])[0-9]{1,4}(?:[./-][0-9]{1,4}){1,2}\.?(?= *$)"
_YEAR = r"(?<!%)(?:%[Yy][./年-](?=%)|[/-]?%[Yy]\.?)"
_DAY = 86400
_HALF_MINUTE = 30  # every short form rounds, or gives way to another, at a multiple of this


class TimeText(NamedTuple):
    """The text of a clock or a timer at one moment."""

    whole: str
    before: str  # the words before its figure
    figure: FixedForms | None  # None for a clock that is all words
    lasts: float  # seconds until it can next change
    lasts_short: float  # the same, in a form that has no seconds
    is_clock: bool = False


def find_zone(name: str | None) -> tzinfo | None:
    """Look a time zone up; None stands for the bridge's own."""
    if name is None:
        return None
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError, ImportError, TypeError):
        raise BadValueError(
            f"must be a time zone's name, such as Europe/Berlin, not {quoted(name)}"
        ) from None


def check_clock(pattern: str) -> str:
    """Refuse a format that strftime would fail on, or expand beyond a text's length."""
    for match in _DIRECTIVE.finditer(pattern):
        if match[1] not in _KNOWN:
            raise BadValueError(
                f"must be a strftime format such as %H:%M, and {quoted(match[0])} is not allowed"
            )
    if "\0" in pattern or len(pattern) > 256 or len(_LONGEST_NAMES.strftime(pattern)) > MAX_TEXT:
        raise BadValueError(
            f"must be a format of at most 256 characters that gives at most {MAX_TEXT}, with no NUL"
        )
    return pattern


def check_content(content: Content) -> None:
    """Raise BadValueError for stored content that has valid types but invalid values."""
    check_clock(content.clock or "")
    find_zone(content.timezone)
    check_language(content.language or "en")


def time_texts(content: Content, language: str, now: Now, heaviest: bool) -> list[TimeText]:
    """Return the texts of the content's clock, countdown and count up, in that order."""
    digits = _AS_HEAVIEST_DIGIT if heaviest else {}
    parts = []
    if content.clock:
        parts.append(_clock(content, content.language or language, now.wall, digits))
    timers = []
    if content.countdown:
        left = content.countdown.left(now)
        total = max(0, math.ceil(left - EPSILON))
        timers.append((total, left - total + 1 if total else NEVER, total % _HALF_MINUTE))
    if content.countup:
        gone = content.countup.gone(now)
        total = max(0, math.floor(gone + EPSILON))
        timers.append((total, total + 1 - gone, -(total + 1) % _HALF_MINUTE))
    for total, lasts, unchanged in timers:
        forms = [form.translate(digits) for form in _lengths(total)]
        parts.append(
            TimeText(forms[0], "", FixedForms(forms), lasts, lasts + unchanged * (total >= 60))
        )
    return parts


def time_forms(time: Time, unit: str, tight: bool) -> FixedForms:
    """Return the forms of a value that is a time."""
    is_time_of_day = time.may_be_time_of_day or re.fullmatch(r"(?i)[ap]\.? ?m\.?", unit)
    if tight and time.without_seconds and is_time_of_day:  # 18:45:00 must not be rounded to 19h
        return FixedForms([time.written, time.without_seconds], unit)
    if time.seconds is None:
        return FixedForms([time.written], unit)
    sign = "-" * time.written.startswith("-")
    shorter = [sign + form for form in _lengths(int(abs(time.seconds))) if ":" not in form]
    return FixedForms([time.written, *shorter], unit)


def _clock(content: Content, language: str, wall: float, digits: dict[int, int]) -> TimeText:
    """Write a clock. Its figure is the time of day, or else a date in digits."""
    pattern, second = expanded(content.clock or "", language), math.floor(wall + EPSILON)
    moment = datetime.fromtimestamp(second, UTC).astimezone(find_zone(content.timezone))
    step = 60 if _BY_THE_SECOND.isdisjoint(_DIRECTIVE.findall(pattern)) else 1
    lasts = second - second % step + step - wall

    def written(pattern: str) -> str:
        text = moment.strftime(with_names(pattern, language, moment))
        return with_latin_dates(text).translate(digits)

    text, before, figure = written(pattern), "", None
    if time := re.search(_TIME_OF_DAY, text):
        # The seconds can go, and PM is treated as a unit.
        before, after = text[: time.start()], text[time.end() :]
        figure = FixedForms([time[0], time[1], time[1].replace("h", ":")], after.strip())
    elif date := re.search(_DATE, text):
        # The year can go.
        yearless = re.search(_DATE, written(re.sub(_YEAR, "", pattern))) or date
        if sum(map(str.isdigit, yearless[0])) <= 4:
            before, figure = text[: date.start()], FixedForms([date[0], yearless[0]])
    elif date := re.fullmatch(_SHORT_DATE, text):
        figure = FixedForms([date[1]])
    return TimeText(text, before.strip(), figure, lasts, lasts, is_clock=True)


def _lengths(total: int) -> list[str]:
    """Write a length of time in seconds, from its fullest form to its shortest."""
    minutes, hours, days = ((total + size // 2) // size for size in (60, 3600, _DAY))
    if total >= 2 * _DAY:
        years = [f"{round(days / 365.25)}y"] if days >= 365 else []
        full = f"{hours // 24}d {hours % 24}h"
        return [full, full.replace(" ", ""), f"{days}d", *years]
    if total >= 3600:
        full = f"{total // 3600}:{total // 60 % 60:02}:{total % 60:02}"
        in_days = [f"{days}d"] if hours >= 24 else []
        return [full, f"{minutes // 60}h{minutes % 60:02}", f"{hours}h", *in_days]
    short = [f"{minutes}m"] if total >= 60 else [f"{total}s", str(total)]
    return [f"{total // 60}:{total % 60:02}", *short]
