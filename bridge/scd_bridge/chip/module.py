"""One physical module, and how its mounting maps the visible dots to its RAM."""

from msgspec import Struct

from ..dots import Cells, turned
from .parts import Part


class Module(Struct, frozen=True):
    """A part on a LOAD pin."""

    part: Part
    load: int
    address_base: int
    rotation: int = 0  # degrees clockwise from the datasheet's upright
    reverse: bool = False

    @property
    def characters(self) -> int:
        """How many characters it has."""
        return self.part.family.characters

    @property
    def vertical(self) -> bool:
        """Whether its characters stand in a column, as mounted."""
        return self.part.family.vertical != (self.rotation in (90, 270))

    @property
    def backwards(self) -> bool:
        """Whether its first address is the last character to be read, as mounted."""
        # A clockwise quarter turn takes a row's first character to the top,
        # but a column's first character to the right.
        return (self.rotation in (180, 90 if self.part.family.vertical else 270)) != self.reverse

    def to_ram(self, cells: Cells) -> Cells:
        """Put characters in address order, turned against the mounting."""
        return self._mapped(cells, -self.rotation)

    def as_seen(self, ram: Cells) -> Cells:
        """Return the dots that a viewer sees for this RAM."""
        return self._mapped(ram, self.rotation)

    def _mapped(self, cells: Cells, degrees: int) -> Cells:
        if not degrees:
            return cells[::-1] if self.reverse else cells
        ordered = cells[::-1] if self.backwards else cells
        return tuple([turned(cell, degrees) for cell in ordered])
