"""Order, priority, hidden pages, the text between pages, and the pin."""

import pytest

from scd_bridge.protocol.retained import Delivery
from tests.core.bench import Bench
from tests.core.reader import standing

LONG = "The quick brown fox jumps over END"


def page(bench, name, **keys):
    bench.send(f"set/page/{name}", {"text": name.upper(), **keys})


@pytest.fixture
def three(bench):
    for name in "abc":
        page(bench, name)
    return bench


def test_lower_orders_come_first_and_the_text_before_all(bench):
    bench.send("set/text", "T")
    for name, order in (("a", 1), ("b", 0), ("c", -9), ("d", 0), ("e", 0.5)):
        page(bench, name, order=order)
    assert bench.texts(30) == list("TCBDEAT")
    assert bench.state["pages"] == list("cbdea")


def test_only_the_highest_priority_takes_turns_and_the_rest_goes_on_where_it_was(three):
    three.send("set/text", "T")
    three.wait(7)
    page(three, "w", priority="warning")
    page(three, "x", priority="warning")
    assert three.texts(17) == list("WXWX")
    page(three, "f", priority="critical", lifetime=60)
    assert three.film(63) == [(0, "F"), (60, "X"), (63, "W")]
    three.send("set/page/w")
    three.send("set/page/x")
    assert three.film(8) == [(0, "B"), (3, "C"), (8, "T")]


def test_a_warning_that_comes_and_goes_starves_no_page(three):
    seen = []
    for _ in range(8):
        page(three, "w", priority="warning", lifetime=1)
        seen += three.texts(3)
    assert set(seen) == set("WABC")


def test_a_notification_shows_over_a_critical_page(bench):
    page(bench, "f", priority="critical")
    bench.wait(5)
    bench.send("set/notify", "N")
    assert bench.texts(9) == ["N", "F"]


@pytest.mark.parametrize("hide", [{"hidden": True}, {"text": "", "hidden": True}])
def test_a_hidden_page_keeps_its_place_and_makes_no_event(three, hide):
    three.wait(15)
    events = three.events
    three.send("set/page/a", hide)
    assert (three.texts(14), three.state["pages"]) == (list("BCB"), list("abc"))
    page(three, "a")
    assert (three.texts(11), three.events) == (list("BCAB"), events)


def test_a_hidden_page_has_no_priority_and_a_place_can_be_kept_before_there_is_content(bench):
    bench.send("set/page/a", {"hidden": True, "priority": "critical"})
    assert bench.reads() == ""
    page(bench, "b")
    assert (bench.texts(20), bench.state["pages"]) == (["B"], ["a", "b"])


def test_keys_without_content_change_only_themselves(three):
    page(three, "c", lifetime=30, duration=1)
    three.wait(10)
    three.send("set/page/c", {"hidden": True})
    three.send("set/page/c", {"hidden": False, "priority": "warning"})
    assert three.film(20) == [(0, "C"), (20, "A")]


def test_the_text_has_a_duration_and_returns_between_pages_until_that_is_changed(three):
    three.send("set", {"text": "X", "duration": 2, "between": True})
    three.send("set/text", "T")
    assert three.film(21) == list(zip([0, 5, 7, 12, 14, 19, 21], "ATBTCTA", strict=True))
    assert (three.state["duration"], three.state["between"]) == (2, True)
    three.send("set", {"between": False})
    assert three.texts(17) == list("ABCTA")


def test_between_needs_a_text_and_gives_way_to_a_higher_priority(three):
    three.send("set", {"between": True})
    assert three.texts(15) == list("ABCA")
    three.send("set/text", "T")
    page(three, "w", priority="warning")
    page(three, "x", priority="warning")
    assert three.texts(10) == list("WXW")


def test_with_between_the_round_goes_on_after_a_deleted_page(three):
    three.send("set", {"text": "T", "between": True})
    three.wait(16)
    three.send("set/page/b")
    assert three.texts(15) == list("TCTA")


@pytest.mark.parametrize(
    ("wait", "word", "then"),
    [(10, "next", "CTA"), (10, "previous", "ATB"), (15, "next", "CTA"), (15, "previous", "BTC")],
)
def test_with_between_next_and_previous_go_to_a_page(three, wait, word, then):
    three.send("set", {"text": "T", "between": True})
    three.wait(wait)
    three.send("set/show", word)
    assert three.texts(10) == list(then)


@pytest.mark.parametrize("others", [0, 1])
def test_a_page_that_is_sent_and_shown_each_second_scrolls_on(bench, others):
    for _ in range(others):
        page(bench, "b")
    seen = []
    for second in range(12):
        bench.send("set/page/a", f"{second % 10} {LONG}")
        bench.send("set/show", "a")
        seen += bench.texts(1)
    assert ("over END" in seen, "B" in seen) == (True, False)


@pytest.mark.parametrize("duration", [0.1, 3, 4.5, 5, 6, 7])
def test_no_turn_ends_between_a_label_and_its_number(duration):
    bench = Bench('part = "SCDQ5541"\nload = 8')
    page(bench, "out", value=1013, duration=duration)
    page(bench, "b")
    seen = standing(bench, 20, least=0.01)
    assert seen[seen.index("B") - 1] == "1013"


def test_show_renews_the_turn(three):
    three.wait(4)
    three.send("set/show", "a")
    assert three.film(6) == [(0, "A"), (5, "B")]


def test_a_pin_stays_on_a_page_until_it_is_released(three):
    three.send("set/pin", "b")
    page(three, "b", text="B2")
    assert (three.texts(60), three.state["pinned"]) == (["B2"], "b")
    three.send("set/pin")
    assert (three.texts(6), three.state["pinned"]) == (["C", "A"], None)


