"""The tour of the features."""

import time
from typing import NamedTuple

from ..simulation.drawing import plain
from .bridge import DemoBridge


class Step(NamedTuple):
    """One command of the tour."""

    title: str
    path: str
    payload: str
    seconds: float = 3  # how long it stays in a terminal
    on_all: bool = False  # whether every module is printed when there is no terminal


TOUR = (
    Step("Text", "set/text", "DISPLAYS", on_all=True),
    Step("Icons, by name or by emoji", "set/text", ":sun:21° ☔"),
    Step("Any language; long text scrolls", "set/text", "Grüße Łódź Привет 9 €", 6),
    Step("Smooth motion", "set", '{"text": "Smooth as you like", "smooth": true}', 5),
    Step("Word by word", "set", '{"text": "ONE WORD AT A TIME", "scroll": "page"}', 5),
    Step(
        "A clock that stands still, even on four characters",
        "set",
        '{"clock": "%H:%M", "blink_colon": true, "scroll": "loop", "brightness": 255}',
        4,
        on_all=True,
    ),
    Step("A reading, fitted to each display", "set", '{"value": 21.5, "unit": "°C"}', on_all=True),
    Step(
        "A reading with an icon and a label",
        "set",
        '{"text": "Out", "value": -3.5, "unit": "°C", "icon": "snow"}',
        6,
        on_all=True,
    ),
    Step("A progress bar", "set", '{"text": ":washer:", "progress": 60}'),
    Step("A chart", "set", '{"chart": [1, 2, 3, 5, 8, 6, 4, 3, 4, 6, 9, 7, 5, 2, 1]}'),
    Step("Your own glyph", "set/glyph/up", "..#.. .###. ##### ..#.. ..#..", 0.5),
    Step("Your own glyph", "set/text", ":up: 5%"),
    Step("A page, which takes turns with the text", "set/page/bins", ":bin: Tue", 0.5),
    Step("A page, which takes turns with the text", "set/show", "bins", 7),
    Step("A pin, to stay on one page", "set/pin", "bins", 2),
    Step("An indicator, in the last cell", "set/indicator/post", "mail", 5),
    Step("The pin released; the indicator stays", "set/pin", "", 4),
    Step("The indicator deleted", "set/indicator/post", "", 1),
    Step("A countdown", "set/notify", '{"id": "tea", "text": ":cup:", "countdown": 5}', 2),
    Step(
        "A notification that interrupts",
        "set/notify",
        '{"text": ":bell:DOOR", "priority": "critical", "duration": 2, "blink": true}',
        4,
    ),
    Step("Lamp test", "set/lamp_test", "1", 1.5),
)


def play_plain(demo: DemoBridge) -> None:
    """Print a frame of each step, for when there is no terminal."""
    for step in TOUR:
        command = demo.send(step.path, step.payload)
        time.sleep(0.25)
        frames = [_frame(demo, step)]
        if "blink" in step.payload:  # print its lit half
            time.sleep(0.5)
            frames.append(_frame(demo, step))
        fullest = max(frames, key=lambda frame: frame.count("#"))
        print(f"\n== {step.title}\n{command}\n\n{fullest}", flush=True)


def _frame(demo: DemoBridge, step: Step) -> str:
    board, displays = demo.bus.board, demo.config.displays
    lines = []
    for display in displays.values() if step.on_all else [displays["ten"]]:
        module = display.modules[0]
        lines.append(
            f"{module.part.number}, {module.part.colour}, {board.chips[module.load].duty}%"
        )
        lines += plain(board, display.modules)
    return "\n".join(lines)
