"""The scheduler alone decides what shows, since when, and until when.

It keeps six promises, for every width, every kind of content and any stream of commands. Only a
pin and `set/show` are the user's own choice against them.

1. Every turn ends. It lasts its duration, or until its content has been shown once, if that is
   longer.
2. Equals are fair. Among pages or notifications of one priority, each gets a turn in every round.
   A newcomer may go first, but newcomers and renewals cannot keep another waiting round after
   round.
3. No notification keeps an equal waiting for more than 30 s, or for one pass of its text if that is
   longer. One with a long duration, a `repeat` or a countdown gives way, and goes on afterwards.
4. The more urgent wins. A held notification gives way to a page of a higher priority. A full queue
   makes room for a higher priority, and the notification that is dropped gets its `expired` event.
   A notification is refused only when the queue is full of held equals or of more urgent ones.
5. Nothing shows late as if it were new. A notification that is not held expires if it has not begun
   to show within its `lifetime`, which is 300 s unless it is given.
6. An old reading never outlives its update. An update whose value cannot be used shows `--`, and
   gives its error. (The parser makes that update, and the scheduler shows it at once.)

What shows has two layers. The background stays until it is taken away: the held notifications of
the highest priority, or else the pages. Normal notifications of the highest priority cover it.
After 30 s of that, a background that is as urgent cuts in, and each of its items gets a short turn.
An item that is covered, or dark, is paused and goes on from there.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ..clock import EPSILON, NEVER, Now
from ..errors import BadValueError, quoted
from ..render.animation.playback import Playback
from ..render.canvas import PageCanvas
from . import commands
from .commands import DEFAULT_DURATION, DEFAULT_LIFETIME, MIN_SECONDS, RANK, SHOWING
from .items import Event, Item, Notification, Page
from .notifications import Notifications
from .pages import Pages
from .turn import Terms, Turn

LONGEST_WAIT = 30
_CUT_IN_SECONDS = 5
# A turn that starts this soon after the last one ended starts from that end, so nothing drifts.
_ON_TIME = MIN_SECONDS / 2

# Whether a page takes turns, or else why not.
Status = Literal["playing", "hidden", "off", "outranked", "pinned_out"]


class _Layers(NamedTuple):
    """What can show. In each layer, the item whose turn it is comes first."""

    rank: int  # of the most urgent notification
    normal: list[Notification]
    background: Sequence[Page | Notification]


class _Cover:
    """For how long the normal notifications of one priority have covered an urgent background."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.owed: set[Item] = set()  # the items that have yet to get their turn in a cut-in
        self._gap = 0.0

    @property
    def has_had_a_break(self) -> bool:
        """Whether the background has been uncovered for long enough to be read."""
        return self._gap + EPSILON >= _CUT_IN_SECONDS

    def count(self, seconds: float, covering: bool) -> None:
        """Add some time. A short gap between two notifications changes nothing."""
        self._gap = 0 if covering else self._gap + seconds
        if covering:
            self.seconds += seconds
        elif self.has_had_a_break:
            self.seconds = 0


