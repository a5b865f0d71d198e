"""The progress bar and the bar chart, as cells."""

from collections.abc import Sequence

from ..dots import EVERY_ROW, Cells, turned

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


def chart_cells(values: Sequence[float], room: int, vertical: bool) -> Cells:
    """Draw a bar for each of the last values that fit, scaled from zero to the highest."""
    values = values[-room * 5 :]
    low = min(0, *values)
    span = max(values) - low
    cells = [0] * -(-len(values) // 5)
    for index, value in enumerate(values):
        if value > low:
            height = max(1, round((value - low) / span * 5))
            cells[index // 5] |= (16 >> index % 5) * EVERY_ROW & (1 << 5 * height) - 1
    return tuple(turned(cell, 90) for cell in cells) if vertical else tuple(cells)
