"""Find, in the device tree, which spidev device has which pin as its chip select."""

import struct
from pathlib import Path
from typing import NamedTuple

from ..config.model import BusConfig
from ..errors import BusError

SPIDEV_CLASS = Path("/sys/class/spidev")
HARDWARE_PINS = {0: (10, 11), 1: (20, 21)}  # a Pi's SPI bus to its data and clock pins
_OVERLAY = "run 'scd-bridge overlay' and follow its steps"


class _Device(NamedTuple):
    path: str
    wires: tuple[int, int] | None  # data and clock
    load: int
    active_high: bool


def find_devices(config: BusConfig, loads: list[int]) -> dict[int, str]:
    """Give the device for each LOAD pin, or say how the device tree disagrees."""
    entries = sorted(SPIDEV_CLASS.glob("spidev*"))
    devices = [device for device in map(_describe, entries) if device]
    wires = (config.data, config.clock)
    ours = {device.load: device for device in devices if device.wires == wires}
    if not ours and wires in HARDWARE_PINS.values():
        stock = wires == HARDWARE_PINS[0] and set(loads) <= {7, 8}
        mend = "run 'sudo raspi-config nonint do_spi 0' and reboot" if stock else _OVERLAY
        raise BusError(f"SPI is not enabled on GPIO{wires[0]} and GPIO{wires[1]}; {mend}")
    if not ours:
        data, clock = next((device.wires for device in devices if device.wires), HARDWARE_PINS[0])
        raise BusError(
            f"GPIO{wires[0]} and GPIO{wires[1]} are not an SPI bus's data and clock; "
            f'wire data = {data} and clock = {clock}, or use driver = "gpiod"'
        )
    for load in loads:
        if load not in ours:
            pins = ", ".join(f"GPIO{pin}" for pin in ours)
            raise BusError(
                f"GPIO{load} is not an SPI chip select in the device tree, "
                f"which has {pins}; {_OVERLAY}"
            )
        if ours[load].active_high:
            raise BusError(f"the chip select on GPIO{load} is active high; {_OVERLAY}")
    return {load: ours[load].path for load in loads}


def _describe(entry: Path) -> _Device | None:
    node = (entry / "device" / "of_node").resolve()
    controller = node.parent
    selects = _gpios(controller / "cs-gpios")
    index = _cells(node / "reg")
    if not index or index[0] >= len(selects) or (load := selects[index[0]]) is None:
        return None
    data, clock = _gpios(controller / "mosi-gpios"), _gpios(controller / "sck-gpios")
    wires = HARDWARE_PINS.get(int(entry.name.removeprefix("spidev").partition(".")[0]))
    if data and clock and data[0] is not None and clock[0] is not None:
        wires = (data[0], clock[0])  # the kernel's bit-banged SPI names its own pins
    return _Device(f"/dev/{entry.name}", wires, load, (node / "spi-cs-high").exists())


def _cells(path: Path) -> list[int]:
    try:
        return [cell for (cell,) in struct.iter_unpack(">I", path.read_bytes())]
    except (OSError, struct.error):
        return []


def _gpios(path: Path) -> list[int | None]:
    """Read a list of <controller pin flags>, in which a lone 0 stands for no GPIO."""
    cells = _cells(path)
    pins: list[int | None] = []
    while cells:
        named = cells[0] != 0 and len(cells) >= 3
        pins.append(cells[1] if named else None)
        del cells[: 3 if named else 1]
    return pins
