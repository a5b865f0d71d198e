"""Push the buttons of buttons.toml from outside the guest, and read the displays off the trace."""

import time
from pathlib import Path

from rig.bridge import spell
from rig.process import wait_for
from scd_bridge.bus.simulated import make_board
from scd_bridge.config.reader import load_config
from tests.kernel.guest import edges_in

CONFIG = load_config(Path(__file__).with_name("buttons.toml"), {})
DESK, SWITCH = 5, 6
DOWN, UP = 0, 1
WHOLE = {"A", "B", "C", "Leak", "Dry"}


class TooSlowError(Exception):
    """The machine stalled, so a press may have lasted long enough to be a hold."""


def push_buttons(guest):
    """Play the other side of the scenario's `buttons_case`, and give what each display showed."""
    for _ in range(5):
        start = guest.trace_length
        guest.set_input(DESK, UP)  # the emulated lines ignore the pull-up
        guest.set_input(SWITCH, DOWN)
        answer(guest, "start", "RUNNING")
        try:
            push(guest, start)
        except TooSlowError:
            answer(guest, "stop", "STARTING")
        else:
            answer(guest, "stop", "STARTING")
            shown = films(guest.trace(start))
            guest.type("done")
            return shown
    raise TooSlowError


def answer(guest, line, next_prompt):
    guest.type(line)
    assert next_prompt in guest.lines(), guest.printed


def push(guest, start):
    def wait_until_changes(count):
        try:
            wait_for(lambda: len(films(guest.trace(start))["pages"]) > count, 60)
        except TimeoutError:
            raise AssertionError(f"the displays showed {films(guest.trace(start))}") from None

    guest.set_input_until_read(SWITCH, UP)  # it was down at the start, so this does nothing
    for count in (1, 2):
        press(guest)
        wait_until_changes(count)
    guest.set_input_until_read(SWITCH, DOWN)
    wait_until_changes(3)
    guest.set_input_until_read(SWITCH, UP)
    press(guest)
    wait_until_changes(4)


def press(guest):
    """The guest's clock runs at the speed of ours, and it stamps each edge as it reads the line."""
    before = time.monotonic()
    for level in (DOWN, UP):
        guest.set_input_until_read(DESK, level)
    if time.monotonic() - before > 0.7:
        raise TooSlowError


def films(trace):
    """Give the texts that each display showed, without the pictures that were half written."""
    board, edges = make_board(CONFIG), edges_in(trace)
    shown = {key: [""] for key in CONFIG.displays}
    is_reset = False  # until then, the emulated lines idle low where a Pi's have pull-ups
    for line, level in edges:
        is_reset = is_reset or (line, level) == (CONFIG.bus.reset, 0)
        if is_reset or line not in CONFIG.loads:
            board.drive(line, level)
        if is_reset and level and line in CONFIG.loads:
            [key] = [key for key, one in CONFIG.displays.items() if one.modules[0].load == line]
            text = spell(board.seen(CONFIG.displays[key].modules))
            if text != shown[key][-1] and (text in WHOLE or not board.chips[line].duty):
                shown[key].append(text)
    assert board.objections == []
    return {key: texts[1:] for key, texts in shown.items()}
