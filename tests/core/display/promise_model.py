"""The scheduler's six promises, as a model that sees only commands, frames and events.

It shares no code with the scheduler, and does not predict what shows. It keeps a list of what was
sent, and a stopwatch for each item that waits. Every item has a name that its frames spell out.
"""

import math
from dataclasses import dataclass, field

RANKS = {"info": 0, "warning": 1, "critical": 2}
SLACK = 0.05  # seconds, for a loop that wakes late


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

    @property
    def rank(self):
        return RANKS[self.keys.get("priority", "info")]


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

    def check(self, promise, holds, what):
        assert holds or promise not in self.promises, f"promise {promise}: {what}"

    def sent(self, item):
        """Note an item that the bridge has taken. An update is the same item with new keys."""
        items = self.pages if item.kind == "page" else self.notifications
        old = items.setdefault(item.name, item)
        if old.rank != item.rank:  # it has other equals from now on
            self.waits.pop(old, None)
            for wait in self.waits.values():
                wait.behind = None if wait.behind is old else wait.behind
        vars(old).update(vars(item))
        for wait in self.waits.values():
            wait.updated |= wait.behind is old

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
        self._work_out_what_can_show()
        before = self.showing
        self.showing = item = self.pages.get(name) or self.notifications.get(name)
        allowed = item in self.can_show if self.can_show else name is None
        self.check(4, allowed, f"{name} shows out of turn")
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

    def _work_out_what_can_show(self):
        visible = [page for page in self.pages.values() if not page.keys["hidden"]]
        if self.pinned not in [page.name for page in visible]:
            self.pinned = None
        pages, notifications = (
            most_urgent([item for item in items if self.on or item.keys["wake"]])
            for items in (visible, self.notifications.values())
        )
        if pages and (not notifications or pages[0].rank > notifications[0].rank):
            normal = [item for item in notifications if item.kind == "normal"]
            self.can_show = normal + pages
            self.equals = normal or pages
        else:
            self.can_show = self.equals = notifications


def longest_pass(keys, width):
    """Give a generous bound for showing some content once, at four characters a second."""
    label = len(keys.get("text", ""))
    if keys.keys() & {"value", "clock", "countdown", "countup"}:
        return 3 * (label / 4 + 6) + 4
    if keys.keys() & {"progress", "chart", "dots", "icon"} or label >= width:
        return (label + width) / 4 + 2 * math.ceil(width / 10) + 6
    return 0
