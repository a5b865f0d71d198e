"""The content of a text, a page or a notification. These types are also in the state file."""

import re
from functools import cached_property
from typing import Annotated, Literal

from msgspec import Meta, Struct, field
from msgspec.structs import replace

from ..clock import Now
from ..dots import FULL
from .reading import Reading, Words, read

MAX_TEXT = 1024
MIN_SPEED, MAX_SPEED = 0.1, 50
MAX_CHART_VALUE = 1e15
MAX_UNIT = 32
MAX_ICON = 256
MAX_DECIMALS = 15
MAX_WORDINGS = 16
_NUMERALS = r"-?[0-9]+([.,][0-9]+)*"
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\u2800\u3164\ufeff"))

Align = Literal["left", "center", "right"]
Scroll = Literal["loop", "bounce", "page", "off"]
Text = Annotated[str, Meta(max_length=MAX_TEXT)]
Wordings = Annotated[tuple[Text, ...], Meta(max_length=MAX_WORDINGS)]
Cell = Annotated[int, Meta(ge=0, le=FULL)]
Instant = Annotated[float, Meta(ge=-1e12, le=1e12)]
Amount = Annotated[float, Meta(ge=-MAX_CHART_VALUE, le=MAX_CHART_VALUE)]


def is_blank(text: str) -> bool:
    """Return whether a text has only white space and invisible characters."""
    return not text.translate(_INVISIBLE).strip()


class Countdown(Struct, frozen=True):
    """A countdown of some seconds, or to an ISO time."""

    asked: float | str
    ends: Instant  # on the wall clock for an ISO time, else on the monotonic one

    @property
    def to_a_date(self) -> bool:
        """Whether it follows the wall clock."""
        return isinstance(self.asked, str)

    def left(self, now: Now) -> float:
        """Seconds to go; negative once it has ended."""
        return self.ends - (now.wall if self.to_a_date else now.monotonic)


class Countup(Struct, frozen=True):
    """A count from some seconds ago, or from a time.

    Seconds follow the monotonic clock while the boot lasts, and then the wall clock. So a count
    that runs for years needs no saving as it goes.
    """

    asked: float | str
    wall: Instant
    monotonic: Instant | None = field(default=None, name="steady")  # its name in the state file

    def gone(self, now: Now) -> float:
        """Seconds since it began; negative before that."""
        return now.wall - self.wall if self.monotonic is None else now.monotonic - self.monotonic


class Content(Struct, frozen=True, dict=True, omit_defaults=True, forbid_unknown_fields=True):
    """A body of text and widgets, and the options that style it."""

    text: Text = ""
    short: Wordings = ()
    value: Text | None = None  # empty when the reading is missing
    short_value: Wordings | None = None  # see `is_declared_words`
    unit: Annotated[str, Meta(max_length=MAX_UNIT)] = ""
    decimals: Annotated[int, Meta(ge=0, le=MAX_DECIMALS)] | None = None
    icon: Annotated[str, Meta(max_length=MAX_ICON)] | None = None
    clock: str | None = None
    timezone: str | None = None
    countdown: Countdown | None = None
    countup: Countup | None = None
    progress: Annotated[float, Meta(ge=0, le=100)] | None = None
    chart: tuple[Amount | None, ...] = ()  # None is a gap
    whole_chart: bool = False
    min: Amount | None = None
    max: Amount | None = None
    dots: tuple[Cell, ...] = ()

    align: Align = "left"
    blink: bool = False
    blink_colon: bool = False
    uppercase: bool = False
    fit: bool = True
    # None follows the display's own setting.
    language: str | None = None
    scroll: Scroll | None = None
    smooth: bool | None = None
    speed: Annotated[float, Meta(ge=MIN_SPEED, le=MAX_SPEED)] | None = None

    @property
    def empty(self) -> bool:
        """Whether there is nothing to show."""
        return self.only_text and is_blank(self.text)

    @property
    def only_text(self) -> bool:
        """Whether it has no icon and no widget."""
        others = self.icon or self.clock or self.countdown or self.countup or self.chart
        return not (others or self.dots) and self.progress is None and self.value is None

    @property
    def is_declared_words(self) -> bool:
        """Whether the sender made the value words, by sending `short_value`, even an empty one."""
        return self.short_value is not None

    @cached_property
    def reading(self) -> Reading | None:
        """The value with its type."""
        if self.value is None:
            return None
        return Words(self.value) if self.value and self.is_declared_words else read(self.value)

    @property
    def running(self) -> bool:
        """Whether time alone changes it."""
        return bool(self.clock or self.countdown or self.countup)

    def counts_seconds(self, counting_down: bool) -> bool:
        """Return whether it follows the monotonic clock, given whether its countdown still runs."""
        return counting_down and self.countdown is not None and not self.countdown.to_a_date

    def without_numbers(self) -> "Content":
        """Leave out all that a new reading changes."""
        text, *short = (re.sub(_NUMERALS, "0", words) for words in (self.text, *self.short))
        value = self.value if isinstance(self.reading, Words) else None
        return replace(self, text=text, short=tuple(short), value=value, progress=None, chart=())

    def shifted(self, seconds: float) -> "Content":
        """Move its times to another boot's monotonic clock, which is `seconds` ahead."""
        countdown, countup = self.countdown, self.countup
        if countdown and not countdown.to_a_date:
            countdown = Countdown(countdown.asked, countdown.ends + seconds)
        return replace(
            self, countdown=countdown, countup=countup and replace(countup, monotonic=None)
        )
