"""A character's 5x5 dots as one number: the top row in the highest five bits, left dot first."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from .errors import BadValueError, quoted

Cells = tuple[int, ...]  # characters in reading order

FULL = (1 << 25) - 1
ROW_SHIFTS = (20, 15, 10, 5, 0)
EVERY_ROW = 0b00001_00001_00001_00001_00001  # multiply a row by this to repeat it in all five rows

_TO_BITS = str.maketrans(".#", "01")
_TO_DOTS = str.maketrans("01", ".#")
_ROW_TEXT = [f"{row:05b}".translate(_TO_DOTS) for row in range(32)]


def lit(cells: Iterable[int]) -> int:
    """Count the lit dots."""
    return sum(map(int.bit_count, cells))


@lru_cache(maxsize=4096)  # a mounted module turns every character of every frame
def turned(cell: int, degrees: int) -> int:
    """Turn a character clockwise."""
    bits = f"{cell:025b}"
    for _ in range(degrees // 90 % 4):
        bits = "".join(bits[column::5][::-1] for column in range(5))
    return int(bits, 2)


def to_rows(cells: Sequence[int]) -> list[str]:
    """Draw characters side by side as five rows of `.` and `#`."""
    return ["".join([_ROW_TEXT[cell >> shift & 31] for cell in cells]) for shift in ROW_SHIFTS]


def from_rows(rows: Sequence[str]) -> Cells:
    """Read rows of `.` and `#` as characters, left to right and then downwards."""
    rows = ["".join(row.split()) for row in rows]
    if not rows or len(rows) % 5:
        raise BadValueError(f"must have five rows of . and #, not {len(rows)}")
    for row in rows:
        if row.strip(".#") or not row:
            raise BadValueError(f"must have only . and # in its rows, not {quoted(row)}")
        if len(row) != len(rows[0]):
            raise BadValueError(f"must have rows of one length, but {quoted(row)} differs")
    width = -(-len(rows[0]) // 5) * 5
    bits = [row.ljust(width, ".").translate(_TO_BITS) for row in rows]
    return tuple(
        int("".join(row[left : left + 5] for row in bits[top : top + 5]), 2)
        for top in range(0, len(bits), 5)
        for left in range(0, width, 5)
    )


def read_drawing(value: object) -> Cells:
    """Read a user's drawing: a list of rows, or one text with separators between the rows."""
    if isinstance(value, str):
        text = value.strip().replace(",", "\n").replace("/", "\n")
        value = [row for row in text.splitlines() if row.strip()] if "\n" in text else text.split()
    if not isinstance(value, list) or not all(isinstance(row, str) for row in value):
        raise BadValueError("must be five rows of . and #, as a list or one to a line")
    return from_rows(value)


def read_glyph(value: object) -> int:
    """Read a user's drawing of one character."""
    cells = read_drawing(value)
    if len(cells) != 1:
        raise BadValueError("must be one character: five rows of five dots")
    return cells[0]
