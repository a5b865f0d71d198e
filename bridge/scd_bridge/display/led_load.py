"""How many LEDs an item lights, for the state's `duty` and `current_ma`."""

from ..clock import NEVER, Now
from ..dots import lit
from ..render.animation.playback import Playback
from ..render.canvas import Canvas
from ..render.content import Content
from ..render.layout.strip import lay_out

# A value that hovers at the LED limit would change the reported duty with each update.
_DIMMED_FOR = 15 * 60


class LedLoad:
    """Measures again when the content or the canvas has changed, but not for a clock's tick."""

    def __init__(self) -> None:
        self._content: Content | None = None
        self._revision = 0
        self._dots: float | None = None
        self._over_limit: bool | None = None
        self._dimmed_until = -NEVER

    def dots(self, content: Content, canvas: Canvas, now: Now) -> float:
        """Estimate how many dots the content lights."""
        self._forget_if_stale(content, canvas)
        if self._dots is None:
            cells = lay_out(content, canvas, now, heaviest=True).letters.cells
            self._dots = lit(cells) * canvas.width / max(len(cells), canvas.width)
        return self._dots

    def last_dots(self, content: Content, canvas: Canvas, now: Now) -> float:
        """Give the last estimate that was made on this canvas, even for older content."""
        if self._dots is None or canvas.revision != self._revision:
            return self.dots(content, canvas, now)
        return self._dots

    def dimmed_until(self, content: Content, canvas: Canvas, now: Now, linger: bool) -> float:
        """Tell until when the state counts the content as too full for 100%."""
        self._forget_if_stale(content, canvas)
        if self._over_limit is None:
            self._over_limit = Playback(content, canvas, now, now.monotonic).over_limit(now)
        if self._over_limit:
            self._dimmed_until = NEVER
        elif self._dimmed_until == NEVER:
            self._dimmed_until = now.monotonic + _DIMMED_FOR if linger else -NEVER
        return self._dimmed_until

    def _forget_if_stale(self, content: Content, canvas: Canvas) -> None:
        if content is not self._content or canvas.revision != self._revision:
            self._content, self._revision = content, canvas.revision
            self._dots = self._over_limit = None
