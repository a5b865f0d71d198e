"""The `rpi-gpio` driver: RPi.GPIO, or the rpi-lgpio that stands in for it."""

from collections.abc import Callable, Mapping
from types import ModuleType

from ..config.model import BusConfig
from ..errors import BusError
from . import advice
from .bitbang import BitBang, resting_levels


def import_gpio() -> ModuleType:
    """Import the library, or say why it cannot be used."""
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


def claim_outputs(levels: Mapping[int, int]) -> Callable[[int, int], None]:
    """Make pins outputs, and give the function that sets one.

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


class RpiGpioBus(BitBang):
    """Any pins, on a Pi Zero to Pi 4."""

    def __init__(self, config: BusConfig, loads: list[int]) -> None:
        super().__init__(config, claim_outputs(resting_levels(config, loads)))
