"""Draw the manual's wiring of one module: `.venv/bridge/bin/python scripts/draw_wiring.py`.

The pins and the parts' values are those that `scd-bridge check` prints for CONFIG. The signals are
drawn as wires, and the supplies as tags, so that few wires cross.
"""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from scd_bridge.cli.wiring_table import Connection, connections
from scd_bridge.config.header import header_pin
from scd_bridge.config.reader import parse_config

PICTURE = Path(__file__).parent.parent / "docs" / "images" / "wiring.svg"
CONFIG = b'[displays.status]\npart = "SCD5583A"\nload = 8\n[buttons.desk]\npin = 17\n'

Point = tuple[int, int]
Rows = Mapping[str, Connection]  # by signal

_WIDTH, _HEIGHT = 900, 960
_PAPER, _INK, _FAINT = "#fff", "#222", "#767676"
_COLOURS = {
    "5 V": "#c62828",
    "3.3 V": "#b45309",
    "GND": _INK,
    "SDCLK": "#1565c0",
    "DATA": "#2e7d32",
    "LOAD": "#8e24aa",
}
_UP, _DOWN = -1, 1
_HEADER_SUPPLIES = {2: "5 V", 6: "GND", 17: "3.3 V"}
_BUTTON_GROUND = 9  # on the header
# The 74AHCT125: each signal's input and output, and the pins that go to a supply.
_GATES = {"SDCLK": (2, 3), "DATA": (5, 6), "LOAD": (9, 8)}
_SHIFTER_SUPPLIES = dict.fromkeys((12, 14), "5 V") | dict.fromkeys((1, 4, 7, 10, 13), "GND")


def _header(pin: int) -> Point:
    return 150 + (pin - 1) // 2 * 30, 160 if pin % 2 else 130


def _shifter(pin: int) -> Point:
    return (560 + (pin - 1) * 42, 400) if pin <= 7 else (560 + (14 - pin) * 42, 320)


def _module(pin: int) -> Point:
    return (150 + (pin - 1) * 46, 780) if pin <= 14 else (150 + (28 - pin) * 46, 650)


def _text(words: str, x: int, y: int, anchor: str = "middle", colour: str = _INK) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def _title(words: str, x: int, y: int, anchor: str = "middle") -> str:
    return f'<g font-size="15" font-weight="bold">{_text(words, x, y, anchor)}</g>'


def _box(left: int, top: int, right: int, bottom: int, fill: str, stroke: str = _INK) -> str:
    size = f'width="{right - left}" height="{bottom - top}"'
    return f'<rect x="{left}" y="{top}" {size} rx="3" fill="{fill}" stroke="{stroke}"/>'


def _wire(net: str, *points: Point) -> str:
    """Draw a wire. Its margin leaves a gap in any earlier wire that it crosses."""
    path = " ".join(f"{x},{y}" for x, y in points)
    margin = f'<path d="M{path}" stroke="{_PAPER}" stroke-width="11"/>' * (net in _GATES)
    colour = _COLOURS.get(net, _INK)
    return f'{margin}<polyline points="{path}" stroke="{colour}" stroke-width="3"/>'


def _joint(x: int, y: int, colour: str = _INK) -> str:
    return f'<circle cx="{x}" cy="{y}" r="5" fill="{colour}"/>'


def _pin(part: str, number: int, at: Point, used: bool = True) -> str:
    x, y = at
    fill, colour = ("#ffe9a8", _INK) if used else (_PAPER, _FAINT)
    return (
        f'<circle id="{part}-{number}" cx="{x}" cy="{y}" r="11" fill="{fill}" stroke="{colour}"/>'
        + _text(str(number), x, y + 4, colour=colour)
    )


def _tag(supply: str, x: int, y: int) -> str:
    box = _box(x - 19, y - 10, x + 19, y + 10, _COLOURS[supply], "none")
    return f'<g class="{supply}">{box}{_text(supply, x, y + 4, colour=_PAPER)}</g>'


