"""Lay content out as cells: one line that may be longer than the display, or lines that take turns.

The icon comes first, then the text, the clock, the timers and the value, then the dots and a bar.
The last of clock, timers and value is the main figure, and everything before it is its label.

One picture is better than two turns, and two turns are better than scrolling.
"""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property, lru_cache

from msgspec import Struct
from msgspec.structs import replace

from ...clock import NEVER, Now
from ..canvas import Canvas
from ..content import Content
from ..glyphs.icons import find_icon
from ..glyphs.letters import NOTHING, Letters, drawn
from ..glyphs.text import one_line, text_letters
from ..reading import CURRENCY, Number, Reading, Time, Words, read
from .bars import chart_cells, progress_cells, resampled
from .figures import MISSING, Figure, FixedForms, Quantity
from .fitting import NO_FIT, Fitter, Hysteresis, Stage
from .lines import Line, LineFitter, Wording, spaced
from .rests import find_numbers
from .timers import TimeText, time_forms, time_texts

_LEAST_BAR = 2  # cells
_NO_WORDS = Wording("", NOTHING)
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


class Strip(Struct, frozen=True):
    """Content that is laid out."""

    letters: Letters  # of the main turn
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
    is_value: bool = False  # as in `Line`


def lay_out(content: Content, canvas: Canvas, now: Now, heaviest: bool = False) -> Strip:
    """Fit content to a canvas, as it is at one moment."""
    return layout_of(content, canvas).strip(now, heaviest)


def layout_of(content: Content, canvas: Canvas) -> "Layout":
    """Give the layout of some content. Whoever needs it again after a tick should keep it."""
    return _shared_layout(content, canvas, canvas.revision)


@lru_cache(maxsize=4)  # one update is measured, drawn and reported
def _shared_layout(content: Content, canvas: Canvas, revision: int) -> "Layout":
    return Layout(content, canvas)


class Layout:
    """Some content on one revision of a canvas. It keeps all that time does not change."""

    def __init__(self, content: Content, canvas: Canvas) -> None:
        self._content, self._canvas = content, canvas
        self._labels = _wordings(content.text, content.short, content, canvas)
        # By the clocks and timers that have joined the label: as they are, and at their heaviest.
        self._arrangements: dict[bool, tuple[list[str], _Arrangement]] = {}

    def strip(
        self, now: Now, heaviest: bool = False, hysteresis: Hysteresis | None = None
    ) -> Strip:
        """Lay the content out as it is now.

        `heaviest` draws the digits of clocks and timers with the most dots that any digit has.
        `hysteresis` is that of the last strip, if only the value has changed since.
        """
        content, reading = self._content, self._content.reading
        if content.only_text and len((text := self._labels[0]).letters) <= self._canvas.width:
            return Strip(text.letters, text.text)  # plain text that fits is shown as it is
        heaviest &= content.running
        times = time_texts(content, self._canvas.language, now, heaviest)
        main_time = times.pop() if times and reading is None else None
        additions = [time.whole for time in times]
        changes_in = NEVER
        if main_time:
            strip, shown = self._with_time(main_time, additions, now, heaviest)
            changes_in = main_time.lasts if ":" in shown else main_time.lasts_short
        elif reading is None:
            parts = self._arrangement(additions, heaviest)
            strip = self._text_as_reading(parts, now) or parts.with_text
        elif isinstance(reading, Words):
            strip = self._arrangement(additions, heaviest).with_words
        else:
            figure = self._figure(reading, content.unit)
            strip, _ = self._arrangement(additions, heaviest).with_figure(figure, now, hysteresis)
        words = strip.words
        if _has_bar(content):
            bar = "chart" if content.progress is None else f"{content.progress:g}%"
            words = f"{words} {bar}".strip()
        return replace(
            strip,
            words=words or content.icon or "",
            stale_at=now.monotonic + min([changes_in, *(time.lasts for time in times)]),
            marks_parts=_marks_parts(content, self._canvas),
        )

    def _arrangement(self, additions: list[str], heaviest: bool) -> "_Arrangement":
        key = heaviest and any(additions)
        if key not in self._arrangements or self._arrangements[key][0] != additions:
            labels = self._labels_with(additions)
            self._arrangements[key] = additions, _Arrangement(self._content, self._canvas, labels)
        return self._arrangements[key][1]

    def _labels_with(self, additions: list[str]) -> list[Wording]:
        labels = self._labels
        for text in additions:
            addition = Wording(text, text_letters(text, {}, self._content.uppercase))
            labels = [label.followed_by(addition) for label in labels]
        return labels

    def _figure(self, reading: Reading, unit: str) -> Figure:
        if isinstance(reading, Number):
            return Quantity(reading, unit, self._content.decimals)
        if isinstance(reading, Time):
            return time_forms(reading, unit, self._content.fit)
        return FixedForms([MISSING], unit)

    def _with_time(
        self, time: TimeText, additions: list[str], now: Now, heaviest: bool
    ) -> tuple[Strip, str]:
        """Return the strip, and the form in which it shows a clock or a timer."""
        content = self._content
        whole = text_letters(time.whole, {}, content.uppercase)
        label = spaced(self._labels_with(additions)[0].letters)
        taken = len(_icon(content, self._canvas)) * 2 + len(label) + _least_tail(content)
        # A clock that has room keeps the exact spaces of its format.
        has_room = taken + len(whole) <= self._canvas.width
        if time.figure is None or has_room or (time.is_clock and not content.fit):
            return self._arrangement([*additions, time.whole], heaviest).with_text, time.whole
        figure = time.figure
        if content.uppercase:
            figure = FixedForms([form.upper() for form in figure.wordings], figure.unit.upper())
        return self._arrangement([*additions, time.before], heaviest).with_figure(figure, now, None)

    def _text_as_reading(self, parts: "_Arrangement", now: Now) -> Strip | None:
        """Shorten a text that is only an amount of money or H:MM:SS, if it would have to scroll.

        Other digits in a text may be a code, so they are never rounded.
        """
        found = re.fullmatch(_MONEY_OR_TIME, self._labels[0].text.strip().replace("−", "-"))
        if not (found and parts.lines.marks_parts) or parts.lines.standing(self._labels):
            return None
        figure = self._figure(read(found["value"]), found["unit"])
        strip, _ = _Arrangement(self._content, self._canvas, [_NO_WORDS]).with_figure(
            figure, now, None
        )
        return None if strip.precision_loss is PrecisionLoss.ALL else strip


