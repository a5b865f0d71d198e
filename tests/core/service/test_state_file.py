"""What is saved, when, and what happens to a file that cannot be used."""

import json
import os
from itertools import pairwise
from pathlib import Path

import pytest

from scd_bridge.protocol.retained import Delivery
from scd_bridge.service.saver import Saver
from scd_bridge.service.state_file import StateFile
from tests.core.bench import NOON, Bench

FORMAT_1 = Path(__file__).with_name("state-format-1.json")
FORMAT_2 = Path(__file__).with_name("state-format-2.json")
FORMAT_3 = Path(__file__).with_name("state-format-3.json")
TWO = 'part = "SCD5583A"\nload = 8\n[displays.other]\npart = "SCD5583A"\nload = 7'


def reopen(path, boot, monotonic, **options):
    warnings = []
    records = StateFile(path, boot).load(monotonic, warnings.append)
    return Bench(monotonic=monotonic, records=records, **options), warnings


def store(bench, path, boot="first"):
    file = StateFile(path, boot)
    file.replace(file.encode(bench.hub.records(), bench.time))


def test_an_announced_button_is_remembered_when_its_display_is_removed_too(tmp_path):
    first = Bench(TWO + "\n[buttons.desk]\npin = 17\n[mqtt]\ndiscovery = true")
    first.hub.announcer.connected(first.time)
    for batch in first.hub.announcer.batches():
        first.hub.announcer.answered(batch, None)
    records = first.hub.records()
    assert [len(record.announced_buttons) for record in records.values()] == [1, 0]
    file = StateFile(tmp_path / "state", "first")
    file.replace(file.encode({"removed": records["status"]}, first.time))
    store(reopen(file.path, "second", 5)[0], file.path)

    later, warnings = reopen(file.path, "third", 5)
    later.hub.announcer.connected(later.time)
    [batch] = later.hub.announcer.batches()
    assert ("homeassistant/event/scd-hall/desk-button/config", b"", True) in batch.messages
    later.hub.announcer.answered(batch, None)
    assert not any(record.announced_buttons for record in later.hub.records().values())
    assert warnings == []


@pytest.fixture
def path(tmp_path):
    return tmp_path / "state.json"


def test_format_1_opens_whole(path):
    path.write_bytes(FORMAT_1.read_bytes())
    bench, warnings = reopen(path, "another boot", 7)
    assert warnings == []
    expected = {
        "state": "ON",
        "brightness": 102,
        "duty": 100,
        "text": "Grüße:up:",
        "align": "right",
        "scroll": "bounce",
        "smooth": True,
        "speed": 2.5,
        "blink": False,
        "uppercase": False,
        "pages": ["tea", "clock", "bars", "date"],
        "glyphs": ["up"],
        "duration": 5,
        "between": False,
        "pinned": None,
        "indicators": [],
        "notifications": 1,
    }
    assert bench.state.items() >= expected.items()
    assert bench.reads() == "HELD"
    bench.send("set/dismiss", "door")
    assert bench.film(9)[:4] == [(0, "  Grüße↑"), (5, "T 1:25"), (6, "T 1:24"), (7, "21:00")]
    bench.wait(600)
    assert {("finished", "tea"), ("expired", "bars")} <= set(bench.events)
    store(bench, path)
    assert "set/text" in json.loads(path.read_text())["displays"]["status"]["retained"]


def holds(new, old):
    """Tell whether JSON has all that the older had."""
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return all(holds(*pair) for pair in zip(new, old, strict=True))
    return new == old


@pytest.mark.parametrize("fixture", [FORMAT_1, FORMAT_2, FORMAT_3], ids=["1", "2", "3"])
def test_each_format_is_written_back_as_format_4_with_nothing_lost(path, fixture):
    path.write_bytes(fixture.read_bytes())
    old = json.loads(fixture.read_bytes())
    bench, warnings = reopen(path, old["boot"], old["saved_at"], wall=NOON + 10)
    store(bench, path, old["boot"])
    assert warnings == []
    assert holds(json.loads(path.read_bytes()), old | {"version": 4})


def test_format_2_opens_whole(path):
    path.write_bytes(FORMAT_2.read_bytes())
    bench, _ = reopen(path, "another boot", 8)
    expected = {
        "duration": 2,
        "between": True,
        "pages": ["first", "out", "trend", "since", "away", "storm"],
        "pinned": "out",
        "indicators": ["post", "rain"],
        "notifications": 1,
        "language": "de",
    }
    assert bench.state.items() >= expected.items()
    assert bench.reads() == "LEAK"
    bench.send("set/dismiss", "leak")
    assert bench.film(30, lambda: bench.reads()[:5] == "STORM") == [(0, True), (20, False)]
    assert bench.film(99, lambda: bench.state["indicators"])[1:] == [(30, ["post"])]


