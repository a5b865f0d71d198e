"""Random commands and clock steps, against models that are written without the product's code."""

from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from tests.core.bench import Bench

DOCUMENTED = {*range(0xA0), 0xC0, *range(0xF0, 0xF7), 0xF8, 0xFF}
DUTIES = (6.6, 13, 20, 27, 40, 53, 100)
FAMILIES = {
    "SCD5583A": (8, 0xA0),
    "SCD55101A": (10, 0xB0),
    "SCDV5542": (4, 0xA0),
    "SCDQ5544": (4, 0xA0),
}
DOTS = {" ": 0, "█": 25, "▬": 15, "-": 5, "E": 16, "L": 9}

commands = st.tuples(
    st.sampled_from(["status", "other"]),
    st.one_of(
        st.tuples(st.just("set/text"), st.text("██████ ▬-EL", max_size=20)),
        st.tuples(st.just("set/brightness"), st.sampled_from([0, 255, 255]) | st.integers(0, 255)),
        st.tuples(st.just("set/state"), st.sampled_from(["ON", "OFF"])),
        st.tuples(st.just("set/lamp_test"), st.just(1)),
        st.tuples(st.just("set/clear"), st.just("")),
        st.tuples(st.just("wait"), st.sampled_from([0.4, 2, 31])),
    ),
)


@settings(max_examples=120)
@given(
    st.lists(st.sampled_from(list(FAMILIES)), min_size=1, max_size=2),
    st.sampled_from([0, 90, 180, 270]),
    st.sampled_from(["", "reset = 25", "mux_clock_leader = 5"]),
    st.lists(commands, min_size=5, max_size=25),
)
def test_the_chips_hold_the_intended_frame_and_duty(parts, rotation, bus, script):
    wiring = {"status": dict(zip((8, 7), parts, strict=False)), "other": {5: "SCD5583A"}}
    bench = Bench(
        f"part = {parts}\nload = {list(wiring['status'])}\nrotation = {rotation}\n"
        '[displays.other]\npart = "SCD5583A"\nload = 5',
        bus,
    )
    models = {key: {"text": "", "on": True, "brightness": 135, "lamp": 0} for key in wiring}
    for key in wiring:
        bench.send("set", {"scroll": "off"}, display=key)

    for key, (path, value) in script:
        model = models[key]
        bench.wait(value) if path == "wait" else bench.send(path, value, display=key)
        if path in ("set/text", "set/clear"):
            model["text"] = value
        elif path == "set/brightness":
            model |= {"on": value > 0, "brightness": value or model["brightness"]}
        elif path == "set/state":
            model["on"] = value == "ON"
        elif path == "set/lamp_test":
            model["lamp"] = bench.time + 1

        for key, model in models.items():
            text, over = "", False
            for part in wiring[key].values():
                size = FAMILIES[part][0]
                piece = model["text"][len(text) :][:size].ljust(size)
                text, over = text + piece, over or sum(map(DOTS.get, piece)) > 16 * size
            duty = min(DUTIES, key=lambda step: abs(step - model["brightness"] / 2.55))
            if model["lamp"] > bench.time:
                text, duty = "█" * len(text), 53
            elif not model["on"]:
                other = models["status"]
                clocking = "leader" in bus and key == "other"
                text, duty = "", 6.6 * (clocking and (other["on"] or other["lamp"] > bench.time))
            elif over:
                duty = min(duty, 53)
            assert bench.reads(key) == text.rstrip()
            assert {bench.board.chips[load].duty for load in wiring[key]} == {duty}

    assert bench.board.objections == []
    for load, part in (wiring["status"] | wiring["other"]).items():
        size, first = FAMILIES[part]
        assert set(bench.board.chips[load].received) <= DOCUMENTED | {*range(first, first + size)}


@settings(max_examples=60)
@given(
    st.sampled_from(list(FAMILIES)),
    st.text("███ ▬-EL", min_size=9, max_size=26),
    st.sampled_from(["loop", "bounce", "page"]),
    st.booleans(),
)
def test_an_animation_is_dimmed_exactly_when_a_frame_needs_it(part, text, scroll, smooth):
    bench = Bench(f'part = "{part}"\nload = [8, 7]')
    bench.send(
        "set", {"text": text, "scroll": scroll, "smooth": smooth, "speed": 10, "brightness": 255}
    )
    size = FAMILIES[part][0]
    frames = [seen for _, seen in bench.film(9, lambda: (bench.seen(), bench.duty()))]
    fullest = max(sum(map(int.bit_count, f[at : at + size])) for f, _ in frames for at in (0, size))
    assert {duty for _, duty in frames} == {53 if fullest > 16 * size else 100}
    assert bench.board.objections == []


