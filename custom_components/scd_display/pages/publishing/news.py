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


class News:
    """Each subject, such as one window of a summary, has a limit of its own.

    So a sensor that flaps neither holds the display nor keeps another sensor's news back.
    """

    def __init__(self) -> None:
        self._subjects: frozenset[str] | None = None  # None until the page is first looked at
        self._subject_limits = defaultdict[str, _TokenBucket](lambda: _TokenBucket(3, 60))
        self._page_limit = _TokenBucket(6, 30)

    def update(self, subjects: frozenset[str]) -> bool:
        """Take the subjects that are active now, and tell whether to show the page at once."""
        new = frozenset() if self._subjects is None else subjects - self._subjects
        self._subjects = subjects
        allowed = [subject for subject in new if self._subject_limits[subject].take()]
        return bool(allowed) and self._page_limit.take()
