"""Pages in the configuration, from a device's payload to the dots.

The payloads are our own, in the shapes that those devices publish.
"""

import json
import random

import pytest

from scd_bridge.errors import ConfigError
from tests.core.bench import Bench

TEN = 'part = "SCD55100A"\nload = 8\n'
ROOM = 'text = "In"\nunit = "°C"\n'
DOOR = 'text = "Door"\nfield = "contact"\nwords = { false = "Open", true = "" }\n'
LEAK = 'text = "Sink"\nwords = { ON = "WET", OFF = "" }\npriority = "critical"\nwake = true\n'
ZIGBEE = '{"battery":97,"humidity":41.27,"linkquality":112,"temperature":21.5,"update":{"x":null}}'
TASMOTA = (
    '{"Time":"2026-06-01T12:00:00","AM2301":{"Temperature":19.4,"Humidity":nan},"DS18B20":null,'
    '"PMS5003":{"PM2.5":7},"ENERGY":{"Power":[12,30]},"TempUnit":"C"}'
)


def following(keys=ROOM, more="", **options):
    return Bench(f'{TEN}[displays.status.pages.room]\ntopic = "t"\n{keys}\n{more}', **options)


def publish(bench, payload, retained=False, topic="t"):
    raw = payload if isinstance(payload, bytes) else payload.encode()
    bench.hub.followers.receive(topic, raw, retained, bench.now)
    bench.turn()


@pytest.mark.parametrize(
    ("field", "payload", "shows"),
    [
        ("temperature", ZIGBEE, "In 21.5°C"),
        ("AM2301.Temperature", TASMOTA, "In 19.4°C"),
        ("AM2301.Humidity", TASMOTA, "In --°C"),
        ("DS18B20.Temperature", TASMOTA, "In --°C"),
        ("PMS5003.PM2.5", TASMOTA, "In 7°C"),
        ("ENERGY.Power.1", TASMOTA, "In 30°C"),
        ("ENERGY.Power[0]", TASMOTA, "In 12°C"),
        ("params.temperature:0.tC", '{"params":{"temperature:0":{"id":0,"tC":8.3}}}', "In 8.3°C"),
        ("[1].v", '[{"v": 1}, {"v": "2.50"}]', "In 2.50°C"),
        ("v", "{'v': 4, 'ok': True}", "In 4°C"),
        ("v", '{"v": NaN}', "In --°C"),
        ("v", '{"v": null}', "In --°C"),
        ("v", json.dumps({"pad": "x" * 65000, "v": 3}), "In 3°C"),
        ("v", '{"x": nan, "pad": "%s", "v": 3}' % ("x" * 60000), "In 3°C"),
        ("v", b'{"name": "\x81\xff", "v": 22}', "In 22°C"),
        ("", "22.75\n", "In 22.75°C"),
        ("", '"-3.5"', "In -3.5°C"),
        ("", "21,5", "In 21,5°C"),
        ("", b"6\0", "In 6°C"),
        *[("", missing, "In --°C") for missing in ("nan", "None", "null", "")],
    ],
    ids=lambda value: str(value)[:24],
)
def test_what_devices_publish(field, payload, shows):
    bench = following(f'{ROOM}field = "{field}"')
    assert bench.reads() == "In --°C"
    publish(bench, payload)
    assert (bench.reads(), bench.errors) == (shows, [])


@pytest.mark.parametrize(
    ("payload", "shows"),
    [("on", "Run"), ("true", "Yes"), ("0.0", ""), ("1", "Low"), ("null", "Away"), ("70", "70W")],
)
def test_words_stand_for_values_however_they_are_written(payload, shows):
    bench = following(
        'unit = "W"\nwords = { ON = "Run", true = "Yes", 0 = "", 1 = "Low", null = "Away" }'
    )
    publish(bench, payload)
    assert (bench.reads().replace(" ", ""), bench.errors) == (shows, [])


def test_several_pages_follow_one_topic_and_a_message_without_the_field_changes_nothing():
    door = f'[displays.status.pages.door]\ntopic = "t"\n{DOOR}'
    bench = following(f'{ROOM}field = "temperature"', door)
    publish(bench, '{"temperature": 20, "contact": true}')
    assert bench.texts(20) == ["In 20°C"]
    publish(bench, '{"contact": false}')
    publish(bench, "offline")
    assert (set(bench.texts(20)), bench.errors) == ({"In 20°C", "Door Open"}, [])