def _to_supply(supply: str, pin: Point, direction: int) -> str:
    x, y = pin[0], pin[1] + 40 * direction
    return _wire(supply, pin, (x, y)) + _tag(supply, x, y)


def _part(value: str, x: int, y: int) -> str:
    """Draw a resistor or a capacitor on a level wire."""
    if value.endswith("Ω"):
        symbol = _box(x - 18, y - 7, x + 18, y + 7, _PAPER)
    else:
        plates = f'<path d="M{x - 4} {y - 11}v22m8 0v-22" stroke="{_INK}" stroke-width="3"/>'
        symbol = _box(x - 4, y - 4, x + 4, y + 4, _PAPER, "none") + plates
    return symbol + _text(value, x, y - 16)


def _values(row: Connection) -> list[str]:
    """Return the resistors and capacitors that a row of the table names."""
    found = re.findall(r"[\d.]+ (?:kOhm|uF)", row.connect_to)
    return [value.replace("Ohm", "Ω").replace("u", "µ") for value in found]


def _legs(row: Connection) -> list[int]:
    return [int(leg) for leg in row.legs.split(",")]


def _signals(rows: Rows) -> Iterator[str]:
    """Draw each signal from the header to the shifter, and from there to the module."""
    # The corners of each wire: the height of its first level run, then by turns an x and a y.
    routes = {
        "SDCLK": ((470,), (530, 90, 830)),
        "DATA": ((500,), (560,)),
        "LOAD": ((90,), (280, 865, 900)),
    }
    for signal, (before, _) in routes.items():
        start = _header(rows[signal].header_pin or 0)
        yield _wire(signal, *_route(start, before, _shifter(_GATES[signal][0])))
    for signal, (_, after) in routes.items():
        [leg] = _legs(rows[signal])
        yield _wire(signal, *_route(_shifter(_GATES[signal][1]), after, _module(leg)))
    for signal, x, y, anchor in (
        ("SDCLK", 488, 205, "start"),
        ("DATA", 412, 250, "end"),
        ("LOAD", 490, 82, "start"),
    ):
        yield _text(f"GPIO{rows[signal].gpio}, {signal}", x, y, anchor, _COLOURS[signal])


def _route(start: Point, corners: tuple[int, ...], end: Point) -> list[Point]:
    points = [start]
    for index, to in enumerate((*corners, end[0])):
        x, y = points[-1]
        points.append((to, y) if index % 2 else (x, to))
    return [*points, end]


def _small_parts(rows: Rows) -> Iterator[str]:
    [pull_up], x = _values(rows["LOAD"]), _shifter(_GATES["LOAD"][0])[0]
    yield _wire("", (x, 225), (x - 130, 225)) + _part(pull_up, x - 60, 225)
    yield _joint(x, 225, _COLOURS["LOAD"]) + _tag("3.3 V", x - 130, 225)

    resistor, capacitor = _values(rows["RST"])
    x, y = _module(*_legs(rows["RST"]))
    yield _wire("", (x, y), (x, 868)) + _wire("", (x - 120, 868), (x + 120, 868)) + _joint(x, 868)
    yield _part(resistor, x - 55, 868) + _tag("5 V", x - 120, 868)
    yield _part(capacitor, x + 55, 868) + _tag("GND", x + 120, 868)

    small, large = _values(rows["VCC"])
    for y, value, place in (
        (350, small, "close to the shifter"),
        (400, small, "close to the module"),
        (450, large, "close to the module, + to 5 V"),
    ):
        yield _wire("", (50, y), (160, y)) + _part(value, 105, y)
        yield _tag("5 V", 50, y) + _tag("GND", 160, y) + _text(place, 188, y + 4, "start")
    yield _text("+", 90, 466)


def _button(gpio: int, pin: int) -> Iterator[str]:
    (left, top), (right, _) = _header(_BUTTON_GROUND), _header(pin)
    yield _wire("", (left, top), (left, 225)) + _wire("", (right, top), (right, 225))
    yield _joint(left, 225) + _joint(right, 225)
    middle = (left + right) // 2
    plunger = f"M{left - 5} 237H{right + 5}M{middle} 237v12m-6 0h12"
    yield f'<path d="{plunger}" stroke="{_INK}" stroke-width="3"/>'
    yield _text("Push button (optional),", left - 14, 222, "end")
    yield _text(f"from GPIO{gpio} (pin {pin}) to ground", left - 14, 238, "end")


