"""The rotation of the text and of the pages that are no alarms.

- Only the pages of the highest priority are active. Each lower priority remembers whose turn it is.
- On a display that is off, the pages with `wake` are preferred to all others.
- The active pages play in their order, unless new or moved pages have kept one waiting too long.
"""

from collections.abc import Iterable

from .items import Page, next_to
from .pages import Pages
from .turn import Turns


class Rotation:
    """Knows whose turn it is among the pages. Call `follow` after the pages have changed."""

    def __init__(self, pages: Pages, turns: Turns) -> None:
        self.active = [pages.text]  # the pages that take turns; with none, the empty text
        self.page = pages.text  # the active page whose turn it is
        self.pinned: Page | None = None  # the pinned page, while it is active
        self._pages, self._turns = pages, turns
        self._page_by_rank = {0: pages.text}  # whose turn it is, in each priority up to the highest
        self._before_text = pages.text.position  # of the last page, when the text comes between
        self._waits: dict[Page, int] = {}  # longest first, to how often it was overtaken

    @property
    def pages_in_a_turn(self) -> Iterable[Page]:
        """The pages whose turn shows, or is paused."""
        return self._page_by_rank.values()

    @property
    def has_rival(self) -> bool:
        """Whether another page waits for the present turn to end."""
        return len(self.active) > 1 and self.page is not self.pinned

    def follow(self, on: bool) -> None:
        """Work out again which pages take turns, and whose turn it is."""
        visible = [page for page in self._pages.visible() if not page.is_alarm]
        if (waits := self._waits).keys() != set(visible):
            self._waits = {page: waits[page] for page in waits if page in visible}
            self._waits |= {page: 0 for page in visible if page not in waits}
        if not on:
            visible = [page for page in visible if page.wake] or visible
        rank = max((page.rank for page in visible), default=0)
        self.active = [page for page in visible if page.rank == rank] or [self._pages.text]
        self._page_by_rank = {at: page for at, page in self._page_by_rank.items() if at <= rank}

        was_pinned, last = self.pinned, self._page_by_rank.get(rank)
        self.pinned = self._pages.pinned if self._pages.pinned in self.active else None
        if self.pinned and (self.pinned is not was_pinned or last is None):
            self.turn_to(self.pinned)
        elif last and last in self.active:
            self.page = last
        else:
            self.turn_to(self._after(last) if last else self.active[0])

    def start_over(self) -> None:
        """Start the round from its beginning."""
        self._page_by_rank.clear()
        self._before_text = self._pages.text.position
        self.turn_to(self.pinned or self.active[0])

    def end_turn(self) -> None:
        """Give the turn to the page that follows."""
        self.turn_to(self._after(self.page))

    def turn_to(self, page: Page) -> None:
        """Give the turn to an active page."""
        if page is not self.page:
            self._turns.pop(page, None)
        if page.rank == 0 and not page.is_text:
            self._before_text = page.position
        self._restart_wait(page)
        self.page = self._page_by_rank[page.rank] = page

    def neighbour(self, forwards: bool) -> Page:
        """Give the page for `next` or `previous`. They skip a text that comes between pages."""
        others = [other for other in self.active if not other.is_text]
        if not self._pages.text_between or len(others) < 2:
            return next_to(self.page.position, self.active, forwards)
        if not self.page.is_text:
            return next_to(self.page.position, others, forwards)
        order, serial = self._before_text
        # Backwards, the text's neighbour is the very page that it followed.
        return next_to((order, serial if forwards else serial + 1), others, forwards)

    def _after(self, page: Page) -> Page:
        """Give the page that follows a turn."""
        self._restart_wait(page)
        if self.pinned:
            return self.pinned
        if self._pages.text_between and page.is_text:
            others = [other for other in self.active if not other.is_text]
            return self._fair_choice(next_to(self._before_text, others or self.active, True))
        if self._pages.text_between and self.active[0].is_text:
            return self._pages.text
        return self._fair_choice(next_to(page.position, self.active, forwards=True))

    def _fair_choice(self, next_in_order: Page) -> Page:
        """Give the turn to a page that new or moved pages have overtaken too often, if any."""
        for page, overtaken in self._waits.items():
            if page is next_in_order:
                break
            if page in self.active:
                if overtaken >= len(self.active):
                    return page
                self._waits[page] += 1
        return next_in_order

    def _restart_wait(self, page: Page) -> None:
        if self._waits.pop(page, None) is not None:
            self._waits[page] = 0
