"""What a display has shown in the last seconds, so that a button acts on what the person saw."""

from collections import deque
from typing import NamedTuple

from msgspec.structs import replace

from ..clock import NEVER
from ..render.content import Content
from .items import Notification, Page

_REMEMBERED = 5  # seconds


class Sighting(NamedTuple):
    """Something that came onto the display. None is a dark display."""

    since: float
    item: Page | Notification | None
    alarm: Content | None  # what it said, if it was an alarm

    def is_of(self, item: Page | Notification | None) -> bool:
        """Tell whether an item is still what was seen. A new reading makes no new alarm."""
        alarm = _alarm_of(item)
        if item is not self.item or alarm is None or self.alarm is None:
            return item is self.item and alarm is self.alarm
        return alarm is self.alarm or _gist(alarm) == _gist(self.alarm)


class Sightings:
    """Call `note` with each picture."""

    def __init__(self) -> None:
        self._log = deque([Sighting(-NEVER, None, None)])

    def note(self, item: Page | Notification | None, now: float) -> None:
        """Note what shows now."""
        log = self._log
        if not log[-1].is_of(item):
            log.append(Sighting(now, item, _alarm_of(item)))
            while log[1].since < now - _REMEMBERED:
                log.popleft()
        elif log[-1].alarm:
            log[-1] = log[-1]._replace(alarm=_alarm_of(item))

    def at(self, moment: float) -> Sighting:
        """Give what showed at a moment of the last seconds."""
        return next((seen for seen in reversed(self._log) if seen.since <= moment), self._log[0])


def _gist(content: Content) -> Content:
    return replace(content.without_numbers(), countdown=None, countup=None)


def _alarm_of(item: Page | Notification | None) -> Content | None:
    return item.content if item and item.is_alarm else None
