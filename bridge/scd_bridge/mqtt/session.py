"""One connection to the broker, from its start to its end. The bridge's loop drives it."""

import select
import socket
import ssl
import threading
import time
from collections.abc import Callable
from typing import Protocol

from paho.mqtt.client import Client, ConnectFlags, DisconnectFlags, MQTTMessage
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode

from ..clock import NEVER
from ..config.model import MqttConfig
from ..protocol.channel import Message
from ..protocol.retained import Delivery
from ..protocol.topics import Topics
from . import client as clients
from .following import Following
from .subscription import Subscription

SESSION_SECONDS = 65  # a minute's drop, and the time to connect again
_MAX_PACKET = 16 << 20  # the broker drops anything larger, which could exhaust a Pi Zero
_MAX_QUEUED = 1024  # so that all that was queued for us comes at once, ahead of the replay
_LOGIN_WAIT = 1  # seconds to wait for the login before probing for MQTT 5 support
_TAKEN_OVER = 0x8E


class Listener(Protocol):
    """Receives the messages of a session."""

    def on_command(self, topic: str, payload: bytes, delivery: Delivery) -> None:
        """Handle a command."""

    def on_own_message(self, topic: str, payload: bytes) -> None:
        """Handle an `info` or `state` that was retained under our id before we connected."""

    def on_foreign_message(self, topic: str, payload: bytes, retained: bool) -> None:
        """Handle a message on a topic that a page follows."""

    def on_ready(self) -> None:
        """Publish the retained messages; commands are now being received."""


