"""The items that take turns on a display: pages and notifications."""

from collections.abc import Sequence
from typing import Literal, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from ..clock import EPSILON, NEVER, Now
from ..render.content import Content, Instant
from .commands import DEFAULT_DURATION, DEFAULT_SNOOZE, RANK, SHOWING, Notify, SetPage
from .led_load import LedLoad

Event = dict[str, str | bool]
EventType = Literal["shown", "finished", "dismissed", "expired"]
Position = tuple[float, int]

_ORDINARY = SetPage("", Content())


class Item:
    """What pages and notifications have in common."""

    def __init__(self, content: Content, position: Position, event_keys: Event) -> None:
        self.content = content
        self.position = position  # the key for the playing order: a page's `order`, and a serial
        self.counting = content.countdown is not None  # whether a countdown has yet to reach zero
        self.expires = NEVER
        self.was_shown = False
        self.rank = RANK["info"]
        self.wake = False
        self.brightness: int | None = None
        self.led_load = LedLoad()
        self._event_keys = event_keys

    @property
    def next_change(self) -> float:
        """When time alone next changes whether it can show."""
        return self.expires

    def note_shown(self) -> list[Event]:
        """Note that it is on the display, and give the event if that is the first time."""
        was_shown, self.was_shown = self.was_shown, True
        return [] if was_shown else [self.event("shown")]

    def set_content(self, content: Content) -> None:
        """Take new content. A countdown that has already ended does not end again."""
        if content.countdown != self.content.countdown:
            self.counting = content.countdown is not None
        self.content = content

    def event(self, kind: EventType) -> Event:
        """Describe something that happened to this item."""
        return {"type": kind, **self._event_keys}

    def countdown_due(self, now: Now) -> float:
        """Tell when to check whether the running countdown has reached zero."""
        countdown = self.content.countdown
        if not self.counting or not countdown:
            return NEVER
        # The wall clock may jump, and with it the time left to a date.
        longest = 60 if countdown.to_a_date else NEVER
        return now.monotonic + min(countdown.left(now), longest)


class Acknowledgement(Struct, frozen=True, forbid_unknown_fields=True):
    """The time for which a page was acknowledged. It is also stored in the state file."""

    seconds: float
    ends: Instant  # on the monotonic clock
    until: int  # the same in Unix time, as it was reckoned at the start
    hides: bool  # whether it hides the page, which was ordinary already


