"""The table of drivers, and the choice that `auto` makes among them."""

import logging
import time
from collections.abc import Callable
from typing import NamedTuple

from ..config.model import BusConfig, Config, Driver
from ..config.runtime import set_to, wording
from ..errors import BusError, NoPinsError
from . import Bus, advice, board, device_tree, gpiod_lines, rpi_gpio, sharing, spi
from .simulated import SimulatedBus
from .spi_devices import find_devices

_LOG = logging.getLogger(__name__)

# How long `auto` waits for an enabled SPI bus. Some kernels never start a bus with many devices.
SPI_WAIT_SECONDS = 60
_waiting_since: dict[str, float] = {}


class _DriverEntry(NamedTuple):
    check: Callable[[Config], None]  # raises BusError if `open` would fail, and sets no pin
    open: Callable[[Config], Bus]
    gpio_pins: Callable[[Config], set[int]]  # the pins that it sets as plain GPIO


def _check_gpiod(config: Config) -> None:
    _refuse_chip_selects(config)
    _check_gpiod_lines(config)


def _check_gpiod_lines(config: Config) -> None:
    gpiod_lines.check_free(gpiod_lines.find_chip(config.bus.chip), sharing.all_pins(config))


def _check_rpi_gpio(config: Config) -> None:
    gpio = rpi_gpio.import_gpio()
    if hasattr(gpio, "lgpio"):
        _refuse_chip_selects(config)
    else:
        rpi_gpio.check_access(gpio, config.bus.data)


def _open_bit_banged(
    bus_class: Callable[[BusConfig, list[int]], gpiod_lines.GpiodBus | rpi_gpio.RpiGpioBus],
    config: Config,
) -> Bus:
    late = [bus for bus in sharing.conflicting_buses(config) if not bus.started]
    bus = bus_class(config.bus, config.loads)
    return sharing.LateSpiGuard(bus, bus.reclaim, late) if late else bus


DRIVERS: dict[Driver, _DriverEntry] = {
    "spi": _DriverEntry(
        check=lambda config: spi.check_spi(config.bus, config.loads),
        open=lambda config: spi.SpiBus(config.bus, config.loads),
        gpio_pins=lambda config: set() if config.bus.reset is None else {config.bus.reset},
    ),
    "gpiod": _DriverEntry(
        check=_check_gpiod,
        open=lambda config: _open_bit_banged(gpiod_lines.GpiodBus, config),
        gpio_pins=sharing.all_pins,
    ),
    "rpi-gpio": _DriverEntry(
        check=_check_rpi_gpio,
        open=lambda config: _open_bit_banged(rpi_gpio.RpiGpioBus, config),
        gpio_pins=sharing.all_pins,
    ),
    "simulated": _DriverEntry(check=lambda _: None, open=SimulatedBus, gpio_pins=lambda _: set()),
}


def check_driver(config: Config, driver: Driver) -> None:
    """Raise BusError if a driver could not be opened. This sets no pin.

    Pins that a running bridge holds count as free.
    """
    if driver != "simulated":
        board.refuse_reserved_pins(config)
    DRIVERS[driver].check(config)


def driver_warnings(config: Config, driver: Driver) -> list[str]:
    """Return a warning for each SPI bus that would lose pins to this driver."""
    return sharing.warnings(config, DRIVERS[driver].gpio_pins(config))


def open_bus(config: Config, driver: Driver) -> Bus:
    """Open a driver, or raise BusError."""
    try:
        check_driver(config, driver)
        bus = DRIVERS[driver].open(config)
    except OSError as error:
        raise BusError(
            f"the {driver} driver cannot open the bus ({error}); {advice.see_kernel_log()}"
        ) from None
    for warning in driver_warnings(config, driver):
        _LOG.warning("the %s driver: %s", driver, warning)
    return bus


def find_gpio_chip(config: Config) -> str:
    """Return the device of the GPIO chip that has the configured pins, or raise BusError."""
    board.refuse_reserved_pins(config)
    return gpiod_lines.find_chip(config.bus.chip)


def spi_pins(config: Config) -> set[int]:
    """Return the pins of this machine's enabled SPI buses, whichever driver is configured."""
    return {pin for bus in device_tree.controllers(config.bus) for pin in bus.pins}


class Choice(NamedTuple):
    """A driver, and why it was chosen."""

    driver: Driver
    why: str


def choose_driver(config: Config) -> Choice:
    """Return the named driver, or for `auto` the fastest that can be opened. This sets no pin."""
    if config.bus.driver != "auto":
        return Choice(config.bus.driver, "named in the configuration")
    board.refuse_reserved_pins(config)
    if _why_not_spi(config):
        _wait_for_enabled_buses(config)
        if why_not := _why_not_spi(config):  # the kernel may have finished since the first check
            return _choose_bit_banged(config, why_not)
    return Choice("spi", "the fastest, and every LOAD pin is an SPI chip select")


def _why_not_spi(config: Config) -> str | None:
    try:
        find_devices(config.bus, config.loads)
    except BusError as error:
        return str(error)
    return None


def _wait_for_enabled_buses(config: Config) -> None:
    now = time.monotonic()
    for bus in sharing.conflicting_buses(config):
        if not bus.complete and now < _waiting_since.setdefault(bus.name, now) + SPI_WAIT_SECONDS:
            raise advice.not_started(bus.name)


def _choose_bit_banged(config: Config, why_not_spi: str) -> Choice:
    # In the app, gpiod is the usual driver, so there is no need for advice on enabling SPI.
    why_not_spi = wording(why_not_spi, app=why_not_spi.partition(";")[0])
    not_spi = f"spi does not fit, since {why_not_spi}"
    try:
        _check_rpi_gpio(config)
    except BusError:
        gpio = None
    else:
        gpio = rpi_gpio.import_gpio()
    if gpio and rpi_gpio.is_original(gpio) and not config.bus.chip:
        return Choice("rpi-gpio", f"the fastest way to set pins on this Pi; {not_spi}")
    try:
        _check_gpiod_lines(config)
    except BusError as error:
        if hasattr(gpio, "lgpio"):
            return Choice("rpi-gpio", f"only the slow rpi-lgpio is installed; {not_spi}")
        message = f"no driver fits: for spi, {why_not_spi}; for gpiod, {error}"
        if not isinstance(error, NoPinsError) and not device_tree.controllers(config.bus):
            message += f"; {advice.without_pins()}"
        raise BusError(message) from None
    return Choice("gpiod", f"it can use any pins; {not_spi}")


def _refuse_chip_selects(config: Config) -> None:
    """Refuse a chip select of a running SPI bus, which the kernel does not give to anyone else."""
    for bus in sharing.conflicting_buses(config):
        if bus.started and (held := bus.selects & sharing.all_pins(config)):
            if not _why_not_spi(config):
                fix = set_to("driver", "spi")
            elif bus.wires == (config.bus.data, config.bus.clock):
                fix = advice.use_spi_with_chip_selects()
            else:
                fix = wording("use other pins", app="use other pins for load")
            raise BusError(
                f"GPIO{min(held)} is busy, held by {bus.name} as a chip select; "
                f"{fix}, or {advice.disable_spi()}"
            )
