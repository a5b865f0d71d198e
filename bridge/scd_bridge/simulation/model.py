"""A model of one chip that executes bytes and reports any use that the datasheet forbids.

Its numbers are copied from the datasheet on purpose, not shared with the writer that it checks.
"""

import random
from collections import deque
from collections.abc import Callable

from ..chip.module import Module
from ..dots import FULL, Cells, lit

_DUTY = {0xF0: 100, 0xF1: 53, 0xF2: 40, 0xF3: 27, 0xF4: 20, 0xF5: 13, 0xF6: 6.6, 0xF8: 53, 0xFF: 0}
ADDRESSES = {*range(0xA0, 0xA8), *range(0xB0, 0xBA)}  # those of every part


class Chip:
    """Starts as the worst power-up would leave it: random RAM at 100%."""

    def __init__(self, module: Module, report: Callable[[str], None]) -> None:
        self.module = module
        self.received: deque[int] = deque(maxlen=10_000)
        # No datasheet says what another part's address does. Only the wiring test may send one.
        self.ignores_foreign_addresses = False
        self._report = report
        self.power_up()

    def power_up(self) -> None:
        """Lose everything, as in a brown-out."""
        noise = random.Random(self.module.load)
        self.ram = [noise.getrandbits(25) for _ in range(self.module.characters)]
        self._random = [FULL] * self.module.characters
        self._selected = 0
        self._control = 0xF0

    def reset(self) -> None:
        """Act on RST."""
        self._clear()
        self._control = 0xF0

    @property
    def duty(self) -> float:
        """The duty in percent; 0 when powered down."""
        return _DUTY[self._control]

    @property
    def glowing(self) -> Cells:
        """The dots that give light, in address order."""
        if self._control in (0xF8, 0xFF):
            return (FULL if self.duty else 0,) * len(self.ram)
        return tuple(self.ram)

    def execute(self, byte: int) -> None:
        """Act on one byte."""
        self.received.append(byte)
        if byte < 0xA0:
            shift = 20 - 5 * (byte >> 5)
            others = ~(31 << shift)
            self.ram[self._selected] = self.ram[self._selected] & others | (byte & 31) << shift
            self._random[self._selected] &= others
        elif 0 <= byte - self.module.address_base < len(self.ram):
            self._selected = byte - self.module.address_base
        elif byte == 0xC0:
            self._clear()
        elif byte in _DUTY:
            self._control = byte
        elif not (self.ignores_foreign_addresses and byte in ADDRESSES):
            self._report(f"byte {byte:02X} is not documented for this part")
        if self._control == 0xF0:
            if any(self._random):
                self._report("random RAM is lit at 100%")
            elif (count := lit(self.ram)) > self.module.part.family.led_limit:
                self._report(f"{count} LEDs are lit at 100%, which is over the limit")

    def _clear(self) -> None:
        self.ram = [0] * len(self.ram)
        self._random = [0] * len(self.ram)
        self._selected = 0
