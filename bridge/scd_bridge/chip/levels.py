"""How a module is lit: off, seven duty steps, or lamp test."""

from enum import IntEnum


class Level(IntEnum):
    """The duty steps in rising order, so that a fade can count through them."""

    OFF = 0
    DUTY_6 = 1
    DUTY_13 = 2
    DUTY_20 = 3
    DUTY_27 = 4
    DUTY_40 = 5
    DUTY_53 = 6
    DUTY_100 = 7
    LAMP_TEST = 8


PERCENT = (0, 6.6, 13, 20, 27, 40, 53, 100, 53)
INSTRUCTION = (0xFF, 0xF6, 0xF5, 0xF4, 0xF3, 0xF2, 0xF1, 0xF0, 0xF8)


def nearest_level(brightness: int) -> Level:
    """Pick the duty step nearest to a brightness of 1 to 255."""
    return Level(min(range(1, 8), key=lambda level: abs(PERCENT[level] - brightness / 2.55)))
