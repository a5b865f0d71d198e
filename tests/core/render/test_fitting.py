"""The tight form, readings, the fixed icon and the time keys."""

import pytest

from scd_bridge.dots import to_rows
from scd_bridge.render.glyphs.font import GLYPHS, ICONS, TIGHT
from scd_bridge.render.glyphs.icons import _mdi_names, find_icon
from tests.core.bench import NOON, Bench
from tests.core.reader import read_cells, reader, standing

DISPLAYS = {
    4: 'part = "SCDQ5541"\nload = 8',
    8: 'part = "SCD5583A"\nload = 8',
    10: 'part = "SCD55100A"\nload = 8',
    12: 'part = "SCDQ5541"\nload = [8, 7, 5]',
}
PATHS = ["set", "set/page/a", "set/notify"]


def shown(width, content, path="set", **options):
    bench = Bench(DISPLAYS[width], **options)
    bench.send(path, content if isinstance(content, dict) else {"text": content})
    assert bench.errors == []
    return bench


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize(
    ("width", "content", "expected"),
    [
        *[(4, text, text) for text in ("12:34", "21.5°C", "-3.5°", "1.2kW", "-12.5°F", "1,25€")],
        (4, "  21 °C ", "21°C"),
        (4, ":sun: 21°", ":sun:21°"),
        (4, "1.5 kW", "1.5kW"),
        (4, "120 l", "120l"),
        (8, "Out 21.5 °C", "Out 21.5°C"),
        (8, "Out\n    21°\n", "Out 21°"),
        (4, {"clock": "%H:%M", "timezone": "UTC"}, "12:00"),
        (4, {"clock": "%H:%M:%S", "timezone": "UTC"}, "12:00"),
        (4, {"clock": "%d.%m.", "timezone": "UTC"}, "01.06."),
        (8, {"text": "Dryer", "countdown": 7100}, "Dryer 2h"),
        (4, {"countdown": 7100, "uppercase": True}, "1H58"),
        (4, {"clock": "%Hh%M", "timezone": "UTC"}, "12:00"),
        (4, {"chart": [1, 2] + [None] * 20}, "--"),
        (4, {"icon": "hourglass", "value": "1h35"}, "1h35"),
        (4, {"icon": "hourglass", "value": "3d 4h"}, "3d4h"),
        (4, {"icon": "hourglass", "countdown": 7100}, "1h58"),
        (4, {"icon": "hourglass", "value": "12h20"}, ":hourglass:12h"),
        (4, {"icon": "hourglass", "value": "-2h35"}, ":hourglass:-3h"),
        (10, {"text": "Dryer", "countdown": 7100}, "Dryer 1h58"),
        (10, {"text": "Out", "value": 21.5, "unit": "°C"}, "Out 21.5°C"),
        (10, {"text": "PV", "value": 512, "unit": "W"}, "PV 512 W"),
        (8, {"text": "Out", "value": "21,5", "unit": "°C"}, "Out 21,5°C"),
        (8, {"text": "Out", "value": 21.54, "unit": "°C"}, "Out 21.5°C"),
        (8, {"text": "PV", "value": 12345, "unit": "W"}, "PV 12.3kW"),
        (4, {"value": 999.6, "unit": "W"}, "1.0kW"),
        (8, {"value": 21.299999237}, "21.3"),
        (8, {"value": "21.50"}, "21.50"),
        (8, {"value": 21.96, "decimals": 1}, "22.0"),
        (8, {"value": 60, "decimals": 2}, "60"),
        (8, {"value": 2.675, "decimals": 2}, "2.68"),
        (8, {"value": -0.04, "decimals": 1}, "0.0"),
        (8, {"value": "1e3"}, "1000"),
        (8, {"value": "21.5 °C"}, "21.5°C"),
        (8, {"value": "1.234,5"}, "1234,5"),
        (4, {"value": "1,234"}, "1,234"),
        (4, {"value": 123456}, "123k"),
        (4, {"value": 45678901}, "45.7M"),
        (4, {"value": -234567}, "-0.2M"),
        (4, {"value": 9.6e20}, "1e21"),
        (4, {"value": "1:58:20"}, "1h58"),
        (10, {"value": 5, "unit": "mW", "text": "pv", "uppercase": True}, "PV 5 mW"),
        (4, {"value": 21.54, "unit": "°", "fit": False}, "22°"),
        (8, {"value": 21.5, "unit": "°C", "icon": "mdi:thermometer"}, ":thermometer: 21.5°C"),
        (4, {"value": 21.5, "unit": "°C", "icon": ":sun:"}, ":sun:22°C"),
        (4, {"value": 230, "unit": "V", "icon": "bolt"}, "230V"),
        (4, {"text": "12:34", "icon": "clock"}, "12:34"),
        (8, {"text": "Hi", "icon": "bell", "align": "right"}, ":bell:     Hi"),
        (8, {"text": "Hi", "icon": "mdi:no-such-thing, bell"}, ":bell: Hi"),
        (8, {"text": "Hi", "icon": "mdi:no-such-thing"}, "Hi"),
        (4, {"icon": "bell"}, ":bell:"),
        (8, {"clock": "%a %b", "language": "de", "timezone": "UTC"}, "Mo Jun"),
        (12, {"clock": "%-d %B", "language": "pl_PL.UTF-8", "timezone": "UTC"}, "1 czerwca"),
        (12, {"clock": "%B %%a", "language": "fr", "timezone": "UTC"}, "juin %a"),
        *[
            (10, {"text": "Out", "value": missing, "unit": "°C"}, "Out --°C")
            for missing in (None, "", "unknown", "unavailable", "None", float("nan"))
        ],
        (4, {"value": None, "unit": "kWh"}, "--"),
        (4, {"value": 15.6, "unit": "°C", "icon": "thermometer"}, "15.6°C"),
        (4, {"value": 15, "unit": "°C", "icon": "thermometer"}, ":thermometer:15°C"),
        (8, {"text": "Out", "value": 21.5, "unit": "°C", "icon": "sun"}, "Out 21.5°C"),
        (4, {"clock": "%d/%m", "timezone": "UTC"}, "01/06"),
        (4, {"clock": "%m-%d", "timezone": "UTC"}, "06-01"),
        (4, {"clock": "%F", "timezone": "UTC"}, "06-01"),
        *[
            (width, {"clock": "%x", "language": language, "timezone": "UTC"}, date)
            for width, language, date in [
                *[(8, "de", "01.06.26"), (4, "de", "01.06."), (8, "en", "06/01/26")],
                *[(10, "en-GB", "01/06/2026"), (10, "nl", "01-06-2026"), (10, "ja", "2026/06/01")],
            ]
        ],
        (10, {"clock": "%a %-d %b", "language": "ja", "timezone": "UTC"}, "Mon 1 Jun"),
        (4, {"clock": "%Y年%m月%d日", "language": "ja", "timezone": "UTC"}, "06/01"),
        (10, "12月24日(木)", "12/24 Thu"),
        (10, "木曜日 9時5分", "Thu 9:05"),
        *[(4, content, "-$4.8") for content in ("-$4.75", {"value": "-$4.75"})],
        (4, "-14.75 €", "-14.8€"),
        (4, "2:30:00", "2h30"),
        *[(4, content, "18:45") for content in ("18:45:00", {"value": "18:45:00"})],
        (8, {"value": "3:45 PM"}, "3:45 PM"),
        (8, {"value": "€3.456789", "decimals": 2}, "€3.46"),
        (8, {"value": "€0.2874/kWh"}, "€0.29/kWh"),
        (4, {"value": "£12345"}, "£12k"),
        (4, {"value": "-£234567"}, "-0.2M"),
    ],
)
def test_what_stands_still(path, width, content, expected):
    bench = shown(width, content, path)
    assert bench.film(4, reader(bench)) == [(0, expected)]
    assert bench.board.objections == []


