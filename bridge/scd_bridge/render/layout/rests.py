"""Where text that is too long may stand still, and what it shows there.

`Marker` gives the usual rests. `No windows open` on four characters rests on `No …`, never on
`open`: a rest is the start with …, or one whole number. `Edges` gives the unmarked rests of
`"fit": false`, and the cuts of `scroll: page` and `scroll: off`.

In both, no rest cuts a number, its sign or its decimals, and none cuts a unit: 12k is not 12kWh.
A number that is wider than the display only slides by.
"""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ...dots import Cells
from ..content import CURRENCY
from ..glyphs.font import GLYPHS
from ..glyphs.tight import TIGHTNESSES, UNIT, spelling, tightened

LOOP_GAP = 3  # blank cells between the end of a text and its start

ELLIPSIS = GLYPHS["…"]
_NUMBER = (
    rf"((?:[-+±]{CURRENCY}?[.,]?|(?<![\w.,:])[.,])?"
    r"(?:[0-9]{1,3}(?:[ '][0-9]{3})+(?![0-9])|[0-9]+)(?:[.,:/][0-9]+|h[0-9]{2}(?![0-9]))*"
    r"(?:[eE][-+]?[0-9]+|[kMG](?!\w))?)"
    rf"(?: ?({UNIT}))?"
)


class Number(NamedTuple):
    """Where a number and its unit are in a line. With no unit, the last three are the same."""

    start: int
    end: int
    unit_start: int
    unit_end: int


class Rest(NamedTuple):
    """A picture that stands still on the way through a line."""

    place: int  # the index of the line's cell that is first on the display
    frame: Cells


def find_numbers(cells: Cells) -> list[Number]:
    """List the numbers in a line."""
    numbers: list[Number] = []
    for found in re.finditer(_NUMBER, spelling(cells)):
        start, end = found.span(1)
        if numbers and numbers[-1].unit_end == start and found[0][0] in "-+±":
            start += 1  # not a sign, but the dash of a range or a date
        numbers.append(Number(start, end, found.start(2) if found[2] else end, found.end()))
    return numbers


def with_numbers_fitted(cells: Cells, width: int) -> Cells:
    """Tighten only the numbers that could not otherwise be seen whole."""
    for number in reversed(find_numbers(cells)):
        for end in (number.unit_end, number.end):
            forms = (tightened(cells[number.start : end], tightness) for tightness in TIGHTNESSES)
            if fitting := next((form for form in forms if len(form) <= width), None):
                cells = cells[: number.start] + fitting + cells[end:]
                break
    return cells


def longest_gap(width: int, smooth: bool) -> int:
    """Return how many blank cells can slide by while a whole character stays in view."""
    return max(min(LOOP_GAP, width - 1 - smooth), 1)


