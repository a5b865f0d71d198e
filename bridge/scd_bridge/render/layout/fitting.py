"""Fit a figure, its label and its icon to a display. The figure never moves and is never cut.

The first `Stage` that fits is used. Within a stage, the figure keeps as many digits as it can, then
the label keeps its length, and then the icon keeps its cell. With no label, only the icon says what
the number is, so it stays while the number can be rounded to fit.

A value that hovers at a boundary keeps the shorter form while it stays near that boundary.
"""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache, partial
from typing import NamedTuple

from msgspec import Struct

from ..glyphs.font import ICONS
from ..glyphs.letters import ICON, NOTHING, SPACE, Letters
from ..glyphs.text import font_letters, text_letters
from ..glyphs.tight import NARROW_L, TIGHTNESSES, Tightness, may_fit, number_letters, tightened
from .figures import Figure, Form, Quantity
from .lines import spaced, with_gap

_NEAR = 0.1  # of the value, or 1 if that is more
_HOLD_SECONDS = 600
_LIKE_A_DIGIT = frozenset("0123456789OoI|.,:+-")  # a unit with this start keeps its space
_PLENTY_OF_CELLS = 99
# For each icon, the units that make it redundant.
_REPEATS_UNIT = {
    ICONS["thermometer"]: ("°", "°C", "°F", "℃", "℉"),
    ICONS["bolt"]: ("W", "Wh", "V", "A"),
}


class Stage(IntEnum):
    """The parts that share the picture with the figure."""

    ONE_PICTURE = 0  # the label and the unit
    LABEL_APART = 1  # the unit; the label gets a turn of its own
    UNIT_APART = 2  # nothing; the unit joins the label
    LAST_RESORT = 3  # nothing, and the figure loses more digits


class Plan(NamedTuple):
    """One arrangement. A plan that compares higher has given up more."""

    stage: Stage
    drops_icon: bool
    label: int = 0  # the index of the label's wording


class Fit(Struct, frozen=True):
    """A fitted figure."""

    plan: Plan
    form: Form
    tightness: Tightness
    width: int  # of the room that it was fitted to
    head: Letters  # the icon and its gap
    letters: Letters  # everything after those

    @property
    def rank(self) -> tuple[int, ...]:
        """Higher for a fit that has given up more."""
        return self.width, *self.plan, self.form.scale, -self.form.decimals, self.tightness

    @property
    def words(self) -> str:
        """The figure and its unit as they are shown."""
        unit = self.form.unit
        return self.form.number + " " * _has_gap(unit, self.tightness) + unit


NO_FIT = Fit(
    Plan(Stage.LAST_RESORT, True), Form("…", ""), Tightness.NONE, 0, NOTHING, font_letters("…")
)


class Hysteresis(Struct, frozen=True):
    """When a value last needed the form that it has."""

    fit: Fit
    value: float
    at: float


