"""The scheduler alone decides what shows, since when, and until when.

It keeps seven promises, for every width, every kind of content and any stream of commands. Only a
pin and `set/show` are the user's own choice against them. An alarm is a critical page or a held
critical notification, and the last promise goes before the others.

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
7. No alarm is hidden. Alarms take turns with each other, pages and notifications alike. A new alarm
   shows within 2 s, unless other new alarms are ahead of it. While an alarm stands, everything else
   together covers it for at most 10 s at a time, and for at most half of any minute. A pin does not
   hide an alarm that has `wake`. A full table of pages makes room for it.

What shows has two layers. The background stays until it is taken away: the alarms (`alarms.py`), or
else the held notifications of the highest priority (`line.py`), or else the pages (`rotation.py`).
Normal notifications of the highest priority cover it, for as long as `covers.py` allows. An item
that is covered, or dark, is paused and goes on from there.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ..clock import EPSILON, NEVER, Now
from ..errors import BadValueError, quoted
from ..render.animation.playback import Playback
from ..render.canvas import PageCanvas
from . import commands
from .alarms import Alarms
from .commands import MIN_SECONDS, RANK, SHOWING
from .covers import Allowance, CutIns
from .items import Event, Item, Notification, Page
from .line import Line
from .notifications import Notifications
from .pages import Pages
from .rotation import Rotation
from .turn import Terms, Turn, Turns

# A turn that starts this soon after the last one ended starts from that end, so nothing drifts.
_ON_TIME = MIN_SECONDS / 2

# Whether a page takes turns, or else why not.
Status = Literal["playing", "hidden", "delayed", "snoozed", "off", "outranked", "pinned_out"]


class _Layers(NamedTuple):
    """What can show. The first normal notification is the one whose turn it is."""

    rank: int  # of the most urgent notification
    normal: list[Notification]
    background: Sequence[Page | Notification]


class Scheduler:
    """Gives the display to one page or notification at a time. Call `advance` after `apply`."""

    def __init__(self, pages: Pages, notifications: Notifications, canvas: PageCanvas) -> None:
        self.showing: Page | Notification | None = None
        self.deadline = NEVER
        self._pages, self._notifications, self._canvas = pages, notifications, canvas
        self._on, self._fading = True, False
        self._followed = (pages.revision, self._on)  # what the rotation was worked out for
        self._critical_pages: list[Page] = []
        self._turns: Turns = {}
        self._rotation = Rotation(pages, self._turns)
        self._line = Line(self._turns)
        self._alarms = Alarms(self._turns)
        self._cut_ins = CutIns()
        self._allowance = Allowance()

    @property
    def playback(self) -> Playback | None:
        """The playback of the item that shows."""
        turn = self._turns.get(self.showing) if self.showing else None
        return turn.playback if turn else None

    @property
    def active_pages(self) -> list[Page]:
        """The pages that will show if no command comes."""
        rotation = self._rotation
        alarms = [alarm for alarm in self._alarms.standing if isinstance(alarm, Page)]
        return alarms or ([rotation.pinned, rotation.page] if rotation.pinned else rotation.active)

    def statuses(self) -> dict[Page, Status]:
        """Tell whether the text and each page take turns. A normal notification changes nothing."""
        rotation = self._rotation
        if self._alarms.standing:
            active = set(self._critical_pages)
            pinned = self._pages.pinned if self._pages.pinned in self._alarms.standing else None
        else:
            active = set(rotation.active if rotation.page in self._layers().background else ())
            pinned = rotation.pinned

        def status(page: Page) -> Status:
            if not page.visible:
                return page.hidden_because or "hidden"
            if not self._on and not page.wake:
                return "off"
            if page not in active:
                return "outranked"
            plays = pinned in (None, page) or (page.is_alarm and page.wake)
            return "playing" if plays else "pinned_out"

        return {page: status(page) for page in (self._pages.text, *self._pages.in_order)}

    def meant_by(self, command: commands.Acknowledge) -> Page | Notification | None:
        """Find what is acknowledged. With no name, that is what was last drawn."""
        if command.name:
            return self._pages.named.get(command.name)
        showing = self.showing
        return showing if showing and showing.was_shown and showing in self.items() else None

    def apply(self, command: commands.Command, on: bool, now: Now) -> list[Event]:
        """Carry out a command's part in what shows, or raise BadValueError and change nothing."""
        self._on = on
        events = self._carry_out(command, now)
        if not on:
            events += self._notifications.expire_while_off()
        self._follow_collections(now)
        return events

    def expire(self, now: Now) -> list[Event]:
        """End the countdowns, lifetimes, delays and snoozes that are due, whatever shows."""
        events: list[Event] = []
        for item in self.items():
            if item.countdown_due(now) <= now.monotonic + EPSILON:
                item.counting = False
                events.append(item.event("finished") | {"countdown": True})
                if isinstance(item, Notification) and self._line.ends_at_zero(item, now):
                    self._notifications.remove([item], "finished")
        events += self._pages.expire(now) + self._notifications.expire(now)
        self._follow_collections(now)
        return events

    def next_expiry(self, now: Now) -> float:
        """Tell when `expire` is next due."""
        due = self._pages.awaited_until
        for item in self.items():
            if item.counting or item.next_change < due:
                due = min(due, item.next_change, item.countdown_due(now))
        return due

    def items(self) -> list[Item]:
        """List the text, the pages and the notifications."""
        return [self._pages.text, *self._pages.named.values(), *self._notifications.queue]

    def advance(self, now: Now, fading: bool, lamp_test: bool) -> list[Event]:
        """Move past every turn that is over, and set `showing` and `deadline`.

        A display that is off is still lit while it fades or flashes. During a lamp test nothing
        shows, except for as long as an alarm must.
        """
        self._fading = fading
        events: list[Event] = []
        began, ends_at = now.monotonic, NEVER
        while item := self._choose(layers := self._layers(), lamp_test, now):
            turn = self._play(item, layers, now, began)
            if turn.ends_at <= now.monotonic + EPSILON:
                began = turn.ends_at if now.monotonic - turn.ends_at < _ON_TIME else now.monotonic
                events += self._end_turn(item, now)
            elif not self._alarms.outgrows_first_turn(now):
                ends_at = turn.ends_at
                events += item.note_shown()
                break
        self._show(item, now)
        limits = (self._cut_ins, self._alarms, self._allowance)
        self.deadline = min(ends_at, *(limit.deadline for limit in limits))
        self._line.limit_interruptions(layers.rank if item and not lamp_test else NEVER, now)
        return events

    def start_over(self) -> None:
        """Start the round of pages from its beginning."""
        self._rotation.start_over()

    # Commands

    def _carry_out(self, command: commands.Command, now: Now) -> list[Event]:
        match command:
            case commands.Notify():
                return self._notify(command, now)
            case commands.Dismiss():
                return self._notifications.remove(self._to_dismiss(command.id, now), "dismissed")
            case commands.Acknowledge():
                return self._acknowledge(self.meant_by(command), now)
            case commands.Clear():
                return self._carry_out(commands.Dismiss("*"), now) + self._pages.clear()
            case commands.RemovePage():
                return self._pages.remove(command.name)
            case commands.SetPage():
                return self._pages.set(command, now)
            case commands.AdjustPage():
                return self._pages.adjust(command, now)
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
        # Changing its priority, or between held and normal, must not win it more time.
        changes_equals = not old.hold or RANK[request.priority] != old.rank
        if request.hold and changes_equals and not old.is_alarm:
            self._line.send_to_back(old)
        elif old.hold and not request.hold and old is self.showing and self.playback:
            self._cut_ins.charge(old.rank, self.playback.elapsed(now), now)
        self._line.start_again(old)
        old.update(request, now)
        return []

    def _to_dismiss(self, wanted: str, now: Now) -> list[Notification]:
        """Find a notification by its id, or all of them, or the one that shows or is next."""
        queue = self._notifications.queue
        if wanted == "*":
            return list(queue)
        found = self._notifications.find(wanted)
        if not wanted:
            showing = self._choose(self._layers(), False, now)
            in_line = [*self._line.waiting, *queue]
            most_urgent = max(in_line, key=lambda queued: queued.rank, default=None)
            found = showing if isinstance(showing, Notification) else most_urgent
        return [found] if found else []

    def _acknowledge(self, item: Page | Notification | None, now: Now) -> list[Event]:
        if isinstance(item, Notification):
            return self._notifications.remove([item], "dismissed")
        if item:
            self._pages.acknowledge(item, now)
        return []

    def _show_page(self, name: str) -> None:
        """Give a page a whole turn now. If it has the turn already, its scroll goes on."""
        alarms = self._alarm_pages()
        if name not in ("next", "previous"):
            page = self._pages.find_visible(name, "next", "previous")
        elif alarms:
            page = self._alarms.neighbour(alarms, forwards=name == "next")
        else:
            page = self._rotation.neighbour(forwards=name == "next")
        if page not in (alarms or self._rotation.active):
            other = self._page_in_turn()
            if not self._on and other.wake and not page.wake:
                raise BadValueError(
                    f"the page {quoted(name)} cannot show while the display is off; "
                    'turn the display on, or send the page with "wake": true'
                )
            raise BadValueError(
                f"the page {quoted(name)} cannot show over the {other.sent.priority} page "
                f"{quoted(other.name)}; give it that priority, or delete the other"
            )
        self._turn_to(page)
        if page in self._turns:
            self._turns[page].renew(by_choice=True)

    def _pin(self, command: commands.Pin, now: Now) -> None:
        pages, name = self._pages, command.name
        if not name:
            pages.pin(None)
        elif command.replayed and name != SHOWING and name not in pages.named:
            pages.pin_when_sent(name, now)
        else:
            showing = pages.text if command.replayed else self._page_in_turn()
            page = showing if name == SHOWING else pages.find_visible(name)
            if not page.visible:
                raise BadValueError("there is nothing to pin; send a text or a page first")
            pages.pin(page)
            self._follow_alarms(now)
            self._turn_to(page)

    def _turn_to(self, page: Page) -> None:
        if page in self._alarms.standing or (page.is_alarm and self._is_lit(page)):
            self._alarms.turn_to(page)
        elif page in self._rotation.active:
            self._rotation.turn_to(page)

    def _page_in_turn(self) -> Page:
        alarms = self._alarm_pages()
        return self._alarms.page_in_turn(alarms) if alarms else self._rotation.page

    def _alarm_pages(self) -> list[Page]:
        """List the critical pages that outrank the rotation. In the dark, `wake` goes first."""
        lit = [page for page in self._critical_pages if self._is_lit(page)]
        return lit if lit or self._rotation.page.wake else self._critical_pages

    def _follow_collections(self, now: Now) -> None:
        if (followed := (self._pages.revision, self._on)) != self._followed:
            self._followed = followed
            self._critical_pages = [page for page in self._pages.visible() if page.is_alarm]
            self._rotation.follow(self._on)
        self._line.follow(self._notifications.queue, now)
        self._follow_alarms(now)
        in_a_turn = {*self._rotation.pages_in_a_turn, *self._line.waiting, *self._alarms.standing}
        for item in self._turns.keys() - in_a_turn:
            del self._turns[item]

    def _follow_alarms(self, now: Now) -> None:
        held = [queued for queued in self._notifications.queue if queued.is_alarm]
        alarms: list[Page | Notification] = [*self._critical_pages, *held]
        self._alarms.follow(list(filter(self._is_lit, alarms)), self._pages.pinned, now)

    # Turns

    def _is_lit(self, item: Item) -> bool:
        """Tell whether it would light the display. What wakes the display replaces a fade."""
        if self._on or item.wake:
            return True
        others = (self._rotation.page, *self._critical_pages, *self._notifications.queue)
        return self._fading and not any(other.wake for other in others)

    def _layers(self) -> _Layers:
        able = list(filter(self._is_lit, self._notifications.queue))
        rank = max((queued.rank for queued in able), default=0)
        equals = [queued for queued in self._line.waiting if queued.rank == rank and queued in able]
        normal = [queued for queued in equals if not queued.hold]
        held = [queued for queued in equals if queued.hold]
        page = self._rotation.page
        pages = [page] if self._is_lit(page) else []
        pages_win = not held or (pages and page.rank > rank)
        return _Layers(rank, normal, pages if pages_win else held)

    def _choose(self, layers: _Layers, lamp_test: bool, now: Now) -> Page | Notification | None:
        """Give the item that should show."""
        rank, normal, background = layers
        self._follow_alarms(now)
        alarms = self._alarms
        would_cover = bool(alarms.standing and (lamp_test or normal)) and not alarms.has_news
        is_covered = self._allowance.grants(would_cover, now)
        if alarms.standing or lamp_test:
            self._cut_ins.suspend(now)
            if alarms.standing and not is_covered:
                return alarms.choose(now)
            return None if lamp_test else normal[0]
        urgent: Sequence[Item] = background
        if urgent and isinstance(page := background[0], Page):
            urgent = self.active_pages if page.rank > rank else []
        if self._cut_ins.follow(rank, urgent, bool(normal), now):
            self._end_paused_turns(urgent, now)
            background = self._layers().background
        return next(iter(background if self._cut_ins.is_under_way or not normal else normal), None)

    def _end_paused_turns(self, items: Sequence[Item], now: Now) -> None:
        """Let a cut-in give whole turns. An item that was in mid-turn gets its own last."""
        for item in list(items):
            turn = self._turns.pop(item, None)
            if turn and turn.playback.elapsed(now) > EPSILON:
                if isinstance(item, Notification):
                    self._line.send_to_back(item)
                elif item is self._rotation.page:
                    self._rotation.end_turn()

    def _play(self, item: Page | Notification, layers: _Layers, now: Now, began: float) -> Turn:
        """Start or continue an item's turn."""
        self._show(item, now)
        _, normal, background = layers
        if item.is_alarm:
            terms, has_rival = self._alarms.terms_of(item), len(self._alarms.standing) > 1
        elif isinstance(item, Page):
            terms, has_rival = Terms(item.duration), self._rotation.has_rival
        else:
            terms = self._line.terms_of(item)
            has_rival = len(background if item.hold else normal) > 1
        if self._cut_ins.is_owed(item) and not item.is_alarm and item not in normal:
            terms, has_rival = terms.shortened(), True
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
        turn = self._turns.pop(item)
        self._cut_ins.end_turn(item)
        if item.is_alarm:
            self._alarms.end_turn(item)
        elif isinstance(item, Page):
            self._rotation.end_turn()
        elif item.hold or turn.remainder(now):
            self._line.give_way(item, turn, now)
        else:
            events = self._notifications.remove([item], "finished")
            self._line.follow(self._notifications.queue, now)
            return events
        return []
