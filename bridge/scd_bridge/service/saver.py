"""When to write the state file: soon after a change, but seldom enough to spare an SD card.

- Changes share one rate limit. When it is used up, they wait for up to a minute.
- The power, the pin, each alarm and each acknowledgement are urgent, and have a rate limit each. So
  a new alarm is always written at once. An alarm that keeps changing waits like any other change,
  until it has not changed for a minute.
- Running timers are written each minute, so that a power cut adds at most a minute to them.
  `display/saved.py` names the long ones that are written less often, and the changes that can wait.
"""

import logging
import threading
from collections.abc import Callable

from msgspec.structs import replace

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
        self._seen, interval = self._look()
        self._saved = self._seen
        self._written_at = now
        self._writer: threading.Thread | None = None
        self._outcome: OSError | bool = False  # True once written; reset when it has been seen
        self._failing = False
        self._look_at = now + interval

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
        before = self._seen
        self._seen, interval = self._look()
        changed = self._seen != self._saved
        interval = _INTERVAL if self._failing else interval
        if (changed and (self._is_urgent(before, now) or self._bucket.take(now))) or (
            now + EPSILON >= self._written_at + interval
        ):
            self._saved, self._written_at, changed = self._seen, now, False
            raw = self._file.encode(self._hub.records(), now)
            self._writer = threading.Thread(target=self._write, args=(raw,))
            self._writer.start()
        self._look_at = min(
            self._bucket.ready_at if changed else NEVER,
            self._written_at + interval,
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

    def _look(self) -> tuple[dict[str, Record], float]:
        """Give the state as far as a change causes a write, and how often to write without one."""
        records = self._hub.records(whole=False)
        interval = min(records[key].display.save_interval for key in self._hub.channels)
        outlines = {
            key: replace(one, display=one.display.outline()) for key, one in records.items()
        }
        return outlines, interval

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