def test_a_bare_message_does_not_use_up_the_list_of_fields():
    bench = following('field = "tmp"')
    for payload in ("offline", '{"temp": 3}') * 3:
        publish(bench, payload)
    bare, listed = bench.errors
    assert "leave field out" in bare
    assert "set field to one of: 'temp'" in listed


def test_a_field_that_was_never_seen_is_reported_once_with_the_fields_and_no_value(caplog):
    bench = following(f'{ROOM}field = "Temperature"')
    for _ in range(50):
        publish(bench, TASMOTA)
    [error] = bench.errors
    assert "'Time', 'AM2301.Temperature', " in error
    assert "'ENERGY.Power.1'" in error
    assert "19.4" not in caplog.text
    assert len(caplog.records) == 1


@pytest.mark.parametrize(
    "bad",
    ["secret", "true", "1" * 65000 + "x", '{"a": "secret"}', '{"secret', "[]", "5 °F", b"\x81"],
    ids=lambda bad: str(bad)[:20],
)
def test_a_value_that_cannot_be_used_shows_dashes_and_gives_one_error(bad, caplog):
    bench = following()
    for _ in range(30):
        for payload, shows in (("20", "In 20°C"), (bad, "In --°C")):
            bench.wait(2)
            publish(bench, payload)
            assert bench.reads() == shows
    assert len(bench.errors) == len(caplog.records) == 1
    assert "secret" not in caplog.text + bench.errors[0]


def test_a_message_over_64_kib_is_skipped_with_one_warning(caplog):
    bench = following()
    for payload in ("20", "1" * 65537, "2" * 65537):
        publish(bench, payload)
    assert bench.reads() == "In 20°C"
    assert ["64 KiB" in record.message for record in caplog.records] == [True]


@pytest.mark.parametrize(("keys", "seconds"), [("", 7200), ('stale_after = "5 min"', 300)])
def test_a_value_goes_stale_and_a_retained_one_ten_times_sooner(keys, seconds):
    bench = following(ROOM + keys)
    publish(bench, "20", retained=True)
    assert bench.film(seconds * 0.6) == [(0, "In 20°C"), (seconds / 10, "In --°C")]
    publish(bench, "20", retained=True)
    assert bench.reads() == "In --°C"
    publish(bench, "20")
    bench.wait(seconds / 2)
    publish(bench, "20")
    bench.wait(seconds / 2)
    publish(bench, "20", retained=True)
    assert bench.film(seconds * 0.6) == [(0, "In 20°C"), (seconds / 2, "In --°C")]


def test_dashes_raise_no_alarm_but_an_alarm_outlasts_its_sensor():
    bench = following(LEAK + "stale_after = 60")
    bench.send("set/state", "off")
    assert bench.texts(60) == [""]
    publish(bench, "OFF")
    assert bench.texts(100) == [""]
    publish(bench, "ON")
    assert bench.texts(100) == ["Sink WET", "Sink --"]
    publish(bench, "OFF")
    assert bench.reads() == ""


def test_a_replay_that_may_be_older_than_the_last_value_neither_replaces_it_nor_ends_its_alarm():
    bench = following(LEAK + "stale_after = 60")
    bench.send("set/state", "off")
    publish(bench, "OFF", retained=True)
    publish(bench, "ON")
    publish(bench, "OFF", retained=True)
    assert bench.texts(100) == ["Sink --"]


@pytest.mark.parametrize("first", [[], ["OFF"]])
def test_a_delay_before_a_word_makes_no_alarm_of_silence(first):
    bench = following(LEAK + "delay = 20\nstale_after = 60")
    bench.send("set/state", "off")
    for payload in first:
        publish(bench, payload)
    assert bench.texts(100) == [""]
    publish(bench, "ON")
    assert bench.film(30) == [(0, ""), (20, "Sink WET")]


def test_a_missing_value_does_not_bring_an_expired_alarm_back():
    bench = following(LEAK + "lifetime = 30")
    bench.send("set/state", "off")
    publish(bench, "ON")
    bench.wait(60)
    publish(bench, "unavailable")
    assert bench.texts(60) == [""]


