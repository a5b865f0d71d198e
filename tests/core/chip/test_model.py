"""The chip model must object to each thing that the datasheet forbids."""

import pytest

from scd_bridge.bus.simulated import SimulatedBus, make_board
from scd_bridge.errors import BusError
from tests.core.bench import configure


@pytest.mark.parametrize(
    ("sent", "objection"),
    [
        ("C0 F7", "F7 is not documented"),
        ("C0 F9", "F9 is not documented"),
        ("C0 A8", "A8 is not documented"),
        ("C0 B0", "B0 is not documented"),
        ("A0", "random RAM is lit at 100%"),
        ("FF F0", "random RAM is lit at 100%"),
        ("C0 " + " ".join(f"A{n} 1F 3F 5F 7F 9F" for n in range(6)), "130 LEDs"),
    ],
)
def test_forbidden_bytes(sent, objection):
    with pytest.raises(BusError, match=objection):
        SimulatedBus(configure()).write(8, bytes.fromhex(sent))


def test_a_follower_may_not_be_lit_without_its_clock():
    bus = SimulatedBus(
        configure('part = "SCD5583A"\nload = [8, 7]', "reset=25\nmux_clock_leader=8")
    )
    bus.reset()
    bus.write(7, b"\x1f")
    with pytest.raises(BusError, match="clock leader"):
        bus.write(8, b"\xff")


@pytest.mark.parametrize(
    ("edges", "objection"),
    [
        ([(8, 0, 0), (11, 1, 100), (11, 0, 200), (8, 1, 300)], "after 1 bits"),
        ([(8, 0, 0), (11, 1, 49)], "LOAD set-up"),
        ([(8, 0, 0), (10, 1, 100), (11, 1, 149)], "data set-up"),
        ([(8, 0, 0), (11, 1, 100), (10, 1, 124)], "data hold"),
        ([(8, 0, 0), (11, 1, 100), (11, 0, 169)], "high or low time"),
        ([(8, 0, 0), (11, 1, 100), (11, 0, 180), (11, 1, 299)], "clock period"),
        ([(8, 0, 0), (8, 1, 100), (8, 0, 699)], "gap between bytes"),
        ([(25, 0, 0), (25, 1, 599)], "RST pulse"),
    ],
)
def test_forbidden_edges(edges, objection):
    board = make_board(configure(bus="reset = 25"))
    for edge in edges:
        board.drive(*edge)
    assert objection in board.objections[-1]


def test_power_down_and_lamp_test_keep_the_ram_and_reset_does_not():
    bus = SimulatedBus(configure(bus="reset = 25"))
    chip = bus.board.chips[8]
    bus.write(8, bytes.fromhex("C0 FF A1 90"))
    assert (chip.duty, any(chip.glowing)) == (0, False)
    bus.write(8, b"\xf8")
    assert (chip.duty, set(chip.glowing)) == (53, {2**25 - 1})
    bus.write(8, b"\xf6")
    assert (chip.duty, chip.glowing[:2]) == (6.6, (0, 0b10000))
    bus.reset()
    assert (chip.duty, any(chip.glowing)) == (100, False)
