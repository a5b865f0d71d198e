"""Chip models wired to pins: edges go in, and the lit dots can be read.

`Board.objections` lists every violation of the datasheet's rules.
"""

from collections.abc import Iterable
from functools import partial

from ..chip.module import Module
from ..dots import Cells
from .model import Chip


class Board:
    """The modules of one bus, with pull-ups on LOAD and RST."""

    def __init__(
        self,
        modules: Iterable[Module],
        data: int,
        clock: int,
        reset: int | None = None,
        leader: int | None = None,
    ) -> None:
        self.objections: list[str] = []
        self.chips = {m.load: Chip(m, partial(self._report, m.load)) for m in modules}
        self.levels = {data: 0, clock: 0} | dict.fromkeys(self.chips, 1)
        if reset is not None:
            self.levels[reset] = 1
        self._data, self._clock, self._reset, self._leader = data, clock, reset, leader
        self._bits: dict[int, list[int]] = {}  # for each LOAD that is low
        self._edges: dict[tuple[int, int], int] = {}  # when each pin last took each level
        self._now: int | None = None

    def drive(self, pin: int, level: int, nanoseconds: int | None = None) -> None:
        """Set a pin. Given the time, also check the datasheet's minimum times."""
        if self.levels.get(pin, level) == level:
            return
        self.levels[pin] = level
        self._now = nanoseconds
        if pin == self._clock:
            self._on_clock(level)
        elif pin == self._data:
            if self._bits:
                self._require(25, self._clock, 1, "data hold")
        elif pin == self._reset:
            self._on_reset(pin, level)
        elif level:
            self._end_byte(pin)
        else:
            self._require(600, pin, 1, "the gap between bytes")
            self._bits[pin] = []
        if nanoseconds is not None:
            self._edges[pin, level] = nanoseconds

    def seen(self, modules: Iterable[Module]) -> Cells:
        """Return the dots that are visible on these modules."""
        return tuple(cell for m in modules for cell in m.as_seen(self.chips[m.load].glowing))

    def _on_clock(self, level: int) -> None:
        if not self._bits:
            return
        self._require(70, self._clock, 1 - level, "the clock's high or low time")
        if level:
            self._require(200, self._clock, 1, "the clock period")
            self._require(50, self._data, self.levels[self._data], "data set-up")
            for load, bits in self._bits.items():
                self._require(50, load, 0, "LOAD set-up")
                bits.append(self.levels[self._data])

    def _on_reset(self, pin: int, level: int) -> None:
        if level:
            self._require(600, pin, 0, "the RST pulse")
            return
        for chip in self.chips.values():
            if "RST" in chip.module.part.family.pins:
                chip.reset()

    def _end_byte(self, load: int) -> None:
        bits = self._bits.pop(load)
        chip = self.chips[load]
        if len(bits) != 8:
            self._report(load, f"LOAD rose after {len(bits)} bits, not 8")
        elif self._held_in_reset(chip):
            self._report(load, "a byte was sent while RST was low")
        else:
            chip.execute(sum(bit << place for place, bit in enumerate(bits)))
        stopped = self._leader is not None and not self.chips[self._leader].duty
        if stopped and any(any(other.glowing) for other in self.chips.values()):
            self._report(load, "a module is lit while the clock leader is powered down")

    def _held_in_reset(self, chip: Chip) -> bool:
        wired = "RST" in chip.module.part.family.pins
        return wired and self._reset is not None and not self.levels[self._reset]

    def _require(self, minimum: int, pin: int, level: int, what: str) -> None:
        since = self._edges.get((pin, level))
        if self._now is not None and since is not None and self._now - since < minimum:
            self._report(pin, f"{what} was {self._now - since} ns, under {minimum} ns")

    def _report(self, pin: int, what: str) -> None:
        self.objections.append(f"GPIO{pin}: {what}")
