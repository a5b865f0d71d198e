"""A command that is wrapped in a request, and its reply."""

import json

import pytest

from scd_bridge.protocol.retained import Delivery
from tests.core.bench import Bench


def ask(bench, to, payload=None, ref="r", **options):
    bench.send("set/request", {"ref": ref, "to": to, "payload": payload}, **options)


def replies(bench, display="status"):
    return [one for one in bench.messages("event", display) if one["type"] == "reply"]


def test_info_lists_the_features_and_says_whether_there_is_discovery():
    def info(mqtt):
        published = Bench(bridge=f"[mqtt]\n{mqtt}").published
        return next(json.loads(m.payload) for _, m in published if m.topic == "scd/hall/info")

    assert (info("")["protocol"], info("")["discovery"]) == (1, False)
    assert info("")["features"] == [
        "readings",
        "page-control",
        "requests",
        "words",
        "page-wake",
        "preview",
        "acknowledge",
    ]
    assert "discovery_prefix" not in info("")
    wanted = {"discovery": True, "discovery_prefix": "ha"}
    assert info('discovery = true\ndiscovery_prefix = "ha"').items() >= wanted.items()


@pytest.mark.parametrize(
    ("to", "written", "direct"),
    [
        ("set/text", '"Gr\\u00fc\\u00dfe"', "Grüße"),
        ("set/text", "11.10", "11.10"),
        ("set", '{"text": 11.10}', '{"text": 11.10}'),
        ("set", '"{\\"text\\": 1.50}"', '{"text": 1.50}'),
        ("set/notify", "{'text': 'Door', 'hold': True,}", '{"text": "Door", "hold": true}'),
        ("set/state", "false", "OFF"),
        ("set/brightness", "51", "51"),
        ("set/page/old", "null", ""),
        ("set/page/old", '""', ""),
        ("set/pin", '"*"', "*"),
        ("set/indicator/x", '"bell"', "bell"),
        ("set/glyph/g", json.dumps(["#...."] * 5), "#.... " * 5),
        ("set/watch", "null", ""),
    ],
)
def test_it_acts_as_the_command_would(to, written, direct):
    asked, told = Bench(), Bench()
    for bench in (asked, told):
        bench.send("set/page/old", "OLD")
    asked.send("set/request", f'{{"ref": "a1", "to": "{to}", "payload": {written}}}')
    told.send(to, direct)
    assert asked.published[:-1] == told.published
    assert asked.messages("event")[-1] == {"type": "reply", "ref": "a1", "ok": True}
    assert (asked.texts(6), asked.hub.records()) == (told.texts(6), told.hub.records())


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"to": "set/notfy"}, "did you mean 'set/notify'?"),
        ({"to": "page/a", "payload": "A"}, "set/page/NAME"),
        ({"to": "set/request", "payload": {"to": "set/clear"}}, "cannot hold another request"),
        ({"to": "set/page/#", "payload": "A"}, "leave + and # out"),
        ({"to": 7}, "to must name a command"),
        ({}, "to must name a command"),
        ({"to": "set/clear", "paylod": ""}, "did you mean 'payload'?"),
        ({"to": "set/pin", "payload": "nope"}, "there is no page 'nope'"),
        ({"to": "set/text", "payload": "x" * 20_000}, "keep it within 16384"),
    ],
)
def test_a_refused_one_changes_nothing_and_gives_a_reply_and_an_error(bench, parts, message):
    bench.send("set/text", "KEPT")
    before = bench.hub.records()
    bench.send("set/request", {"ref": 7, **parts})
    [error] = bench.errors
    assert replies(bench) == [{"type": "reply", "ref": 7, "ok": False, "message": error}]
    assert (message in error, bench.hub.records()) == (True, before)


@pytest.mark.parametrize(
    "payload", ["Hello", "[1]", '{"ref": [], "to": "set/clear"}', json.dumps({"ref": "r" * 129})]
)
def test_one_without_a_usable_ref_is_refused_with_none(bench, payload):
    bench.send("set/request", payload)
    assert [(one["ref"], one["ok"]) for one in replies(bench)] == [(None, False)]


def test_a_queue_that_is_full_of_held_equals_is_a_refusal(bench):
    for _ in range(34):
        ask(bench, "set/notify", {"text": "N", "hold": True})
    assert [one["ok"] for one in replies(bench)] == [True] * 33 + [False]


def test_a_part_that_is_left_out_is_named_in_a_good_reply(bench):
    ask(bench, "set", {"text": "T", "progress": "junk"})
    assert replies(bench) == [{"type": "reply", "ref": "r", "ok": True, "message": bench.errors[0]}]


def test_one_for_an_unknown_display_is_answered(bench):
    ask(bench, "set/clear", display="statsu")
    ask(bench, "set/clear", display="statsu", delivery=Delivery.REPLAY)
    [reply] = replies(bench, "statsu")
    assert (reply["ok"], "did you mean 'status'?" in reply["message"]) == (False, True)


def test_no_rate_limit_drops_a_reply(bench):
    for number in range(300):
        ask(bench, "set/nothing", ref=number)
    assert ([one["ref"] for one in replies(bench)], len(bench.errors)) == (list(range(300)), 100)


def test_a_reply_never_comes_before_its_state(bench):
    for number in range(100):
        ask(bench, "set/text", number, ref=number)
        bench.wait(0.01)
    bench.wait(0.1)
    state, answered = None, []
    for _, message in bench.published:
        if message.topic.endswith("/state"):
            state = json.loads(message.payload)
        elif message.topic.endswith("/event"):
            answered.append(json.loads(message.payload)["ref"])
            assert int(state["text"]) >= answered[-1]
    assert answered == list(range(100))
    assert len(bench.messages("state")) < 60


def test_the_update_of_a_waiting_page_is_answered_at_once(bench):
    for name in "abb":
        ask(bench, f"set/page/{name}", name, ref=name)
    assert [one["ref"] for one in replies(bench)] == list("abb")


def test_a_retained_one_acts_once_and_its_replay_and_erasure_are_ignored(bench):
    ask(bench, "set/text", "ONCE", delivery=Delivery.LIVE_RETAINED)
    ask(bench, "set/text", "MISSED", delivery=Delivery.REPLAY)
    bench.send("set/request", "", delivery=Delivery.LIVE_RETAINED)
    assert (bench.reads(), bench.events) == ("ONCE", [("reply", None)])
