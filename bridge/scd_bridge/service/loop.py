"""The bridge's one loop. It sleeps until a message comes or the earliest deadline is due."""

import logging
import os
import select
import socket
import ssl
import time
from collections.abc import Callable
from functools import partial

from ..clock import NEVER, Now, TokenBucket
from ..config.model import BrokerFinder, Config
from ..errors import printable
from ..mqtt.following import Following
from ..mqtt.link import Link
from ..protocol.hub import Hub
from ..protocol.retained import Delivery
from .button_input import ButtonInput
from .clock_watch import ClockWatch, read_clocks
from .greeting import Greeting
from .output import Output
from .saver import Saver
from .state_file import StateFile
from .watchdog import Watchdog

_LOG = logging.getLogger(__name__)

_READ_SECONDS = 0.02  # a flood of messages is drawn at least this often


class Loop:
    """Ties the hub to the broker, the pins, the disk, the system's clock and systemd."""

    def __init__(
        self,
        config: Config,
        tls: ssl.SSLContext | None,
        hub: Hub,
        output: Output,
        buttons: ButtonInput,
        greeting: Greeting,
        file: StateFile,
        wake: Callable[[], None],
        find_broker: BrokerFinder | None,
    ) -> None:
        self._hub, self._output, self._greeting = hub, output, greeting
        self._buttons = buttons
        self._bug_bucket = TokenBucket(5, 60)
        following = Following(hub.followers.topics, self._on_following_answered)
        self._link = Link(config.mqtt, hub.topics, self, following, wake, tls, find_broker)
        self._announcer = hub.announcer
        self._saver = Saver(file, hub, wake, time.monotonic())
        self._clocks = ClockWatch()
        self._watchdog = Watchdog(os.environ)

    def run(self, woken: int, until: Callable[[], bool]) -> None:
        """Run, then save and publish `offline`. `woken` is the file that `wake` makes readable."""
        try:
            self._on_clock_change()
            while not until():
                self._wait(woken, self._work())
        finally:
            self._watchdog.notify("STOPPING=1")
            self._saver.save_now(time.monotonic())
            if self._link.session:
                self._link.session.say_goodbye()
            self._clocks.close()

    def on_command(self, topic: str, payload: bytes, delivery: Delivery) -> None:
        """Handle a command."""
        self._survive(topic, partial(self._hub.receive, topic, payload, delivery))

    def on_foreign_message(self, topic: str, payload: bytes, retained: bool) -> None:
        """Handle a message on a topic that a page follows."""
        self._survive(topic, partial(self._hub.followers.receive, topic, payload, retained))

    def on_own_message(self, topic: str, payload: bytes) -> None:
        """Handle an `info` or a `state` that the broker had retained under our id."""
        self._hub.receive_own(topic, payload, read_clocks())
        if topic == self._hub.topics.info:
            self._announcer.found_info(payload, time.monotonic())

    def on_ready(self) -> None:
        """Publish everything."""
        self._hub.announce()
        self._announcer.connected(time.monotonic())

    def _survive(self, topic: str, handle: Callable[[Now], None]) -> None:
        """Even if a message meets a bug, the bridge must keep running."""
        now = read_clocks()
        try:
            handle(now)
        except Exception:
            if self._bug_bucket.take(now.monotonic):
                _LOG.exception("a message on %s met a bug in scd-bridge", printable(topic[:300]))

    def _on_following_answered(self, topic: str, refusal: str | None) -> None:
        self._hub.followers.answered(topic, refusal, time.monotonic())

    def _on_clock_change(self) -> None:
        self._clocks.catch_up()
        self._hub.clock_changed()

    def _work(self) -> float:
        """Do the work that is due, the pins first, and return the next deadline."""
        hub, link, now = self._hub, self._link, read_clocks()
        self._buttons.poll(now)
        self._output.draw(self._greeting.overlay(hub.tick(now), now), now.monotonic)
        link.poll(now.monotonic)
        hub.connected(bool(link.session and link.session.ready), now.monotonic)
        can_publish = False
        if (session := link.session) and session.socket:
            session.flush()
            # While the socket is full, reports wait in the hub, which merges and limits them.
            if session.ready and not session.backed_up:
                for batch in self._announcer.batches():
                    session.publish_all(batch.messages, partial(self._announcer.answered, batch))
                for message in hub.news(now):
                    session.publish(*message)
                session.flush()
                can_publish = not session.backed_up
        self._saver.poll(now.monotonic)
        self._watchdog.poll(now.monotonic)
        parts = (link, self._buttons, self._greeting, self._output, self._saver, self._watchdog)
        return min(hub.deadline(can_publish), *[part.deadline for part in parts])

    def _wait(self, woken: int, deadline: float) -> None:
        session = self._link.session
        sock = session.socket if session else None
        readers: list[socket.socket | int] = [woken, *self._clocks.files, *self._buttons.files]
        writers, unread = [], False
        if session and sock:
            unread = session.has_unread
            readers.append(sock)
            if session.backed_up:
                writers.append(sock)
        seconds = 0 if unread else max(0, deadline - time.monotonic())
        readable = select.select(readers, writers, [], None if seconds == NEVER else seconds)[0]
        if session and (unread or sock in readable):
            session.read(until=min(deadline, time.monotonic() + _READ_SECONDS))
        if woken in readable:
            os.read(woken, 4096)
        if not set(readable).isdisjoint(self._clocks.files):
            self._on_clock_change()
