"""A child process with a log, and waiting for things to become true."""

import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Self, TypeVar

from scd_bridge.demo.broker import claim_port

_Result = TypeVar("_Result")


def free_port() -> int:
    """Find a port on loopback that nothing listens on."""
    return claim_port(0)


def listening(port: int) -> bool:
    """Tell whether something accepts connections on a loopback port."""
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition: Callable[[], _Result | None], seconds: float = 30) -> _Result:
    """Give a condition's first true result. `seconds` is a timeout, not a speed test."""
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > give_up:
            raise TimeoutError(f"still not true after {seconds} s: {condition}")
        time.sleep(0.02)
    return result


class Process:
    """A process that can be stopped and started again. Its log continues."""

    def __init__(
        self, command: Sequence[str | Path], log_file: Path, env: Mapping[str, str] | None = None
    ) -> None:
        self.command = command
        self.env = {**os.environ, **(env or {})}
        self._log_file = log_file
        self._child: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        try:
            return self.start()
        except BaseException:
            self.kill()
            raise

    def __exit__(self, *_: object) -> None:
        self.kill()

    @property
    def pid(self) -> int:
        """The process's id."""
        assert self._child
        return self._child.pid

    @property
    def running(self) -> bool:
        """Whether it is running."""
        return self._child is not None and self._child.poll() is None

    @property
    def log(self) -> str:
        """All that it has printed."""
        return self._log_file.read_text(errors="replace")

    def start(self) -> Self:
        """Start it, and wait until it is ready."""
        with self._log_file.open("ab") as log:
            self._child = subprocess.Popen(
                self.command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=self.env
            )
        wait_for(lambda: not self.running or self._ready(), 180)
        if not self.running:
            raise RuntimeError(f"{self.command[0]} ended at once:\n{self.log[-3000:]}")
        return self

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        """Signal it, and give its exit status."""
        assert self._child
        self._child.send_signal(how)
        return self._child.wait(60)

    def kill(self) -> None:
        """End it with no warning."""
        if self.running:
            self.stop(signal.SIGKILL)

    def _ready(self) -> bool:
        return True
