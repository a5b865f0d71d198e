"""The rotation."""

import pytest


@pytest.fixture
def three(bench):
    for name in "ABC":
        bench.send(f"set/page/{name.lower()}", name)
    return bench


def test_the_text_comes_first_then_pages_in_the_order_they_were_made(bench):
    bench.send("set/text", "T")
    bench.send("set/page/z", {"text": "Z", "duration": 2})
    bench.send("set/page/a", "A")
    bench.send("set/page/z", {"text": "Z2", "duration": 1})
    assert bench.film(11) == [(0, "T"), (5, "Z2"), (6, "A"), (11, "T")]
    assert bench.state["pages"] == ["z", "a"]
    assert bench.events == [("shown", "z"), ("shown", "a")]


def test_a_long_page_keeps_its_turn_to_its_end(bench):
    bench.send("set/page/long", {"text": "A rather long page END", "duration": 1})
    bench.send("set/page/b", "NEXT")
    assert bench.texts(6)[-2:] == ["e END", "NEXT"]


def test_a_long_page_with_scroll_off_lets_the_rotation_go_on(bench):
    bench.send("set/page/long", {"text": "A rather long page", "scroll": "off"})
    bench.send("set/page/b", "NEXT")
    assert bench.film(10) == [(0, "A rather"), (5, "NEXT"), (10, "A rather")]


def test_deleting_the_page_that_shows_gives_the_next_its_own_duration(bench):
    bench.send("set/page/slow", {"text": "SLOW", "duration": 600})
    bench.send("set/page/b", {"text": "B", "duration": 2})
    bench.send("set/page/c", "C")
    bench.wait(100)
    bench.send("set/page/slow")
    assert bench.film(7) == [(0, "B"), (2, "C"), (7, "B")]
    assert ("dismissed", "slow") in bench.events


@pytest.mark.parametrize(("path", "payload"), [("set/notify", "N"), ("set/lamp_test", "5")])
def test_the_second_page_returns_with_the_time_it_had_left(three, path, payload):
    three.wait(7)
    three.send(path, payload)
    assert three.film(8)[1:] == [(5, "B"), (8, "C")]


def test_a_dead_sensors_page_goes_away_and_an_update_renews_it(bench):
    bench.send("set/page/t", {"text": "21°", "lifetime": 60})
    bench.wait(50)
    bench.send("set/page/t", {"text": "22°", "lifetime": 60})
    assert bench.film(100) == [(0, "22°"), (60, "")]
    assert (bench.events[-1], bench.state["pages"]) == (("expired", "t"), [])


def test_a_lifetime_runs_while_the_display_is_off(bench):
    bench.send("set/state", "OFF")
    bench.send("set/page/t", {"text": "21°", "lifetime": 60})
    bench.wait(60)
    assert bench.events == [("expired", "t")]


def test_show_next_and_previous(three):
    seen = []
    for payload in ("c", "next", "Previous", " previous\n"):
        three.wait(4)
        three.send("set/show", payload)
        seen.append(three.reads())
    assert seen == ["C", "A", "C", "B"]
    assert three.film(5) == [(0, "B"), (5, "C")]


@pytest.mark.parametrize(
    "texts", [["1", "2"], ["A long text of one kind", "Something else again!"]]
)
def test_a_page_that_changes_every_second_does_not_starve_the_others(bench, texts):
    bench.send("set/page/busy", texts[1])
    bench.send("set/page/other", "OTHER")
    seen = []
    for second in range(7):
        bench.send("set/page/busy", texts[second % 2])
        seen += bench.texts(1)
    assert "OTHER" in seen


def test_blanking_the_text_takes_it_out_of_the_rotation(bench):
    bench.send("set/text", "T")
    bench.send("set/page/a", "A")
    bench.send("set/text", "")
    assert bench.texts(20) == ["A"]


def test_clear_removes_content_and_keeps_settings(three):
    three.send("set", {"text": "T", "speed": 9, "brightness": 40})
    three.send("set/notify", {"text": "N", "id": "n", "hold": True})
    three.send("set/clear")
    assert three.texts(20) == [""]
    assert three.state.items() >= {"text": "", "pages": [], "speed": 9, "brightness": 40}.items()
    assert three.events[-4:] == [("dismissed", name) for name in "nabc"]


def test_the_33rd_page_is_refused_but_an_update_is_not(bench):
    for number in range(33):
        bench.send(f"set/page/p{number}", "X")
    bench.send("set/page/p0", "NEW")
    assert (len(bench.state["pages"]), bench.reads()) == (32, "NEW")
    assert bench.errors == ["the display already has 32 pages; delete one first"]


def test_a_new_speed_does_not_cost_a_long_page_its_turn(bench):
    bench.send("set/page/long", "A page that takes far longer than five seconds to its END")
    bench.send("set/page/after", "NEXT")
    bench.wait(7)
    bench.send("set", {"speed": 8})
    texts = bench.texts(12)
    assert texts[texts.index("NEXT") - 1] == "s END"


def test_clear_ends_the_blinking_but_keeps_the_style(bench):
    bench.send("set", {"text": "A", "blink": True, "speed": 9})
    bench.send("set/clear")
    assert (bench.state["blink"], bench.state["speed"]) == (False, 9)
