"""The playback position of some content, kept through pauses and updates."""

import math
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from ...clock import EPSILON, NEVER, Now
from ...dots import Cells
from ..canvas import Canvas, Style
from ..content import Content
from ..glyphs.tight import without_colons
from ..layout.fitting import Hysteresis
from ..layout.lines import Line
from ..layout.strip import Layout, Strip, layout_of
from .motion import Motion, plan_motion
from .restarts import similar_labels, similar_texts

_BLINK = 0.5  # seconds lit, then as many dark
# From this frame rate up, frames wait for a tick that all displays of that rate share.
# Waking the process costs more than drawing a frame, and such a short wait is invisible.
_SHARED_RATE = 20
_LAST_SECONDS = 3  # of a countdown, which its label does not cover


class _PreviousState(NamedTuple):
    """The playback's state before an update."""

    content: Content
    words: str
    style: Style
    moved: bool


class Update(Enum):
    """The effect on the motion of a change of the content or the canvas."""

    NONE = auto()  # at most, a clock or a timer has ticked
    CONTINUED = auto()  # the new content stands still, or moves on from where the old was
    RESTYLED = auto()  # the same words start again in another scroll style
    REWRITTEN = auto()  # new words start from their beginning


@lru_cache(maxsize=4)
def _scrolls_of(layout: Layout) -> dict[Line, Motion]:
    """The playbacks of one layout, on the pins and for the state's `duty`, plan a scroll once."""
    return {}