def test_format_3_opens_whole(path):
    path.write_bytes(FORMAT_3.read_bytes())
    bench, warnings = reopen(path, "another boot", 8)
    expected = {
        "state": "OFF",
        "short": ["Wash"],
        "short_value": ["Done"],
        "pages": ["trend", "price", "leak", "open"],
        "pinned": "open",
        "indicators": ["post"],
        "notifications": 1,
    }
    assert (warnings, bench.state.items() >= expected.items()) == ([], True)
    assert bench.film(86400) == [(0, "LEAK"), (86390, "COLD")]
    bench.send("set/dismiss", "freezer")
    bench.send("set/state", "ON")
    assert bench.reads().startswith("3 open")


def test_everything_lasting_comes_back(bench, path):
    bench.send("set/glyph/g", "##### " * 5)
    bench.send("set", {"text": "a:g:", "progress": 40, "state": "OFF", "brightness": 9, "speed": 7})
    bench.send("set/page/b", {"chart": [1, 2.5], "duration": 9, "lifetime": 50})
    bench.send("set/notify", {"text": "H", "hold": True, "wake": True, "priority": "warning"})
    bench.send("set/notify", {"text": "PASSING", "wake": True})
    store(bench, path)
    again, _ = reopen(path, "first", bench.time)
    assert (again.state, again.reads()) == (bench.state | {"notifications": 1}, "H")
    assert again.hub.records() == bench.hub.records()
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("wall", [0, NOON, NOON + 10**8])
@pytest.mark.parametrize(("boot", "monotonic", "left"), [("first", 1050, 50), ("second", 3, 70)])
def test_a_lifetime_goes_on_whatever_the_wall_clock_says(bench, path, wall, boot, monotonic, left):
    bench.send("set/page/a", {"text": "A", "lifetime": 100})
    bench.wait(30)
    store(bench, path)
    again, _ = reopen(path, boot, monotonic, wall=wall)
    assert again.film(200) == [(0, "A"), (left, "")]


def test_a_display_that_left_the_configuration_keeps_its_state(path):
    bench = Bench(TWO)
    bench.send("set/text", "MINE", display="other")
    store(bench, path)
    store(reopen(path, "first", 2000)[0], path)
    assert reopen(path, "first", 3000, display=TWO)[0].reads("other") == "MINE"


@pytest.mark.parametrize(
    ("spoil", "kind"),
    [
        (lambda raw: b"", "damaged"),
        (lambda raw: raw[:200], "damaged"),
        (lambda raw: b"\0" * len(raw), "damaged"),
        (lambda raw: b'{"a":' + b"[" * 100_000, "damaged"),
        (lambda raw: raw.replace("ü".encode(), b"\xfc"), "damaged"),
        (lambda raw: raw.replace(b'"version": 1', b'"version": 5'), "newer"),
    ],
)
def test_a_file_that_cannot_be_used_is_kept_aside_and_reported(path, spoil, kind):
    spoilt = spoil(FORMAT_1.read_bytes())
    for number in (1, 2):
        path.write_bytes(spoilt)
        bench, [warning] = reopen(path, "boot", 1)
        assert f"kept as state.json.{kind}-{number}" in warning
        assert path.with_name(f"state.json.{kind}-{number}").read_bytes() == spoilt
        assert bench.reads() == ""


@pytest.mark.parametrize(
    ("good", "bad", "lost", "pages"),
    [
        (b"Asia/Tokyo", b"Asia/Toky0", "the page 'clock'", ["tea", "bars", "date"]),
        (b"%H:%M", b"%99999999H", "the page 'clock'", ["tea", "bars", "date"]),
        (b'"name": "tea"', b'"name": "tea", "x": 1', "the page 'tea'", ["clock", "bars", "date"]),
        (b'"name": "tea"', b'"name": 7', "one page", ["clock", "bars", "date"]),
        (b'"speed": 2.5', b'"speed": 0', "the text", ["tea", "clock", "bars", "date"]),
        (b'"HELD"', b'"HELD", "timezone": "x"', "a part", ["tea", "clock", "bars", "date"]),
    ],
)
def test_a_part_that_no_longer_loads_costs_no_alarm(path, good, bad, lost, pages):
    spoilt = FORMAT_1.read_bytes().replace(good, bad)
    path.write_bytes(spoilt)
    bench, [warning] = reopen(path, "boot", 1)
    assert bench.reads() == "HELD"
    assert bench.state["pages"] == pages
    assert lost in warning
    assert "kept as state.json.damaged-1" in warning
    assert path.with_name("state.json.damaged-1").read_bytes() == spoilt


