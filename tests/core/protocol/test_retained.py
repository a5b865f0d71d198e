"""A retained command takes effect once."""

import json

import pytest

from scd_bridge.protocol.retained import Delivery
from tests.core.bench import Bench


@pytest.mark.parametrize("first", [Delivery.REPLAY, Delivery.LIVE_RETAINED, Delivery.RECALL])
def test_a_replay_never_undoes_a_newer_command_even_after_a_restart(bench, first):
    bench.send("set/text", "OLD", delivery=first)
    assert bench.reads() == ("" if first is Delivery.RECALL else "OLD")
    bench.send("set", {"text": "NEW"})
    restarted = Bench(records=bench.hub.records())
    restarted.send("set/text", "OLD", delivery=Delivery.REPLAY)
    assert restarted.reads() == "NEW"
    restarted.send("set/text", "NEWER", delivery=Delivery.REPLAY)
    assert restarted.reads() == "NEWER"


def test_the_same_retained_command_sent_again_takes_effect_again(bench):
    bench.send("set/state", "OFF", delivery=Delivery.LIVE_RETAINED)
    bench.send("set/state", "ON")
    bench.send("set/state", "OFF", delivery=Delivery.LIVE_RETAINED)
    assert bench.duty() == 0


@pytest.mark.parametrize("name", ["notify", "dismiss", "show", "clear", "lamp_test", "watch"])
def test_a_replayed_one_shot_command_is_ignored(bench, name):
    bench.send("set/page/1", "PAGE")
    bench.send("set/notify", {"id": "1", "text": "HELD", "hold": True})
    published = len(bench.published)
    bench.send(f"set/{name}", "1", delivery=Delivery.REPLAY)
    assert (bench.texts(10), len(bench.published)) == (["HELD"], published)


def test_deleting_a_retained_command_is_no_error(bench):
    bench.send("set/brightness", "", delivery=Delivery.LIVE_RETAINED)
    assert bench.errors == []


@pytest.mark.parametrize("first", [Delivery.REPLAY, Delivery.LIVE_RETAINED])
def test_erasing_a_retained_clear_does_not_clear(bench, first):
    bench.send("set/clear", "1", delivery=first)
    bench.send("set/text", "KEPT")
    bench.send("set/clear", "", delivery=Delivery.LIVE_RETAINED)
    assert bench.reads() == "KEPT"
    bench.send("set/clear", "", delivery=Delivery.LIVE_RETAINED)  # nothing is left to erase
    assert bench.reads() == ""


LIVE_PAGE = {"text": "LIVE", "keep": False, "lifetime": 60}


@pytest.mark.parametrize(
    ("since", "after"),
    [
        (lambda bench: None, "LIVE"),
        (lambda bench: bench.wait(60), ""),
        (lambda bench: bench.send("set/page/a"), ""),
        (lambda bench: bench.send("set/clear"), ""),
        (lambda bench: bench.send("set/page/a", "KEPT"), "KEPT"),
    ],
    ids=["alive", "expired", "deleted", "cleared", "replaced"],
)
def test_a_retained_page_that_is_not_kept_comes_back_only_if_it_was_there(bench, since, after):
    bench.send("set/page/a", LIVE_PAGE, delivery=Delivery.LIVE_RETAINED)
    since(bench)
    restarted = Bench(records=bench.hub.records())
    restarted.send("set/page/a", LIVE_PAGE, delivery=Delivery.REPLAY)
    assert restarted.reads() == after


def test_a_replay_does_not_renew_a_page_that_is_not_kept(bench):
    bench.send("set/page/a", LIVE_PAGE, delivery=Delivery.LIVE_RETAINED)
    bench.wait(50)
    bench.send("set/page/a", LIVE_PAGE, delivery=Delivery.REPLAY)
    assert bench.film(99) == [(0, "LIVE"), (10, "")]


def connect(bench, stored, **replayed):
    """Play a connection to a broker that retains this state and these commands."""
    bench.hub.receive_own("scd/hall/status/state", json.dumps(stored).encode(), bench.now)
    for leaf, payload in replayed.items():
        bench.send(f"set/{leaf}", payload, delivery=Delivery.REPLAY)


@pytest.mark.parametrize("restarts", [False, True])
def test_a_broker_that_went_back_in_time_undoes_nothing(bench, restarts):
    bench.send("set/state", "OFF", delivery=Delivery.LIVE_RETAINED)
    bench.send("set/page/old", "OLD", delivery=Delivery.LIVE_RETAINED)
    stored = bench.state
    bench.send("set/state", "ON", delivery=Delivery.LIVE_RETAINED)
    bench.send("set/page/old", "", delivery=Delivery.LIVE_RETAINED)
    bench = Bench(records=bench.hub.records()) if restarts else bench
    connect(bench, stored, state="OFF", text="NEW", **{"page/old": "OLD"})
    assert bench.texts(20) == ["NEW"]
    connect(bench, bench.state, state="OFF")
    assert bench.state["state"] == "ON"


def test_a_command_that_was_retained_again_during_an_outage_applies(bench):
    for word in ("OFF", "ON"):
        bench.send("set/state", word, delivery=Delivery.LIVE_RETAINED)
    connect(bench, bench.state, state="OFF")
    assert bench.state["state"] == "OFF"


def test_a_bridge_that_went_back_in_time_takes_the_replay(bench):
    bench.send("set/text", "OLD", delivery=Delivery.LIVE_RETAINED)
    restarted = Bench(records=bench.hub.records())
    bench.send("set/text", "NEW", delivery=Delivery.LIVE_RETAINED)
    connect(restarted, bench.state, text="NEW")
    assert restarted.reads() == "NEW"
