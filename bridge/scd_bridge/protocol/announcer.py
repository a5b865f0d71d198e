"""Keep the broker's discovery topics the same as the configuration.

- Displays and buttons are announced on each connection, since the broker may have lost them.
- An announcement that is no longer configured is erased, until the broker acknowledges the erasure.
  The state file remembers it. So does the `info` that the broker retains, for when the state file
  is lost or the broker goes back to an older store.
- A removed display's `state` is erased after its entities, since they would log an empty state.
- If discovery has never been on, nothing is stored and nothing is sent.
- Some brokers refuse a topic by hanging up. A prefix that has twice got no answer is skipped
  for one connection.
"""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..config.model import Config
from . import discovery
from .channel import Message
from .discovery import Announcement
from .leftovers import TopicCleanup
from .topics import Topics

_LOG = logging.getLogger(__name__)

_HANG_UPS = 2
_CLEANUP_DELAY = 3


class Batch(NamedTuple):
    """Messages under one prefix, which the broker must acknowledge."""

    prefix: str
    announcements: frozenset[Announcement]
    messages: list[Message]


class Announcer:
    """Produces the discovery messages, and tracks the broker's acknowledgements."""

    def __init__(self, config: Config, topics: Topics, cleanup: TopicCleanup) -> None:
        self.revision = 0  # rises when what the state file keeps may have changed
        self._config, self._topics, self._cleanup = config, topics, cleanup
        self._accepted: set[Announcement] = set()  # by the broker
        self._wanted: set[Announcement] = set()
        if config.mqtt.discovery:
            prefix = config.mqtt.discovery_prefix
            self._wanted = {Announcement(prefix, key) for key in config.displays}
            self._wanted |= {Announcement(prefix, key, is_button=True) for key in config.buttons}
        self._found: set[Announcement] = set()
        self._due: set[Announcement] = set()
        self._unanswered: list[Batch] = []
        self._hang_ups: Counter[str] = Counter()
        self._skipped: set[str] = set()
        self._warned: set[str] = set()

    def restore(self, display: str, prefixes: Iterable[str]) -> None:
        """Restore a display's discovery prefixes from the state file."""
        self._accepted |= discovery.usable(Announcement(prefix, display) for prefix in prefixes)

    def restore_buttons(self, buttons: Iterable[tuple[str, str]]) -> None:
        """Restore the buttons that a record of the state file lists."""
        self._accepted |= discovery.usable(Announcement(*one, is_button=True) for one in buttons)

    def prefixes_of(self, display: str) -> tuple[str, ...]:
        """List the prefixes under which the broker has a display, for the state file."""
        displays = (one for one in self._accepted if not one.is_button)
        return tuple(sorted(one.prefix for one in displays if one.key == display))

    def buttons_with(self, display: str) -> tuple[tuple[str, str], ...]:
        """List the buttons that the broker has, for the first display's record alone."""
        if display != next(iter(self._config.displays)):
            return ()
        return tuple(sorted((one.prefix, one.key) for one in self._accepted if one.is_button))

    def found_info(self, payload: bytes, now: float) -> None:
        """Handle the `info` that the broker held when we connected."""
        found = discovery.listed_in(payload) - self._wanted - self._accepted - self._found
        self._found |= found
        self._schedule(found, now)

    def connected(self, now: float) -> None:
        """Begin again with a new connection."""
        self._hang_ups.update({batch.prefix for batch in self._unanswered})
        self._unanswered.clear()
        self._skipped = {key for key, count in self._hang_ups.items() if count >= _HANG_UPS}
        for prefix in self._skipped:
            del self._hang_ups[prefix]
            self._warn(prefix, "it hangs up")
        self._schedule(self._wanted | self._accepted | self._found, now)

    def batches(self) -> Iterator[Batch]:
        """Yield the batches that are due to be published."""
        if not self._due:
            return
        # The configured displays come first, in case the broker hangs up on an earlier prefix.
        due = sorted(
            self._due, key=lambda announcement: (announcement not in self._wanted, announcement)
        )
        self._due = set()
        for prefix in dict.fromkeys(announcement.prefix for announcement in due):
            if prefix not in self._skipped:
                announcements = [
                    announcement for announcement in due if announcement.prefix == prefix
                ]
                messages = [
                    message
                    for announcement in announcements
                    for message in self._messages(announcement)
                ]
                self._unanswered.append(batch := Batch(prefix, frozenset(announcements), messages))
                yield batch

    def answered(self, batch: Batch, refusal: str | None) -> None:
        """Record that the broker accepted or refused a batch."""
        self._unanswered.remove(batch)
        del self._hang_ups[batch.prefix]
        if refusal:
            self._warn(batch.prefix, refusal)
        else:
            self._accepted = (self._accepted - batch.announcements) | (
                batch.announcements & self._wanted
            )
            self.revision += 1
            self._found -= batch.announcements
            self._warned.discard(batch.prefix)

    def _schedule(self, announcements: set[Announcement], now: float) -> None:
        if announcements:
            self._due |= announcements
            self._cleanup.postpone(now + _CLEANUP_DELAY)

    def _messages(self, announcement: Announcement) -> list[Message]:
        topics, key = self._topics, announcement.key
        if announcement not in self._wanted:
            return discovery.erasures(topics, announcement)
        if announcement.is_button:
            return [discovery.button_message(topics, announcement, self._config.buttons[key].name)]
        return discovery.config_messages(topics, announcement, self._config.displays[key])

    def _warn(self, prefix: str, refusal: str) -> None:
        if prefix not in self._warned:
            self._warned.add(prefix)
            wanted = any(announcement.prefix == prefix for announcement in self._wanted)
            loss = "the displays are not announced" if wanted else "old announcements remain"
            _LOG.warning(
                "the broker refuses %s (%s), so %s; allow it in the broker's ACL, and restart",
                discovery.topic_filter(self._topics, prefix),
                refusal,
                loss,
            )