class Session:
    """Only connecting, which blocks, happens on another thread."""

    def __init__(
        self,
        config: MqttConfig,
        topics: Topics,
        listener: Listener,
        following: Following,
        version_5: bool,
        tls: ssl.SSLContext | None,
    ) -> None:
        self.version_5 = version_5
        self.accepted = False
        self.ready = False
        self.ended: str | None = None  # why, in words for the log
        self.too_new = False  # the broker does not speak this version
        self.hung_up = False  # the broker closed the socket without answering the login
        self.heard_at = -NEVER
        self._config, self._topics, self._listener = config, topics, listener
        self._following, self._tls = following, tls
        self._connected = False
        self._answered = threading.Event()
        self._checked_at = self._login_deadline = NEVER
        self._subscription: Subscription | None = None
        self._messages = 0
        self._receipts: dict[int, Callable[[str | None], None]] = {}

        client_id = "scd-bridge-" + topics.root.rstrip("/").replace("/", ".")
        self._client = client = clients.make_client(config, client_id, version_5, tls)
        client.will_set(topics.status, "offline", qos=1, retain=True)
        client.on_connect = self._on_connect
        client.on_subscribe = self._on_subscribe
        client.on_message = self._on_message
        client.on_publish = self._on_publish
        client.on_disconnect = self._on_disconnect
        # With this set, paho writes only in `flush`, so the pins come before a PUBACK.
        client.on_socket_register_write = lambda *_: None

    def connect(self, fresh: bool, wake: Callable[[], None]) -> None:
        """Start connecting. `fresh` discards the commands that the broker has queued for us."""
        threading.Thread(target=self._connect, args=(fresh, wake), daemon=True).start()

    def _connect(self, fresh: bool, wake: Callable[[], None]) -> None:
        config = self._config
        try:
            if self.version_5:
                asked = Properties(PacketTypes.CONNECT)
                asked.SessionExpiryInterval = SESSION_SECONDS
                asked.MaximumPacketSize = _MAX_PACKET
                asked.ReceiveMaximum = _MAX_QUEUED
                self._client.connect(
                    config.host, config.port, config.keepalive, clean_start=fresh, properties=asked
                )
            else:
                self._client.connect(config.host, config.port, config.keepalive)
        except (OSError, ValueError) as error:
            self.ended = clients.explain_failure(config, error)
        else:
            self._checked_at = time.monotonic()
            self._login_deadline = self._checked_at + clients.CONNECT_SECONDS
            self._connected = True
        wake()
        if self._connected and self.version_5 and config.protocol == "auto":
            unanswered = not self._answered.wait(_LOGIN_WAIT)
            if unanswered and clients.refuses_version_5(config, self._tls):
                self.too_new, self.ended = True, "the broker does not speak MQTT 5"
                wake()

    @property
    def socket(self) -> socket.socket | None:
        """The socket to wait on, while there is one."""
        sock = self._client.socket() if self._connected and not self.ended else None
        return sock if isinstance(sock, socket.socket) else None

    @property
    def backed_up(self) -> bool:
        """Whether bytes are still waiting for the socket."""
        return self._client.want_write()

    @property
    def has_unread(self) -> bool:
        """Whether TLS holds decrypted bytes, which waiting on the socket would not notice."""
        sock = self.socket
        return isinstance(sock, ssl.SSLSocket) and sock.pending() > 0

    @property
    def deadline(self) -> float:
        """When `keep_alive` is next due."""
        return min(self._login_deadline, self._checked_at + self._client.keepalive / 2)

    def read(self, until: float) -> None:
        """Read the messages that have arrived, but leave the rest of a flood for later."""
        self.heard_at = time.monotonic()
        while not self.ended:
            before = self._messages
            try:
                self._client.loop_read()
            except Exception as error:  # paho raises many kinds on a packet it cannot parse
                self.ended = f"the broker sent something that is not MQTT ({error!r}); check port"
            if self._messages == before or time.monotonic() >= until:
                return
            # A read that finds nothing would raise inside paho, and delay the picture.
            if (sock := self.socket) and not (
                self.has_unread or select.select([sock], [], [], 0)[0]
            ):
                return

    def keep_alive(self, now: float) -> None:
        """Ping the broker, and notice its silence."""
        if now >= self._login_deadline:
            self.ended = clients.explain_silence(self._config)
        elif now >= self.deadline:
            self._checked_at = now
            self._client.loop_misc()

    def publish(self, topic: str, payload: bytes, retain: bool) -> None:
        """Queue a message. QoS 0 is enough: all that is retained is sent on each connection."""
        self._client.publish(topic, payload, retain=retain)
        if topic == self._topics.info and self._subscription:
            self._subscription.info_was_sent()

    def publish_all(self, messages: list[Message], answered: Callable[[str | None], None]) -> None:
        """Queue messages, and report the broker's answer to the last: None, or its refusal."""
        *others, last = messages
        for message in others:
            self.publish(*message)
        sent = self._client.publish(last.topic, last.payload, qos=1, retain=last.retain)
        self._receipts[sent.mid] = answered

    def flush(self) -> None:
        """Write as many queued bytes as the socket accepts."""
        if self._subscription:
            self._subscription.poll()
            if self._subscription.is_live:
                self._following.poll(self._client)
        if self._client.want_write() and self.socket:
            self._client.loop_write()

    def close(self) -> None:
        """Drop the socket. The broker then publishes our will, `offline`."""
        self._answered.set()
        if self._connected and (sock := self._client.socket()):
            sock.close()

    def say_goodbye(self) -> None:
        """Publish `offline` and disconnect, waiting a second at most."""
        if self.accepted and not self.ended:
            sent = self._client.publish(self._topics.status, "offline", qos=1, retain=True)
            self._client.on_message = None
            self._client.manual_ack_set(True)  # new commands are left for the next start
            clients.loop_until(self._client, lambda: self.ended or sent.is_published(), 1)
            if not self.ended and sent.is_published():
                self._client.disconnect()
                self._client.loop_write()
        self.close()

    def _on_connect(
        self,
        client: Client,
        userdata: object,
        flags: ConnectFlags,
        reason: ReasonCode,
        properties: Properties | None,
    ) -> None:
        self._login_deadline = NEVER
        self._answered.set()
        if reason.is_failure:
            self.too_new = reason.value == clients.UNSUPPORTED_PROTOCOL
            self.ended = clients.explain_refusal(self._config, reason)
            return
        self.accepted = True
        self._following.connected()
        has_identifiers = self.version_5 and getattr(
            properties, "SubscriptionIdentifierAvailable", True
        )
        self._subscription = Subscription(client, self._topics, bool(has_identifiers))

    def _on_subscribe(
        self,
        client: Client,
        userdata: object,
        mid: int,
        reasons: list[ReasonCode],
        properties: Properties | None,
    ) -> None:
        if not self._subscription:
            return
        self._subscription.answered()
        self._following.on_subscribe(mid, reasons[0])
        if mid != self._subscription.awaited:
            return
        self._subscription.awaited = None
        if reasons[0].is_failure:
            self.ended = (
                f"the broker refused the subscription to {self._topics.commands} ({reasons[0]}); "
                "allow it in the broker's ACL"
            )
        elif not self.ready:
            self.ready = True
            self._listener.on_ready()

    def _on_publish(
        self, client: Client, userdata: object, mid: int, reason: ReasonCode, properties: Properties
    ) -> None:
        if answered := self._receipts.pop(mid, None):
            answered(str(reason) if reason.is_failure else None)

    def _on_message(self, client: Client, userdata: object, message: MQTTMessage) -> None:
        self._messages += 1
        try:
            topic, payload = message.topic, bytes(message.payload)
        except UnicodeDecodeError:
            return
        if not self._subscription:
            return
        if not topic.startswith(self._topics.root):
            if self._following.claims(client, topic):
                self._listener.on_foreign_message(topic, payload, message.retain)
        elif topic.find("/set", len(self._topics.root)) >= 0:
            self._listener.on_command(topic, payload, self._subscription.classify(message))
        elif message.retain and (topic != self._topics.info or self._subscription.info_came()):
            self._listener.on_own_message(topic, payload)

    def _on_disconnect(
        self,
        client: Client,
        userdata: object,
        flags: DisconnectFlags,
        reason: ReasonCode,
        properties: Properties | None,
    ) -> None:
        if self.ended:
            return
        if not self.accepted:
            self.hung_up = True
            self.ended = clients.explain_silence(self._config)
        elif reason.value == _TAKEN_OVER:
            self.ended = "another bridge with the same id took the connection; give each its own id"
        else:
            cause = "it went silent" if reason.value == 0x8D else "it closed the connection"
            self.ended = f"lost the broker at {self._config.host}:{self._config.port}: {cause}"
