"""Time the core on the heaviest legal messages that are known, and print the times as JSON."""

import json
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from scd_bridge.clock import Now
from scd_bridge.config.reader import parse_config
from scd_bridge.protocol.hub import Hub
from scd_bridge.protocol.retained import Delivery

WIRINGS = {
    4: 'part = "SCDQ5541"\nload = 12',
    160: f'part = "SCD55100A"\nload = {list(range(12, 28))}',
}
# Characters that are spelt out at length, and runs of numbers, spaces and icons.
PIECES = ["ﷺ", "1", "1 ", "½", "北", "-1.5°C ", " " * 500 + "1", ":sun:", "a "]
STYLES: list[dict[str, object]] = [
    {},
    {"speed": 1},
    {"speed": 1, "scroll": "bounce"},
    {"scroll": "page"},
    {"smooth": True},
    {"fit": False},
]


def contents(piece: str, run: int = 0) -> Iterator[tuple[str, dict[str, object]]]:
    """Yield contents that are as long as the limits allow, each with a name."""
    text = (piece * 1024)[: 1024 - run]
    yield "text", {"text": text}
    yield "countdown", {"text": text, "countdown": 50, "icon": "bell"}
    yield "words", {"text": text, "value": "x" + text[1:]}
    wordings = [text[: 110 - number] for number in range(16)]
    yield (
        "wordings",
        {"text": text, "short": wordings, "value": "x" + text[:200], "short_value": wordings},
    )


def milliseconds(wiring: str, path: str, payload: object) -> tuple[float, float]:
    """Give the processor time of a message with its first frame, and of the next five seconds.

    The display is at full brightness and has an indicator, since each adds work.
    """
    hub = Hub(parse_config(f"[displays.d]\n{wiring}".encode(), Path("heavy.toml"), {}), "")
    root, clock = hub.topics.of("d", ""), 0.0

    def turn() -> None:
        hub.tick(Now(clock, clock))
        for message in hub.news(Now(clock, clock)):
            assert b'"error"' not in message.payload
            assert b'"ok":false' not in message.payload

    for setting, value in (("set/brightness", b"255"), ("set/indicator/i", b"!")):
        hub.receive(root + setting, value, Delivery.LIVE, Now(0, 0))
    turn()
    raw = json.dumps(payload, ensure_ascii=False).encode()
    start = time.process_time()
    hub.receive(root + path, raw, Delivery.LIVE, Now(0, 0))
    turn()
    drawn = time.process_time()
    while (clock := hub.deadline(True)) < 5:
        turn()
    return (drawn - start) * 1000, (time.process_time() - drawn) * 1000


def measure_all() -> dict[str, tuple[float, float]]:
    """Give both times of each case. A case is the median of three."""
    times: dict[str, tuple[float, float]] = {}
    for (width, wiring), piece, style in product(WIRINGS.items(), PIECES, STYLES):
        runs: dict[str, list[tuple[float, float]]] = {}
        # Each run has another text, so that it finds nothing in a cache.
        for kind, content in (case for run in range(3) for case in contents(piece, run)):
            preview = {"to": "set/preview", "payload": content | style}
            for path, payload in (("set/page/p", content | style), ("set/request", preview)):
                name = f"{kind} of {piece[-8:]!r} {style} to {path} on {width} characters"
                runs.setdefault(name, []).append(milliseconds(wiring, path, payload))
        times |= {name: sorted(three)[1] for name, three in runs.items()}
    return times


if __name__ == "__main__":
    print(json.dumps(measure_all()))
