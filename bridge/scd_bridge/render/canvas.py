"""The cells that content is drawn on, with the display's glyphs and style."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from operator import sub
from typing import NamedTuple

from ..chip.module import Module
from ..dots import Cells, lit
from .content import Align, Content, Scroll


class Style(NamedTuple):
    """How text moves."""

    scroll: Scroll = "loop"
    smooth: bool = False
    speed: float = 4

    def overridden_by(self, content: Content) -> "Style":
        """Apply the options that the content sets."""
        smooth = self.smooth if content.smooth is None else content.smooth
        return Style(content.scroll or self.scroll, smooth, content.speed or self.speed)


DEFAULT_STYLE = Style()


class Span(NamedTuple):
    """One module's share of a display."""

    start: int
    size: int
    led_limit: int


class Canvas:
    """A display's shape, its users' glyphs and its own style."""

    def __init__(
        self, modules: Sequence[Module], configured_glyphs: Mapping[str, int], language: str = "en"
    ) -> None:
        *starts, self.width = accumulate((module.characters for module in modules), initial=0)
        self.spans = [
            Span(start, module.characters, module.part.family.led_limit)
            for start, module in zip(starts, modules, strict=True)
        ]
        self.vertical = modules[0].vertical
        self.language = language
        self.blank = (0,) * self.width
        self.sent_glyphs: dict[str, int] = {}
        self.glyphs = self._configured_glyphs = configured_glyphs
        self.style = DEFAULT_STYLE
        self.revision = 0  # rises whenever content must be laid out again

    def set_style(self, style: Style) -> None:
        """Change how content moves unless it has its own options."""
        if style != self.style:
            self.style = style
            self.revision += 1

    def set_glyph(self, name: str, cell: int | None) -> None:
        """Add, replace or remove a user's glyph."""
        if cell is None:
            self.sent_glyphs.pop(name, None)
        else:
            self.sent_glyphs[name] = cell
        self.glyphs = {**self._configured_glyphs, **self.sent_glyphs}
        self.revision += 1


class PageCanvas(Canvas):
    """The canvas for the text and the pages: all cells except an indicator's."""

    def __init__(self, whole: Canvas) -> None:
        self.whole = whole
        self.vertical, self.language = whole.vertical, whole.language
        self.revision = 0
        self._followed: tuple[int, int | None] | None = None
        self.follow(None)

    def follow(self, reserved: int | None) -> None:
        """Copy the whole canvas. `reserved` is the number of dots that an indicator lights."""
        whole = self.whole
        if self._followed == (whole.revision, reserved):
            return
        self._followed = (whole.revision, reserved)
        self.revision += 1
        self.glyphs, self.style = whole.glyphs, whole.style
        self.width, self.spans = whole.width, whole.spans
        if reserved is not None:
            *others, last = whole.spans
            self.width -= 1
            self.spans = [*others, Span(last.start, last.size - 1, last.led_limit - reserved)]
        self.blank = (0,) * self.width


class Remainder(NamedTuple):
    """The part of a canvas that a fixed icon leaves for moving text."""

    width: int
    spans: Sequence[Span]
    vertical: bool


Room = Canvas | Remainder


def remainder(fixed: Cells, canvas: Canvas) -> Remainder:
    """Take the first cells, and their share of the LED limit, off a canvas."""
    (_, size, limit), *others = canvas.spans
    spans = [Span(0, size - len(fixed), limit - lit(fixed))]
    spans += [span._replace(start=span.start - len(fixed)) for span in others]
    return Remainder(canvas.width - len(fixed), spans, canvas.vertical)


def aligned(cells: Cells, align: Align, width: int) -> Cells:
    """Pad cells with blanks to fill the room, with the given alignment."""
    spare = width - len(cells)
    before = 0 if align == "left" else spare if align == "right" else spare // 2
    return (0,) * before + cells + (0,) * (spare - before)


def any_over_limit(frames: Iterable[Cells], room: Room) -> bool:
    """Return whether any frame lights more LEDs in a module than 100% allows."""
    least = min(span.led_limit for span in room.spans)
    return any(
        lit(frame[start : start + size]) > limit
        for frame in frames
        if lit(filter(None, frame)) > least
        for start, size, limit in room.spans
    )


def crowded_places(cells: Cells, room: Room, mark: int = 0) -> Iterator[tuple[int, Span]]:
    """Yield the places of a long line at which a module is over its limit.

    The first and the last module are counted with the dots of a `mark` as well.
    """
    sums = list(accumulate(map(int.bit_count, cells), initial=0))
    places = len(cells) - room.width + 1
    sizes = {span.size for span in room.spans}
    windows = {size: list(map(sub, sums[size:], sums)) for size in sizes}
    for span in room.spans:
        is_outer = span.start == 0 or span.start + span.size == room.width
        limit = span.led_limit - mark.bit_count() * is_outer
        if max(dots := windows[span.size][span.start : span.start + places]) > limit:
            yield from ((place, span) for place, count in enumerate(dots) if count > limit)
