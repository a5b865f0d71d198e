"""Pictures to the bus: a clean start, the periodic rewrite, and recovery from bus errors."""

import logging
from collections.abc import Callable
from contextlib import suppress

from ..bus import Bus, BusNotYetError
from ..chip.chain import Chain, Picture, Writes
from ..chip.levels import Level
from ..clock import EPSILON, NEVER, TokenBucket
from ..config.model import Config
from ..errors import BusError

_LOG = logging.getLogger(__name__)

_REWRITE_SECONDS = 30
_FIRST_RETRY, _SLOWEST_RETRY = 0.1, 5.0


class Output:
    """Owns the bus.

    A bus that does not open at the start is an error, unless it is only late. After the start,
    every failure is retried.
    """

    def __init__(
        self, config: Config, open_bus: Callable[[], Bus], warn: Callable[[str, float], None]
    ) -> None:
        modules = {key: display.modules for key, display in config.displays.items()}
        self._chain = Chain(modules, config.bus.mux_clock_leader)
        self._pictures = dict.fromkeys(modules, Picture((), Level.OFF))
        self._open_bus, self._warn = open_bus, warn
        self._bus: Bus | None = None
        try:
            self._bus = open_bus()
        except BusNotYetError as error:
            _LOG.info("waiting for the bus: %s", error)
        self._started = False
        self._retry_after = _FIRST_RETRY
        self._warnings = TokenBucket(5, 60)
        self._failing: type[Exception] | None = None
        self.deadline = -NEVER

    def draw(self, pictures: list[tuple[str, Picture]], now: float) -> None:
        """Show new pictures, and do what is due."""
        self._pictures.update(pictures)
        try:
            if self._started:
                for key, picture in pictures:
                    self._send(self._chain.show(key, picture))
            if now + EPSILON >= self.deadline:
                if not self._started:
                    self._start()
                self._send(self._chain.rewrite())
                self.deadline, self._retry_after = now + _REWRITE_SECONDS, _FIRST_RETRY
                if self._failing:
                    self._failing = None
                    _LOG.info("the bus works again, and every module has been rewritten")
        except Exception as error:  # each GPIO library has its own classes
            self._fail(error, now)

    def power_down(self, now: float) -> None:
        """Darken every module."""
        self.draw([(key, Picture((), Level.OFF)) for key in self._pictures], now)

    def close(self) -> None:
        """Release the bus."""
        bus, self._bus, self._started = self._bus, None, False
        if bus:
            with suppress(BusError, OSError):
                bus.close()

    def _start(self) -> None:
        self._bus = self._bus or self._open_bus()
        self._bus.reset()
        self._send(self._chain.clear())
        for key, picture in self._pictures.items():
            self._send(self._chain.show(key, picture))
        self._started = True

    def _send(self, writes: Writes) -> None:
        assert self._bus
        for load, data in writes:
            self._bus.write(load, data)

    def _fail(self, error: Exception, now: float) -> None:
        self.close()
        self.deadline = now + self._retry_after
        self._retry_after = min(self._retry_after * 2, _SLOWEST_RETRY)
        late = isinstance(error, BusNotYetError)
        if late and self._retry_after < _SLOWEST_RETRY:
            return  # at boot, a few seconds are usual
        if type(error) is not self._failing and self._warnings.take(now):
            self._failing = type(error)
            what = "the bus is not there yet" if late else "writing to the bus failed"
            self._warn(f"{what} ({error}); trying again until it works", now)
