"""How long something that passes may cover something that stays."""

from collections.abc import Sequence

from ..clock import EPSILON, NEVER, Now
from .commands import RANK
from .items import Item
from .turn import LONGEST_WAIT, SHORT_TURN

LONGEST_COVER = 10  # seconds for which the alarms may be covered at a time
_RECOVERY = 0.5  # seconds of cover that each second of the alarms earns back


class Allowance:
    """The time for which the alarms may still be covered.

    It holds 10 s and refills at half speed, so any minute has less than 27 s of cover. Once too
    little is left for a short turn, it must fill up again, so that nothing shows in scraps.
    """

    def __init__(self) -> None:
        self.deadline = NEVER  # when the answer of `grants` changes
        self._left: float = LONGEST_COVER
        self._asked_at = NEVER
        self._is_covering = self._must_refill = False

    def grants(self, wanted: bool, now: Now) -> bool:
        """Tell whether the alarms are covered from now on, given whether anything asks for it."""
        seconds, self._asked_at = max(now.monotonic - self._asked_at, 0), now.monotonic
        change = -seconds if self._is_covering else seconds * _RECOVERY
        left = self._left = min(max(self._left + change, 0), LONGEST_COVER)
        if left + EPSILON >= LONGEST_COVER:
            self._must_refill = False
        elif left < EPSILON or (left + EPSILON < SHORT_TURN and not wanted):
            self._must_refill = True
        self._is_covering = wanted and not self._must_refill
        wait = left if self._is_covering else (LONGEST_COVER - left) / _RECOVERY
        self.deadline = now.monotonic + wait if wanted else NEVER
        return self._is_covering


class _Cover:
    """For how long the normal notifications of one priority have covered an urgent background."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.owed: set[Item] = set()  # the items that have yet to get their turn in a cut-in
        self._gap = 0.0

    @property
    def has_had_a_break(self) -> bool:
        """Whether the background has been uncovered for long enough to be read."""
        return self._gap + EPSILON >= SHORT_TURN

    def count(self, seconds: float, covering: bool) -> None:
        """Add some time. A short gap between two notifications changes nothing."""
        self._gap = 0 if covering else self._gap + seconds
        if covering:
            self.seconds += seconds
        elif self.has_had_a_break:
            self.seconds = 0


class CutIns:
    """After 30 s under normal notifications, each item of an urgent background gets a turn."""

    def __init__(self) -> None:
        self._covers = [_Cover() for _ in RANK]
        self._rank, self._is_covering, self._counted_at = 0, False, NEVER

    @property
    def deadline(self) -> float:
        """When the next cut-in is due."""
        left = LONGEST_WAIT - self._covers[self._rank].seconds
        return self._counted_at + left if self._is_covering else NEVER

    @property
    def is_under_way(self) -> bool:
        """Whether an urgent item has yet to get its turn."""
        return bool(self._covers[self._rank].owed)

    def follow(self, rank: int, urgent: Sequence[Item], is_covered: bool, now: Now) -> bool:
        """Note what the notifications of a rank cover, and tell whether a cut-in begins now."""
        self._count(now)
        self._rank, cover = rank, self._covers[rank]
        cover.owed &= set(urgent)
        if begins := bool(urgent and is_covered) and cover.seconds + EPSILON >= LONGEST_WAIT:
            cover.seconds, cover.owed = 0, set(urgent)
        self._is_covering = bool(urgent and is_covered) and not cover.owed
        return begins

    def is_owed(self, item: Item) -> bool:
        """Tell whether an item's turn is part of a cut-in."""
        return item in self._covers[self._rank].owed

    def suspend(self, now: Now) -> None:
        """Stop counting, because neither the notifications nor their background show."""
        self._count(now)
        self._is_covering, self._counted_at = False, NEVER

    def charge(self, rank: int, seconds: float, now: Now) -> None:
        """Count time that has already passed as cover."""
        self._count(now)
        self._covers[rank].count(seconds, covering=True)

    def end_turn(self, item: Item) -> None:
        """Note that an item has had its turn."""
        self._covers[self._rank].owed.discard(item)

    def _count(self, now: Now) -> None:
        seconds, self._counted_at = max(now.monotonic - self._counted_at, 0), now.monotonic
        self._covers[self._rank].count(seconds, self._is_covering)
        for idle in self._covers[self._rank + 1 :]:
            if idle.seconds or idle.owed:
                idle.count(seconds, covering=False)
                if idle.has_had_a_break:
                    idle.owed.clear()