def test_the_dots_of_a_tight_time():
    assert [
        " ".join(to_rows([cell])[row] for cell in shown(4, "12:34").seen()) for row in range(5)
    ] == [
        ".#... ##... ##... #.#..",
        "##... ..#.# ..#.. #.#..",
        ".#... .#... ##... ###..",
        ".#... #...# ..#.. ..#..",
        "###.. ###.. ##... ..#..",
    ]


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize("part", ["SCDQ5541", "SCDV5541"])
def test_it_holds_for_columns_and_squares(part, rotation):
    bench = Bench(f'part = "{part}"\nload = 8\nrotation = {rotation}')
    bench.send("set", {"value": -12.5, "unit": "°C", "brightness": 255})
    assert (read_cells(bench.seen()), bench.duty(), bench.board.objections) == ("-12.5°C", 100, [])


def test_no_tight_glyph_has_anothers_dots():
    marked = [TIGHT[digit] | TIGHT[mark] for digit in "0123456789" for mark in ".,:/-"]
    tight = [*marked, *(cell for label, cell in TIGHT.items() if label not in ".,:/-")]
    assert len(set(tight)) == len(tight)
    assert set(tight).isdisjoint([*GLYPHS.values(), *ICONS.values()])


@pytest.mark.parametrize("text", ["2 Open", "12 34", "5 cats"])
def test_a_space_that_means_something_stays(text):
    bench = shown(4, text)
    assert text.replace(" ", "") not in bench.film(8, reader(bench))[0][1]
    assert len(bench.texts(8)) > 1


