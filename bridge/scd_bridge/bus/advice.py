"""The commands that mend a bus that will not open."""

import shlex
import sys

from ..errors import BusError


def missing_library(what: str, requirement: str) -> BusError:
    """Say how to install a library into the environment that the bridge runs in."""
    command = shlex.join([sys.executable, "-m", "pip", "install", requirement])
    return BusError(f"{what}; run: {command}")


def no_permission(device: str, group: str) -> BusError:
    """Say how to get the use of a device."""
    return BusError(
        f"no permission to open {device}; run 'sudo usermod -aG {group} $USER' and log in again"
    )


def busy_pin(pin: int | str, user: str) -> BusError:
    """Say how to free a pin."""
    mend = (
        "use driver = \"spi\", or run 'sudo raspi-config nonint do_spi 1' and reboot"
        if "spi" in user.lower()
        else "stop that (a running bridge with 'sudo systemctl stop scd-bridge') or use another pin"
    )
    return BusError(f"GPIO{pin} is busy, held by {user}; {mend}")
