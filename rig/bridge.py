"""The bridge as a process: its real `rpi-gpio` driver, on stand-in pins, into the chip model."""

import struct
import sys
from collections.abc import Mapping
from pathlib import Path

from scd_bridge.bus.simulated import make_board
from scd_bridge.config.reader import load_config
from scd_bridge.dots import Cells
from scd_bridge.render.glyphs.font import ICONS, LETTERS
from scd_bridge.simulation.board import Board

from .process import Process

STANDIN = Path(__file__).parent / "standin"
ONE_DISPLAY = '[displays.status]\nname = "Hall status"\npart = "SCD5583A"\nload = [8, 7]\n'

_EDGE = struct.Struct("=BBq6x")  # 16 bytes, so that no record straddles a page
_LABELS = {cell: f":{name}:" for name, cell in ICONS.items()} | {0: " "}
_LABELS |= {cell: label for label, cell in reversed(LETTERS.items())}


def spell(cells: Cells) -> str:
    """Read dots back as text; a cell that matches no glyph becomes ¤."""
    return "".join(_LABELS.get(cell, "¤") for cell in cells).rstrip()


class Bridge(Process):
    """The bridge `hall`."""

    def __init__(
        self,
        folder: Path,
        port: int,
        displays: str = ONE_DISPLAY,
        mqtt: str = "",
        env: Mapping[str, str] | None = None,
        python: Path | str = sys.executable,
    ) -> None:
        folder.mkdir(exist_ok=True)
        self.config_file = folder / "bridge.toml"
        self.config_file.write_text(
            '[bridge]\nid = "hall"\nstate_file = "state.json"\n'
            f'[mqtt]\nhost = "127.0.0.1"\nport = {port}\n{mqtt}\n'
            f'[bus]\ndriver = "rpi-gpio"\nreset = 25\n{displays}'
        )
        self.config = load_config(self.config_file, env or {})
        self.pins = folder / "pins"
        self.pins.touch()
        self._board = make_board(self.config)
        self._read_to = 0
        self._last_time = self._earlier_runs = 0
        super().__init__(
            [python, "-m", "scd_bridge", "run", "--config", self.config_file],
            folder / "bridge.log",
            {"PYTHONPATH": str(STANDIN), "SCD_PINS": str(self.pins), **(env or {})},
        )

    @property
    def board(self) -> Board:
        """The chip models, after every edge so far."""
        with self.pins.open("rb") as file:
            file.seek(self._read_to)
            raw = file.read()
        raw = raw[: len(raw) - len(raw) % _EDGE.size]
        self._read_to += len(raw)
        for pin, level, time in _EDGE.iter_unpack(raw):
            if time <= self._last_time:  # a new process, whose clock starts again
                self._earlier_runs += self._last_time + 10**9
            self._last_time = time
            self._board.drive(pin, level, self._earlier_runs + time)
        return self._board

    def seen(self, display: str = "status") -> Cells:
        """Give the dots that a display lights."""
        return self.board.seen(self.config.displays[display].modules)

    def reads(self, display: str = "status") -> str:
        """Give the text that a display shows."""
        return spell(self.seen(display))

    def duties(self) -> set[float]:
        """Give the duties that the modules run at."""
        return {chip.duty for chip in self.board.chips.values()}
