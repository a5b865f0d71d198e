"""The SPI buses that the device tree enables, whether or not the kernel has started them."""

import os
import struct
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..config.model import BusConfig
from ..errors import BusError
from . import spi_sysfs

SYS = Path("/sys")
CONTAINER_TREE = Path("/device-tree")  # a container hides /sys/firmware, and may get the tree here
HARDWARE_PINS = {0: (10, 11), 1: (20, 21)}  # a Pi's SPI bus to its data and clock pins
_USUAL_INPUTS = {0: {9}, 1: {19}}
STOCK_SELECTS = frozenset({7, 8})  # of SPI0, with dtparam=spi=on
_HEADER_BUSES = range(7)  # a Pi 5's spi10 is its boot flash, on another GPIO controller
_SPIDEV_NAMES = {"spidev", "rohm,dh2228fv"}


class Controller(NamedTuple):
    """An enabled SPI bus."""

    name: str
    node: Path
    wires: tuple[int, int] | None  # data and clock
    selects: frozenset[int]
    pins: frozenset[int]  # every pin that it uses

    @property
    def started(self) -> bool:
        """Whether the kernel has set its pins up."""
        return self.node in _nodes("spi_master")

    @property
    def complete(self) -> bool:
        """Whether its spidev devices are there too."""
        expected = {node for node in self._children() if _is_spidev(node)}
        return self.started and expected <= _nodes("spidev")

    @property
    def has_other_devices(self) -> bool:
        """Whether a kernel driver uses it for something else."""
        return not all(map(_is_spidev, self._children()))

    @property
    def other_selects(self) -> set[int]:
        """The chip selects of those other devices."""
        others = {
            n for child in self._children() if not _is_spidev(child) for n in cells(child / "reg")
        }
        pins = enumerate(gpios(self.node / "cs-gpios"))
        return {pin for number, pin in pins if number in others and pin is not None}

    def _children(self) -> list[Path]:
        return [reg.parent for reg in self.node.glob("*/reg") if _enabled(reg.parent)]


class _SysfsController(Controller):
    """An enabled bus whose node in the tree is hidden. `node` is its device in sysfs."""

    @property
    def started(self) -> bool:
        return spi_sysfs.is_started(self.node)

    @property
    def complete(self) -> bool:
        return spi_sysfs.is_complete(self.node)


def controllers(config: BusConfig) -> list[Controller]:
    """List the enabled buses."""
    if is_hidden():
        return _controllers_in_sysfs() if uses_header(config) else []
    tree = _root()
    found = []
    for node in tree.glob("spi*"):
        if _enabled(node) and (wires := bit_banged_wires(node)):
            found.append(_controller(node.name, node, wires, set()))
    if uses_header(config):
        for number in _HEADER_BUSES:
            for path in _strings(tree / f"aliases/spi{number}"):
                if _enabled(node := tree / path.lstrip("/")):
                    wires = HARDWARE_PINS.get(number)
                    found.append(_controller(f"SPI{number}", node, wires, _muxed(tree, node)))
    return found


def _controllers_in_sysfs() -> list[Controller]:
    found: list[Controller] = []
    for number, device in sorted(spi_sysfs.enabled_buses(SYS).items()):
        if number in _HEADER_BUSES:
            selects = STOCK_SELECTS if number == 0 else frozenset()  # until the kernel says more
            if spi_sysfs.is_started(device):
                with suppress(BusError):
                    held = spi_sysfs.chip_selects(None)
                    selects = frozenset(one.pin for one in held if one.bus == number)
            wires = HARDWARE_PINS.get(number)
            pins = selects.union(wires or (), _USUAL_INPUTS.get(number, ()))
            found.append(_SysfsController(f"SPI{number}", device, wires, selects, pins))
    return found


def is_hidden() -> bool:
    """Return whether this process has no device tree to read, as in the app or on a PC."""
    return not _root().is_dir()


def uses_header(config: BusConfig) -> bool:
    """Return whether the configured pins are a Pi's own, and not those of another GPIO chip."""
    return config.chip is None or config.chip.startswith("pinctrl-")


def compatible() -> list[str]:
    """Return the names of this board, such as `raspberrypi,4-model-b`."""
    return _strings(_root() / "compatible")


def node_of(device: Path) -> Path:
    """Return the node of a device in sysfs. In a container, its link points at the hidden tree."""
    node, tree = (device / "device/of_node").resolve(), _sysfs_tree()
    return _root() / node.relative_to(tree) if node.is_relative_to(tree) else node


def _sysfs_tree() -> Path:
    return (SYS / "firmware/devicetree/base").resolve()


def _root() -> Path:
    tree = _sysfs_tree()
    # Unlike Path.is_dir, this does not raise if a security profile denies /sys/firmware.
    return tree if os.path.isdir(tree) else CONTAINER_TREE  # noqa: PTH112


def bit_banged_wires(node: Path) -> tuple[int, int] | None:
    """Return the data and clock of the kernel's bit-banged SPI, which names its own pins."""
    data, clock = gpios(node / "mosi-gpios"), gpios(node / "sck-gpios")
    if data and clock and data[0] is not None and clock[0] is not None:
        return data[0], clock[0]
    return None


def cells(path: Path) -> list[int]:
    """Read a property of numbers."""
    try:
        return [cell for (cell,) in struct.iter_unpack(">I", path.read_bytes())]
    except (OSError, struct.error):
        return []


def gpios(path: Path) -> list[int | None]:
    """Read a list of <controller pin flags>, in which a lone 0 stands for no GPIO."""
    left = cells(path)
    pins: list[int | None] = []
    while left:
        named = left[0] != 0 and len(left) >= 3
        pins.append(left[1] if named else None)
        del left[: 3 if named else 1]
    return pins


def _controller(name: str, node: Path, wires: tuple[int, int] | None, more: set[int]) -> Controller:
    selects = frozenset(pin for pin in gpios(node / "cs-gpios") if pin is not None)
    return Controller(name, node, wires, selects, selects.union(wires or (), more))


def _muxed(tree: Path, node: Path) -> set[int]:
    """Return the pins in a bus's pin groups, which a Pi 5 lists by name."""
    groups = cells(node / "pinctrl-0")
    pins = set()
    for path in _strings(tree / "__symbols__/gpio"):
        for handle in (tree / path.lstrip("/")).glob("*/phandle"):
            if set(cells(handle)).intersection(groups):
                names = [name.removeprefix("gpio") for name in _strings(handle.with_name("pins"))]
                pins |= {int(name) for name in names if name.isdecimal()}
                pins |= set(cells(handle.with_name("brcm,pins")))
    return pins


def _nodes(kind: str) -> set[Path]:
    return {node_of(device) for device in (SYS / "class" / kind).glob("*")}


def _strings(path: Path) -> list[str]:
    try:
        return path.read_text(errors="replace").split("\0")[:-1]
    except OSError:
        return []


def _enabled(node: Path) -> bool:
    return node.is_dir() and _strings(node / "status") in ([], ["okay"], ["ok"])


def _is_spidev(node: Path) -> bool:
    return not _SPIDEV_NAMES.isdisjoint(_strings(node / "compatible"))