class _Arrangement:
    """Places the parts of some content around one set of labels, and remembers their turns."""

    def __init__(self, content: Content, canvas: Canvas, labels: list[Wording]) -> None:
        self._content, self._canvas, self._labels = content, canvas, labels
        self._least_tail = _least_tail(content)
        self._dots = drawn(content.dots)
        self._label_turns: dict[str, tuple[Line, ...]] = {}  # by the unit that joins them
        icon = _icon(content, canvas)
        self.lines = LineFitter(icon, canvas.width, content.fit, _marks_parts(content, canvas))

    @cached_property
    def with_text(self) -> Strip:
        """The strip in which the labels are the main turn."""
        after: tuple[Line, ...] = ()
        # If the shortest wording is a bare count, only the icon shows what is counted.
        keeps_icon = len(self._labels) > 1 and self._labels[-1].is_count
        lines = self.lines._replace(keeps_icon=keeps_icon)
        if line := lines.standing(self._labels, self._least_tail):
            whole = self._with_tail(line)
        elif _has_bar(self._content) and lines.marks_parts:
            line = lines.fit(self._labels, len(self._dots))
            whole = line._replace(letters=line.letters + self._dots)
            after = (self._with_bar(Line(NOTHING)),)
        else:
            line = lines.fit(self._labels, self._least_tail)
            whole = self._with_tail(line)
        moving, room = line.letters.characters[line.fixed :], self._canvas.width - line.fixed
        too_wide = any(number.end - number.start > room for number in find_numbers(moving))
        loss = PrecisionLoss.ALL if too_wide else PrecisionLoss.NONE
        return Strip(whole.letters, line.text, fixed=line.fixed, after=after, precision_loss=loss)

    @cached_property
    def with_words(self) -> Strip:
        """The strip with a value of words beside its label, or else in a turn of its own."""
        content, lines = self._content, self.lines
        values = _wordings(content.value or "", content.short_value or (), content, self._canvas)
        pairs = lines.pairs(self._labels, values)
        if self._least_tail and (line := lines.standing(pairs, self._least_tail)):
            return Strip(self._with_tail(line).letters, line.text, fixed=line.fixed)
        before: tuple[Line, ...] = ()
        if not (line := lines.standing(pairs)):
            before, line = self._turns_of_label(""), lines.fit(values)
        return Strip(
            line.letters,
            " ".join(turn.text for turn in (*before, line)),
            fixed=line.fixed,
            before=before,
            after=self._tail_turns,
            precision_loss=(
                PrecisionLoss.ALL if len(line.letters) > self._canvas.width else PrecisionLoss.NONE
            ),
            is_value=True,
        )

    def with_figure(
        self, figure: Figure, now: Now, hysteresis: Hysteresis | None
    ) -> tuple[Strip, str]:
        """Return the strip, and the form in which it shows the figure."""
        labels = [label.letters for label in self._labels]
        fitter = Fitter(figure, labels, self.lines.icon, self._content.fit)
        fit = fitter.best(self._canvas.width, self._least_tail)
        loss = PrecisionLoss.NONE if fit else PrecisionLoss.ALL
        if fit and isinstance(figure, Quantity):
            fit, hysteresis = fitter.steadied(fit, figure.value, hysteresis, now.monotonic)
            loss = PrecisionLoss.DIGITS if fit.form.rough else loss
        else:
            hysteresis = None
        fit = fit or NO_FIT

        unit = figure.unit if fit.plan.stage >= Stage.UNIT_APART else ""
        before = () if fit.plan.stage is Stage.ONE_PICTURE else self._turns_of_label(unit)
        label = before[0].text if before else self._labels[fit.plan.label].text
        words = " ".join(filter(None, (label.strip(), fit.words, unit)))
        line = Line(fit.head + fit.letters, len(fit.head))
        after: tuple[Line, ...] = ()
        if fit.width < self._canvas.width and fit is not NO_FIT:
            line = self._with_tail(line)
        else:
            after = self._tail_turns
        strip = Strip(line.letters, words, NEVER, line.fixed, before, after, loss, hysteresis)
        return strip, fit.form.number

    def _turns_of_label(self, unit: str) -> tuple[Line, ...]:
        if unit not in self._label_turns:
            wording = Wording("", text_letters(unit, {}))
            self._label_turns[unit] = self.lines.label_turns(self._labels, wording)
        return self._label_turns[unit]

    @cached_property
    def _tail_turns(self) -> tuple[Line, ...]:
        """The turns of the dots and the bar, when they have no room beside the value."""
        dots = Line(self._dots)
        too_wide = self._least_tail > self._canvas.width
        if _has_bar(self._content) and self.lines.marks_parts and too_wide:
            return dots, self._with_bar(Line(NOTHING))
        return (self._with_bar(dots),) if self._least_tail else ()

    def _with_tail(self, line: Line) -> Line:
        return self._with_bar(line._replace(letters=line.letters + self._dots))

    def _with_bar(self, line: Line) -> Line:
        content, canvas, letters = self._content, self._canvas, line.letters
        if not _has_bar(content):
            return line
        room = canvas.width - len(letters)
        if room < _LEAST_BAR:
            # The text scrolls away and leaves the whole display to the bar.
            letters, room = spaced(letters), canvas.width - line.fixed
        if content.progress is None:
            values = resampled(content.chart, room) if content.whole_chart else content.chart
            bar = chart_cells(values, content.min, content.max, room, canvas.vertical)
        else:
            bar = progress_cells(content.progress, room, canvas.vertical)
        return line._replace(letters=letters + drawn(bar))


def _wordings(full: str, shorter: Sequence[str], content: Content, canvas: Canvas) -> list[Wording]:
    first, *others = (
        Wording(one_line(text), text_letters(text, canvas.glyphs, content.uppercase))
        for text in (full, *shorter)
    )
    return [
        first,
        *(other for other in others if other.letters.lit_cells and first.letters.lit_cells),
    ]


def _icon(content: Content, canvas: Canvas) -> Letters:
    icon = find_icon(content.icon, canvas.glyphs) if content.icon else None
    return NOTHING if icon is None else drawn((icon,))


def _has_bar(content: Content) -> bool:
    return bool(content.chart) or content.progress is not None


def _least_tail(content: Content) -> int:
    return len(content.dots) + _LEAST_BAR * _has_bar(content)


def _marks_parts(content: Content, canvas: Canvas) -> bool:
    return content.fit and canvas.style.overridden_by(content).scroll in ("loop", "bounce")