def test_a_word_shows_even_if_a_sensor_would_mean_no_value_by_it():
    bench = following('words = { offline = "Unknown", -127 = "--" }\nwake = true')
    bench.send("set/state", "off")
    for payload, shows in (("-127", ""), ("offline", "Unknown"), ("-127", "--")):
        publish(bench, payload)
        assert bench.reads() == shows


def test_an_alarm_that_ends_and_returns_between_two_updates_is_new():
    bench = following(LEAK)
    for payload in ("ON", "OFF", "ON", "OFF", "ON"):
        publish(bench, payload)
    bench.send("set/acknowledge", "room")
    assert bench.state["page_details"]["room"]["acknowledged"]
    for payload in ("OFF", "ON"):
        publish(bench, payload)
    bench.wait(1)
    assert not bench.state["page_details"]["room"]["acknowledged"]


def test_a_value_that_makes_the_page_too_long_shows_dashes():
    bench = following(f'text = "A"\nshort = {json.dumps(["b" * 1000] * 11)}')
    for payload in [*"12345", json.dumps("\x01" * 1024)]:
        publish(bench, payload)
    assert (bench.texts(2)[-1], len(bench.errors)) == ("A --", 1)


def test_a_lifetime_and_a_delay_count_from_each_message_and_not_from_going_stale():
    bell = following('words = { single = "Bell" }\nlifetime = 30\nstale_after = 20')
    for _ in range(2):
        bell.wait(100)
        publish(bell, "single")
        assert bell.film(100) == [(0, "Bell"), (20, "--"), (30, "")]
    bell.send("set/page/room", "Mine")
    assert "configuration file" in bell.errors[0]
    watch = following('text = "Lost"\ndelay = 30\nstale_after = 20\nwake = true')
    watch.send("set/state", "off")
    assert watch.film(100) == [(0, ""), (30, "Lost --")]
    publish(watch, "1")
    assert watch.film(100) == [(0, ""), (30, "Lost --")]


def test_a_fast_sensor_causes_no_write_no_flood_and_no_late_alarm():
    leak = f'[displays.status.pages.leak]\ntopic = "t"\nfield = "leak"\n{LEAK}'
    bench, rng = following(f'{ROOM}field = "v"', leak), random.Random(1)
    saved = bench.hub.records(whole=False)
    for _ in range(3000):
        publish(bench, json.dumps({"v": (last := rng.randrange(100)), "leak": "OFF"}))
        bench.wait(0.01)
    assert len(bench.messages("state")) <= 40
    assert bench.texts(1)[-1] == f"In {last}°C"
    publish(bench, '{"v": 1, "leak": "ON"}')
    assert bench.reads() == "Sink WET"
    assert bench.hub.records(whole=False) == saved


def test_no_old_value_ever_passes_for_a_current_one():
    for seed in range(8):
        rng, bench = random.Random(seed), following("stale_after = 40\ndecimals = 0")
        latest, came = None, 0
        for step in range(150):
            match rng.randrange(7):
                case 0:
                    bench.send(*rng.choice([("set/clear", ""), ("set/page/room", "7")]))
                case 1:
                    publish(bench, rng.choice(("nan", "broken")))
                    latest, came = None, bench.time
                case 2 if latest:
                    publish(bench, latest, retained=True)
                case _:
                    publish(bench, latest := str(step))
                    came = bench.time
            bench.wait(rng.choice((0.01, 0.01, 0.01, 1.5, 25)))
            if (age := bench.time - came) > 1.01:
                assert bench.reads() == (latest if latest and age < 40 else "--"), (seed, step)


@pytest.mark.parametrize("payload", ["Mine", "", '{"hidden": true}', '{"order": 1}'])
def test_a_command_cannot_replace_or_delete_one(payload):
    bench = following()
    bench.send("set/page/room", payload)
    bench.send("set/clear")
    assert bench.reads() == "In --°C"
    assert ["comes from the bridge's configuration file" in one for one in bench.errors] == [True]
    assert bench.state["page_details"]["room"]["from_file"] is True


