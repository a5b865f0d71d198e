"""The tight form of a text, which is shorter and loses nothing.

It works on cells, so characters that the font draws alike, such as all dashes, are treated alike.
"""

import re
from collections.abc import Callable
from enum import IntEnum

from ...dots import Cells
from .font import GLYPHS, ICONS, LETTERS, TIGHT


class Tightness(IntEnum):
    """Each step includes the steps before it, and the first that fits is taken."""

    NONE = 0
    SPACES = 1  # no spaces at the ends, beside an icon, or between a number and its unit
    DIGITS = 2  # a mark shares the cell of the digit before it; °C and °F take one
    MINUS = 3  # a minus shares the cell of a leading 1


TIGHTNESSES = tuple(Tightness)
ICON = "\ue000"  # how `spelling` writes a cell that is not a character
UNIT = (
    r"(?i:°[CF]?|[%€$£¥¢]|[kMGTµ]?(?:Wh?|VA?|var|Ah?|Hz|Pa|J|Ω|g|m[²³]?|l|bar|s|i?B|bit|bps)"
    r"|hPa|cm|ppm|ppb|lx|lm|dB[mA]?|psi|min|h|d|mph|kn|rpm|K|ft|lb|gal|mi|mmHg|[AP]M|ct)"
    r"(?:/\w{1,3})?(?!\w)"
)
_SPARE = rf"^ +|(?<! ) +(?=$|{ICON})|(?<={ICON}) +|(?<=[0-9]) +(?={UNIT})"
_SHARING = r"(?:(?<!\w)-)?[0-9]+(?:[.,:/][0-9]+)*|°[CF](?![a-z])"

_MARKS = ".,:/-"  # these can share the cell of the digit before them
_NARROW = {
    digit + mark: TIGHT[digit] | TIGHT.get(mark, 0)
    for digit in "0123456789"
    for mark in ("", *_MARKS)
}
_SPELLING = {cell: label for label, cell in reversed(LETTERS.items())} | {
    **{cell: label[0] for label, cell in _NARROW.items()},
    TIGHT["-1"]: "1",
    TIGHT["°C"]: "°",
    TIGHT["°F"]: "°",
    TIGHT["l"]: "l",
    0: " ",
}
_PLAIN = {
    **{cell: f":{name}:" for name, cell in ICONS.items()},
    **_SPELLING,
    **{cell: label for label, cell in _NARROW.items()},
    **{TIGHT[label]: label for label in ("-1", "°C", "°F")},
    TIGHT["comma"]: ",",
}
_WIDE = GLYPHS | {",": TIGHT["comma"]}
_WITHOUT_COLON = {_NARROW[f"{digit}:"]: TIGHT[str(digit)] for digit in range(10)}


def spelling(cells: Cells) -> str:
    """Give one character for each cell. A tight digit is spelt without its mark."""
    return "".join([_SPELLING.get(cell, ICON) for cell in cells])


def plain_text(cells: Cells) -> str:
    """Read cells back as text. An icon becomes `:name:`, and any other drawing a space."""
    return "".join([_PLAIN.get(cell, " ") for cell in cells]).strip()


def tightened(cells: Cells, tightness: Tightness) -> Cells:
    """Give cells in a tight form."""
    if tightness >= Tightness.SPACES:
        cells = replaced(cells, _SPARE, lambda _: ())
        cells = replaced(cells, "(?<=[0-9])l", lambda _: (TIGHT["l"],))
    if tightness >= Tightness.DIGITS:
        cells = replaced(cells, _SHARING, lambda found: number_cells(found, tightness))
    return cells


def tightened_words(text: str) -> str:
    """Give a text without the spaces that its tight form drops."""
    text = re.sub(r" *(:[^\W\d][\w-]*:) *", r"\1", text)
    return re.sub(_SPARE, "", text)


def number_cells(number: str, tightness: Tightness) -> Cells:
    """Draw a number or a time, with any letters in it, or a degree's unit."""
    if tightness < Tightness.DIGITS:
        return tuple(map(_WIDE.__getitem__, number))
    if number[0] == "°":
        return (TIGHT[number],)
    narrow = any(mark in number[1:] for mark in _MARKS)
    cells: list[int] = []
    before = ""
    for c in number:
        if c in _MARKS and before.isdigit():
            cells[-1] = _NARROW[before + c]
        else:
            cells.append(TIGHT[c] if narrow and c.isdigit() else GLYPHS[c])
        before = c
    if tightness is Tightness.MINUS and number[:2] == "-1" and number[2:3] not in (*_MARKS,):
        cells[:2] = [TIGHT["-1"]]
    return tuple(cells)


def without_colons(cells: Cells) -> Cells:
    """Darken the colons of the times in a frame."""
    wide = {found.start() for found in re.finditer(r"(?<=[0-9]):(?=[0-9])", spelling(cells))}
    return tuple(0 if at in wide else _WITHOUT_COLON.get(one, one) for at, one in enumerate(cells))


def replaced(cells: Cells, pattern: str, new: Callable[[str], Cells]) -> Cells:
    """Replace the cells whose spelling matches a pattern."""
    result: Cells = ()
    done = 0
    for found in re.finditer(pattern, spelling(cells)):
        result += cells[done : found.start()] + new(found[0])
        done = found.end()
    return result + cells[done:]
