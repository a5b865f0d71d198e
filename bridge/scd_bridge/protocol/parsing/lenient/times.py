"""Lengths of time and points in time, as Python, Jinja and `date` print them."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone, tzinfo

from ....errors import AmbiguousValueError, BadValueError, quoted
from ....render.layout.names import month_number
from ....render.layout.timers import find_zone
from ....values import hms_seconds, numeric

_UNITS = {
    name: seconds
    for seconds, names in (
        (604800, "w week weeks"),
        (86400, "d day days"),
        (3600, "h hr hrs hour hours"),
        (60, "m min mins minute minutes"),
        (1, "s sec secs second seconds"),
        (1e-3, "ms millisecond milliseconds"),
        (1e-6, "microsecond microseconds"),
    )
    for name in names.split()
}
_AMOUNT = r"\d+(?:[.,]\d+)?"
_TIME_OF_DAY = r"(?<!\d)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?: ?([ap])\.? ?m\b\.?)?"
# Hours east of Greenwich, for the abbreviations that have one meaning.
_ZONES = {
    name: hours
    for hours, names in {
        0: "z ut utc gmt wet",
        1: "cet west",
        2: "cest eet sast",
        3: "eest msk",
        8: "awst hkt",
        9: "jst kst",
        10: "aest",
        11: "aedt",
        12: "nzst",
        13: "nzdt",
        -4: "edt",
        -5: "est",
        -6: "mdt",
        -7: "mst pdt",
        -8: "pst akdt",
        -9: "akst",
        -10: "hst",
    }.items()
    for name in names.split()
}


def length(value: object) -> float | None:
    """Read seconds from a number, `1 day, 2:03:04`, `5 min`, `PT5M` or {"minutes": 5}."""
    if (seconds := numeric(value)) is not None:
        return seconds
    if isinstance(value, dict):
        return _sum_of([(amount, unit) for unit, amount in value.items()])
    if not isinstance(value, str) or len(value) > 128:
        return None
    text = " ".join(value.lower().split())
    if re.fullmatch(r"\d+:\d\d", text):
        raise AmbiguousValueError(
            f"is in doubt: {quoted(value)} could be minutes, hours or a time of day; "
            "write a length as H:MM:SS, or a time with its date"
        )
    with_days = re.fullmatch(r"([+-]?\d+) days?,? (.*)", text, re.ASCII)
    days, rest = with_days.groups() if with_days else (0, text)
    if (seconds := hms_seconds(rest)) is not None:
        return int(days) * 86400 + seconds
    if call := re.fullmatch(r"(?:datetime\.)?timedelta\((.*)\)", text):
        pairs = [part.strip().split("=")[::-1] for part in call[1].split(",")]
        return 0 if call[1] in ("", "0") else _sum_of([(pair[0], pair[-1]) for pair in pairs])
    sign, text = (-1, text[1:]) if text.startswith("-") else (1, text)
    if re.fullmatch(r"p(\d+[wd])*(t[\d.,hms]+)?", text):
        text = text[1:].replace("t", "")
    text = re.sub(r"(?<=\dh)(\d\d)$", r"\1m", text)  # 1h05, as the display writes it
    amount = rf"({_AMOUNT}) ?([a-z]+)(?:,? and |, | )?"
    total = _sum_of(re.findall(amount, text)) if not re.sub(amount, "", text) else None
    return None if total is None else sign * total


def _sum_of(amounts: list[tuple[object, str]]) -> float | None:
    total = 0.0
    for written, unit in amounts:
        amount = numeric(written)
        if amount is None or unit not in _UNITS or not abs(amount) < 1e15:
            return None
        total += amount * _UNITS[unit]
    return total if amounts else None


def point(text: str, zone: tzinfo | None, language: str | None) -> datetime | None:
    """Read a date and time. One with no zone of its own is in `zone`, else in the bridge's."""
    try:
        moment = (
            _from_repr(text) if text.startswith("datetime.") else _from_words(text, zone, language)
        )
        if moment is None:
            return None
        moment = moment.replace(tzinfo=moment.tzinfo or zone)
        moment.timestamp()
    except AmbiguousValueError:
        raise
    except (OverflowError, OSError):
        raise BadValueError(
            f"{quoted(text)} is beyond the local times that this system can convert, which end "
            "in 2038 on a 32-bit system; add an offset, or a timezone"
        ) from None
    except (ValueError, TypeError, BadValueError):
        return None
    return moment