class Page(Item):
    """A page. The display's text is a page too, under a name that no other page can have.

    `sent` has the keys as its sender gave them. `visible`, `rank`, `wake` and `brightness` are
    those that apply now: an acknowledgement makes an urgent page ordinary, and hides any other.
    """

    def __init__(self, name: str, content: Content, serial: int) -> None:
        self.name, self.is_text = name, name == SHOWING
        super().__init__(content, (-NEVER, serial), {} if self.is_text else {"page": name})
        self.sent = SetPage(name, content)
        self.was_shown = self.is_text  # the text gives no `shown` event
        self.can_be_acknowledged = False  # whether it has shown since it last became news
        self.acknowledgement: Acknowledgement | None = None
        self.delayed_until: float | None = None
        self.duration: float = DEFAULT_DURATION
        self.visible = not content.empty

    @property
    def standing(self) -> tuple[object, ...]:
        """All that decides its turns, or that the state reports of it."""
        keys = self.duration, self.sent.priority, self.wake, self.brightness
        return (
            self.position,
            self.rank,
            self.visible,
            keys,
            self.hidden_because,
            self.acknowledgement,
        )

    @property
    def is_alarm(self) -> bool:
        """Whether it is critical, and not acknowledged."""
        return self.rank == RANK["critical"]

    @property
    def snooze(self) -> float | None:
        """For how long it is acknowledged, if it can be."""
        return self.sent.snooze or (DEFAULT_SNOOZE if self.sent.is_urgent else None)

    @property
    def hidden_because(self) -> Literal["hidden", "delayed", "snoozed"] | None:
        """Why it is not visible."""
        if self.sent.hidden or self.content.empty:
            return "hidden"
        if self.delayed_until is not None:
            return "delayed"
        hides = self.acknowledgement and self.acknowledgement.hides
        return "snoozed" if hides and not self.sent.is_urgent else None

    @property
    def next_change(self) -> float:
        """When its lifetime, its delay or its acknowledgement ends."""
        acknowledged_until = self.acknowledgement.ends if self.acknowledgement else NEVER
        return min(self.expires, self.delayed_until or NEVER, acknowledged_until)

    def note_shown(self) -> list[Event]:
        """Note that it is on the display, and give the event if that is the first time."""
        self.can_be_acknowledged = True
        return super().note_shown()

    def set_content(self, content: Content) -> None:
        """Take new content. A page that is empty gets no turn."""
        super().set_content(content)
        self._work_out_standing()

    def update(self, command: SetPage, now: Now) -> None:
        """Take all of a command's keys."""
        # Nobody has seen it as an alarm yet, so an earlier acknowledgement does not hold for that.
        becomes_alarm = command.is_alarm and not self.sent.is_alarm
        self.sent, self.duration = command, command.duration
        self.position = (command.order, self.position[1])
        self.expires = NEVER if command.lifetime is None else now.monotonic + command.lifetime
        self.delayed_until = now.monotonic + command.delay if command.delay else None
        if command.hidden or command.acknowledged is False:
            self.acknowledgement = None
        elif command.acknowledged:
            self._start_acknowledgement(now)
        elif becomes_alarm or command.delay:
            self.acknowledgement = None
        self.set_content(command.content)

    def acknowledge(self, now: Now) -> None:
        """Start its snooze, if it has one and has been shown. One that has started goes on."""
        if self.can_be_acknowledged:
            self._start_acknowledgement(now)
            self._work_out_standing()

    def follow_time(self, now: Now) -> None:
        """End a delay or an acknowledgement that is over."""
        soon = now.monotonic + EPSILON
        if self.delayed_until is not None and self.delayed_until <= soon:
            self.delayed_until = None
        if self.acknowledgement and self.acknowledgement.ends <= soon:
            self.acknowledgement = None
        self._work_out_standing()

    def as_command(self, now: Now) -> SetPage:
        """Give the command that would leave this page as it is, but for starting a delay again."""
        return replace(
            self.sent,
            content=self.content,
            duration=self.duration,
            lifetime=self.expires - now.monotonic if self.expires < NEVER else None,
            acknowledged=None,
        )

    def _start_acknowledgement(self, now: Now) -> None:
        if not self.acknowledgement and (seconds := self.snooze):
            ends, until = now.monotonic + seconds, round(now.wall + seconds)
            self.acknowledgement = Acknowledgement(seconds, ends, until, not self.sent.is_urgent)

    def _work_out_standing(self) -> None:
        keys = _ORDINARY if self.acknowledgement else self.sent
        was_alarm = self.is_alarm
        self.rank, self.wake, self.brightness = RANK[keys.priority], keys.wake, keys.brightness
        self.visible = not self.hidden_because
        if not self.visible or (self.is_alarm and not was_alarm):
            self.can_be_acknowledged = False


class Notification(Item):
    """A notification that was accepted."""

    def __init__(self, request: Notify, serial: int, now: Now) -> None:
        super().__init__(request.content, (NEVER, serial), {"id": request.id} if request.id else {})
        self.id = request.id or f"*{serial}"  # so that one without an id can be dismissed too
        self.update(request, now)

    @property
    def seconds(self) -> float:
        """For how long it asks to show, or for a held one the length of each turn."""
        return (self.request.duration or DEFAULT_DURATION) * self.request.repeat

    @property
    def lasts_for_countdown(self) -> bool:
        """Whether it ends when its countdown does."""
        return bool(self.content.countdown) and self.request.duration is None and not self.hold

    @property
    def is_alarm(self) -> bool:
        """Whether it is critical and held."""
        return self.hold and self.rank == RANK["critical"]

    def update(self, request: Notify, now: Now) -> None:
        """Take all of a command's keys. The notification then counts as new."""
        self.request = request
        self.hold, self.wake, self.rank = request.hold, request.wake, RANK[request.priority]
        self.brightness = request.brightness
        self.expires = NEVER if request.hold else now.monotonic + request.lifetime
        self.was_shown = False
        self.set_content(request.content)


_Item = TypeVar("_Item", bound=Item)


def next_to(position: Position, items: Sequence[_Item], forwards: bool) -> _Item:
    """Give the item after a position, or before it, going round at the ends."""
    if forwards:
        return next((item for item in items if item.position > position), items[0])
    return next((item for item in reversed(items) if item.position < position), items[-1])
