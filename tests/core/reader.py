"""Read dots back as a person would, tight form and all, from the font's drawings alone."""

from rig.bridge import spell
from scd_bridge.render.glyphs.font import TIGHT

_TIGHT = {cell: label for label, cell in TIGHT.items()} | {
    TIGHT[digit] | TIGHT[mark]: digit + mark for digit in "0123456789" for mark in ".,:/-"
}


def read_cells(cells):
    return "".join(_TIGHT.get(cell) or spell([cell]) or " " for cell in cells).rstrip()


def reader(bench):
    return lambda: read_cells(bench.seen())


def standing(bench, seconds, least=0.6):
    """Give what stood still for long enough to be believed."""
    film = [(time, read_cells(cells)) for time, cells in bench.film(seconds, bench.seen)]
    ends = [time for time, _ in film[1:]] + [seconds]
    return [text for (time, text), end in zip(film, ends, strict=True) if end - time >= least]
