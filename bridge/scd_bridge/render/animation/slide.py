"""Text that slides through the display, and rests on the way."""

from bisect import bisect_right
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ...clock import EPSILON
from ...dots import EVERY_ROW, FULL, Cells
from ..canvas import Room, Style, any_over_limit, crowded_places
from ..glyphs.tight import plain_text
from ..layout.rests import ELLIPSIS, LOOP_GAP, Edges, Marker, Rest, longest_gap

# Characters stand apart, so the gap counts as a sixth dot. Letters then stay apart as they slide.
_PITCH = 6
_MAX_FRAME_RATE = 60
SLOW = 2  # steps a second; below this, each step looks like standing still


class Still(NamedTuple):
    """A picture that stands still for a part of a cycle."""

    start: float  # seconds into the cycle
    seconds: float  # NEVER for a picture that does not change
    cells: Cells

    @property
    def text(self) -> str:
        """The picture as plain text."""
        return plain_text(self.cells)


def rest_seconds(width: int) -> float:
    """Return how long a rest lasts. More characters take longer to read."""
    return max(min(width / 10, 3), 1)


class Slide:
    """Slide from the start to the end with rests on the way, then go round or slide back.

    A cycle is a number of steps. Each step shows one frame, and a step with a rest lasts longer.
    """

    lead = 0.0
    slides = True

    def __init__(self, edges: Edges, style: Style, room: Room, marks_parts: bool) -> None:
        self._room, self._edges = room, edges
        cells, width = edges.cells, room.width
        self._loops = style.scroll != "bounce"
        smooth, speed = style.smooth or edges.has_long_run, style.speed
        if edges.has_too_wide:
            speed = min(max(speed, SLOW), _MAX_FRAME_RATE / (1 + edges.has_long_run))
        elif marks_parts:
            speed = max(speed, SLOW / _PITCH)  # only smooth text is so slow here
        divisions = (6, 3, 2, 1) if smooth else (1,)
        self._steps = steps = next(n for n in divisions if n * speed <= _MAX_FRAME_RATE)
        self.rate = speed * steps
        self._hides_cut_numbers = speed < SLOW and not marks_parts
        self._marks_runs = marks_parts and steps == 1

        if marks_parts:
            gap = longest_gap(width, smooth)
            first, last, rests = _marked_rests(edges, gap, self._loops)
        else:
            first, last, rests = edges.unmarked_rests()
            gap = max(LOOP_GAP, -first, last - edges.end)
        self._first, self._lap = first, len(cells) + gap
        self._out = (last - first) * steps
        if self._loops:
            self._cells = (0,) * -first + cells + (0,) * gap + cells[: width + first]
            self._count = self._lap * steps
        else:
            self._cells = (0,) * -first + cells + (0,) * (last - edges.end)
            self._count = 2 * self._out

        # Each rest, and the step at which it comes. Several rests can come at one step.
        seconds = max(rest_seconds(width), 1 / self.rate)
        self._rests: list[Still] = []
        self._rest_steps = [(rest.place - first) * steps for rest in rests]
        for step, rest in zip(self._rest_steps, rests, strict=True):
            start = self._time_of(step, len(self._rests))
            self._rests.append(Still(start, seconds, rest.frame))
        self._rest_starts = [rest.start for rest in self._rests]
        self.read_after = self._time_of(self._out + 1, len(rests))
        self.cycle = self._time_of(self._count, len(rests))

    def at(self, time: float) -> tuple[Cells, float]:
        """Return the frame at a time in the cycle, and the time of the next one."""
        time = max(time + EPSILON, 0)
        step, since = 0, 0.0
        if passed := bisect_right(self._rest_starts, time):
            rest = self._rests[passed - 1]
            step, since = self._rest_steps[passed - 1] + 1, rest.start + rest.seconds
            if time < since:
                return rest.cells, since
        moved = min(int((time - since) * self.rate), self._count - step)
        return self._frame(step + moved), since + (moved + 1) / self.rate

    def stills(self, most: int | None = None) -> list[Still]:
        """List the rests of one cycle, or the first few of them."""
        return self._rests[:most]

    def over_limit(self) -> bool:
        """Return whether any frame lights more LEDs in a module than 100% allows."""
        return self._is_over_limit

    @cached_property
    def _is_over_limit(self) -> bool:
        lines = (self._shifted(self._cells, step) for step in range(self._steps))
        return any(True for line in lines for _ in crowded_places(line, self._room)) or (
            any_over_limit((rest.cells for rest in self._rests), self._room)
        )

    def _time_of(self, step: int, rests_before: int) -> float:
        if not rests_before:
            return step / self.rate
        rest, between = self._rests[rests_before - 1], step - self._rest_steps[rests_before - 1] - 1
        return rest.start + rest.seconds + max(between, 0) / self.rate

    def _frame(self, step: int) -> Cells:
        position = step if self._loops or step <= self._out else self._count - step
        first, part = divmod(position, self._steps)
        width = self._room.width
        cells = self._cells[first : first + width + bool(part)]
        if self._marks_runs and self._cells[first + 1 : first + width + 1] == cells:
            return (*cells[:-1], ELLIPSIS)  # a run of one character stands still as it slides
        if self._hides_cut_numbers:
            for place in (first + self._first, first + self._first - self._lap):
                # Part of the way between two places, the cells at both edges are cut too.
                inner = (place + 1, place + width + 1) if part else ()
                cells = self._edges.hidden(cells, place, place, place + width, *inner)
        return self._shifted(cells, part)

    def _shifted(self, cells: Cells, part: int) -> Cells:
        """Move cells a part of a character towards the start. That uses up the last cell."""
        if not part:
            return cells
        out = part * _PITCH // self._steps
        into = _PITCH - out
        if self._room.vertical:
            out, into, stays, enters = out * 5, into * 5, FULL, FULL
        else:
            stays, enters = (31 << out & 31) * EVERY_ROW, (31 >> into) * EVERY_ROW
        return tuple([a << out & stays | b >> into & enters for a, b in pairwise(cells)])


def _marked_rests(edges: Edges, gap: int, loops: bool) -> tuple[int, int, list[Rest]]:
    """Return the first and the last place, and the rests in their order.

    Where an end has no rest, the text slides in or out there, so that it can still be read.
    """
    marker = Marker(edges)
    start = [marker.part(0)] if marker.has_part(0) else []
    end = [marker.part(edges.end)] if not loops and marker.has_part(edges.end) else []
    numbers = marker.numbers([rest.place for rest in start + end])
    rests = sorted([*start, *numbers, *end], key=lambda rest: rest.place)
    first = 0 if rests and rests[0].place == 0 else -gap
    return first, edges.end + (0 if end else gap), rests
