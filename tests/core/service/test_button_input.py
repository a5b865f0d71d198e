"""Buttons at rest cost nothing, and one that fails costs the buttons alone."""

import select
import time

import pytest

from scd_bridge.bus.buttons import SimulatedButtons
from scd_bridge.clock import NEVER
from scd_bridge.service.button_input import ButtonInput
from tests.core.bench import EIGHT, Bench


def test_lines_that_fail_are_reported_once_and_opened_again():
    bench = Bench(f"{EIGHT}\n[buttons.desk]\npin = 17")
    bench.send("set/text", "Hi")
    opened, broken = [], False

    class Lines(SimulatedButtons):
        def __init__(self):
            if broken:
                raise OSError(19, "No such device")
            super().__init__()
            opened.append(self)

        def read(self):
            raise OSError(19, "No such device")

    buttons = ButtonInput(Lines, bench.hub, bench.time)
    broken = True
    opened[0].set(17, True)
    for _ in range(20):
        buttons.poll(bench.now)
        assert buttons.files == []
        bench.wait(buttons.deadline - bench.time)
    [error] = bench.errors
    assert "reading the buttons failed" in error
    assert bench.reads() == "Hi"

    with pytest.raises(OSError, match="No such device"):
        ButtonInput(Lines, bench.hub, bench.time)
    broken = False
    buttons.poll(bench.now)
    assert buttons.files == [opened[1].fileno()]
    buttons.close()


def test_a_button_at_rest_never_wakes_the_loop():
    bench = Bench(f"{EIGHT}\n[buttons.desk]\npin = 17", monotonic=time.monotonic())
    lines = SimulatedButtons()
    buttons = ButtonInput(lambda: lines, bench.hub, bench.time - 1)
    assert buttons.deadline == NEVER
    lines.set(17, True)
    buttons.poll(bench.now)
    assert buttons.deadline < NEVER
    lines.set(17, False)
    buttons.poll(bench.now)
    assert (buttons.deadline, select.select(buttons.files, [], [], 0)[0]) == (NEVER, [])
    buttons.close()
    assert ButtonInput(None, bench.hub, bench.time).deadline == NEVER
