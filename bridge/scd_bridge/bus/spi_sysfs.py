"""What the running kernel tells about a Pi's SPI buses, for when the device tree is hidden.

The app cannot ask for the tree, because a PC has none, and the Supervisor would then not start it.
"""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from . import gpiod_lines


class ChipSelect(NamedTuple):
    """A pin that a started bus holds."""

    bus: int
    number: int
    pin: int
    active_high: bool


def enabled_buses(sys: Path) -> dict[int, Path]:
    """Return each bus's platform device. The kernel makes one only if the bus is enabled."""
    buses = {}
    for uevent in sys.glob("bus/platform/devices/*spi*/uevent"):
        with suppress(OSError):
            for number in re.findall(r"(?m)^OF_ALIAS_\d+=spi(\d+)$", uevent.read_text()):
                buses[int(number)] = uevent.parent
    return buses


def is_started(bus: Path) -> bool:
    """Return whether a driver has set the bus up."""
    return any(bus.glob("spi_master/spi*"))


def is_complete(bus: Path) -> bool:
    """Return whether the bus has its devices, and each of them a driver."""
    devices = list(bus.glob("spi_master/spi*/spi*.*"))
    return bool(devices) and all((device / "driver").exists() for device in devices)


def chip_selects(chip: str | None) -> list[ChipSelect]:
    """List a GPIO chip's lines that the kernel has named like `spi0 CS1`, or raise BusError."""
    path = gpiod_lines.find_chip(chip)
    import gpiod

    with gpiod.Chip(path) as opened:
        lines = [opened.get_line_info(pin) for pin in range(opened.get_info().num_lines)]
    return [
        ChipSelect(int(named[1]), int(named[2]), line.offset, not line.active_low)
        for line in lines
        if (named := re.fullmatch(r"spi(\d+) CS(\d+)", line.consumer or ""))
    ]
