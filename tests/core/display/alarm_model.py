"""The seventh promise, as stopwatches on the alarms that stand. `promise_model.py` drives it."""

from dataclasses import dataclass, field

SLACK = 0.05  # seconds, for a loop that wakes late


@dataclass
class Standing:
    """One alarm, since it appeared."""

    since: float
    first_turn_left: float | None = None  # None until it shows
    unshown_for: float = 0  # with no new alarm ahead of it
    # The others that have shown since it did.
    newcomers: int = 0  # in a row
    turns: list = field(default_factory=list)
    seconds: float = 0  # behind the last of the turns
    longest_pass: float = 0
    most_alarms: int = 0


class AlarmModel:
    def __init__(self, check):
        self.check = lambda holds, what: check(7, holds, what)
        self.standing = {}
        self.covers = []  # stretches of time: their seconds, and whether they were covered
        self.covered_for = 0
        self.chosen = None  # an alarm that has the turn by `set/show`, although a pin keeps it out

    def follow(self, alarms, pinned, now):
        self.chosen = self.chosen if self.chosen in alarms else None
        if pinned in alarms:
            alarms = [one for one in alarms if one.wakes or one.kind == "held" or one is pinned]
        if self.chosen in alarms:  # the pin has gone during its turn, so it is not new
            self.standing[self.chosen], self.chosen = Standing(now, first_turn_left=0), None
        self.standing = {one: self.standing.get(one) or Standing(now) for one in alarms}
        if not alarms:
            self.covers, self.covered_for = [], 0

    def choose(self, shown):
        """Note a pin or a `set/show`, which may begin a whole turn out of order."""
        if shown and shown.is_alarm and shown not in self.standing:
            self.chosen = shown  # its turn begins now, even if something covers it
        for watch in self.standing.values():
            watch.turns, watch.newcomers, watch.unshown_for = [], 0, 0

    def look(self, showing, now):
        watch = self.standing.get(showing)
        if showing and showing.is_alarm:
            self.chosen = None if watch else showing
        if watch is None:
            return
        is_first = watch.first_turn_left is None
        if is_first:
            watch.first_turn_left = max(5, showing.one_pass)
        for alarm, other in self.standing.items():
            other.most_alarms = max(other.most_alarms, len(self.standing))
            if is_first and other.first_turn_left is None and watch.since <= other.since:
                other.unshown_for = 0
            elif is_first and other is not watch:
                other.first_turn_left = other.first_turn_left and 0
                other.newcomers += 1
                what = f"{other.newcomers} new alarms in a row went before {alarm.name}"
                self.check(other.newcomers <= other.most_alarms + 1, what)

    def pass_time(self, showing, seconds):
        if not self.standing:
            return
        self._charge_cover(seconds, is_covered=not (showing and showing.is_alarm))
        shown = self.standing.get(showing)
        as_new = min(shown.first_turn_left, seconds) if shown else 0
        for alarm, watch in self.standing.items():
            if watch.first_turn_left is None:
                watch.unshown_for += seconds - as_new
                what = f"the new alarm {alarm.name} did not show for {watch.unshown_for} s"
                self.check(watch.unshown_for <= 2 + SLACK, what)
            elif watch is shown:
                watch.first_turn_left -= as_new
                watch.turns, watch.newcomers = [], 0
            else:
                watch.first_turn_left = 0
                if shown and seconds > as_new:
                    self._charge_turn(watch, alarm, showing, seconds - as_new)
        if shown and not as_new:
            for watch in self.standing.values():
                watch.newcomers = 0

    def _charge_turn(self, watch, alarm, showing, seconds):
        if watch.turns[-1:] != [showing]:
            watch.turns.append(showing)
            watch.seconds = watch.longest_pass = 0
        watch.seconds += seconds
        watch.longest_pass = max(watch.longest_pass, showing.one_pass)
        what = f"{showing.name} kept the alarm {alarm.name} waiting for {watch.seconds} s"
        self.check(watch.seconds <= max(30, watch.longest_pass) + SLACK, what)
        what = f"the alarm {alarm.name} waited for {len(watch.turns)} turns"
        self.check(len(watch.turns) <= 2 * watch.most_alarms, what)

    def _charge_cover(self, seconds, is_covered):
        self.covers.append((seconds, is_covered))
        self.covered_for = self.covered_for + seconds if is_covered else 0
        what = f"the alarms were covered for {self.covered_for} s at a time"
        self.check(self.covered_for <= 10 + SLACK, what)
        if is_covered:
            left, covered = 60, 0
            for length, was_covered in reversed(self.covers):
                covered += min(length, left) * was_covered
                if (left := left - length) <= 0:
                    break
            self.check(covered <= 30, f"the alarms were covered for {covered} s of a minute")