class Fitter:
    """Fits one figure beside a label and an icon."""

    def __init__(
        self, figure: Figure, labels: Sequence[Letters], icon: Letters, tight: bool
    ) -> None:
        self._figure, self._labels, self._icon, self._tight = figure, labels, icon, tight
        self._has_label = bool(labels[0])
        self._tightnesses = TIGHTNESSES if tight else TIGHTNESSES[:1]

    def best(self, width: int, to_follow: int) -> Fit | None:
        """Return the best fit. If one picture can do it, leave `to_follow` cells free."""
        if to_follow and (fit := self._best_in(Stage.ONE_PICTURE, width - to_follow)):
            return fit
        return next(filter(None, (self._best_in(stage, width) for stage in Stage)), None)

    def steadied(
        self, fit: Fit, value: float, last: Hysteresis | None, now: float
    ) -> tuple[Fit, Hysteresis]:
        """Go back to the shorter form that the value had, if it is hovering."""
        if last and last.fit.rank > fit.rank and now - last.at < _HOLD_SECONDS:
            old, near = last.fit, max(abs(last.value) * _NEAR, 1)
            if abs(value - last.value) <= near and (kept := self._try(old.plan, old.width, old)):
                return kept, last
        return fit, Hysteresis(fit, value, now)

    def _best_in(self, stage: Stage, width: int) -> Fit | None:
        bare = self._most_precise(stage, width, drops_icon=True)
        if not bare or not self._icon or stage is Stage.LAST_RESORT:
            return bare
        beside_label = self._has_label and stage is Stage.ONE_PICTURE
        if with_icon := self._most_precise(stage, width, drops_icon=False):
            saves_digit = with_icon.form.rough and not bare.form.rough and not beside_label
            return bare if saves_digit or self._icon_gives_way(with_icon, bare) else with_icon
        if beside_label:
            # Prefer two turns to one picture that loses both the icon and digits.
            fullest = next(self._figure.forms(True, _PLENTY_OF_CELLS, len))
            return bare if self._tight and bare.form.digits >= fullest.digits else None
        return bare

    def _icon_gives_way(self, with_icon: Fit, bare: Fit) -> bool:
        unit = self._figure.unit.lstrip("mkMG")
        if not self._tight or not (
            self._has_label or unit in _REPEATS_UNIT.get(self._icon.cells[0], ())
        ):
            return False
        more_digits = bare.form.digits - with_icon.form.digits
        # A clock's or a timer's seconds are not worth an icon.
        if more_digits > 0 and isinstance(self._figure, Quantity):
            return True
        return more_digits >= 0 and bare.plan.label < with_icon.plan.label

    def _most_precise(self, stage: Stage, width: int, drops_icon: bool) -> Fit | None:
        labels = range(len(self._labels) if stage is Stage.ONE_PICTURE else 1)
        fits = filter(None, (self._try(Plan(stage, drops_icon, label), width) for label in labels))
        return max(fits, key=lambda fit: fit.form.digits, default=None)

    def _try(self, plan: Plan, width: int, like: Fit | None = None) -> Fit | None:
        """Return the first form that fits a plan. With `like`, it is no longer than that fit's."""
        tightnesses = self._tightnesses[like.tightness if like else 0 :]
        icon = NOTHING if plan.drops_icon else self._icon
        label = self._labels[plan.label] if plan.stage is Stage.ONE_PICTURE else NOTHING
        if not may_fit(label, width):
            return None
        left = width - len(icon) - len(_label_letters(label, tightnesses[-1]))
        if left <= 0:
            return None
        if plan.stage is Stage.LAST_RESORT:
            forms = self._figure.last_resorts(left)
        else:
            unit_width = partial(_unit_width, tightnesses[-1])
            forms = self._figure.forms(plan.stage < Stage.UNIT_APART, left, unit_width)
        for form in forms:
            if like and (form.scale != like.form.scale or _decimals(form) > like.form.decimals):
                continue
            for tightness in tightnesses:
                head = with_gap(icon, tightness)
                letters = _label_letters(label, tightness) + number_letters(form.number, tightness)
                letters += _unit_letters(form.unit, tightness)
                if len(head) + len(letters) <= width:
                    return Fit(plan, form, tightness, width, head, letters)
        return None


def _decimals(form: Form) -> int:
    return min(form.decimals, len(form.number.replace(",", ".").partition(".")[2]))


def _label_letters(label: Letters, tightness: Tightness) -> Letters:
    label = tightened(label, tightness)
    return with_gap(label, tightness) if label.characters.endswith(ICON) else spaced(label)


def _has_gap(unit: str, tightness: Tightness) -> bool:
    if not unit or unit[0] in "°%℃℉/":
        return False
    return not tightness or unit[0] in _LIKE_A_DIGIT or " " in unit


@lru_cache(maxsize=256)
def _unit_letters(unit: str, tightness: Tightness) -> Letters:
    letters = tightened(text_letters(unit, {}), tightness)
    if unit[:1] == "l":
        letters = NARROW_L + letters[1:]
    return SPACE + letters if _has_gap(unit, tightness) else letters


def _unit_width(tightness: Tightness, unit: str) -> int:
    return len(_unit_letters(unit, tightness))
