"""Any text shows something sensible."""

import string
import sys
import unicodedata
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rig.bridge import spell
from scd_bridge.dots import read_glyph, to_rows
from scd_bridge.render.glyphs.font import EMOJI, GLYPHS, ICONS, LETTERS, REPLACEMENT
from scd_bridge.render.glyphs.text import text_cells
from tests.core.bench import FORTY, Bench


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("44°", "44°"),
        ("9 €", "9 €"),
        ("Grüße", "Grüße"),
        ("Gru\u0308ße", "Grüße"),
        ("Łódź", "Łódź"),
        ("Привет", "ПPИBET"),
        ("Καλημέρα", "KAΛHMEPA"),
        ("5 μΩ, 3 µg/m³", "5 µΩ, 3 µg/m³"),
        ("Việt", "Viet"),
        ("北京", "BeiJing"),
        ("ガス", "カ゛ス"),
        ("ﾊﾟﾝ", "ハ゜ン"),
        ("はい", "ハイ"),
        ("“It’s 5\u202f–\u00a06…”", '"It\'s 5 - 6…"'),
        ("−3℃ ½ ﬁ ™ Ａ", "-3°C 1/2 fi TM A"),
        ("1½ h, 10⁴, 10⁻³, 2²", "1 1/2 h, 10^4, 10^-3, 2²"),
        ("\ufeffa\u200bb\u00adc\u200e\u2068d\u2069\u2060e\ufe0f\u3164", "abcde"),
        ("a\r\nb\tc\u2028d\n", "a b c d"),
        ("a\x00\x1b\x7f\x9bb", "ab"),
        (":sun: ☀️ ❤️ 🔔", ":sun: :sun: :heart: :bell:"),
        (":nope: 12:30:sun::moon:", ":nope: 12:30:sun::moon:"),
        ("👨‍👩‍👧‍👦|👍🏽|🦖|\ue000", "�|�|�|�"),
        ("1️⃣ 🇩🇪", "1 DE"),
    ],
)
def test_what_the_writer_saw(written, shown):
    bench = Bench(FORTY)
    bench.send("set/text", written)
    assert bench.reads() == shown
    assert bench.state["text"] == written.removeprefix("\ufeff")


def test_an_icon_takes_one_character_and_an_unknown_name_stays_text():
    assert len(text_cells("12:30:sun:", {})) == 6
    assert len(text_cells(":nope:", {})) == 6


def test_a_trailing_line_break_does_not_make_a_text_scroll(bench):
    bench.send("set/text", "12345678\n")
    assert bench.texts(20) == ["12345678"]


def test_uppercase_spares_icons_and_micro():
    assert spell(text_cells("größe :sun: µg", {}, uppercase=True)) == "GRÖSSE :sun: µG"


def test_the_font_covers_what_it_promises():
    promised = string.printable[:95] + "€↖↗↘↙äöüßÄÖÜéèêëàâçñøåæőűłąęśćźżńčřšžůăşţ"
    promised += "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯЄІЇҐΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ"
    promised += "アイウエオカキクケコサシスセソタチツテトナニヌ"
    promised += "ネノハヒフヘホマミムメモヤユヨラリルレロワヲン"
    assert [c for c in promised if c not in GLYPHS] == []
    assert len({GLYPHS[c] for c in string.printable[:95]}) == 95
    home = {"sun", "rain", "door", "lock", "bell", "battery", "washer", "bin", "mail", "heart"}
    assert home | {"tick", "cross"} <= set(EMOJI.values())
    assert len(set(EMOJI.values())) >= 40
    assert len(set(ICONS.values())) == len(ICONS)


STATES_OF_ONE_THING = [
    "lock unlock",
    "door door-open",
    "window window-open",
    "garage garage-open",
    "battery battery-half battery-low",
    "tick cross",
    "smile sad",
    "warning info",
    "sun moon cloud rain snow storm fog wind",
    "washer dryer dishwasher",
    "car bus train",
]
# A reader also knows these shapes as letters, though our font draws them otherwise.
SQUARE_LETTERS = {
    "round A": ".###. #...# ##### #...# #...#",
    "square A": "##### #...# ##### #...# #...#",
    "narrow D": "####. #..#. #..#. #..#. ####.",
    "wide I": "##### ..#.. ..#.. ..#.. #####",
}


def dots_apart(first, second):
    return (first ^ second).bit_count()


def test_the_states_of_one_thing_differ_in_five_dots():
    for names in STATES_OF_ONE_THING:
        for first, second in combinations(names.split(), 2):
            assert dots_apart(ICONS[first], ICONS[second]) >= 5, (first, second)


