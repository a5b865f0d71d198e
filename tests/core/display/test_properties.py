"""Random commands and clock steps, against models that are written without the product's code."""

from hypothesis import given, settings
from hypothesis import strategies as st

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
