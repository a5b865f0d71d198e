"""The `gpiod` driver: the kernel's GPIO character device, through libgpiod 2."""

import errno
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from ..config.model import BusConfig
from ..config.runtime import wording
from ..errors import BusError, NoPinsError, quoted
from . import advice
from .bitbang import BitBang, idle_levels

# Chip numbers move between kernels; these labels do not.
_PI_LABELS = ("pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835")
_CONSUMER = "scd-bridge"


def find_chip(label: str | None) -> str:
    """Return the device of the chip with a label, or of a Pi's header."""
    try:
        import gpiod
    except ImportError:
        raise advice.missing_library("gpiod is not installed", "gpiod>=2") from None
    if not hasattr(gpiod, "request_lines"):
        raise advice.missing_library("gpiod 1.x is installed, which is another library", "gpiod>=2")

    found = {}
    denied = None
    for path in sorted(map(str, Path("/dev").glob("gpiochip*"))):
        try:
            with gpiod.Chip(path) as chip:
                found[chip.get_info().label] = path
        except PermissionError:
            denied = path
        except OSError:
            continue
    for wanted in (label,) if label else _PI_LABELS:
        if wanted in found:
            return found[wanted]
    if denied:
        raise advice.no_permission(denied, "gpio")
    if not found:
        raise NoPinsError(f"this machine has no GPIO chip; {advice.without_pins()}")
    whose = f"the label {quoted(label)}" if label else "a Raspberry Pi's label"
    where = wording("[bus]", app="the app's configuration")
    raise BusError(f"no GPIO chip has {whose}; set chip in {where} to one of: {', '.join(found)}")


def check_free(path: str, pins: Collection[int]) -> None:
    """Raise BusError if a chip lacks one of the lines, or anything but a bridge holds one."""
    import gpiod

    with gpiod.Chip(path) as chip:
        if (count := chip.get_info().num_lines) <= max(pins):
            raise BusError(f"{path} has no GPIO{max(pins)}; use pins 0 to {count - 1}")
        for info in map(chip.get_line_info, sorted(pins)):
            if info.used and info.consumer != _CONSUMER:
                raise advice.busy_pin(info.offset, quoted(info.consumer or "a kernel driver"))


def outputs(path: str, pins: Collection[int]) -> list[int]:
    """Return the pins that were last requested as outputs."""
    import gpiod
    from gpiod.line import Direction

    with gpiod.Chip(path) as chip:
        infos = map(chip.get_line_info, pins)
        return [info.offset for info in infos if info.direction == Direction.OUTPUT]


class Lines:
    """Output lines of a chip that `find_chip` returned, held until closed."""

    def __init__(self, path: str, levels: Mapping[int, int]) -> None:
        import gpiod
        from gpiod.line import Bias, Direction, Value

        self._values = (Value.INACTIVE, Value.ACTIVE)
        # The pull-up keeps LOAD and RST high if the kernel makes them inputs on release.
        settings = [
            gpiod.LineSettings(Direction.OUTPUT, bias=bias, output_value=value)
            for bias, value in zip((Bias.AS_IS, Bias.PULL_UP), self._values, strict=True)
        ]
        self._settings: dict[Any, Any] = {pin: settings[level] for pin, level in levels.items()}
        with gpiod.Chip(path) as chip:
            try:
                self._request = chip.request_lines(self._settings, consumer=_CONSUMER)
            except OSError as error:
                used = [info for info in map(chip.get_line_info, levels) if info.used]
                if used and error.errno in (errno.EBUSY, errno.EINVAL):
                    user = quoted(used[0].consumer or "a kernel driver")
                    raise advice.busy_pin(used[0].offset, user) from None
                raise

    def set(self, pin: int, level: int) -> None:
        """Set one line."""
        self._request.set_value(pin, self._values[level])

    def reclaim(self) -> None:
        """Make the lines outputs again, at their initial levels."""
        self._request.reconfigure_lines(self._settings)

    def close(self) -> None:
        """Release the lines."""
        self._request.release()


class GpiodBus(BitBang):
    """Any pins, on any Pi."""

    def __init__(self, config: BusConfig, loads: list[int]) -> None:
        self._lines = Lines(find_chip(config.chip), idle_levels(config, loads))
        super().__init__(config, self._lines.set)

    def reclaim(self) -> None:
        """Make the pins outputs again."""
        self._lines.reclaim()

    def close(self) -> None:
        """Release the lines."""
        self._lines.close()
