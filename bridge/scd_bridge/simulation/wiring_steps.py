"""The wiring test's steps: what each sends or holds, for how long, and what should then be seen.

The configuration may name the wrong part, and we do not know what a chip does with an address
that is not its own. It may ignore the byte, or only its high bits. So every step but the count
writes its characters from the highest address down. What a chip puts in the wrong place is then
overwritten when the place's own address comes, and both kinds of chip end with the same dots.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from ..chip.chain import Writes
from ..chip.levels import INSTRUCTION, Level
from ..chip.module import Module
from ..chip.writer import CLEAR, character_bytes
from ..config.header import both_numbers
from ..config.model import Config
from ..display.light import brightest_level
from ..dots import FULL, Cells, turned
from ..render.glyphs.font import GLYPHS

# A text for each first address, as long as the datasheets' addresses go. Cut off at a module's last
# character, it ends in the number of characters, where X is ten.
_TEXTS = {0xA0: "A0-4---8", 0xB0: "B0-4---8-X"}
_DOCUMENTED = {first + place for first, text in _TEXTS.items() for place in range(len(text))}
_LONGEST = max(map(len, _TEXTS.values()))
# No two neighbours both look the same when they are rotated.
COUNTING = "1234567890ABCDEFGHJKLMNPQRSTUVWXYZ" * 5

_LOOK_SECONDS, _METER_SECONDS = 5, 10


class Step(NamedTuple):
    """Send `writes`, set the pins in `held`, and then wait."""

    words: list[str]
    seconds: float
    writes: Writes
    held: Mapping[int, int] = {}


def dot_steps(config: Config) -> list[Step]:
    """List the steps that are read from the dots."""
    return [
        _lamp_test(config),
        _addresses(config, 0xA0, "A module that does not answer there shows only A."),
        _addresses(
            config,
            0xB0,
            "If a module shows a longer text in one of these two steps than the one that it should "
            "read, or does not show that one, part or address_base is wrong. A lone letter or an "
            "equally long text in the other step is fine.",
        ),
        _load_pins(config),
        _count(config),
    ]


def supply_step(config: Config) -> Step:
    """Give the meter's first step, which needs no line to be held."""
    words = [
        "The supply. Set the meter to DC volts, with its black probe on the Pi's ground (header "
        "pin 6). The modules are dark from here on."
    ]
    for name, module in _named_modules(config):
        follows = config.bus.mux_clock_leader not in (None, module.load)
        volts = {"VCC": 5, "GND": 0, "RST": 5, "CLKSEL": 0 if follows else 5}
        legs = module.part.family.pins
        readings = [f"{volts[s]} V at {s} (leg {legs[s]})" for s in volts if s in legs]
        words.append(f"{name} should have {'; '.join(readings)}")
    return Step(words, _METER_SECONDS, _to_each(config, lambda *_: b""))


def holding_steps(config: Config) -> Iterator[Step]:
    """Hold each line high and then low.

    DATA and SDCLK are held opposite to each other, so that a swap reverses their readings.
    """
    bus, modules = config.bus, config.modules
    lines = [("DATA", "DATA", bus.data, modules), ("SDCLK", "SDCLK", bus.clock, modules)]
    lines += [(f"The LOAD of {name},", "LOAD", m.load, [m]) for name, m in _named_modules(config)]
    if bus.reset is not None:
        lines.append(("RST", "RST", bus.reset, modules))
    opposites = {bus.data: bus.clock, bus.clock: bus.data}
    for name, signal, pin, reached in lines:
        legs = {m.part.number: leg for m in reached if (leg := m.part.family.pins.get(signal))}
        if not legs:
            continue
        ends = " and ".join(f"leg {leg} of the {part}" for part, leg in legs.items())
        for level, state, before, after in ((1, "high", 3.3, 5), (0, "low", 0, 0)):
            words = [
                f"{name} is held {state}, on {both_numbers(pin)}.",
                f"Expect {before} V where its wire leaves the header and at the shifter's input, "
                f"and {after} V at the shifter's output and at {ends}.",
            ]
            if pin in opposites:
                words.append("Meanwhile the other of DATA and SDCLK is at the opposite level.")
            held = {pin: level} | ({opposites[pin]: 1 - level} if pin in opposites else {})
            # If we are killed while LOAD is low, its pull-up can only repeat this last byte.
            clear = [(module.load, CLEAR) for module in modules]
            yield Step(words, _METER_SECONDS, clear, held)


