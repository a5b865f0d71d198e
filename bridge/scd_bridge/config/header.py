"""Where each GPIO is on a Raspberry Pi's 40-pin header."""

# The place of GPIO0, GPIO1 and so on.
_PLACES: tuple[int, ...] = (27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33)
_PLACES += (8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13)


def header_pin(gpio: int) -> int | None:
    """Return a GPIO's place on the header, if it has one."""
    return _PLACES[gpio] if gpio < len(_PLACES) else None


def both_numbers(gpio: int) -> str:
    """Name a GPIO so that its two numbers cannot be confused: `GPIO10 (header pin 19)`."""
    place = header_pin(gpio)
    return f"GPIO{gpio} (header pin {place})" if place else f"GPIO{gpio}"
