"""The wire protocol in software, for any library that can set a pin."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import product

from ..chip.writer import CLEAR
from ..config.model import BusConfig
from . import RESET_SECONDS

# Each byte's eight bits, least significant first.
_BITS = [bits[::-1] for bits in product((0, 1), repeat=8)]


class BitBang:
    """Makes one call for each edge. On any Pi, a call takes longer than the chip requires."""

    def __init__(self, config: BusConfig, set_pin: Callable[[int, int], object]) -> None:
        self._config = config
        self._set_pin = set_pin

    def write(self, load: int, data: bytes) -> None:
        """Send bytes to one module."""
        set_pin, data_pin, clock = self._set_pin, self._config.data, self._config.clock
        for byte in data:
            bits = _BITS[byte]
            # Setting the first bit here also makes the gap between two bytes two calls long.
            level = bits[0]
            set_pin(data_pin, level)
            set_pin(load, 0)
            for bit in bits:
                if bit != level:
                    set_pin(data_pin, bit)
                    level = bit
                set_pin(clock, 1)
                set_pin(clock, 0)
            set_pin(load, 1)

    @contextmanager
    def holding(self, levels: Mapping[int, int]) -> Iterator[None]:
        """Hold pins for a meter, and then return them to their idle levels."""
        idle = idle_levels(self._config, [])
        time.sleep(RESET_SECONDS)  # more than the gap that must follow a byte
        try:
            for pin, level in levels.items():
                self._set_pin(pin, level)
            yield
        finally:
            for pin, level in levels.items():
                if pin in idle:
                    self._set_pin(pin, idle[pin])
                elif not level:
                    # A chip executes whatever it has when LOAD rises, so give it a byte first.
                    self.write(pin, CLEAR)

    def reset(self) -> None:
        """Pulse RST, if it is wired."""
        if self._config.reset is not None:
            pulse_reset(self._set_pin, self._config.reset)

    def close(self) -> None:
        """Leave the pins as they are."""


def pulse_reset(set_pin: Callable[[int, int], object], pin: int) -> None:
    """Take RST low and high again."""
    for level in (0, 1):
        set_pin(pin, level)
        time.sleep(RESET_SECONDS)


def idle_levels(config: BusConfig, loads: list[int]) -> dict[int, int]:
    """Return every pin's idle level. LOAD comes first, so that modules ignore the other pins."""
    high = loads if config.reset is None else [*loads, config.reset]
    return dict.fromkeys(high, 1) | {config.clock: 0, config.data: 0}
