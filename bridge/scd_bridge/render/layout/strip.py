"""Lay content out as cells: one line that may be longer than the display, or lines that take turns.

The icon comes first, then the text, the clock, the timers and the value, then the dots and a bar.
The last of clock, timers and value is the main figure, and everything before it is its label.

One picture is better than two turns, and two turns are better than scrolling.
"""

import re
from collections.abc import Sequence
from enum import IntEnum

from msgspec import Struct

from ...clock import NEVER, Now
from ...dots import Cells
from ..canvas import Canvas
from ..content import CURRENCY, Content
from ..glyphs.icons import find_icon
from ..glyphs.text import one_line, text_cells
from .bars import chart_cells, progress_cells, resampled
from .figures import Figure, FixedForms, Quantity
from .fitting import NO_FIT, Fitter, Hysteresis, Stage
from .lines import Line, LineFitter, Wording, spaced
from .rests import find_numbers
from .timers import TimeText, time_or_missing, time_texts

_LEAST_BAR = 2  # cells
_NOTHING = Wording("", ())
_AMOUNT = r"[0-9]{1,20}(?:[.,][0-9]{1,20})?"
_MONEY_OR_TIME = (
    rf"(?P<value>[+-]?{CURRENCY}{_AMOUNT}|[+-]?{_AMOUNT}(?= ?{CURRENCY})"
    rf"|-?[0-9]{{1,4}}:[0-9]{{2}}:[0-9]{{2}}) ?(?P<unit>{CURRENCY}?)"
)


class PrecisionLoss(IntEnum):
    """How much precision a value loses for lack of room."""

    NONE = 0
    DIGITS = 1  # all digits but one
    ALL = 2  # it cannot stand still


class Strip(Struct):
    """Content that is laid out."""

    cells: Cells  # of the main turn
    words: str  # the content as plain text, for a screen reader
    stale_at: float = NEVER  # when a clock or a timer next changes it
    fixed: int = 0  # as in `Line`
    before: tuple[Line, ...] = ()  # the label's turns
    after: tuple[Line, ...] = ()  # the turns of the dots and the bar
    precision_loss: PrecisionLoss = PrecisionLoss.NONE
    hysteresis: Hysteresis | None = None
    # Whether a part of the text that stands still is marked with …. `"fit": false`, `scroll: page`
    # and `scroll: off` leave the characters as they are.
    marks_parts: bool = False


def lay_out(
    content: Content,
    canvas: Canvas,
    now: Now,
    heaviest: bool = False,
    hysteresis: Hysteresis | None = None,
) -> Strip:
    """Fit content to a canvas.

    `heaviest` draws the digits of clocks and timers with the most dots that any digit has.
    `hysteresis` is that of the last strip, if only the value has changed since.
    """
    if content.only_text:
        words = one_line(content.text)
        cells = text_cells(words, canvas.glyphs, content.uppercase)
        if len(cells) <= canvas.width:
            return Strip(cells, words)  # plain text that fits is shown as it is
    return _Layout(content, canvas).strip(now, heaviest, hysteresis)


