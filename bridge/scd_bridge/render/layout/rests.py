"""Where text that is too long may stand still, and what it shows there.

`Marker` gives the usual rests. `No windows open` on four characters rests on `No …`, never on
`open`: a rest is the start with …, or one whole number. `Edges` gives the unmarked rests of
`"fit": false`, and the cuts of `scroll: page` and `scroll: off`.

In both, no rest cuts a number, its sign or its decimals, and none cuts a unit: 12k is not 12kWh.
A bound belongs to its number too: >1000 is not 1000.
A number that is wider than the display only slides by. So does a number within a word of a value,
such as the 1234 of the serial number 5CD1234X, because alone it would be taken for the value.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import groupby
from typing import NamedTuple

from ...dots import Cells
from ..glyphs.font import GLYPHS
from ..glyphs.letters import ICON, Letters, joined
from ..glyphs.tight import TIGHTNESSES, UNIT, may_fit, tightened
from ..reading import CURRENCY

LOOP_GAP = 3  # blank cells between the end of a text and its start

ELLIPSIS = GLYPHS["…"]
_NUMBER = (
    rf"((?:[<>≤≥~]=?)?(?:[-+±]{CURRENCY}?[.,]?|(?<![\w.,:])[.,])?"
    r"(?:[0-9]{1,3}(?:[ '][0-9]{3})+(?![0-9])|[0-9]+)(?:[.,:/][0-9]+|h[0-9]{2}(?![0-9]))*"
    r"(?:[eE][-+]?[0-9]+|[kMG](?!\w))?)"
    rf"(?: ?({UNIT}))?"
)
_BEFORE_WORD, _AFTER_WORD = rf"[ (]?|{CURRENCY}|{ICON}", r"[,;.!?)]?( |$)"


class NumberPlace(NamedTuple):
    """Where a number and its unit are in a line. With no unit, the last three are the same."""

    start: int
    end: int
    unit_start: int
    unit_end: int


class Rest(NamedTuple):
    """A picture that stands still on the way through a line."""

    place: int  # the index of the line's cell that is first on the display
    frame: Cells


@lru_cache(maxsize=4)  # laying one line out asks several times
def find_numbers(characters: str) -> Sequence[NumberPlace]:
    """List the numbers among the characters of a line."""
    numbers: list[NumberPlace] = []
    for found in re.finditer(_NUMBER, characters):
        start, end = found.span(1)
        if numbers and numbers[-1].unit_end == start and found[0][0] in "-+±":
            start += 1  # not a sign, but the dash of a range or a date
        numbers.append(NumberPlace(start, end, found.start(2) if found[2] else end, found.end()))
    return numbers


def with_numbers_fitted(line: Letters, width: int) -> Letters:
    """Tighten only the numbers that could not otherwise be seen whole."""
    parts: list[Letters] = []
    done = 0
    for start, *ends in (
        (one.start, one.unit_end, one.end) for one in find_numbers(line.characters)
    ):
        for end in ends:
            if end - start <= width:
                break
            number = line[start:end]
            if not may_fit(number, width):
                continue
            forms = (tightened(number, tightness) for tightness in TIGHTNESSES)
            if fitting := next((form for form in forms if len(form) <= width), None):
                parts += line[done:start], fitting
                done = end
                break
    return joined([*parts, line[done:]]) if parts else line


def longest_gap(width: int, smooth: bool) -> int:
    """Return how many blank cells can slide by while a whole character stays in view."""
    return max(min(LOOP_GAP, width - 1 - smooth), 1)


class Edges:
    """The places in one line where the display's edge would cut a number or a unit."""

    def __init__(self, line: Letters, width: int, is_value: bool = False) -> None:
        self.cells, self.characters, self.width = line.cells, line.characters, width
        self._is_value = is_value
        self.numbers = find_numbers(line.characters)
        self.end = len(line) - width  # the place at which the line's end is in view
        self._cut: dict[int, tuple[int, int]] = {}  # an edge, to the cells of what it cuts
        for start, end, unit_start, unit_end in self.numbers:
            for first, stop in ((start, end), (unit_start, unit_end)):
                if stop - first > 1:
                    self._cut |= dict.fromkeys(range(first + 1, stop), (first, stop))

    @cached_property
    def has_too_wide(self) -> bool:
        """Whether a number or a unit is wider than the display."""
        return any(end - start > self.width for start, end in self._cut.values())

    @cached_property
    def has_long_run(self) -> bool:
        """Whether a number would seem to stand still as it slides by whole cells, like 1000000."""
        numbers = (
            self.cells[start:end] for start, end, _, _ in self.numbers if end - start > self.width
        )
        return any(len(list(run)) > self.width for cells in numbers for _, run in groupby(cells))

    def may_stand_alone(self, number: NumberPlace) -> bool:
        """Return whether a number means the same without what touches it."""
        if not self._is_value:
            return True
        before = self.characters[max(number.start - 1, 0) : number.start]
        after = self.characters[number.unit_end : number.unit_end + 2]
        return bool(re.fullmatch(_BEFORE_WORD, before) and re.match(_AFTER_WORD, after))

    def cuts(self, edge: int) -> bool:
        """Return whether an edge before this cell cuts something."""
        return edge in self._cut

    def hidden(self, frame: Cells, place: int, *edges: int) -> Cells:
        """Darken the numbers and units that some edges cut, in a frame that starts at a place."""
        for edge in edges:
            if cut := self._cut.get(edge):
                start, end = max(cut[0] - place, 0), min(cut[1] - place, len(frame))
                frame = frame[:start] + (0,) * (end - start) + frame[end:] if start < end else frame
        return frame

    def window(self, place: int) -> Cells:
        """Return the frame at a place, with blanks outside the line."""
        inside = (0,) * -place + self.cells[max(place, 0) : max(place + self.width, 0)]
        return (inside + (0,) * (self.width - len(inside)))[: self.width]

    def uncut(self, start: int, stop: int) -> range:
        """Return the cells between two edges, without the numbers and units that those cut."""
        cut = self._cut
        return range(
            cut[start][1] if start in cut else start, cut[stop][0] if stop in cut else stop
        )

    def extent(self, number: NumberPlace) -> range:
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

    def has_part(self, place: int) -> bool:
        """Return whether the text at a place has more than spaces and pieces of numbers."""
        shown = self._edges.uncut(*self._beside_mark(place))
        return bool(self._edges.characters[shown.start : shown.stop].strip(" "))

    def part(self, place: int) -> Rest:
        """Return the text at a place, with … in its last cell, or in its first at the end."""
        start, stop = self._beside_mark(place)
        words = self._edges.hidden(self._edges.cells[start:stop], start, start, stop)
        return Rest(place, (ELLIPSIS, *words) if start > place else (*words, ELLIPSIS))

    def numbers(self, places: Sequence[int]) -> Iterator[Rest]:
        """Yield a rest on each number that fits, unless the part at a place shows it whole."""
        numbers = filter(self._edges.may_stand_alone, self._edges.numbers)
        for extent in map(self._with_currency, numbers):
            if len(extent) <= self._width and not self._is_shown(extent, places):
                yield self._alone(extent)

    def _beside_mark(self, place: int) -> tuple[int, int]:
        start = place + (place >= self._edges.end)
        return start, start + self._width - 1

    def _is_shown(self, extent: range, places: Sequence[int]) -> bool:
        for index in range(bisect_left(places, extent.stop - self._width), len(places)):
            if places[index] > extent.start:
                break
            shown = self._edges.uncut(*self._beside_mark(places[index]))
            if shown.start <= extent.start and extent.stop <= shown.stop:
                return True
        return False

    def _with_currency(self, number: NumberPlace) -> range:
        extent = self._edges.extent(number)
        before = self._edges.characters[max(extent.start - 1, 0) : extent.start]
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
