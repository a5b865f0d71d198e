"""Keep the pages of the configuration file on their displays, and current with their topics.

- A page shows `--` before its first value, and again once that value is stale.
- A retained message is of unknown age, so it is believed for a tenth of `stale_after`. One that
  repeats the last value, as after a reconnection, changes nothing. One that repeats an earlier
  retained value may be older or newer than the last value, and so gives `--`.
- `--` is an alarm only where it replaces one, or where a `delay` with no `words` makes
  silence the news.
- After a burst, a page takes the latest value once a second, which is as fast as one can be read.
- A message may be private, so no log line or event repeats its values.
"""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import islice

from msgspec.structs import replace

from ..clock import EPSILON, NEVER, Now, TokenBucket
from ..display.commands import SetPage
from ..errors import BadValueError, printable, quoted
from ..render.content import MAX_TEXT
from .channel import Channel
from .error_reporter import ErrorReporter
from .file_pages import FilePage
from .parsing import foreign

_LOG = logging.getLogger(__name__)

_RETAINED_SHARE = 0.1
_SILENT_SECONDS = 600
_FIELDS_LISTED = 30
_RESTARTED_BY_A_MESSAGE = frozenset({"lifetime", "delay", "countdown", "countup"})


class _Follower:
    """One page that follows a topic."""

    def __init__(self, page: FilePage, channel: Channel, errors: ErrorReporter) -> None:
        self._page, self._channel, self._errors = page, channel, errors
        self._value: str | None = None  # the last that came
        self._retained_value: str | None = None
        self._is_waiting = False  # whether that value has yet to go to the display
        self._stale_at = NEVER
        self._is_new_episode = False  # whether an empty word has come since the last update
        self._dashes_are_urgent = "delay" in page.keys and not page.words
        self._field_hints = {"bare", "fields"}  # each is given once, until the field is seen
        self._is_failing = False
        self._updates = TokenBucket(5, 1)
        self._complaints = TokenBucket(1, 3600)

    @property
    def deadline(self) -> float:
        """When `tick` is next due."""
        return self._updates.ready_at if self._is_waiting else self._stale_at

    def start(self, now: Now) -> None:
        """Put the page on its display."""
        self._channel.carry_out(self._command("", now, []), now)

    def receive(self, message: foreign.Node, retained: bool, now: Now) -> None:
        """Take a message. One without the field changes nothing."""
        page, value = self._page, self._value_in(message, now)
        if value is None:
            return
        if retained:
            was_retained, self._retained_value = self._retained_value, value
            if value == self._value:
                return
            value = "" if value == was_retained else value
        self._is_new_episode |= page.word_for(value) == ""
        is_news = value != self._value or self._stale_at == NEVER
        self._is_waiting |= is_news or not _RESTARTED_BY_A_MESSAGE.isdisjoint(page.keys)
        self._value = value
        self._stale_at = now.monotonic + page.stale_after * (_RETAINED_SHARE if retained else 1)
        self.tick(now)

    def tick(self, now: Now) -> None:
        """Show a value that has had to wait, or take a stale one away."""
        if self._is_waiting and self._updates.take(now.monotonic):
            self._is_waiting = False
            self._show(self._value or "", now)
        if not self._is_waiting and self._stale_at <= now.monotonic + EPSILON:
            self._stale_at = NEVER
            self._show_stale(now)

    def _value_in(self, message: foreign.Node, now: Now) -> str | None:
        """Give the value, which is empty if it cannot be used, or None if there is none."""
        field = self._page.field
        if foreign.is_broken(message):
            self._complain("gets JSON that cannot be read, and shows --; check the device", now)
            return ""
        try:
            node = foreign.find(message, field)
        except foreign.NoSuchFieldError:
            hint = "fields" if isinstance(message, dict | list) else "bare"
            if hint in self._field_hints and message != "":
                self._field_hints.remove(hint)
                self._report(f"finds no field {quoted(field)}; {_list_fields(message)}", now)
            return None
        self._field_hints.clear()
        if (value := foreign.as_text(node)) is None:
            self._complain(f"gets no single value; {_list_fields(node, field)}", now)
        return (value or "")[: MAX_TEXT + 1]  # enough to be refused as too long

    def _show(self, value: str, now: Now) -> None:
        remarks: list[str] = []
        self._dashes_are_urgent &= self._page.name in self._channel.display.pages.named
        try:
            command = self._command(value, now, remarks)
        except BadValueError as error:
            command, remarks = self._command("", now, []), [str(error)]
        if self._is_new_episode:
            self._is_new_episode, command = False, replace(command, acknowledged=False)
        self._channel.carry_out(command, now)
        if remarks:
            self._complain(
                "cannot use its value, and shows --; with unit or decimals it must be a plain "
                "number in that unit, and any other value needs an entry in words",
                now,
            )
        elif command.content.value:
            self._is_failing = False

    def _show_stale(self, now: Now) -> None:
        """This is no new message, so the page's lifetime, delay and timers run on."""
        if shown := self._channel.display.pages.named.get(self._page.name):
            command, until = self._command("", now, []), shown.delayed_until
            timers = {"countdown": shown.content.countdown, "countup": shown.content.countup}
            command = replace(
                command,
                content=replace(command.content, **timers),
                lifetime=shown.as_command(now).lifetime,
                delay=None if until is None else until - now.monotonic,
            )
            self._channel.carry_out(command, now)

    def _command(self, value: str, now: Now, remarks: list[str]) -> SetPage:
        command = self._page.command(value, now, remarks)
        if command.hidden or command.content.value:
            self._dashes_are_urgent = not command.hidden
        elif not self._dashes_are_urgent:
            return replace(command, priority="info", wake=False, brightness=None)
        return command

    def _complain(self, problem: str, now: Now) -> None:
        """Report a run of bad values once, and a sensor that keeps relapsing once an hour."""
        if not self._is_failing and self._complaints.take(now.monotonic):
            self._is_failing = True
            self._report(problem, now)

    def _report(self, problem: str, now: Now) -> None:
        page, event_topic = self._page, self._channel.event_topic
        message = f"the page {quoted(page.name)} {problem}"
        self._errors.report(page.display, event_topic, page.topic or "", message, now.monotonic)


