"""Any stream of commands keeps the scheduler's seven promises. `SCD_STEPS` sets a longer run."""

import json
import os
import re
import tempfile
from itertools import count
from pathlib import Path

import pytest
from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from scd_bridge.clock import NEVER
from scd_bridge.display import alarms, covers, line, scheduler
from scd_bridge.display.alarms import Alarms
from scd_bridge.display.items import Notification, Page
from scd_bridge.display.line import Line
from scd_bridge.display.notifications import Notifications
from scd_bridge.display.pages import Pages
from scd_bridge.display.turn import Turn
from scd_bridge.errors import BadValueError
from scd_bridge.protocol.parsing import payloads
from scd_bridge.service.state_file import StateFile
from tests.core.bench import Bench
from tests.core.display.promise_model import Model, Sent, longest_pass

WIDTHS = {
    'part = "SCDQ5541"\nload = 8': 4,
    'part = "SCDV5541"\nload = 8': 4,
    'part = "SCD5583A"\nload = 8': 8,
    'part = "SCD55100A"\nload = 8': 10,
    'part = ["SCD5583A", "SCDQ5541"]\nload = [8, 7]': 12,
    'part = "SCD5583A"\nload = [8, 7]': 16,
    'part = "SCD55100A"\nload = [8, 7, 5, 6]': 40,
}
BODIES = [
    {},
    {},
    {"scroll": "bounce"},
    {"scroll": "off"},
    {"icon": "bell"},
    {"value": 21.5, "unit": "°"},
    {"value": 12345.6, "unit": "%", "progress": 40},
    {"value": "open"},
    {"clock": "%H:%M:%S"},
    {"countdown": 8},
    {"countdown": 3600},
    {"countup": 0},
    {"progress": 70},
    {"chart": [1, 5, 3]},
    {"dots": "#.... .#... ..#.. ...#. ....#"},
]
BROKEN = [{"value": "10,002"}, {"progress": "error"}, {"countdown": "soon"}, {"value": [1]}]
UNLABELLED = "P"  # the one page that may have no label. A frame with no capital letter is its own.

contents = st.tuples(st.sampled_from(BODIES), st.integers(0, 60) | st.integers(1, 3))
# Each run draws a mixture of priorities, and these pick from it.
priorities = st.integers(0, 4)
MIXTURES = [
    ["info", "info", "info", "warning", "critical"],
    ["info", "info", "info", "warning", "warning"],
    ["critical", "critical", "critical", "warning", "info"],
    ["warning", "critical", "info", "critical", "warning"],
]
seldom = st.sampled_from([False, False, False, True])
page_names = st.sampled_from("PQRS")
page_keys = st.tuples(priorities, st.sampled_from([0.1, 2, 5, 9, 40]), st.integers(-1, 1), seldom)
page_extras = st.sampled_from(
    [
        *[{}] * 6,
        *({"snooze": seconds} for seconds in (4, 40)),
        *({"delay": seconds} for seconds in (2, 15)),
        {"snooze": 20, "acknowledged": True},
        {"acknowledged": False},
    ]
)
notification_names = st.sampled_from("ABCD")
notification_keys = st.tuples(
    priorities,
    st.booleans(),
    st.sampled_from(
        [
            {},
            {},
            {"duration": 1},
            {"duration": 29},
            {"duration": 600},
            {"repeat": 10},
            {"lifetime": 7},
        ]
    ),
    seldom,
)


class Frames(Bench):
    """The bridge up to its frames. Leaving out the pins makes a long run several times faster."""

    def turn(self):
        self.hub.tick(self.now)
        self.published += self.hub.news(self.now)

    def frame_text(self):
        """Give the `text` of the present frame, which the topic would limit to 20 a second."""
        return self.hub.channels["status"].display.words

    def take_events(self):
        messages, self.published = self.published, []
        return [json.loads(one.payload) for one in messages if one.topic.endswith("/event")]


