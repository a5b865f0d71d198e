"""The manual's wiring picture joins the right pins. The expected pins are the datasheets'."""

from itertools import pairwise
from xml.etree import ElementTree

from scripts.draw_wiring import PICTURE, wiring

SVG = ElementTree.parse(PICTURE).getroot()
PINS = {
    (int(pin.get("cx")), int(pin.get("cy"))): pin.get("id") for pin in SVG.iterfind(".//*[@id]")
}
TAGS = {
    (int(box.get("x")) + 19, int(box.get("y")) + 10): tag.get("class")
    for tag in SVG.iterfind(".//*[@class]")
    for box in tag[:1]
}
WIRES = [
    [tuple(map(int, point.split(","))) for point in wire.get("points").split()]
    for wire in SVG.iterfind(".//{*}polyline")
]


def test_the_picture_is_current():
    assert PICTURE.read_text(encoding="utf-8") == wiring(), "run scripts/draw_wiring.py"


def test_each_wire_from_a_pin_ends_where_it_should():
    ends = {PINS[wire[0]]: (PINS | TAGS).get(wire[-1]) for wire in WIRES if wire[0] in PINS}
    five_volts = "header-2 shifter-12 shifter-14 module-16 module-19"
    ground = "header-6 shifter-1 shifter-4 shifter-7 shifter-10 shifter-13 module-14 module-28"
    assert ends == {
        "header-23": "shifter-2",
        "shifter-3": "module-1",  # SDCLK
        "header-19": "shifter-5",
        "shifter-6": "module-27",  # DATA
        "header-24": "shifter-9",
        "shifter-8": "module-2",  # LOAD
        "header-17": "3.3 V",
        **dict.fromkeys(five_volts.split(), "5 V"),
        **dict.fromkeys(ground.split(), "GND"),
        **dict.fromkeys(["header-9", "header-11", "module-13"]),  # to the button, and RST's parts
    }


def test_no_wire_passes_over_a_pin_or_a_tag_that_is_not_its_own():
    touched = [
        name
        for wire in WIRES
        for (x1, y1), (x2, y2) in pairwise(wire)
        for (x, y), name in (PINS | TAGS).items()
        if (x, y) not in (wire[0], wire[-1])
        and min(x1, x2) - 20 < x < max(x1, x2) + 20
        and min(y1, y2) - 14 < y < max(y1, y2) + 14
    ]
    assert touched == []
