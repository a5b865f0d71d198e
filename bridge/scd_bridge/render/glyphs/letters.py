"""Cells that remember which characters they draw, so that rules about text can be applied."""

import re
from collections.abc import Callable, Iterable
from itertools import chain

from msgspec import Struct

from ...dots import Cells

ICON = "\ue000"  # the character of a cell that is an icon or a drawing


class Letters(Struct, frozen=True):
    """Cells, and one character for each.

    Characters that the font draws alike, such as all dashes, have the same character here. A cell
    that two characters share has the digit, or the degree sign.
    """

    cells: Cells = ()
    characters: str = ""

    def __len__(self) -> int:
        return len(self.cells)

    def __add__(self, other: "Letters") -> "Letters":
        return Letters(self.cells + other.cells, self.characters + other.characters)

    def __getitem__(self, part: slice) -> "Letters":
        return Letters(self.cells[part], self.characters[part])

    @property
    def lit_cells(self) -> int:
        """How many cells are not spaces."""
        return len(self.characters) - self.characters.count(" ")

    def replaced(self, pattern: str, new: Callable[[str], "Letters"]) -> "Letters":
        """Replace each run of characters that matches a pattern."""
        parts: list[Letters] = []
        done = 0
        for found in re.finditer(pattern, self.characters):
            parts += self[done : found.start()], new(found[0])
            done = found.end()
        return joined([*parts, self[done:]]) if parts else self


NOTHING, SPACE = Letters(), Letters((0,), " ")


def drawn(cells: Cells) -> Letters:
    """Give icons or a drawing a place among letters. A blank cell counts as a space."""
    return Letters(cells, "".join([ICON if cell else " " for cell in cells]))


def joined(parts: Iterable[Letters]) -> Letters:
    """Put letters together."""
    parts = list(parts)
    cells = tuple(chain.from_iterable([part.cells for part in parts]))
    return Letters(cells, "".join([part.characters for part in parts]))
