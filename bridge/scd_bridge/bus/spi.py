"""The `spi` driver: the kernel shifts the bits, and its chip select is LOAD."""

import fcntl
import os
import stat
import struct
import time
from array import array
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from ..config import runtime
from ..config.model import BusConfig
from ..errors import BusError
from . import BusNotYetError, advice, gpiod_lines, rpi_gpio
from .bitbang import pulse_reset
from .sharing import check_spi_has_its_pins
from .spi_devices import find_devices

_BATCH = 32  # a 64-bit kernel answers EMSGSIZE to one transfer more
# struct spi_ioc_transfer: tx, rx, length, speed, delay, bits a word, cs_change, four unused bytes
_TRANSFER = struct.Struct("=QQIIHBB4x")
_WRITE_MODE = 0x40016B01  # SPI_IOC_WR_MODE
_MESSAGE = 0x40006B00  # SPI_IOC_MESSAGE, without its size
# No Pi's controller shifts the least significant bit first.
_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_CHECK_SECONDS = 5  # how often to check whether another program has taken the pins
_UDEV_SECONDS = 30


def check_spi(config: BusConfig, loads: list[int]) -> None:
    """Raise BusError if the bus could not be opened, or would reach no pin."""
    for path in find_devices(config, loads).values():
        _check_permission(path)
    check_spi_has_its_pins(config)
    if config.reset is not None and (chip := _chip_for_reset(config.chip, config.reset)):
        gpiod_lines.check_free(chip, [config.reset])


def _check_permission(path: str) -> None:
    try:
        status = Path(path).stat()
    except FileNotFoundError:
        return
    if os.access(path, os.W_OK, effective_ids=True):
        return
    # The kernel makes a device for root alone, and udev gives it to its group a moment later.
    if not status.st_mode & stat.S_IWGRP and 0 <= time.time() - status.st_ctime < _UDEV_SECONDS:
        raise BusNotYetError(f"{path} is new, and udev has yet to give it to the spi group")
    raise advice.no_permission(path, "spi")


class SpiBus:
    """Each byte is a transfer of its own, so that the chip select pulses after it."""

    def __init__(self, config: BusConfig, loads: list[int]) -> None:
        self._config = config
        self._checked_at = time.monotonic()
        self._set_reset: Callable[[int, int], None] | None = None
        with ExitStack() as stack:
            devices = find_devices(config, loads)
            self._files = {load: _open(path, stack) for load, path in devices.items()}
            if config.reset is not None:
                self._set_reset = _claim_reset(config.chip, config.reset, stack)
            self._open = stack.pop_all()

        self._buffer = array("B", bytes(2 * _BATCH))  # what is sent, then what is received
        self._view = memoryview(self._buffer)  # also pins the buffer to its address
        address = self._buffer.buffer_info()[0]
        # Nothing is read back, but without a receive buffer some Pi 5 kernels raise the chip select
        # before the last bits are out. On the last transfer, cs_change would hold the line low.
        self._messages = [
            bytearray().join(
                _TRANSFER.pack(
                    address + at, address + _BATCH + at, 1, config.speed_hz, 1, 8, at < count - 1
                )
                for at in range(count)
            )
            for count in range(_BATCH + 1)
        ]

    def write(self, load: int, data: bytes) -> None:
        """Send bytes to one module."""
        if (now := time.monotonic()) >= self._checked_at + _CHECK_SECONDS:
            check_spi_has_its_pins(self._config)
            self._checked_at = now
        data = data.translate(_REVERSED)
        for start in range(0, len(data), _BATCH):
            batch = data[start : start + _BATCH]
            self._view[: len(batch)] = batch
            message = self._messages[len(batch)]
            fcntl.ioctl(self._files[load], _MESSAGE | len(message) << 16, message)

    def reset(self) -> None:
        """Pulse RST, if it is wired."""
        if self._set_reset and self._config.reset is not None:
            pulse_reset(self._set_reset, self._config.reset)

    def close(self) -> None:
        """Close the devices. The kernel keeps their chip selects high."""
        self._open.close()


def _open(path: str, stack: ExitStack) -> int:
    try:
        file = os.open(path, os.O_RDWR)
    except PermissionError:
        raise advice.no_permission(path, "spi") from None
    except FileNotFoundError:
        if runtime.current is runtime.Runtime.CONTAINER:  # it has only the devices that it is given
            raise advice.no_permission(path, "spi") from None
        raise
    stack.callback(os.close, file)
    try:
        # spidev lets any number of programs write to one device.
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise BusError(
            f"{path} is busy, held by another bridge; {advice.stop_other_bridge()}"
        ) from None
    fcntl.ioctl(file, _WRITE_MODE, b"\0")
    return file


def _chip_for_reset(chip: str | None, pin: int) -> str | None:
    """Return gpiod's device, or None if RPi.GPIO has to set RST."""
    try:
        return gpiod_lines.find_chip(chip)
    except BusError as error:
        try:
            rpi_gpio.check_access(rpi_gpio.import_gpio(), pin)
        except BusError:
            raise BusError(f"the reset pin needs gpiod, but {error}") from None
    return None


def _claim_reset(chip: str | None, pin: int, stack: ExitStack) -> Callable[[int, int], None]:
    path = _chip_for_reset(chip, pin)
    if path is None:
        return rpi_gpio.claim_outputs({pin: 1})
    lines = gpiod_lines.Lines(path, {pin: 1})
    stack.callback(lines.close)
    return lines.set
