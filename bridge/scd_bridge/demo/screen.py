"""The live view: the modules, the last command, and a line to type on."""

import codecs
import os
import re
import select
import shutil
import sys
import termios
import textwrap
import time
import tty
from itertools import cycle

from ..clock import NEVER
from ..protocol.gestures import HOLD_SECONDS
from ..simulation.drawing import coloured, compact
from .bridge import DemoBridge
from .tour import TOUR

_HELP = (
    'Type a text, /notify Hi, /acknowledge, /state off or /set {"clock": "%H:%M"}. '
    "Tab presses the button, and Shift+Tab holds it. Also /help, /tour and /quit."
)
_COMMANDS = (
    "/text, /state, /brightness, /set, /notify, /dismiss, /acknowledge, /page/NAME, /show, "
    "/pin, /indicator/NAME, /glyph/NAME, /clear, /lamp_test"
)
_KEY = re.compile(r"\x1b(?:\[[0-9;]*[@-~]|O.)?|.", re.DOTALL)
_TAB, _SHIFT_TAB = "\t", "\x1b[Z"
_COLUMN_AT = 66


class Screen:
    """Plays the tour until something is typed."""

    def __init__(self, demo: DemoBridge) -> None:
        self._demo = demo
        self._typed = self._title = self._command = self._drawn = ""
        self._steps = cycle(TOUR)
        self._next_step: float | None = 0
        self._button = demo.config.buttons["tab"].pin
        self._release_at = NEVER  # a terminal does not tell when a key comes up
        self._done = False

    def run(self) -> None:
        """Take the terminal over until Ctrl-C, Ctrl-D or /quit."""
        keyboard = sys.stdin.fileno()
        decoder = codecs.getincrementaldecoder("utf-8")("replace")
        before = termios.tcgetattr(keyboard)
        tty.setcbreak(keyboard)
        print("\x1b[?1049h\x1b[?7l", end="")
        try:
            while not self._done:
                self._tour()
                self._end_hold()
                self._draw()
                if select.select([keyboard], [], [], 1 / 30)[0]:
                    self._press(decoder.decode(os.read(keyboard, 4096) or b"\x04"))
        except KeyboardInterrupt:
            pass
        finally:
            print("\x1b[?7h\x1b[?1049l", end="", flush=True)
            termios.tcsetattr(keyboard, termios.TCSADRAIN, before)

    def _tour(self) -> None:
        if self._next_step is not None and time.monotonic() >= self._next_step:
            step = next(self._steps)
            if step is TOUR[0]:
                self._demo.send("set/clear", "")
            self._title, self._demo.last_gesture = f"Tour: {step.title}", ""
            self._command = self._demo.send(step.path, step.payload)
            self._next_step = time.monotonic() + step.seconds

    def _press(self, keys: str) -> None:
        for key in _KEY.findall(keys):
            if key in (_TAB, _SHIFT_TAB):
                self._push(hold=key == _SHIFT_TAB)
            elif key in "\r\n":
                self._enter(self._typed)
                self._typed = ""
            elif key in "\x7f\b":
                self._typed = self._typed[:-1]
            elif key == "\x15":  # Ctrl-U
                self._typed = ""
            elif key == "\x04":
                self._done = True
            elif key.isprintable():
                self._typed += key

    def _push(self, hold: bool) -> None:
        if self._release_at < NEVER:
            return
        self._demo.last_gesture = self._demo.last_event = ""
        if hold:
            self._demo.buttons.set(self._button, True)
            self._release_at = time.monotonic() + 2 * HOLD_SECONDS
        else:
            self._demo.buttons.press(self._button)

    def _end_hold(self) -> None:
        if time.monotonic() >= self._release_at:
            self._demo.buttons.set(self._button, False)
            self._release_at = NEVER

    def _enter(self, line: str) -> None:
        if line.strip() == "/quit":
            self._done = True
        elif line.strip() == "/help":
            self._title, self._command = "Any command can follow a slash:", _COMMANDS
            if self._next_step is not None:
                self._next_step = time.monotonic() + 10
        elif line.strip() == "/tour":
            self._steps, self._next_step = cycle(TOUR), 0
        else:
            if self._next_step is not None:
                self._next_step = None
                self._demo.send("set/clear", "")
                self._demo.send("set", '{"scroll": "loop", "smooth": false}')
            path, payload = "set/text", line
            if command := re.fullmatch(r"/([\w/-]+)(?: (.*))?", line):
                path = "set" if command[1] == "set" else f"set/{command[1]}"
                payload = command[2] or ""
            self._title = "The same from a shell:"
            self._demo.last_gesture = self._demo.last_event = ""
            self._command = self._demo.send(path, payload)

    def _draw(self) -> None:
        board = self._demo.bus.board
        draw = compact if os.environ.get("NO_COLOR") else coloured
        rows: list[str] = []
        column: list[str] = []
        for key, display in self._demo.config.displays.items():
            module = display.modules[0]
            facts = [f"{key}:", module.part.number, f"{board.chips[module.load].duty}%"]
            if module.vertical:
                column = [facts[0], " ".join(facts[1:]), *draw(board, display.modules)]
            else:
                rows += [" ".join(facts), *draw(board, display.modules), ""]
        size = shutil.get_terminal_size()
        width = size.columns - 1
        small = size.columns < 80 or size.lines < 24
        lines = [f"{row}\x1b[K" for row in rows]
        for index, line in enumerate(column):
            lines[index] += f"\x1b[{_COLUMN_AT}G{line}"
        events = f"{self._demo.last_gesture} {self._demo.last_event}".strip()
        for text, height in (
            (self._title, 1),
            (self._command, 2),
            (events and f"Event: {events}", 2),
            ("Make the window 80 by 24 or larger to see it all." if small else _HELP, 2),
        ):
            wrapped = textwrap.wrap(text, max(width, 20), break_on_hyphens=False)
            lines += [f"{line}\x1b[K" for line in [*wrapped, "", ""][:height]]
        screen = "\x1b[H" + "\n".join(lines) + f"\n> {self._typed[3 - width :]}\x1b[J"
        if screen != self._drawn:
            self._drawn = screen
            print(screen, end="", flush=True)