class _Layout:
    def __init__(self, content: Content, canvas: Canvas) -> None:
        self._content, self._canvas = content, canvas
        self._labels = self._wordings(content.text, content.short)
        icon = find_icon(content.icon, canvas.glyphs) if content.icon else None
        self._icon: Cells = () if icon is None else (icon,)
        self._has_bar = bool(content.chart) or content.progress is not None
        self._least_tail = len(content.dots) + _LEAST_BAR * self._has_bar
        scroll = canvas.style.overridden_by(content).scroll
        self._marks_parts = content.fit and scroll in ("loop", "bounce")
        self._lines = LineFitter(self._icon, canvas.width, content.fit, self._marks_parts)

    def strip(self, now: Now, heaviest: bool, hysteresis: Hysteresis | None) -> Strip:
        content = self._content
        times = time_texts(content, self._canvas.language, now, heaviest)
        main_time = times.pop() if times and content.value is None else None
        for time in times:
            self._add_to_label(time.whole)
        changes_in = NEVER
        if main_time:
            strip, shown = self._with_time(main_time, now)
            changes_in = main_time.lasts if ":" in shown else main_time.lasts_short
        elif content.value is None:
            strip = self._text_as_reading(now) or self._with_text()
        elif content.value_is_words:
            strip = self._with_words(self._wordings(content.value, content.short_value or ()))
        else:
            strip, _ = self._with_figure(self._figure(content.value, content.unit), now, hysteresis)
        strip.stale_at = now.monotonic + min([changes_in, *(time.lasts for time in times)])
        strip.marks_parts = self._marks_parts
        if self._has_bar:
            bar = "chart" if content.progress is None else f"{content.progress:g}%"
            strip.words = f"{strip.words} {bar}".strip()
        strip.words = strip.words or content.icon or ""
        return strip

    def _wordings(self, full: str, shorter: Sequence[str]) -> list[Wording]:
        first, *others = (
            Wording(one_line(text), text_cells(text, self._canvas.glyphs, self._content.uppercase))
            for text in (full, *shorter)
        )
        return [first, *(other for other in others if any(other.cells) and any(first.cells))]

    def _figure(self, value: str, unit: str) -> Figure:
        content = self._content
        return time_or_missing(value, unit, content.fit) or Quantity(value, unit, content.decimals)

    def _add_to_label(self, text: str) -> None:
        addition = Wording(text, text_cells(text, {}, self._content.uppercase))
        self._labels = [label.followed_by(addition) for label in self._labels]

    def _with_time(self, time: TimeText, now: Now) -> tuple[Strip, str]:
        """Return the strip, and the form in which it shows a clock or a timer."""
        whole = text_cells(time.whole, {}, self._content.uppercase)
        taken = len(self._icon) * 2 + len(spaced(self._labels[0].cells)) + self._least_tail
        # A clock that has room keeps the exact spaces of its format.
        has_room = taken + len(whole) <= self._canvas.width
        if time.figure is None or has_room or (time.is_clock and not self._content.fit):
            self._add_to_label(time.whole)
            return self._with_text(), time.whole
        self._add_to_label(time.before)
        figure = time.figure
        if self._content.uppercase:
            figure = FixedForms([form.upper() for form in figure.wordings], figure.unit.upper())
        return self._with_figure(figure, now, None)

    def _text_as_reading(self, now: Now) -> Strip | None:
        """Shorten a text that is only an amount of money or H:MM:SS, if it would have to scroll.

        Other digits in a text may be a code, so they are never rounded.
        """
        found = re.fullmatch(_MONEY_OR_TIME, self._labels[0].text.strip().replace("−", "-"))
        if not (found and self._marks_parts) or self._lines.standing(self._labels):
            return None
        labels, self._labels = self._labels, [_NOTHING]
        strip, _ = self._with_figure(self._figure(found["value"], found["unit"]), now, None)
        self._labels = labels
        return None if strip.precision_loss is PrecisionLoss.ALL else strip

    def _with_text(self) -> Strip:
        dots = self._content.dots
        after: tuple[Line, ...] = ()
        # If the shortest wording is a bare count, only the icon shows what is counted.
        is_count = len(self._labels) > 1 and self._labels[-1].text.isdigit()
        lines = self._lines._replace(keeps_icon=is_count)
        if line := lines.standing(self._labels, self._least_tail):
            whole = self._with_tail(line)
        elif self._has_bar and self._marks_parts:
            line = lines.fit(self._labels, len(dots))
            whole, after = line._replace(cells=line.cells + dots), (self._with_bar(Line(())),)
        else:
            line = lines.fit(self._labels, self._least_tail)
            whole = self._with_tail(line)
        moving, room = line.cells[line.fixed :], self._canvas.width - line.fixed
        too_wide = any(number.end - number.start > room for number in find_numbers(moving))
        loss = PrecisionLoss.ALL if too_wide else PrecisionLoss.NONE
        return Strip(whole.cells, line.text, fixed=line.fixed, after=after, precision_loss=loss)

    def _with_words(self, values: list[Wording]) -> Strip:
        """Put a value of words beside its label, or else in a turn of its own."""
        labels = [label for label in self._labels if self._lines.standing([label])]
        pairs = [label.followed_by(value) for value in values for label in labels]
        if self._least_tail and (line := self._lines.standing(pairs, self._least_tail)):
            return Strip(self._with_tail(line).cells, line.text, fixed=line.fixed)
        before: tuple[Line, ...] = ()
        if not (line := self._lines.standing(pairs)):
            before, line = self._lines.label_turns(self._labels, _NOTHING), self._lines.fit(values)
        return Strip(
            line.cells,
            " ".join(turn.text for turn in (*before, line)),
            fixed=line.fixed,
            before=before,
            after=self._tail_turns(),
            precision_loss=(
                PrecisionLoss.ALL if len(line.cells) > self._canvas.width else PrecisionLoss.NONE
            ),
        )

    def _with_figure(
        self, figure: Figure, now: Now, hysteresis: Hysteresis | None
    ) -> tuple[Strip, str]:
        """Return the strip, and the form in which it shows the figure."""
        labels = [label.cells for label in self._labels]
        fitter = Fitter(figure, labels, self._icon, self._content.fit)
        fit = fitter.best(self._canvas.width, self._least_tail)
        loss = PrecisionLoss.NONE if fit else PrecisionLoss.ALL
        if fit and isinstance(figure, Quantity):
            fit, hysteresis = fitter.steadied(fit, figure.value, hysteresis, now.monotonic)
            loss = PrecisionLoss.DIGITS if fit.form.rough else loss
        else:
            hysteresis = None
        fit = fit or NO_FIT

        unit = figure.unit if fit.plan.stage >= Stage.UNIT_APART else ""
        before: tuple[Line, ...] = ()
        if fit.plan.stage is not Stage.ONE_PICTURE:
            before = self._lines.label_turns(self._labels, Wording("", text_cells(unit, {})))
        label = before[0].text if before else self._labels[fit.plan.label].text
        words = " ".join(filter(None, (label.strip(), fit.words, unit)))
        line = Line(fit.head + fit.cells, len(fit.head))
        after: tuple[Line, ...] = ()
        if fit.width < self._canvas.width and fit is not NO_FIT:
            line = self._with_tail(line)
        else:
            after = self._tail_turns()
        strip = Strip(line.cells, words, NEVER, line.fixed, before, after, loss, hysteresis)
        return strip, fit.form.number

    def _tail_turns(self) -> tuple[Line, ...]:
        """Return the dots and the bar, which have no room beside the value, their own turns."""
        dots = Line(self._content.dots)
        if self._has_bar and self._marks_parts and self._least_tail > self._canvas.width:
            return dots, self._with_bar(Line(()))
        return (self._with_bar(dots),) if self._least_tail else ()

    def _with_tail(self, line: Line) -> Line:
        return self._with_bar(line._replace(cells=line.cells + self._content.dots))

    def _with_bar(self, line: Line) -> Line:
        if not self._has_bar:
            return line
        content, canvas, cells = self._content, self._canvas, line.cells
        room = canvas.width - len(cells)
        if room < _LEAST_BAR:
            # The text scrolls away and leaves the whole display to the bar.
            cells, room = spaced(cells), canvas.width - line.fixed
        if content.progress is None:
            values = resampled(content.chart, room) if content.whole_chart else content.chart
            cells += chart_cells(values, content.min, content.max, room, canvas.vertical)
        else:
            cells += progress_cells(content.progress, room, canvas.vertical)
        return line._replace(cells=cells)