class Commands(RuleBasedStateMachine):
    promises = frozenset(range(1, 8))
    steps = 0

    @initialize(
        wiring=st.sampled_from(list(WIDTHS)),
        mixture=st.sampled_from(MIXTURES),
        lateness=st.sampled_from([0, 0.002]),
        pages=st.lists(st.tuples(page_names, contents, page_keys), max_size=4),
        notifications=st.lists(
            st.tuples(notification_names, contents, notification_keys), max_size=3
        ),
    )
    def start(self, wiring, mixture, lateness, pages, notifications):
        """Start busy, since chance alone seldom makes many equals."""
        self.wiring, self.mixture, self.lateness = wiring, mixture, lateness
        self.bench, self.model = Frames(wiring), Model(self.promises)
        for page in pages:
            self.set_page(*page)
        for notification in notifications:
            self.notify(*notification)

    def item(self, name, kind, content, keys):
        body, length = content
        unlabelled = name == UNLABELLED and body.keys() - {"scroll", "icon", "dots"}
        label = ((name * 5 + " ") * 10)[: length if unlabelled else length or 1].strip()
        keys = {"text": name if len(name) > 1 else label} | body | keys
        if isinstance(keys.get("priority"), int):
            keys["priority"] = self.mixture[keys["priority"]]
        one_pass = longest_pass(keys, WIDTHS[self.wiring])
        return Sent(name, kind, keys, one_pass, self.bench.time)

    def send(self, path, payload="", item=None):
        """Send a command, judge what follows, and give its errors."""
        Commands.steps += 1
        self.bench.send(path, payload)
        events = self.bench.take_events()
        errors = [event for event in events if event["type"] == "error"]
        dropped = []
        for reply in (event for event in events if event["type"] == "reply"):
            self.model.acknowledge(payload["payload"], reply, self.bench.time)
        if item and item.kind != "page":
            dropped = [e["id"] for e in events if e["type"] == "expired" and "id" in e]
            self.model.check_queue(item, bool(errors), dropped)
        if item and item.kind == "page" and item.name != "T":
            refused = bool(errors) and "32 pages" in errors[0]["message"]
            gone = [e["page"] for e in events if e["type"] == "expired" and "page" in e]
            self.model.check_table(item, refused, gone)
            item, errors = (None, []) if refused else (item, errors)
        if item and (item.kind == "page" or not errors):
            self.model.sent(item)
        for event in events:
            if event["type"] != "reply":
                self.model.follow(event, self.bench.time, made_room=bool(dropped))
        self.look(after_command=True)
        return errors

    def look(self, after_command):
        # A countdown's own event is the last of a notification that ends with it.
        for name, item in list(self.model.notifications.items()):
            queue = self.bench.hub.channels["status"].display.notifications
            if item.keys.get("at_zero") and not queue.find(name):
                del self.model.notifications[name]
        text = self.bench.frame_text()
        name = re.search(r"[FG]\d+|[A-Z]", text)
        name = name[0] if name else UNLABELLED if text else None
        self.model.look(name, text, self.bench.time, after_command)

    @rule(seconds=st.sampled_from([0.05, 0.7, 3, 11, 11, 80]))
    def wait(self, seconds):
        Commands.steps += 1
        bench, end = self.bench, self.bench.time + seconds
        text, since = bench.frame_text(), bench.time
        while bench.time < end:
            due = bench.hub.deadline(False)
            assert due > bench.time, "a deadline that is already past would spin the loop"
            change = self.model.next_change(bench.time)
            bench.time = min(min(due, change) + self.lateness, end)
            bench.turn()
            if (
                bench.published
                or bench.time >= min(change - 1e-6, end)
                or bench.frame_text() != text
            ):
                self.model.pass_time(bench.time - since)
                for event in bench.take_events():
                    self.model.follow(event, bench.time)
                self.look(after_command=False)
                text, since = bench.frame_text(), bench.time

    @rule(name=page_names, content=contents, keys=page_keys, hidden=seldom, extras=page_extras)
    def set_page(self, name, content, keys, hidden=False, extras=()):
        keys = dict(zip(("priority", "duration", "order", "wake"), keys, strict=True))
        page = self.item(name, "page", content, keys | {"hidden": hidden} | dict(extras))
        assert self.send(f"set/page/{name}", page.keys, page) == []

    @rule(name=page_names, body=st.sampled_from(BROKEN))
    def break_reading(self, name, body):
        if old := self.model.pages.get(name):
            keys = {
                key: old.keys[key] for key in ("priority", "duration", "order", "wake", "hidden")
            }
            page = self.item(name, "page", (body, 0), keys)
            page.is_broken = name == UNLABELLED or "progress" not in body
            errors = self.send(f"set/page/{name}", page.keys, page)
            self.model.check(6, errors, "an unusable value gave no error")

    @rule(name=page_names | st.just(""), then=st.sampled_from([0.05, 45]))
    def acknowledge(self, name, then):
        self.send("set/request", {"ref": 1, "to": "set/acknowledge", "payload": name})
        self.wait(then)

    @rule(
        name=page_names,
        keys=page_keys,
        extras=page_extras,
        answer=st.sampled_from(["acknowledge", "pin"]),
        alarm=page_names | st.none(),
        wake=st.booleans(),
    )
    def answer_and_raise_an_alarm(self, name, keys, extras, answer, alarm, wake):
        """Pin or acknowledge a page that has shown. Then it, or another page, turns critical."""
        self.set_page(name, ({}, 1), keys, extras=extras)
        self.wait(16)
        if answer == "pin":
            self.choose_page("pin", name)
        else:
            self.acknowledge(name, then=1)
        self.set_page(alarm or name, ({}, 1), ("critical", *keys[1:3], wake))
        self.wait(8)

    @rule(keys=st.lists(st.tuples(page_keys, seldom), min_size=1, max_size=3), last=page_keys)
    def overfill_the_table(self, keys, last):
        for number in range(32):
            self.set_page(f"G{number}", ({}, 3), *keys[number % len(keys)])
        self.set_page("G32", ({}, 3), ("critical", *last[1:]))
        self.wait(11)
        for number in range(33):
            self.remove_page(f"G{number}")

    @rule(name=page_names)
    def remove_page(self, name):
        self.send(f"set/page/{name}")

    @rule(length=st.sampled_from([0, 1, 20]), between=seldom)
    def set_text(self, length, between):
        self.model.between = between
        text = self.item("T", "page", ({}, length), {"duration": 5})
        payload = text.keys | {"text": text.keys["text"] * bool(length), "between": between}
        text.keys |= {"hidden": not length, "wake": False}
        self.send("set", payload, text)

    @rule(name=notification_names, content=contents, keys=notification_keys)
    def notify(self, name, content, keys):
        priority, hold, timing, wake = keys
        keys = {"id": name, "priority": priority, "hold": hold, "wake": wake} | timing
        item = self.item(name, "held" if hold else "normal", content, keys)
        self.send("set/notify", item.keys, item)

    @rule(name=notification_names | st.sampled_from(["", "*"]))
    def dismiss(self, name):
        showing = self.model.showing
        self.send("set/dismiss", name)
        gone = showing.name if showing and not name else name
        assert gone not in self.model.notifications

    @rule(keys=notification_keys, last=notification_keys, seconds=st.sampled_from([1, 1, 200]))
    def overfill_the_queue(self, keys, last, seconds):
        for number in range(34):
            self.notify(f"F{number}", ({}, 3), last if number == 33 else keys)
        self.wait(seconds)
        self.dismiss("*")

    @rule(
        how=st.sampled_from(["update", "move", "replace", "renew", "resend", "new id"]),
        period=st.sampled_from([0.3, 1, 4, 5]),
        content=st.lists(contents, min_size=1, max_size=2),
        page=page_keys,
        notification=notification_keys,
    )
    def keep_sending(self, how, period, content, page, notification):
        """Starvation takes a stream of commands, which chance alone seldom makes."""
        if how in ("update", "move", "replace"):
            self.set_page("Q", ({}, 1), page)
        else:
            self.notify("A", ({}, 1), notification)
        for number in range(14):
            new = content[number % len(content)]
            if how in ("update", "move"):
                self.set_page("S", new, (*page[:2], page[2] + number * (how == "move"), page[3]))
            elif how == "replace":
                self.set_page("RS"[number % 2], new, page)
                self.remove_page("SR"[number % 2])
            else:
                name = "CD"[number % 2] if how == "new id" else "D"
                if how != "renew":
                    self.dismiss("DC"[number % 2] if how == "new id" else "D")
                self.notify(name, new, notification)
            self.wait(period)

    @rule(
        turns=st.lists(
            st.tuples(notification_keys, st.sampled_from([0.05, 4, 29, 64])), max_size=4
        ),
        hold=st.booleans(),
    )
    def notify_one_after_another(self, turns, hold):
        """Mix priorities at times just short of the bounds, where a count that restarts shows."""
        for name, ((priority, _, timing, wake), seconds) in zip("ABCD", turns, strict=False):
            self.notify(name, ({}, 1), (priority, hold, timing or {"duration": 30}, wake))
            self.wait(seconds)

    @rule(priority=priorities, seconds=st.sampled_from([61, 64, 88]))
    def interrupt_a_round(self, priority, seconds):
        """Send a held newcomer once two long ones have each had a turn."""
        self.dismiss("*")
        for name, wait in (("A", 0.05), ("B", seconds), ("C", 70)):
            self.notify(name, ({}, 1), (priority, True, {"duration": 30}, True))
            self.wait(wait)

    @rule(seconds=st.sampled_from([0, 3, 40]))
    def lamp_test(self, seconds):
        self.model.lamp_test_ends = self.bench.time + seconds
        self.send("set/lamp_test", seconds)

    @rule(path=st.sampled_from(["pin", "show"]), name=page_names | st.just(""))
    def choose_page(self, path, name):
        self.model.waits = {item: w for item, w in self.model.waits.items() if w.kind != "page"}
        page = self.model.pages.get(name)
        self.model.alarms.choose(page if path == "show" else None)
        if path == "pin" and (not name or (page and page.is_visible)):
            self.model.pinned = name or None
        self.send(f"set/{path}", name or "next" * (path == "show"))

    @rule(there=st.booleans())
    def indicate(self, there):
        for wait in self.model.waits.values():
            wait.updated = True
        self.send("set/indicator/mark", "!" * there)

    @rule(off=seldom)
    def power(self, off):
        self.model.on = not off
        self.send("set/state", not off)

    @rule(same_boot=st.booleans())
    def restart(self, same_boot):
        bench, model = self.bench, self.model
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "state.json")
            path.write_bytes(StateFile(path, "a").encode(bench.hub.records(), bench.time))
            records = StateFile(path, "a" if same_boot else "b").load(bench.time, pytest.fail)
        self.bench = Frames(self.wiring, wall=bench.now.wall, monotonic=bench.time, records=records)
        model.restart(bench.time)
        self.send("set/watch")


