"""Tell a press from a hold, given the edges of one button. One push is one gesture.

The kernel filters most bounce and noise. What is left is dealt with here, without any wait:

- A push that is shorter than a bounce is noise.
- A push that follows a release as closely as a bounce is still the same push.
- Two edges of one direction mean that the edge between them was lost. A lost release is also found
  by reading the line when a hold is due, so it never turns a press into a hold.
"""

from typing import Literal, NamedTuple

from ..clock import EPSILON, NEVER

HOLD_SECONDS = 0.8
STUCK_SECONDS = 30
_BOUNCE = 0.015
_SETTLING = 0.1  # after the start, the line may still be following its new pull-up

Kind = Literal["single_press", "long_press_start", "long_press_end", "stuck"]


class Gesture(NamedTuple):
    """What was done with a button, and when it went down for that."""

    kind: Kind
    pushed_at: float


class Gestures:
    """Call `edge` for each edge, and `check` at `deadline`."""

    def __init__(self, down: bool, now: float) -> None:
        self.deadline = now + STUCK_SECONDS if down else NEVER
        self._pushed_at = now if down else None
        self._is_spent = down  # whether this push can give no new gesture
        self._is_held = False
        self._last_edge = self._released_at = now + _SETTLING

    def edge(self, down: bool, at: float) -> list[Gesture]:
        """Take an edge, with the time at which it happened."""
        is_bounce, self._last_edge = at - self._last_edge < _BOUNCE, max(at, self._last_edge)
        if down:
            gestures = self._end_push(at)
            self._pushed_at, self.deadline = at, at + HOLD_SECONDS
            self._is_spent = at - self._released_at < _BOUNCE
            return gestures
        if self._pushed_at is None:
            gestures = [] if is_bounce else [Gesture("single_press", at)]
        else:
            # The release may be read so late that a hold became due before it.
            gestures = self.check(True, at) + self._end_push(at)
        if gestures or self._is_spent:
            self._released_at = max(at, self._released_at)
        return gestures

    def check(self, down: bool, now: float) -> list[Gesture]:
        """Take the line's level, and give what is due."""
        if self._pushed_at is None or now + EPSILON < self.deadline:
            return []
        if not down:
            self._last_edge = now  # the release may be on its way
            return self._end_push(now)
        pushed_at, stuck_at = self._pushed_at, self._pushed_at + STUCK_SECONDS
        gestures = [] if self._is_spent else [Gesture("long_press_start", pushed_at)]
        self._is_held, self._is_spent = self._is_held or not self._is_spent, True
        self.deadline = stuck_at
        if now + EPSILON >= stuck_at:
            self.deadline = NEVER
            gestures.append(Gesture("stuck", pushed_at))
        return gestures

    def _end_push(self, at: float) -> list[Gesture]:
        pushed_at, was_held = self._pushed_at, self._is_held
        self._pushed_at, self._is_held, self.deadline = None, False, NEVER
        if pushed_at is None:
            return []
        if was_held:
            return [Gesture("long_press_end", pushed_at)]
        is_press = not self._is_spent and at - pushed_at >= _BOUNCE
        return [Gesture("single_press", pushed_at)] if is_press else []
