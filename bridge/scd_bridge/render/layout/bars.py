"""The progress bar and the bar chart, as cells."""

from collections.abc import Sequence
from itertools import pairwise

from ...dots import EVERY_ROW, Cells, turned
from ..glyphs.font import GLYPHS
from .figures import MISSING

# Three dots thick, so that a full bar stays within the LED limit at 100%.
_THICKNESS = 0b00000_11111_11111_11111_00000
_TRACK = 0b00000_00000_00100_00000_00000


def progress_cells(percent: float, room: int, vertical: bool) -> Cells:
    """Fill from the left, or from the bottom. Only 0 is empty and only 100 is full."""
    total = room * 5
    filled = round(total * percent / 100)
    if 0 < percent < 100:
        filled = min(max(filled, 1), total - 1)
    columns = (min(max(filled - start, 0), 5) for start in range(0, total, 5))
    cells = [(31 << 5 - count & 31) * EVERY_ROW & _THICKNESS or _TRACK for count in columns]
    return tuple(turned(cell, 270) for cell in reversed(cells)) if vertical else tuple(cells)


def chart_cells(
    values: Sequence[float | None],
    low: float | None,
    high: float | None,
    room: int,
    vertical: bool,
) -> Cells:
    """Draw a bar for each of the last values that fit. If there are few, the bars are widened."""
    heights = _heights(values[-room * 5 :], low, high)
    if not any(heights):
        return tuple(GLYPHS[dash] for dash in MISSING)
    if len(heights) * 2 <= room * 5:
        # Each character is cut into the same few slots, so that no thin bar is split by a gap.
        count, slots = len(heights), -(-len(heights) // room)
        heights = [heights[at * slots // 5 * count // (room * slots)] for at in range(room * 5)]
    cells = [0] * -(-len(heights) // 5)
    for at, height in enumerate(heights):
        cells[at // 5] |= (16 >> at % 5) * EVERY_ROW & (1 << 5 * height) - 1
    return tuple(turned(cell, 90) for cell in cells) if vertical else tuple(cells)


def resampled(values: Sequence[float | None], room: int) -> Sequence[float | None]:
    """Average or repeat values, so that all of them together fill the room."""
    columns, count = room * 5, len(values)
    if count * 2 <= columns:
        return values  # `chart_cells` widens these
    starts = [column * count // columns for column in range(columns + 1)]
    groups = (values[start : max(end, start + 1)] for start, end in pairwise(starts))
    known = ([value for value in group if value is not None] for group in groups)
    return [sum(group) / len(group) if group else None for group in known]


def _heights(values: Sequence[float | None], low: float | None, high: float | None) -> list[int]:
    """Return 0 for a gap, and 1 to 5 dots for any value."""
    known = [value for value in values if value is not None] or [0]
    least, most = min(known), max(known)
    # From zero, differences of less than a dot would not show.
    close_up = low is None and high is None and 0 < (most - least) * 5 < most
    bottom = low if low is not None else least if close_up else min(0, least)
    span = (most if high is None else high) - bottom

    def height(value: float) -> int:
        share = min(max((value - bottom) / span, 0), 1) if span > 0 else 0
        return 1 + round(share * 4) if close_up else max(1, round(share * 5))

    return [0 if value is None else height(value) for value in values]
