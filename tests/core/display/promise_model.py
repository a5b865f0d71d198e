"""The scheduler's seven promises, as a model that sees only commands, frames and events.

It shares no code with the scheduler, and does not predict what shows. It keeps a list of what was
sent, and a stopwatch for each item that waits. Every item has a name that its frames spell out.
"""

import math
from dataclasses import dataclass, field

from tests.core.display.alarm_model import SLACK, AlarmModel

RANKS = {"info": 0, "warning": 1, "critical": 2}


@dataclass(eq=False)
class Sent:
    """A page or a notification."""

    name: str
    kind: str  # page, normal or held
    keys: dict
    one_pass: float  # showing all of the content once takes no longer than this
    at: float
    is_broken: bool = False
    has_begun: bool = False
    is_delayed: bool = False
    # These outlast an update.
    was_seen: bool = False  # since it last appeared, or became an alarm
    snoozed_until: float | None = None
    snooze_hides: bool = False

    @property
    def sent_rank(self):
        return RANKS[self.keys.get("priority", "info")]

    @property
    def is_urgent(self):
        return self.sent_rank > 0 or self.keys["wake"]

    @property
    def rank(self):
        return 0 if self.snoozed_until else self.sent_rank

    @property
    def wakes(self):
        return self.keys["wake"] and not self.snoozed_until

    @property
    def is_visible(self):
        is_snoozed = self.snoozed_until and self.snooze_hides and not self.is_urgent
        return not (self.keys.get("hidden") or self.is_delayed or is_snoozed)

    @property
    def is_alarm(self):
        return self.rank == 2 and self.kind != "normal" and self.is_visible

    def acknowledge(self, now):
        seconds = self.keys.get("snooze", 600 if self.is_urgent else None)
        if seconds and not self.snoozed_until:
            self.snoozed_until, self.snooze_hides = now + seconds, not self.is_urgent


@dataclass
class Wait:
    """What has been shown since an item last showed."""

    kind: str
    behind: Sent | None = None
    seconds: float = 0  # behind that one item
    longest_duration: float = 0
    longest_pass: float = 0
    updated: bool = False
    turns: list = field(default_factory=list)  # of the items of its own kind
    other_turns: list = field(default_factory=list)  # of the other kind, since its kind last showed
    other_seconds: float = 0
    most_equals: int = 0
    held_by: dict = field(default_factory=dict)  # each held equal, to its seconds and longest pass


def most_urgent(items):
    top = max((item.rank for item in items), default=0)
    return [item for item in items if item.rank == top]


