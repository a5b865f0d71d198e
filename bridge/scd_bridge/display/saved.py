"""The lasting state of a display, in the shape that the state file keeps.

The fields that have a default are those that an earlier format lacks. An item with a `delay` is
saved with no `expires`, because its delay and its lifetime both start again when it is restored.
"""

from contextlib import suppress

from msgspec import Struct
from msgspec.structs import asdict, replace

from ..clock import NEVER, Now
from ..errors import BadValueError
from ..render.content import Cell, Content, Instant
from .commands import (
    DEFAULT_DURATION,
    Brightness,
    Notify,
    Order,
    Pin,
    Priority,
    Seconds,
    Set,
    SetIndicator,
    SetPage,
)
from .display import Display
from .indicators import MAX_INDICATORS, Indicator
from .items import Acknowledgement, Page
from .notifications import MAX_WAITING
from .pages import MAX_PAGES

SAVE_INTERVAL = 60  # seconds between two writes while a time is running
_LONG = 3600  # a longer acknowledgement, or lifetime of an alarm, is written only four times
# The keys of a page that are saved just as they were sent.
_PAGE_SETTINGS = ("order", "priority", "hidden", "wake", "snooze", "brightness", "delay")


class SavedPage(Struct, forbid_unknown_fields=True):
    """A page. `counting` tells whether its countdown has yet to reach zero."""

    name: str
    content: Content
    duration: Seconds
    expires: Instant | None
    counting: bool
    order: Order = 0
    priority: Priority = "info"
    hidden: bool = False
    wake: bool = False
    lifetime: float | None = None  # the whole of it, as it was sent
    snooze: Seconds | None = None
    brightness: Brightness | None = None
    delay: Seconds | None = None
    acknowledgement: Acknowledgement | None = None

    @property
    def is_urgent(self) -> bool:
        """Whether a crash must not lose it."""
        return (self.wake or self.priority == "critical") and not self.hidden

    @property
    def is_long_alarm(self) -> bool:
        """Whether it is urgent and has a long lifetime, which its sender is expected to renew."""
        return self.is_urgent and (self.lifetime or 0) > _LONG

    @property
    def save_interval(self) -> float:
        """How often its running times must be written."""
        intervals = [SAVE_INTERVAL if self.content.counts_seconds(self.counting) else NEVER]
        if self.expires is not None:
            intervals.append(_interval_for(self.lifetime if self.is_long_alarm else None))
        if self.acknowledgement:
            intervals.append(_interval_for(self.acknowledgement.seconds))
        return min(intervals)

    def outline(self) -> "SavedPage":
        """Leave out what changes with each renewal of a long alarm: its times and its numbers."""
        if not self.is_long_alarm:
            return self
        content = self.content.without_numbers()
        return replace(self, content=content, expires=None, snooze=None)


class SavedIndicator(Struct, forbid_unknown_fields=True):
    """An indicator."""

    name: str
    icon: str
    blink: bool
    expires: Instant | None
    lifetime: float | None = None
    delay: Seconds | None = None


class SavedNotification(Struct, forbid_unknown_fields=True):
    """A held notification."""

    request: Notify
    counting: bool


class SavedDisplay(Struct, forbid_unknown_fields=True):
    """A display. Its times are readings of the monotonic clock."""

    on: bool
    brightness: Brightness
    text: Content
    counting: bool
    pages: list[SavedPage]
    held: list[SavedNotification]
    glyphs: dict[str, Cell]
    duration: Seconds = DEFAULT_DURATION
    between: bool = False
    pinned: str | None = None
    indicators: list[SavedIndicator] = []

    @property
    def save_interval(self) -> float:
        """How often it must be written for the sake of the times that are running."""
        is_running = (
            self.text.counts_seconds(self.counting)
            or any(held.request.content.counts_seconds(held.counting) for held in self.held)
            or any(indicator.expires is not None for indicator in self.indicators)
        )
        intervals = (page.save_interval for page in self.pages)
        return SAVE_INTERVAL if is_running else min(intervals, default=NEVER)

    def outline(self) -> "SavedDisplay":
        """Leave out the parts whose change alone causes no write."""
        return replace(self, pages=[page.outline() for page in self.pages])

    def urgent_parts(self) -> dict[object, object]:
        """Give the parts that a crash must not lose, each under a key of its own."""
        parts: dict[object, object] = {"power": self.on, "pin": self.pinned}
        for held in self.held:
            parts["held", held.request.id or held.request.content] = held
        for page in self.pages:
            if page.is_urgent:
                parts["page", page.name] = (page.content, page.priority, page.wake, page.delay)
            if page.acknowledgement:
                parts["acknowledgement", page.name] = page.acknowledgement
        return parts

    def __post_init__(self) -> None:
        """Refuse a file that has more than a display takes."""
        if len(self.pages) > MAX_PAGES or len(self.held) > MAX_WAITING + 1:
            raise ValueError("it has more pages or notifications than a display takes")
        if len(self.indicators) > MAX_INDICATORS:
            raise ValueError("it has more indicators than a display takes")

    def shift(self, seconds: float) -> None:
        """Move its times to a monotonic clock that reads so much more."""
        self.text = self.text.shifted(seconds)
        for page in self.pages:
            page.content = page.content.shifted(seconds)
            if acknowledgement := page.acknowledgement:
                page.acknowledgement = replace(acknowledgement, ends=acknowledgement.ends + seconds)
        for item in self._expiring_items():
            if item.expires is not None:
                item.expires += seconds
        for held in self.held:
            held.request = replace(held.request, content=held.request.content.shifted(seconds))

    def _expiring_items(self) -> list[SavedPage | SavedIndicator]:
        return [*self.pages, *self.indicators]


