"""The buttons' lines. They are read through gpiod with every driver, in a request of their own."""

import errno
import os
import time
from datetime import timedelta
from typing import NamedTuple, Protocol

from msgspec.structs import replace

from ..config.model import Config
from ..errors import BusError, quoted
from . import advice, drivers, gpiod_lines

_DEBOUNCE = timedelta(milliseconds=25)
_FIFO_VARIABLE = "SCD_SIMULATED_BUTTONS"
_SHORT_PUSH = 0.02  # seconds


class Edge(NamedTuple):
    """A button went down or up, at a time of the monotonic clock."""

    pin: int
    down: bool
    at: float


class ButtonLines(Protocol):
    """Open lines. Its methods may raise any error of a GPIO library."""

    def fileno(self) -> int:
        """Return the file that becomes readable at an edge."""

    def read(self) -> list[Edge]:
        """Return the edges that are waiting. Call this only when the file is readable."""

    def is_down(self, pin: int) -> bool:
        """Read a line."""

    def close(self) -> None:
        """Release the lines."""


class GpiodButtons:
    """Inputs that the kernel pulls up and debounces."""

    def __init__(self, chip: str, pins: list[int]) -> None:
        import gpiod
        from gpiod.line import Bias, Direction, Edge

        settings = gpiod.LineSettings(
            Direction.INPUT, Edge.BOTH, Bias.PULL_UP, active_low=True, debounce_period=_DEBOUNCE
        )
        self._request = gpiod.request_lines(chip, {tuple(pins): settings}, consumer="scd-bridge")

    def fileno(self) -> int:
        """Return the file that becomes readable at an edge."""
        return self._request.fd

    def read(self) -> list[Edge]:
        """Return the edges that are waiting. The lines are active low, so rising means down."""
        return [
            Edge(one.line_offset, one.event_type is one.Type.RISING_EDGE, one.timestamp_ns / 1e9)
            for one in self._request.read_edge_events()
        ]

    def is_down(self, pin: int) -> bool:
        """Read a line."""
        return bool(self._request.get_value(pin).value)

    def close(self) -> None:
        """Release the lines."""
        self._request.release()


class SimulatedButtons:
    """Buttons that are pushed by writing lines such as `17 down` and `17 up` to a pipe.

    A third word gives the edge's time on the monotonic clock, as the kernel does for a real one.
    """

    def __init__(self, fifo: str | None = None) -> None:
        if fifo:  # it is opened for writing too, so that it does not end with each writer
            self._reader = os.open(fifo, os.O_RDWR)
            self._writer = os.dup(self._reader)
        else:
            self._reader, self._writer = os.pipe()
        self._down: dict[int, bool] = {}

    def set(self, pin: int, down: bool, ago: float = 0) -> None:
        """Push or release a button, now or some seconds ago. Another thread may call this."""
        line = f"{pin} {'down' if down else 'up'} {time.monotonic() - ago}\n"
        os.write(self._writer, line.encode())

    def press(self, pin: int) -> None:
        """Give both edges of a short push that ends now, so that no delay can make it a hold."""
        self.set(pin, True, ago=_SHORT_PUSH)
        self.set(pin, False)

    def fileno(self) -> int:
        """Return the file that becomes readable at an edge."""
        return self._reader

    def read(self) -> list[Edge]:
        """Return the edges that are waiting."""
        lines = map(bytes.split, os.read(self._reader, 65536).splitlines())
        edges = [
            Edge(int(pin), level == b"down", float(at[0]) if at else time.monotonic())
            for pin, level, *at in lines
        ]
        self._down.update((edge.pin, edge.down) for edge in edges)
        return edges

    def is_down(self, pin: int) -> bool:
        """Read a line."""
        return self._down.get(pin, False)

    def close(self) -> None:
        """Close the pipe."""
        os.close(self._reader)
        os.close(self._writer)


def check_buttons(config: Config) -> str | None:
    """Return the buttons' GPIO chip, or None if they are simulated. This sets no pin.

    A fault is a ConfigError at the button's line in the file, or at its field in the form.
    """
    if config.bus.driver == "simulated" or os.environ.get(_FIFO_VARIABLE):
        return None
    chip = None
    for key, button in config.buttons.items():
        try:
            chip = drivers.find_gpio_chip(replace(config, buttons={key: button}))
            if button.pin in drivers.spi_pins(config):
                raise BusError(f"GPIO{button.pin} belongs to SPI; use another pin")
            gpiod_lines.check_free(chip, [button.pin])
        except (BusError, OSError) as error:
            message = f"the button {quoted(key)} cannot be read: {error}"
            raise config.error_at(("buttons", key, "pin"), message) from None
    return chip


def open_buttons(config: Config) -> ButtonLines:
    """Open the lines of a configuration's buttons, or raise ConfigError."""
    chip = check_buttons(config)
    try:
        if chip is None:
            return SimulatedButtons(os.environ.get(_FIFO_VARIABLE))
        return GpiodButtons(chip, [button.pin for button in config.buttons.values()])
    except OSError as error:
        if error.errno == errno.EBUSY:  # any other holder has been named by the check
            message = (
                f"a button's pin is busy, held by another bridge; {advice.stop_other_bridge()}"
            )
        else:
            message = f"the buttons cannot be read ({error.strerror}); {advice.see_kernel_log()}"
        raise config.error_at(("buttons", next(iter(config.buttons)), "pin"), message) from None