def run(machine, steps):
    """Run with one seed after another. A step is one command, or one wait."""
    Commands.steps = 0
    # Shrinking a failure of this machine takes minutes, and its rules are printed anyway.
    unshrunk = settings(
        max_examples=25, stateful_step_count=30, phases=[Phase.generate], report_multiple_bugs=False
    )
    for number in count(int(os.environ.get("SCD_SEED", 0))):
        try:
            run_state_machine_as_test(seed(number)(machine), settings=unshrunk)
        except AssertionError as error:
            error.add_note(f"SCD_SEED={number} repeats this")
            raise
        if Commands.steps >= steps:
            break
    print(f"{Commands.steps} steps, with seeds up to {number}")


def test_the_seven_promises():
    run(Commands, int(os.environ.get("SCD_STEPS", 8000)))


def never_end_a_long_label(monkeypatch):
    ends_at = Turn.ends_at.fget
    frozen = property(lambda turn: NEVER if turn.playback.motion.lead > 2 else ends_at(turn))
    monkeypatch.setattr(Turn, "ends_at", frozen)


def put_every_newcomer_first(monkeypatch):
    monkeypatch.setattr(Line, "_join", lambda self, new, now: self.waiting.insert(0, new))


def restart_an_interrupted_turn(monkeypatch):
    join = Line._join

    def join_and_restart(self, new, now):
        for other in self._may_be_overtaken:
            self._turns.pop(other, None)
        join(self, new, now)

    monkeypatch.setattr(Line, "_join", join_and_restart)