def test_a_display_that_no_longer_loads_costs_no_other(path):
    bench = Bench(TWO)
    bench.send("set/brightness", 77)
    bench.send("set/notify", {"text": "FIRE", "hold": True}, display="other")
    store(bench, path)
    path.write_bytes(path.read_bytes().replace(b'"brightness":77', b'"brightness":777'))
    again, [warning] = reopen(path, "first", 2000, display=TWO)
    assert again.reads("other") == "FIRE"
    assert "the whole state of 'status'" in warning


@pytest.mark.parametrize("path_to", ["set", "set/page/a", "set/notify"])
def test_a_count_up_is_true_after_a_corrected_clock_and_a_reboot(path, path_to):
    bench = Bench(wall=NOON - 30 * 86400)
    disk = Disk(bench, path)
    bench.send(path_to, {"countup": 0} | ({"hold": True} if "notify" in path_to else {}))
    disk.run(10)
    bench.wall_offset += 30 * 86400
    bench.hub.clock_changed()
    bench.turn()
    disk.run(2)
    assert reopen(path, "after a power cut", 5, wall=NOON + 3600)[0].reads() == "1:00:00"


def test_a_write_that_fails_leaves_the_old_file(bench, path, monkeypatch):
    store(bench, path)
    before = path.read_bytes()
    bench.send("set/text", "NEW")
    monkeypatch.setattr(os, "fsync", lambda _: os.close(-1))
    with pytest.raises(OSError, match="Bad file"):
        store(bench, path)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (before, [path])


class Disk:
    """A saver on the bench's clock, and the times at which it wrote."""

    def __init__(self, bench, path):
        self.bench, self.writes = bench, []
        self.saver = Saver(StateFile(path, "boot"), bench.hub, self.wrote, bench.time)

    def wrote(self):
        self.writes.append(round(self.bench.time - self.bench.started, 2))

    def run(self, seconds):
        for _ in range(round(seconds * 4)):
            self.saver.poll(self.bench.time)
            self.saver.wait()
            self.bench.wait(0.25)


def test_a_change_is_saved_within_two_seconds_and_nothing_else_is(bench, path):
    disk = Disk(bench, path)
    bench.send("set", {"clock": "%S"})
    disk.run(2)
    assert reopen(path, "boot", 2000)[0].state["clock"] == "%S"
    bench.send("set", {"clock": "%S"})
    bench.send("set/notify", "PASSING")
    bench.send("set/watch")
    disk.run(200)
    assert disk.writes == [1]


def test_steady_change_slows_to_one_write_a_minute_and_a_clean_stop_saves(bench, path):
    disk = Disk(bench, path)
    for number in range(400):
        bench.send("set/text", str(number))
        disk.run(1)
    assert disk.writes[9] <= 20
    assert [b - a for a, b in pairwise(disk.writes[10:])] == [60] * 5
    disk.saver.save_now(bench.time)
    assert reopen(path, "boot", 2000)[0].reads() == "399"


def test_a_running_lifetime_is_saved_each_minute_without_using_up_the_burst(bench, path):
    disk = Disk(bench, path)
    bench.send("set/page/a", {"text": "A", "lifetime": 1000})
    disk.run(900)
    assert disk.writes == list(range(1, 900, 60))
    assert reopen(path, "after a power cut", 5)[0].film(500) == [(0, "A"), (159, "")]
    bench.send("set/text", "SOON")
    disk.run(2)
    assert reopen(path, "boot", 1902)[0].state["text"] == "SOON"


def test_a_full_disk_costs_one_warning_and_is_tried_again(bench, path):
    disk = Disk(bench, path)
    for text in ("ONE", "TWO"):
        path.with_name("state.json.new").symlink_to("/dev/full")
        bench.send("set/text", text)
        disk.run(2)
        bench.turn()
    [warning] = bench.errors
    assert ("No space left" in warning, bench.reads(), path.exists()) == (True, "TWO", False)
    disk.run(60)
    assert reopen(path, "boot", 2000)[0].reads() == "TWO"


