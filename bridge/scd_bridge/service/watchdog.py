"""Tell systemd that the bridge is ready, and that its loop still turns."""

import socket
from collections.abc import Mapping
from contextlib import suppress

from ..clock import NEVER


class Watchdog:
    """Speaks the sd_notify protocol; outside systemd it does nothing."""

    def __init__(self, environ: Mapping[str, str]) -> None:
        address = environ.get("NOTIFY_SOCKET", "")
        self._address = "\0" + address[1:] if address.startswith("@") else address
        microseconds = environ.get("WATCHDOG_USEC", "")
        self._interval = int(microseconds) / 2e6 if microseconds.isdecimal() else 0
        self.deadline = -NEVER

    def tend(self, now: float) -> None:
        """Call this after drawing, from the loop that draws: a stuck loop then goes quiet."""
        if now >= self.deadline:
            if self.deadline == -NEVER:
                self.tell("READY=1")
            if self._interval:
                self.tell("WATCHDOG=1")
            self.deadline = now + (self._interval or NEVER)

    def tell(self, state: str) -> None:
        """Send one notification."""
        if self._address:
            with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sock:
                sock.sendto(state.encode(), socket.MSG_DONTWAIT, self._address)
