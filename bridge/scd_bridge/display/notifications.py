"""The queue of notifications of one display. The scheduler decides when each shows."""

from itertools import count

from ..clock import EPSILON, Now
from ..errors import BadValueError
from .commands import RANK, Notify
from .items import Event, EventType, Notification

MAX_WAITING = 32


class Notifications:
    """A collection that refuses what it cannot take, and then changes nothing."""

    def __init__(self) -> None:
        self.queue: list[Notification] = []  # in the order of arrival
        self._serials = count(1)

    def find(self, notification_id: str | None) -> Notification | None:
        """Give the notification with this id."""
        return next((queued for queued in self.queue if queued.id == notification_id), None)

    def add(self, request: Notify, display_on: bool, now: Now) -> list[Event]:
        """Queue a new notification. On a display that is off, it may expire at once."""
        new = Notification(request, next(self._serials), now)
        if not display_on and _is_lost_while_off(new):
            return [new.event("expired")]
        # In a full queue, one notification is showing and the others are waiting.
        events = self._make_room(request) if len(self.queue) > MAX_WAITING else []
        self.queue.append(new)
        return events

    def remove(self, notifications: list[Notification], why: EventType) -> list[Event]:
        """Take notifications from the queue."""
        self.queue = [queued for queued in self.queue if queued not in notifications]
        return [removed.event(why) for removed in notifications]

    def expire(self, now: Now) -> list[Event]:
        """Remove the notifications that have waited for longer than their lifetime."""
        soon = now.monotonic + EPSILON
        return self.remove([queued for queued in self.queue if queued.expires <= soon], "expired")

    def expire_while_off(self) -> list[Event]:
        """Remove the notifications that neither wake the display nor wait for it."""
        return self.remove(list(filter(_is_lost_while_off, self.queue)), "expired")

    def _make_room(self, request: Notify) -> list[Event]:
        """Drop the least urgent: normal before held, unseen before seen, and the oldest first."""
        dropped = min(self.queue, key=lambda queued: (queued.rank, queued.hold, queued.was_shown))
        if (dropped.rank, dropped.hold) > (RANK[request.priority], False):
            raise BadValueError(
                f"{MAX_WAITING} notifications are already waiting; "
                "dismiss some, or give repeated ones the same id"
            )
        return self.remove([dropped], "expired")


def _is_lost_while_off(notification: Notification) -> bool:
    return not (notification.wake or notification.hold)
