"""The lasting state of a display, in the shape that the state file keeps.

The fields that have a default are those that an earlier format lacks.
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
from .indicators import MAX_INDICATORS
from .items import Page
from .notifications import MAX_WAITING
from .pages import MAX_PAGES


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


class SavedIndicator(Struct, forbid_unknown_fields=True):
    """An indicator."""

    name: str
    icon: str
    blink: bool
    expires: Instant | None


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
    def has_running_time(self) -> bool:
        """Whether a lifetime, or a count of seconds, is running."""
        return (
            self.text.counts_seconds(self.counting)
            or any(page.content.counts_seconds(page.counting) for page in self.pages)
            or any(held.request.content.counts_seconds(held.counting) for held in self.held)
            or any(item.expires is not None for item in self._expiring_items())
        )

    def urgent_parts(self) -> dict[object, object]:
        """Give the parts that a crash must not lose, each under a key of its own."""
        parts: dict[object, object] = {"power": self.on, "pin": self.pinned}
        for held in self.held:
            parts["held", held.request.id or held.request.content] = held
        for page in self.pages:
            if page.wake and not page.hidden:
                parts["waking page", page.name] = page.content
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
        pages=[_save_page(page) for page in pages.named.values() if page.keep],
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
            SavedIndicator(name, indicator.icon, indicator.blink, _instant(indicator.expires))
            for name, indicator in display.indicators.named.items()
            if indicator.keep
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
        command = SetPage(
            page.name,
            page.content,
            duration=page.duration,
            lifetime=_left(page.expires, now),
            order=page.order,
            priority=page.priority,
            hidden=page.hidden,
            wake=page.wake,
        )
        display.apply(command, now)
        display.pages.named[page.name].counting = page.counting
    display.scheduler.start_over()
    if saved.pinned:
        with suppress(BadValueError):  # a pin on a page that cannot show is no reason not to start
            display.apply(Pin(saved.pinned, early=True), now)
    for indicator in saved.indicators:
        left = _left(indicator.expires, now)
        display.apply(
            SetIndicator(indicator.name, indicator.icon, indicator.blink, left, early=True), now
        )
    for held in saved.held:
        display.apply(held.request, now)
        display.notifications.queue[-1].counting = held.counting


def _save_page(page: Page) -> SavedPage:
    return SavedPage(
        page.name,
        page.content,
        page.duration,
        _instant(page.expires),
        page.counting,
        page.order,
        page.priority,
        page.hidden,
        page.wake,
    )


def _instant(expires: float) -> float | None:
    return expires if expires < NEVER else None


def _left(expires: float | None, now: Now) -> float | None:
    return None if expires is None else expires - now.monotonic
