"""The items that take turns on a display: pages and notifications."""

from typing import Literal

from ..clock import NEVER, Now
from ..render.content import Content
from .commands import DEFAULT_DURATION, RANK, SHOWING, Notify, Priority, SetPage
from .led_load import LedLoad

Event = dict[str, str | bool]
EventType = Literal["shown", "finished", "dismissed", "expired"]
Position = tuple[float, int]


class Item:
    """What pages and notifications have in common."""

    def __init__(self, content: Content, event_keys: Event) -> None:
        self.content = content
        self.counting = content.countdown is not None  # whether a countdown has yet to reach zero
        self.expires = NEVER
        self.was_shown = False
        self.wake = False
        self.led_load = LedLoad()
        self._event_keys = event_keys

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


class Page(Item):
    """A page. The display's text is a page too, under a name that no other page can have."""

    def __init__(self, name: str, content: Content, serial: int) -> None:
        self.name, self.is_text = name, name == SHOWING
        super().__init__(content, {} if self.is_text else {"page": name})
        self.was_shown = self.is_text  # the text gives no `shown` event
        self.duration: float = DEFAULT_DURATION
        self.order = -NEVER
        self.priority: Priority = "info"
        self.hidden = False
        self.keep = True
        self.visible = not content.empty
        self.rank = RANK[self.priority]
        self.position: Position = (self.order, serial)  # the key by which pages are sorted

    @property
    def standing(self) -> tuple[object, ...]:
        """All that decides whether it gets a turn, and after which page."""
        return self.position, self.rank, self.visible, self.wake

    def set_content(self, content: Content) -> None:
        """Take new content. A page that is empty or hidden gets no turn."""
        super().set_content(content)
        self.visible = not self.hidden and not content.empty

    def update(self, command: SetPage, now: Now) -> None:
        """Take all of a command's keys."""
        self.duration, self.order, self.priority = command.duration, command.order, command.priority
        self.rank, self.position = RANK[self.priority], (self.order, self.position[1])
        self.hidden, self.keep, self.wake = command.hidden, command.keep, command.wake
        self.expires = NEVER if command.lifetime is None else now.monotonic + command.lifetime
        self.set_content(command.content)

    def as_command(self, now: Now) -> SetPage:
        """Give the command that would leave this page as it is."""
        return SetPage(
            self.name,
            self.content,
            duration=self.duration,
            lifetime=self.expires - now.monotonic if self.expires < NEVER else None,
            order=self.order,
            priority=self.priority,
            hidden=self.hidden,
            keep=self.keep,
            wake=self.wake,
        )


class Notification(Item):
    """A notification that was accepted."""

    def __init__(self, request: Notify, serial: int, now: Now) -> None:
        super().__init__(request.content, {"id": request.id} if request.id else {})
        self.id = request.id or f"*{serial}"  # so that one without an id can be dismissed too
        self.update(request, now)

    @property
    def lasts_for_countdown(self) -> bool:
        """Whether it ends when its countdown does."""
        return bool(self.content.countdown) and self.request.duration is None and not self.hold

    def update(self, request: Notify, now: Now) -> None:
        """Take all of a command's keys. The notification then counts as new."""
        self.request = request
        self.hold, self.wake, self.rank = request.hold, request.wake, RANK[request.priority]
        self.expires = NEVER if request.hold else now.monotonic + request.lifetime
        self.was_shown = False
        self.set_content(request.content)
