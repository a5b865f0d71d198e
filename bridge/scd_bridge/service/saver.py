"""When to write the state file: soon after a change, but seldom enough to spare an SD card.

- Changes share one rate limit. When it is used up, they wait for up to a minute.
- The power, the pin and each alarm are urgent, and have a rate limit each. So a new alarm is always
  written at once. An alarm that keeps changing waits like any other change, until it has not
  changed for a minute.
- Running timers are written each minute, so that a power cut adds at most a minute to them.
"""

import logging
import threading
from collections.abc import Callable

from ..clock import EPSILON, NEVER, TokenBucket
from ..config.runtime import wording
from ..protocol.hub import Hub
from ..protocol.record import Record
from .state_file import StateFile

_LOG = logging.getLogger(__name__)

_GATHER_SECONDS = 1  # changes this close together share a write
_BURST = 10
_URGENT_BURST = 30
_PARTS_REMEMBERED = 256
_INTERVAL = 60


class Saver:
    """Writes on a thread of its own, since an SD card can stall for longer than a frame."""

    def __init__(self, file: StateFile, hub: Hub, wake: Callable[[], None], now: float) -> None:
        self._file, self._hub, self._wake = file, hub, wake
        self._bucket = TokenBucket(_BURST, _INTERVAL)
        self._urgent_buckets: dict[object, TokenBucket] = {}  # the least recently used first
        self._revision = hub.revision
        self._saved = self._seen = hub.records(whole=False)
        self._written_at = now
        self._writer: threading.Thread | None = None
        self._outcome: OSError | bool = False  # True once written; reset when it has been seen
        self._failing = False
        self._look_at = now + _INTERVAL if self._has_running_time() else NEVER

    @property
    def deadline(self) -> float:
        """When `poll` is next due. A write that is under way wakes the loop when it ends."""
        return NEVER if self._writer else self._look_at

    def poll(self, now: float) -> None:
        """Write the state if that is due."""
        if self._outcome:
            self._after_write(now)
        if (revision := self._hub.revision) != self._revision:
            self._revision = revision
            self._look_at = min(self._look_at, now + _GATHER_SECONDS)
        if now + EPSILON < self.deadline:
            return
        before, self._seen = self._seen, self._hub.records(whole=False)
        changed = self._seen != self._saved
        repeats = self._failing or self._has_running_time()
        if (changed and (self._is_urgent(before, now) or self._bucket.take(now))) or (
            repeats and now + EPSILON >= self._written_at + _INTERVAL
        ):
            self._saved, self._written_at, changed = self._seen, now, False
            raw = self._file.encode(self._hub.records(), now)
            self._writer = threading.Thread(target=self._write, args=(raw,))
            self._writer.start()
        self._look_at = min(
            self._bucket.ready_at if changed else NEVER,
            self._written_at + _INTERVAL if repeats else NEVER,
        )

    def wait(self) -> None:
        """Let a write that is under way finish."""
        if self._writer:
            self._writer.join()

    def save_now(self, now: float) -> None:
        """Write the state before a clean stop."""
        self.wait()
        self._write(self._file.encode(self._hub.records(), now))
        self._after_write(now)

    def _has_running_time(self) -> bool:
        return any(self._seen[key].display.has_running_time for key in self._hub.channels)

    def _is_urgent(self, before: dict[str, Record], now: float) -> bool:
        """Charge each urgent change to its own rate limit, and return whether any is allowed."""
        within = False
        for key, record in self._seen.items():
            new, old = record.display.urgent_parts(), before[key].display.urgent_parts()
            for part in new.keys() | old.keys():
                if new.get(part) != old.get(part):
                    within |= self._charge((key, part), now)
        return within

    def _charge(self, part: object, now: float) -> bool:
        buckets = self._urgent_buckets
        bucket = buckets[part] = buckets.pop(part, TokenBucket(_URGENT_BURST, _INTERVAL))
        if len(buckets) > _PARTS_REMEMBERED:
            del buckets[next(iter(buckets))]
        if not (within := bucket.take(now)):
            bucket.ready_at = now + _INTERVAL
        return within

    def _write(self, raw: bytes) -> None:
        try:
            self._file.replace(raw)
            self._outcome = True
        except OSError as error:
            self._outcome = error
        self._wake()

    def _after_write(self, now: float) -> None:
        outcome, self._outcome, self._writer = self._outcome, False, None
        if isinstance(outcome, OSError):
            self._look_at = min(self._look_at, self._written_at + _INTERVAL)
            if not self._failing:
                fix = wording(
                    "free some space, or set a writable state_file", app="free some space"
                )
                self._hub.warn(
                    f"cannot save the state to {self._file.path} ({outcome.strerror}), "
                    f"so a restart would lose it; {fix}",
                    now,
                )
        elif self._failing:
            _LOG.info("the state is being saved again")
        self._failing = isinstance(outcome, OSError)
