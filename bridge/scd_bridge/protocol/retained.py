"""Make a retained command take effect once, however often the broker replays it.

The ledger holds a digest of the payload that the broker retains on each command topic. It is saved
with the state, so a replay is recognised after a restart too. The exception is a page or an
indicator that is not kept. Its digest must cause no write, and after a restart the replay should
bring it back.

A broker that crashes goes back to the store that it last saved, and replays older commands. To
notice that, the retained `state` carries a snapshot of the ledger. If the broker's snapshot is
older than our ledger, the commands in that snapshot have been carried out already.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from typing import Annotated

import msgspec

_MAX_TOPICS = 1024
_ONE_SHOT = frozenset(
    f"set/{name}"
    for name in (
        *("notify", "dismiss", "acknowledge", "show", "clear", "lamp_test"),
        *("watch", "request", "preview"),
    )
)
# On these, an empty payload can only be someone deleting the retained message.
_NEVER_EMPTY = frozenset(
    {"set", "set/state", "set/brightness", "set/notify", "set/show", "set/request", "set/preview"}
)


class Delivery(Enum):
    """How a command reached us."""

    LIVE = auto()  # just published, and not retained
    LIVE_RETAINED = auto()  # just published, and retained
    LIVE_UNMARKED = auto()  # just published; MQTT 3.1.1 does not show whether it was retained
    REPLAY = auto()  # from the broker's store, on subscribing
    RECALL = auto()  # from the broker's store, but known to have reached us live


class Snapshot(msgspec.Struct):
    """A ledger at one moment."""

    serial: Annotated[int, msgspec.Meta(ge=0, le=2**53)] = 0
    digests: dict[str, str] = {}


class _State(msgspec.Struct):
    retained: Snapshot


class Ledger:
    """The retained commands of one display."""

    def __init__(self, digests: dict[str, str], serial: int = 0) -> None:
        self.digests = digests
        self.serial = serial  # counts the changes of the digests
        self.topics_with_keep_off: set[str] = set()  # they retain a page or an indicator
        self._outdated: dict[str, str] = {}

    def snapshot(self) -> Snapshot | None:
        """Return the snapshot for the `state`, or None if no command has ever been retained."""
        digests = {path: digest for path, digest in sorted(self.digests.items()) if digest}
        return Snapshot(self.serial, digests) if self.serial or digests else None

    def compare(self, state: bytes) -> None:
        """Look at the `state` that the broker retains, before its replay of the commands."""
        with suppress(ValueError, msgspec.DecodeError, RecursionError):
            theirs = msgspec.json.decode(state, type=_State).retained
            self._outdated = theirs.digests if theirs.serial < self.serial else {}
            self.serial = max(self.serial, theirs.serial)

    def digests_to_save(self, wanted: Callable[[str], bool]) -> dict[str, str]:
        """Return the digests to save. Those with `keep` off are included only if `wanted`."""
        digests = self.digests.items()
        return {
            path: digest
            for path, digest in digests
            if path not in self.topics_with_keep_off or wanted(path)
        }

    def admit(self, path: str, payload: bytes, delivery: Delivery) -> bool:
        """Record a message, and return whether its command should be applied."""
        if delivery is Delivery.LIVE:
            return True
        if not payload:
            was_retained = path in self.digests
            self.serial += bool(self.digests.pop(path, None))
            self.topics_with_keep_off.discard(path)
            only_erases = path in _NEVER_EMPTY or (was_retained and path in _ONE_SHOT)
            return delivery is not Delivery.LIVE_RETAINED or not only_erases
        if delivery is Delivery.LIVE_UNMARKED:
            return True
        if path in _ONE_SHOT:
            # No replay of it is carried out, so it needs no digest.
            if path not in _NEVER_EMPTY:
                self.digests.setdefault(path, "")
            return delivery is Delivery.LIVE_RETAINED
        digest = hashlib.sha256(payload).hexdigest()[:16]
        is_new = self.digests.pop(path, None) != digest
        self.serial += is_new
        is_new &= self._outdated.pop(path, None) != digest
        if len(path) < 256:  # no command has a longer path
            self.digests[path] = digest
        if len(self.digests) > _MAX_TOPICS:
            oldest = next(iter(self.digests))
            del self.digests[oldest]
            self.topics_with_keep_off.discard(oldest)
        return delivery is Delivery.LIVE_RETAINED or (delivery is Delivery.REPLAY and is_new)
