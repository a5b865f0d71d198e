"""Stands in for RPi.GPIO, in one of two ways.

With SCD_PINS, each edge is appended to that file. The chip model reads it in another process, so it
outlives the bridge as a module would. While a file of that name plus `.broken` exists, calls fail.

With SCD_LAST_EDGE, for the benchmark, it costs as little as it can: that file holds the time of
GPIO8's last edge and the count of its pulses. Each timed program's work ends on that pin.
"""

import os
from collections.abc import Callable

BCM, OUT, IN = 11, 0, 1
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33

_mode: list[int] = []
_outputs: set[int] = set()


def _recording(path: str) -> Callable[[int, int], None]:
    import struct

    from scd_bridge.bus.simulated import CallClock

    file, clock = os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT), CallClock()

    def output(pin: int, level: int) -> None:
        if pin not in _outputs:
            raise RuntimeError("The channel has not been set up as an output")
        if os.access(path + ".broken", os.F_OK):
            raise RuntimeError("The stand-in's pins are broken")
        os.write(file, struct.pack("=BBq6x", pin, level, clock()))

    return output


def _timing(path: str) -> Callable[[int, int], None]:
    import mmap
    from time import monotonic_ns

    shared = memoryview(mmap.mmap(os.open(path, os.O_RDWR), 16)).cast("q")

    def output(pin: int, level: int) -> None:
        if pin == 8:
            shared[0] = monotonic_ns()
            shared[1] += level

    return output


_last_edge = os.environ.get("SCD_LAST_EDGE")
output = _timing(_last_edge) if _last_edge else _recording(os.environ["SCD_PINS"])
# Each file is a board of its own, so only bridges that share a file compete for its pins.
_file = os.stat(_last_edge or os.environ["SCD_PINS"])  # noqa: PTH116
RPI_INFO = {"REVISION": f"{_file.st_dev}-{_file.st_ino}"}


def setmode(mode: int) -> None:
    """Note the numbering."""
    _mode.append(mode)


def setup(pin: int, direction: int, initial: int = -1, pull_up_down: int = PUD_OFF) -> None:
    """Make a pin an output."""
    if _mode[-1:] != [BCM] or direction != OUT:
        raise RuntimeError("Set BCM numbering first, and set up outputs only")
    _outputs.add(pin)
    if initial != -1:
        output(pin, initial)


def _ignore(*_: object) -> None:
    pass


setwarnings = cleanup = input = _ignore
