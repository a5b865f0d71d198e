"""Stands in for RPi.GPIO: appends each edge to the file that SCD_PINS names.

The chip model reads that file in another process, so it outlives the bridge as a module would.
While the file has a twin whose name ends in `.broken`, every call fails.
"""

import os
import struct

from scd_bridge.bus.simulated import CallClock

BCM, OUT = 11, 0

_PATH = os.environ["SCD_PINS"]
_FILE = os.open(_PATH, os.O_WRONLY | os.O_APPEND | os.O_CREAT)
_clock = CallClock()
_mode: list[int] = []
_outputs: set[int] = set()


def setwarnings(on: bool) -> None:
    """Do nothing; there are none."""


def setmode(mode: int) -> None:
    """Note the numbering."""
    _mode.append(mode)


def setup(pin: int, direction: int, initial: int) -> None:
    """Make a pin an output."""
    if _mode[-1:] != [BCM] or direction != OUT:
        raise RuntimeError("Set BCM numbering first, and set up outputs only")
    _outputs.add(pin)
    output(pin, initial)


def output(pin: int, level: int) -> None:
    """Record an edge and its time."""
    if pin not in _outputs:
        raise RuntimeError("The channel has not been set up as an output")
    if os.access(_PATH + ".broken", os.F_OK):
        raise RuntimeError("The stand-in's pins are broken")
    os.write(_FILE, struct.pack("=BBq6x", pin, level, _clock()))
