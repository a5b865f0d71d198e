"""Fit words and an icon to a line: so that they stand still if they can, else ready to scroll."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...dots import Cells
from ..glyphs.font import ICONS
from ..glyphs.tight import (
    ICON,
    TIGHTNESSES,
    Tightness,
    replaced,
    spelling,
    tightened,
    tightened_words,
)
from .rests import find_numbers, longest_gap, with_numbers_fitted

_LEAST_SCROLL = 3  # cells: two characters and …


class Wording(NamedTuple):
    """One version of a label, a text or a value of words."""

    text: str
    cells: Cells

    def followed_by(self, other: "Wording") -> "Wording":
        """Join two wordings with a space."""
        if not other.cells:
            return self
        return Wording(f"{self.text} {other.text}".strip(), spaced(self.cells) + other.cells)


class Line(NamedTuple):
    """The cells of one turn. There may be more than the display has."""

    cells: Cells
    fixed: int = 0  # how many cells of an icon stay in place while the rest is aligned or moves
    text: str = ""


class LineFitter(NamedTuple):
    """Fits wordings to one display, behind one icon."""

    icon: Cells
    width: int
    tight: bool
    marks_parts: bool  # see `Strip`
    keeps_icon: bool = False  # even from words that would stand without it

    def fit(self, wordings: Sequence[Wording], to_follow: int = 0) -> Line:
        """Return the first wording that stands still, or else the very first, ready to scroll."""
        return self.standing(wordings, to_follow) or self._scrolling(wordings[0], to_follow)

    def standing(self, wordings: Sequence[Wording], to_follow: int = 0) -> Line | None:
        """Return the first wording that fits with `to_follow` cells to spare."""
        for text, cells in wordings:
            # The tight form puts at most two characters in a cell, besides an icon that may go.
            if len(cells) - cells.count(0) > 2 * self.width + 1:
                continue
            for icon, words in self._with_and_without_icons(cells):
                for tightness in TIGHTNESSES if self.tight else TIGHTNESSES[:1]:
                    head = icon_cells(icon[0], tightness) if icon and words else icon
                    line = head + tightened(words, tightness)
                    if len(line) + to_follow <= self.width:
                        return Line(line, len(head), tightened_words(text) if tightness else text)
        return None

    def label_turns(self, labels: Sequence[Wording], unit: Wording) -> tuple[Line, ...]:
        """Return a label and a unit as one turn, or as two turns if that avoids scrolling."""
        joined = [label.followed_by(unit) for label in labels]
        if not joined[0].cells:
            return ()
        if together := self.standing(joined):
            return (together,)
        label_line, unit_line = self.standing(labels), self.standing([unit])
        return (label_line, unit_line) if label_line and unit_line else (self.fit(joined[:1]),)

    def _with_and_without_icons(self, cells: Cells) -> Iterator[tuple[Cells, Cells]]:
        """An icon gives way to words, also at the start of the text. A cross there means "not"."""
        yield self.icon, cells
        if self.marks_parts and not self.keeps_icon and any(cells):
            if self.icon:
                yield (), cells
            leading = re.match(f" *{ICON} *(?=[^ {ICON}])", spelling(cells))
            if leading and ICONS["cross"] not in cells[: leading.end()]:
                yield (), cells[leading.end() :]

    def _scrolling(self, wording: Wording, to_follow: int) -> Line:
        text, cells = wording
        room = self.width - len(self.icon)
        if self.marks_parts:
            # A long run of spaces would leave the display dark as it slides by.
            spare = rf"^ +| +$|(?<= {{{longest_gap(room, smooth=True)}}}) +"
            cells = replaced(cells, spare, lambda _: ())
            if line := self.standing([Wording(text, cells)], to_follow):
                return line
        body, without_icon = (
            with_numbers_fitted(cells, width) if self.tight else cells
            for width in (room, self.width)
        )
        too_narrow = self.marks_parts and room < _LEAST_SCROLL
        if self.icon and (too_narrow or _needs_last_cell(body, without_icon, self.width)):
            return self._replace(icon=()).fit([wording], to_follow)
        return Line(self.icon + body, len(self.icon), text)


def spaced(cells: Cells) -> Cells:
    """Add a space, so that something can follow."""
    return (*cells, 0) if cells and cells[-1] else cells


def icon_cells(icon: int, tightness: Tightness) -> Cells:
    """Return an icon that something follows, with a space after it unless the form is tight."""
    return (icon,) if tightness else (icon, 0)


def _needs_last_cell(beside_icon: Cells, alone: Cells, width: int) -> bool:
    """Return whether some number, or its unit, can be seen whole only without the icon."""
    return any(
        tight.end - tight.start >= width >= free.end - free.start
        or tight.unit_end - tight.start >= width >= free.unit_end - free.start
        for tight, free in zip(find_numbers(beside_icon), find_numbers(alone), strict=False)
    )
