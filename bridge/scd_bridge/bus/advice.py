"""How to fix a bus that does not open, worded for the place where the bridge runs."""

import shlex
import sys
from collections.abc import Iterable

from ..config.runtime import set_to, wording
from ..errors import BusError
from . import BusNotYetError


def pin_list(pins: Iterable[int]) -> str:
    """List pins for a sentence, such as `GPIO7 and GPIO8`."""
    *others, last = (f"GPIO{pin}" for pin in sorted(pins))
    return f"{', '.join(others)} and {last}" if others else last


def enable_spi(stock: bool) -> str:
    """Explain how to enable SPI. `stock` means that the two standard chip selects are enough."""
    return wording(
        "run 'sudo raspi-config nonint do_spi 0' and reboot" if stock else add_chip_selects(),
        app=f"{set_to('driver', 'auto')}, which also works without SPI",
    )


def disable_spi() -> str:
    """Explain how to turn SPI off."""
    return wording(
        "turn SPI off with 'sudo raspi-config nonint do_spi 1' and reboot",
        app="turn SPI off in config.txt on the boot partition and reboot",
    )


def add_chip_selects() -> str:
    """Explain how to make every LOAD pin a chip select. Home Assistant OS keeps no overlays."""
    return wording(
        "run 'scd-bridge overlay' and follow its steps (or 'sudo scripts/install')",
        app="use only SPI's chip selects for load in the app's configuration",
        container="run 'scd-bridge overlay' in the container, and follow its steps on the host",
    )


def use_spi_with_chip_selects() -> str:
    """Explain how to move from a bit-banged driver to SPI."""
    first = wording('set driver = "auto"', app="set driver to auto")
    return f"{first} and {add_chip_selects()}"


def stop_other_bridge() -> str:
    """Explain how to stop a bridge that holds the pins."""
    return wording(
        "run 'sudo systemctl stop scd-bridge' first",
        app="stop the other copy of this app",
        container="stop that bridge or its container first",
    )


def see_kernel_log() -> str:
    """Explain where the kernel's messages are."""
    return wording("see 'dmesg'", app="see the host's log under Settings > System > Logs")


def without_pins() -> str:
    """Explain how to run on a machine that has no pins."""
    simulated = f"off a Pi, {set_to('driver', 'simulated')}"
    container = f"add /dev/gpiochip0 to the container's devices, or {simulated}"
    return wording(simulated, app=simulated, container=container)


def not_started(bus: str) -> BusNotYetError:
    """Explain what to do if the kernel does not start an SPI bus."""
    return BusNotYetError(
        f"{bus} is enabled, but the kernel has not started it; if that lasts, "
        f"{see_kernel_log()}, or {set_to('driver', 'gpiod')}"
    )


def missing_library(problem: str, requirement: str) -> BusError:
    """Explain how to install a library into the environment that the bridge runs in."""
    command = shlex.join([sys.executable, "-m", "pip", "install", requirement])
    fix = wording(
        f"run: {command}", app=set_to("driver", "auto"), container="the image does not include it"
    )
    return BusError(f"{problem}; {fix}")


def no_permission(device: str, group: str) -> BusError:
    """Explain how to get access to a device."""
    fix = wording(
        f"run 'sudo usermod -aG {group} $USER' and log in again",
        app="restart the app, or choose another driver in its configuration",
        container="add it to the container's devices",
    )
    return BusError(f"no permission to open {device}; {fix}")


def busy_pin(pin: int | str, user: str) -> BusError:
    """Explain how to free a pin."""
    another = wording(
        "use another pin", app=f"replace {pin} with another pin in the app's configuration"
    )
    stop = wording(
        "stop that (a running bridge with 'sudo systemctl stop scd-bridge')",
        app="stop that",
        container="stop that",
    )
    fix = f"{another}, or {disable_spi()}" if "spi" in user.lower() else f"{stop} or {another}"
    return BusError(f"GPIO{pin} is busy, held by {user}; {fix}")
