"""The bridge from payload to pins, on a fake clock."""

import json
from datetime import datetime
from pathlib import Path

from rig.bridge import spell
from scd_bridge.bus.simulated import SimulatedBus
from scd_bridge.clock import Now
from scd_bridge.config.reader import parse_config
from scd_bridge.dots import to_rows
from scd_bridge.protocol.hub import Hub
from scd_bridge.protocol.retained import Delivery
from scd_bridge.service.output import Output

EIGHT = 'part = "SCD5583A"\nload = 8'
FORTY = 'part = "SCD55100A"\nload = [8, 7, 5, 6]'
NOON = datetime.fromisoformat("2026-06-01T12:00:00Z").timestamp()


def configure(display=EIGHT, bus="", bridge=""):
    text = f'[bridge]\nid = "hall"\n{bridge}\n[bus]\n{bus}\n[displays.status]\n{display}\n'
    return parse_config(text.encode(), Path("test.toml"), {})


class Bench:
    def __init__(
        self,
        display=EIGHT,
        bus="",
        *,
        wall=NOON,
        monotonic=1000.0,
        records=None,
        wires=None,
        bridge="",
    ):
        self.config = configure(display, bus, bridge)
        self.bus = wires or SimulatedBus(self.config)
        self.board = self.bus.board
        self.time = self.started = monotonic
        self.wall_offset = wall - monotonic
        self.published = []
        self.hub = Hub(self.config, "instance")
        self.hub.restore(records or {}, self.now)
        self.hub.announce()
        self.output = Output(self.config, lambda: self.bus, self.hub.warn)
        self.wakes = 0
        self.down = set()  # the pins of the buttons that are down
        self.hub.buttons.start(self.down.__contains__, self.time - 1)
        self.turn()

    @property
    def now(self):
        return Now(self.time, self.time + self.wall_offset)

    def turn(self):
        self.hub.buttons.check(self.down.__contains__, self.now)
        self.output.draw(self.hub.tick(self.now), self.time)
        self.published += [(self.time, message) for message in self.hub.news(self.now)]

    def send(self, path, payload="", display="status", delivery=Delivery.LIVE, draw=True):
        if not isinstance(payload, str | bytes):
            payload = json.dumps(payload)
        raw = payload if isinstance(payload, bytes) else payload.encode()
        self.hub.receive(f"scd/hall/{display}/{path}", raw, delivery, self.now)
        if draw:
            self.turn()

    def set_button(self, down, pin=17):
        (self.down.add if down else self.down.discard)(pin)
        self.hub.buttons.edge(pin, down, self.time, self.now)
        self.turn()

    def push(self, seconds=0.1, pin=17):
        """Push a button for some seconds, and rest for a moment."""
        self.set_button(True, pin)
        self.wait(seconds)
        self.set_button(False, pin)
        self.wait(0.05)

    def steps(self, seconds):
        """Wake at each deadline, as the real loop does."""
        end = self.time + seconds
        hub, output = self.hub, self.output
        while (due := min(hub.deadline(True), hub.buttons.deadline, output.deadline)) <= end + 1e-7:
            assert due > self.time, "a deadline that is already past would spin the loop"
            self.time = due
            self.wakes += 1
            self.turn()
            yield
        self.time = max(self.time, end)

    def wait(self, seconds):
        for _ in self.steps(seconds):
            pass

    def film(self, seconds, look=None):
        """Give each thing that was seen, with the time from now at which it appeared."""
        look, start = look or self.reads, self.time
        frames = [(0, look())]
        for _ in self.steps(seconds):
            if (seen := look()) != frames[-1][1]:
                frames.append((round(self.time - start, 4), seen))
        return frames

    def texts(self, seconds):
        return [text for _, text in self.film(seconds)]

    def seen(self, display="status"):
        return self.board.seen(self.config.displays[display].modules)

    def reads(self, display="status"):
        return spell(self.seen(display))

    def rows(self):
        return to_rows(self.seen())

    def duty(self):
        [duty] = {self.board.chips[m.load].duty for m in self.config.displays["status"].modules}
        return duty

    def take_bytes(self, load=8):
        received = self.board.chips[load].received
        text = bytes(received).hex(" ").upper()
        received.clear()
        return text

    def messages(self, leaf, display="status"):
        topic = f"scd/hall/{display}/{leaf}"
        return [json.loads(m.payload) for _, m in self.published if m.topic == topic]

    @property
    def state(self):
        return self.messages("state")[-1]

    @property
    def events(self):
        return [(e["type"], e.get("id") or e.get("page")) for e in self.messages("event")]

    @property
    def errors(self):
        return [e["message"] for e in self.messages("event") if e["type"] == "error"]
