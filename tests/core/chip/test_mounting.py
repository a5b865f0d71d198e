"""Rotation, order and mixed parts, checked in the chip's RAM against drawings."""

import pytest

from scd_bridge.dots import from_rows
from tests.core.bench import Bench

# An F as the RAM must hold it when the module has been turned clockwise by so much.
F = {
    0: "##### #.... ####. #.... #....",
    90: "#.... #.#.. #.#.. #.#.. #####",
    180: "....# ....# .#### ....# #####",
    270: "##### ..#.# ..#.# ..#.# ....#",
}


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize(
    ("part", "rotation", "address", "direction"),
    [
        ("SCDQ5541", 0, 0, "horizontal"),
        ("SCDQ5541", 90, 0, "vertical"),
        ("SCDQ5541", 180, 3, "horizontal"),
        ("SCDQ5541", 270, 3, "vertical"),
        ("SCDV5541", 0, 0, "vertical"),
        ("SCDV5541", 90, 3, "horizontal"),
        ("SCDV5541", 180, 3, "vertical"),
        ("SCDV5541", 270, 0, "horizontal"),
    ],
)
def test_the_first_character(part, rotation, address, direction, reverse):
    bench = Bench(
        f'part="{part}"\nload=[8, 7]\nrotation={rotation}\nreverse={str(reverse).lower()}'
    )
    bench.send("set/text", "F")
    expected = [0, 0, 0, 0]
    [expected[3 - address if reverse else address]] = from_rows(F[rotation].split())
    assert (bench.board.chips[8].ram, bench.board.chips[7].ram) == (expected, [0, 0, 0, 0])
    assert f'"direction":"{direction}"'.encode() in bench.published[0][1].payload


def test_mixed_parts_read_as_one_display():
    bench = Bench(
        'part = ["SCD55100A", "scdv5543", "SCD5581A"]\nload = [8, 7, 5]\nrotation = [180, 90, 0]'
    )
    bench.send("set/text", "ABCDEFGHIJKLMNOPQRSTUV")
    assert bench.reads() == "ABCDEFGHIJKLMNOPQRSTUV"
    assert bench.board.objections == []


def test_sixteen_modules():
    bench = Bench(f'part = "SCD55100A"\nload = {list(range(12, 28))}')
    bench.send("set/text", "0123456789" * 16)
    assert bench.reads() == "0123456789" * 16


def test_address_base_can_be_overridden():
    bench = Bench('part = "SCD5583A"\nload = 8\naddress_base = 0xB0')
    bench.take_bytes()
    bench.send("set/text", "D")
    assert bench.take_bytes() == "B0 1E 31 51 71 9E"
