"""Each fault's dots, printed words and readings lead to its row in the manual, and to no other."""

import re
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest
from msgspec.structs import replace as changed

from rig.bridge import spell
from rig.miswiring import MiswiredBoard, Reality
from scd_bridge.chip.module import Module
from scd_bridge.chip.parts import find_part
from scd_bridge.dots import FULL, turned
from scd_bridge.simulation.wiring_steps import dot_steps
from tests.core.bench import configure

MANUAL = (Path(__file__).parents[3] / "docs/troubleshooting.md").read_text(encoding="utf-8")
TABLE = MANUAL.partition("| Step | You see | Cause and fix |\n|---|---|---|\n")[2].split("\n\n")[0]
ROWS = [line.strip("| ").split(" | ") for line in TABLE.splitlines()]
NOT_MODELLED = ("Any", "Later")

ROW, COLUMN, EIGHT, TEN = "SCDQ5541", "SCDV5542", "SCD5583A", "SCD55102A"
BOTH_KINDS = (False, True)
DATA, SDCLK, RST = 10, 11, 25


class Person:
    """Looks at one module. Knows only what was printed, the dots and the meter."""

    def __init__(self, sights, at, in_a_column):
        self.sights, self.at, self.name = sights, at, f"status, module {at + 1}"
        self.direction = "column" if in_a_column else "row"
        self.lamps_lit = set(sights[0].dots[at]) == {FULL}
        shown = sights[3].dots[at]
        self.turn = next((t for t in (0, 90, 180, 270) if "P" in self._read(shown, t)), None)
        self.label = self._read(shown, self.turn or 0).strip("-")
        self.own_label = re.search(rf"{self.name}: should read -*(P\d+)", sights[3].printed)[1]
        self.has_own_pin = self.label in (self.own_label, self.own_label[::-1])

    def _read(self, cells, turn):
        return spell([turned(cell, turn) for cell in cells]).strip()

    def text(self, step):
        return self._read(self.sights[step - 1].dots[self.at], 0)

    def unexpected_text(self, wanted):
        """Tell whether step 4 is right, but the module's own text is this one and not the log's."""
        if self.turn or self.label != self.own_label:
            return False
        longest = max(len(self.text(2)), len(self.text(3)))
        own = [text for text in (self.text(2), self.text(3)) if len(text) == longest]
        printed = self.sights[1].printed + self.sights[2].printed
        expected = re.findall(rf"{self.name}, set as \w+: should read (\S+), in a (\w+)", printed)
        if expected and expected[0][0] in own and expected[0][1] == self.direction:
            return False
        return own[0] in (wanted, wanted[:1:-1] + wanted[:2])

    def supply_is_wrong(self, signal):
        printed = re.search(
            rf"{self.name} should have.*?(\d) V at {signal}", self.sights[5].printed
        )
        return printed and abs(self.sights[5].volts[self.at, signal].leg - int(printed[1])) > 0.5

    def line(self, signal):
        """Say what each point of a line does, from the header to the leg."""
        name = f"The LOAD of {self.name}," if signal == "LOAD" else signal
        high, low = (sight for sight in self.sights if f". {name} is held" in sight.printed)
        expected = [re.findall(r"([\d.]+) V", sight.printed) for sight in (high, low)]
        words = []
        for point in range(4):
            read = [sight.volts[self.at, signal][point] for sight in (high, low)]
            if read[0] is None:
                words.append("absent")
            elif read == [float(volts[point // 2]) for volts in expected]:
                words.append("follows")
            else:
                words.append(
                    "stuck" if read[0] == read[1] else "reversed" if read[0] < read[1] else read[0]
                )
        return words

    def some_line(self, point, *words):
        lines = map(self.line, ("DATA", "SDCLK", "LOAD"))
        return any(tuple(line[point : point + len(words)]) == words for line in lines)

    def rst_is_never_high(self):
        legs = [s.volts[self.at, "RST"].leg for s in self.sights if (self.at, "RST") in s.volts]
        return legs and 5 not in legs and self.line("DATA") == ["follows"] * 4


def shows_text(person, row):
    return person.unexpected_text(re.search("`(.*?)`", row)[1])


# For words of each row's "You see", how a person checks them.
CHECKS = {
    "shows another module's pin": lambda p, _: not p.has_own_pin,
    "own pin, but upside down or on its side": lambda p, _: p.has_own_pin and p.turn,
    "own pin, upright but backwards": lambda p, _: p.turn == 0 and p.label == p.own_label[::-1],
    "Step 4 is right, but its own text is": shows_text,
    "VCC is under 4.5 V, or GND is not": lambda p, _: any(map(p.supply_is_wrong, ("VCC", "GND"))),
    "DATA follows all the way, but the RST leg never": lambda p, _: p.rst_is_never_high(),
    "CLKSEL is not at the printed voltage": lambda p, _: p.supply_is_wrong("CLKSEL"),
    "read high when they are held low": lambda p, _: p.some_line(3, "reversed"),
    "stuck where its wire leaves the header": lambda p, _: p.some_line(0, "stuck"),
    "header, but is stuck at the shifter's input": lambda p, _: p.some_line(0, "follows", "stuck"),
    "input, but is stuck at its output": lambda p, _: p.some_line(1, "follows", "stuck"),
    "output, but is stuck on the module's leg": lambda p, _: p.some_line(2, "follows", "stuck"),
    "reaches only 3.3 V on the module's leg": lambda p, _: p.some_line(3, 3.3),
}


def fixes(config, reality):
    """Give the fix of every row that fits any module. The meter is for a failed lamp test."""
    board = MiswiredBoard(config, reality)
    sights, found = board.watch_a_round(meter=not reality.modules), set()
    for at, module in enumerate(board.modules):
        person = Person(sights, at, module.vertical)
        for step, seen, fix in ROWS:
            if step not in NOT_MODELLED and (step == "Meter") != person.lamps_lit:
                [check] = [check for words, check in CHECKS.items() if words in seen]
                if check(person, seen):
                    found.add(fix)
    return sorted(found)


def wired(*parts, more="", bus=f"reset = {RST}"):
    loads = [8, 27, 5][: len(parts)]
    return configure(f"part = {list(parts)}\nload = {loads}\n{more}", bus)


def wire_faults():
    for config in (wired(ROW), wired(TEN, bus=""), wired(EIGHT, COLUMN)):
        last, load = len(config.loads) - 1, config.loads[-1]
        swap = {DATA: SDCLK, SDCLK: DATA}
        yield config, Reality(on_gpio=swap), "DATA and SDCLK are swapped"
        yield config, Reality(crossed=swap), "DATA and SDCLK are swapped"
        for signal, wire in (("DATA", DATA), ("SDCLK", SDCLK), ("LOAD", load)):
            yield config, Reality(on_gpio={wire: 7}), "on another pin"
            for high in (False, True):
                before = Reality(floats_high=high, open_before_shifter=wire)
                yield config, before, "open between the header and the shifter"
                after = Reality(floats_high=high, open_leg=(last, signal))
                yield config, after, "open between the shifter and the module"
        for signal in ("VCC", "GND"):
            yield config, Reality(open_leg=(last, signal)), "no supply"
        yield config, Reality(shifter_disabled=True), "is off"
        yield config, Reality(no_shifter=True), "no level shifter"
        if config.modules[last].part.number != ROW:
            yield config, Reality(grounded_leg=(last, "RST")), "RST is low"
            yield config, Reality(open_leg=(last, "RST")), "RST is low"
            yield config, Reality(open_leg=(last, "CLKSEL")), "no multiplex clock"
    yield wired(EIGHT), Reality(on_gpio={RST: 24}), "RST is low"
    header_numbers = configure(f'part = "{EIGHT}"\nload = 24', "data = 19\nclock = 23")
    yield header_numbers, Reality(on_gpio={19: DATA, 23: SDCLK, 24: 8}), "on another pin"


def mounting_faults():
    for parts, where in product([(ROW, ROW), (EIGHT, TEN), (TEN, COLUMN, ROW)], (0, 1)):
        swap = {("on_gpio", "crossed")[where]: {8: 27, 27: 8}}
        yield wired(*parts), Reality(**swap), "LOAD wires are swapped"
    for part, rotation in product((ROW, COLUMN, EIGHT, TEN), (0, 180)):
        config = wired(part, more=f"rotation = {rotation}")
        [module] = config.modules
        for turn in (90, 180):
            really = changed(module, rotation=(rotation + turn) % 360)
            yield config, Reality(modules={0: really}), "mounted turned"
        yield config, Reality(modules={0: changed(module, reverse=True)}), "in the other order"


@pytest.mark.parametrize("high_bits", BOTH_KINDS)
@pytest.mark.parametrize("faults", [wire_faults, mounting_faults])
def test_a_fault_leads_to_its_row_alone(faults, high_bits):
    for config, reality, cause in faults():
        found = fixes(config, replace(reality, ignores_only_high_bits=high_bits))
        assert [cause in fix for fix in found] == [True], (config.modules, reality, found)


REAL = [(ROW, 0xA0), (COLUMN, 0xA0), (EIGHT, 0xA0), (EIGHT, 0xB0), (TEN, 0xB0)]


@pytest.mark.parametrize("high_bits", BOTH_KINDS)
@pytest.mark.parametrize(("part", "first"), REAL)
def test_a_wrong_part_or_address_leads_to_one_row_whose_fix_works(part, first, high_bits):
    family = find_part(part).family
    settings = [*REAL, (ROW, 0xB0), (TEN, 0xA0), (EIGHT, 0xA4)]
    for (set_part, set_first), rotation in product(settings, (0, 180)):
        mounting = f"rotation = {rotation}\n"
        reality = Reality(high_bits, modules={0: Module(find_part(part), 8, first, rotation)})
        found = fixes(wired(set_part, more=f"{mounting}address_base = {set_first}"), reality)
        both_work = high_bits and set_first in (0xA0, 0xB0) and part != TEN
        if set_part == part and (set_first == first or both_work):
            assert found == []
            continue
        [fix] = found
        assert family.name in fix
        config = wired(part, more=mounting + "".join(re.findall("`(address_base = .*?)`", fix)))
        count = MiswiredBoard(config, reality).watch_a_round(meter=False)[4]
        assert spell(count.dots[0]) == "1234567890"[: family.characters]


def test_every_row_is_reached_by_some_fault():
    causes = {cause for _, _, cause in (*wire_faults(), *mounting_faults())} | {"Set `part`"}
    missed = [fix for step, _, fix in ROWS if not any(cause in fix for cause in causes)]
    assert missed == [fix for step, _, fix in ROWS if step in NOT_MODELLED]


@pytest.mark.parametrize("high_bits", BOTH_KINDS)
@pytest.mark.parametrize(
    ("more", "duty"),
    [
        ("", 53),
        ("rotation = [90, 180, 270]\nmax_brightness = 134", 40),
        ("reverse = true\nrotation = [0, 90, 180]\nmax_brightness = 1", 6.6),
    ],
)
def test_good_wiring_shows_and_measures_what_is_printed(more, duty, high_bits):
    config = wired(TEN, COLUMN, EIGHT, more=more, bus=f"reset = {RST}\nmux_clock_leader = 27")
    assert fixes(config, Reality(high_bits)) == []
    board = MiswiredBoard(config, Reality(high_bits))
    sights = board.watch_a_round()
    for at, module in enumerate(config.modules):
        person = Person(sights, at, module.vertical)
        assert person.lamps_lit
        promises = [
            (person.text(step), text)
            for step, sight in enumerate(sights, 1)
            for text in re.findall(rf"{person.name}\b.*should read ([\w-]+)", sight.printed)
        ]
        assert [seen == text for seen, text in promises] == [True, True]
        assert not any(map(person.supply_is_wrong, ("VCC", "GND", "RST", "CLKSEL")))
        for signal in ("DATA", "SDCLK", "LOAD", "RST"):
            assert person.line(signal) == ["follows"] * 4
    assert f"status: {spell(sum(sights[4].dots, ()))}\n" in sights[4].printed
    duties = {0xF1: 53, 0xF2: 40, 0xF6: 6.6, 0xF8: 53}
    for chip in board.chips:
        assert chip.objections == []
        assert {duties[byte] for byte in chip.received if byte > 0xC0} == {duty}


def test_the_bytes_are_the_datasheets_even_for_addresses_that_none_has():
    steps = dot_steps(wired(TEN, EIGHT, more="address_base = [0xA0, 0xB8]"))
    sent = {byte for step in steps for _, data in step.writes for byte in data if byte >= 0xA0}
    assert sent == {*range(0xA0, 0xA8), *range(0xB0, 0xBA), 0xC0, 0xF1, 0xF8}
    assert steps[0].writes[0] == (8, bytes.fromhex("C0 F1 F8"))
    assert steps[1].writes[0][1].endswith(bytes.fromhex("A0 04 2A 5F 71 91"))  # the letter A
