"""The text and the pages, taking turns.

- The text, if any, comes first, then the pages in the order they were made.
- A turn lasts for the duration, and until long content has been shown to its end.
- An update keeps the place and the turn's start, so a busy page cannot starve the others.
"""

from ..clock import EPSILON, NEVER, Now
from ..errors import BadValueError, quoted, suggest
from ..render.content import Content
from .commands import DEFAULT_DURATION, SetPage
from .item import Emit, EventType, Item

MAX_PAGES = 32


class Page(Item):
    """A page, or with no name the display's text."""

    def __init__(self, name: str | None, content: Content) -> None:
        super().__init__(content, {"page": name} if name else {})
        self.announced = name is None
        self.duration: float = DEFAULT_DURATION
        self.expires = NEVER

    def turn_ends(self) -> float:
        """Tell when the turn that it is having is over."""
        assert self.playback
        return max(self.playback.began + self.duration, self.playback.read_at(1))


class Rotation:
    """Knows whose turn it is."""

    def __init__(self, emit: Emit) -> None:
        self.text = Page(None, Content())
        self.pages: dict[str, Page] = {}
        self.current = self.text
        self._emit = emit

    def members(self) -> list[Page]:
        """List what takes turns. With no pages, even an empty text does."""
        if self.pages and self.text.content.empty:
            return list(self.pages.values())
        return [self.text, *self.pages.values()]

    def set_text(self, content: Content) -> None:
        """Replace the text."""
        self.text.update(content)
        self._skip_empty_text()

    def set_page(self, command: SetPage, now: Now) -> Page:
        """Add a page at the end, or update it in its place."""
        page = self.pages.get(command.name)
        if page is None:
            if len(self.pages) >= MAX_PAGES:
                raise BadValueError(f"the display already has {MAX_PAGES} pages; delete one first")
            page = self.pages[command.name] = Page(command.name, command.content)
        page.update(command.content)
        page.duration = command.duration
        page.expires = NEVER if command.lifetime is None else now.steady + command.lifetime
        self._skip_empty_text()
        return page

    def remove(self, name: str, why: EventType) -> None:
        """Delete a page. If it has the turn, the next one gets it."""
        if page := self.pages.get(name):
            if page is self.current:
                self.step(1)
            del self.pages[name]
            if page is self.current:
                self._turn_to(self.text)
            self._emit(page.event(why))

    def show(self, name: str) -> None:
        """Give a page a whole turn now."""
        if name in ("next", "previous"):
            self.step(1 if name == "next" else -1)
        elif name in self.pages:
            self._turn_to(self.pages[name])
        else:
            hint = suggest(name, [*self.pages, "next", "previous"])
            raise BadValueError(f"there is no page {quoted(name)}; {hint}")

    def step(self, by: int) -> None:
        """Pass the turn on."""
        members = self.members()
        self._turn_to(members[(members.index(self.current) + by) % len(members)])

    def expire(self, now: Now) -> bool:
        """Delete the pages whose lifetime is over, and tell whether there were any."""
        over = [name for name, page in self.pages.items() if page.expires <= now.steady + EPSILON]
        for name in over:
            self.remove(name, "expired")
        return bool(over)

    def turn_ends(self) -> float:
        """Tell when the next one is due. Content that is alone keeps the display."""
        alone = len(self.pages) + (not self.text.content.empty) < 2
        return NEVER if alone else self.current.turn_ends()

    def _skip_empty_text(self) -> None:
        if self.pages and self.current is self.text and self.text.content.empty:
            self._turn_to(next(iter(self.pages.values())))

    def _turn_to(self, page: Page) -> None:
        self.current.playback = None
        self.current = page
