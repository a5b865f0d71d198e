"""Bus errors."""

import errno

from scd_bridge.bus import BusNotYetError
from scd_bridge.bus.simulated import SimulatedBus
from scd_bridge.chip.chain import Picture
from scd_bridge.chip.levels import Level
from scd_bridge.service.output import Output
from tests.core.bench import Bench, configure


class Flaky(SimulatedBus):
    broken = False
    attempts = 0

    def write(self, load, data):
        if self.broken:
            self.attempts += 1
            raise OSError(errno.EIO, "Input/output error")
        super().write(load, data)


def test_a_bus_error_is_reported_once_retried_and_ends_in_a_full_rewrite():
    bus = Flaky(configure())
    bench = Bench(wires=bus)
    bus.broken = True
    bench.send("set/text", "LOST")
    bench.wait(60)
    bench.send("set/text", "LATEST")
    [error] = bench.errors
    assert "Input/output error" in error
    assert 10 < bus.attempts < 25

    bus.board.chips[8].power_up()
    bench.take_bytes()
    bus.broken = False
    bench.wait(5)
    assert (bench.reads(), bench.duty()) == ("LATEST", 53)
    assert bench.take_bytes().endswith("A7 00 20 40 60 80")
    assert bus.board.objections == []


def test_a_late_bus_is_waited_for_and_reported_only_if_it_stays_away():
    config, now, warnings = configure(), 0, []
    bus = SimulatedBus(config)

    def open_bus():
        if now < 20:
            raise BusNotYetError("SPI0 is late")
        return bus

    output = Output(config, open_bus, lambda *warning: warnings.append(warning))
    cells = (1,) * 8
    output.draw([("status", Picture(cells, list(Level)[1]))], now)
    while not bus.board.chips[8].received:
        now = output.deadline
        output.draw([], now)
    [(message, when)] = warnings
    assert ("SPI0 is late" in message, 3 < when < 10, now <= 25) == (True, True, True)
    assert bus.board.seen(config.modules) == cells