@pytest.mark.parametrize("content", [{"value": 120, "unit": "l"}, "120 l"])
def test_nothing_that_looks_like_a_1_touches_a_number(content):
    assert GLYPHS["l"] not in shown(4, content).seen()


def test_a_date_that_is_too_wide_even_without_a_year_scrolls():
    assert standing(shown(4, {"clock": "%Y-%m"}), 3) == ["2026", "… 06"]


def test_fit_false_scrolls():
    bench = shown(4, {"text": "1.2kW", "fit": False})
    assert set(bench.texts(9)) >= {"1.2k", ".2kW"}
    assert bench.state["fit"] is False


def test_two_turns_the_label_then_the_number_for_twice_as_long():
    bench = shown(4, {"text": "Out", "value": 21.5, "unit": "°C"})
    assert bench.film(10, reader(bench)) == [
        (0, "Out"),
        (1.5, "21.5°C"),
        (8, "Out"),
        (9.5, "21.5°C"),
    ]
    bench = shown(4, {"text": "Out", "value": 1021.4, "unit": "hPa"})
    assert bench.film(8, reader(bench)) == [(0, "Out"), (1, "hPa"), (2, "1021")]


def test_a_long_label_scrolls_and_its_number_does_not():
    bench = shown(4, {"text": "The garden shed", "value": 7, "unit": "°C"})
    film = bench.film(30, reader(bench))
    at = [text for _, text in film].index("7°C")
    assert [text for _, text in film[at - 4 : at]] == ["shed", "hed", "ed", "d"]
    assert film[at + 1][0] - film[at][0] >= 2 * film[at][0]
    assert {text for _, text in film if "7" in text} == {"7°C"}


def test_a_timer_with_a_label_never_scrolls():
    bench = shown(8, {"text": "Dryer", "countdown": 3700})
    film = bench.film(3700, reader(bench))
    assert film[0][1] == "Dryer 1h"
    assert {"Dryer", "50:01", "Dryer 9m", "Dryer 59"} <= {text for _, text in film}
    assert all(text.startswith("Dryer") or ":" in text for _, text in film)


def test_updates_do_not_bring_the_label_back():
    bench = shown(4, {"text": "Out", "value": 20.0})
    seen = []
    for tenth in range(1, 8):
        bench.wait(1)
        bench.send("set", {"text": "Out", "value": 20 + tenth / 10})
        seen.append(read_cells(bench.seen()))
    assert seen == ["Out", *(f"20.{tenth}" for tenth in range(2, 8))]


@pytest.mark.parametrize(
    ("old", "new", "turns"),
    [
        ({"text": "In"}, {"text": "Out"}, ["Out", "1234"]),
        ({"text": "No 1"}, {"text": "No 2"}, ["No 2", "1234"]),
        ({"unit": "hPa"}, {"unit": "ppm"}, ["ppm", "1234"]),
    ],
)
def test_no_number_stands_under_the_label_or_unit_of_another(old, new, turns):
    bench = shown(4, old | {"value": 1021})
    bench.wait(2)
    bench.send("set", new | {"value": 1234})
    assert standing(bench, 5) == turns


def test_a_value_that_outgrows_its_labels_room_is_seen_at_once():
    bench = shown(4, "")
    for value, expected in [(8, "PV 8"), (12, "12")] * 3:
        bench.send("set", {"text": "PV", "value": value})
        assert standing(bench, 1) == [expected]


def test_a_label_does_not_cover_a_countdowns_last_seconds():
    bench = shown(4, {"text": "Eggs", "countdown": 10}, "set/notify")
    assert standing(bench, 11)[-4:] == ["0:03", "0:02", "0:01", ""]


def test_a_reading_and_a_bar_share_the_display_or_take_turns():
    content = {"value": 5.2, "unit": "kW", "progress": 100}
    assert standing(shown(10, content), 9) == ["5.2 kW▬▬▬▬"]
    assert standing(shown(4, content), 5) == ["5.2kW", "▬▬▬▬"]


@pytest.mark.parametrize(
    ("width", "content", "values", "expected"),
    [
        (4, {"unit": "W"}, [999, 1001, 998, 1002, 970, 800], ["999W", *["1.0kW"] * 4, "800W"]),
        (4, {"unit": "kW"}, [9.8, 10.1, 9.9, 5.5], ["9.8kW", "10kW", "10kW", "5.5kW"]),
        (4, {"unit": "°C"}, [21.9, 22, 21.9], ["21.9°C", "22°C", "21.9°C"]),
    ],
)
def test_a_hovering_value_keeps_its_form(width, content, values, expected):
    bench, seen = Bench(DISPLAYS[width]), []
    for value in values:
        bench.send("set", {"value": value, **content})
        seen.append(read_cells(bench.seen()))
        bench.wait(2)
    assert seen == expected


