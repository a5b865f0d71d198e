"""Every part number, with the datasheets' figures for its family."""

from collections.abc import Mapping

from msgspec import Struct

from ..errors import BadValueError, quoted


class Family(Struct, frozen=True):
    """The figures and pins that all colours of a part share."""

    name: str
    characters: int
    first_address: int
    led_limit: int  # most LEDs lit at 100% duty
    typical_ma: int  # at 100% duty, with 16 dots lit in each character
    pins: Mapping[str, str]  # signal to package pins
    vertical: bool = False


class Part(Struct, frozen=True):
    """One part number."""

    number: str
    family: Family
    colour: str


_SLIM_PINS = {
    "SDCLK": "1",
    "LOAD": "2",
    "DATA": "27",
    "RST": "13",
    "CLKSEL": "16",
    "CLK I/O": "15",
    "VCC": "19",
    "GND": "14, 28",
}
_VERTICAL_PINS = {
    "SDCLK": "1",
    "LOAD": "2",
    "DATA": "13",
    "RST": "6",
    "CLKSEL": "9",
    "CLK I/O": "8",
    "VCC": "10, 11, 12",
    "GND": "7, 14",
}
_SQUARE_PINS = {"SDCLK": "3", "LOAD": "1", "DATA": "2", "VCC": "4", "GND": "5"}

_EIGHT = Family("SCD558xA", 8, 0xA0, 128, 200, _SLIM_PINS)
_TEN = Family("SCD5510xA", 10, 0xB0, 160, 250, _SLIM_PINS)
_VERTICAL = Family("SCDV554x", 4, 0xA0, 64, 100, _VERTICAL_PINS, vertical=True)
_SQUARE = Family("SCDQ554x", 4, 0xA0, 64, 100, _SQUARE_PINS)

_COLOURS = ("red", "yellow", "super-red", "green", "high-efficiency-green")

PARTS = {
    number: Part(number, family, colour)
    for family in (_EIGHT, _TEN, _VERTICAL, _SQUARE)
    for digit, colour in enumerate(_COLOURS)
    if digit or family is not _SQUARE
    for package in (("", "P", "Q", "R") if family is _SQUARE else ("",))
    for number in [family.name.replace("x", str(digit)) + package]
}


def find_part(value: object) -> Part:
    """Look a part number up, in any letter case and with any spacing."""
    number = "".join(str(value).upper().replace("-", " ").split())
    if part := PARTS.get(number) or PARTS.get(number + "A"):
        return part
    raise BadValueError(
        "must be one of SCD5580A to SCD5584A, SCD55100A to SCD55104A, SCDV5540 to SCDV5544 "
        f"or SCDQ5541 to SCDQ5544 (P, Q or R may follow), not {quoted(value)}"
    )
