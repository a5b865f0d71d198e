"""Pins that both an SPI bus and plain GPIO can claim.

A Pi gives a pin to the driver that claimed it last, and does not notify the previous owner. That
driver's writes then succeed but reach no pin, so each kind of driver has to check for itself.
"""

from collections.abc import Callable
from contextlib import suppress

from ..config.model import BusConfig, Config
from ..errors import BusError
from . import advice, gpiod_lines, rpi_gpio
from .bitbang import BitBang, idle_levels
from .device_tree import HARDWARE_PINS, Controller, controllers


def all_pins(config: Config) -> set[int]:
    """Return every pin that the configuration uses."""
    return set(idle_levels(config.bus, config.loads))


def conflicting_buses(config: Config) -> list[Controller]:
    """List the enabled SPI buses that use one of the configuration's pins."""
    ours = all_pins(config)
    return [bus for bus in controllers(config.bus) if not bus.pins.isdisjoint(ours)]


def warnings(config: Config, plain_pins: set[int]) -> list[str]:
    """Return a warning for each SPI bus that loses some of these pins."""
    found = []
    for bus in controllers(config.bus):
        if taken := bus.pins & plain_pins:
            fix = "turn that bus off, or use other pins"
            if bus.wires == HARDWARE_PINS[0] == (config.bus.data, config.bus.clock):
                fix = f"to use SPI instead, {advice.use_spi_with_chip_selects()}"
            found.append(
                f"this takes {advice.pin_list(taken)} from {bus.name}, which is enabled, "
                f"and may leave that bus dead until a reboot; {fix}"
            )
    return found


def check_spi_has_its_pins(config: BusConfig) -> None:
    """Raise BusError if data or clock is known to have been taken from a Pi's own SPI bus."""
    wires = (config.data, config.clock)
    if wires not in HARDWARE_PINS.values():
        return
    taken: list[int] = []
    try:
        taken = rpi_gpio.not_spi(wires)
    except BusError:
        # The kernel still reports a line as an output after it is released.
        with suppress(BusError):
            taken = gpiod_lines.outputs(gpiod_lines.find_chip(config.chip), wires)
    if taken:
        raise BusError(
            f"SPI has lost {advice.pin_list(taken)} to plain GPIO, so its writes would reach "
            "no pin; reboot to give them back"
        )


class LateSpiGuard:
    """A bit-banged bus on the pins of SPI buses that the kernel has not started yet."""

    def __init__(self, inner: BitBang, reclaim: Callable[[], None], late: list[Controller]) -> None:
        self._inner, self._reclaim, self._late = inner, reclaim, late

    def write(self, load: int, data: bytes) -> None:
        """Send bytes to one module, unless SPI has started and taken the pins."""
        for bus in self._late:
            if bus.started:
                raise BusError(f"the kernel has started {bus.name}, which took the pins")
        # If SPI failed to start because we hold a chip select, it has silently reset the pins.
        self._reclaim()
        self._inner.write(load, data)

    def reset(self) -> None:
        """Pulse RST, if it is wired."""
        self._inner.reset()

    def close(self) -> None:
        """Release the pins."""
        self._inner.close()
