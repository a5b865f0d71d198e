"""Start the bridge: draw the saved picture first, and only then load the loop and paho."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ..bus import Bus
from ..bus.buttons import ButtonLines, open_buttons
from ..config.model import BrokerFinder, Config
from ..protocol.hub import Hub
from .button_input import ButtonInput
from .clock_watch import read_clocks
from .greeting import Greeting
from .output import Output
from .state_file import StateFile, this_boot


class Runner:
    """Opens the bus and the state file. A set-up error is raised before any pin is set."""

    def __init__(
        self,
        config: Config,
        open_bus: Callable[[], Bus],
        find_broker: BrokerFinder | None = None,
        open_buttons: Callable[[Config], ButtonLines] = open_buttons,
    ) -> None:
        self._config, self._open_bus, self._find_broker = config, open_bus, find_broker
        self._woken, self.waker = os.pipe()
        os.set_blocking(self.waker, False)
        self._stopping = False
        self._tls = None
        if config.mqtt.tls:
            from ..mqtt.tls import tls_context  # loads OpenSSL

            self._tls = tls_context(config.mqtt)
        self._hub = hub = Hub(config, instance=os.urandom(6).hex())
        open_lines = partial(open_buttons, config) if config.buttons else None
        self._buttons = ButtonInput(open_lines, hub, time.monotonic())
        self._greeting = Greeting(config, hub)
        self._output = Output(config, self._open_and_greet, hub.warn)
        self._file = StateFile(config.state_file, this_boot())

    def run(self) -> None:
        """Run until `stop`; then save, publish `offline` and power the modules down."""
        hub, output, greeting = self._hub, self._output, self._greeting
        now = read_clocks()
        hub.restore(self._file.load(now.monotonic, lambda text: hub.warn(text, now.monotonic)), now)
        try:
            output.draw(greeting.overlay(hub.tick(now), now), now.monotonic)
            from .loop import Loop

            loop = Loop(
                self._config,
                self._tls,
                hub,
                output,
                self._buttons,
                greeting,
                self._file,
                self._wake,
                self._find_broker,
            )
            loop.run(self._woken, until=lambda: self._stopping)
        finally:
            output.power_down(time.monotonic())
            output.close()
            self._buttons.close()

    def stop(self) -> None:
        """Make the loop end. A signal handler or another thread may call this."""
        self._stopping = True
        self._wake()

    def _open_and_greet(self) -> Bus:
        bus = self._open_bus()
        self._greeting.begin(time.monotonic())
        return bus

    def _wake(self) -> None:
        with suppress(BlockingIOError):
            os.write(self.waker, b".")
