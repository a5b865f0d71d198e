"""Edges from the buttons' lines to the hub. A failure costs the buttons alone, and is retried."""

import logging
import select
from collections.abc import Callable
from contextlib import suppress

from ..bus.buttons import ButtonLines
from ..clock import EPSILON, NEVER, Now, TokenBucket
from ..protocol.hub import Hub

_LOG = logging.getLogger(__name__)

_RETRY_SECONDS = 10


class ButtonInput:
    """Owns the lines. Lines that do not open at the start are an error."""

    def __init__(self, open_lines: Callable[[], ButtonLines] | None, hub: Hub, now: float) -> None:
        self._open_lines, self._hub = open_lines, hub
        self._lines: ButtonLines | None = None
        self._retry_at = NEVER
        self._warnings = TokenBucket(1, 3600)
        self._has_warned = False
        self._open(now)

    @property
    def files(self) -> list[int]:
        """The files to wait on."""
        return [self._lines.fileno()] if self._lines else []

    @property
    def deadline(self) -> float:
        """When `poll` is due, even if no file is readable."""
        return self._hub.buttons.deadline if self._lines else self._retry_at

    def poll(self, now: Now) -> None:
        """Pass on the edges that are waiting, and then do what is due."""
        try:
            if lines := self._lines:
                if select.select([lines], [], [], 0)[0]:
                    for edge in lines.read():
                        self._hub.buttons.edge(*edge, now)
                self._hub.buttons.check(lines.is_down, now)
            elif now.monotonic + EPSILON >= self._retry_at:
                self._open(now.monotonic)
        except Exception as error:  # gpiod has classes of its own
            self.close()
            self._retry_at = now.monotonic + _RETRY_SECONDS
            if not self._has_warned and self._warnings.take(now.monotonic):
                self._has_warned = True
                message = f"reading the buttons failed ({error}); trying again until it works"
                self._hub.warn(message, now.monotonic)

    def close(self) -> None:
        """Release the lines."""
        lines, self._lines = self._lines, None
        if lines:
            with suppress(Exception):
                lines.close()

    def _open(self, now: float) -> None:
        if self._open_lines:
            self._lines = self._open_lines()
            self._hub.buttons.start(self._lines.is_down, now)
            if self._has_warned:
                self._has_warned = False
                _LOG.info("the buttons work again")
