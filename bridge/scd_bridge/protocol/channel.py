"""One display on the broker: the commands that it takes, and the messages that it sends."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.json import encode
from msgspec.structs import replace

from ..chip.chain import Picture
from ..clock import EPSILON, NEVER, Now, TokenBucket
from ..display import commands, saved
from ..display.display import Changes, Display
from ..display.indicators import icon_hint
from ..errors import BadValueError, quoted
from ..render.glyphs.icons import find_icon
from . import preview, reports, requests
from .parsing import payloads
from .record import Record
from .retained import Delivery, Ledger
from .topics import Topics

_WATCH_SECONDS = 60
_FRAME_INTERVAL = 1 / 20


class Message(NamedTuple):
    """Something to publish."""

    topic: str
    payload: bytes
    retain: bool = False


class Events:
    """Events that wait for the broker. The oldest are dropped, and so are stale events."""

    def __init__(self, longest_wait: float = 60) -> None:
        self._longest_wait = longest_wait
        self._waiting: deque[tuple[float, Message]] = deque(maxlen=1024)

    def add(self, topic: str, event: object, now: float) -> None:
        """Queue an event."""
        self._waiting.append((now, Message(topic, encode(event))))

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def take(self, now: float) -> Iterator[Message]:
        """Yield the events that are not stale."""
        while self._waiting:
            happened, message = self._waiting.popleft()
            if now - happened <= self._longest_wait:
                yield message


class Channel:
    """A display's state and frames, each sent only when it differs from the last."""

    def __init__(self, key: str, display: Display, topics: Topics, events: Events) -> None:
        self.display = display
        self.ledger = Ledger({})
        self.revision = 0  # rises when the state to save may have changed
        self.replies = Events()
        self.event_topic = topics.of(key, "event")
        self._events = events
        self._state_topic = topics.of(key, "state")
        self._frame_topic = topics.of(key, "frame")
        self._state = self._frame = b""
        self._state_is_due = self._frame_is_due = False
        self._state_bucket = TokenBucket(40, 0.1)
        self._frame_bucket = TokenBucket(1, _FRAME_INTERVAL)
        self._watched_until = -NEVER

    @property
    def deadline(self) -> float:
        """When a state or a frame that had to wait may be sent."""
        return min(
            self._state_bucket.ready_at if self._state_is_due else NEVER,
            self._frame_bucket.ready_at if self._frame_is_due else NEVER,
        )

    @property
    def has_news(self) -> bool:
        """Whether a state, a frame or a reply may be waiting."""
        return self._state_is_due or self._frame_is_due or bool(self.replies)

    def receive(self, path: str, payload: bytes, delivery: Delivery, now: Now) -> list[str]:
        """Apply a command unless it is an old replay, and return its error messages."""
        errors: list[str] = []
        ledger = self.ledger
        before = ledger.digests.get(path)
        if ledger.admit(path, payload, delivery):
            try:
                if path == requests.PATH:
                    errors = self._handle_request(requests.Request(payload), now)
                else:
                    self._apply(path, payload, delivery is Delivery.REPLAY, now, errors)
            except BadValueError as error:
                errors = [str(error)]
        if (digest := ledger.digests.get(path)) != before:
            self._record_changes(Changes([], publish=True, save=True), now)
            if digest and self._has_keep_off(path, or_gone=True):
                ledger.topics_with_keep_off.add(path)
        return errors

    def carry_out(self, command: commands.Command, now: Now) -> Changes:
        """Apply a command to the display, or raise BadValueError."""
        self._record_changes(changes := self.display.apply(command, now), now)
        return changes

    def tick(self, now: Now) -> Picture:
        """Bring the display up to this time, and return its picture."""
        self._record_changes(self.display.tick(now), now)
        self._frame_is_due = now.monotonic < self._watched_until
        return self.display.picture

    def record(self, whole: bool) -> Record:
        """Return the state to save. `whole` adds the parts whose change alone causes no write."""
        digests = self.ledger.digests_to_save(lambda path: whole and not self._has_keep_off(path))
        serial = self.ledger.serial if whole else 0
        return Record(saved.save(self.display), digests, retained_serial=serial)

    def state(self, now: Now) -> Message:
        """Return the state, changed or not."""
        self._state_is_due = False
        self._state = reports.state(self.display, self.ledger, now)
        return Message(self._state_topic, self._state, retain=True)

    def answers(self, now: Now) -> Iterator[Message]:
        """Yield the replies, once the state that their commands caused has been sent."""
        if not self._state_is_due:
            yield from self.replies.take(now.monotonic)

    def news(self, now: Now) -> Iterator[Message]:
        """Yield the state and the frame, if they have changed and their rate limits allow."""
        soon = now.monotonic + EPSILON
        if self._state_is_due and soon >= self._state_bucket.ready_at:
            before, message = self._state, self.state(now)
            if message.payload != before:
                self._state_bucket.take(now.monotonic)
                yield message
        if self._frame_is_due and soon >= self._frame_bucket.ready_at:
            self._frame_is_due = False
            if (frame := reports.frame(self.display)) != self._frame:
                self._frame = frame
                self._frame_bucket.take(now.monotonic)
                yield Message(self._frame_topic, frame)

    def _record_changes(self, changes: Changes, now: Now) -> None:
        for event in changes.events:
            self._events.add(self.event_topic, event, now.monotonic)
        self._state_is_due |= changes.publish
        self.revision += changes.save

    def _handle_request(self, request: requests.Request, now: Now) -> list[str]:
        """Apply a request and queue its reply. A preview's errors are only in the reply."""
        path, errors, answer = "", list[str](), dict[str, object]()
        try:
            path, payload = request.unwrap()
            if path == preview.PATH:
                answer = self._preview(payload, now, errors)
            else:
                answer = self._apply(path, payload, False, now, errors)
            reply = request.reply(True, errors) | answer
        except BadValueError as error:
            errors = [str(error)]
            reply = request.reply(False, errors)
        self.replies.add(self.event_topic, reply, now.monotonic)
        return [] if path == preview.PATH else errors

    def _preview(self, payload: bytes, now: Now, remarks: list[str]) -> dict[str, object]:
        if preview.asks_for_icons(payload):
            return preview.icons(self.display)
        page = preview.read_page(self.display, payload, now, remarks)
        remarks += self.remarks_on(page)
        return preview.pictures(self.display, page, now)

    def _apply(
        self, path: str, payload: bytes, replayed: bool, now: Now, remarks: list[str]
    ) -> dict[str, object]:
        """Carry a command out, and return the keys that it adds to a reply."""
        if path == preview.PATH:
            raise BadValueError(
                'a preview is answered in a reply; send {"ref": 1, "to": "set/preview", '
                '"payload": {"text": "Hi"}} to set/request'
            )
        command = payloads.parse(path, payload, now, remarks)
        if isinstance(command, payloads.Watch):
            self._watched_until = now.monotonic + _WATCH_SECONDS
            self._frame, self._frame_is_due = b"", True
            return {}
        if replayed and isinstance(command, commands.Pin | commands.SetIndicator):
            if command.name == commands.SHOWING:  # what was showing then is not known
                return {}
            command = replace(command, replayed=True)  # a broker replays in any order
        changes = self.carry_out(command, now)
        if not replayed:
            remarks += self.remarks_on(command)
        # A replay must not undo this command, so the digests of what it has overruled are saved.
        if isinstance(command, commands.Clear):
            self.ledger.topics_with_keep_off.clear()
        elif path in self.ledger.topics_with_keep_off and not self._has_keep_off(path):
            self.ledger.topics_with_keep_off.remove(path)
        return dict(changes.receipt)

    def remarks_on(self, command: commands.Command) -> list[str]:
        """Return a remark for a misspelt icon. An `mdi:` name with no drawing is not an error."""
        icon, glyphs = _icon_of(command), self.display.canvas.glyphs
        if not icon or "mdi:" in icon or "hass:" in icon or find_icon(icon, glyphs) is not None:
            return []
        return [f"icon {quoted(icon)} is not known, so it is left out; {icon_hint(icon, glyphs)}"]

    def _has_keep_off(self, path: str, or_gone: bool = False) -> bool:
        """Return whether a topic's page or indicator has `keep` off; `or_gone` if it is missing."""
        kind, _, name = path.removeprefix("set/").partition("/")
        if kind == "page" and (page := self.display.pages.named.get(name.strip())):
            return not page.sent.keep
        if kind == "indicator" and (indicator := self.display.indicators.named.get(name.strip())):
            return not indicator.sent.keep
        return or_gone and kind in ("page", "indicator")


def _icon_of(command: commands.Command) -> str | None:
    if isinstance(command, commands.Set):
        icon = command.content.get("icon")
        return icon if isinstance(icon, str) else None
    return command.content.icon if isinstance(command, commands.SetPage | commands.Notify) else None