class Edges:
    """The places in one line where the display's edge would cut a number or a unit."""

    def __init__(self, cells: Cells, width: int) -> None:
        self.cells, self.width = cells, width
        self.numbers = find_numbers(cells)
        self.end = len(cells) - width  # the place at which the line's end is in view
        self._cut: dict[int, tuple[int, int]] = {}  # an edge, to the cells of what it cuts
        for start, end, unit_start, unit_end in self.numbers:
            self._cut |= dict.fromkeys(range(start + 1, end), (start, end))
            self._cut |= dict.fromkeys(range(unit_start + 1, unit_end), (unit_start, unit_end))

    @property
    def has_too_wide(self) -> bool:
        """Whether a number or a unit is wider than the display."""
        return any(end - start > self.width for start, end in self._cut.values())

    @property
    def has_long_run(self) -> bool:
        """Whether a number would seem to stand still as it slides by whole cells, like 1000000."""
        numbers = (self.cells[number.start : number.end] for number in self.numbers)
        return any(len(list(run)) > self.width for cells in numbers for _, run in groupby(cells))

    def cuts(self, edge: int) -> bool:
        """Return whether an edge before this cell cuts something."""
        return edge in self._cut

    def hidden(self, frame: Cells, place: int, *edges: int) -> Cells:
        """Darken the numbers and units that some edges cut, in a frame that starts at a place."""
        cells = list(frame)
        for start, end in (self._cut[edge] for edge in edges if edge in self._cut):
            for at in range(max(start - place, 0), min(end - place, len(cells))):
                cells[at] = 0
        return tuple(cells)

    def window(self, place: int) -> Cells:
        """Return the frame at a place, with blanks outside the line."""
        inside = range(len(self.cells))
        return tuple(
            self.cells[at] if at in inside else 0 for at in range(place, place + self.width)
        )

    def extent(self, number: Number) -> range:
        """Return the cells of a number, with its unit if both fit the display."""
        fits = number.unit_end - number.start <= self.width
        return range(number.start, number.unit_end if fits else number.end)

    def cut_short(self) -> Cells:
        """Return the start of the line, with … in place of a number that the edge cuts."""
        if cut := self._cut.get(self.width):
            return (*self.cells[: cut[0]], ELLIPSIS)
        return self.cells[: self.width]

    def unmarked_rests(self) -> tuple[int, int, list[Rest]]:
        """Return the first and the last place, and rests on both and on each number between them.

        A start or an end that would cut a number moves outwards, beside blank cells.
        """
        first, last = self._nearest_clean(0, -1), self._nearest_clean(self.end, 1)
        places = [first]
        for extent in map(self.extent, self.numbers):
            showing = range(max(extent.stop - self.width, first), min(extent.start, last) + 1)
            if showing and places[-1] not in showing and last not in showing:
                places.append(next(filter(self._is_clean, showing), showing[0]))
        places = sorted({*places, last})
        # Beyond a number that is too wide, there would be nothing to rest on.
        if first < 0 and not any(self.window(first)):
            first = places.pop(0) + 1
        if last > self.end and not any(self.window(last)):
            last = places.pop() - 1
        rests = [Rest(at, self.hidden(self.window(at), at, at, at + self.width)) for at in places]
        return first, last, rests

    def _is_clean(self, place: int) -> bool:
        return not (self.cuts(place) or self.cuts(place + self.width))

    def _nearest_clean(self, place: int, step: int) -> int:
        while not self._is_clean(place):
            place += step
        return place


class Marker:
    """Makes rests that cannot be mistaken for the whole text."""

    def __init__(self, edges: Edges) -> None:
        self._edges, self._width = edges, edges.width

    def part(self, place: int) -> Rest | None:
        """Return the text at a place, with … in its last cell, or in its first once the end shows.

        Return None if only pieces of numbers are there.
        """
        edges, at_end = self._edges, place >= self._edges.end
        start = place + at_end
        stop = start + self._width - 1
        words = edges.hidden(edges.window(place)[at_end:][: stop - start], start, start, stop)
        if not any(words):
            return None
        return Rest(place, (ELLIPSIS, *words) if at_end else (*words, ELLIPSIS))

    def numbers(self, others: list[Rest]) -> Iterator[Rest]:
        """Yield a rest on each number that fits, unless one of the other rests shows it whole."""
        edges = self._edges
        places = {rest.place: rest.frame for rest in others}
        for extent in map(self._with_currency, edges.numbers):
            number = edges.cells[extent.start : extent.stop]
            showing = range(extent.stop - self._width, extent.start + 1)
            if showing and not any(
                places[at][extent.start - at : extent.stop - at] == number
                for at in showing
                if at in places
            ):
                yield self._alone(extent)

    def _with_currency(self, number: Number) -> range:
        extent = self._edges.extent(number)
        before = spelling(self._edges.cells[max(extent.start - 1, 0) : extent.start])
        has_room = len(extent) < self._width
        return range(extent.start - bool(has_room and re.match(CURRENCY, before)), extent.stop)

    def _alone(self, extent: range) -> Rest:
        """Show a number alone, with … on each side where there is more text and a free cell."""
        cells, spare = self._edges.cells, self._width - len(extent)
        place = min(max(extent.start - spare // 2, 0), self._edges.end)
        before, after = [0] * (extent.start - place), [0] * (place + self._width - extent.stop)
        if before:
            before[0] = ELLIPSIS
        if after:
            after[-1] = ELLIPSIS
        return Rest(place, (*before, *cells[extent.start : extent.stop], *after))
