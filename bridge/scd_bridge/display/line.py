"""The line of the notifications that are no alarms.

- A notification joins at the back, and goes there again after a turn that did not finish it.
- A held newcomer goes before held equals that have had a turn, but before each only once a round.
  It then gets a short turn, unless the one that it interrupts was alone.
"""

from ..clock import NEVER, Now
from .commands import DEFAULT_LIFETIME
from .items import Notification
from .turn import LONGEST_WAIT, Terms, Turn, Turns


class Line:
    """Knows whose turn is next, and what each is owed. Call `follow` after the queue changed."""

    def __init__(self, turns: Turns) -> None:
        self.waiting: list[Notification] = []  # in the order of their next turns
        self._turns = turns
        self._may_be_overtaken: set[Notification] = set()
        self._out_of_turn: set[Notification] = set()
        self._remainders: dict[Notification, tuple[float, int]] = {}  # of those that gave way

    def follow(self, queue: list[Notification], now: Now) -> None:
        """Take in the newcomers, and forget the notifications that have gone."""
        members = {queued for queued in queue if not queued.is_alarm}
        if members == (before := set(self.waiting)):
            return
        self.waiting = [queued for queued in self.waiting if queued in members]
        self._may_be_overtaken &= members
        self._out_of_turn &= members
        self._remainders = {key: left for key, left in self._remainders.items() if key in members}
        for queued in queue:
            if queued in members and queued not in before:
                self._join(queued, now)

    def terms_of(self, notification: Notification) -> Terms:
        """Tell what a notification asks of its turn."""
        asked = notification.seconds, notification.request.repeat
        seconds, passes = self._remainders.get(notification, asked)
        if notification.lasts_for_countdown:
            seconds = NEVER if notification.counting else notification.seconds
        terms = Terms(seconds, passes, LONGEST_WAIT, finishes=not notification.hold)
        return (
            terms.shortened() if notification.hold and notification in self._out_of_turn else terms
        )

    def give_way(self, notification: Notification, turn: Turn, now: Now) -> None:
        """Follow a turn after which the notification stays."""
        # Equals that were displaced in mid-turn have had that turn, if they were read.
        for other in self.waiting[::-1]:
            if (other.rank, other.hold) == (notification.rank, notification.hold):
                self._end_if_read(other, now)
        self._keep_remainder(notification, turn, now)
        self.send_to_back(notification)
        self._may_be_overtaken.add(notification)

    def send_to_back(self, notification: Notification) -> None:
        """Put a notification behind all others."""
        self._out_of_turn.discard(notification)
        self.waiting.remove(notification)
        self.waiting.append(notification)

    def start_again(self, notification: Notification) -> None:
        """Give a notification that was replaced the whole of its time."""
        self._remainders.pop(notification, None)

    def ends_at_zero(self, notification: Notification, now: Now) -> bool:
        """Tell whether it ends with its countdown. One that nobody has read still gets its turn."""
        turn = self._turns.get(notification)
        was_read = notification in self._remainders or (turn and turn.playback.passes_shown(now))
        return notification.lasts_for_countdown and notification.was_shown and bool(was_read)

    def limit_interruptions(self, below_rank: float, now: Now) -> None:
        """Let the normal notifications below a rank, which are paused, expire in time."""
        for queued in self.waiting:
            if queued.was_shown and not queued.hold:
                longest = now.monotonic + max(queued.request.lifetime, DEFAULT_LIFETIME)
                stale = queued.rank < below_rank and not queued.counting
                queued.expires = min(queued.expires, longest) if stale else NEVER

    def _end_if_read(self, notification: Notification, now: Now) -> None:
        if (turn := self._turns.get(notification)) and turn.has_been_read(now):
            self._keep_remainder(notification, self._turns.pop(notification), now)
            self.send_to_back(notification)

    def _keep_remainder(self, notification: Notification, turn: Turn, now: Now) -> None:
        if not notification.hold and (remainder := turn.remainder(now)):
            self._remainders[notification] = remainder

    def _join(self, newcomer: Notification, now: Now) -> None:
        overtaken: list[Notification] = []
        for other in reversed(self.waiting):
            if newcomer.hold and other.hold and other.rank == newcomer.rank:
                if other not in self._may_be_overtaken:
                    break
                self._may_be_overtaken.remove(other)
                overtaken.insert(0, other)
        position = self.waiting.index(overtaken[0]) if overtaken else len(self.waiting)
        self.waiting.insert(position, newcomer)
        if len(overtaken) > 1:
            self._out_of_turn.add(newcomer)
        for other in overtaken:
            self._end_if_read(other, now)