def _supplies(rows: Rows) -> Iterator[str]:
    for pin, supply in _HEADER_SUPPLIES.items():
        yield _to_supply(supply, _header(pin), _DOWN if pin % 2 else _UP)
    for pin, supply in _SHIFTER_SUPPLIES.items():
        yield _to_supply(supply, _shifter(pin), _DOWN if pin <= 7 else _UP)
    for row in rows.values():
        goes_to = row.connect_to.partition(",")[0]
        for leg in _legs(row):
            x, y = _module(leg)
            if goes_to == "nothing":
                yield _text("open", x, y - 20)
            elif goes_to in ("5 V", "ground"):
                supply = goes_to.replace("ground", "GND")
                yield _to_supply(supply, (x, y), _DOWN if leg <= 14 else _UP)


def _bodies() -> Iterator[str]:
    yield _title("Raspberry Pi", 30, 34, "start")
    yield _text("All three are seen from above. Join all tags of one name.", 870, 34, "end")
    where = "The even pins are along the board's edge. Pin 1 is at the SD card's end."
    yield _text(where, 30, 54, "start")
    yield _box(132, 112, 738, 178, "#f1f1f1")
    yield _box(536, 320, 836, 400, "#f1f1f1") + _title("74AHCT125", 686, 365)
    yield f'<path d="M536 348a12 12 0 0 1 0 24" fill="{_PAPER}" stroke="{_INK}"/>'
    yield _box(120, 650, 778, 780, "#f1f1f1") + _title("SCD558xA or SCD5510xA", 449, 712)
    yield _text("with its dots towards you; its datasheet shows the mark at pin 1", 449, 732)
    yield _text(
        "Wires are joined only at a dot. For an SCDV or an SCDQ, the module's pins differ.",
        450,
        938,
    )


def _pins(rows: Rows, button: int) -> Iterator[str]:
    used = {*_HEADER_SUPPLIES, _BUTTON_GROUND, button, *(row.header_pin for row in rows.values())}
    yield from (_pin("header", pin, _header(pin), pin in used) for pin in range(1, 41))
    used = {*_SHIFTER_SUPPLIES, *(pin for gate in _GATES.values() for pin in gate)}
    yield from (_pin("shifter", pin, _shifter(pin), pin in used) for pin in range(1, 15))
    for gate in _GATES.values():
        for pin, word in zip(gate, ("in", "out"), strict=True):
            x, y = _shifter(pin)
            yield _text(word, x, y - 16 if pin <= 7 else y + 24)
    signals = {leg: row.signal for row in rows.values() for leg in _legs(row)}
    for leg in range(1, 29):
        x, y = _module(leg)
        if leg in signals:
            yield _pin("module", leg, (x, y))
            yield f'<g font-size="11">{_text(signals[leg], x, y - 17 if leg <= 14 else y + 26)}</g>'
        else:
            yield f'<path d="M{x} {y - 4}v8" stroke="{_FAINT}"/>'


def wiring() -> str:
    """Draw the picture."""
    config = parse_config(CONFIG, Path("wiring.toml"), {})
    [module], gpio = config.displays["status"].modules, config.buttons["desk"].pin
    rows = {row.signal: row for row in connections(module, config.bus)}
    button = header_pin(gpio) or 0
    parts = [
        *_bodies(),
        *_signals(rows),
        *_supplies(rows),
        *_small_parts(rows),
        *_button(gpio, button),
        *_pins(rows, button),
    ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
        f'viewBox="0 0 {_WIDTH} {_HEIGHT}" fill="none" font-family="sans-serif" font-size="12">\n'
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" rx="8" fill="{_PAPER}"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )


if __name__ == "__main__":
    PICTURE.write_text(wiring(), encoding="utf-8")
