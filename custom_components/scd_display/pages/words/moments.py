"""Read times and dates, and word them so that none can be mistaken for the clock.

- A time today has an arrow: `→18:05` is to come, and `←13:58` has passed. Where the arrow does
  not fit, the page shows the time until then, `4h05`, or since then, `-2m`.
- A time on another day loses its time of day before it loses its day.
- Days are counted as the calendar counts them. A time at midnight stands for its whole day.
"""

import math
import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from babel.dates import format_date, format_skeleton
from homeassistant.core import State
from homeassistant.util import dt as dt_util

from ...payloads import StateName
from ..model.content import IDLE, ContentKeys, words
from .language import Language

_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_TIME_OF_DAY = re.compile(r"(\d\d?:\d\d(?::\d\d)?)(?:\s?([ap])m)?", re.ASCII | re.IGNORECASE)
_NEAR_DAYS = {-1: "yesterday", 0: "today", 1: "tomorrow"}
_CLEAR_WITHOUT_YEAR = range(-60, 300)  # days from today


def parse_time_of_day(value: object) -> time | None:
    """Read `14:05`, `14:05:00` or `2:05 PM`."""
    if isinstance(value, time):
        return value
    found = _TIME_OF_DAY.fullmatch(str(value))
    if not found or not (parsed := dt_util.parse_time(found[1])):
        return None
    if found[2]:
        return parsed.replace(hour=parsed.hour % 12 + 12 * (found[2].lower() == "p"))
    return parsed


def parse_moment(value: object, *, time_of_day: bool = False) -> datetime | None:
    """Read a timestamp or a date. Without a zone it is local.

    With `time_of_day`, `14:05` means the next 14:05.
    """
    if time_of_day and (parsed := parse_time_of_day(value)):
        now = dt_util.now()
        today = datetime.combine(now.date(), parsed, now.tzinfo)
        return today if today >= now else today + timedelta(days=1)
    if isinstance(value, str) and _DATE.match(value):
        with suppress(ValueError):
            value = dt_util.parse_datetime(value)
    if isinstance(value, datetime):
        return value.replace(tzinfo=value.tzinfo or dt_util.get_default_time_zone())
    return dt_util.start_of_local_day(value) if isinstance(value, date) else None


def state_moment(state: State) -> datetime | None:
    """Return the time that an entity stands for: its state, or the start of a calendar's event."""
    value = state.attributes.get("start_time") if state.domain == "calendar" else state.state
    return parse_moment(value, time_of_day=True)


def is_whole_day(moment: datetime) -> bool:
    """Tell whether a time is local midnight, which is how sensors give a day without a time."""
    return dt_util.as_local(moment).time() == time()


def days_until(moment: datetime) -> int:
    """Count the calendar days from today. Tomorrow is 1 at any time of day."""
    return (dt_util.as_local(moment).date() - dt_util.now().date()).days


def seconds_until(moment: datetime) -> float:
    """Count real seconds, also across a change of the clocks."""
    return moment.timestamp() - dt_util.utcnow().timestamp()


def time_of_day_content(value: time, language: Language) -> ContentKeys:
    """Word a time that has no date, such as the setting of an alarm clock."""
    times = _time_wordings(value, language)
    return words(times) if times[1:] else {"value": times[0]}


def moment_content(moment: datetime, language: Language) -> ContentKeys:
    """Word a timestamp or a date."""
    days = _day_wordings(moment, language)
    if is_whole_day(moment):
        return _day_content(days)
    clock = _time_wordings(dt_util.as_local(moment).time(), language)[0]
    if days_until(moment):
        return _day_content([*(f"{day} {clock}" for day in days[:2]), *days])
    seconds = seconds_until(moment)
    if seconds > 0:
        return words([f"→{clock}", *_duration_wordings(math.ceil(seconds / 60))])
    since = [f"-{length}" for length in _duration_wordings(int(-seconds // 60))]
    return words([f"←{clock}", *since])


def countdown_content(moment: datetime, language: Language) -> ContentKeys:
    """Word the time left until a timestamp or a date, or return IDLE once it has passed."""
    days, seconds = days_until(moment), seconds_until(moment)
    if is_whole_day(moment) and days in (0, 1):
        return _day_content(_day_wordings(moment, language))
    if days >= 2:
        return words([f"{days}d"])
    if seconds > 60:
        return time_left(seconds)
    # The bridge counts the last minute, so that it sends the page's `finished` event.
    return {"countdown": moment.isoformat()} if seconds >= 0 else IDLE


def time_left(seconds: float) -> ContentKeys:
    """Word the time left in whole minutes, `18m` or `1h05`, since `17:33` reads as a time."""
    minutes = math.ceil(seconds / 60)
    return words([f"{minutes}m"]) if minutes < 60 else duration_content(minutes * 60)


def duration_content(seconds: float) -> ContentKeys:
    """Word a duration in minutes, in hours and minutes, or in days and hours."""
    minutes = round(seconds / 60)
    if minutes < 60:
        return words([f"{minutes} min", f"{minutes}m"])
    if minutes < 100 * 60 and minutes % (24 * 60):
        return {"value": _duration_wordings(minutes)[0]}
    days, hours = divmod(round(seconds / 3600), 24)
    return {"value": f"{days}d {hours}h"} if hours else {"value": str(days), "unit": "d"}


def _day_content(wordings: list[str]) -> ContentKeys:
    """Mark a day as words, so that an older bridge does not get `24 Dec` as a number and a unit."""
    return words([StateName(text) for text in wordings])


def _duration_wordings(minutes: int) -> list[str]:
    if minutes < 60:
        return [f"{minutes}m"]
    return [f"{minutes // 60}h{minutes % 60:02}", f"{(minutes + 30) // 60}h"]


def _time_wordings(value: time, language: Language) -> list[str]:
    if not language.twelve_hours:
        return [f"{value:%H:%M}"]
    half = "am" if value.hour < 12 else "pm"
    return [f"{value.hour % 12 or 12}:{value.minute:02} {half}", f"{value:%H:%M}"]


def _day_wordings(moment: datetime, language: Language) -> list[str]:
    """Name a day, from long to short."""
    days, day = days_until(moment), dt_util.as_local(moment).replace(tzinfo=None)
    weekday = format_date(day, "EEE", language.locale)
    names = language.words(_NEAR_DAYS[days]) if days in _NEAR_DAYS and language.own else []
    if days == 0:
        return names or [weekday]
    if 0 < days < 7:
        return [*names, weekday]
    if not names:
        skeletons = ["yMMMd"] if day.year != dt_util.now().year else []
        if not skeletons or days in _CLEAR_WITHOUT_YEAR:
            skeletons += ["MMMd", "Md"]
        names = [format_skeleton(skeleton, day, locale=language.locale) for skeleton in skeletons]
    return [*names, f"{days}d" if -100 < days < 1000 else str(day.year)]
