"""The text and the pages of one display, and the pin. The scheduler decides when each shows.

- The text, if there is any, comes first. Pages follow by their `order`, and then by their age.
- A pin can arrive before its page, as after a restart if the page is not kept. It waits an hour.
- A full table makes room for an alarm, and refuses any other page.
- The pages of the configuration file take no room, and a command can only acknowledge them.
"""

from itertools import count
from operator import attrgetter

from msgspec.structs import replace

from ..clock import EPSILON, NEVER, Now
from ..errors import BadValueError, quoted, suggest
from ..render.content import Content
from .commands import RANK, SHOWING, AdjustPage, SetPage
from .items import Event, EventType, Page

MAX_PAGES = 32
_PIN_WAITS = 3600
_TO_UNHIDE = {
    "hidden": 'is hidden; send it with "hidden": false',
    "delayed": "is waiting for its delay; send it without one",
    "snoozed": 'is hidden because it was acknowledged; send it with "acknowledged": false',
}


class Pages:
    """A collection that refuses what it cannot take, and then changes nothing."""

    def __init__(self) -> None:
        self._serials = count()
        self.text = Page(SHOWING, Content(), next(self._serials))
        self.named: dict[str, Page] = {}  # in the order in which they were made
        self.from_file: set[str] = set()  # these names stay taken, even after a lifetime
        self.in_order: list[Page] = []  # in playing order, with the hidden pages
        self.revision = 0  # rises when it may have changed which pages take turns
        self.text_between = False  # whether the text returns between every two pages
        self.pinned: Page | None = None
        self.awaited: str | None = None  # the name of a pinned page that has yet to arrive
        self.awaited_until = NEVER

    def visible(self) -> list[Page]:
        """List the text and the pages that have something to show, in playing order."""
        return [page for page in (self.text, *self.in_order) if page.visible]

    def find_visible(self, name: str, *other_words: str) -> Page:
        """Give a page by its name, or raise BadValueError."""
        page = self.named.get(name)
        if page is None:
            hint = suggest(name, [*(page.name for page in self.in_order), *other_words])
            raise BadValueError(f"there is no page {quoted(name)}; {hint}")
        if page.hidden_because:
            raise BadValueError(f"the page {quoted(name)} {_TO_UNHIDE[page.hidden_because]}")
        return page

    def set_text(self, content: Content) -> None:
        """Replace the text."""
        was_visible = self.text.visible
        self.text.set_content(content)
        if self.text.visible != was_visible:
            self._rearrange()

    def set(self, command: SetPage, now: Now) -> list[Event]:
        """Add a page, or update it."""
        page, events = self.named.get(command.name), []
        if command.from_file:
            self.from_file.add(command.name)
        else:
            self._refuse_file_page(command.name)
        if page is None:
            is_full = not command.from_file and len(self._sent()) >= MAX_PAGES
            events = self._make_room(command) if is_full else []
            page = Page(command.name, command.content, next(self._serials))
            self.named[command.name] = page
        before = page.standing
        page.update(command, now)
        if page.name == self.awaited:
            self.pin(page)
        if page.standing != before:
            self._rearrange()
        return events

    def adjust(self, command: AdjustPage, now: Now) -> list[Event]:
        """Change some of a page's keys, and leave its content as it is."""
        page = self.named.get(command.name)
        if command.changes.keys() != {"acknowledged"}:
            self._refuse_file_page(command.name)
        old = page.as_command(now) if page else SetPage(command.name, Content())
        new = replace(old, **command.changes)
        if new.content.empty and not new.hidden:
            raise BadValueError("the page has nothing to show; send its content with these keys")
        return self.set(new, now)

    def acknowledge(self, page: Page, now: Now) -> None:
        """Acknowledge a page."""
        page.acknowledge(now)
        self._rearrange()

    def remove(self, name: str, why: EventType = "dismissed") -> list[Event]:
        """Delete a page, if it exists."""
        if why == "dismissed":
            self._refuse_file_page(name)
        page = self.named.pop(name, None)
        if name == self.awaited or (page and page is self.pinned):
            self.pin(None)
        self._rearrange()
        return [page.event(why)] if page else []

    def clear(self) -> list[Event]:
        """Delete every page that was sent, and release the pin."""
        self.pin(None)
        return [event for page in self._sent() for event in self.remove(page.name)]

    def pin(self, page: Page | None) -> None:
        """Pin a page, or release the pin."""
        self.pinned, self.awaited, self.awaited_until = page, None, NEVER
        self.revision += 1

    def pin_when_sent(self, name: str, now: Now) -> None:
        """Pin a page that has yet to arrive."""
        self.pinned, self.awaited, self.awaited_until = None, name, now.monotonic + _PIN_WAITS
        self.revision += 1

    def expire(self, now: Now) -> list[Event]:
        """End the lifetimes, delays and acknowledgements that are over, and a pin's wait."""
        soon = now.monotonic + EPSILON
        if self.awaited_until <= soon:
            self.pin(None)
        for page in self.named.values():
            if page.next_change <= soon:
                page.follow_time(now)
                self._rearrange()
        expired = [name for name, page in self.named.items() if page.expires <= soon]
        return [event for name in expired for event in self.remove(name, "expired")]

    def _sent(self) -> list[Page]:
        return [page for page in self.named.values() if not page.sent.from_file]

    def _refuse_file_page(self, name: str) -> None:
        if name in self.from_file:
            raise BadValueError(
                f"the page {quoted(name)} comes from the bridge's configuration file; "
                "change it there, or use another name"
            )

    def _make_room(self, command: SetPage) -> list[Event]:
        """Drop a page for an alarm. No alarm that can show is dropped for another."""
        dropped = min(self._sent(), key=_worth_keeping)
        if not command.is_alarm or (dropped.is_alarm and dropped.visible):
            raise BadValueError(f"the display already has {MAX_PAGES} pages; delete one first")
        return self.remove(dropped.name, "expired")

    def _rearrange(self) -> None:
        self.in_order = sorted(self.named.values(), key=attrgetter("position"))
        self.revision += 1
        if self.pinned and not self.pinned.visible:
            self.pin(None)


def _worth_keeping(page: Page) -> tuple[object, ...]:
    """Sort hidden pages first, and then the least urgent. Among equals, the last to play."""
    order, serial = page.position
    is_live_alarm = page.is_alarm and page.visible
    return not page.sent.hidden, RANK[page.sent.priority], is_live_alarm, -order, -serial