class Scheduler:
    """Gives the display to one page or notification at a time. Call `advance` after `apply`."""

    def __init__(self, pages: Pages, notifications: Notifications, canvas: PageCanvas) -> None:
        self.showing: Page | Notification | None = None
        self.deadline = NEVER
        self._pages, self._notifications, self._canvas = pages, notifications, canvas
        self._on = True
        self._turns: dict[Item, Turn] = {}  # the turn that shows, and those that are paused

        self._active = [pages.text]  # the pages that take turns; with none, the empty text
        self._followed = (pages.revision, self._on)  # what they were worked out for
        self._page = pages.text  # the active page whose turn it is
        self._page_by_rank = {0: pages.text}  # the same for each priority up to the highest
        self._pinned: Page | None = None  # the pinned page, while it is active
        self._before_text = pages.text.position  # of the last page, when the text comes between
        self._page_waits: dict[Page, int] = {}  # longest first, to how often it was overtaken

        self._line: list[Notification] = []  # in the order of their next turns
        self._may_be_overtaken: set[Notification] = set()
        self._remainders: dict[Notification, tuple[float, int]] = {}  # of those that gave way
        self._covers = [_Cover() for _ in RANK]
        self._top_rank, self._is_covering, self._advanced_at = 0, False, NEVER

    @property
    def playback(self) -> Playback | None:
        """The playback of the item that shows."""
        turn = self._turns.get(self.showing) if self.showing else None
        return turn.playback if turn else None

    @property
    def active_pages(self) -> list[Page]:
        """The pages that will show if no command comes."""
        return [self._pinned, self._page] if self._pinned else self._active

    def statuses(self) -> dict[Page, Status]:
        """Tell whether the text and each page take turns. A normal notification changes nothing."""
        has_turns = self._page in self._layers(fading=False).background
        active = set(self._active if has_turns else ())

        def status(page: Page) -> Status:
            if not page.visible:
                return "hidden"
            if not self._on and not page.wake:
                return "off"
            if page not in active:
                return "outranked"
            return "playing" if self._pinned in (None, page) else "pinned_out"

        return {page: status(page) for page in (self._pages.text, *self._pages.in_order)}

    def apply(self, command: commands.Command, on: bool, now: Now) -> list[Event]:
        """Carry out a command's part in what shows, or raise BadValueError and change nothing."""
        self._on = on
        events = self._carry_out(command, now)
        if not on:
            events += self._notifications.expire_while_off()
        self._follow_collections()
        return events

    def expire(self, now: Now) -> list[Event]:
        """End the countdowns and the lifetimes that are due. They run whatever shows."""
        events: list[Event] = []
        for item in self.items():
            if item.countdown_due(now) <= now.monotonic + EPSILON:
                item.counting = False
                events.append(item.event("finished") | {"countdown": True})
                # One that nobody has read yet still gets its turn.
                if isinstance(item, Notification) and self._ends_at_zero(item, now):
                    self._notifications.remove([item], "finished")
        events += self._pages.expire(now) + self._notifications.expire(now)
        self._follow_collections()
        return events

    def next_expiry(self, now: Now) -> float:
        """Tell when `expire` is next due."""
        due = self._pages.awaited_until
        for item in self.items():
            if item.counting or item.expires < due:
                due = min(due, item.expires, item.countdown_due(now))
        return due

    def items(self) -> list[Item]:
        """List the text, the pages and the notifications."""
        return [self._pages.text, *self._pages.named.values(), *self._notifications.queue]

    def advance(self, now: Now, fading: bool, suspended: bool) -> list[Event]:
        """Move past every turn that is over, and set `showing` and `deadline`.

        A display that is off is still lit while it fades or flashes. A lamp test suspends it.
        """
        self._count_cover(now)
        events: list[Event] = []
        began, self.deadline = now.monotonic, NEVER
        while not suspended and (item := self._choose(layers := self._layers(fading))):
            turn = self._play(item, layers, now, began)
            if turn.ends_at > now.monotonic + EPSILON:
                cover = self._covers[self._top_rank]
                cut_in = LONGEST_WAIT - cover.seconds if self._is_covering else NEVER
                self.deadline = min(turn.ends_at, now.monotonic + cut_in)
                if not item.was_shown:
                    item.was_shown = True
                    events.append(item.event("shown"))
                break
            began = turn.ends_at if now.monotonic - turn.ends_at < _ON_TIME else now.monotonic
            events += self._end_turn(item, now)
        else:
            self._show(None, now)
            self._is_covering = False
        self._limit_interruptions(now)
        return events

    def start_over(self) -> None:
        """Start the round of pages from its beginning."""
        self._page_by_rank.clear()
        self._before_text = self._pages.text.position
        self._turn_to(self._pinned or self._active[0])

    # Commands

    def _carry_out(self, command: commands.Command, now: Now) -> list[Event]:
        match command:
            case commands.Notify():
                return self._notify(command, now)
            case commands.Dismiss():
                return self._notifications.remove(self._to_dismiss(command.id), "dismissed")
            case commands.Clear():
                return self._carry_out(commands.Dismiss("*"), now) + self._pages.clear()
            case commands.RemovePage():
                return self._pages.remove(command.name)
            case commands.SetPage():
                self._pages.set(command, now)
            case commands.AdjustPage():
                self._pages.adjust(command, now)
            case commands.Show():
                self._show_page(command.name)
            case commands.Pin():
                self._pin(command, now)
        return []

    def _notify(self, request: commands.Notify, now: Now) -> list[Event]:
        old = self._notifications.find(request.id)
        if old is None:
            return self._notifications.add(request, self._on, now)
        if old in self._turns and not (old.hold and request.hold):
            self._turns[old].renew()
        # Changing between held and normal must not win it more time.
        if request.hold and not old.hold:
            self._send_to_back(old)
        elif old.hold and not request.hold and old is self.showing and self.playback:
            self._count_cover(now)
            self._covers[old.rank].count(self.playback.elapsed(now), covering=True)
        self._remainders.pop(old, None)
        old.update(request, now)
        return []

    def _to_dismiss(self, wanted: str) -> list[Notification]:
        """Find a notification by its id, or all of them, or the one that shows or is next."""
        if wanted == "*":
            return list(self._notifications.queue)
        found = self._notifications.find(wanted)
        if not wanted:
            showing = self._choose(self._layers(fading=False))
            most_urgent = max(self._line, key=lambda queued: queued.rank, default=None)
            found = showing if isinstance(showing, Notification) else most_urgent
        return [found] if found else []

    def _show_page(self, name: str) -> None:
        """Give a page a whole turn now. If it has the turn already, its scroll goes on."""
        if name in ("next", "previous"):
            page = self._pages.neighbour(
                self._page, self._active, self._before_text, name == "next"
            )
        else:
            page = self._pages.find_visible(name, "next", "previous")
            if page not in self._active and not self._on and self._page.wake and not page.wake:
                raise BadValueError(
                    f"the page {quoted(name)} cannot show while the display is off; "
                    'turn the display on, or send the page with "wake": true'
                )
            if page not in self._active:
                raise BadValueError(
                    f"the page {quoted(name)} cannot show over the {self._page.priority} page "
                    f"{quoted(self._page.name)}; give it that priority, or delete the other"
                )
        self._turn_to(page)
        if page in self._turns:
            self._turns[page].renew(by_choice=True)

    def _pin(self, command: commands.Pin, now: Now) -> None:
        pages, name = self._pages, command.name
        if not name:
            pages.pin(None)
        elif command.early and name != SHOWING and name not in pages.named:
            pages.pin_when_sent(name, now)
        else:
            showing = pages.text if command.early else self._page
            page = showing if name == SHOWING else pages.find_visible(name)
            if not page.visible:
                raise BadValueError("there is nothing to pin; send a text or a page first")
            pages.pin(page)
            self._pinned = None  # so that it gets the turn at once, even if it was pinned before

    def _follow_collections(self) -> None:
        if (followed := (self._pages.revision, self._on)) != self._followed:
            self._followed = followed
            self._follow_pages()
        self._follow_notifications()
        paused = {*self._page_by_rank.values(), *self._line}
        self._turns = {item: turn for item, turn in self._turns.items() if item in paused}

    # Turns

    def _layers(self, fading: bool) -> _Layers:
        lit = self._on or (fading and not any(item.wake for item in (self._page, *self._line)))
        pages = [self._page] if lit or self._page.wake else []
        if not self._line:
            return _Layers(0, [], pages)
        able = [queued for queued in self._line if lit or queued.wake]
        rank = max((queued.rank for queued in able), default=0)
        normal = [queued for queued in able if queued.rank == rank and not queued.hold]
        held = [queued for queued in able if queued.rank == rank and queued.hold]
        pages_win = not held or (pages and self._page.rank > rank)
        return _Layers(rank, normal, pages if pages_win else held)

    def _choose(self, layers: _Layers) -> Page | Notification | None:
        """Give the item that should show, and start or end a cut-in."""
        rank, normal, background = layers
        self._top_rank = rank
        urgent: Sequence[Item] = background
        if urgent and isinstance(page := background[0], Page):
            urgent = self.active_pages if page.rank > rank else []
        cover = self._covers[rank]
        cover.owed &= set(urgent)
        if urgent and normal and cover.seconds + EPSILON >= LONGEST_WAIT:
            cover.seconds, cover.owed = 0, set(urgent)
            self._turns = {item: turn for item, turn in self._turns.items() if item not in urgent}
        self._is_covering = bool(urgent and normal) and not cover.owed
        return next(iter(background if cover.owed or not normal else normal), None)

    def _play(self, item: Page | Notification, layers: _Layers, now: Now, began: float) -> Turn:
        """Start or continue an item's turn."""
        self._show(item, now)
        _, normal, background = layers
        if isinstance(item, Page):
            terms = Terms(item.duration)
            has_rival = len(self._active) > 1 and item is not self._pinned
        else:
            terms, has_rival = self._terms_of(item), len(background if item.hold else normal) > 1
        if normal and item not in normal:  # it cuts in
            terms, has_rival = Terms(min(terms.seconds, _CUT_IN_SECONDS), limit=LONGEST_WAIT), True
        if item not in self._turns:
            canvas = self._canvas if isinstance(item, Page) else self._canvas.whole
            self._turns[item] = Turn(item.content, terms, canvas, now, began)
        self._turns[item].follow(item.content, terms, has_rival, now)
        return self._turns[item]

    def _show(self, item: Page | Notification | None, now: Now) -> None:
        if item is not self.showing and self.playback:
            self.playback.pause(now)
        self.showing = item

    def _end_turn(self, item: Page | Notification, now: Now) -> list[Event]:
        remainder = self._turns.pop(item).remainder(now)
        self._covers[self._top_rank].owed.discard(item)
        if isinstance(item, Page):
            self._turn_to(self._page_after(item))
        elif item.hold or remainder:
            self._send_to_back(item)
            self._may_be_overtaken.add(item)
            if remainder and not item.hold:
                self._remainders[item] = remainder
        else:
            events = self._notifications.remove([item], "finished")
            self._follow_notifications()
            return events
        return []

    def _count_cover(self, now: Now) -> None:
        seconds, self._advanced_at = max(now.monotonic - self._advanced_at, 0), now.monotonic
        self._covers[self._top_rank].count(seconds, self._is_covering)
        for idle in self._covers[self._top_rank + 1 :]:
            if idle.seconds or idle.owed:
                idle.count(seconds, covering=False)
                if idle.has_had_a_break:
                    idle.owed.clear()

    # Notifications

    def _follow_notifications(self) -> None:
        queue = self._notifications.queue
        if self._line == queue:
            return
        self._line = [queued for queued in self._line if queued in queue]
        self._may_be_overtaken &= set(queue)
        self._remainders = {key: rest for key, rest in self._remainders.items() if key in queue}
        for newcomer in queue[len(self._line) :]:
            self._join_line(newcomer)

    def _join_line(self, newcomer: Notification) -> None:
        """A held newcomer goes before held equals that have had a turn, but only once a round."""
        position = len(self._line)
        for index, other in reversed(list(enumerate(self._line))):
            if newcomer.hold and other.hold and other.rank == newcomer.rank:
                if other not in self._may_be_overtaken:
                    break
                self._may_be_overtaken.remove(other)
                self._turns.pop(other, None)
                position = index
        self._line.insert(position, newcomer)

    def _send_to_back(self, notification: Notification) -> None:
        self._line.remove(notification)
        self._line.append(notification)

    def _terms_of(self, notification: Notification) -> Terms:
        request = notification.request
        seconds = (request.duration or DEFAULT_DURATION) * request.repeat
        rest, passes = self._remainders.get(notification, (seconds, request.repeat))
        if notification.lasts_for_countdown:
            rest = NEVER if notification.counting else seconds
        return Terms(rest, passes, LONGEST_WAIT, finishes=not notification.hold)

    def _ends_at_zero(self, notification: Notification, now: Now) -> bool:
        turn = self._turns.get(notification)
        was_read = notification in self._remainders or (turn and turn.playback.passes_shown(now))
        return notification.lasts_for_countdown and notification.was_shown and bool(was_read)

    def _limit_interruptions(self, now: Now) -> None:
        """Let a normal notification expire while something more urgent keeps it paused."""
        for queued in self._line:
            if queued.was_shown and not queued.hold:
                interrupted = self.showing is None or queued.rank < self._top_rank
                longest = now.monotonic + max(queued.request.lifetime, DEFAULT_LIFETIME)
                stale = interrupted and not queued.counting
                queued.expires = min(queued.expires, longest) if stale else NEVER

    # Pages

    def _follow_pages(self) -> None:
        """Work out again which pages take turns, and whose turn it is."""
        visible = self._pages.visible()
        if (waits := self._page_waits).keys() != set(visible):
            self._page_waits = {page: waits[page] for page in waits if page in visible}
            self._page_waits |= {page: 0 for page in visible if page not in waits}
        if not self._on:
            visible = [page for page in visible if page.wake] or visible
        rank = max((page.rank for page in visible), default=0)
        self._active = [page for page in visible if page.rank == rank] or [self._pages.text]
        self._page_by_rank = {at: page for at, page in self._page_by_rank.items() if at <= rank}

        was_pinned, holder = self._pinned, self._page_by_rank.get(rank)
        self._pinned = self._pages.pinned if self._pages.pinned in self._active else None
        if self._pinned and (self._pinned is not was_pinned or holder is None):
            self._turn_to(self._pinned)
        elif holder and holder in self._active:
            self._page = holder
        else:
            self._turn_to(self._page_after(holder) if holder else self._active[0])

    def _page_after(self, page: Page) -> Page:
        """Give the page that follows a turn."""
        self._restart_wait(page)
        if self._pinned:
            return self._pinned
        return self._fair_choice(self._pages.after(page, self._active, self._before_text))

    def _fair_choice(self, next_in_order: Page) -> Page:
        """Give the turn to a page that new or moved pages have overtaken too often, if any."""
        if self._pages.text_between and next_in_order.is_text:
            return next_in_order
        for page, overtaken in self._page_waits.items():
            if page is next_in_order:
                break
            if page in self._active:
                if overtaken >= len(self._active):
                    return page
                self._page_waits[page] += 1
        return next_in_order

    def _turn_to(self, page: Page) -> None:
        if page is not self._page:
            self._turns.pop(page, None)
        if page.rank == 0 and not page.is_text:
            self._before_text = page.position
        self._restart_wait(page)
        self._page = self._page_by_rank[page.rank] = page

    def _restart_wait(self, page: Page) -> None:
        if self._page_waits.pop(page, None) is not None:
            self._page_waits[page] = 0
