"""Clock readings for the core, which reads no clock itself, and a rate limiter."""

import math

from msgspec import Struct

NEVER = math.inf

# Keeps float rounding from making a deadline look unreached at the very time it names.
EPSILON = 1e-6


class Now(Struct, frozen=True):
    """One reading of both clocks, in seconds."""

    monotonic: float  # never jumps: every duration and deadline uses it
    wall: float  # Unix time: only for clocks and for countdowns to a date


class TokenBucket:
    """A rate limit: `burst` uses at once, then one every `interval` seconds."""

    def __init__(self, burst: int, interval: float) -> None:
        self._interval = interval
        self._credit = (burst - 1) * interval
        self.ready_at = -NEVER

    def take(self, now: float) -> bool:
        """Take a token. Return False if none was left."""
        if now + EPSILON < self.ready_at:
            return False
        self.ready_at = max(self.ready_at, now - self._credit) + self._interval
        return True