def test_hovering_at_zero_changes_neither_the_digits_width_nor_the_turns():
    bench = Bench(DISPLAYS[4])
    for value in (-0.1, 0.1, -0.2, 0.2):
        bench.send("set", {"value": value, "unit": "°"})
        assert TIGHT["0"] | TIGHT["."] in bench.seen()
    bench = shown(8, {"text": "Power", "value": 100})
    bench.wait(2)
    for value in (99, 100, 98):
        bench.send("set", {"text": "Power", "value": value})
        assert bench.texts(1) == [str(value)]
    bench.wait(601)
    bench.send("set", {"text": "Power", "value": 97})
    assert bench.texts(20) == ["Power 97"]


def test_a_frame_says_what_is_shown():
    for width, content, words in (
        (8, {"text": "PV", "value": 12345, "unit": "W"}, "PV 12.3kW"),
        (4, {"text": "Out", "value": 1021.4, "unit": "hPa"}, "Out 1021 hPa"),
        (4, " 21.5 °C", "21.5°C"),
    ):
        bench = shown(width, content)
        bench.send("set/watch")
        assert bench.messages("frame")[-1]["text"] == words


@pytest.mark.parametrize("smooth", [False, True])
@pytest.mark.parametrize("scroll", ["loop", "bounce", "page"])
def test_the_icon_stays_while_the_rest_scrolls(scroll, smooth):
    bench = shown(
        8, {"text": "Front door open", "icon": "bell", "scroll": scroll, "smooth": smooth}
    )
    frames = [cells for _, cells in bench.film(9, bench.seen)]
    assert {cells[0] for cells in frames} == {ICONS["bell"]}
    assert any(read_cells(cells).endswith("open") for cells in frames)


@pytest.mark.parametrize(("text", "duty"), [("█-█-█-█-", 53), ("--------", 100)])
def test_the_icon_counts_towards_the_led_limit(text, duty):
    bench = shown(4, {"text": text, "icon": "█", "brightness": 255})
    assert {seen for _, seen in bench.film(9, bench.duty)} == {duty}
    assert bench.board.objections == []


def test_a_users_glyph_is_an_icon():
    bench = shown(4, "")
    bench.send("set/glyph/bar", "..... ..... ##### ..... .....")
    bench.send("set", {"icon": "bar", "text": "ABC"})
    assert bench.reads() == "-ABC"


def test_every_mdi_name_leads_to_dots():
    assert [name for name in _mdi_names() if find_icon(f"mdi:{name}", {}) is None] == []
    for name, ours in (
        ("lock-open-variant-outline", "unlock"),
        ("battery-charging-40", "battery-half"),
        ("battery-outline", "battery-low"),
    ):
        assert find_icon(f"mdi:{name}", {}) == ICONS[ours]
    assert find_icon("mdi:bell-off", {}) is None


@pytest.mark.parametrize(("width", "dark"), [(4, "1200"), (10, "At: 12 00")])
def test_blink_colon_blinks_only_the_colon_and_in_step_with_the_seconds(width, dark):
    label = "At:" * (width == 10)
    content = {"text": label, "clock": "%H:%M", "blink_colon": True, "timezone": "UTC"}
    bench = shown(width, content, wall=NOON + 0.25)
    lit = f"{label} 12:00".strip()
    assert bench.film(1.3, reader(bench)) == [(0, lit), (0.25, dark), (0.75, lit), (1.25, dark)]


@pytest.mark.parametrize("since", [3598, "0:59:58", "2026-06-01T11:00:02Z"])
def test_countup(since):
    bench = shown(4, {"countup": since})
    assert bench.film(40, reader(bench)) == [(0, "59:58"), (1, "59:59"), (2, "1h00"), (32, "1h01")]


def test_a_count_up_ignores_a_step_of_the_clock_and_counts_the_time_without_power():
    bench = shown(8, {"countup": 0})
    bench.wall_offset += 500
    bench.wait(2)
    records = bench.hub.records()
    assert (bench.reads(), records["status"].display.save_interval) == ("0:02", float("inf"))
    records["status"].display.shift(-900)
    assert Bench(wall=NOON + 7700, monotonic=100, records=records).reads() == "2:00:00"


@pytest.mark.parametrize(
    ("left", "expected"),
    [(7100, "2h"), (5399, "1h"), (5400, "2h"), (89, "1m"), (90, "2m"), (47.6 * 3600, "2d")],
)
def test_a_short_form_is_the_nearest_true_one(left, expected):
    assert shown(8, {"text": "Dryer", "countdown": left}).reads() == f"Dryer {expected}"


def test_the_bridges_language_is_the_default():
    bench = Bench(bridge='language = "nl"')
    bench.send("set", {"clock": "%A", "timezone": "UTC"})
    assert bench.reads() == "maandag"
