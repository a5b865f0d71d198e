"""Route messages to displays, and gather their pictures and the messages to publish."""

import logging
from collections.abc import Iterator

from msgspec.structs import replace

from ..chip.chain import Picture
from ..clock import EPSILON, NEVER, Now
from ..config.model import Config
from ..display import indicators, saved
from ..display.display import Display
from ..errors import quoted, suggest
from . import reports, requests
from .announcer import Announcer
from .buttons import Buttons
from .channel import Channel, Events, Message
from .error_reporter import MAX_EVENT_TOPIC, ErrorReporter
from .file_pages import read_pages
from .followers import Followers
from .leftovers import TopicCleanup, TwinDetector
from .record import Record
from .retained import Delivery, Ledger
from .topics import Topics

_LOG = logging.getLogger(__name__)

_OFFLINE_SECONDS = 60
_EVERY_DISPLAY = "*"
_FOR_EVERY_DISPLAY = ("set/notify", "set/dismiss", "set/acknowledge", "set/state", "set/brightness")


class Hub:
    """All the displays of one bridge."""

    def __init__(self, config: Config, instance: str) -> None:
        self.topics = Topics(config.mqtt.prefix, config.id)
        self._events = Events()
        self.channels = {
            key: Channel(
                key,
                Display(shown.modules, config.glyphs, config.language, shown.max_brightness),
                self.topics,
                self._events,
            )
            for key, shown in config.displays.items()
        }
        self.buttons = Buttons(config.buttons, self.channels, self.topics.buttons, self.warn)
        self.cleanup = TopicCleanup()
        self.announcer = Announcer(config, self.topics, self.cleanup)
        self._config, self._instance = config, instance
        self._errors = ErrorReporter(self._events)
        self.followers = Followers(read_pages(config), self.channels, self._errors)
        self._every_display = Ledger({})
        self._twins = TwinDetector(instance)
        self._unconfigured: dict[str, Record] = {}
        self._must_announce = False
        self._offline_at = NEVER
        self._shown_offline = False

    @property
    def revision(self) -> int:
        """A number that rises when the state to save may have changed."""
        return self.announcer.revision + sum(channel.revision for channel in self.channels.values())

    def restore(self, records: dict[str, Record], now: Now) -> None:
        """Start from the file's pages and the saved state. A removed display's state is kept."""
        self.followers.start(now)
        for starting in self.channels.values():
            starting.display.scheduler.start_over()
        for key, record in records.items():
            self.announcer.restore(key, record.announced)
            self.announcer.restore_buttons(record.announced_buttons)
            if channel := self.channels.get(key):
                saved.restore(channel.display, record.display, now)
                channel.ledger = Ledger(dict(record.retained), record.retained_serial)
            else:
                self._unconfigured[key] = record
        self._check_offline_icon(now)

    def records(self, whole: bool = True) -> dict[str, Record]:
        """Return the state to save: all of it, or only the part whose change causes a write."""
        records = self._unconfigured | {
            key: channel.record(whole) for key, channel in self.channels.items()
        }
        return {
            key: replace(
                record,
                announced=self.announcer.prefixes_of(key),
                announced_buttons=self.announcer.buttons_with(key),
            )
            for key, record in records.items()
        }

    def receive(self, topic: str, payload: bytes, delivery: Delivery, now: Now) -> None:
        """Apply a command. A refused command changes nothing, and is reported."""
        key, path = self.topics.split(topic)
        if channel := self.channels.get(key):
            self._report(key, topic, channel.receive(path, payload, delivery, now), now)
        elif key == _EVERY_DISPLAY:
            self._send_to_every_display(topic, payload, delivery, now)
        elif not self.cleanup.claims(key, topic, payload, delivery):
            self._refuse_unknown_display(topic, payload, delivery, now)

    def receive_own(self, topic: str, payload: bytes, now: Now) -> None:
        """Handle an `info` or a `state` that the broker had retained under our id."""
        if topic == self.topics.info:
            if self._twins.is_found(payload, now.monotonic):
                self.warn(
                    f"another bridge is using the same id, {quoted(self._config.id)}, and the two "
                    "keep disconnecting each other; give each its own id",
                    now.monotonic,
                )
        elif channel := self.channels.get(key := self.topics.split(topic)[0]):
            channel.ledger.compare(payload)
        elif payload:
            self.cleanup.add_display(key, topic)

    def announce(self) -> None:
        """Publish everything again, since the broker may have lost it."""
        self._must_announce = True

    def connected(self, ready: bool, now: float) -> None:
        """Note whether the broker is there."""
        self.buttons.connected(ready)
        if ready:
            self._offline_at = NEVER
            if self._shown_offline:
                self._show_offline(None)
            return
        self.followers.disconnected()
        if self._config.mqtt.enabled and self._config.offline_icon and not self._shown_offline:
            self._offline_at = min(self._offline_at, now + _OFFLINE_SECONDS)

    def clock_changed(self) -> None:
        """Redraw every display, because the wall clock or its time zone was changed."""
        for channel in self.channels.values():
            channel.display.clock_changed()

    def warn(self, message: str, now: float) -> None:
        """Report a fault of the whole bridge, in the log and to every display's listeners."""
        _LOG.warning("%s", message)
        for channel in self.channels.values():
            self._events.add(
                channel.event_topic, {"type": "error", "topic": "", "message": message}, now
            )

    def tick(self, now: Now) -> list[tuple[str, Picture]]:
        """Return the pictures of the displays that are due."""
        soon = now.monotonic + EPSILON
        if self.followers.deadline <= soon:
            self.followers.tick(now)
        if self._offline_at <= soon:
            self._show_offline(self._config.offline_icon)
        return [
            (key, channel.tick(now))
            for key, channel in self.channels.items()
            if channel.display.deadline <= soon
        ]

    def news(self, now: Now) -> Iterator[Message]:
        """Yield the messages to publish. Call `tick` first."""
        yield from self.cleanup.erasures(now.monotonic)
        if self._must_announce:
            self._must_announce = False
            yield Message(self.topics.info, reports.info(self._config, self._instance), retain=True)
            yield from (channel.state(now) for channel in self.channels.values())
            yield Message(self.topics.status, b"online", retain=True)
        yield from self.buttons.reports(now.monotonic)
        busy = [channel for channel in self.channels.values() if channel.has_news]
        for channel in busy:
            yield from channel.news(now)
        yield from self._events.take(now.monotonic)
        for channel in busy:
            yield from channel.answers(now)

    def deadline(self, can_publish: bool) -> float:
        """Return when `tick` or `news` is next due. Call `tick` first."""
        channels = self.channels.values()
        deadlines = [self._offline_at, self.followers.deadline]
        deadlines += [channel.display.deadline for channel in channels]
        if can_publish:
            deadlines += [channel.deadline for channel in channels if channel.has_news]
            deadlines.append(self.cleanup.deadline)
        return min(deadlines)

    def _send_to_every_display(
        self, topic: str, payload: bytes, delivery: Delivery, now: Now
    ) -> None:
        path = self.topics.split(topic)[1]
        is_command = self._every_display.admit(path, payload, delivery)
        if not is_command or delivery in (Delivery.REPLAY, Delivery.RECALL):
            return
        if path not in _FOR_EVERY_DISPLAY:
            fault = f"the display * takes only {', '.join(_FOR_EVERY_DISPLAY)}; name a display"
            self._report(_EVERY_DISPLAY, topic, [fault], now)
            return
        for key, channel in self.channels.items():
            self._report(key, topic, channel.receive(path, payload, Delivery.LIVE, now), now)

    def _report(self, key: str, topic: str, faults: list[str], now: Now) -> None:
        for fault in faults:
            self._errors.report(key, self.topics.of(key, "event"), topic, fault, now.monotonic)

    def _check_offline_icon(self, now: Now) -> None:
        icon = self._config.offline_icon
        for channel in self.channels.values():
            glyphs = channel.display.canvas.glyphs
            if icon and indicators.draw(icon, glyphs) is None:
                hint = indicators.icon_hint(icon, glyphs)
                self.warn(f"offline_icon {quoted(icon)} is not known; {hint}", now.monotonic)
                return

    def _show_offline(self, icon: str | None) -> None:
        self._shown_offline, self._offline_at = bool(icon), NEVER
        for channel in self.channels.values():
            channel.display.show_offline(icon)

    def _refuse_unknown_display(
        self, topic: str, payload: bytes, delivery: Delivery, now: Now
    ) -> None:
        if delivery is Delivery.RECALL:
            return
        key, path = self.topics.split(topic)
        message = f"there is no display {quoted(key)}; {suggest(key, self.channels)}"
        event_topic = self.topics.of(key, "event")
        self._errors.report("", event_topic, topic, message, now.monotonic)
        is_request = path == requests.PATH and payload and delivery is not Delivery.REPLAY
        if is_request and len(event_topic) <= MAX_EVENT_TOPIC:
            reply = requests.Request(payload).reply(False, [message])
            self._events.add(event_topic, reply, now.monotonic)