class Model:
    def __init__(self, promises):
        self.promises = promises
        self.on, self.between = True, False
        self.pages, self.notifications = {}, {}
        self.pinned = self.showing = None
        self.waits = {}
        self.undisturbed_since = None  # the start of a page's turn, if no command has come since
        self.can_show, self.equals = [], []
        self.alarms = AlarmModel(self.check)
        self.lamp_test_ends = 0
        self.page_covered = 0  # seconds under less urgent notifications, since a page last showed
        self.top_page_rank = 0
        self.standings = {}  # each item's rank, and whether it was an alarm, when last looked at

    def check(self, promise, holds, what):
        assert holds or promise not in self.promises, f"promise {promise}: {what}"

    def sent(self, item):
        """Note an item that the bridge has taken. An update is the same item with new keys."""
        items = self.pages if item.kind == "page" else self.notifications
        old = items.setdefault(item.name, item)
        was_critical = old.sent_rank == 2
        lasting = {key: vars(old)[key] for key in ("was_seen", "snoozed_until", "snooze_hides")}
        if old.kind != item.kind:  # it joins another line
            self.waits.pop(old, None)
            for wait in self.waits.values():
                wait.held_by.pop(old, None)
        vars(old).update(vars(item) | lasting)
        keys = old.keys
        old.is_delayed = "delay" in keys
        if keys.get("hidden") or keys.get("acknowledged") is False:
            old.snoozed_until = None
        elif keys.get("acknowledged"):
            old.acknowledge(item.at)
        elif old.is_delayed or (old.sent_rank == 2 and not was_critical):
            old.snoozed_until = None
        for wait in self.waits.values():
            wait.updated |= wait.behind is old

    def acknowledge(self, name, reply, now):
        """Judge the reply to an acknowledgement, before its events are followed."""
        item = self.pages.get(name) if name else self.showing
        expected = {}
        if item and item.kind != "page":
            expected = {"id": item.name}
        elif item and item.name != "T":
            if item.was_seen:
                item.acknowledge(now)
            if item.snoozed_until:
                expected = {"page": item.name, "seconds": round(item.snoozed_until - now, 3)}
        done = {key: reply[key] for key in ("id", "page", "seconds") if key in reply}
        self.check(7, done == expected, f"acknowledging did {done}, and not {expected}")

    def restart(self, now):
        """Keep only what a restart keeps."""
        held = self.notifications.items()
        self.notifications = {name: item for name, item in held if item.kind == "held"}
        self.waits, self.alarms = {}, AlarmModel(self.check)
        self.lamp_test_ends = self.page_covered = 0
        for page in self.pages.values():
            page.at, page.is_delayed, page.was_seen = now, "delay" in page.keys, False
        for page in self.pages.values():
            if page.name == self.pinned and not page.is_visible:
                self.pinned = None

    def next_change(self, now):
        """Tell when a delay, a snooze or the lamp test next ends."""
        pages = self.pages.values()
        times = [page.at + page.keys["delay"] for page in pages if page.is_delayed]
        times += [page.snoozed_until for page in pages if page.snoozed_until]
        return min((time for time in [*times, self.lamp_test_ends] if time > now), default=math.inf)

    def check_table(self, page, refused, dropped):
        """Judge the answer to a page, before its events are followed."""
        others = [old for old in self.pages.values() if old.name != "T"]
        if len(others) < 32 or page.name in self.pages:
            assert (refused, dropped) == (False, [])
        elif page.sent_rank < 2 or page.keys["hidden"] or all(old.is_alarm for old in others):
            assert (refused, dropped) == (True, [])
        else:
            worth = {
                old.name: (not old.keys["hidden"], old.sent_rank, old.is_alarm) for old in others
            }
            least = [worth[name] for name in dropped] == [min(worth.values())]
            self.check(7, least and not refused, f"{dropped} made room for {page.name}")

    def check_queue(self, item, refused, dropped):
        """Judge the answer to a notification, before its events are followed."""
        queue = list(self.notifications.values())
        needs_room = len(queue) > 32 and item.name not in self.notifications
        if refused:
            blocks = [(old.rank, old.kind == "held") > (item.rank, False) for old in queue]
            self.check(4, needs_room and all(blocks), f"{item.name} was refused")
        elif needs_room and item.name not in dropped:
            ranks = [self.notifications[name].rank for name in dropped]
            self.check(4, ranks == [min(old.rank for old in queue)], f"{dropped} made room")

    def follow(self, event, now, made_room=False):
        if event.get("countdown"):
            item = self.notifications.get(event.get("id"))
            if item:
                item.keys = item.keys | {"at_zero": True}
        elif "page" in event and event["type"] != "shown":
            del self.pages[event["page"]]
        elif "id" in event:
            item = self.notifications[event["id"]]
            waited, lifetime = now - item.at, item.keys.get("lifetime", 300)
            if event["type"] == "shown":
                late = item.kind == "normal" and waited > lifetime + SLACK
                self.check(5, not late, f"{item.name} showed after {waited} s")
                item.has_begun = True
                return
            if event["type"] == "expired" and not made_room:
                due = waited + SLACK >= (max(lifetime, 300) if item.has_begun else lifetime)
                is_dark = not self.on and not item.keys["wake"]
                self.check(5, item.kind == "normal" and (due or is_dark), f"{item.name} expired")
            if event["type"] == "finished":
                self.check(1, item.has_begun and item.kind == "normal", f"{item.name} finished")
            del self.notifications[item.name]

    def look(self, name, text, now, after_command):
        """Judge a frame, which shows the item of this name."""
        self._follow_time(now)
        self._work_out_what_can_show(now)
        before = self.showing
        self.showing = item = self.pages.get(name) or self.notifications.get(name)
        self.check(4, item in (self.can_show or [None]), f"{name} shows out of turn")
        self.alarms.look(item, now)
        if item:
            item.was_seen = True
        if item and item.is_broken:
            self.check(6, "--" in text, f"{text} still shows")
        for waiting in self.notifications.values():
            if waiting.kind == "normal" and not waiting.has_begun:
                late = now - waiting.at > waiting.keys.get("lifetime", 300) + SLACK
                self.check(5, not late, f"{waiting.name} still waits")

        if item in self.equals:  # a turn has ended, even if the next is cut off as it starts
            for waiting, wait in self.waits.items():
                if waiting in self.equals and wait.behind is not item:
                    wait.behind = None
        if after_command:
            self.undisturbed_since = None
        elif item is not before:
            took_turns = before in self.equals and item in self.equals and item.kind == "page"
            if took_turns and self.undisturbed_since is not None:
                short = now - self.undisturbed_since + SLACK < before.keys["duration"]
                self.check(1, not short, f"the turn of {before.name} was cut short")
            self.undisturbed_since = now if took_turns else None

    def pass_time(self, seconds):
        """Charge the time for which the last frame stood to each equal that waits."""
        showing = self.showing
        self.alarms.pass_time(showing, seconds)
        self._charge_cover(showing, seconds)
        alive = {*self.pages.values(), *self.notifications.values()}
        self.waits = {item: wait for item, wait in self.waits.items() if item in alive}
        self.waits.pop(showing, None)
        if showing and showing.kind == "page":  # it is more urgent than any held one that waits
            for wait in self.waits.values():
                wait.other_seconds = 0
        if showing not in self.equals or (showing.kind == "page" and self.pinned):
            return
        for item in self.equals:
            if item is not showing:
                wait = self.waits.get(item)
                if wait is None or wait.kind != item.kind:
                    wait = self.waits[item] = Wait(item.kind)
                self._charge_turn(wait, item, showing, seconds)
                self._charge_round(wait, item, showing, seconds)

    def _charge_cover(self, showing, seconds):
        if not self.top_page_rank or (showing and showing.kind == "page" and not showing.is_alarm):
            self.page_covered = 0
        elif showing and showing.rank < self.top_page_rank and not self.alarms.standing:
            self.page_covered += seconds
            what = f"a more urgent page was covered for {self.page_covered} s"
            self.check(4, self.page_covered <= 30 + SLACK, what)

    def _charge_turn(self, wait, item, showing, seconds):
        if wait.behind is not showing:
            wait.behind, wait.updated = showing, False
            wait.seconds = wait.longest_duration = wait.longest_pass = 0
        wait.seconds += seconds
        wait.longest_pass = max(wait.longest_pass, showing.one_pass)
        what = f"{showing.name} kept {item.name} waiting for {wait.seconds} s"
        if showing.kind == "page":
            wait.longest_duration = max(wait.longest_duration, showing.keys["duration"])
            # New content that arrives before the duration is up is shown once too.
            length = (sum if wait.updated else max)((wait.longest_duration, wait.longest_pass))
            self.check(1, wait.seconds <= length + SLACK, what)
        else:
            self.check(3, wait.seconds <= max(30, wait.longest_pass) + SLACK, what)
        if showing.kind == item.kind == "held":  # however often something else interrupts it
            total, one_pass = wait.held_by.get(showing, (0, 0))
            total, one_pass = wait.held_by[showing] = (
                total + seconds,
                max(one_pass, showing.one_pass),
            )
            what = f"{showing.name} kept {item.name} waiting for {total} s in all"
            self.check(3, total <= max(30, one_pass) + SLACK, what)

    def _charge_round(self, wait, item, showing, seconds):
        wait.most_equals = max(wait.most_equals, len(self.equals))
        turns = wait.turns if showing.kind == item.kind else wait.other_turns
        if showing.kind == item.kind:
            wait.other_turns, wait.other_seconds = [], 0
        elif showing.kind == "normal":
            wait.other_seconds += seconds
            turns = []  # however many they are, normal ones get 30 s over a held equal
        if turns[-1:] != [showing] and not (self.between and showing.name == "T"):
            turns.append(showing)
        fair = len(turns) <= 2 * wait.most_equals + 1 and wait.other_seconds <= 30 + SLACK
        self.check(2, fair, f"{item.name} waited for {len(turns)} turns")

    def _follow_time(self, now):
        for page in self.pages.values():
            page.is_delayed = page.is_delayed and now + 1e-6 < page.at + page.keys["delay"]
            if page.snoozed_until and page.snoozed_until <= now + 1e-6:
                page.snoozed_until = None
        items = [*self.pages.values(), *self.notifications.values()]
        before, self.standings = (
            self.standings,
            {item: (item.rank, item.is_alarm) for item in items},
        )
        for item in items:
            if before.get(item) != self.standings[item]:  # it has other equals from now on
                self.waits.pop(item, None)
                for wait in self.waits.values():
                    wait.behind = None if wait.behind is item else wait.behind
                    wait.held_by.pop(item, None)
                item.was_seen &= not item.is_alarm
            item.was_seen &= item.is_visible

    def _work_out_what_can_show(self, now):
        visible = [page for page in self.pages.values() if page.is_visible]
        if self.pinned not in [page.name for page in visible]:
            self.pinned = None
        lit_pages, lit_notifications = (
            [item for item in items if self.on or item.wakes]
            for items in (visible, self.notifications.values())
        )
        alarms = [item for item in lit_pages + lit_notifications if item.is_alarm]
        pages = most_urgent([page for page in lit_pages if not page.is_alarm])
        notifications = most_urgent(lit_notifications)
        normal = [item for item in notifications if item.kind == "normal"]
        self.top_page_rank = pages[0].rank if pages else 0
        self.alarms.follow(alarms, self.pages.get(self.pinned), now)
        if alarms:
            self.can_show, self.equals = normal + alarms, normal
        elif pages and (not notifications or pages[0].rank > notifications[0].rank):
            self.can_show, self.equals = normal + pages, normal or pages
        else:
            self.can_show = self.equals = notifications
        if now + 1e-6 < self.lamp_test_ends:
            self.can_show = [None, *alarms]


def longest_pass(keys, width):
    """Give a generous bound for showing some content once, at four characters a second."""
    label = len(keys.get("text", ""))
    if keys.keys() & {"value", "clock", "countdown", "countup"}:
        return 3 * (label / 4 + 6) + 4
    if keys.keys() & {"progress", "chart", "dots", "icon"} or label >= width:
        return (label + width) / 4 + 2 * math.ceil(width / 10) + 6
    return 0
