"""All the modules on one bus: which bytes go to which LOAD pin, and in what order."""

from collections.abc import Mapping, Sequence

from msgspec import Struct

from ..dots import Cells
from .levels import Level
from .module import Module
from .writer import Writer

Writes = list[tuple[int, bytes]]  # a LOAD pin and its bytes


class Picture(Struct, frozen=True):
    """The dots and the brightness that a display should show."""

    cells: Cells
    level: Level


class Chain:
    """Turns pictures into writes, and keeps the multiplex clock running while it is needed."""

    def __init__(self, displays: Mapping[str, Sequence[Module]], leader: int | None) -> None:
        self._displays = {key: [Writer(m) for m in modules] for key, modules in displays.items()}
        self._writers = [writer for writers in self._displays.values() for writer in writers]
        self._leader = next((w for w in self._writers if w.module.load == leader), None)
        self._leader_target: tuple[Cells, Level] = ((), Level.OFF)

    def clear(self) -> Writes:
        """Empty every module. At power-up their RAM is random, so this goes first."""
        return [(writer.module.load, writer.clear()) for writer in self._writers]

    def show(self, key: str, picture: Picture) -> Writes:
        """Return the writes that make one display show a picture."""
        cells, level = picture.cells, picture.level
        hidden = level is Level.OFF or level is Level.LAMP_TEST
        writes = []
        start = 0
        for writer in self._displays[key]:
            end = start + len(writer.ram)
            ram = writer.ram if hidden else writer.module.to_ram(cells[start:end])
            start = end
            if writer is self._leader:
                self._leader_target = (ram, level)
            elif data := writer.update(ram, level):
                writes.append((writer.module.load, data))
        if self._leader and (data := self._update_leader(self._leader)):
            # The clock starts before its followers light, and stops after they are dark.
            place = len(writes) if self._leader.level is Level.OFF else 0
            writes.insert(place, (self._leader.module.load, data))
        return writes

    def rewrite(self) -> Writes:
        """Send every module its whole content again."""
        writers = sorted(self._writers, key=lambda writer: writer is not self._leader)
        return [(writer.module.load, writer.rewrite()) for writer in writers]

    def _update_leader(self, leader: Writer) -> bytes:
        ram, level = self._leader_target
        if level is not Level.OFF:
            return leader.update(ram, level)
        if any(writer.level for writer in self._writers if writer is not leader):
            return leader.update(leader.blank, Level.DUTY_6)
        return leader.update(leader.ram, Level.OFF)
