"""Find which spidev device has which pin as its chip select."""

from pathlib import Path
from typing import NamedTuple

from ..config.model import BusConfig
from ..config.runtime import set_to
from ..errors import BusError
from . import advice, device_tree, spi_sysfs
from .device_tree import HARDWARE_PINS, STOCK_SELECTS, cells, gpios


class _Device(NamedTuple):
    path: str
    wires: tuple[int, int] | None  # data and clock
    load: int
    active_high: bool


def find_devices(config: BusConfig, loads: list[int]) -> dict[int, str]:
    """Return the device for each LOAD pin, or raise BusError if the device tree differs."""
    wires = (config.data, config.clock)
    devices = _devices(config)
    if not {device.load for device in devices if device.wires == wires} >= set(loads):
        for bus in device_tree.controllers(config):
            if bus.wires == wires and not bus.complete:
                raise advice.not_started(bus.name)
        devices = _devices(config)  # the kernel may have finished since the first check
    ours = {device.load: device for device in devices if device.wires == wires}
    if not ours and wires in HARDWARE_PINS.values():
        fix = advice.enable_spi(stock=wires == HARDWARE_PINS[0] and set(loads) <= STOCK_SELECTS)
        raise BusError(f"SPI is not enabled on GPIO{wires[0]} and GPIO{wires[1]}; {fix}")
    if not ours:
        data, clock = next((device.wires for device in devices if device.wires), HARDWARE_PINS[0])
        raise BusError(
            f"GPIO{wires[0]} and GPIO{wires[1]} are not an SPI bus's data and clock; "
            f"wire data = {data} and clock = {clock}, or {set_to('driver', 'gpiod')}"
        )
    for load in loads:
        if load not in ours:
            pins = ", ".join(f"GPIO{pin}" for pin in ours)
            raise BusError(
                f"GPIO{load} is not an SPI chip select in the device tree, "
                f"which has {pins}; {advice.add_chip_selects()}"
            )
        if ours[load].active_high:
            raise BusError(
                f"the chip select on GPIO{load} is active high; {advice.add_chip_selects()}"
            )
    return {load: ours[load].path for load in loads}


def _devices(config: BusConfig) -> list[_Device]:
    entries = sorted((device_tree.SYS / "class/spidev").glob("spidev*"))
    if entries and device_tree.is_hidden():
        return [
            _Device(f"/dev/{name}", HARDWARE_PINS.get(one.bus), one.pin, one.active_high)
            for one in spi_sysfs.chip_selects(config.chip)
            if (name := f"spidev{one.bus}.{one.number}") in {entry.name for entry in entries}
        ]
    return [device for device in map(_describe, entries) if device]


def _describe(entry: Path) -> _Device | None:
    node = device_tree.node_of(entry)
    controller = node.parent
    selects = gpios(controller / "cs-gpios")
    index = cells(node / "reg")
    if not index or index[0] >= len(selects) or (load := selects[index[0]]) is None:
        return None
    number = int(entry.name.removeprefix("spidev").partition(".")[0])
    wires = device_tree.bit_banged_wires(controller) or HARDWARE_PINS.get(number)
    return _Device(f"/dev/{entry.name}", wires, load, (node / "spi-cs-high").exists())