URGENT = [
    ("set/notify", {"id": "leak", "text": "LEAK", "hold": True}),
    ("set/notify", {"id": "leak", "text": "FLOOD", "hold": True}),
    ("set/dismiss", "leak"),
    ("set/state", "OFF"),
    ("set/pin", "a"),
    ("set/pin", ""),
]


def flood(bench, number, display, alarm_id="busy"):
    bench.send("set/state", number % 2, display=display)
    bench.send("set/page/a", str(number), display=display)
    bench.send("set/pin", "a" * (number % 2), display=display)
    bench.send("set/dismiss", "*", display=display)
    bench.send("set/notify", {"id": alarm_id, "text": number, "hold": True}, display=display)


def test_alarms_power_and_pins_are_saved_at_once_however_busy_it_is(path):
    bench = Bench(TWO)
    disk = Disk(bench, path)
    bench.send("set/page/a", "A")
    for number in range(100 + len(URGENT)):
        flood(bench, number, "other")
        bench.send("set/text", str(number))
        if number >= 100:
            bench.send(*URGENT[number - 100])
        disk.run(1.25)
        if number >= 100:
            on_disk = reopen(path, "boot", bench.time, display=TWO)[0].hub.records()
            assert on_disk["status"] == bench.hub.records()["status"]


def test_an_alarm_with_a_live_value_does_not_hold_up_the_next(bench, path):
    disk = Disk(bench, path)
    for number in range(100):
        bench.send("set/notify", {"id": "hot", "text": number, "hold": True})
        disk.run(1)
    bench.send("set/notify", {"text": "FIRE", "hold": True, "priority": "critical"})
    disk.run(1.25)
    assert reopen(path, "boot", 2000)[0].reads() == "FIRE"


def test_an_alarm_that_flaps_does_not_hold_up_another(bench, path):
    disk = Disk(bench, path)
    for number in range(200):
        bench.send("set/text", str(number))
        if number % 2:
            bench.send("set/dismiss", "door")
        else:
            bench.send("set/notify", {"id": "door", "text": "Door", "hold": True})
        disk.run(5)
    assert len(disk.writes) < 70
    for name in ("LEAK", "FIRE"):
        bench.send("set/dismiss", "*")
        bench.send("set/notify", {"text": name, "hold": True})
        disk.run(1.25)
        assert reopen(path, "boot", 3000)[0].reads() == name


def test_a_flood_of_urgent_changes_slows_to_one_write_a_minute(path):
    bench = Bench(TWO)
    disk = Disk(bench, path)
    for number in range(300):
        for display in ("status", "other"):
            flood(bench, number, display)
        disk.run(1.25)
    late = [when for when in disk.writes if when > 70]
    assert len(disk.writes) < 50
    assert {b - a for a, b in pairwise(late)} == {60}


@pytest.mark.parametrize("ids", [1, 5, 100])
@pytest.mark.parametrize(
    ("to", "alarm"), [("set/notify", {"hold": True}), ("set/page/fire", {"wake": True})]
)
def test_a_new_alarm_is_saved_at_once_after_any_flood(bench, path, ids, to, alarm):
    disk = Disk(bench, path)
    for number in range(100):
        flood(bench, number, "status", alarm_id=number % ids)
        disk.run(1.25)
    bench.send(to, {"text": "FIRE", "priority": "critical"} | alarm)
    disk.run(1.25)
    assert reopen(path, "boot", 2000)[0].reads() == "FIRE"


def test_held_ones_that_take_turns_and_a_passing_countdown_cause_no_write(bench, path):
    disk = Disk(bench, path)
    for text in "AB":
        bench.send("set/notify", {"text": text, "hold": True})
    bench.send("set/notify", {"countdown": 200})
    disk.run(300)
    assert disk.writes == [1]


@pytest.mark.parametrize("wrapped", [False, True])
@pytest.mark.parametrize("delivery", [Delivery.LIVE, Delivery.LIVE_RETAINED, Delivery.REPLAY])
def test_what_is_not_kept_causes_no_write_at_all(bench, path, wrapped, delivery):
    disk = Disk(bench, path)
    for number in range(6):
        for to, content in (
            ("page/a", {"countdown": 30 + number}),
            ("indicator/a", {"icon": number}),
        ):
            to, payload = f"set/{to}", content | {"keep": False, "lifetime": 70}
            if wrapped:
                to, payload = "set/request", {"ref": number, "to": to, "payload": payload}
            bench.send(to, payload, delivery=delivery)
        ignored = wrapped and delivery is Delivery.REPLAY
        assert bench.state["pages"] == bench.state["indicators"] == ([] if ignored else ["a"])
        disk.run(80 if number % 3 == 2 else 2)
    assert (disk.writes, bench.reads()) == ([], "")


