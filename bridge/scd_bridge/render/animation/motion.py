"""Turn a strip of cells into frames, as a function of the time into its cycle."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate, islice, pairwise
from operator import itemgetter
from typing import Protocol

from ...clock import EPSILON, NEVER
from ...dots import Cells, lit
from ..canvas import Canvas, Room, Style, aligned, any_over_limit, crowded_places, remainder
from ..content import Align
from ..layout.lines import Line
from ..layout.rests import ELLIPSIS, Edges, Marker
from ..layout.strip import Strip
from .slide import SLOW, Slide, Still, rest_seconds

__all__ = ["Motion", "Still", "plan_motion"]

_LABEL_SECONDS = (1.5, 1.0)  # for a label alone, and for each of a label and a unit
_VALUE_SECONDS = 6.5
_BAR_SECONDS = 2.0
_LONG_READ_SECONDS = 10
_SCROLLS_REMEMBERED = 6  # a label, a value and the dots, as they are and at their heaviest


class Motion(Protocol):
    """Frames over one cycle."""

    read_after: float  # seconds until all of it has been shown
    lead: float  # seconds for which a label shows before its value
    cycle: float  # seconds until it starts again; NEVER when it stands still
    rate: float  # frames a second if it is one sliding line; else 0
    slides: bool  # whether any text in it scrolls

    def at(self, time: float) -> tuple[Cells, float]:
        """Return the frame at a time in the cycle, and the time of the next one."""

    def stills(self, most: int | None = None) -> list[Still]:
        """List the pictures that stand still in one cycle, or the first few of them."""

    def over_limit(self) -> bool:
        """Return whether any frame lights more LEDs in a module than 100% allows."""


def plan_motion(
    strip: Strip,
    align: Align,
    style: Style,
    canvas: Canvas,
    scrolls: dict[Line, Motion] | None = None,
) -> Motion:
    """Choose how a strip moves. A line that fits stands still.

    `scrolls` remembers the motions of the last lines that scrolled, for the content's next tick.
    """
    scrolls = {} if scrolls is None else scrolls

    def plan(line: Line) -> Motion:
        cells, fixed = line.letters.cells, line.fixed
        if len(cells) <= canvas.width:
            frame = cells[:fixed] + aligned(cells[fixed:], align, canvas.width - fixed)
            return _Static(frame, canvas)
        if not (motion := scrolls.pop(line, None)):
            room = remainder(cells[:fixed], canvas) if fixed else canvas
            edges = Edges(line.letters[fixed:], room.width, line.is_value)
            motion = _scroll(edges, align, style, room, strip.marks_parts)
            motion = _BehindIcon(cells[:fixed], motion) if fixed else motion
        scrolls[line] = motion
        if len(scrolls) > _SCROLLS_REMEMBERED:
            del scrolls[next(iter(scrolls))]
        return motion

    main = plan(Line(strip.letters, strip.fixed, is_value=strip.is_value))
    if not (strip.before or strip.after):
        return main
    return _Sequence(list(map(plan, strip.before)), main, list(map(plan, strip.after)))


def _scroll(edges: Edges, align: Align, style: Style, room: Room, marks_parts: bool) -> Motion:
    if style.scroll == "off":
        return _Static(aligned(edges.cut_short(), "left", room.width), room)
    if not edges.has_too_wide:
        if style.scroll == "page":
            return _word_by_word(edges, align, style, room)
        if marks_parts and style.speed < SLOW and not style.smooth:
            return _slow_steps(edges, style, room)
    return Slide(edges, style, room, marks_parts)


def _word_by_word(edges: Edges, align: Align, style: Style, room: Room) -> Motion:
    """Show one word at a time. A word that is too long comes in pieces, but no number does."""
    pieces = list(_pieces(edges)) or [(0,) * room.width]
    frames = [aligned(piece, align, room.width) for piece in pieces]
    seconds = [max(len(piece), 4) / style.speed for piece in pieces]
    return _Frames(
        frames.__getitem__, seconds, len(frames), False, lambda: any_over_limit(frames, room)
    )


def _pieces(edges: Edges) -> Iterator[Cells]:
    cells, start = edges.cells, 0
    while start < len(cells):
        end = start
        while end < min(start + edges.width, len(cells)) and (cells[end] or edges.cuts(end)):
            end += 1
        while edges.cuts(end):
            end -= 1
        if end > start:
            yield cells[start:end]
        start = max(end, start + 1)


def _slow_steps(edges: Edges, style: Style, room: Room) -> Motion:
    """Scroll so slowly that every step stands still, and so mark every step as a part."""
    marker, step = Marker(edges), 1 / style.speed
    places = list(filter(marker.has_part, range(edges.end + 1)))
    numbers = list(marker.numbers(places))
    # A long text has many parts, so each is drawn only when it is due.
    rests: list[tuple[int, Cells | None]] = [*((place, None) for place in places), *numbers]
    rests = sorted(rests, key=itemgetter(0)) or [(-1, (0,) * room.width)]
    to_read = len(rests)
    rests += rests[-2:0:-1] if style.scroll == "bounce" else []
    seconds = [max(step, rest_seconds(room.width)) if place == 0 else step for place, _ in rests]

    def frame(index: int) -> Cells:
        place, cells = rests[index]
        return cells or marker.part(place).frame

    def over_limit() -> bool:
        return any_over_limit((rest.frame for rest in numbers), room) or any(
            lit(marker.part(place).frame[start : start + size]) > limit
            for place, (start, size, limit) in crowded_places(edges.cells, room, ELLIPSIS)
        )

    return _Frames(frame, seconds, to_read, True, over_limit)


class _Static:
    """One frame that does not change."""

    read_after = lead = rate = 0.0
    cycle = NEVER
    slides = False

    def __init__(self, frame: Cells, room: Room) -> None:
        self._frame, self._room = frame, room

    def at(self, time: float) -> tuple[Cells, float]:
        return self._frame, NEVER

    def stills(self, most: int | None = None) -> list[Still]:
        return [Still(0, NEVER, self._frame)]

    def over_limit(self) -> bool:
        return any_over_limit([self._frame], self._room)


class _Frames:
    """Frames that each stand for some seconds. The first `to_read` of them show all the text."""

    lead = rate = 0.0

    def __init__(
        self,
        frame: Callable[[int], Cells],
        seconds: list[float],
        to_read: int,
        slides: bool,
        over_limit: Callable[[], bool],
    ) -> None:
        self._frame, self._seconds, self.slides = frame, seconds, slides
        self._over_limit = cache(over_limit)
        self._ends = list(accumulate(seconds))
        self.read_after, self.cycle = self._ends[to_read - 1], self._ends[-1]

    def at(self, time: float) -> tuple[Cells, float]:
        index = min(bisect_right(self._ends, time + EPSILON), len(self._ends) - 1)
        return self._frame(index), self._ends[index]

    def stills(self, most: int | None = None) -> list[Still]:
        timed = enumerate(zip([0, *self._ends], self._seconds[:most], strict=False))
        return [Still(start, seconds, self._frame(index)) for index, (start, seconds) in timed]

    def over_limit(self) -> bool:
        return self._over_limit()


class _BehindIcon:
    """A motion after an icon that stays in place."""

    def __init__(self, fixed: Cells, motion: Motion) -> None:
        self._fixed, self._motion = fixed, motion
        self.read_after, self.lead = motion.read_after, motion.lead
        self.cycle, self.rate, self.slides = motion.cycle, motion.rate, motion.slides

    def at(self, time: float) -> tuple[Cells, float]:
        cells, change = self._motion.at(time)
        return self._fixed + cells, change

    def stills(self, most: int | None = None) -> list[Still]:
        return [
            still._replace(cells=self._fixed + still.cells) for still in self._motion.stills(most)
        ]

    def over_limit(self) -> bool:
        return self._motion.over_limit()


class _Sequence:
    """A label, then its value for longer, then any bar.

    A label that scrolls does so once. A value that scrolls makes whole passes.
    """

    rate = 0.0

    def __init__(self, before: list[Motion], main: Motion, after: list[Motion]) -> None:
        labels = [motion.read_after or _LABEL_SECONDS[len(before) - 1] for motion in before]
        bars = [motion.read_after or _BAR_SECONDS for motion in after]
        self.lead = sum(labels)
        # Twice as long as the label. After a very long label, that would only delay other pages.
        needed = min(2 * self.lead, max(self.lead + 1, _LONG_READ_SECONDS))
        if main.cycle == NEVER:
            seconds = max(needed, 1.5 * _BAR_SECONDS if bars else _VALUE_SECONDS)
        else:
            more_passes = max(math.ceil((needed - main.read_after) / main.cycle), 0)
            seconds = needed = more_passes * main.cycle + main.read_after
        self._motions = [*before, main, *after]
        self._starts = list(accumulate([*labels, seconds, *bars], initial=0.0))
        self.cycle = self._starts[-1]
        self.read_after = self.cycle if bars else self.lead + needed
        self.slides = any(motion.slides for motion in self._motions)

    def at(self, time: float) -> tuple[Cells, float]:
        index = min(bisect_right(self._starts, time + EPSILON, 1), len(self._motions)) - 1
        start, end = self._starts[index : index + 2]
        motion = self._motions[index]
        if time + EPSILON >= start + motion.cycle and start + motion.cycle < end - EPSILON:
            start += (min(time + EPSILON, end - EPSILON) - start) // motion.cycle * motion.cycle
        cells, change = motion.at(time - start)
        return cells, min(start + change, end)

    def stills(self, most: int | None = None) -> list[Still]:
        stills = (
            still._replace(start=begins + still.start, seconds=min(still.seconds, end - begins))
            for motion, (start, end) in zip(self._motions, pairwise(self._starts), strict=True)
            for begins in _pass_starts(motion, start, end)
            for still in motion.stills(most)
            if begins + still.start < end - EPSILON
        )
        return list(islice(stills, most))

    def over_limit(self) -> bool:
        return any(motion.over_limit() for motion in self._motions)


def _pass_starts(motion: Motion, start: float, end: float) -> Iterator[float]:
    while start < end:
        yield start
        start += motion.cycle
