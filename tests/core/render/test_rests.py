"""What stands still is true: examples, and properties over any number, unit, label and width."""

import os
import re
from decimal import Decimal

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.core.bench import Bench
from tests.core.reader import read_cells, standing

DISPLAYS = {
    4: 'part = "SCDQ5541"\nload = 8',
    8: 'part = "SCD5583A"\nload = 8',
    10: 'part = "SCD55100A"\nload = 8',
    14: 'part = ["SCDQ5541", "SCD55100A"]\nload = [8, 7]',
}
EXAMPLES = int(os.environ.get("SCD_FUZZ", 120))
PREFIXES = {"µ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9, "T": 12}
SHOWN = re.compile(r"(-?\d+(?:[.,]\d+)?(?:e\d+)?) ?(\S*)")


@pytest.mark.parametrize(
    ("width", "content", "rests"),
    [
        (4, {"text": "No windows open"}, {"No …"}),
        (4, {"text": "Alarm disarmed"}, {"Ala…"}),
        (4, {"text": "Not home", "scroll": "bounce"}, {"Not…", "…ome"}),
        (10, {"text": "Not connected"}, {"Not conne…"}),
        (4, {"text": "    Unlocked        "}, {"Unl…"}),
        (8, {"text": "Sun 12345 W"}, {"Sun    …", "…12345 W"}),
        (8, {"text": "Only 3 of them are shut"}, {"Only 3 …"}),
        (8, {"text": "Platform 3 is shut"}, {"Platfor…", "…  3   …"}),
        (8, {"text": "It costs $14.75"}, {"It cost…", "… $14.75"}),
        (4, {"text": "Out -12.5°C now"}, {"Out…", "-12.5°C"}),
        (4, {"text": "Out:-12.5°C"}, {"Out…", "-12.5°C"}),
        (4, {"text": "Gas >1000 ppm"}, {"Gas…"}),
        (8, {"text": "Gas >1000 ppm"}, {"Gas    …", ">1000ppm"}),
        (4, {"text": "Rain <0.25 mm"}, {"Rai…", "<0.25"}),
        (4, {"text": "Now <=-5 ok"}, {"Now…", "<=-5"}),
        (4, {"text": "Temp-250"}, {"Tem…", "-250"}),
        (4, {"text": "100°C-150°C"}, {"100…", "100°C", "150°C"}),
        (8, {"text": "Garden:-15°C", "scroll": "page"}, {"Garden:", "-15°C"}),
        (4, {"text": "12345 W"}, set()),
        (4, {"text": "IP", "value": "192.168.1.42"}, {"IP"}),
        (10, {"text": "IP", "value": "192.168.1.42"}, {"IP", "192.168.1.42"}),
        (4, {"value": "1.2.3"}, {"1.2.3"}),
        (4, {"value": "00123456"}, set()),
        (4, {"value": "2026-12-24"}, set()),
        (4, {"value": "5CD1234XYZ"}, {"5CD…"}),
        (4, {"value": "5CD1234XYZ", "speed": 1}, {"5CD…", "CD …", "D  …", "  X…", "…XYZ"}),
        (8, {"value": "b8:27:eb:12:34:56"}, {"b8:27:e…"}),
        (4, {"value": "0.52, 0.58, 0.59"}, {"0.52", "0.58", "0.59"}),
        (8, {"text": "123456789 and more"}, set()),
        (4, {"text": "123kWh"}, {"123…"}),
        (8, {"text": "Sun 12345 W", "fit": False}, {"    Sun", " 12345 W"}),
        (4, {"text": "12345 W", "fit": False}, {" W"}),
        (4, {"text": "123kWh", "fit": False}, {" 123", "kWh"}),
        (8, {"text": "21.299999237"}, set()),
        (4, {"text": "12345 W", "scroll": "off"}, {"…"}),
        (8, {"text": "Sun 12345 W", "scroll": "off"}, {"Sun …"}),
        (8, {"text": "Sun 1234 W", "scroll": "off"}, {"Sun 1234"}),
        (4, {"text": "at 12:34pm", "scroll": "page"}, {"at", "12:34", "pm"}),
        (4, {"text": "12345", "scroll": "page", "speed": 0.1}, set()),
    ],
)
def test_rests(width, content, rests):
    bench = Bench(DISPLAYS[width])
    bench.send("set", content)
    assert set(standing(bench, 20)) == rests
    assert bench.errors == []


def test_every_digit_of_a_number_that_is_too_wide_slides_by():
    bench = Bench(DISPLAYS[4])
    bench.send("set/text", "123456")
    assert {"1234", "2345", "3456"} <= set(bench.texts(9))


numbers = st.builds(
    lambda digits, power: f"{Decimal(digits).scaleb(power):f}",
    st.integers(-999, 999) | st.integers(-(10**7), 10**7) | st.integers(-(10**12), 10**17),
    st.integers(-6, 2),
)
units = st.sampled_from(["", "°C", "°F", "°", "%", "W", "kW", "mA", "kWh", "hPa", "lx", "kbit/s"])
labels = st.sampled_from(["", "Out", ":sun:", "Living room"]) | st.text("ABab ", max_size=12)


def size_of(unit):
    """Split a unit into its power of ten and the rest."""
    takes_one = unit[:1] in PREFIXES and unit[1:] in ("W", "A", "Wh", "bit/s", "")
    return (PREFIXES[unit[:1]], unit[1:]) if takes_one else (0, unit)


@settings(phases=[Phase.generate], max_examples=EXAMPLES * 2)
@given(
    st.lists(numbers, min_size=1, max_size=3),
    st.fixed_dictionaries(
        {"unit": units, "text": labels, "icon": st.sampled_from([None, "bell"])},
        optional={"decimals": st.integers(0, 6), "fit": st.booleans(), "progress": st.just(100)},
    ),
    st.sampled_from(list(DISPLAYS)),
    st.booleans(),
)
def test_a_reading_stands_still_and_is_true_to_its_rounding(values, content, width, indicator):
    bench = Bench(DISPLAYS[width])
    if indicator:
        bench.send("set/indicator/a", "bell")
    for value in values:
        bench.send("set", {"value": value, "brightness": 255, **content})
        film = [re.sub(":[a-z]+:|▬", " ", text) for text in standing(bench, 25, least=0)]
        found = {match.groups() for text in film for match in SHOWN.finditer(text)}
        assert len(found) == 1, "it is shown, and in one way"
        [(digits, after)] = found
        shown, (power, base) = Decimal(digits), size_of(content["unit"])
        shown_power, shown_base = size_of(after)
        assert shown_base in (base, "")
        # A prefix replaces the unit's own. A suffix, with no unit, multiplies the number.
        scale = Decimal(10) ** (shown_power - (power if shown_base else 0))
        rounding = Decimal(10) ** shown.as_tuple().exponent / 2
        assert abs(shown * scale - Decimal(value)) <= rounding * scale
    assert (bench.errors, bench.board.objections) == ([], [])


@settings(phases=[Phase.generate], max_examples=EXAMPLES)
@given(
    st.lists(
        st.tuples(labels, st.sampled_from([" ", ":", "=", ""]), numbers, units),
        min_size=1,
        max_size=3,
    ),
    st.sampled_from(list(DISPLAYS)),
    st.fixed_dictionaries(
        {"scroll": st.sampled_from(["loop", "bounce", "page", "off"])},
        optional={"speed": st.sampled_from([1, 6]), "fit": st.booleans(), "icon": st.just("bell")},
    ),
)
def test_text_never_stands_on_a_cut_number(parts, width, options):
    bench = Bench(DISPLAYS[width])
    text = "; ".join(f"{label}{gap}{number} {unit}" for label, gap, number, unit in parts)
    bench.send("set", {"text": text, **options})
    rests = standing(bench, 4 + len(text) / options.get("speed", 2) + 3 * len(parts))
    seen = {number for rest in rests for number in re.findall(r"[-.]*\d[\d.]*", rest)}
    written = {number for _, _, number, _ in parts}
    assert seen <= written
    assert bench.errors == []
    if options["scroll"] != "off":
        assert {number for number in written if len(number) <= width} <= seen


@pytest.mark.parametrize("form", ["{}.{}{}°C", "{}{}:{}0", "-1{}.{}{}", "{},{}{}g"])
def test_different_digits_never_give_the_same_dots(form):
    bench, pictures = Bench(DISPLAYS[4]), set()
    texts = [form.format(*f"{number:03}") for number in range(1000)]
    for text in texts:
        bench.send("set/text", text)
        pictures.add(bench.seen())
        assert read_cells(bench.seen()) == text
    assert len(pictures) == len(texts)