def test_any_two_icons_differ_in_four_dots():
    too_close = [
        (first, second)
        for first, second in combinations(ICONS, 2)
        if dots_apart(ICONS[first], ICONS[second]) < 4
    ]
    assert too_close == [("spinner-up", "spinner-down")]  # two frames of one animation


@pytest.mark.parametrize("pair", ["drop car", "storm umbrella"])
def test_icons_that_share_an_outline_differ_in_six_dots(pair):
    assert dots_apart(*(ICONS[name] for name in pair.split())) >= 6


@pytest.mark.parametrize(
    ("character", "others"),
    [("s", "/S5z"), ("g", "Gcq9"), ("r", "vn/"), ("t", "+f1"), (",", ";:'")],
)
def test_a_character_is_far_from_those_that_it_could_be_read_as(character, others):
    assert [c for c in others if dots_apart(GLYPHS[character], GLYPHS[c]) < 4] == []


def test_no_small_letter_is_close_to_another_or_to_a_digit():
    too_close = [
        first + second
        for first, second in combinations(string.ascii_lowercase + string.digits, 2)
        if dots_apart(GLYPHS[first], GLYPHS[second]) < 3
    ]
    assert too_close == ["l1"]  # which is why an l beside a digit has a narrow form


def test_the_comma_keeps_as_low_as_the_point():
    assert to_rows(text_cells(",.", {}))[:3] == ["." * 10] * 3


def test_an_accented_r_or_s_has_the_shape_of_the_plain_one():
    r, s = to_rows([GLYPHS["r"]]), to_rows([GLYPHS["s"]])
    assert [to_rows([GLYPHS[c]])[2:] for c in "ŕř"] == [r[1:4]] * 2
    assert [to_rows([GLYPHS[c]])[1:] for c in "śš"] == [s[1:]] * 2
    assert to_rows([GLYPHS["ş"]])[:4] == s[1:]


def test_the_offline_icon_is_like_no_other():
    others = [cell for name, cell in ICONS.items() if name != "offline"]
    assert min(dots_apart(ICONS["offline"], cell) for cell in others) >= 6


def test_no_icon_reads_as_a_letter_or_a_digit():
    characters = {c: GLYPHS[c] for c in string.ascii_letters + string.digits}
    characters |= {name: read_glyph(rows) for name, rows in SQUARE_LETTERS.items()}
    too_close = [
        (name, character)
        for name, icon in ICONS.items()
        for character, cell in characters.items()
        if dots_apart(icon, cell) < 4
    ]
    assert too_close == []


def test_the_ellipsis_is_far_from_every_letter_and_from_a_decimal_point():
    for c in string.ascii_letters + string.digits + ".,":
        assert dots_apart(GLYPHS["…"], GLYPHS[c]) >= 5, c


def test_an_accented_letter_differs_from_its_base():
    for letter, cell in LETTERS.items():
        base = unicodedata.normalize("NFD", letter)[0]
        assert base == letter or cell != GLYPHS[base], letter


def test_no_visible_character_is_dropped():
    for code in range(sys.maxunicode + 1):
        c = chr(code)
        if unicodedata.category(c)[0] in "LNPS" and not any(text_cells(c, {})):
            name = unicodedata.name(c, "")
            assert "FILLER" in name or "BLANK" in name or "OBJECT" in name, hex(code)


@given(st.text(), st.booleans())
def test_any_text_gives_dots(text, uppercase):
    assert all(0 <= cell < 2**25 for cell in text_cells(text, {}, uppercase))


@pytest.mark.parametrize(
    "drawing",
    [
        "#....\n.#...\n..#..\n...#.\n....#\n",
        "#.... .#... ..#.. ...#. ....#",
        "#....,.#...,..#..,...#.,....#",
        '["#....", ".#...", "..#..", "...#.", "....#"]',
    ],
)
def test_a_users_glyph_shows_at_once_and_can_be_deleted(bench, drawing):
    bench.send("set/text", ":sun:")
    bench.send("set/glyph/sun", drawing)
    assert to_rows(bench.seen()[:1]) == ["#....", ".#...", "..#..", "...#.", "....#"]
    assert bench.state["glyphs"] == ["sun"]
    bench.send("set/glyph/sun")
    assert bench.seen()[0] == ICONS["sun"] != REPLACEMENT


def test_a_glyph_from_the_configuration():
    bench = Bench(
        'part="SCD5583A"\nload=8\n[glyphs]\nbar=[".....",".....","#####",".....","....."]'
    )
    bench.send("set/text", ":bar:")
    assert bench.reads() == "-"