class Followers:
    """All the pages of the file. Call `start` first, and `tick` at `deadline`."""

    def __init__(
        self, pages: Sequence[FilePage], channels: Mapping[str, Channel], errors: ErrorReporter
    ) -> None:
        self.deadline = NEVER
        self._pages, self._channels, self._errors = pages, channels, errors
        self._by_topic: dict[str, list[_Follower]] = defaultdict(list)
        self._silent_at: dict[str, float] = {}
        self._accounted_for: set[str] = set()  # the topics that were heard, or named in the log
        self._oversized: set[str] = set()

    @property
    def topics(self) -> list[str]:
        """The topics to subscribe to."""
        return list(dict.fromkeys(page.topic for page in self._pages if page.topic))

    def start(self, now: Now) -> None:
        """Put the pages on their displays."""
        for page in self._pages:
            channel = self._channels[page.display]
            command = page.command("", now, [])
            if page.topic:
                self._by_topic[page.topic].append(
                    follower := _Follower(page, channel, self._errors)
                )
                follower.start(now)
            else:
                channel.carry_out(command, now)
            for remark in channel.remarks_on(command):
                _LOG.warning("the page %s: %s", quoted(page.name), remark)

    def receive(self, topic: str, payload: bytes, retained: bool, now: Now) -> None:
        """Give a message to the pages that follow its topic."""
        self._accounted_for.add(topic)
        if len(payload) <= foreign.MAX_FOREIGN_PAYLOAD:
            message = foreign.read_message(payload)
            for follower in self._by_topic[topic]:
                follower.receive(message, retained, now)
                self.deadline = min(self.deadline, follower.deadline)
        elif topic not in self._oversized:
            self._oversized.add(topic)
            _LOG.warning(
                "%s: skipping messages of over 64 KiB; follow a topic that has the value alone",
                printable(topic),
            )

    def answered(self, topic: str, refusal: str | None, now: float) -> None:
        """Note that the broker has accepted or refused a subscription."""
        if refusal:
            self._name_once(topic, f"the broker refuses the subscription ({refusal}); add")
        elif topic not in self._accounted_for:
            self._silent_at[topic] = now + _SILENT_SECONDS
            self.deadline = min(self.deadline, self._silent_at[topic])

    def disconnected(self) -> None:
        """Blame no topic for a silence while the broker is away."""
        self._silent_at.clear()

    def tick(self, now: Now) -> None:
        """Do what is due."""
        for topic, silent_at in list(self._silent_at.items()):
            if silent_at <= now.monotonic + EPSILON:
                del self._silent_at[topic]
                self._name_once(
                    topic,
                    f"nothing has come in {_SILENT_SECONDS // 60} minutes; if the device has "
                    "published since, check the topic's spelling, or add",
                )
        followers = [follower for some in self._by_topic.values() for follower in some]
        for follower in followers:
            follower.tick(now)
        deadlines = [*self._silent_at.values(), *(follower.deadline for follower in followers)]
        self.deadline = min(deadlines, default=NEVER)

    def _name_once(self, topic: str, problem: str) -> None:
        if topic not in self._accounted_for:
            self._accounted_for.add(topic)
            name = printable(topic)
            _LOG.warning("%s: %s 'topic read %s' to the broker's ACL", name, problem, name)


def _list_fields(node: foreign.Node, within: str = "") -> str:
    paths = list(islice(foreign.paths(node, within), _FIELDS_LISTED + 1))
    if not paths:
        return "there are no fields in it, so leave field out if the message is the bare value"
    listed = ", ".join(map(quoted, paths[:_FIELDS_LISTED]))
    return f"set field to one of: {listed}{', and more' if len(paths) > _FIELDS_LISTED else ''}"
