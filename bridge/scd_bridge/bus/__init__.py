"""Bytes to pins: one file for each driver, behind one small protocol."""

from typing import Protocol

from ..errors import BusError

RESET_SECONDS = 0.001  # the chip needs 600 ns


class BusNotYetError(BusError):
    """The device tree enables an SPI bus, but the kernel has not started it. Try again."""


class Bus(Protocol):
    """An open bus. Its methods raise BusError or OSError."""

    def write(self, load: int, data: bytes) -> None:
        """Send bytes to the module on a LOAD pin, with one LOAD pulse for each."""

    def reset(self) -> None:
        """Pulse RST, if it is wired."""

    def close(self) -> None:
        """Release the pins, leaving LOAD and RST high."""
