"""A calendar's events. Its state has only one, so a trip would hide every appointment in it."""

from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple, Self
from zlib import crc32

from homeassistant.const import STATE_OFF, STATE_ON
from homeassistant.core import State
from homeassistant.util import dt as dt_util

from ...home.availability import has_value
from ...words.moments import is_whole_day, parse_moment
from .lookups import Loader

_DAY = timedelta(days=1)
_LOOK_AHEAD = timedelta(weeks=1)  # beyond the hours for which an event is active


class CalendarEvent(NamedTuple):
    """One event. Events sort by their start."""

    start: datetime
    end: datetime
    title: str

    @classmethod
    def read(cls, start: object, end: object, title: object) -> Self | None:
        """Read dates or timestamps. An event that has no end lasts for a day."""
        if begins := parse_moment(start):
            with suppress(OverflowError):  # integrations write the year 1 or 9999 for "never"
                begins = dt_util.as_local(begins)
                return cls(begins, parse_moment(end) or begins + _DAY, str(title or ""))
        return None

    @classmethod
    def of_state(cls, state: State) -> Self | None:
        """Return the one event that a calendar's state has."""
        return cls.read(*map(state.attributes.get, ("start_time", "end_time", "message")))

    @property
    def key(self) -> str:
        """A short name that tells it from the calendar's other events."""
        return f"{self.start:%Y%m%d%H%M}_{crc32(self.title.encode(errors='replace')):08x}"

    @property
    def is_all_day(self) -> bool:
        """Whether it has days, and no time of day."""
        return is_whole_day(self.start) and is_whole_day(self.end)

    @property
    def is_past_its_first_day(self) -> bool:
        """Whether it began a day ago or more, as a trip that is under way did."""
        return self.start <= dt_util.now() - _DAY

    def as_state(self, calendar: State) -> State:
        """Return the state that the calendar would have with this event alone."""
        event = {"message": self.title, "start_time": self.start, "all_day": self.is_all_day}
        value = STATE_ON if self.start <= dt_util.now() else STATE_OFF
        return State(calendar.entity_id, value, calendar.attributes | event)


class ComingEvents(Loader):
    """The events that are under way, and those of the next days."""

    refresh_interval = timedelta(minutes=5)
    follows_reports = False  # a calendar reports each minute, and each load may ask a server

    has_loaded = False  # since the calendar was last away
    events: tuple[CalendarEvent, ...] = ()  # empty if the calendar did not answer

    async def async_load(self) -> None:
        """Ask the calendar."""
        if not has_value(self._hass.states.get(self._settings.entity_id)):
            self.has_loaded = False
            return
        ahead = _LOOK_AHEAD + timedelta(hours=self._settings.active_hours)
        response = await self._async_call("calendar", "get_events", duration=ahead)
        found = (
            CalendarEvent.read(one.get("start"), one.get("end"), one.get("summary"))
            for one in response.get("events", ())
        )
        self.events, self.has_loaded = tuple(filter(None, found)), True
