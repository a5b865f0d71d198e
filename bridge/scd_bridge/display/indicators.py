"""The indicators: small icons that share a display's last cell.

- Several indicators take turns. Turns and blinking follow the clock, so no update holds them up.
- If a page needs their cell, an indicator shows alone for one second in ten.
- One with a `delay` takes no cell until that has passed since it was last sent.
- The icon for a lost broker has no name, and is not counted or saved.
"""

from collections.abc import Mapping

from msgspec import Struct

from ..clock import EPSILON, NEVER, Now
from ..dots import Cells
from ..errors import BadValueError, quoted, suggest
from ..render.canvas import Canvas
from ..render.glyphs.font import ICONS, REPLACEMENT
from ..render.glyphs.icons import find_icon
from ..render.glyphs.text import text_cells
from .commands import SetIndicator

MAX_INDICATORS = 8
_TURN_SECONDS = 2
_ALONE, _ALONE_EVERY = 1, 10
_BLINK = 0.5  # seconds lit, then as many dark


class Indicator(Struct, frozen=True):
    """One indicator."""

    sent: SetIndicator
    expires: float = NEVER
    delayed_until: float | None = None

    @property
    def next_change(self) -> float:
        """When its lifetime or its delay ends."""
        return min(self.expires, self.delayed_until or NEVER)


class Indicators:
    """The indicators of one display, in the order in which they were made."""

    def __init__(self, canvas: Canvas) -> None:
        self.named: dict[str, Indicator] = {}
        self._canvas = canvas
        self._offline: list[SetIndicator] = []
        self._drawn: list[tuple[int, bool]] = []
        self._drawn_at: int | None = None  # the canvas's revision

    def set(self, command: SetIndicator, now: Now) -> None:
        """Add an indicator, or update it in its place."""
        if not command.replayed and draw(command.icon, self._canvas.glyphs) is None:
            raise BadValueError(
                f"an indicator is one character or an icon, and {quoted(command.icon)} is neither; "
                + icon_hint(command.icon, self._canvas.glyphs)
            )
        if command.name not in self.named and len(self.named) >= MAX_INDICATORS:
            raise BadValueError(
                f"the display already has {MAX_INDICATORS} indicators; delete one first"
            )
        expires = NEVER if command.lifetime is None else now.monotonic + command.lifetime
        delayed_until = now.monotonic + command.delay if command.delay else None
        self.named[command.name] = Indicator(command, expires, delayed_until)
        self._drawn_at = None

    def set_offline(self, icon: str | None) -> None:
        """Show the icon for a lost broker, or take it away."""
        self._offline, self._drawn_at = [SetIndicator("", icon)] if icon else [], None

    def remove(self, name: str) -> None:
        """Delete an indicator, if it exists."""
        self.named.pop(name, None)
        self._drawn_at = None

    def clear(self) -> None:
        """Delete every indicator that has a name."""
        for name in list(self.named):
            self.remove(name)

    def next_expiry(self) -> float:
        """Tell when `expire` is next due."""
        return min([indicator.next_change for indicator in self.named.values()], default=NEVER)

    def expire(self, now: Now) -> None:
        """Delete the indicators whose lifetime is over, and show those whose delay is."""
        for name, indicator in list(self.named.items()):
            if indicator.expires <= now.monotonic + EPSILON:
                self.remove(name)
            elif indicator.next_change <= now.monotonic + EPSILON:
                self.named[name], self._drawn_at = (
                    Indicator(indicator.sent, indicator.expires),
                    None,
                )

    def most_dots(self) -> int | None:
        """Count the dots of the fullest indicator, if there is any."""
        drawings = self._drawings()
        return max(cell.bit_count() for cell, _ in drawings) if drawings else None

    def beside(self, cells: Cells, began: float, now: float) -> tuple[Cells, float]:
        """Give the whole frame for a page whose turn began then, and when it next changes."""
        drawings = self._drawings()
        if not drawings:
            return cells, NEVER
        if len(cells) == self._canvas.width:
            rounds, into = divmod(now + EPSILON - began, _ALONE_EVERY)
            ends = began + (rounds + 1) * _ALONE_EVERY
            if into < _ALONE_EVERY - _ALONE:
                return cells, ends - _ALONE
            return (*self._canvas.blank[1:], drawings[int(rounds) % len(drawings)][0]), ends
        turn = int((now + EPSILON) // _TURN_SECONDS)
        cell, blinks = drawings[turn % len(drawings)]
        if blinks:
            phase = int((now + EPSILON) // _BLINK)
            return (*cells, 0 if phase % 2 else cell), (phase + 1) * _BLINK
        return (*cells, cell), (turn + 1) * _TURN_SECONDS if len(drawings) > 1 else NEVER

    def _drawings(self) -> list[tuple[int, bool]]:
        if self._drawn_at != self._canvas.revision:
            self._drawn_at = self._canvas.revision
            due = [one.sent for one in self.named.values() if one.delayed_until is None]
            every = (*due, *self._offline)
            found = ((draw(shown.icon, self._canvas.glyphs), shown.blink) for shown in every)
            self._drawn = [(REPLACEMENT if cell is None else cell, blink) for cell, blink in found]
        return self._drawn


def draw(icon: str, glyphs: Mapping[str, int]) -> int | None:
    """Give the cell of an icon, or of a text that takes just one cell."""
    if (cell := find_icon(icon, glyphs)) is not None:
        return cell
    cells = text_cells(icon, {})
    return cells[0] if len(cells) == 1 else None


def icon_hint(icon: str, glyphs: Mapping[str, int]) -> str:
    """Suggest the icon that an unknown name may mean."""
    hint = suggest(icon.strip(":"), [*glyphs, *ICONS])
    return hint if hint.endswith("?") else "docs/font.md has the icons' names"
