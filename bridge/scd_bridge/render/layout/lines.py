"""Fit words and an icon to a line: so that they stand still if they can, else ready to scroll."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ..glyphs.font import ICONS
from ..glyphs.letters import ICON, NOTHING, SPACE, Letters
from ..glyphs.tight import TIGHTNESSES, Tightness, may_fit, tightened, tightened_words
from .rests import find_numbers, longest_gap, with_numbers_fitted

_LEAST_SCROLL = 3  # cells: two characters and …


class Wording(NamedTuple):
    """One version of a label, a text or a value of words."""

    text: str
    letters: Letters

    @property
    def is_count(self) -> bool:
        """Whether it is only digits, so that it does not say what is counted."""
        return self.text.isdigit()

    def followed_by(self, other: "Wording") -> "Wording":
        """Join two wordings with a space."""
        if not other.letters:
            return self
        return Wording(f"{self.text} {other.text}".strip(), spaced(self.letters) + other.letters)


class Line(NamedTuple):
    """The cells of one turn. There may be more than the display has."""

    letters: Letters
    fixed: int = 0  # how many cells of an icon stay in place while the rest is aligned or moves
    text: str = ""
    is_value: bool = False  # a value of words


class LineFitter(NamedTuple):
    """Fits wordings to one display, behind one icon."""

    icon: Letters
    width: int
    tight: bool
    marks_parts: bool  # see `Strip`
    keeps_icon: bool = False  # even from words that would stand without it

    def fit(self, wordings: Sequence[Wording], to_follow: int = 0) -> Line:
        """Return the first wording that stands still, or else the very first, ready to scroll."""
        return self.standing(wordings, to_follow) or self._scrolling(wordings[0], to_follow)

    def standing(self, wordings: Sequence[Wording], to_follow: int = 0) -> Line | None:
        """Return the first wording that fits with `to_follow` cells to spare."""
        room = self.width - to_follow
        for text, letters in wordings:
            if not may_fit(letters, self.width):
                continue
            for icon, words in self._with_and_without_icons(letters):
                if len(icon) + len(tightened(words, self._tightnesses[-1])) > room:
                    continue
                for tightness in self._tightnesses:
                    head = with_gap(icon, tightness) if words else icon
                    line = head + tightened(words, tightness)
                    if len(line) <= room:
                        return Line(line, len(head), tightened_words(text) if tightness else text)
        return None

    def pairs(self, labels: Sequence[Wording], values: Sequence[Wording]) -> list[Wording]:
        """Put each label before each value, but for the pairs that are too wide in any form."""

        def least_widths(wordings: Sequence[Wording]) -> list[tuple[Wording, int]]:
            standing = [wording for wording in wordings if self.standing([wording])]
            # Each may lose an icon at its start.
            return [
                (one, len(tightened(one.letters, self._tightnesses[-1])) - 1) for one in standing
            ]

        return [
            label.followed_by(value)
            for (value, width), (label, more) in product(least_widths(values), least_widths(labels))
            if width + more <= self.width
        ]

    def label_turns(self, labels: Sequence[Wording], unit: Wording) -> tuple[Line, ...]:
        """Return a label and a unit as one turn, or as two turns if that avoids scrolling."""
        joined = [label.followed_by(unit) for label in labels]
        if not joined[0].letters:
            return ()
        if together := self.standing(joined):
            return (together,)
        label_line, unit_line = self.standing(labels), self.standing([unit])
        return (label_line, unit_line) if label_line and unit_line else (self.fit(joined[:1]),)

    @property
    def _tightnesses(self) -> Sequence[Tightness]:
        return TIGHTNESSES if self.tight else TIGHTNESSES[:1]

    def _with_and_without_icons(self, letters: Letters) -> Iterator[tuple[Letters, Letters]]:
        """An icon gives way to words, also at the start of the text. A cross there means "not"."""
        yield self.icon, letters
        if self.marks_parts and not self.keeps_icon and letters.lit_cells:
            if self.icon:
                yield NOTHING, letters
            leading = re.match(f" *+{ICON} *+(?=[^{ICON}])", letters.characters)
            if leading and ICONS["cross"] not in letters.cells[: leading.end()]:
                yield NOTHING, letters[leading.end() :]

    def _scrolling(self, wording: Wording, to_follow: int) -> Line:
        text, letters = wording
        room = self.width - len(self.icon)
        if self.marks_parts:
            # A long run of spaces would leave the display dark as it slides by.
            spare = rf"^ +|(?<! ) ++$|(?<= {{{longest_gap(room, smooth=True)}}}) +"
            letters = letters.replaced(spare, lambda _: NOTHING)
            if line := self.standing([Wording(text, letters)], to_follow):
                return line
        body = with_numbers_fitted(letters, room) if self.tight else letters
        if self.icon:
            alone = with_numbers_fitted(letters, self.width) if self.tight else letters
            too_narrow = self.marks_parts and room < _LEAST_SCROLL
            if too_narrow or _needs_last_cell(body, alone, self.width):
                return self._replace(icon=NOTHING).fit([wording], to_follow)
        return Line(self.icon + body, len(self.icon), text)


def spaced(letters: Letters) -> Letters:
    """Add a space, so that something can follow."""
    return letters + SPACE if letters and letters.cells[-1] else letters


def with_gap(icon: Letters, tightness: Tightness) -> Letters:
    """Return an icon that something follows, with a space after it unless the form is tight."""
    return icon + SPACE if icon and not tightness else icon


def _needs_last_cell(beside_icon: Letters, alone: Letters, width: int) -> bool:
    """Return whether some number, or its unit, can be seen whole only without the icon."""
    numbers = (find_numbers(line.characters) for line in (beside_icon, alone))
    return any(
        tight.end - tight.start >= width >= free.end - free.start
        or tight.unit_end - tight.start >= width >= free.unit_end - free.start
        for tight, free in zip(*numbers, strict=False)
    )
