"""The notifications of one display.

- The highest priority shows, and the oldest first within a priority.
- The same id replaces, in the same place. An id therefore ends with one event.
- Time counts only while one is showing.
"""

from typing import get_args

from ..clock import NEVER, Now
from ..errors import BadValueError
from .commands import DEFAULT_DURATION, Notify, Priority
from .item import Emit, EventType, Item

MAX_WAITING = 32
_RANK = {priority: rank for rank, priority in enumerate(get_args(Priority))}


class Notification(Item):
    """One accepted notification."""

    def __init__(self, request: Notify) -> None:
        super().__init__(request.content, {"id": request.id} if request.id else {})
        self.request = request
        self.waited = 0.0  # how far into the playback it was last replaced

    @property
    def lasts_for_countdown(self) -> bool:
        """Whether it ends when its countdown does."""
        request = self.request
        return bool(request.content.countdown) and request.duration is None and not request.hold

    def ends_with_countdown(self, now: Now) -> bool:
        """Tell whether it is over at zero. One that has not been read yet still gets its turn."""
        read = self.announced and self.playback is not None and self.playback.was_read(now)
        return self.lasts_for_countdown and read

    def turn_ends(self) -> float:
        """Tell when it has been shown for long enough."""
        assert self.playback
        if self.request.hold or (self.counting and self.lasts_for_countdown):
            return NEVER
        seconds = (self.request.duration or DEFAULT_DURATION) * self.request.repeat
        timed = self.playback.began + self.waited + seconds
        return max(timed, self.playback.read_at(self.request.repeat))


class Notifications:
    """The queue, in order of arrival."""

    def __init__(self, emit: Emit) -> None:
        self.queue: list[Notification] = []
        self._emit = emit

    def add(self, request: Notify, display_on: bool) -> Notification:
        """Queue a notification, or replace the one with its id."""
        for old in self.queue:
            if request.id and old.request.id == request.id:
                old.update(request.content)
                old.request, old.announced = request, False
                return old
        # One of a full queue is showing, not waiting.
        if len(self.queue) > MAX_WAITING and (display_on or request.hold or request.wake):
            self._make_room(_RANK[request.priority])
        self.queue.append(Notification(request))
        return self.queue[-1]

    def top(self, display_on: bool) -> Notification | None:
        """Give the one that should be showing."""
        if not self.queue:
            return None
        able = (one for one in self.queue if display_on or one.request.wake)
        return max(able, key=lambda one: _RANK[one.request.priority], default=None)

    def dismiss(self, wanted: str, display_on: bool) -> None:
        """End one by id, the top one, or all. It is no error if it has already ended."""
        if wanted:
            chosen = [one for one in self.queue if wanted in ("*", one.request.id)]
        else:
            chosen = [top] if (top := self.top(display_on) or self.top(True)) else []
        for one in chosen:
            self.end(one, "dismissed")

    def expire_unseen(self) -> None:
        """End those that cannot show on a display that is off, and are not held."""
        for one in [one for one in self.queue if not (one.request.wake or one.request.hold)]:
            self.end(one, "expired")

    def end(self, notification: Notification, why: EventType) -> None:
        """Take one from the queue and say why."""
        self.queue.remove(notification)
        self._emit(notification.event(why))

    def _make_room(self, rank: int) -> None:
        """Let the lowest and oldest that waits give way to a higher one, unless it is held."""
        lower = [o for o in self.queue if _RANK[o.request.priority] < rank and not o.request.hold]
        if not lower:
            raise BadValueError(
                f"{MAX_WAITING} notifications are already waiting; "
                "dismiss some, or give repeated ones the same id"
            )
        self.end(min(lower, key=lambda o: (o.announced, _RANK[o.request.priority])), "expired")