def save(display: Display) -> SavedDisplay:
    """Take a display's lasting state."""
    pages = display.pages
    return SavedDisplay(
        on=display.light.on,
        brightness=display.light.brightness,
        text=pages.text.content,
        counting=pages.text.counting,
        pages=[_save_page(page) for page in pages.named.values() if page.sent.keep],
        held=[
            SavedNotification(replace(held.request, content=held.content), held.counting)
            for held in display.notifications.queue
            if held.hold
        ],
        glyphs=dict(display.canvas.sent_glyphs),
        duration=pages.text.duration,
        between=pages.text_between,
        pinned=pages.pinned.name if pages.pinned else pages.awaited,
        indicators=[
            _save_indicator(indicator)
            for indicator in display.indicators.named.values()
            if indicator.sent.keep
        ],
    )


def restore(display: Display, saved: SavedDisplay, now: Now) -> None:
    """Give a new display its lasting state, by the commands that would have led to it."""
    text = asdict(saved.text)
    display.apply(
        Set(text, saved.on, saved.brightness, duration=saved.duration, between=saved.between), now
    )
    display.pages.text.counting = saved.counting
    for name, cell in saved.glyphs.items():
        display.canvas.set_glyph(name, cell)
    for page in saved.pages:
        if page.name not in display.pages.from_file:
            _restore_page(display, page, now)
    display.scheduler.start_over()
    if saved.pinned:
        with suppress(BadValueError):  # a pin on a page that cannot show is no reason not to start
            display.apply(Pin(saved.pinned, replayed=True), now)
    for indicator in saved.indicators:
        command = SetIndicator(
            indicator.name,
            indicator.icon,
            indicator.blink,
            _time_left(indicator, now),
            delay=indicator.delay,
            replayed=True,
        )
        display.apply(command, now)
    for held in saved.held:
        display.apply(held.request, now)
        display.notifications.queue[-1].counting = held.counting


def _save_page(page: Page) -> SavedPage:
    settings = {name: getattr(page.sent, name) for name in _PAGE_SETTINGS}
    return SavedPage(
        page.name,
        page.content,
        page.duration,
        _expiry(page),
        page.counting,
        lifetime=page.sent.lifetime,
        acknowledgement=page.acknowledgement,
        **settings,
    )


def _restore_page(display: Display, saved: SavedPage, now: Now) -> None:
    settings = {name: getattr(saved, name) for name in _PAGE_SETTINGS}
    command = SetPage(saved.name, saved.content, saved.duration, _time_left(saved, now), **settings)
    display.apply(command, now)
    page = display.pages.named[saved.name]
    page.counting = saved.counting
    if saved.acknowledgement and not saved.hidden:
        page.acknowledgement = saved.acknowledgement
        display.apply(replace(command, acknowledged=True), now)
    page.sent = replace(command, lifetime=saved.lifetime or command.lifetime)


def _save_indicator(indicator: Indicator) -> SavedIndicator:
    sent = indicator.sent
    lifetime = sent.lifetime if sent.delay else None
    return SavedIndicator(
        sent.name, sent.icon, sent.blink, _expiry(indicator), lifetime, sent.delay
    )


def _expiry(item: Page | Indicator) -> float | None:
    return item.expires if item.expires < NEVER and not item.sent.delay else None


def _time_left(item: SavedPage | SavedIndicator, now: Now) -> float | None:
    return item.lifetime if item.expires is None else item.expires - now.monotonic


def _interval_for(seconds: float | None) -> float:
    return seconds / 4 if seconds and seconds > _LONG else SAVE_INTERVAL