def test_pinning_the_page_that_shows_does_not_restart_its_scroll(bench):
    bench.send("set/page/a", LONG)
    page(bench, "b")
    bench.wait(3)
    before = bench.reads()
    bench.send("set/pin", "*")
    assert (bench.reads(), bench.state["pinned"]) == (before, "a")
    assert before != LONG[:8]


def test_a_pinned_page_that_rises_to_the_top_priority_shows_at_once(three):
    three.send("set/pin", "b")
    page(three, "w", priority="warning")
    page(three, "b", priority="warning")
    assert three.texts(60) == ["B"]


def test_the_text_can_be_pinned_until_it_is_blanked(bench):
    bench.send("set/text", "T")
    page(bench, "a")
    bench.send("set/pin", "*")
    assert (bench.texts(60), bench.state["pinned"]) == (["T"], "*")
    bench.send("set/text", " ")
    assert (bench.reads(), bench.state["pinned"]) == ("A", None)


def test_notifications_and_higher_pages_interrupt_a_pin_and_show_borrows_one_turn(three):
    three.send("set", {"text": "T", "between": True})
    three.send("set/pin", "b")
    three.send("set/notify", "N")
    assert three.texts(30) == ["N", "B"]
    page(three, "w", priority="warning", lifetime=20)
    three.send("set/pin", "a")
    assert three.texts(60) == ["W", "A"]
    three.send("set/show", "next")
    assert (three.film(60), three.state["pinned"]) == ([(0, "B"), (5, "A")], "a")


@pytest.mark.parametrize(
    ("path", "payload"),
    [
        ("set/page/b", ""),
        ("set/page/b", " \n"),
        ("set/page/b", {"text": "B", "hidden": True}),
        ("set/page/b", {"text": "B", "lifetime": 1}),
        ("set/clear", ""),
    ],
)
def test_a_pin_goes_with_its_page(three, path, payload):
    three.send("set/pin", "b")
    three.send(path, payload)
    three.wait(1)
    assert three.state["pinned"] is None
    for name in "ab":
        page(three, name)
    assert {"A", "B"} <= set(three.texts(20))


@pytest.mark.parametrize(
    ("path", "payload", "message"),
    [
        ("set/pin", "alpah", "there is no page 'alpah'; did you mean 'alpha'?"),
        ("set/pin", "h", "the page 'h' is hidden; send it with \"hidden\": false"),
        ("set/show", "h", "the page 'h' is hidden"),
        ("set/show", "alpha", "cannot show over the warning page 'w'; give it that priority"),
        ("set/page/new", {"order": 1}, "nothing to show; send its content"),
        ("set/page/h", {"hidden": False}, "nothing to show; send its content"),
        ("set/page/w", {"text": "W", "order": "first"}, "order must be a number"),
        ("set/notify", "  ", "nothing to show"),
    ],
)
def test_a_refusal_names_the_mend_and_changes_nothing(bench, path, payload, message):
    page(bench, "alpha")
    page(bench, "w", priority="warning")
    bench.send("set/page/h", {"hidden": True})
    bench.send("set/pin", "w")
    before = bench.hub.records()
    bench.send(path, payload)
    [error] = bench.errors
    assert (message in error, bench.hub.records(), bench.reads()) == (True, before, "W")


def test_an_empty_display_has_nothing_to_pin(bench):
    bench.send("set/pin", "*")
    assert bench.errors == ["there is nothing to pin; send a text or a page first"]


@pytest.mark.parametrize(("away", "pinned"), [(3599, "live"), (3600, None)])
def test_after_a_restart_a_pin_waits_an_hour_for_a_page_that_is_not_kept(three, away, pinned):
    page(three, "live", keep=False)
    three.send("set/pin", "live")
    again = Bench(records=Bench(records=three.hub.records()).hub.records())
    assert (again.texts(10), again.state["pinned"]) == (list("ABC"), None)
    again.wait(away - 10)
    page(again, "live", keep=False)
    assert (again.state["pinned"], again.texts(20) == ["LIVE"]) == (pinned, bool(pinned))


def test_a_retained_pin_may_be_replayed_before_its_page_and_takes_effect_once(three):
    three.send("set/pin", "z", delivery=Delivery.REPLAY)
    three.send("set/page/z", "Z", delivery=Delivery.REPLAY)
    assert (three.texts(20), three.errors) == (["Z"], [])
    three.send("set/pin")
    again = Bench(records=three.hub.records())
    for payload in ("z", "*"):
        again.send("set/pin", payload, delivery=Delivery.REPLAY)
        assert again.state["pinned"] is None


def test_a_waiting_pages_countdown_and_lifetime_run_from_its_update(three):
    three.send("set/pin", "a")
    three.send("set/page/b", {"countdown": 3, "lifetime": 7})
    assert three.film(9, lambda: three.events[-1])[1:] == [
        (3, ("finished", "b")),
        (7, ("expired", "b")),
    ]


def test_renewing_a_countdown_to_a_date_does_not_end_it_twice(three):
    for _ in range(3):
        three.send("set/page/b", {"countdown": "2026-06-01T12:00:02Z"})
        three.wait(4)
    assert three.events.count(("finished", "b")) == 1


def test_a_misspelt_icon_is_named_and_the_rest_is_shown(bench):
    page(bench, "a", icon="mdi:no-such-thing")
    page(bench, "a", icon="sunn")
    assert bench.reads() == "A"
    assert bench.errors == ["icon 'sunn' is not known, so it is left out; did you mean 'sun'?"]
