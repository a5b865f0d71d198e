"""The round of the alarms: the critical pages and the held critical notifications that can show.

- Each alarm has one turn in a round: the pages by their order, and then the notifications.
- A new alarm interrupts the round for a short first turn, which nothing cuts short. The alarm that
  it interrupts goes on afterwards, unless it had been read already.
- Once as many new alarms have gone first as there are alarms, the round gets a glance before the
  next one. So an alarm that keeps ending and starting again hides no other.
"""

from ..clock import EPSILON, NEVER, Now
from .items import Notification, Page, Position, next_to
from .turn import GLANCE, LONGEST_WAIT, Terms, Turns

Alarm = Page | Notification

_START = (-NEVER, 0)


class Alarms:
    """Knows whose turn it is among the alarms. Call `follow` before `choose`."""

    def __init__(self, turns: Turns) -> None:
        self.standing: list[Alarm] = []  # in playing order
        self._turns = turns
        self._new: dict[Alarm, float] = {}  # those that wait for their first turn, and since when
        self._first: Alarm | None = None  # the one that has its first turn
        self._first_ends = NEVER
        self._current: Alarm | None = None  # whose turn it is in the round
        self._had_turn: list[Alarm] = []  # in this round
        self._reached: Position = _START  # of the last alarm that had a turn of the round
        self._overtaken = 0  # first turns since the round last moved on
        self._glance_ends = -NEVER
        self._chosen: Page | None = None  # by `set/show`, for one turn in spite of a pin

    @property
    def has_news(self) -> bool:
        """Whether a new alarm shows, or is about to. Nothing may cover the alarms then."""
        return bool(self._first or self._new)

    @property
    def deadline(self) -> float:
        """When `choose` is next due, apart from the end of a turn."""
        return self._first_ends if self._first else self._glance_ends if self._new else NEVER

    def follow(self, alarms: list[Alarm], pinned: Page | None, now: Now) -> None:
        """Take the alarms that are not dark. A pinned one keeps out the pages without `wake`."""
        if pinned in alarms:
            alarms = [
                alarm
                for alarm in alarms
                if alarm.wake or alarm in (pinned, self._chosen) or isinstance(alarm, Notification)
            ]
        if alarms == self.standing:
            return
        arrivals = {alarm: now.monotonic for alarm in alarms if alarm not in self.standing}
        for alarm in set(alarms) ^ set(self.standing):
            self._turns.pop(alarm, None)
        self.standing = alarms
        self._reached = self._reached if alarms else _START
        self._new = {alarm: at for alarm, at in self._new.items() if alarm in alarms} | arrivals
        self._had_turn = [alarm for alarm in self._had_turn if alarm in alarms]
        self._first = self._first if self._first in alarms else None
        self._current = self._current if self._current in alarms else None
        self._chosen = self._chosen if self._chosen in alarms else None

    def choose(self, now: Now) -> Alarm:
        """Give the alarm whose turn it is. There must be one that stands."""
        if self._new and not self._first:
            self._admit_newcomer(now)
        if self._first:
            return self._first
        self._current = self._current or self._next_in_round()
        return self._current

    def terms_of(self, alarm: Alarm) -> Terms:
        """Tell what an alarm asks of its turn."""
        if isinstance(alarm, Page):
            terms = Terms(alarm.duration, limit=LONGEST_WAIT)
        else:
            terms = Terms(alarm.seconds, alarm.request.repeat, LONGEST_WAIT)
        return terms.shortened() if alarm is self._first else terms

    def outgrows_first_turn(self, now: Now) -> bool:
        """Let a first turn that has had its time go on as a turn of the round, and tell if it did.

        That is a turn which no other alarm was there to end, or which updates have lengthened.
        """
        if not self._first or not (turn := self._turns.get(self._first)):
            return False
        self._first_ends = min(self._first_ends, turn.playback.began + turn.length)
        if self._first_ends > now.monotonic + EPSILON:
            return False
        if self._current:  # an interrupted alarm is waiting to go on
            self.end_turn(self._first)
        else:
            self._current, self._first = self._first, None
        return True

    def end_turn(self, alarm: Alarm) -> None:
        """Count an alarm's turn as had."""
        self._turns.pop(alarm, None)
        self._had_turn.append(alarm)
        if alarm is self._first:
            self._first = None
        else:
            self._current, self._chosen, self._overtaken = None, None, 0
            self._reached = alarm.position

    def page_in_turn(self, pages: list[Page]) -> Page:
        """Of some pages, give the one that has the turn or had it last, or else the first."""
        latest = [self._first, self._current, *reversed(self._had_turn)]
        return next((page for page in latest if isinstance(page, Page) and page in pages), pages[0])

    def neighbour(self, pages: list[Page], forwards: bool) -> Page:
        """Give the page for `next` or `previous`."""
        return next_to(self.page_in_turn(pages).position, pages, forwards)

    def turn_to(self, page: Page) -> None:
        """Give the turn to a page, by the user's choice. A new one goes before other new ones."""
        for other in (self._first, self._current):
            if other and other is not page:
                self.end_turn(other)
        if page not in self.standing:
            self.standing = sorted([*self.standing, page], key=lambda alarm: alarm.position)
        if page in self._new:
            self._new[page], self._overtaken, self._glance_ends = -NEVER, 0, -NEVER
        elif page is not self._first:
            self._current = self._chosen = page

    def _admit_newcomer(self, now: Now) -> None:
        current = self._current
        if current and current in self._turns and self._turns[current].has_been_read(now):
            self.end_turn(current)
        if len(self._new) == len(self.standing):  # there is nobody to overtake
            self._overtaken = 0
        elif self._overtaken >= len(self.standing):
            self._overtaken, self._glance_ends = 0, now.monotonic + GLANCE
            return
        elif now.monotonic + EPSILON < self._glance_ends:
            return
        else:
            self._overtaken += 1
        self._first = min(self._new, key=lambda alarm: (self._new[alarm], alarm.position))
        self._first_ends = NEVER
        del self._new[self._first]

    def _next_in_round(self) -> Alarm:
        known = [alarm for alarm in self.standing if alarm not in self._new]
        if all(alarm in self._had_turn for alarm in known):
            # The alarm that ends one round does not also begin the next.
            last = self._had_turn[-1]
            repeats = len(known) > 1 and next_to(self._reached, known, forwards=True) is last
            self._had_turn = [last] if repeats else []
        due = [alarm for alarm in known if alarm not in self._had_turn]
        return next_to(self._reached, due, forwards=True)
