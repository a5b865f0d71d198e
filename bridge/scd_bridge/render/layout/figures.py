"""A reading's number in all of its true forms, from the fullest to the shortest."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from msgspec import Struct
from msgspec.structs import replace

from ..reading import Number

MISSING = "--"
AS_WRITTEN = 99  # in place of a count of decimals
_DEFAULT_DECIMALS = 3
_MOST_DIGITS = 40  # beyond this, only a power of ten is shown

Width = Callable[[str], int]  # the cells that a unit takes

_SUFFIXES = ("", "k", "M", "G", "T")
# For each unit, the units that are a thousand, a million, ... times as large.
_LARGER = {
    ladder[at]: ladder[at + 1 :]
    for prefixes, bases in (
        ("m,,k,M,G,T", "W Wh VA VAh var varh J Hz"),
        (",k,M,G,T", "B bit B/s bit/s bps Ω"),
        ("µ,m,,k", "V A Ah g m"),
        ("μ,m", "V A g m s"),
        ("µ,m,", "s L"),
        (",k,M", "Pa"),
    )
    for base in bases.split()
    for ladder in [[prefix + base for prefix in prefixes.split(",")]]
    for at in range(len(ladder) - 1)
}


class Form(Struct, frozen=True):
    """One way to write a figure."""

    number: str
    unit: str
    scale: int = 0  # how many times a thousand went into its unit or suffix
    decimals: int = AS_WRITTEN  # what it was rounded to
    rough: bool = False  # shortened to a single digit, as 1h35 is to 2h, or 149k to 0.1M

    @property
    def digits(self) -> int:
        """How many significant digits it shows."""
        return len(re.sub("[^0-9]", "", self.number).lstrip("0"))


class Figure(Protocol):
    """A value that must stand still and whole: a number, a time or a timer."""

    unit: str

    def forms(self, with_unit: bool, cells: int, width: Width) -> Iterator[Form]:
        """Yield the forms that keep two significant digits. Forms with no room may be left out."""

    def last_resorts(self, cells: int) -> Iterator[Form]:
        """Yield the forms to use if the figure is too wide even alone."""


class FixedForms:
    """A figure whose forms are given."""

    def __init__(self, wordings: Sequence[str], unit: str = "") -> None:
        self.wordings, self.unit = wordings, unit

    def forms(self, with_unit: bool, cells: int, width: Width) -> Iterator[Form]:
        """Yield the forms in order. No turn is spent on the unit of a missing value."""
        for at, wording in enumerate(self.wordings):
            rough = at > 0 and sum(map(str.isdigit, wording)) == 1
            yield Form(wording, self.unit if with_unit else "", at, rough=rough)
        if self.wordings[0] == MISSING:
            yield Form(MISSING, "", 1)

    def last_resorts(self, cells: int) -> Iterator[Form]:
        """Yield no forms."""
        return iter(())


class Quantity:
    """A number with its unit, and the ways to round it."""

    def __init__(self, number: Number, unit: str, decimals: int | None) -> None:
        self.unit, self.value = unit, number.approximately
        self._sign, self._currency, self._mark = number.sign, number.currency, number.mark
        self._digits, self._power = number.digits, number.power
        # A comma that may mark thousands is true as it stands, and might not be once rounded.
        self._exact = decimals is None and number.mark_may_be_thousands
        self._whole = max(len(str(self._digits)) + self._power, 1)  # digits before the mark
        self._huge = self._power > _MOST_DIGITS
        most = _DEFAULT_DECIMALS if decimals is None else decimals
        self._decimals = min(max(-self._power, 0), most)
        self._first = 0 if self._huge else self._rounded(0, self._decimals)
        if decimals is None and -self._power > most:  # a float's noise: 21.3, not 21.300
            while self._decimals and self._first % 10 == 0:
                self._first, self._decimals = self._first // 10, self._decimals - 1

    def forms(self, with_unit: bool, cells: int, width: Width) -> Iterator[Form]:
        """Yield the number as written, then rounded, then with larger prefixes."""
        if self._huge:
            return
        unit = self.unit if with_unit else ""
        if self._whole + self._decimals <= cells - width(unit):
            yield Form(self._written(self._first, self._decimals), unit)
        if self._exact:
            return
        for scale, its_unit in enumerate((unit, *_LARGER.get(unit, ()))):
            if self._whole < 3 * scale:
                return
            if self._whole - 3 * scale <= (room := cells - width(its_unit)) > 0:
                for decimals, number in self._roundings(scale, room, two_digits=True):
                    yield Form(number, its_unit, scale, decimals)

    def last_resorts(self, cells: int) -> Iterator[Form]:
        """Yield the number with k, M, G or T, then with one digit, then as a power of ten.

        The currency sign is the last thing to go.
        """
        as_written = Form(self._written(self._first, self._decimals), "")
        forms = [as_written] if self._exact else list(self._abbreviated(cells))
        yield from forms
        if self._currency:
            yield from (
                replace(form, number=form.number.replace(self._currency, "")) for form in forms
            )

    def _abbreviated(self, cells: int) -> Iterator[Form]:
        for two_digits in (True, False) if not self._huge else ():
            for scale, suffix in list(enumerate(_SUFFIXES))[two_digits:]:
                for decimals, number in self._roundings(scale, cells - len(suffix), two_digits):
                    yield Form(number + suffix, "", scale, decimals, rough=not two_digits)
        digits = str(self._digits)
        lead = (int(digits[:2].ljust(2, "0")) + 5) // 10
        power = self._power + len(digits) - 1 + (lead == 10)
        if power > 0:
            yield Form(
                f"{self._sign}{self._currency}{str(lead)[0]}e{power}",
                "",
                len(_SUFFIXES),
                rough=True,
            )

    def _roundings(self, scale: int, cells: int, two_digits: bool) -> Iterator[tuple[int, str]]:
        spare = cells - max(self._whole - 3 * scale, 1)
        for decimals in range(min(3 if scale else self._decimals - 1, spare), -1, -1):
            units = self._rounded(scale, decimals)
            if two_digits:
                lossless = units * 10 ** (3 * scale + self._decimals - decimals) == self._first
                if (units < 10 and not lossless) or (scale and units < 10**decimals):
                    continue
            if units or not scale:
                yield decimals, self._written(units, decimals)

    def _rounded(self, scale: int, decimals: int) -> int:
        """Count it in units of the last decimal. A half goes away from zero."""
        shift = self._power - 3 * scale + decimals
        step: int = 10 ** abs(shift)
        return self._digits * step if shift >= 0 else (self._digits + step // 2) // step

    def _written(self, units: int, decimals: int) -> str:
        digits = str(units).rjust(decimals + 1, "0")
        if decimals:
            digits = digits[:-decimals] + self._mark + digits[-decimals:]
        return (self._sign if units else "") + self._currency + digits
