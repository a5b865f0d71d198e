"""Read the system's clocks, and have Linux report a step of the clock or a new time zone."""

import ctypes
import logging
import os
import time
from contextlib import suppress
from pathlib import Path

from ..clock import Now

_LOG = logging.getLogger(__name__)

_FLAGS = os.O_NONBLOCK | os.O_CLOEXEC
_ABSOLUTE_AND_CANCEL_ON_SET = 0x3  # <sys/timerfd.h>
# From <sys/inotify.h>. A file that is replaced loses a link, which counts as an attribute.
_CHANGED = 0x4 | 0x8 | 0x400 | 0x800  # ATTRIB, CLOSE_WRITE, DELETE_SELF, MOVE_SELF
_APPEARED = 0x80 | 0x100  # MOVED_TO, CREATE
_DONT_FOLLOW = 0x2000000


def read_clocks() -> Now:
    """Return the present time."""
    return Now(time.monotonic(), time.time())


class ClockWatch:
    """Wait for one of `files` to be readable, then call `catch_up`."""

    def __init__(self) -> None:
        self.files: list[int] = []
        self._libc = ctypes.CDLL(None, use_errno=True)
        self._failed = False

    def catch_up(self) -> None:
        """Renew the watches, and only then read the time zone, so that no change is missed."""
        self.close()
        for watch in (self._watch_the_clock, self._watch_the_zone):
            try:
                watch()
            except AttributeError:  # not Linux
                pass
            except OSError as error:
                if not self._failed:
                    _LOG.warning(
                        "cannot watch the system's clock and time zone (%s); "
                        "restart the bridge after changing them",
                        error.strerror,
                    )
                self._failed = True
        _read_the_zone()

    def close(self) -> None:
        """Stop watching."""
        while self.files:
            os.close(self.files.pop())

    def _watch_the_clock(self) -> None:
        timer = self._call("timerfd_create", time.CLOCK_REALTIME, _FLAGS)
        self.files.append(timer)
        never = bytes(32)  # a timer that is not armed is cancelled all the same
        self._call("timerfd_settime", timer, _ABSOLUTE_AND_CANCEL_ON_SET, never, None)

    def _watch_the_zone(self) -> None:
        zone = Path(os.environ.get("TZ", "/etc/localtime").removeprefix(":"))
        if not zone.is_absolute():
            return  # TZ names a zone, and the system's does not count
        watcher = self._call("inotify_init1", _FLAGS)
        self.files.append(watcher)

        def watch(path: Path, events: int) -> bool:
            with suppress(FileNotFoundError):
                return self._call("inotify_add_watch", watcher, bytes(path), events) > 0
            return False

        # Its folder changes often, so it is watched only while the file is missing.
        if not watch(zone, _CHANGED | _DONT_FOLLOW):
            watch(zone.parent, _APPEARED)
            watch(zone, _CHANGED | _DONT_FOLLOW)
        watch(zone, _CHANGED)  # the link's target, which an upgrade of tzdata replaces

    def _call(self, name: str, *arguments: object) -> int:
        result: int = getattr(self._libc, name)(*arguments)
        if result < 0:
            number = ctypes.get_errno()
            raise OSError(number, os.strerror(number))
        return result


def _read_the_zone() -> None:
    # The C library reads a file that TZ names only when TZ itself has changed.
    if (named := os.environ.get("TZ")) is not None:
        os.environ["TZ"] = "UTC0"
        time.tzset()
        os.environ["TZ"] = named
    time.tzset()
