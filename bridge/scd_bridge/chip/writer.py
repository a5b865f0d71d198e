"""The fewest safe bytes that take one module from its current frame to the next."""

from collections.abc import Callable
from operator import gt, le, or_

from ..dots import ROW_SHIFTS, Cells, lit
from .levels import INSTRUCTION, Level
from .module import Module

CLEAR = b"\xc0"
_ROWS = tuple((row << 5, shift, 31 << shift) for row, shift in enumerate(ROW_SHIFTS))


def character_bytes(address: int, cell: int) -> bytes:
    """Select a character, and write all its rows."""
    return bytes([address, *(code | cell >> shift & 31 for code, shift, _ in _ROWS)])


class Writer:
    """Remembers what a module holds, since nothing can be read back."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.blank = (0,) * module.characters
        self.ram = self.blank
        self.level: Level | None = None
        self._selected: int | None = None

    def clear(self) -> bytes:
        """Empty the RAM, whatever it held. The level is unknown until the next update."""
        self.ram, self.level, self._selected = self.blank, None, None
        return CLEAR

    def update(self, ram: Cells, level: Level) -> bytes:
        """Send the differences: dim before the new dots, brighten after them."""
        out = bytearray()
        if level is not self.level and self._level_goes_first(level):
            out.append(INSTRUCTION[level])
            self.level = level
        if ram != self.ram:
            limit = self.module.part.family.led_limit
            if self.level is Level.DUTY_100 and lit(map(or_, ram, self.ram)) > limit:
                # Half way between two frames within the limit, a module can be over it.
                self._write_rows_that(le, ram, out)
                self._write_rows_that(gt, ram, out)
            else:
                self._write_changes(ram, out)
            self.ram = ram
        if level is not self.level:
            out.append(INSTRUCTION[level])
            self.level = level
        return bytes(out)

    def rewrite(self) -> bytes:
        """Send everything again, without a blink, in case noise or a brown-out changed it."""
        assert self.level is not None
        cells = enumerate(self.ram, self.module.address_base)
        rows = b"".join(character_bytes(address, cell) for address, cell in cells)
        self._selected = len(self.ram) - 1
        level = bytes([INSTRUCTION[self.level]])
        return rows + level if self.level is Level.DUTY_100 else level + rows

    def _level_goes_first(self, level: Level) -> bool:
        if self.level is None or level in (Level.OFF, Level.LAMP_TEST):
            return True
        return self.level is not Level.LAMP_TEST and level < self.level

    def _write_changes(self, ram: Cells, out: bytearray) -> None:
        append, base, selected = out.append, self.module.address_base, self._selected
        for index, (old, new) in enumerate(zip(self.ram, ram, strict=True)):
            if changed := old ^ new:
                if index != selected:
                    append(base + index)
                    selected = index
                # Written out, since scrolling spends most of its time here.
                if changed >> 20:
                    append(new >> 20)
                if changed & 0xF8000:
                    append(0x20 | new >> 15 & 31)
                if changed & 0x7C00:
                    append(0x40 | new >> 10 & 31)
                if changed & 0x3E0:
                    append(0x60 | new >> 5 & 31)
                if changed & 0x1F:
                    append(0x80 | new & 31)
        self._selected = selected

    def _write_rows_that(
        self, compare: Callable[[int, int], bool], ram: Cells, out: bytearray
    ) -> None:
        """Write only the rows for which `compare(new dot count, old dot count)` is true."""
        between = []
        for old, new in zip(self.ram, ram, strict=True):
            take = sum(
                mask
                for _, _, mask in _ROWS
                if compare((new & mask).bit_count(), (old & mask).bit_count())
            )
            between.append(new & take | old & ~take)
        self._write_changes(tuple(between), out)
        self.ram = tuple(between)
