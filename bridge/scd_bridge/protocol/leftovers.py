"""Use the messages retained under our id to find removed displays and a second bridge."""

from collections.abc import Iterator

import msgspec

from ..clock import EPSILON, NEVER, TokenBucket
from .channel import Message
from .retained import Delivery


class TopicCleanup:
    """Erases the retained topics of displays that have left the configuration."""

    def __init__(self) -> None:
        self._removed_displays: set[str] = set()
        self._to_erase: list[str] = []
        self._erased: set[str] = set()
        self._not_before = -NEVER

    @property
    def deadline(self) -> float:
        """When `erasures` is next due."""
        return self._not_before if self._to_erase else NEVER

    def add_display(self, key: str, state_topic: str) -> None:
        """Note a removed display, which was found by its retained state."""
        self._removed_displays.add(key)
        self._to_erase.append(state_topic)

    def postpone(self, until: float) -> None:
        """Erase nothing before this time."""
        self._not_before = until

    def claims(self, key: str, topic: str, payload: bytes, delivery: Delivery) -> bool:
        """Consume a removed display's retained command, or the echo of our own erasure of it."""
        if key in self._removed_displays and delivery is Delivery.REPLAY:
            self._to_erase.append(topic)
            self._erased.add(topic)
        elif topic in self._erased and not payload:
            self._erased.remove(topic)
        else:
            return False
        return True

    def erasures(self, now: float) -> Iterator[Message]:
        """Yield the empty messages that are due."""
        while now + EPSILON >= self.deadline:
            yield Message(self._to_erase.pop(), b"", retain=True)


class _Info(msgspec.Struct):
    instance: str = ""


class TwinDetector:
    """Notices a second bridge with our id.

    At the first connection, the retained `info` is from our own last run. If it is from another
    process at three connections in a row, that process is still running.
    """

    def __init__(self, instance: str) -> None:
        self._instance = instance
        self._sightings = 0
        self._warnings = TokenBucket(1, 60)

    def is_found(self, info: bytes, now: float) -> bool:
        """Look at a retained `info`, and return whether to warn of a second bridge."""
        try:
            instance = msgspec.json.decode(info, type=_Info).instance
        except (ValueError, msgspec.DecodeError, RecursionError):
            return False
        self._sightings = 0 if instance == self._instance else self._sightings + 1
        return self._sightings >= 3 and self._warnings.take(now)
