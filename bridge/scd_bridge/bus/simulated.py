"""The `simulated` driver: the real wire protocol, played into the chip model."""

import time

from ..config.model import Config
from ..errors import BusError
from ..simulation.board import Board
from . import RESET_SECONDS
from .bitbang import BitBang

_CALL_NS = 300  # we take this as the least that one GPIO call from Python costs on a Pi


def make_board(config: Config) -> Board:
    """Wire chip models as a configuration says."""
    bus = config.bus
    return Board(config.modules, bus.data, bus.clock, bus.reset, bus.mux_clock_leader)


class CallClock:
    """A clock for edges. It assumes the fastest possible calls, and adds only real sleeps."""

    def __init__(self) -> None:
        self._nanoseconds = 0
        self._last_call = time.monotonic()

    def __call__(self) -> int:
        """Return the time of the call that is being made."""
        now = time.monotonic()
        gap, self._last_call = now - self._last_call, now
        self._nanoseconds += int(gap * 1e9) if gap >= RESET_SECONDS * 0.9 else _CALL_NS
        return self._nanoseconds


class SimulatedBus(BitBang):
    """Raises BusError for anything that the datasheet forbids."""

    def __init__(self, config: Config) -> None:
        self.board = make_board(config)
        clock = CallClock()
        super().__init__(config.bus, lambda pin, level: self.board.drive(pin, level, clock()))

    def write(self, load: int, data: bytes) -> None:
        """Send bytes to one simulated module."""
        super().write(load, data)
        if self.board.objections:
            raise BusError(f"the simulated chip objects: {self.board.objections[0]}")