def _from_repr(text: str) -> datetime | None:
    if not (call := re.fullmatch(r"datetime\.date(?:time)?\(([\d, ]+)(.*)\)", text)):
        return None
    zone: tzinfo | None = None
    if offset := re.search(r"datetime\.timedelta\([^()]*\)", call[2]):
        zone = timezone(timedelta(seconds=length(offset[0]) or 0))
    elif named := re.search(r"key='(.*?)'", call[2]):
        zone = find_zone(named[1])
    elif "utc" in call[2].lower():
        zone = UTC
    elif "tzinfo" in call[2]:
        return None
    year, month, day, hour, minute, second, *_ = [*map(int, re.findall(r"\d+", call[1])), 0, 0, 0]
    return datetime(year, month, day, hour, minute, second, 0, zone, fold="fold=1" in call[2])


def _from_words(text: str, zone: tzinfo | None, language: str | None) -> datetime | None:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        text = " ".join(text.lower().split())
    if len(text) > 128 or not (clock := re.search(_TIME_OF_DAY, text)):
        return None
    hour = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
    after = re.match(r" ?(?:(?:utc|gmt)?([+-])(\d\d):?(\d\d)?|([a-z]+))?", text[clock.end() :])
    assert after
    date = _date(text[: clock.start()] + " " + text[clock.end() + after.end() :], language)
    if date is None:
        return None
    moment = datetime(*date, hour, int(clock[2]), int(clock[3] or 0))
    if after[1]:
        offset = timedelta(hours=int(after[2]), minutes=int(after[3] or 0))
        return moment.replace(tzinfo=timezone(-offset if after[1] == "-" else offset))
    return _in_named_zone(moment, after[4], zone) if after[4] else moment


def _date(text: str, language: str | None) -> tuple[int, int, int] | None:
    if iso := re.search(r"(\d{4})[-/](\d\d?)[-/](\d\d?)", text):
        return int(iso[1]), int(iso[2]), int(iso[3])
    if figures := re.search(r"(\d\d?)([./-])(\d\d?)\2(\d{4})", text):
        day, month = int(figures[1]), int(figures[3])
        if figures[2] != "." and day != month and max(day, month) <= 12:
            raise AmbiguousValueError(
                f"is in doubt: {quoted(figures[0])} could start with its day or its month; "
                "write it as YYYY-MM-DD"
            )
        return int(figures[4]), *((month, day) if month <= 12 else (day, month))
    numbers = sorted(map(int, re.findall(r"\d+", text)))
    if len(numbers) != 2 or numbers[1] < 1000:
        return None
    named = month_number(re.findall(r"[^\W\d]{3,}", text), language)
    return (numbers[1], named, numbers[0]) if named else None


def _in_named_zone(moment: datetime, name: str, zone: tzinfo | None) -> datetime:
    for local in _both_folds(moment, zone):
        if (local.tzname() or "").lower() == name:
            return local
    if name not in _ZONES:
        raise AmbiguousValueError(
            f"is in doubt: {quoted(name.upper())} does not name one time zone; "
            "send an offset, as 'date -Iseconds' does"
        )
    return moment.replace(tzinfo=timezone(timedelta(hours=_ZONES[name])))


def _both_folds(moment: datetime, zone: tzinfo | None) -> Iterator[datetime]:
    """Yield both meanings of a local time, which differ in the hour that the clocks go back."""
    for fold in (0, 1):
        local = moment.replace(fold=fold, tzinfo=zone)
        yield local if zone else local.astimezone()
