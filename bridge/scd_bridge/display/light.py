"""Power and brightness, and the fades and flashes between them."""

from ..chip.levels import PERCENT, Level, nearest_level
from ..clock import EPSILON, NEVER
from .commands import Set

_FLASH = 0.25  # seconds for each half of a flash
_PEEK_SECONDS = 10


def brightest_level(max_brightness: int) -> Level:
    """Give the highest duty step that is within a brightness of 1 to 255, or else the lowest."""
    steps = (step for step in Level if step is not Level.LAMP_TEST)
    return max(Level.DUTY_6, *(s for s in steps if round(PERCENT[s] * 2.55) <= max_brightness))


class Light:
    """Keeps the brightness as it was asked for, and the nearest of the chip's duty steps."""

    def __init__(self, on: bool = True, brightness: int = 135) -> None:
        self.on = on
        self.brightness = brightness
        self.step = nearest_level(brightness)
        self.peek_ends = NEVER  # while a button lights a display that is off
        self._fade_from = Level.OFF
        self._fade_start = self._fade_end = self._flash_start = self._flash_end = -NEVER

    @property
    def level(self) -> Level:
        """The level that it has, or is fading to."""
        return self.step if self.on else Level.OFF

    @property
    def lit(self) -> bool:
        """Whether it is on, or a button has lit it for a moment."""
        return self.on or self.peek_ends < NEVER

    def peek(self, now: float) -> None:
        """Light it for a moment if it is off. It still counts as off."""
        if not self.on:
            self.peek_ends, self._fade_end = now + _PEEK_SECONDS, -NEVER

    def apply(self, command: Set, now: float) -> None:
        """Take a command's power and brightness."""
        if command.state is not None or command.brightness is not None:
            self._fade_from = self._faded(now)[0]
            self._fade_start, self._fade_end = now, now + command.transition
            self._flash_end, self.peek_ends = -NEVER, NEVER
            if command.brightness:
                self.brightness = command.brightness
                self.step = nearest_level(command.brightness)
            self.on = command.state is not False and command.brightness != 0
            if self.on:  # it lights at once, however long the fade
                self._fade_from = max(self._fade_from, Level.DUTY_6)
        if command.flash:
            self._flash_start, self._flash_end = now, now + command.flash

    def changing(self, now: float) -> bool:
        """Tell whether a fade or a flash is under way."""
        return now + EPSILON < self._fade_end or now + EPSILON < self._flash_end

    def at(self, now: float, settled: Level, brightest: Level) -> tuple[Level, float]:
        """Give the level during a fade or a flash, and when it next changes."""
        if now + EPSILON < self._flash_end:
            phase = int((now + EPSILON - self._flash_start) / _FLASH)
            level = settled if phase % 2 else Level.OFF if settled else min(self.step, brightest)
            return level, min(self._flash_start + (phase + 1) * _FLASH, self._flash_end)
        level, change = self._faded(now)
        # A notification's own level is not faded.
        is_faded = settled is min(self.level, brightest)
        return (min(level, brightest) if is_faded else settled), change

    def _faded(self, now: float) -> tuple[Level, float]:
        if now + EPSILON >= self._fade_end:
            return self.level, NEVER
        steps = self.level - self._fade_from
        each = (self._fade_end - self._fade_start) / max(abs(steps), 1)
        done = min(int((now + EPSILON - self._fade_start) / each), abs(steps))
        level = Level(self._fade_from + (done if steps > 0 else -done))
        return level, min(self._fade_start + (done + 1) * each, self._fade_end)