class Playback:
    """Times count from `began`, which a pause moves forward, so frames never drift."""

    def __init__(self, content: Content, canvas: Canvas, now: Now, began: float) -> None:
        self.began = began
        self._paused_at: float | None = None
        self._cycle_start = 0.0
        self._cycles_done = 0
        self._over_limit: bool | None = None
        self._take(content, canvas)
        self._lay_out(now, None)

    def pause(self, now: Now) -> None:
        """Stop the time, because something else is showing."""
        self._paused_at = now.monotonic

    def resume(self, now: Now) -> None:
        """Go on after a pause, if there was one."""
        if self._paused_at is not None:
            self.began += now.monotonic - self._paused_at
            self._paused_at = None

    def elapsed(self, now: Now) -> float:
        """Return the seconds for which it has played."""
        return (now.monotonic if self._paused_at is None else self._paused_at) - self.began

    def advance(self, now: Now, stops_after: float) -> None:
        """Move on to the present cycle.

        The value stays, and the label is skipped, if the value could not be read after it: because
        the playback stops first, or because a countdown is about to reach zero.
        """
        motion, time = self.motion, self.elapsed(now) + EPSILON
        if time < self._cycle_start + motion.cycle:
            return
        cycles = max(1, int((time - self._cycle_start) / motion.cycle))
        self._cycle_start += cycles * motion.cycle
        self._cycles_done += cycles
        countdown = self._content.countdown
        near_zero = countdown and 0 < countdown.left(now) < motion.lead + _LAST_SECONDS
        if near_zero or self.value_read_at() > stops_after + EPSILON:
            self._cycle_start -= motion.lead

    def update(self, content: Content, canvas: Canvas, now: Now) -> Update:
        """Lay the content out again if that is needed, and go on or start again."""
        same_canvas = canvas is self._canvas and canvas.revision == self._revision
        changed = content is not self._content or not same_canvas
        if not changed and not (content.running and self._has_ticked(now)):
            return Update.NONE
        if changed or self._over_limit is False:
            self._over_limit = None  # a ticking clock never brightens again, so it cannot pulse
        before = _PreviousState(
            self._content, self.strip.words, self._style, self.motion.cycle < NEVER
        )
        hysteresis = self._hysteresis_for(content) if same_canvas else None
        if changed:
            self._take(content, canvas)
        self._lay_out(now, hysteresis)
        update = self._continue_or_restart(before, changed, self.elapsed(now))
        return Update.NONE if update is Update.CONTINUED and not changed else update

    def count_passes_afresh(self, now: Now) -> None:
        """Keep playing, but count no pass whose start has already scrolled by."""
        time = self.elapsed(now) - self._cycle_start
        at_start = self.motion.at(time)[1] == self.motion.at(0)[1]
        self._cycles_done = 0 if at_start else -1

    def passes_shown(self, now: Now) -> int:
        """Count how often it has been shown to its end. Still content has been shown once."""
        ended = self.elapsed(now) + EPSILON >= self._cycle_start + self.motion.read_after
        return max(self._cycles_done + ended, 0)

    def read_at(self, passes: int) -> float:
        """Return the playback time at which this many passes will be complete."""
        if self.motion.cycle == NEVER:
            return 0
        more = passes - 1 - self._cycles_done
        return self._cycle_start + more * self.motion.cycle + self.motion.read_after

    def last_read_by(self, time: float) -> float:
        """Return the end of the last pass before a time, or that time if no pass ends by then."""
        first = self._cycle_start + self.motion.read_after
        if self.motion.cycle == NEVER or first > time + EPSILON:
            return time
        return first + (time + EPSILON - first) // self.motion.cycle * self.motion.cycle

    def value_read_at(self) -> float:
        """Return when the value that follows this cycle's label will have been read."""
        return self._cycle_start + self.motion.read_after if self.motion.lead else 0

    def frame(self, now: Now) -> tuple[Cells, float]:
        """Return the frame to show, and when it next changes. Call `advance` first."""
        time = now.monotonic - self.began
        origin, rate = self.began + self._cycle_start, self.motion.rate
        if rate >= _SHARED_RATE:
            last_beat = math.floor((now.monotonic + EPSILON) * rate) / rate
            cells, change = self.motion.at(last_beat - origin)
            change = math.ceil((origin + change - EPSILON / 2) * rate) / rate - self.began
        else:
            cells, change = self.motion.at(now.monotonic - origin)
            change += self._cycle_start
        if self._content.blink_colon and (dark := without_colons(cells)) != cells:
            # In step with the seconds that it shows.
            ticks_at = self.strip.stale_at if self.strip.stale_at < NEVER else self.began
            phase = math.floor((now.monotonic + EPSILON - ticks_at) / _BLINK)
            change = min(change, ticks_at + (phase + 1) * _BLINK - self.began)
            cells = dark if phase % 2 else cells
        if (since := self._blinking_since(now, time)) is not None and self.strip.letters:
            phase = int((time - since + EPSILON) / _BLINK)
            change = min(change, since + (phase + 1) * _BLINK)
            if phase % 2:
                cells = self._canvas.blank
        return cells, min(self.began + change, self.strip.stale_at)

    def over_limit(self, now: Now) -> bool:
        """Return whether any frame of the whole animation is over the LED limit for 100%."""
        if self._over_limit is None:
            self._over_limit = self.motion.over_limit()
            if self._content.running and not self._over_limit:
                self._over_limit = self._plan(self._layout.strip(now, heaviest=True)).over_limit()
        return self._over_limit

    def _blinking_since(self, now: Now, time: float) -> float | None:
        """Return the playback time from which it blinks, or None while it does not.

        A countdown at zero blinks, but a label that has a turn of its own stays lit to be read.
        """
        if self._content.blink:
            return 0
        countdown, label_ends = self._content.countdown, self._cycle_start + self.motion.lead
        if not countdown or countdown.left(now) > EPSILON or time + EPSILON < label_ends:
            return None
        return max(time + countdown.left(now), label_ends)

    def _continue_or_restart(self, before: _PreviousState, changed: bool, time: float) -> Update:
        """Decide where the motion of newly laid-out content begins."""
        old, new, motion = before.content, self._content, self.motion
        moves = motion.cycle < NEVER
        if motion.lead:
            # A value must not stand under the label or the unit of the value before it.
            in_label = before.moved and time + EPSILON < self._cycle_start + motion.lead
            same_label = (old.text, old.unit) == (new.text, new.unit)
            similar = same_label or (in_label and similar_labels(old, new))
            if similar and not before.moved and not old.empty:  # the label was in view until now
                self._cycle_start, self._cycles_done = time - motion.lead, 0
                return Update.CONTINUED
        else:
            similar = moves and (not changed or similar_texts(before.words, self.strip.words))
        if similar and before.moved and before.style == self._style:
            if time + EPSILON >= self._cycle_start + motion.cycle:
                self._cycle_start, self._cycles_done = time, self._cycles_done + 1
            return Update.CONTINUED
        self._cycle_start, self._cycles_done = time, 0
        if not moves:
            return Update.CONTINUED
        only_style = before.style != self._style and before.words == self.strip.words
        return Update.RESTYLED if only_style else Update.REWRITTEN

    def _has_ticked(self, now: Now) -> bool:
        jumped = abs(now.wall - now.monotonic - self._wall_offset) > 0.5
        return jumped or now.monotonic + EPSILON >= self.strip.stale_at

    def _hysteresis_for(self, content: Content) -> Hysteresis | None:
        """Return the form that the value last needed, if the new content is the same reading."""
        old = self._content
        same = replace(
            content, value=old.value, icon=old.icon, progress=old.progress, chart=old.chart
        )
        return self.strip.hysteresis if same == old else None

    def _take(self, content: Content, canvas: Canvas) -> None:
        self._content, self._canvas, self._revision = content, canvas, canvas.revision
        self._style = canvas.style.overridden_by(content)
        self._layout = layout_of(content, canvas)
        self._scrolls = _scrolls_of(self._layout)

    def _lay_out(self, now: Now, hysteresis: Hysteresis | None) -> None:
        self._wall_offset = now.wall - now.monotonic
        self.strip = self._layout.strip(now, hysteresis=hysteresis)
        self.motion = self._plan(self.strip)

    def _plan(self, strip: Strip) -> Motion:
        return plan_motion(strip, self._content.align, self._style, self._canvas, self._scrolls)