def test_a_command_can_show_pin_and_acknowledge_one():
    bench = following(LEAK, '[displays.status.pages.time]\nclock = "%H"\ntimezone = "UTC"')
    bench.send("set/show", "time")
    assert bench.reads() == "12"
    bench.send("set/pin", "time")
    publish(bench, "ON")
    bench.send("set/acknowledge", "room")
    publish(bench, "on")
    assert bench.texts(60) == ["12"]
    bench.send("set/page/room", {"acknowledged": False})
    assert (bench.reads(), bench.errors) == ("Sink WET", [])


def test_they_take_no_room_from_saved_pages_and_replace_one_of_their_name():
    before = Bench(TEN)
    for name in ["room", *range(31)]:
        before.send(f"set/page/{name}", "Old")
    before.send("set/pin", "room")
    bench = following(records=before.hub.records())
    bench.send("set/page/last", "New")
    assert (bench.reads(), len(bench.state["pages"]), bench.errors) == ("In --°C", 33, [])
    assert "room" not in [page.name for page in bench.hub.records()["status"].display.pages]


def test_the_first_page_is_the_one_with_the_lowest_order():
    assert following(more='[displays.status.pages.b]\ntext = "B"\norder = -1').reads() == "B"


def test_a_refused_or_silent_topic_is_named_once_with_its_acl_line(caplog):
    pages = (f'[displays.status.pages.{name}]\ntopic = "a b/{name}"\n' for name in ("no", "quiet"))
    bench = following(more="".join(pages))
    for _ in range(3):
        for topic, refusal in (("t", None), ("a b/no", "Not authorized"), ("a b/quiet", None)):
            bench.hub.followers.answered(topic, refusal, bench.time)
        publish(bench, "1")
        bench.wait(700)
    refused, silent = caplog.messages
    assert "(Not authorized); add 'topic read a b/no' to the broker's ACL" in refused
    assert "nothing has come in 10 minutes" in silent
    assert "'topic read a b/quiet'" in silent


def test_with_no_broker_there_is_no_mark_for_being_offline():
    page = '[displays.status.pages.a]\ntext = "A"\n[mqtt]\nenabled = false'
    bench = Bench(TEN + page, bridge='offline_icon = "offline"')
    bench.hub.connected(False, bench.time)
    assert bench.texts(600) == ["A"]


@pytest.mark.parametrize(
    ("keys", "error"),
    [
        ('topic = "tele/+/SENSOR"', "line 10: topic must name one device's topic, with no +"),
        ('topic = "scd/hall/status/set/text"', "line 10: all under 'scd/hall/' is the bridge's"),
        ('topic = ""', "line 10: topic must be a topic such as"),
        (
            'topic = "t"\nfeld = "a"',
            "line 11: unknown key 'feld' in the page 'a'; did you mean 'fi",
        ),
        ('topic = "t"\nvalue = 1', "line 11: the value comes from the topic; remove"),
        ('topic = "t"\nshort_value = "a"', "line 11: the value comes from the topic; remove"),
        ('topic = "t"\nwords = { 1.5 = "x" }', "line 11: words must be a table of texts"),
        ('topic = "t"\nstale_after = "soon"', "line 11: stale_after must be a number"),
        ('topic = "t"\n[mqtt]\nenabled = false', "line 10: a topic needs the broker; remove"),
        ('text = "A"\nfield = "a"', "line 11: field belongs to a topic; add one"),
        ('text = "A"\npriority = "high"', "line 11: priority must be one of info, warning"),
        ('text = "A"\nprogress = "much"', "line 11: progress must be a number"),
        ('text = "A"\ncountdown = "soon"', "line 9: countdown must be seconds or a time"),
        ('text = "A"\nunit = "W"', "line 9: unit belongs to value"),
        ("order = 1", "line 9: the page has nothing to show"),
        ('text = "A"\n[displays.status.pages.next]\ntext = "B"', "line 11: a page cannot be named"),
        (
            'text = "A"\n'
            + "".join(f'[displays.status.pages.p{n}]\ntext="A"\n' for n in range(32)),
            "line 73: a display takes 32 pages here; delete some",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_a_wrong_page_stops_the_start_with_its_line_and_the_fix(keys, error):
    with pytest.raises(ConfigError) as caught:
        Bench(f"{TEN}[displays.status.pages.a]\n{keys}")
    assert error in str(caught.value)
