"""A strip of cells to frames, as a function of the time into its cycle."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate, groupby, pairwise
from operator import sub
from typing import Protocol

from ..clock import EPSILON, NEVER
from ..dots import EVERY_ROW, FULL, Cells, lit
from .content import Align
from .stage import Stage, Style

# Characters stand apart, so the gap counts as a sixth dot. Letters then stay apart as they slide.
_PITCH = 6
_MAX_FRAME_RATE = 60
_LOOP_GAP = (0, 0, 0)


class Motion(Protocol):
    """Frames over one cycle."""

    read_after: float  # seconds until all of it has been shown
    cycle: float  # seconds until it starts again; NEVER when it stands still
    rate: float  # frames a second while it slides; 0 if it never does

    def at(self, time: float) -> tuple[Cells, float]:
        """Give the frame at a time in the cycle, and the time of the next one."""

    def over_limit(self) -> bool:
        """Tell whether any frame lights more LEDs in a module than 100% allows."""


def plan_motion(cells: Cells, align: Align, style: Style, stage: Stage) -> Motion:
    """Choose how a strip moves. What fits stands still."""
    if len(cells) <= stage.width or style.scroll == "off":
        return _Still(cells, align, stage)
    if style.scroll == "page":
        return _Words(cells, align, style, stage)
    return _Slide(cells, style, stage)


def _aligned(cells: Cells, align: Align, stage: Stage) -> Cells:
    spare = stage.width - len(cells)
    if spare <= 0:
        return cells[: stage.width]
    before = 0 if align == "left" else spare if align == "right" else spare // 2
    return stage.blank[:before] + cells + stage.blank[: spare - before]


def _any_over_limit(frames: Iterable[Cells], stage: Stage) -> bool:
    return any(
        lit(frame[start : start + size]) > limit
        for frame in frames
        for start, size, limit in stage.spans
    )


class _Still:
    read_after = rate = 0.0
    cycle = NEVER

    def __init__(self, cells: Cells, align: Align, stage: Stage) -> None:
        self._frame = _aligned(cells, align, stage)
        self._stage = stage

    def at(self, time: float) -> tuple[Cells, float]:
        return self._frame, NEVER

    def over_limit(self) -> bool:
        return _any_over_limit([self._frame], self._stage)


class _Words:
    """One word at a time; a word that is too long comes in pieces."""

    rate = 0.0

    def __init__(self, cells: Cells, align: Align, style: Style, stage: Stage) -> None:
        words = [tuple(word) for drawn, word in groupby(cells, bool) if drawn] or [stage.blank]
        width = stage.width
        pieces = [word[at : at + width] for word in words for at in range(0, len(word), width)]
        self._frames = [_aligned(piece, align, stage) for piece in pieces]
        self._ends = list(accumulate(max(len(piece), 4) / style.speed for piece in pieces))
        self._stage = stage
        self.read_after = self.cycle = self._ends[-1]

    def at(self, time: float) -> tuple[Cells, float]:
        index = min(bisect_right(self._ends, time + EPSILON), len(self._ends) - 1)
        return self._frames[index], self._ends[index]

    def over_limit(self) -> bool:
        return _any_over_limit(self._frames, self._stage)


class _Slide:
    """Rest on the start, slide to the end, rest there, then go round or back to the start."""

    def __init__(self, cells: Cells, style: Style, stage: Stage) -> None:
        self._stage = stage
        self._loops = style.scroll == "loop"
        divisions = (6, 3, 2, 1) if style.smooth else (1,)
        self._steps = next(n for n in divisions if n * style.speed <= _MAX_FRAME_RATE)
        self.rate = style.speed * self._steps
        self._rest = max(min(stage.width / 10, 3), 1, 1 / self.rate)
        self._out = (len(cells) - stage.width) * self._steps
        if self._loops:
            self._back = (stage.width + len(_LOOP_GAP)) * self._steps
            self._cells = cells + _LOOP_GAP + cells[: stage.width]
        else:
            self._back = self._out
            self._cells = cells
        self.read_after = 2 * self._rest + (self._out - 1) / self.rate
        self.cycle = self.read_after + (self._back - 1) / self.rate

    def at(self, time: float) -> tuple[Cells, float]:
        if time + EPSILON < self._rest:
            return self._frame(0), self._rest
        if time + EPSILON < self.read_after:
            step = int((time + EPSILON - self._rest) * self.rate) + 1
            if step >= self._out:
                return self._frame(self._out), self.read_after
            return self._frame(step), self._rest + step / self.rate
        step = min(int((time + EPSILON - self.read_after) * self.rate) + 1, self._back)
        position = self._out + step if self._loops else self._out - step
        return self._frame(position), self.read_after + step / self.rate

    def over_limit(self) -> bool:
        places = len(self._cells) - self._stage.width
        for step in range(self._steps):
            counts = map(int.bit_count, self._shifted(self._cells, step))
            sums = list(accumulate(counts, initial=0))
            for start, size, limit in self._stage.spans:
                stop = start + places + (step == 0)
                if max(map(sub, sums[start + size : stop + size], sums[start:stop])) > limit:
                    return True
        return False

    def _frame(self, position: int) -> Cells:
        first, step = divmod(position, self._steps)
        return self._shifted(self._cells[first : first + self._stage.width + bool(step)], step)

    def _shifted(self, cells: Cells, step: int) -> Cells:
        """Move cells part of a character towards the start; that uses up the last one."""
        if not step:
            return cells
        out = step * _PITCH // self._steps
        into = _PITCH - out
        if self._stage.vertical:
            out, into, stays, enters = out * 5, into * 5, FULL, FULL
        else:
            stays, enters = (31 << out & 31) * EVERY_ROW, (31 >> into) * EVERY_ROW
        return tuple([a << out & stays | b >> into & enters for a, b in pairwise(cells)])