@pytest.mark.parametrize("to", ["set/page/a", "set/indicator/a"])
def test_nor_does_a_retained_one_that_comes_and_goes(bench, path, to):
    disk = Disk(bench, path)
    for icon in ("bell", "") * 3:
        bench.send(to, {"icon": icon, "keep": False}, delivery=Delivery.LIVE_RETAINED)
        assert bool(bench.reads()) == bool(icon)
        disk.run(10)
    assert disk.writes == []

    bench.send(to, {"icon": "sun"})
    disk.run(2)
    after = reopen(path, "boot", 2000)[0]
    after.send(to, {"icon": "", "keep": False}, delivery=Delivery.REPLAY)
    assert after.reads().strip() == ":sun:"


def test_a_page_that_is_no_longer_kept_leaves_the_file_with_one_write(bench, path):
    disk = Disk(bench, path)
    for keep in (True, False, False):
        bench.send("set/page/a", {"text": bench.time, "keep": keep, "lifetime": 999})
        disk.run(50)
    assert (disk.writes, reopen(path, "boot", 2000)[0].state["pages"]) == ([1, 51], [])


def test_the_end_of_a_kept_indicator_is_saved(bench, path):
    disk = Disk(bench, path)
    bench.send("set/indicator/a", {"icon": "!", "lifetime": 10})
    disk.run(200)
    assert disk.writes == [1, 11]


ALERT = {"text": "Cold", "priority": "critical", "wake": True, "lifetime": 86400}


@pytest.mark.parametrize(
    "reading", [lambda n: {"value": n / 10 - 9}, lambda n: {"text": f"Cold {n}°"}]
)
@pytest.mark.parametrize("acknowledged", [False, True])
def test_an_alert_that_stands_for_a_day_costs_a_handful_of_writes(
    bench, path, reading, acknowledged
):
    disk = Disk(bench, path)
    for number in range(288):
        snooze = {"acknowledged": True, "snooze": 86400 - 300 * number} if acknowledged else {}
        bench.send("set/page/cold", ALERT | reading(number) | snooze)
        disk.run(2)
        bench.time += 298
        bench.turn()
    assert len(disk.writes) == 4
    assert reopen(path, "after a power cut", 5)[0].state["pages"] == ["cold"]


@pytest.mark.parametrize("wake", [False, True])
def test_an_alert_its_words_its_acknowledgement_and_its_end_are_saved_at_once(bench, path, wake):
    disk = Disk(bench, path)
    for number in range(20):  # this uses up the writes of ordinary changes
        bench.send("set/text", str(number))
        disk.run(1.25)
    for to, payload in (
        ("set/page/cold", ALERT | {"wake": wake}),
        ("set/page/cold", ALERT | {"wake": wake, "text": "Warm"}),
        ("set/acknowledge", "cold"),
        ("set/page/cold", {"acknowledged": False}),
        ("set/page/cold", ""),
    ):
        bench.send(to, payload)
        disk.run(1.25)
        assert reopen(path, "boot", bench.time)[0].hub.records() == bench.hub.records()


@pytest.mark.parametrize(("boot", "monotonic", "left"), [("first", 1200, 400), ("second", 3, 500)])
@pytest.mark.parametrize("page", [ALERT, {"text": "Cold", "snooze": 600}])
def test_an_acknowledgement_outlives_a_restart(bench, path, page, boot, monotonic, left):
    bench.send("set/page/cold", page)
    bench.send("set/acknowledge")
    bench.send("set/state", "OFF" if "wake" in page else "ON")
    bench.wait(100)
    store(bench, path)
    again, _ = reopen(path, boot, monotonic)
    assert again.state == bench.state
    assert again.film(600) == [(0, ""), (left, "Cold")]


@pytest.mark.parametrize("to", ["set/page/a", "set/indicator/a"])
def test_renewing_a_delay_writes_nothing_and_a_restart_starts_it_again(bench, path, to):
    disk = Disk(bench, path)
    for _ in range(5):
        bench.send(to, {"icon": "offline", "delay": 100, "lifetime": 150})
        disk.run(90)
    assert disk.writes == [1]
    again, _ = reopen(path, "boot", bench.time)
    assert again.film(200, lambda: again.reads().strip()) == [
        (0, ""),
        (100, ":offline:"),
        (150, ""),
    ]
