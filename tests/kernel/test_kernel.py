"""Two drivers and the buttons on a real kernel. This proves order and system calls, not timing."""

import json
import re

import pytest

from rig.bridge import spell
from scd_bridge.bus.simulated import make_board
from tests.core.bench import configure
from tests.core.chip.test_datasheet import ARROWS, DISPLAYS, addressed
from tests.kernel.guest import boot, edges_in
from tests.kernel.pushing import push_buttons

CONFIG = configure('part = "SCD55100A"\nload = [2, 3]', "data = 0\nclock = 1\nreset = 4")


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    found, films = [], None
    with boot(tmp_path_factory.mktemp("guest")) as guest:
        for line in guest.lines():
            if line == "STARTING":
                films = push_buttons(guest)
            elif case := re.search(r"CASE (.*)", line):
                found.append(json.loads(case[1]) | {"films": films})
        edges = edges_in(guest.trace())
    assert len(found) == 19, guest.printed
    for case in found:
        end = edges.index((7, 1))
        case["edges"], edges = edges[:end], edges[end + 1 :]
    return {case["name"]: case for case in found}


@pytest.mark.parametrize("name", ["gpiod", "spi", "auto without spi", "auto with spi"])
def test_two_modules_get_the_datasheets_bytes_with_one_load_pulse_each(cases, name):
    assert cases[name]["status"] == 0, cases[name]["printed"]
    # The emulated lines idle low where a Pi's have pull-ups, so start once RST has been pulled.
    edges = cases[name]["edges"]
    edges = edges[edges.index((4, 0)) :]
    board = make_board(CONFIG)
    for line, level in cases[name]["edges"][: -len(edges)]:
        if line in (0, 1):
            board.drive(line, level)
    for edge in edges:
        board.drive(*edge)

    assert board.objections == []
    assert spell(board.seen(CONFIG.modules)) == "DISPLAYS↑AB↓"
    frame = bytes.fromhex(addressed(0xB0, DISPLAYS + ARROWS[:2]))
    assert len(frame) == 60
    assert bytes(board.chips[2].received).startswith(b"\xc0\xf1" + frame)
    for load in (2, 3):
        assert edges.count((load, 0)) == len(board.chips[load].received)
    assert [board.levels[line] for line in (2, 3, 4)] == [1, 1, 1]


@pytest.mark.parametrize("name", ["buttons with gpiod", "buttons with spi"])
def test_buttons_turn_a_page_light_a_dark_display_and_answer_an_alarm(cases, name):
    assert cases[name]["status"] == 0
    assert cases[name]["films"] == {
        # Two presses, a hold of the other button, a press, and the bridge's stop.
        "pages": ["A", "B", "C", "", "C", ""],
        # The first press acknowledges the alarm, which makes it one page of two.
        "alarm": ["Leak", "Dry", "Leak", "Dry", ""],
    }


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("auto without spi", "Using the gpiod driver: it can use any pins; spi does not fit"),
        ("auto with spi", "Using the spi driver: the fastest"),
        ("late spi", "spi, but on this machine spi is enabled, but the kernel has not started it"),
        ("no spi", "are not an SPI bus's data and clock"),
        ("no pi label", r"set chip in \[bus\] to one of: 9030000.pl061"),
        ("no such line", "has no GPIO20; use pins 0 to 7"),
        ("gpiod permission", "no permission to open /dev/gpiochip0; run 'sudo usermod -aG gpio"),
        ("spi permission", r"no permission to open /dev/spidev0.1; run 'sudo usermod -aG spi"),
        ("busy pin", 'GPIO2 is busy, held by .*spi.*; use driver = "spi"'),
        ("busy device", "is busy, held by another bridge"),
        ("not a chip select", "GPIO5 is not an SPI chip select .* 'scd-bridge overlay'"),
        ("button on spi", "line 11: the button 'desk' .* GPIO3 belongs to SPI; use another pin"),
        ("busy button", "line 11: the button 'desk' .* held by 'doorbell'; .* use another pin"),
        ("button of another bridge", "line 11: .* held by another bridge; run 'sudo systemctl"),
        ("button without gpiod", "line 11: .* gpiod is not installed; run: .* pip install"),
    ],
)
def test_what_the_user_is_told(cases, name, says):
    assert re.search(says, cases[name]["printed"])
    assert cases[name]["status"] == (not name.startswith(("auto", "late")))