RANKS = {"info": 0, "warning": 1, "critical": 2}
NAMES = st.sampled_from("abc")


class Turns(RuleBasedStateMachine):
    """Every content is one letter, repeated, so any frame tells whose it is."""

    def __init__(self):
        super().__init__()
        self.bench = Bench('part = "SCDQ5541"\nload = 8')
        self.on = True
        self.queue = {}  # accepted and not ended, oldest first
        self.pages = {}  # to when each expires
        self.shown = set()
        self.events_read = 0

    def follow_events(self):
        events = self.bench.messages("event")
        for event in events[self.events_read :]:
            if "id" in event:
                assert event["id"] in self.queue, "an event after the end"
                if event["type"] == "finished":
                    assert event["id"] in self.shown
                    assert not self.queue[event["id"]]["hold"]
                if event["type"] == "expired":
                    assert not self.on
                if event["type"] != "shown":
                    del self.queue[event["id"]]
            elif event["type"] == "expired":
                assert abs(self.pages.pop(event["page"]) - self.bench.time) < 1e-5
            elif event["type"] == "dismissed":
                del self.pages[event["page"]]
            else:
                assert event["type"] == "shown", event
        self.events_read = len(events)

    def top(self):
        able = [name for name, one in self.queue.items() if self.on or one["wake"]]
        return max(able, key=lambda name: RANKS[self.queue[name]["priority"]], default=None)

    @invariant()
    def the_right_thing_shows(self):
        self.follow_events()
        letters = set(self.bench.reads()) - {" "}
        self.shown |= letters
        if top := self.top():
            assert letters == {top}
        elif self.on and self.pages:
            assert len(letters) == 1
            assert letters <= set(self.pages)
        else:
            assert not letters

    @rule(
        name=st.sampled_from("ABCD"),
        length=st.sampled_from([1, 4, 9]),
        priority=st.sampled_from(list(RANKS)),
        duration=st.sampled_from([0.1, 1, 5]),
        hold=st.sampled_from([False, False, True]),
        wake=st.booleans(),
    )
    def notify(self, name, length, **options):
        self.queue[name] = options
        self.shown.discard(name)
        self.bench.send("set/notify", {"id": name, "text": name * length, **options})

    @rule(name=st.sampled_from(["A", "B", "", "*"]))
    def dismiss(self, name):
        gone = set(self.queue) if name == "*" else {name or self.top()}
        self.bench.send("set/dismiss", name)
        self.follow_events()
        assert not gone & set(self.queue)

    @rule(
        name=NAMES,
        length=st.sampled_from([1, 9]),
        lifetime=st.sampled_from([None, None, 3, 20]),
        scroll=st.sampled_from(["loop", "bounce", "page", "off"]),
    )
    def set_page(self, name, length, lifetime, scroll):
        self.pages[name] = self.bench.time + (lifetime or 1e9)
        page = {"text": name * length, "duration": 2, "lifetime": lifetime, "scroll": scroll}
        self.bench.send(f"set/page/{name}", page)

    @rule(name=NAMES)
    def remove_page(self, name):
        self.bench.send(f"set/page/{name}")
        self.follow_events()
        assert name not in self.pages

    @rule(where=st.sampled_from(["next", "previous"]))
    def show(self, where):
        self.bench.send("set/show", where)

    @rule(on=st.booleans())
    def power(self, on):
        self.on = on
        self.bench.send("set/state", on)

    @rule(seconds=st.sampled_from([0.05, 0.7, 3, 11]))
    def wait(self, seconds):
        for _ in self.bench.steps(seconds):
            self.the_right_thing_shows()

    def teardown(self):
        """Left alone, nothing waits except under a held notification, and every page has a turn."""
        self.follow_events()
        self.power(True)
        self.the_right_thing_shows()
        while self.queue:
            self.wait(21)
            if top := self.top():
                assert self.queue[top]["hold"]
                self.dismiss(top)
                self.the_right_thing_shows()
        self.shown.clear()
        self.the_right_thing_shows()
        self.wait(12)
        assert set(self.pages) <= self.shown
        assert self.bench.board.objections == []


TestTurns = Turns.TestCase
TestTurns.settings = settings(max_examples=100, stateful_step_count=30)