def set_no_longest_wait(monkeypatch):
    monkeypatch.setattr(line, "LONGEST_WAIT", NEVER)


def let_held_notifications_beat_pages(monkeypatch):
    layers = scheduler.Scheduler._layers

    def held_first(self):
        found = layers(self)
        held = [
            one for one in self._line.waiting if one.hold and one.rank == found.rank and self._on
        ]
        return found._replace(background=held or found.background)

    monkeypatch.setattr(scheduler.Scheduler, "_layers", held_first)


def refuse_when_the_queue_is_full(monkeypatch):
    def refuse(*_):
        raise BadValueError("the queue is full")

    monkeypatch.setattr(Notifications, "_make_room", refuse)


def let_notifications_wait_for_ever(monkeypatch):
    update = Notification.update

    def update_for_ever(self, request, now):
        update(self, request, now)
        self.expires = NEVER

    monkeypatch.setattr(Notification, "update", update_for_ever)


def refuse_unusable_values(monkeypatch):
    parse = payloads.parse

    def refuse(path, payload, now, remarks):
        command = parse(path, payload, now, remarks)
        if remarks:
            raise BadValueError(remarks[0])
        return command

    monkeypatch.setattr(payloads, "parse", refuse)


def let_held_alarms_beat_critical_pages(monkeypatch):
    follow = Alarms.follow

    def only_held(self, standing, pinned, now):
        follow(
            self,
            [one for one in standing if isinstance(one, Notification)] or standing,
            pinned,
            now,
        )

    monkeypatch.setattr(Alarms, "follow", only_held)


