"""When a page that has become active may jump the queue."""

from collections import defaultdict

from homeassistant.util import dt as dt_util


class _TokenBucket:
    """Allows a burst, and after that one more in each interval."""

    def __init__(self, burst: int, interval: float) -> None:
        self._burst, self._interval, self._full_at = burst, interval, 0.0

    def take(self) -> bool:
        now = dt_util.utcnow().timestamp()
        full_at = max(self._full_at, now) + self._interval
        if full_at > now + self._burst * self._interval:
            return False
        self._full_at = full_at
        return True


type Situation = tuple[str, str]  # a message's part, and its situation


class News:
    """Each part, such as one window of a summary, has a limit of its own.

    So a sensor that flaps neither holds the display nor keeps another sensor's news back.
    """

    def __init__(self) -> None:
        self._known: frozenset[Situation] | None = None  # None until the page is first looked at
        self._limits = defaultdict[str, _TokenBucket](lambda: _TokenBucket(3, 60))
        self._page_limit = _TokenBucket(6, 30)

    def update(self, situations: frozenset[Situation]) -> list[str]:
        """Take what is going on now, and return the parts to show at once."""
        new = frozenset() if self._known is None else situations - self._known
        self._known = situations
        allowed = [part for part, _ in sorted(new) if self._limits[part].take()]
        return allowed if allowed and self._page_limit.take() else []
