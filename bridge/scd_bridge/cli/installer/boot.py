"""The firmware settings that the wiring needs: stock SPI, our overlay, or nothing."""

import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from ...bus import BusNotYetError, board, device_tree, gpiod_lines
from ...bus.buttons import check_buttons
from ...bus.device_tree import STOCK_SELECTS
from ...bus.overlay import overlay_source
from ...bus.sharing import all_pins, check_spi_has_its_pins
from ...bus.spi_devices import find_devices
from ...config.model import Config
from ...errors import BusError
from . import config_txt, system
from .changes import Changes
from .config_txt import OVERLAY, STOCK_SPI

_STOCK_PINS = {7, 8, 9, 10, 11}


class BootPlan(NamedTuple):
    """The files to change. A content of None deletes the file."""

    files: dict[Path, bytes | None]
    lacks_spi: bool  # the wiring needs SPI, which works only after a reboot
    frees_pins: bool = False  # after a reboot, SPI holds no pin that is needed as plain GPIO

    def apply(self, changes: Changes) -> None:
        """Make the changes."""
        for path, raw in self.files.items():
            system.say(f"{'Deleting' if raw is None else 'Writing'} {path}")
            if raw is None:
                changes.delete(path)
            else:
                changes.write(path, raw)


def plan_boot(config: Config, paths: system.Paths, asking: bool) -> BootPlan:
    """Work out the change and show it. This changes nothing."""
    if not paths.config_txt.exists():
        system.say("This system has no config.txt, so SPI is left as it is")
        return BootPlan({}, False)
    old = config_txt.read(paths)
    line = _needed_line(config, old)
    new = config_txt.with_line(old, line)
    files: dict[Path, bytes | None] = {}
    overlay = _compile(overlay_source(config)) if line == OVERLAY else None
    if overlay != (paths.overlay.read_bytes() if paths.overlay.exists() else None):
        files[paths.overlay] = overlay
    if new == old:
        system.say(f"{paths.config_txt} needs no change")
    else:
        system.say(f"The wiring needs this change to {paths.config_txt}:")
        config_txt.show_change(old, new)
        if asking and not system.confirm("Make it"):
            return BootPlan({}, False)
        if not paths.config_txt_copy.exists():
            files[paths.config_txt_copy] = config_txt.encode(old)
        files[paths.config_txt] = config_txt.encode(new)
    lacks_spi = line is not None and not _spi_works(config, if_late=not files)
    wanted = STOCK_SELECTS & all_pins(config) or _STOCK_PINS & _button_pins(config)
    still_held = line is None and config_txt.enables_spi(new) and wanted
    return BootPlan(files, lacks_spi, frees_pins=bool(files) and not still_held)


def check_pins_unused(config: Config) -> None:
    """Raise ScdError for a pin that another device has, since no reboot would free that."""
    board.refuse_reserved_pins(config)
    pins, buttons = all_pins(config), config.buttons
    for bus in device_tree.controllers(config.bus):
        if taken := (pins | _button_pins(config)) & bus.other_selects:
            raise BusError(
                f"GPIO{min(taken)} is the chip select of another device on {bus.name}; "
                "use another pin, or take that device out of config.txt and reboot"
            )
        pins -= bus.pins
        if bus.name == "SPI0":  # the only bus that the reboot changes
            buttons = {key: one for key, one in buttons.items() if one.pin not in bus.pins}
    check_buttons(replace(config, buttons=buttons))
    try:
        chip = gpiod_lines.find_chip(config.bus.chip)
    except BusError:
        return
    if pins:
        gpiod_lines.check_free(chip, pins)


def _button_pins(config: Config) -> set[int]:
    return {button.pin for button in config.buttons.values()}


def _needed_line(config: Config, text: str) -> str | None:
    bus = config.bus
    on_spi_0 = (bus.data, bus.clock) == device_tree.HARDWARE_PINS[0]
    if bus.driver not in ("auto", "spi") or not on_spi_0:
        return None
    settings = config_txt.settings(text)
    plain_pins = {bus.reset, *_button_pins(config)}
    if any(line.startswith("dtoverlay=spi0") for line in settings):
        if OVERLAY not in settings and _spi_works(config, if_late=True):
            return None  # the user's own overlay does it
    elif set(config.loads) <= STOCK_SELECTS and _STOCK_PINS.isdisjoint(plain_pins):
        return STOCK_SPI
    shared = any(
        spi.name == "SPI0" and spi.has_other_devices for spi in device_tree.controllers(bus)
    )
    if shared and OVERLAY not in settings:
        system.say("Another device uses SPI0, and the overlay would cut it off, so it is left out")
        return None
    return OVERLAY


def _spi_works(config: Config, if_late: bool) -> bool:
    try:
        find_devices(config.bus, config.loads)
        check_spi_has_its_pins(config.bus)
    except BusNotYetError:
        return if_late
    except BusError:
        return False
    return True


def _compile(source: str) -> bytes:
    if not shutil.which("dtc"):
        system.apt_install("device-tree-compiler")
    with tempfile.TemporaryDirectory() as folder:
        text, compiled = Path(folder, "overlay.dts"), Path(folder, "overlay.dtbo")
        text.write_text(source)
        failure = 'dtc could not compile the overlay; set driver = "gpiod" to do without it'
        system.run("dtc", "-@", "-I", "dts", "-O", "dtb", "-o", compiled, text, failure=failure)
        return compiled.read_bytes()
