"""One display: commands and the time go in; a picture, a deadline and what changed come out."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from ..chip.chain import Picture
from ..chip.levels import PERCENT, Level, nearest_level
from ..chip.module import Module
from ..clock import EPSILON, NEVER, Now
from ..dots import FULL
from ..errors import BadValueError
from ..render.canvas import DEFAULT_STYLE, Canvas, PageCanvas
from ..render.layout.strip import lay_out
from . import commands
from .indicators import Indicators
from .items import Event, Item, Notification, Page
from .light import Light, brightest_level
from .notifications import Notifications
from .pages import Pages
from .scheduler import Scheduler
from .sightings import Sightings

MAX_GLYPHS = 128
_MAX_WORDS = 255  # characters that are reported of what a picture says
_CLOCK_STEP = 2  # seconds by which the wall clock must jump to count as corrected


class Changes(NamedTuple):
    """What a command, or the passing of time, has changed."""

    events: Sequence[Event]
    publish: bool  # whether the state may differ
    save: bool  # whether the part of the state that is kept on disk may differ
    receipt: Mapping[str, object] = {}  # what an acknowledgement did, for the reply to a request


class Display:
    """Call `tick` after any commands, and again at `deadline`. Then `picture` is current."""

    def __init__(
        self,
        modules: Sequence[Module],
        glyphs: Mapping[str, int],
        language: str = "en",
        max_brightness: int = 255,
    ) -> None:
        self.modules = modules
        self.canvas = Canvas(modules, glyphs, language)
        self._page_canvas = PageCanvas(self.canvas)
        self.light = Light()
        self.pages = Pages()
        self.notifications = Notifications()
        self.indicators = Indicators(self.canvas)
        self.scheduler = Scheduler(self.pages, self.notifications, self._page_canvas)
        self.sightings = Sightings()
        self.picture = Picture(self.canvas.blank, Level.OFF)
        self.level = Level.OFF  # the level to report
        self.deadline = -NEVER
        self._settled = Level.OFF  # the picture's level, apart from a fade or a flash
        self._level_due = -NEVER  # when the level to report must be worked out again
        self._brightest = brightest_level(max_brightness)
        self._lamp_test_ends = -NEVER
        self._wall_offset = NEVER

    def apply(self, command: commands.Command, now: Now) -> Changes:
        """Carry a command out, or raise BadValueError and change nothing."""
        match command:
            case commands.Acknowledge():
                return self._acknowledge(command, now)
            case commands.Set():
                self._set(command, now)
            case commands.SetIndicator():
                self.indicators.set(command, now)
            case commands.RemoveIndicator():
                self.indicators.remove(command.name)
            case commands.SetGlyph():
                self._set_glyph(command)
            case commands.Clear():
                self.indicators.clear()
                self._set(commands.Set(command.content), now)
            case commands.LampTest():
                self._lamp_test_ends = now.monotonic + command.seconds
            case commands.Peek():
                self.light.peek(now.monotonic)
        return self._schedule(command, now)

    def tick(self, now: Now) -> Changes:
        """Bring everything up to this time."""
        scheduler, soon = self.scheduler, now.monotonic + EPSILON
        save = self._follow_wall_clock(now)
        events: list[Event] = []
        if self.light.peek_ends <= soon:
            self.light.peek_ends = NEVER
            events += self._schedule(commands.Set({}), now).events
        if expired := min(scheduler.next_expiry(now), self.indicators.next_expiry()) <= soon:
            events += scheduler.expire(now)
            self.indicators.expire(now)

        was_showing, lamp_test = scheduler.showing, soon < self._lamp_test_ends
        fading = self.light.changing(now.monotonic)
        self._page_canvas.follow(self.indicators.most_dots() if self._has_indicators else None)
        events += scheduler.advance(now, fading, lamp_test)
        if lamp_test and scheduler.showing is None:
            # The chip's lamp test runs at 53%. Below that, every dot is written instead.
            level = Level.LAMP_TEST if self._brightest >= Level.DUTY_53 else self._brightest
            next_frame = self._lamp_test_ends
            self.picture = Picture((FULL,) * self.canvas.width, level)
        else:
            level, next_frame = self._draw(now, fading)
        self.sightings.note(scheduler.showing if level else None, now.monotonic)

        publish = (
            bool(events or expired or self._level_due <= soon)
            or level is not self._settled
            or was_showing is not scheduler.showing
        )
        if publish:
            self._settled = level
            self._work_out_level(now)
        expiry = min(scheduler.next_expiry(now), self.indicators.next_expiry())
        self.deadline = min(
            scheduler.deadline, next_frame, expiry, self._level_due, self.light.peek_ends
        )
        return Changes(events, publish, save or expired)

    def show_offline(self, icon: str | None) -> None:
        """Show the icon for a lost broker, or take it away."""
        self.indicators.set_offline(icon)
        self.deadline = self._level_due = -NEVER

    def clock_changed(self) -> None:
        """Have all that follows the wall clock laid out again at the next tick."""
        self.canvas.revision += 1
        self.deadline = -NEVER

    @property
    def words(self) -> str:
        """What the picture says."""
        playback = self.scheduler.playback
        return playback.strip.words[:_MAX_WORDS] if playback else ""

    def estimated_ma(self, now: Now) -> int:
        """Estimate the supply current for the notification showing, else the fullest page."""
        showing = self.scheduler.showing
        if self.level and showing is None:  # the lamp test
            dots = 25.0 * self.canvas.width
        elif isinstance(showing, Notification):
            dots = showing.led_load.dots(showing.content, self.canvas, now)
        else:
            dots = max(self._dots_of(page, now) for page in self.scheduler.active_pages)
            dots += self.indicators.most_dots() or 0
        at_16_dots = sum(module.part.family.typical_ma for module in self.modules)
        return round(at_16_dots * dots / (16 * self.canvas.width) * PERCENT[self.level] / 100)

    def _dots_of(self, page: Page, now: Now) -> float:
        """A page that waits is not laid out for each update, but counts as it last showed."""
        is_waiting = page is not self.scheduler.showing and not page.is_text
        count = page.led_load.last_dots if is_waiting else page.led_load.dots
        return count(page.content, self._page_canvas, now)

    @property
    def _has_indicators(self) -> bool:
        """A page that wakes a display which is off shows alone."""
        return self.light.lit or not self.scheduler.active_pages[0].wake

    def _schedule(self, command: commands.Command, now: Now) -> Changes:
        revision = self.pages.revision
        events = self.scheduler.apply(command, self.light.lit, now)
        page = self.pages.named[command.name] if isinstance(command, commands.SetPage) else None
        if page and page is not self.scheduler.showing and self.pages.revision == revision:
            # Only its content and its times are new. The LEDs are counted again at the next turn.
            self.deadline = min(self.deadline, page.next_change, page.countdown_due(now))
            return Changes(events, publish=False, save=True)
        self.deadline = self._level_due = -NEVER
        is_lasting = not isinstance(command, commands.Show | commands.LampTest | commands.Peek)
        return Changes(events, publish=True, save=is_lasting)

    def _acknowledge(self, command: commands.Acknowledge, now: Now) -> Changes:
        item = self.scheduler.meant_by(command)
        changes = self._schedule(command, now)
        if isinstance(item, Notification):
            words = lay_out(item.content, self.canvas, now).words[:_MAX_WORDS]
            return changes._replace(receipt={"id": item.id, "text": words})
        if item and item.acknowledgement:
            words = lay_out(item.content, self._page_canvas, now).words[:_MAX_WORDS]
            seconds = round(item.acknowledgement.ends - now.monotonic, 3)
            return changes._replace(receipt={"page": item.name, "seconds": seconds, "text": words})
        return changes

    def _set(self, command: commands.Set, now: Now) -> None:
        self.light.apply(command, now.monotonic)
        pages = self.pages
        pages.text.duration = command.duration or pages.text.duration
        if command.between is not None:
            pages.text_between = command.between
        if command.content:
            pages.set_text(replace(pages.text.content, **command.content))
            self.canvas.set_style(DEFAULT_STYLE.overridden_by(pages.text.content))

    def _set_glyph(self, command: commands.SetGlyph) -> None:
        glyphs = self.canvas.sent_glyphs
        if command.cell is not None and command.name not in glyphs and len(glyphs) >= MAX_GLYPHS:
            raise BadValueError(f"the display already has {MAX_GLYPHS} glyphs; delete one first")
        self.canvas.set_glyph(command.name, command.cell)

    def _follow_wall_clock(self, now: Now) -> bool:
        """After a correction of the wall clock, correct the start of each count up too.

        A count of seconds goes on from its wall-clock start after a reboot. Tell whether any moved.
        """
        offset, moved = now.wall - now.monotonic, False
        if abs(offset - self._wall_offset) < _CLOCK_STEP:
            return False
        self._wall_offset = offset
        for item in self.scheduler.items():
            countup = item.content.countup
            if countup and countup.monotonic is not None:
                start = countup.monotonic + offset
                if abs(start - countup.wall) >= _CLOCK_STEP:
                    item.set_content(replace(item.content, countup=replace(countup, wall=start)))
                    moved = True
        return moved

    def _draw(self, now: Now, fading: bool) -> tuple[Level, float]:
        """Set the picture. Give the settled level, and when the picture next changes."""
        item, playback = self.scheduler.showing, self.scheduler.playback
        if item is None or playback is None:
            self.picture = Picture(self.canvas.blank, Level.OFF)
            return Level.OFF, NEVER
        cells, change = playback.frame(now)
        # An indicator that has no cell of its own would cover the alarm.
        fills_display = item.is_alarm and len(cells) == self.canvas.width
        if isinstance(item, Page) and self._has_indicators and not fills_display:
            cells, indicator_changes = self.indicators.beside(cells, playback.began, now.monotonic)
            change = min(change, indicator_changes)
        level = settled = self._level_for(item)
        if fading:
            level, light_change = self.light.at(now.monotonic, settled, self._brightest)
            change = min(change, light_change)
        if Level.DUTY_100 in (level, settled) and playback.over_limit(now):
            level, settled = min(level, Level.DUTY_53), min(settled, Level.DUTY_53)
        self.picture = Picture(cells, level)
        return settled, change

    def _level_for(self, item: Item) -> Level:
        """A notification's brightness replaces the display's, and a page's can only raise it."""
        if not self.light.lit and not item.wake:
            return Level.OFF
        own = nearest_level(item.brightness) if item.brightness else self.light.step
        wanted = own if isinstance(item, Notification) else max(own, self.light.step)
        return min(wanted, self._brightest)

    def _work_out_level(self, now: Now) -> None:
        """Set `level`. While pages take turns it is their lowest, so that it stands still."""
        self.level, self._level_due = self._settled, NEVER
        if not self._settled or not isinstance(self.scheduler.showing, Page):
            return
        pages = self.scheduler.active_pages
        self.level = min(map(self._level_for, pages))
        if self.level is Level.DUTY_100:
            until = max(
                page.led_load.dimmed_until(page.content, self._page_canvas, now, not page.is_text)
                for page in pages
            )
            if until > now.monotonic + EPSILON:
                self.level, self._level_due = Level.DUTY_53, until
        self.level = min(self.level, self._settled)