def let_a_pin_hide_waking_alarms(monkeypatch):
    follow = Alarms.follow

    def only_pinned(self, standing, pinned, now):
        held = [one for one in standing if isinstance(one, Notification)]
        follow(self, [pinned, *held] if pinned in standing else standing, pinned, now)

    monkeypatch.setattr(Alarms, "follow", only_pinned)


def cover_alarms_for_half_a_minute(monkeypatch):
    monkeypatch.setattr(covers, "LONGEST_COVER", 30)


def cover_alarms_again_after_a_short_turn(monkeypatch):
    monkeypatch.setattr(covers, "_RECOVERY", 2)


def keep_a_new_alarm_under_a_cover(monkeypatch):
    monkeypatch.setattr(Alarms, "has_news", False)
    monkeypatch.setattr(Alarms, "deadline", NEVER)


def make_a_new_alarm_wait_for_its_turn(monkeypatch):
    monkeypatch.setattr(Alarms, "_admit_newcomer", lambda self, now: self._new.clear())


def let_new_alarms_go_first_for_ever(monkeypatch):
    admit = Alarms._admit_newcomer

    def always_admit(self, now):
        self._overtaken = 0
        admit(self, now)

    monkeypatch.setattr(Alarms, "_admit_newcomer", always_admit)


def give_an_alarm_its_whole_duration(monkeypatch):
    monkeypatch.setattr(alarms, "LONGEST_WAIT", NEVER)


def refuse_an_alarm_when_the_table_is_full(monkeypatch):
    def refuse(*_):
        raise BadValueError("the display already has 32 pages")

    monkeypatch.setattr(Pages, "_make_room", refuse)


def acknowledge_what_was_not_shown(monkeypatch):
    acknowledge = Page.acknowledge

    def blindly(self, now):
        self.can_be_acknowledged = True
        acknowledge(self, now)

    monkeypatch.setattr(Page, "acknowledge", blindly)


def keep_an_acknowledgement_for_a_new_alarm(monkeypatch):
    update = Page.update

    def update_and_keep(self, command, now):
        self.sent = command
        update(self, command, now)

    monkeypatch.setattr(Page, "update", update_and_keep)


def never_end_a_delay_or_a_snooze(monkeypatch):
    monkeypatch.setattr(Page, "next_change", NEVER)


@pytest.mark.parametrize(
    ("promise", "put_fault_back"),
    [
        (1, never_end_a_long_label),
        (2, put_every_newcomer_first),
        (3, set_no_longest_wait),
        (3, restart_an_interrupted_turn),
        (4, let_held_notifications_beat_pages),
        (4, refuse_when_the_queue_is_full),
        (5, let_notifications_wait_for_ever),
        (6, refuse_unusable_values),
        (7, let_held_alarms_beat_critical_pages),
        (7, let_a_pin_hide_waking_alarms),
        (7, cover_alarms_for_half_a_minute),
        (7, cover_alarms_again_after_a_short_turn),
        (7, keep_a_new_alarm_under_a_cover),
        (7, make_a_new_alarm_wait_for_its_turn),
        (7, let_new_alarms_go_first_for_ever),
        (7, give_an_alarm_its_whole_duration),
        (7, refuse_an_alarm_when_the_table_is_full),
        (7, acknowledge_what_was_not_shown),
        (7, keep_an_acknowledgement_for_a_new_alarm),
        (7, never_end_a_delay_or_a_snooze),
    ],
)
def test_each_promise_catches_its_fault(monkeypatch, promise, put_fault_back):
    class OnePromise(Commands):
        promises = frozenset({promise})

    put_fault_back(monkeypatch)
    with pytest.raises(AssertionError, match=f"promise {promise}:"):
        run(OnePromise, 100_000)
