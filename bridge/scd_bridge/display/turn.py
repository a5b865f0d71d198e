"""One turn of a page or a notification, and how long it lasts.

Times are seconds of playback, so they stand still while the turn is interrupted. The length is
worked out from the laid-out content when the turn starts. Only an update can change it, and while
another item is waiting, no stream of updates can make the turn endless:

- Until the duration is up, new content gets the time that it needs to be shown once.
- After that, new words end the turn, and are shown in the item's next turn.
- A renewal, or a new scroll style, lengthens the turn once.
"""

from typing import NamedTuple

from ..clock import EPSILON, NEVER, Now
from ..render.animation.playback import Playback, Update
from ..render.canvas import Canvas, PageCanvas
from ..render.content import Content
from ..render.layout.strip import Layout, layout_of
from .items import Item

LONGEST_WAIT = 30  # seconds for which a notification or an alarm may keep an equal waiting
SHORT_TURN = 5  # for an item that shows out of its turn
GLANCE = 1.9  # the least time in which content that stands still counts as read


class Terms(NamedTuple):
    """What an item asks of its turn."""

    seconds: float
    passes: int = 1  # how often moving content is shown to its end
    limit: float = NEVER  # the longest that it may keep a rival waiting, if one pass is shorter
    finishes: bool = False  # whether the item is over once it has had its seconds and passes

    def shortened(self) -> "Terms":
        """Give the terms for showing out of turn: a few seconds, or one pass."""
        return Terms(min(self.seconds, SHORT_TURN), limit=LONGEST_WAIT)


class Turn:
    """Call `follow` before each frame."""

    def __init__(
        self, content: Content, terms: Terms, canvas: Canvas, now: Now, began: float
    ) -> None:
        self._canvas = canvas
        self._measured: tuple[Content, int] | None = None
        self._layouts: tuple[Layout, ...] = ()  # beside the indicator, and on the whole display
        self._is_wide, self._measure_at = False, NEVER
        self.playback = Playback(content, self._canvas_for(content, now), now, began)
        self._terms = terms
        self._counts_from = 0.0  # the start of the turn, or its last renewal
        self._completion = 0.0  # when the item will have had its seconds and passes
        self._handover = 0.0  # when a rival takes over
        self._duration_ends = self._limit = 0.0
        self._has_rival = self._is_renewed = self._was_lengthened = False
        self._plan_completion()
        self._plan_handover(limit_from=0)

    @property
    def length(self) -> float:
        """The seconds after which a rival takes over."""
        return self._handover

    @property
    def ends_at(self) -> float:
        """The monotonic time of the end. An item that is alone, and does not finish, stays."""
        return self.playback.began + self._end

    def renew(self, by_choice: bool = False) -> None:
        """Count the seconds and passes again from now. The user's own choice is never limited."""
        self._is_renewed = True
        self._was_lengthened &= not by_choice

    def follow(self, content: Content, terms: Terms, has_rival: bool, now: Now) -> None:
        """Catch up with the time, with the item, and with whether another item waits."""
        playback = self.playback
        playback.resume(now)
        playback.advance(now, self._end)
        update = playback.update(content, self._canvas_for(content, now), now)
        elapsed = playback.elapsed(now)
        renewed, self._is_renewed = self._is_renewed, False
        if renewed:
            self._counts_from = elapsed
            playback.count_passes_afresh(now)
        if renewed or update is not Update.NONE or terms != self._terms:
            self._terms = terms
            self._plan_completion()
            self._replan_handover(update, renewed, elapsed)
        if has_rival and not self._has_rival:
            self._handover = max(self._handover, playback.value_read_at())
        self._has_rival = has_rival

    def has_been_read(self, now: Now) -> bool:
        """Tell whether it has shown for long enough to count as a turn, if it is ended now."""
        has_had_a_glance = self.playback.elapsed(now) + EPSILON >= min(GLANCE, self.length)
        return has_had_a_glance and self.playback.passes_shown(now) > 0

    def remainder(self, now: Now) -> tuple[float, int] | None:
        """Give the seconds and the passes that the item has not had yet, if there are any."""
        elapsed = self.playback.elapsed(now)
        if elapsed + EPSILON >= self._completion:
            return None
        seconds = self._terms.seconds - (elapsed - self._counts_from)
        return seconds, max(self._terms.passes - self.playback.passes_shown(now), 1)

    @property
    def _end(self) -> float:
        handover = self._handover if self._has_rival else NEVER
        return min(handover, self._completion if self._terms.finishes else NEVER)

    def _plan_completion(self) -> None:
        terms = self._terms
        self._completion = max(
            self._counts_from + terms.seconds, self.playback.read_at(terms.passes)
        )

    def _plan_handover(self, limit_from: float | None = None) -> None:
        """Hand over when the item has had all that it asks for, or else within its limit."""
        playback = self.playback
        if limit_from is not None:
            self._limit = limit_from + max(self._terms.limit, playback.motion.read_after)
        self._duration_ends = min(self._counts_from + self._terms.seconds, self._limit)
        within_limit = self._completion <= self._limit
        self._handover = self._completion if within_limit else playback.last_read_by(self._limit)

    def _replan_handover(self, update: Update, renewed: bool, elapsed: float) -> None:
        if not self._has_rival:
            self._plan_handover(limit_from=elapsed)
        elif elapsed < self._duration_ends and not renewed:
            self._plan_handover()
        elif (renewed or update is Update.RESTYLED) and not self._was_lengthened:
            self._was_lengthened = True
            self._plan_handover()
        else:
            needed = max(self._completion, self.playback.value_read_at())
            self._handover = min(self._handover, elapsed if update is Update.REWRITTEN else needed)

    def _canvas_for(self, content: Content, now: Now) -> Canvas:
        """A page takes an indicator's cell if its value would lose more without that cell."""
        canvas = self._canvas
        if not isinstance(canvas, PageCanvas) or canvas.width == canvas.whole.width:
            return canvas
        if self._measured != (content, canvas.revision):
            self._measured, self._measure_at = (content, canvas.revision), -NEVER
            self._layouts = layout_of(content, canvas), layout_of(content, canvas.whole)
        if self._measure_at <= now.monotonic + EPSILON:
            narrow, whole = self._layouts
            strip = narrow.strip(now)
            loss = strip.precision_loss
            self._is_wide = bool(loss) and loss > whole.strip(now).precision_loss
            # A running timer can grow a digit, and then lose precision, with no update.
            self._measure_at = NEVER if self._is_wide else strip.stale_at
        return canvas.whole if self._is_wide else canvas


# The turn that shows, and those that are paused. Taking an item out ends its turn.
Turns = dict[Item, Turn]
