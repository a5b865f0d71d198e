"""The fault run: random kills and restarts under a stream of commands.

SCD_FAULTS sets how many. The stream adds a glyph with a new name five times a second, and nothing
overwrites those, so the ones that are missing after a restart show just what was lost.
"""

import itertools
import json
import os
import random
import signal
import threading
import time
from collections import Counter
from contextlib import contextmanager

from rig.bridge import ONE_DISPLAY, Bridge
from rig.probe import Probe
from rig.process import wait_for

DISPLAYS = ONE_DISPLAY + '[displays.pages]\npart = "SCDV5540"\nload = 5\n'
KINDS = {
    "bridge killed": 8,
    "bridge stopped": 2,
    "broker killed": 4,
    "bridge and broker killed": 2,
    "Home Assistant killed": 1,
}
LONG = "SCD_FAULTS" in os.environ
FAULTS = int(os.environ.get("SCD_FAULTS", 10))
STATE = "scd/hall/status/state"
ROWS = "#.... .#... ..#.. ...#. ....#"


class Stream:
    def __init__(self, probe):
        self.sent = 0
        self.deleted = set()
        self.reported_at = {}
        self._probe = probe
        self._random = random.Random(2)
        self._numbers = itertools.count()
        probe.client.message_callback_add(STATE, self._on_state)

    @contextmanager
    def flowing(self):
        stop = threading.Event()
        thread = threading.Thread(target=self._flow, args=(stop,))
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()

    def _on_state(self, client, userdata, message):
        for name in json.loads(message.payload)["glyphs"]:
            self.reported_at.setdefault(name, time.monotonic())

    def _flow(self, stop):
        while not stop.wait(0.05):
            if self._probe.client.is_connected():
                for path, payload in self._commands(next(self._numbers)):
                    self._probe.client.publish(f"scd/hall/{path}", payload, qos=1)
                    self.sent += 1

    def _commands(self, number):
        if number % 4 == 0:
            yield f"status/set/glyph/g{number}", ROWS
            for name in [name for name in list(self.reported_at) if name not in self.deleted][:-60]:
                self.deleted.add(name)
                yield f"status/set/glyph/{name}", ""
        page = self._random.choice("ABCD")
        yield self._random.choice(
            [
                ("status/set/text", f"N{number}"),
                ("status/set/brightness", self._random.randrange(256)),
                ("status/set/state", self._random.choice(["ON", "ON", "OFF"])),
                ("status/set/notify", '{"text": "NEWS", "id": "news", "duration": 0.2}'),
                (f"pages/set/page/{page}", self._random.choice([page, ""])),
            ]
        )


def inflict(kind, broker, bridge, home, pause):
    """Give the time of the fault, and the glyphs that were on disk then."""
    named = {"broker": broker, "bridge": bridge, "Home Assistant": home}
    victims = [process for name, process in named.items() if name in kind]
    when = time.monotonic()
    for victim in reversed(victims):
        victim.stop(signal.SIGKILL if "killed" in kind else signal.SIGTERM)
    file = bridge.config.state_file
    on_disk = json.loads(file.read_text())["displays"]["status"]["display"].get("glyphs", {})
    time.sleep(pause)
    for victim in victims:
        victim.start()
    return when, set(on_disk)


def agreed_state(broker, bridge, home, mark):
    """Wait until the chip model, a new subscriber and Home Assistant tell the same; give that."""
    seen = []

    def agree():
        with Probe(broker.port, "scd/hall/#") as reader:
            # Once this glyph is reported, the bridge has worked through the stream.
            reader.send(f"scd/hall/status/set/glyph/{mark}", ROWS)
            time.sleep(0.2)
        with Probe(broker.port, "scd/hall/#") as reader:
            reader.send("scd/hall/echo")
            wait_for(lambda: "scd/hall/echo" in reader.latest)
        state, pages = reader.json(STATE), reader.json("scd/hall/pages/state").get("pages")
        if mark not in state.get("glyphs", ()) or reader.latest.get("scd/hall/status") != b"online":
            return None
        on, light = state["state"] == "ON", home.state("light.hall_status")
        seen[:] = [
            (bridge.reads(), state["text"] if on else ""),
            ({bridge.board.chips[load].duty for load in (8, 7)}, {state["duty"]}),
            (bridge.reads("pages") in (pages or [""]), True),
            (home.state("text.hall_status_text").get("state"), state["text"]),
            (light.get("state"), state["state"].lower()),
            (light.get("brightness"), state["brightness"] if on else None),
            (light.get("duty"), state["duty"]),
        ]
        return state if all(one == other for one, other in seen) else None

    try:
        return wait_for(agree, 90)
    except TimeoutError:
        raise AssertionError(f"no agreement: {seen}\n{bridge.log[-2000:]}") from None


def test_faults(folder, broker, home):
    chance = random.Random(1)
    kinds = [*KINDS, *chance.choices([*KINDS], [*KINDS.values()], k=FAULTS - len(KINDS))]
    chance.shuffle(kinds)
    lost_count, oldest_lost = 0, Counter()
    with Bridge(folder / "bridge", broker.port, DISPLAYS) as bridge, Probe(broker.port) as probe:
        home.confirm_discoveries()
        agreed_state(broker, bridge, home, "start")
        for process in (home, bridge):  # each now has its files
            process.stop()
            process.start()
        started = time.monotonic()
        stream = Stream(probe)
        for number, kind in enumerate(kinds):
            with stream.flowing():
                time.sleep(chance.uniform(0.2, 3))
                when, on_disk = inflict(kind, broker, bridge, home, chance.uniform(0, 1))
                restarted = time.monotonic()
                time.sleep(chance.uniform(0, 1))
            glyphs = set(agreed_state(broker, bridge, home, f"mark{number}")["glyphs"])

            gone = stream.reported_at.keys() - glyphs - stream.deleted
            assert on_disk.isdisjoint(gone), kind
            if "bridge" in kind and "killed" in kind:
                # Ten writes, a second apart at the least, use the burst up.
                interval = 2 if when - started < 10 else 60
                age = max([0, *(when - stream.reported_at[name] for name in gone)])
                oldest_lost[interval] = max(oldest_lost[interval], age)
                lost_count += len(gone)
            else:
                assert gone == set(), kind
            if "bridge" in kind:
                started = restarted
            for name in glyphs & stream.deleted:  # its deletion was lost
                stream.deleted.remove(name)
            stream.deleted |= gone

        # A kill can leave LOAD low in the middle of a byte. The next start mends the dots.
        cut_bytes = [one for one in bridge.board.objections if "LOAD rose after" in one]
        assert bridge.board.objections == cut_bytes
        assert "Traceback" not in bridge.log

    print(f"{len(kinds)} faults, and agreement after each: {dict(Counter(kinds))}")
    print(f"{stream.sent} commands; {len(cut_bytes)} bytes cut short by a kill")
    print(f"{lost_count} of {len(stream.reported_at)} reported glyphs were not yet saved at a kill")
    for interval, age in sorted(oldest_lost.items()):
        print(f"the oldest of those was {age:.1f} s old where the save interval was {interval} s")
        # The short run shares its machine, so there the core's fake clock checks the interval.
        assert age <= interval or not LONG
