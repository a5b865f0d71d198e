"""Show that the loop is still running: to systemd, or to a container's health check."""

import socket
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..clock import NEVER

_HEARTBEAT_SECONDS = 5  # the Dockerfile's HEALTHCHECK allows four times this


class Watchdog:
    """Sends sd_notify messages, and touches a heartbeat file, if the environment enables them."""

    def __init__(self, environ: Mapping[str, str]) -> None:
        address = environ.get("NOTIFY_SOCKET", "")
        self._address = "\0" + address[1:] if address.startswith("@") else address
        self._heartbeat_file = environ.get("SCD_HEARTBEAT_FILE")
        microseconds = environ.get("WATCHDOG_USEC", "")
        self._interval = int(microseconds) / 2e6 if microseconds.isdecimal() else 0
        if self._heartbeat_file:
            self._interval = min(self._interval or NEVER, _HEARTBEAT_SECONDS)
        self.deadline = -NEVER

    def poll(self, now: float) -> None:
        """Call this from the loop that draws, so that the signals stop if that loop is stuck."""
        if now >= self.deadline:
            if self.deadline == -NEVER:
                self.notify("READY=1")
            if self._interval:
                self.notify("WATCHDOG=1")
            if self._heartbeat_file:
                with suppress(OSError):  # the health check then fails, which reports it
                    Path(self._heartbeat_file).touch()
            self.deadline = now + (self._interval or NEVER)

    def notify(self, state: str) -> None:
        """Send one notification to systemd."""
        if self._address:
            with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sock:
                sock.sendto(state.encode(), socket.MSG_DONTWAIT, self._address)
