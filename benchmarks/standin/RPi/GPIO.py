"""Stands in for RPi.GPIO, as cheaply as it can: times GPIO8's last edge and counts its pulses.

Every contender's work ends on that pin. The two figures go to the file that SCD_PINS names.
"""

import mmap
import os
from time import monotonic_ns

BCM, OUT, IN = 11, 0, 1
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33

_shared = memoryview(mmap.mmap(os.open(os.environ["SCD_PINS"], os.O_RDWR), 16)).cast("q")


def output(pin: int, level: int) -> None:
    """Set a pin."""
    if pin == 8:
        _shared[0] = monotonic_ns()
        _shared[1] += level


def _ignore(*_: object, **__: object) -> None:
    pass


setwarnings = setmode = setup = cleanup = input = _ignore