def power_down(config: Config) -> Writes:
    """Darken every module, and the one that clocks the others last."""
    modules = sorted(config.modules, key=lambda m: m.load == config.bus.mux_clock_leader)
    return [(module.load, bytes([INSTRUCTION[Level.OFF]])) for module in modules]


def _lamp_test(config: Config) -> Step:
    def light(module: Module, level: Level) -> bytes:
        if level is Level.DUTY_53:  # the chip's own lamp test has no other duty
            return bytes([INSTRUCTION[Level.LAMP_TEST]])
        return _at_any_address((FULL,) * _LONGEST)

    words = [
        "The lamp test. Every dot of every module should light, whatever part is set.",
        "If a module stays dark or shows random dots, a wire or the supply is at fault, and the "
        "meter steps find it.",
    ]
    return Step(words, _LOOK_SECONDS, _to_each(config, light))


def _addresses(config: Config, first: int, meaning: str) -> Step:
    name, rest = _TEXTS[first][:2], _TEXTS[first][2:]
    words = [f"The addresses from {name}. {meaning}"]
    for called, module in _named_modules(config):
        if (module.address_base < 0xB0) != (first < 0xB0):
            continue
        if module.address_base == first and module.characters <= len(_TEXTS[first]):
            reads = _as_read(module, name, rest)
            direction = "column" if module.vertical else "row"
            words.append(f"{called}, set as {module.part.number}: {reads}, in a {direction}")
        else:
            words.append(f"{called}, is set to addresses that no datasheet has")
    writes = _to_each(config, lambda module, _: _downwards(first, _labelled(module, name, rest)))
    return Step(words, _LOOK_SECONDS, writes)


def _load_pins(config: Config) -> Step:
    def label(module: Module) -> tuple[str, str]:
        return f"P{module.load}", "-" * _LONGEST

    words = [
        "Each module shows the GPIO of its LOAD, whatever part is set. Another module's number "
        "means swapped LOAD wires. Turned or backwards, it means rotation or reverse. The number "
        "of dashes does not matter.",
        *(f"{name}: {_as_read(module, *label(module))}" for name, module in _named_modules(config)),
    ]
    writes = _to_each(config, lambda module, _: _at_any_address(_labelled(module, *label(module))))
    return Step(words, _LOOK_SECONDS, writes)


def _count(config: Config) -> Step:
    words = ["A count along each display, written as the bridge will write it. It has no I or O."]
    rams = {}
    for key, display in config.displays.items():
        text = ""
        for module in display.modules:
            share = COUNTING[len(text) : len(text) + module.characters]
            rams[module.load] = module.to_ram(tuple(GLYPHS[letter] for letter in share))
            text += share
        words.append(f"{key}: {text}")

    def write(module: Module, _: Level) -> bytes:
        cells = enumerate(rams[module.load], module.address_base)
        return b"".join(character_bytes(at, cell) for at, cell in cells if at in _DOCUMENTED)

    return Step(words, _LOOK_SECONDS, _to_each(config, write))


def _named_modules(config: Config) -> Iterator[tuple[str, Module]]:
    for key, display in config.displays.items():
        for place, module in enumerate(display.modules, 1):
            yield f"{key}, module {place}", module


def _to_each(config: Config, data_for: Callable[[Module, Level], bytes]) -> Writes:
    """Clear each module and send its bytes. At 53% or less, any dots are within the LED limit."""
    writes = []
    for display in config.displays.values():
        level = min(Level.DUTY_53, brightest_level(display.max_brightness))
        start = CLEAR + bytes([INSTRUCTION[level]])
        writes += [(module.load, start + data_for(module, level)) for module in display.modules]
    return sorted(writes, key=lambda write: write[0] != config.bus.mux_clock_leader)


def _labelled(module: Module, label: str, rest: str) -> Cells:
    """Start at the first address, wherever the mounting puts that, and keep the label readable."""
    text = (label[::-1] if module.backwards else label) + rest
    return tuple(turned(GLYPHS[letter], -module.rotation) for letter in text)


def _as_read(module: Module, label: str, rest: str) -> str:
    rest = rest[: max(0, module.characters - len(label))]
    return "should read " + (rest[::-1] + label if module.backwards else label + rest)


def _downwards(first: int, cells: Cells) -> bytes:
    addressed = list(enumerate(cells[: len(_TEXTS[first])], first))
    return b"".join(character_bytes(address, cell) for address, cell in reversed(addressed))


def _at_any_address(cells: Cells) -> bytes:
    return b"".join(_downwards(first, cells) for first in _TEXTS)
