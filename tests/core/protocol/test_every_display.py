"""The display `*`."""

import pytest

from scd_bridge.protocol.retained import Delivery
from tests.core.bench import EIGHT, Bench


@pytest.fixture
def bench():
    bench = Bench(f'{EIGHT}\n[displays.all]\npart = "SCDQ5541P"\nload = 7')
    for display in ("status", "all"):
        bench.send("set/text", "Hi", display)
    return bench


def both(bench):
    return bench.reads(), bench.reads("all")


@pytest.mark.parametrize("answer", ["set/dismiss", "set/acknowledge"])
def test_one_doorbell_reaches_every_display(bench, answer):
    bench.send("set/notify", "Bell", "*")
    assert both(bench) == ("Bell", "Bell")
    bench.send(answer, "", "*")
    assert both(bench) == ("Hi", "Hi")


def test_power_and_brightness(bench):
    bench.send("set/state", "off", "*", Delivery.LIVE_RETAINED)
    assert both(bench) == ("", "")
    bench.send("set/brightness", "17", "*")
    assert [bench.messages("state", key)[-1]["duty"] for key in ("status", "all")] == [6.6, 6.6]


@pytest.mark.parametrize("delivery", [Delivery.REPLAY, Delivery.RECALL])
def test_a_replay_is_ignored_and_so_is_its_erasure(bench, delivery):
    for path, payload in (("set/state", "off"), ("set/notify", "Bell")):
        bench.send(path, payload, "*", delivery)
        bench.send(path, "", "*", Delivery.LIVE_RETAINED)
    assert (both(bench), bench.errors, bench.messages("event", "*")) == (("Hi", "Hi"), [], [])


def test_another_command_is_refused_with_the_list(bench):
    bench.send("set/text", "Bell", "*")
    [event] = bench.messages("event", "*")
    assert "takes only set/notify, set/dismiss" in event["message"]
    assert both(bench) == ("Hi", "Hi")


def test_a_display_that_is_keyed_all_is_an_ordinary_one(bench):
    bench.send("set/notify", "Bell", "all")
    assert both(bench) == ("Hi", "Bell")
