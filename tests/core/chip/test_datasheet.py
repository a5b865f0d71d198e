"""The datasheets' worked examples, through the real rpi-gpio driver to the pins."""

import sys
import types
import uuid

import pytest

from scd_bridge.bus.rpi_gpio import RpiGpioBus
from scd_bridge.bus.simulated import CallClock, make_board
from scd_bridge.chip.parts import PARTS, find_part
from tests.core.bench import Bench, configure

DISPLAYS = [
    "1E 31 51 71 9E",
    "0E 24 44 64 8E",
    "0F 30 4E 61 9E",
    "1E 31 5E 70 90",
    "10 30 50 70 9F",
    "04 2A 5F 71 91",
    "11 2A 44 64 84",
    "0F 30 4E 61 9E",
]
ARROWS = ["04 2E 55 64 84", "04 2A 5F 71 91", "1E 29 4E 69 9E", "04 24 55 6E 84"]
FAMILIES = [("SCD5583A", 0xA0), ("SCD55102A", 0xB0), ("SCDV5541", 0xA0), ("SCDQ5544R", 0xA0)]


def addressed(first, characters):
    return " ".join(f"{first + index:02X} {rows}" for index, rows in enumerate(characters))


@pytest.fixture
def wired(monkeypatch):
    def make(display, bus=""):
        config = configure(display, bus)
        board, clock, edges = make_board(config), CallClock(), []

        def output(pin, level):
            edges.append((pin, level))
            board.drive(pin, level, clock())

        gpio = types.SimpleNamespace(BCM=11, OUT=0, setwarnings=bool, setmode=int, output=output)
        gpio.RPI_INFO = {"REVISION": uuid.uuid4().hex}  # a board whose pins no other test holds
        gpio.setup = lambda pin, direction, initial: output(pin, initial)
        monkeypatch.setitem(sys.modules, "RPi", types.SimpleNamespace(GPIO=gpio))
        monkeypatch.setitem(sys.modules, "RPi.GPIO", gpio)
        driver = RpiGpioBus(config.bus, [module.load for module in config.modules])
        driver.board, driver.edges = board, edges
        return Bench(display, bus, wires=driver)

    return make


@pytest.mark.parametrize(("part", "first"), FAMILIES)
@pytest.mark.parametrize(("text", "expected"), [("DISPLAYS", DISPLAYS), ("↑AB↓", ARROWS)])
def test_worked_examples(wired, part, first, text, expected):
    bench = wired(f'part = "{part}"\nload = [8, 7]')
    bench.take_bytes(8), bench.take_bytes(7)
    bench.send("set/text", text)
    size = find_part(part).family.characters
    assert bench.take_bytes(8) == addressed(first, expected[:size])
    assert bench.take_bytes(7) == addressed(first, expected[size:])
    assert bench.board.objections == []


def test_a_byte_is_sent_least_significant_bit_first_inside_one_load_pulse(wired):
    bench = wired('part = "SCD5583A"\nload = 8')
    bench.bus.edges.clear()
    bench.send("set/brightness", "51")  # F4, the 20% step
    data, taken = None, ""
    for pin, level in bench.bus.edges:
        data = level if pin == 10 else data
        taken += {(8, 0): "(", (8, 1): ")", (11, 1): str(data)}.get((pin, level), "")
    assert taken == "(00101111)"


@pytest.mark.parametrize("bus", ["", "reset = 25"])
@pytest.mark.parametrize("part", [part for part, _ in FAMILIES])
def test_starts_by_clearing_and_dimming(wired, part, bus):
    bench = wired(f'part = "{part}"\nload = 8', bus)
    assert bench.take_bytes().startswith("C0 F1")
    assert not any(bench.seen())
    assert bench.board.objections == []
    assert ((25, 0) in bench.bus.edges) == bool(bus)


def test_every_part_number():
    numbers = [f"SCD558{n}A" for n in range(5)] + [f"SCD5510{n}A" for n in range(5)]
    numbers += [f"SCDV554{n}" for n in range(5)]
    numbers += [f"SCDQ554{n}{suffix}" for n in range(1, 5) for suffix in ("", "P", "Q", "R")]
    assert sorted(PARTS) == sorted(numbers)
    assert [find_part(f"scd5510{n}a").colour for n in range(5)] == [
        *("red", "yellow", "super-red", "green", "high-efficiency-green")
    ]
    assert [find_part(part).family.led_limit for part, _ in FAMILIES] == [128, 160, 64, 64]
