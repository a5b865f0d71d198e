"""The state says of each page whether it takes turns, or else why not."""

import pytest


def statuses(bench):
    details = bench.state["page_details"]
    return [bench.state["text_status"], *(page["status"] for page in details.values())]


@pytest.fixture
def busy(bench):
    bench.send("set/text", "TEXT")
    bench.send("set/page/a", "A")
    bench.send("set/page/b", {"text": "B", "wake": True})
    return bench


@pytest.mark.parametrize(
    ("to", "payload", "expected", "seen"),
    [
        ("set/text", "", "hidden playing playing", {"A", "B"}),
        ("set/page/a", {"hidden": True}, "playing hidden playing", {"TEXT", "B"}),
        ("set/page/a", {"priority": "warning"}, "outranked playing outranked", {"A"}),
        ("set/pin", "a", "pinned_out playing pinned_out", {"A"}),
        ("set/state", "OFF", "off off playing", {"B"}),
        ("set/notify", {"text": "N", "hold": True}, "outranked outranked outranked", {"N"}),
        ("set/notify", "N", "playing playing playing", {"N", "TEXT", "A", "B"}),
    ],
)
def test_the_status_agrees_with_what_shows(busy, to, payload, expected, seen):
    busy.send(to, payload)
    assert busy.film(30, lambda: statuses(busy)) == [(0, expected.split())]
    busy.send(to, payload)
    assert set(busy.texts(30)) == seen


def test_a_waking_page_plays_although_a_more_urgent_page_is_dark(busy):
    busy.send("set/page/a", {"priority": "critical"})
    busy.send("set/state", "OFF")
    assert (statuses(busy), busy.reads()) == (["off", "off", "playing"], "B")
