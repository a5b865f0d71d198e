"""The text and the pages of one display, and the pin. The scheduler decides when each shows.

- The text, if there is any, comes first. Pages follow by their `order`, and then by their age.
- A pin can arrive before its page, as after a restart if the page is not kept. It waits an hour.
"""

from itertools import count
from operator import attrgetter

from msgspec.structs import replace

from ..clock import EPSILON, NEVER, Now
from ..errors import BadValueError, quoted, suggest
from ..render.content import Content
from .commands import SHOWING, AdjustPage, SetPage
from .items import Event, EventType, Page, Position

MAX_PAGES = 32
_PIN_WAITS = 3600


class Pages:
    """A collection that refuses what it cannot take, and then changes nothing."""

    def __init__(self) -> None:
        self._serials = count()
        self.text = Page(SHOWING, Content(), next(self._serials))
        self.named: dict[str, Page] = {}  # in the order in which they were made
        self.in_order: list[Page] = []  # in playing order, with the hidden pages
        self.revision = 0  # rises when it may have changed which pages take turns
        self.text_between = False  # whether the text returns between every two pages
        self.pinned: Page | None = None
        self.awaited: str | None = None  # the name of a pinned page that has yet to arrive
        self.awaited_until = NEVER

    def visible(self) -> list[Page]:
        """List the text and the pages that have something to show, in playing order."""
        return [page for page in (self.text, *self.in_order) if page.visible]

    def after(self, page: Page, active: list[Page], before_text: Position) -> Page:
        """Give the next of the active pages. `before_text` is the page that the text followed."""
        if self.text_between and page.is_text:
            others = [other for other in active if not other.is_text]
            return _next_to(before_text, others or active, forwards=True)
        if self.text_between and active[0].is_text:
            return self.text
        return _next_to(page.position, active, forwards=True)

    def neighbour(
        self, page: Page, active: list[Page], before_text: Position, forwards: bool
    ) -> Page:
        """Give the page for `next` or `previous`. They skip a text that comes between pages."""
        others = [other for other in active if not other.is_text]
        if not self.text_between or len(others) < 2:
            return _next_to(page.position, active, forwards)
        if not page.is_text:
            return _next_to(page.position, others, forwards)
        order, serial = before_text
        # Backwards, the text's neighbour is the very page that it followed.
        return _next_to((order, serial if forwards else serial + 1), others, forwards)

    def find_visible(self, name: str, *other_words: str) -> Page:
        """Give a page by its name, or raise BadValueError."""
        page = self.named.get(name)
        if page is None:
            hint = suggest(name, [*(page.name for page in self.in_order), *other_words])
            raise BadValueError(f"there is no page {quoted(name)}; {hint}")
        if not page.visible:
            raise BadValueError(f'the page {quoted(name)} is hidden; send it with "hidden": false')
        return page

    def set_text(self, content: Content) -> None:
        """Replace the text."""
        was_visible = self.text.visible
        self.text.set_content(content)
        if self.text.visible != was_visible:
            self._rearrange()

    def set(self, command: SetPage, now: Now) -> None:
        """Add a page, or update it."""
        page = self.named.get(command.name)
        if page is None:
            if len(self.named) >= MAX_PAGES:
                raise BadValueError(f"the display already has {MAX_PAGES} pages; delete one first")
            page = Page(command.name, command.content, next(self._serials))
            self.named[command.name] = page
        before = page.standing
        page.update(command, now)
        if page.name == self.awaited:
            self.pin(page)
        if page.standing != before:
            self._rearrange()

    def adjust(self, command: AdjustPage, now: Now) -> None:
        """Change some of a page's keys, and leave its content as it is."""
        page = self.named.get(command.name)
        old = page.as_command(now) if page else SetPage(command.name, Content())
        new = replace(old, **command.changes)
        if new.content.empty and not new.hidden:
            raise BadValueError("the page has nothing to show; send its content with these keys")
        self.set(new, now)

    def remove(self, name: str, why: EventType = "dismissed") -> list[Event]:
        """Delete a page, if it exists."""
        page = self.named.pop(name, None)
        if name == self.awaited or (page and page is self.pinned):
            self.pin(None)
        self._rearrange()
        return [page.event(why)] if page else []

    def clear(self) -> list[Event]:
        """Delete every page, and release the pin."""
        self.pin(None)
        return [event for name in list(self.named) for event in self.remove(name)]

    def pin(self, page: Page | None) -> None:
        """Pin a page, or release the pin."""
        self.pinned, self.awaited, self.awaited_until = page, None, NEVER
        self.revision += 1

    def pin_when_sent(self, name: str, now: Now) -> None:
        """Pin a page that has yet to arrive."""
        self.pinned, self.awaited, self.awaited_until = None, name, now.monotonic + _PIN_WAITS
        self.revision += 1

    def expire(self, now: Now) -> list[Event]:
        """Delete the pages whose lifetime is over, and a pin whose page has not arrived."""
        soon = now.monotonic + EPSILON
        if self.awaited_until <= soon:
            self.pin(None)
        expired = [name for name, page in self.named.items() if page.expires <= soon]
        return [event for name in expired for event in self.remove(name, "expired")]

    def _rearrange(self) -> None:
        self.in_order = sorted(self.named.values(), key=attrgetter("position"))
        self.revision += 1
        if self.pinned and not self.pinned.visible:
            self.pin(None)


def _next_to(position: Position, pages: list[Page], forwards: bool) -> Page:
    """Give the page after a position, or before it, going round at the ends."""
    if forwards:
        return next((page for page in pages if page.position > position), pages[0])
    return next((page for page in reversed(pages) if page.position < position), pages[-1])
