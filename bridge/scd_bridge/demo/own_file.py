"""Run the user's own configuration file on simulated modules, and draw them in the terminal."""

import logging
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from logging.handlers import QueueHandler
from pathlib import Path
from queue import SimpleQueue
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from ..bus.simulated import SimulatedBus
from ..config.model import Config
from ..errors import printable
from ..service.runner import Runner
from ..simulation.board import Board
from ..simulation.drawing import coloured, compact, plain

BRIDGE_ID = "demo"
_FRAME_SECONDS = 0.05


def play(config: Config) -> None:
    """Run until interrupted, with an id and a state of its own, to disturb no real bridge."""
    log: SimpleQueue[logging.LogRecord] = SimpleQueue()
    logging.getLogger().handlers = [QueueHandler(log)]
    for warning in config.warnings:
        logging.warning("%s", warning)
    with TemporaryDirectory() as folder, ThreadPoolExecutor(1) as thread:
        config = replace(
            config,
            id=BRIDGE_ID,
            state_file=Path(folder, "state.json"),
            mqtt=replace(config.mqtt, discovery=False),
            bus=replace(config.bus, driver="simulated"),
        )
        bus = SimulatedBus(config)
        runner = Runner(config, lambda: bus)
        running = thread.submit(runner.run)
        try:
            print("Simulated modules. Ctrl-C stops them.")
            view = _View(config, bus.board)
            while not running.done():
                time.sleep(_FRAME_SECONDS)
                view.update([printable(log.get().getMessage()) for _ in range(log.qsize())])
        finally:
            runner.stop()
        running.result()


class _View:
    """A terminal gets one picture, below the log. A file or a pipe gets each picture in turn."""

    def __init__(self, config: Config, board: Board) -> None:
        self._config, self._board = config, board
        self._in_place = sys.stdout.isatty()
        in_terminal = compact if os.environ.get("NO_COLOR") else coloured
        self._draw = in_terminal if self._in_place else plain
        self._seen: list[str] = []
        self._printed: list[str] = []

    def update(self, log: list[str]) -> None:
        """Print new log lines, and the picture if it has changed."""
        picture = [
            line
            for key, display in self._config.displays.items()
            for line in ("", f"{key}:", *self._draw(self._board, display.modules))
        ]
        # The bridge writes on another thread, so a picture is whole only once it is seen twice.
        is_new = picture == self._seen and picture != self._printed
        self._seen = picture
        if not (log or is_new):
            return
        erase = f"\x1b[{len(self._printed)}A\x1b[J" if self._in_place and self._printed else ""
        self._printed = picture if is_new else self._printed
        drawing = "".join(f"{line}\n" for line in self._printed)
        if self._in_place:
            drawing = f"\x1b[?7l{drawing}\x1b[?7h"  # a wide display is cut off, and not wrapped
        elif not is_new:
            drawing = ""
        print(erase, *(f"{line}\n" for line in log), drawing, sep="", end="", flush=True)
