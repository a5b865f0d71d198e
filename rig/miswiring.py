"""Chip models behind a level shifter and wires, any of which can be wrong, with a voltmeter.

A wire is named by the GPIO that the configuration gives it, and a module by its place in
`config.modules`. This is a model: what a real chip does with a fault is our guess.
"""

import io
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from typing import NamedTuple

from scd_bridge.bus.bitbang import BitBang, idle_levels
from scd_bridge.chip.module import Module
from scd_bridge.cli.wiring_test import play_round
from scd_bridge.config.model import Config
from scd_bridge.dots import Cells
from scd_bridge.simulation.model import ADDRESSES, Chip
from scd_bridge.simulation.wiring_steps import dot_steps, holding_steps, supply_step

_FLOATING = 0.2  # what a meter reads on a leg that nothing drives


@dataclass(frozen=True)
class Reality:
    """How the hardware differs from the configuration. By default it does not."""

    ignores_only_high_bits: bool = False  # of an address; otherwise a foreign one is ignored
    floats_high: bool = False  # how a chip takes an input that nothing drives
    modules: Mapping[int, Module] = field(default_factory=dict)  # another part or mounting
    on_gpio: Mapping[int, int] = field(default_factory=dict)  # where a wire really starts
    crossed: Mapping[int, int] = field(default_factory=dict)  # the output that a leg really gets
    open_before_shifter: int | None = None
    open_leg: tuple[int, str] | None = None
    grounded_leg: tuple[int, str] | None = None
    shifter_disabled: bool = False
    no_shifter: bool = False


class Reading(NamedTuple):
    """The volts along one signal of one module. None is a point that does not exist."""

    header: float | None
    shifter_input: float | None
    shifter_output: float | None
    leg: float


class Sight(NamedTuple):
    """All that a person can find out during one step."""

    printed: str
    dots: list[Cells]  # for each module
    volts: dict[tuple[int, str], Reading]  # for each module's signals


class _ShiftingChip(Chip):
    """Executes the last eight bits when LOAD rises, however many have come."""

    def __init__(self, module: Module, ignores_only_high_bits: bool) -> None:
        self.objections: list[str] = []
        super().__init__(module, self.objections.append)
        self.ignores_foreign_addresses = True
        self._mask = (1 << (module.characters - 1).bit_length()) - 1
        self._ignores_only_high_bits = ignores_only_high_bits
        self._clock, self._load, self._byte = False, True, 0
        if "RST" in module.part.family.pins:
            self.reset()  # at power-up, by its capacitor

    def sense(self, data: bool, clock: bool, load: bool, running: bool) -> None:
        if clock and not self._clock and not load:
            self._byte = self._byte >> 1 | data << 7
        if not running:
            self.reset()
        elif load and not self._load:
            byte = self._byte
            if self._ignores_only_high_bits and byte in ADDRESSES:
                byte = self.module.address_base + (byte & self._mask)
            self.execute(byte)
        self._clock, self._load = clock, load


class MiswiredBoard:
    """What is really on the pins of a configuration."""

    def __init__(self, config: Config, reality: Reality) -> None:
        self._config, self._reality = config, reality
        self._levels = idle_levels(config.bus, config.loads)
        self.modules = [reality.modules.get(at, m) for at, m in enumerate(config.modules)]
        self.chips = [_ShiftingChip(m, reality.ignores_only_high_bits) for m in self.modules]
        self._inputs: dict[tuple[int, ...], list[list[bool]]] = {}

    def drive(self, pin: int, level: int) -> None:
        """Set a GPIO."""
        if self._levels[pin] == level:
            return
        self._levels[pin] = level
        levels = tuple(self._levels.values())
        if levels not in self._inputs:  # tracing the wires at every edge would be slow
            self._inputs[levels] = [
                [self._is_high(at, signal) for signal in ("DATA", "SDCLK", "LOAD", "RST")]
                for at in range(len(self.chips))
            ]
        for chip, inputs in zip(self.chips, self._inputs[levels], strict=True):
            chip.sense(*inputs)

    def watch_a_round(self, meter: bool = True) -> list[Sight]:
        """Run the wiring test once, and note each step."""
        config, sights, printed = self._config, [], io.StringIO()
        steps = dot_steps(config)
        if meter:
            steps += [supply_step(config), *holding_steps(config)]

        def look(seconds: float) -> None:
            places = list(enumerate(self.modules))
            volts = {(at, s): self._measure(at, s) for at, m in places for s in m.part.family.pins}
            sights.append(Sight(printed.getvalue(), [self._dots(at) for at, _ in places], volts))
            printed.seek(0)
            printed.truncate()

        with redirect_stdout(printed):
            play_round(config, BitBang(config.bus, self.drive), steps, look)
        return sights

    def _dots(self, at: int) -> Cells:
        module = self.modules[at]
        powered = self._measure(at, "VCC").leg - self._measure(at, "GND").leg >= 4.5
        follows = self._config.bus.mux_clock_leader not in (None, module.load)
        clocked = follows or self._is_high(at, "CLKSEL")
        glowing = self.chips[at].glowing if powered and clocked else (0,) * module.characters
        return module.as_seen(glowing)

    def _is_high(self, at: int, signal: str) -> bool:
        if signal not in self.modules[at].part.family.pins:
            return True
        volts = self._measure(at, signal).leg
        return self._reality.floats_high if volts == _FLOATING else volts >= 3.5

    def _measure(self, at: int, signal: str) -> Reading:
        reality, bus, load = self._reality, self._config.bus, self._config.loads[at]
        wire = {"DATA": bus.data, "SDCLK": bus.clock, "LOAD": load, "RST": bus.reset}.get(signal)
        if wire is None:
            follows = signal == "CLKSEL" and bus.mux_clock_leader not in (None, load)
            reading = Reading(None, None, None, 0 if follows or signal == "GND" else 5)
        else:
            reading = self._along(wire)._replace(
                leg=self._along(reality.crossed.get(wire, wire)).leg
            )
        if reality.grounded_leg == (at, signal):
            return reading._replace(leg=0)
        if reality.open_leg == (at, signal):
            return reading._replace(leg=4.2 if signal == "GND" else _FLOATING)
        return reading

    def _along(self, wire: int) -> Reading:
        reality = self._reality
        gpio = reality.on_gpio.get(wire, wire)
        pulled_up = gpio <= 8 or wire in self._config.loads  # by the Pi, or by our resistor
        header = 3.3 * self._levels.get(gpio, pulled_up)
        if reality.no_shifter:
            return Reading(header, None, None, header)
        is_open = wire == reality.open_before_shifter
        high = reality.floats_high if is_open else header > 2
        output = _FLOATING if reality.shifter_disabled else 5 * high
        return Reading(header, _FLOATING if is_open else header, output, output)
