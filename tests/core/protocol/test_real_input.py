"""Payloads as templates, shells and Python really write them."""

import json
import os
import random
import re
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scd_bridge.errors import BadValueError
from scd_bridge.protocol.parsing import content_keys, objects
from scd_bridge.protocol.parsing.lenient import loose_json, times
from scd_bridge.service.state_file import StateFile
from tests.core.bench import FORTY, Bench
from tests.core.reader import read_cells

EXAMPLES = int(os.environ.get("SCD_FUZZ", 300))
PATHS = ["set", "set/page/a", "set/notify"]


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize(
    ("payload", "shown"),
    [
        ("{'text': 'Door', 'uppercase': True, 'clock': None}", "DOOR"),
        (repr({"text": 'It\'s "on"\xa0\\ 1'}), 'It\'s "on" \\ 1'),
        ('{"text": "Door", "blink": false,}', "Door"),
        ('{"text": "Out\n    21°"}', "Out 21°"),
        ('{"text": "\n  Out\r\n\t21°\n"}', "Out 21°"),
        ('{"text": "He said "hi", twice", "align": "left"}', 'He said "hi", twice'),
        ("{'text': 'Bob's'}", "Bob's"),
        ('{"text": "C:\\Users"}', "C:\\Users"),
        ("{“text”: “Door”}", "Door"),
        ("{text: Hello, world, uppercase: true}", "HELLO, WORLD"),
        ("'{text:Door}'", "Door"),
        ('{\\"text\\": \\"Door\\"}', "Door"),
        ("{'text': 11.10}", "11.10"),
        ("{'text': '\\ud83d\\udd14',}", ":bell:"),
        ("{'text': 1+1}", "1+1"),
        ('{"message": "Hi"}', "Hi"),
        ('{"text": "Out", "value": unknown}', "Out --"),
        ('{"text": "Out", "value": , "unit": "W"}', "Out -- W"),
        ('{"value": 21,5, "unit": None}', "21,5"),
        ('{"value": .5}', "0.5"),
        ('{"value": 007}', "7"),
        ('{"value": "−1 234,5 €"}', "-1234,5 €"),
        ('{"value": "$5.20"}', "$5.20"),
        ('{"value": "-£1.10", "unit": "£"}', "-£1.10"),
        ('{"value": "3:45 PM"}', "3:45 PM"),
        ('{"value": "12,345", "decimals": 2}', "12,35"),
        (str({"value": Decimal("21.50")}), "21.50"),
        ('{"value": np.float64(21.5)}', "21.5"),
        ('{"text": "T", "countdown": 0:05:00}', "T 5:00"),
        ('{"text": "T", "countdown": -3}', "T 0:00"),
        ('{"text": "T", "countdown": "unknown"}', "T --"),
        ('{"text": "T", "chart": [null, "unavailable", NaN]}', "T --"),
        (b'{"text": "21.5\xb0C Gr\xfc\xdfe \x80"}', "21.5°C Grüße €"),
        (b'{"text": "21.5\xf8C"}', "21.5°C"),
        ('{"text": "21°"}\r\n'.encode("utf-16"), "21°"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_it_is_taken_as_meant(path, payload, shown):
    bench = Bench(FORTY)
    bench.send(path, payload)
    assert bench.errors == []
    assert read_cells(bench.seen()) == shown


def test_plain_text_from_a_windows_shell(bench):
    bench.send("set/text", b"21.5\xb0C")
    assert bench.reads() == bench.state["text"] == "21.5°C"


@pytest.mark.parametrize("blank", [" ", "\n  \n", "\xa0\u200b", '{"text": " "}'])
def test_white_space_alone_is_empty(bench, blank):
    bench.send("set/page/a", "A")
    bench.send("set/page/a", blank)
    bench.send("set/notify", blank)
    assert (bench.state["pages"], "nothing to show" in bench.errors[0]) == ([], True)


@pytest.mark.parametrize(
    ("progress", "percent"),
    [
        *[({"progress": 104}, 100), ({"progress": -1}, 0), ({"progress": "45 %"}, 45)],
        *[({"progress": "45,5"}, 45.5), ({"progress": 3, "min": 2, "max": 6}, 25)],
        *[({"progress": gone}, None) for gone in ("unknown", "", "None", float("nan"))],
        ({"progress": 3, "max": "unavailable"}, None),
    ],
)
def test_progress_never_holds_the_text_back(bench, progress, percent):
    bench.send("set", {"text": "old", "progress": 50})
    bench.send("set", {"text": "5.2kW", **progress})
    assert (bench.errors, bench.reads()[:5], bench.state.get("progress")) == ([], "5.2kW", percent)


@pytest.mark.parametrize(
    ("chart", "values"),
    [
        *[(same, [1, None, 3]) for same in ('[1, "unknown", "3"]', "(1, None, 3)", "[1,,3]")],
        *[(same, [1, None, 3]) for same in ('"1,,3"', '"[1, nan, 3,]"', '"1 - 3"', '"1;;3"')],
        *[
            (same, [1, 2, 3])
            for same in ("[1 2 3]", '"1,2,3"', '"1\\n2\\n3"', "\"['1', '2', '3']\"")
        ],
        *[(same, [1.72, 1.75]) for same in ('"1,72; 1,75"', '["1,72", "1,75"]', '"1.72 1.75"')],
    ],
)
def test_charts(bench, chart, values):
    bench.send("set", f'{{"chart": {chart}}}')
    assert (bench.errors, bench.state["chart"]) == ([], values)


@pytest.mark.parametrize(
    ("invalid", "shown"),
    [
        ({"value": "error", "unit": "W"}, "new -- W"),
        ({"value": "error", "decimals": 1}, "new --"),
        ({"value": [1]}, "new --"),
        ({"progress": "half"}, "new"),
        ({"countdown": "soon"}, "new --"),
        ({"countup": {"fortnights": 1}}, "new --"),
        ({"icon": ["sun"]}, "new"),
        ({"chart": [0, "broken"]}, "new___"),
    ],
)
def test_an_invalid_value_is_left_out_and_named(bench, invalid, shown):
    bench.send("set/text", "old")
    bench.send("set", {"text": "new", **invalid})
    key, [error] = next(iter(invalid)), bench.errors
    assert re.fullmatch(f"{key} .*; the rest is shown without it", error)
    assert bench.reads() == shown


def test_a_swapped_scale_costs_only_the_bar(bench):
    bench.send("set", {"text": "5kW", "progress": 50, "min": 100, "max": 0})
    assert (bench.reads(), ["swap them" in error for error in bench.errors]) == ("5kW", [True])


@pytest.mark.parametrize("nothing", ["null", "None", ""])
@pytest.mark.parametrize("key", ["progress", "chart", "countdown", "countup"])
@pytest.mark.parametrize(
    ("path", "more"), [("set", ""), ("set/page/a", ""), ("set/page/a", '"order": 1,')]
)
def test_a_lone_widget_that_turns_null_does_not_stay_up(bench, path, more, key, nothing):
    for value in (50, nothing):
        bench.send(path, f'{{{more} "{key}": {value}}}')
    assert (bench.reads(), bench.errors) == ("--", [])


def test_a_null_widget_beside_a_brightness_is_absent(bench):
    bench.send("set/text", "Hi")
    bench.send("set", {"brightness": 30, "countdown": None})
    assert (bench.reads(), bench.state["brightness"]) == ("Hi", 30)


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        ("{'text': 'Привет'}".encode("cp1251"), "code page is in doubt"),
        ('{"text": "Hi", "color": "#f00"}', "the LEDs have one colour"),
        ("{'txet': 'Hi'}", "did you mean 'text'"),
        ('{"text": "a", "message": "b"}', "only one of them"),
        ('{"text": "a" "icon": "b"}', "a comma is missing"),
        ('{"text": "a", "blink": true', "closing }"),
        ("{'text': 'a'} b", "not a valid JSON"),
        ("{'blink': True} b", "something follows its end"),
        ("{'text': __import__('os').getpid()}", "not a valid JSON"),
        ("{{ states('sensor.x') }}", "not a valid JSON"),
        ("{'chart': " + "[" * 4000 + "]" * 4000 + "}", "nested too deeply"),
        ("{'text': '" + "x" * 1025 + "'}", "over the limit of 1024"),
        (b"{text: " + b"\xb0x" * 513 + b"}", "over the limit of 1024"),
        ('{"text": 21, "unit": "W"}', "unit belongs to value"),
        ('{"clock": "%a", "language": "german"}', "a language's code"),
        ('{"clock": "%a", "language": "xx"}', "a language's code"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_a_doubt_or_a_mistake_is_refused_and_named(bench, payload, cause):
    bench.send("set/text", "KEEP")
    bench.send("set", payload)
    [error] = bench.errors
    assert cause in error
    assert bench.reads() == "KEEP"


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        ('{"chart": "1,72 1,75"}', "chart is in doubt: the commas"),
        ('{"chart": "1,72, 1,75"}', "chart is in doubt: the commas"),
        ('{"chart": [1,72 1,75]}', "chart is in doubt: the commas"),
        ('{"value": "12,345"}', "decimals or thousands"),
        ('{"value": "1,234", "decimals": 0}', "decimals or thousands"),
        ('{"value": "5 kW", "unit": "W"}', "send the number alone"),
        ('{"countdown": "18:00"}', "minutes, hours or a time of day"),
        ('{"countdown": "01/02/2027 18:00"}', "its day or its month"),
        ('{"countdown": "Mon Jun  1 07:05:00 CST 2026"}', "one time zone"),
        ('{"value": "10,002"}', "decimals or thousands"),
        ('{"value": "1.2.3", "decimals": 1}', "value must be a number"),
        ('{"value": "21..5", "unit": "W"}', "value must be a number"),
        ('{"unit": "W", "value": ' + "9" * 70 + "}", "value must be a number"),
        ('{"value": "' + "x" * 1025 + '"}', "over the limit of 1024"),
        ('{"value": {"a": 1}}', "a number or words"),
        ('{"progress": "error"}', "progress must be a number"),
        ('{"progress": true}', "progress must be a number"),
        ('{"progress": "10,002", "max": 20000}', "decimals or thousands"),
        ('{"progress": 5, "max": "10,002"}', "max is in doubt"),
        ('{"progress": 1e999}', "progress cannot be read"),
        ('{"chart": ["low", "high"]}', "chart has a value"),
        ('{"chart": "' + "1 " * 1025 + '"}', "up to 1024 numbers"),
        ("{'chart': [[1], [2]]}", "one flat list"),
        ('{"chart": [1], "min": 5, "max": 2}', "swap them"),
        ('{"countdown": "soon"}', "countdown must be seconds or a time"),
        ('{"countup": [1]}', "countup must be seconds or a time"),
    ],
    ids=lambda value: ascii(value)[:40],
)
@pytest.mark.parametrize("path", PATHS)
def test_an_old_reading_never_outlives_an_update_that_cannot_be_used(bench, path, payload, cause):
    same = '{"id": "a", ' if path == "set/notify" else "{"
    bench.send(path, same + '"value": "9,998"}')
    assert read_cells(bench.seen()) == "9,998"
    bench.send(path, same + payload[1:])
    [error] = bench.errors
    assert cause in error
    assert bench.reads().removesuffix(" W") == "--"


@pytest.mark.parametrize(
    "words",
    [
        *["Open", "error", "true", "2-1", "120/80", "3D printing", "A1", "?", "21..5 kW", "1,2,3"],
        *["192.168.1.42", "192.168.100.200", "10.0.0.1:8080", "10.0.0.0/24", "fe80::1234:5678"],
        *["1.2.3", "2026.12.1", "v1.10", "6.6.31+rpt-rpi-v8", "2.4.1 LTS", "1.2.3b"],
        *["2026-12-24", "24.12.", "24.12.2026", "2026.12.24", "24.12. 18:00", "12:34:56.789"],
        *["00:11:22:33:44:55", "b8:27:eb:12:34:56", "0.52 0.58 0.59", "0,52, 0,58, 0,59"],
        *["00123456", "01067", "12345678AB", "5CD1234XYZ", "1234 5678 9012", "+49 170 123 456"],
    ],
)
def test_a_value_that_is_not_a_number_is_words(words):
    bench = Bench(FORTY)
    bench.send("set", {"value": words})
    assert bench.errors == []
    assert bench.reads() == bench.state["value"] == words


def test_any_ip_address_is_shown_as_it_is():
    bench, dice = Bench(FORTY), random.Random(1)
    for _ in range(200):
        address = ".".join(str(dice.randrange(dice.choice([0, 100]), 256)) for _ in range(4))
        bench.send("set", {"text": "IP", "value": address})
        assert bench.reads() == f"IP {address}"
    assert bench.errors == []


@pytest.mark.parametrize(
    ("content", "shown"),
    [
        ({"value": "1.234.567"}, "1234567"),
        ({"value": "1.234.567.890"}, "1234567890"),
        ({"value": "192.168.100.200", "unit": "B"}, "192168100200 B"),
        ({"value": "00123456", "decimals": 0}, "123456"),
        ({"value": "12345kWh"}, "12345 kWh"),
    ],
)
def test_a_number_that_resembles_a_code_is_still_a_number(content, shown):
    bench = Bench(FORTY)
    bench.send("set", content)
    assert (bench.reads(), bench.errors) == (shown, [])


COLOURED = [
    *["\x1b[32mOK\x1b[0m", "\x1b[1;38;5;208mOK\x1b[m", "\x1b[38:2::255:0:0mOK", "\x9b32mOK"],
    *["\x1b[2K\x1b[?25l\x1b[1GOK", "\x1b[32mOK\x1b(B\x1b[m", "\x1b7O\x1b8K", "OK\x1b[3"],
    *["\x1b]0;pi@rack: ~\aOK", "\x1b]8;;http://a/b\x1b\\OK\x1b]8;;\x1b\\", "\x1bPq#0\x1b\\OK"],
    *[r"\e[32mOK\e[0m", r"\033[0;32mOK\033[0m", r"\x1B[32mOK\x1b[K", r"\u001b[32mOK\u001b[0m"],
    *["^[[32mOK^[(B^[[m", "#033[32mOK#033[0m", r"\e]0;title\aOK", r"\e]8;;a\e\\OK\e]8;;\e\\"],
]


@pytest.mark.parametrize("coloured", COLOURED, ids=ascii)
def test_a_terminals_escape_sequences_are_dropped(bench, coloured):
    for path, payload in [
        ("set/text", coloured),
        ("set", {"text": coloured}),
        ("set", {"value": coloured}),
        ("set", {"text": "Far too long to stand", "short": coloured}),
        ("set/page/a", coloured),
        ("set/notify", coloured),
    ]:
        bench.send("set/clear")
        bench.send(path, payload)
        assert (bench.reads(), bench.errors) == ("OK", []), payload


@pytest.mark.parametrize("escape", ["\x1b", r"\e", r"\033", r"\x1b", r"\u001b"], ids=ascii)
def test_a_coloured_reading_in_json_that_a_shell_put_together(bench, escape):
    bench.send("set", f'{{"value": "{escape}[31m21.299999{escape}[0m", "unit": "W"}}')
    assert (bench.reads(), bench.errors) == ("21.3 W", [])


def test_escape_sequences_do_not_count_towards_a_texts_limit(bench):
    bench.send("set/text", "\x1b[32ma\x1b[0m" * 1000)
    assert (bench.state["text"], bench.errors) == ("a" * 1000, [])


@pytest.mark.parametrize("text", ["[32m] [OK]", r"C:\etc\e[x]", "2^[n]", "Order #033", r"\e]0;a"])
def test_text_that_only_resembles_an_escape_sequence_stays(text):
    bench = Bench(FORTY)
    bench.send("set/text", text)
    assert bench.reads() == text


@pytest.mark.parametrize(
    ("value", "shown"), [("007", "007"), ("18m", "18m"), (21.299999, "21.3"), ("unknown", "--")]
)
def test_short_value_makes_words_of_all_but_a_plain_or_missing_number(bench, value, shown):
    bench.send("set", {"value": value, "short_value": "x"})
    assert bench.reads() == shown


class DatetimeOf32Bits(datetime):
    """Fails where a 32-bit `time_t` makes Python fail."""

    @classmethod
    def fromtimestamp(cls, seconds, zone=None):
        raise OverflowError("timestamp out of range for platform time_t")

    def timestamp(self):
        if self.tzinfo is None:
            raise OverflowError("timestamp out of range for platform time_t")
        return super().timestamp()


def test_a_time_after_2038_on_a_32_bit_system(bench, monkeypatch):
    for module in (content_keys, times):
        monkeypatch.setattr(module, "datetime", DatetimeOf32Bits)
    in_2040 = datetime(2040, 6, 1, 12, tzinfo=UTC)
    for written in (in_2040.timestamp(), in_2040.isoformat()):
        bench.send("set", {"countdown": written})
        assert bench.reads() == "5114d 0h"
    bench.send("set", {"countdown": "2040-06-01T12:00:00"})
    [error] = bench.errors
    assert "32-bit system; add an offset" in error


IN_FIVE_MINUTES = datetime(2026, 6, 1, 12, 5, tzinfo=UTC)


@pytest.mark.parametrize(
    "written",
    [
        *["0:05:00", "00:05:00", "0:04:59.500000", "0 days 00:05:00", "PT5M", "P0DT0H5M0S"],
        *["5m", "5 minutes", "4 min 60 s", "0h05", "300s", "300,0", {"hours": 0, "minutes": "5"}],
        *[IN_FIVE_MINUTES.timestamp(), str(int(IN_FIVE_MINUTES.timestamp() * 1000))],
        *["2026-06-01 14:05:00+02:00", "2026-06-01T14:05:00,000000000+02:00", "2026-06-01 14:05"],
        *["Mon Jun  1 12:05:00 UTC 2026", "Mon Jun  1 02:05:00 PM CEST 2026\n"],
        *["Mon 01 Jun 2026 08:05:00 AM EDT", "Mon  1 Jun 15:05:00 +03 2026"],
        *["Mon, 01 Jun 2026 14:05:00 +0200", "Mon, 01 Jun 2026 12:05:00 GMT"],
        *[
            "Mon Jun  1 14:05:00 2026",
            "Mo 1. Jun 14:05:00 CEST 2026",
            "lun. 01 juin 2026 14:05:00 CEST",
        ],
        *["01.06.2026 14:05", "2026/06/01 14:05:00", "2026-06-01 12:05:00 UTC"],
        *["June 1, 2026 2:05 PM", "Monday, June 1, 2026 at 14:05"],
    ],
    ids=str,
)
def test_five_minutes_however_they_are_written(bench, written):
    bench.send("set", {"countdown": written, "timezone": "Europe/Berlin"})
    assert (bench.errors, bench.reads()) == ([], "5:00")


@pytest.mark.parametrize(
    "value",
    [
        timedelta(minutes=5),
        IN_FIVE_MINUTES,
        IN_FIVE_MINUTES.astimezone(ZoneInfo("Asia/Tokyo")),
        IN_FIVE_MINUTES.astimezone(timezone(timedelta(hours=-3, minutes=-30))),
    ],
)
def test_times_within_a_printed_dict(bench, value):
    bench.send("set", str({"countdown": value, "blink": False}))
    assert (bench.errors, bench.reads()) == ([], "5:00")


def test_a_duration_may_be_written_out(bench):
    bench.send("set/notify", {"text": "A", "duration": "0:00:02"})
    assert bench.film(5) == [(0, "A"), (2, "")]


@settings(max_examples=EXAMPLES)
@given(st.timedeltas(timedelta(days=-400), timedelta(days=400)))
def test_every_length_that_python_prints(length):
    for written in (str(length), repr(length)):
        assert times.length(written) == pytest.approx(length.total_seconds(), abs=1e-5)


@settings(max_examples=EXAMPLES)
@given(
    st.datetimes(datetime(2001, 1, 1), datetime(2200, 1, 1), timezones=st.just(UTC)),
    st.sampled_from(["%a %b %e %H:%M:%S %Z %Y", "%a %d %b %Y %r %Z", "%a, %d %b %Y %T %z", "%c"]),
)
def test_every_time_that_date_prints(moment, pattern):
    assert times.point(moment.strftime(pattern), UTC, None) == moment.replace(microsecond=0)


plain = st.none() | st.booleans() | st.integers(-(10**15), 10**15) | st.floats(-1e30, 1e30)
members = st.dictionaries(
    st.from_regex(r"[a-z_]{1,9}", fullmatch=True), plain | st.text() | st.lists(plain | st.text())
)


@settings(max_examples=EXAMPLES)
@given(members)
def test_repr_and_json_read_back_as_they_were(given_members):
    for written in (repr(given_members), json.dumps(given_members, indent=1)):
        assert json.loads(loose_json.to_strict(written)) == given_members


PIECES = [
    *"{}[](),:'\"\\ \n-+.;%“”",
    *["text", "value", "chart", "countdown", "countup", "progress", "unit", "icon", "min", "max"],
    *[
        "1",
        "23",
        "456",
        "0",
        "e",
        "e999",
        "²",
        "٣",
        "None",
        "nan",
        "days",
        "h",
        "PT",
        "Jun",
        "2026",
    ],
    *["datetime.timedelta(", "datetime.datetime(", "tzinfo=", "seconds=", "\\u", "\\ud800", "UTC"],
]
scraps = st.lists(st.sampled_from(PIECES), max_size=14).map("".join)


@settings(max_examples=EXAMPLES)
@given(scraps | st.binary())
def test_fuzz_the_object_reader(scrap):
    payload = b"{" + (scrap if isinstance(scrap, bytes) else scrap.encode()) + b"}"
    try:
        found = objects.split_object(objects.decode_payload(payload))
    except BadValueError as error:
        found, words = {}, str(error)
    else:
        words = ""
    assert words.isprintable()
    for raw in found.values():
        json.loads(bytes(raw))


@settings(max_examples=EXAMPLES)
@given(
    st.sampled_from(["value", "chart", "countdown", "countup", "progress", "icon", "language"]),
    scraps,
    st.sampled_from(['{{"text": "a", "{}": "{}"}}', "{{{}: {}}}", '{{"{}": [{}]}}']),
)
def test_fuzz_the_widgets(key, scrap, form):
    bench = Bench('part = "SCDQ5541"\nload = 8')
    bench.send("set", form.format(key, scrap))
    bench.wait(1)
    assert bench.board.objections == []
    assert all(message.isprintable() for message in bench.errors)
    file, records = StateFile(Path(), "boot"), bench.hub.records()
    assert file._decode(file.encode(records, 0), 0, []) == records
