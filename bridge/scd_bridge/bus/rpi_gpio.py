"""The `rpi-gpio` driver: RPi.GPIO, or the rpi-lgpio that stands in for it."""

import errno
import socket
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from types import ModuleType

from ..config.model import BusConfig
from ..errors import BusError
from . import advice
from .bitbang import BitBang, idle_levels


def import_gpio() -> ModuleType:
    """Import the library, or raise BusError."""
    try:
        import RPi.GPIO as GPIO
    except ImportError:
        raise advice.missing_library("RPi.GPIO is not installed", "RPi.GPIO") from None
    except RuntimeError as error:
        raise BusError(
            f'RPi.GPIO does not run on this machine ({error}); use driver = "gpiod" or "spi" '
            'on a Pi 5, and "simulated" off a Pi'
        ) from None
    module: ModuleType = GPIO
    return module


def is_original(gpio: ModuleType) -> bool:
    """Return whether this is the original RPi.GPIO and works here. It fails on a Pi 5.

    rpi-lgpio has the same name, and is no faster than gpiod.
    """
    pi_5 = getattr(gpio, "RPI_INFO", {}).get("PROCESSOR") in ("BCM2712", "Unknown")
    return not hasattr(gpio, "lgpio") and not pi_5


def check_access(gpio: ModuleType, pin: int) -> None:
    """Raise BusError if the library cannot reach the registers. This only reads a register."""
    if hasattr(gpio, "gpio_function"):
        _function(gpio, pin)


def not_spi(pins: Iterable[int]) -> list[int]:
    """Return the pins that the registers show as plain GPIO. Raise BusError if they are closed."""
    gpio = import_gpio()
    if not is_original(gpio):
        raise BusError("this RPi.GPIO cannot read the registers")
    return [pin for pin in pins if _function(gpio, pin) in (gpio.IN, gpio.OUT)]


def _function(gpio: ModuleType, pin: int) -> object:
    try:
        gpio.setmode(gpio.BCM)
        return gpio.gpio_function(pin)
    except (RuntimeError, ValueError) as error:
        raise _explain(pin, str(error)) from None


def claim_outputs(levels: Mapping[int, int]) -> Callable[[int, int], None]:
    """Make pins outputs, and return the function that sets a pin.

    They are never cleaned up: that would leave LOAD and RST floating.
    """
    gpio = import_gpio()
    for pin, level in levels.items():
        try:
            gpio.setwarnings(False)
            gpio.setmode(gpio.BCM)
            gpio.setup(pin, gpio.OUT, initial=level)
        except Exception as error:  # rpi-lgpio raises lgpio's own class
            raise _explain(pin, str(error)) from None
    output: Callable[[int, int], None] = gpio.output
    return output


def _explain(pin: int, message: str) -> BusError:
    if "busy" in message.lower():
        return advice.busy_pin(pin, "another program or driver")
    if "access" in message.lower() or "can not open" in message.lower():
        return advice.no_permission("the GPIO device", "gpio")
    return BusError(
        f'RPi.GPIO cannot set GPIO{pin} up ({message}); on a Pi 5 use driver = "gpiod" or "spi"'
    )


def _reserve(pin: int) -> socket.socket:
    """Keep other bridges off a pin, since RPi.GPIO lets any number of programs set it.

    The lock is a socket's abstract name, which the service and a user's shell both see, though
    they share no folder that both can write. It takes no connections, and ends with the process.
    """
    board = getattr(import_gpio(), "RPI_INFO", {}).get("REVISION", "")
    lock = socket.socket(socket.AF_UNIX)
    try:
        lock.bind(f"\0scd-bridge/{board}/gpio{pin}")
    except OSError as error:
        lock.close()
        if error.errno != errno.EADDRINUSE:
            raise
        raise BusError(
            f"GPIO{pin} is busy, held by another bridge; {advice.stop_other_bridge()}"
        ) from None
    return lock


class RpiGpioBus(BitBang):
    """Any pins, on a Pi Zero to Pi 4."""

    def __init__(self, config: BusConfig, loads: list[int]) -> None:
        self._levels = idle_levels(config, loads)
        with ExitStack() as stack:
            for pin in self._levels:
                stack.enter_context(_reserve(pin))
            super().__init__(config, claim_outputs(self._levels))
            self._reserved = stack.pop_all()

    def reclaim(self) -> None:
        """Make the pins outputs again."""
        claim_outputs(self._levels)

    def close(self) -> None:
        """Let another bridge have the pins, which keep their levels."""
        self._reserved.close()
