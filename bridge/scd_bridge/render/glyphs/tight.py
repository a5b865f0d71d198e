"""The tight form of a text, which is shorter and loses nothing."""

import re
from enum import IntEnum
from functools import lru_cache

from ...dots import Cells
from .font import GLYPHS, ICONS, LETTERS, TIGHT
from .letters import ICON, NOTHING, Letters


class Tightness(IntEnum):
    """Each step includes the steps before it, and the first that fits is taken."""

    NONE = 0
    SPACES = 1  # no spaces at the ends, beside an icon, or between a number and its unit
    DIGITS = 2  # a mark shares the cell of the digit before it; °C and °F take one
    MINUS = 3  # a minus shares the cell of a leading 1


TIGHTNESSES = tuple(Tightness)
NARROW_L = Letters((TIGHT["l"],), "l")  # beside a digit, the usual l would read as a 1
UNIT = (
    r"(?i:°[CF]?|[%€$£¥¢]|[kMGTµ]?(?:Wh?|VA?|var|Ah?|Hz|Pa|J|Ω|g|m[²³]?|l|bar|s|i?B|bit|bps)"
    r"|hPa|cm|ppm|ppb|lx|lm|dB[mA]?|psi|min|h|d|mph|kn|rpm|K|ft|lb|gal|mi|mmHg|[AP]M|ct)"
    r"(?:/\w{1,3})?(?!\w)"
)
_SPARE = rf"^ +|(?<! ) ++(?=$|{ICON})|(?<={ICON}) +|(?<=[0-9]) ++(?={UNIT})"
_SHARING = r"(?:(?<!\w)-)?[0-9]+(?:[.,:/][0-9]+)*|°[CF](?![a-z])"

_MARKS = ".,:/-"  # these can share the cell of the digit before them
_NARROW = {
    digit + mark: TIGHT[digit] | TIGHT.get(mark, 0)
    for digit in "0123456789"
    for mark in ("", *_MARKS)
}
_PLAIN = {
    **{cell: f":{name}:" for name, cell in ICONS.items()},
    **{cell: label for label, cell in (*LETTERS.items(), *_NARROW.items())},
    **{TIGHT[label]: label for label in ("-1", "°C", "°F", "l")},
}
_WITHOUT_COLON = {_NARROW[f"{digit}:"]: TIGHT[str(digit)] for digit in range(10)}
_DIGIT_CELLS = {*(GLYPHS[str(digit)] for digit in range(10)), *_NARROW.values(), TIGHT["-1"]}


def plain_text(cells: Cells) -> str:
    """Describe a picture in a preview. An icon becomes `:name:`, and any other drawing a space."""
    return "".join([_PLAIN.get(cell, " ") for cell in cells]).strip()


@lru_cache(maxsize=256)
def tightened(letters: Letters, tightness: Tightness) -> Letters:
    """Give letters in a tight form."""
    if tightness >= Tightness.SPACES:
        letters = letters.replaced(_SPARE, lambda _: NOTHING)
        letters = letters.replaced("(?<=[0-9])l", lambda _: NARROW_L)
    if tightness >= Tightness.DIGITS:
        letters = letters.replaced(_SHARING, lambda found: number_letters(found, tightness))
    return letters


def may_fit(letters: Letters, width: int) -> bool:
    """Tell whether to try the tight form. It puts two characters in a cell, and one icon may go."""
    return letters.lit_cells <= 2 * width + 1


def tightened_words(text: str) -> str:
    """Give a text without the spaces that its tight form drops."""
    text = re.sub(r" *(:[^\W\d][\w-]*:) *", r"\1", text)
    return re.sub(_SPARE, "", text)


def number_letters(number: str, tightness: Tightness) -> Letters:
    """Draw a number or a time, with any letters in it, or a degree's unit."""
    if tightness < Tightness.DIGITS:
        return Letters(tuple(map(GLYPHS.__getitem__, number)), number)
    if number[0] == "°":
        return Letters((TIGHT[number],), "°")
    narrow = any(mark in number[1:] for mark in _MARKS)
    cells: list[int] = []
    characters = before = ""
    for c in number:
        if c in _MARKS and before.isdigit():
            cells[-1] = _NARROW[before + c]
        else:
            cells.append(TIGHT[c] if narrow and c.isdigit() else GLYPHS[c])
            characters += c
        before = c
    if tightness is Tightness.MINUS and number[:2] == "-1" and number[2:3] not in (*_MARKS,):
        return Letters((TIGHT["-1"], *cells[2:]), characters[1:])
    return Letters(tuple(cells), characters)


def without_colons(frame: Cells) -> Cells:
    """Darken each colon that is in view between two digits."""
    around = zip((0, *frame), frame, (*frame[1:], 0), strict=False)
    return tuple(
        0
        if cell == GLYPHS[":"] and left in _DIGIT_CELLS and right in _DIGIT_CELLS
        else _WITHOUT_COLON.get(cell, cell)
        for left, cell, right in around
    )
