"""Errors as log lines and events, rate limited so that a flood cannot fill either."""

import logging
from collections import Counter, defaultdict

from ..clock import TokenBucket
from ..errors import printable
from .channel import Events

_LOG = logging.getLogger(__name__)

MAX_EVENT_TOPIC = 1000


class ErrorReporter:
    """Each source has its own token bucket, so one display's errors do not hide another's."""

    def __init__(self, events: Events) -> None:
        self._events = events
        self._buckets: dict[str, TokenBucket] = defaultdict(lambda: TokenBucket(100, 1))
        self._dropped: Counter[str] = Counter()

    def report(self, source: str, event_topic: str, topic: str, message: str, now: float) -> None:
        """Report a refused command."""
        if not self._buckets[source].take(now):
            self._dropped[source] += 1
            return
        if dropped := self._dropped.pop(source, 0):
            message += f" ({dropped} more errors before this one were not reported)"
        topic = printable(topic[:300])
        _LOG.warning("%s: %s", topic, message)
        if len(event_topic) <= MAX_EVENT_TOPIC:
            self._events.add(
                event_topic, {"type": "error", "topic": topic, "message": message}, now
            )
