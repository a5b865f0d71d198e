"""The greeting of a new display: a second of lamp test, and then a word on every module.

It comes at each start until the display has once had content. The lamp test needs no address, so
it lights even a module whose part number is set wrongly.

The greeting is laid over the hub's pictures, so it is never saved or reported, and causes no event.
"""

import logging
from pathlib import Path

from ..chip.chain import Picture
from ..clock import EPSILON, NEVER, Now
from ..config.model import Config, DisplayConfig
from ..config.runtime import wording
from ..display.commands import Command, LampTest, Set
from ..display.display import Display
from ..protocol.hub import Hub

_LOG = logging.getLogger(__name__)

_LAMP_SECONDS, _WORD_SECONDS = 1, 5


def _marker(config: Config) -> Path:
    return config.state_file.with_name("greet")


def request_greeting(config: Config) -> None:
    """Make each display greet from the next start on, unless it is known to have had content."""
    _marker(config).touch()


class Greeting:
    """Greets if the installer or the app left the file `greet` beside the state file.

    That file lists the displays that have had content, one key to a line.
    """

    def __init__(self, config: Config, hub: Hub) -> None:
        self.deadline = NEVER
        self._config, self._hub = config, hub
        self._file = _marker(config)
        try:
            self._used = set(self._file.read_text(errors="replace").split())
        except OSError:
            self._used = set(config.displays)
        self._unused = set(config.displays) - self._used
        self._greeted = set(self._unused)
        self._stages = [(_lamp_test, _LAMP_SECONDS), (_word, _WORD_SECONDS)]
        self._draw = _lamp_test
        self._covered: dict[str, Picture] = {}
        self._begun = False

    def begin(self, now: float) -> None:
        """Start the greeting's timer at the next `overlay`. Call this once the bus is open."""
        if self._greeted and not self._begun:
            self._begun, self.deadline = True, now

    def overlay(self, pictures: list[tuple[str, Picture]], now: Now) -> list[tuple[str, Picture]]:
        """Return the pictures to draw in place of the hub's."""
        if self._unused:
            self._note_content()
        if not self._greeted and self.deadline == NEVER:
            return pictures
        self._covered.update(pictures)
        self._greeted -= {key for key, picture in pictures if any(picture.cells)}
        if now.monotonic + EPSILON >= self.deadline:
            self._next_stage(now)
            pictures = list(self._covered.items())
        displays = self._config.displays
        return [
            (key, self._draw(displays[key], now) if key in self._greeted else picture)
            for key, picture in pictures
        ]

    def _next_stage(self, now: Now) -> None:
        if not (self._stages and self._greeted):
            self._greeted, self.deadline = set(), NEVER
            return
        self._draw, seconds = self._stages.pop(0)
        self.deadline = now.monotonic + seconds
        if self._draw is _lamp_test:
            _LOG.info(
                "greeting on %s: every dot lights, and then Hello or Hi! shows. If the dots light "
                "but the word is wrong or missing, part or address_base is wrong. To find that "
                "or any other fault, %s",
                ", ".join(sorted(self._greeted)),
                wording(
                    "stop the bridge and run 'scd-bridge wiring-test'",
                    app="set wiring_test in the app's configuration",
                ),
            )

    def _note_content(self) -> None:
        used = {key for key in self._unused if _has_content(self._hub.channels[key].display)}
        if not used:
            return
        self._used |= used
        self._unused -= used
        self._greeted -= used
        # The installer's file is root's, so it can be replaced but not written.
        draft = self._file.with_suffix(".new")
        try:
            draft.write_text("".join(f"{key}\n" for key in sorted(self._used)))
            draft.replace(self._file)
        except OSError as error:
            _LOG.warning(
                "cannot write %s (%s), so an empty display greets at each start; delete that file",
                self._file,
                error.strerror,
            )


def _has_content(display: Display) -> bool:
    """A hidden page counts, and so does a display that is off. The mark for offline does not."""
    pages = display.pages
    return bool(
        pages.text.visible or pages.named or display.notifications.queue or display.indicators.named
    )


def _lamp_test(shown: DisplayConfig, now: Now) -> Picture:
    display = Display(shown.modules, {}, max_brightness=shown.max_brightness)
    return _picture(display, LampTest(_LAMP_SECONDS), now)


def _word(shown: DisplayConfig, now: Now) -> Picture:
    pictures = [
        _picture(
            Display([module], {}, max_brightness=shown.max_brightness),
            Set({"text": "Hello" if module.characters > 4 else "Hi!"}),
            now,
        )
        for module in shown.modules
    ]
    return Picture(tuple(cell for one in pictures for cell in one.cells), pictures[0].level)


def _picture(display: Display, command: Command, now: Now) -> Picture:
    display.apply(command, now)
    display.tick(now)
    return display.picture
