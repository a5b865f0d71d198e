"""The greeting after a new install, which shows that every module works.

It is laid over the hub's pictures, so it is never saved or reported, and causes no event.
A display that has content shows its content instead.
"""

import logging
from pathlib import Path

from ..chip.chain import Picture
from ..chip.module import Module
from ..clock import EPSILON, NEVER, Now
from ..config.model import Config
from ..display.commands import Set
from ..display.display import Display

_LOG = logging.getLogger(__name__)

_SECONDS = 5


def _marker(config: Config) -> Path:
    return config.state_file.with_name("greet")


def request_greeting(config: Config) -> None:
    """Make the bridge greet at its next start."""
    _marker(config).touch()


class Greeting:
    """Greets once if the installer or the app left the file `greet` beside the state file."""

    def __init__(self, config: Config) -> None:
        self.deadline = NEVER
        self._file = _marker(config)
        try:
            wanted = self._file.is_file()
        except OSError:
            wanted = False
        self._greeted = dict(config.displays) if wanted else {}
        self._covered: dict[str, Picture] = {}
        self._waiting = wanted

    def begin(self, now: float) -> None:
        """Start the greeting's timer. Call this once the bus is open."""
        if self._waiting:
            self._waiting, self.deadline = False, now + _SECONDS
            try:
                self._file.unlink(missing_ok=True)
            except OSError as error:
                _LOG.warning(
                    "cannot delete %s (%s), so each start greets; delete it yourself",
                    self._file,
                    error.strerror,
                )

    def overlay(self, pictures: list[tuple[str, Picture]], now: Now) -> list[tuple[str, Picture]]:
        """Return the pictures to draw in place of the hub's."""
        if now.monotonic + EPSILON >= self.deadline:
            pictures = list((self._covered | dict(pictures)).items())
            self._greeted, self.deadline = {}, NEVER
        if not self._greeted:
            return pictures
        shown = []
        for key, picture in pictures:
            self._covered[key] = picture
            if any(picture.cells):
                self._greeted.pop(key, None)
            elif display := self._greeted.get(key):
                hellos = [_hello(module, now) for module in display.modules]
                cells = tuple(cell for hello in hellos for cell in hello.cells)
                picture = Picture(cells, hellos[0].level)
            shown.append((key, picture))
        return shown


def _hello(module: Module, now: Now) -> Picture:
    display = Display([module], {})
    display.apply(Set({"text": "Hello" if module.characters > 4 else "Hi!"}), now)
    display.tick(now)
    return display.picture
