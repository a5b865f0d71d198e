"""Keep a session open: reconnect for ever, and find the MQTT version that the broker supports."""

import logging
import ssl
import threading
from collections.abc import Callable

from ..clock import NEVER, TokenBucket
from ..config.model import BrokerFinder, MqttConfig
from ..errors import ScdError
from ..protocol.topics import Topics
from .following import Following
from .session import SESSION_SECONDS, Listener, Session
from .tls import tls_context

_LOG = logging.getLogger(__name__)

_FIRST_RETRY, _SLOWEST_RETRY = 0.25, 2.0
_SETTLED = 10  # a session that lasts this many seconds makes the next retry quick again
_HANG_UPS_BEFORE_FALLBACK = 2


class _Lookup:
    """One search for the broker, on a thread so that the loop keeps drawing."""

    def __init__(self, find: BrokerFinder, settings: MqttConfig, wake: Callable[[], None]) -> None:
        self.result: MqttConfig | ScdError | None = None
        threading.Thread(target=self._run, args=(find, settings, wake), daemon=True).start()

    def _run(self, find: BrokerFinder, settings: MqttConfig, wake: Callable[[], None]) -> None:
        try:
            self.result = find(settings)
        except ScdError as error:
            self.result = error
        wake()


class Link:
    """The bridge's connection, whether or not the broker is there.

    With `find_broker`, the broker's address and login are looked up before every connection.
    """

    def __init__(
        self,
        config: MqttConfig,
        topics: Topics,
        listener: Listener,
        following: Following,
        wake: Callable[[], None],
        tls: ssl.SSLContext | None = None,
        find_broker: BrokerFinder | None = None,
    ) -> None:
        self.session: Session | None = None
        self._config, self._topics, self._listener, self._wake = config, topics, listener, wake
        self._following, self._tls, self._find_broker = following, tls, find_broker
        self._lookup: _Lookup | None = None
        self._version_5 = config.protocol != "3.1.1"
        self._spoke_5 = False
        self._hang_ups = 0
        self._retry_at = -NEVER if config.enabled else NEVER
        self._retry_after = _FIRST_RETRY
        self._ready_at = NEVER
        self._heard_at = NEVER  # at start, the broker's own expiry of our session decides
        self._last_warning = ""
        self._log_bucket = TokenBucket(20, 60)

    @property
    def deadline(self) -> float:
        """When `poll` is next due."""
        if self._lookup:
            return NEVER  # its end wakes the loop
        if self.session is None:
            return self._retry_at
        return -NEVER if self.session.ended else self.session.deadline

    def poll(self, now: float) -> None:
        """Connect, ping or end a silent session, whichever is due."""
        if session := self.session:
            session.keep_alive(now)
            if session.ended:
                self._after_session(session, session.ended, now)
            elif session.ready and self._ready_at == NEVER:
                self._ready_at, self._last_warning = now, ""
                if self._log_bucket.take(now):
                    where = f"{self._config.host}:{self._config.port}"
                    version = "5" if session.version_5 else "3.1.1"
                    _LOG.info("online as %s at %s, with MQTT %s", self._topics.root, where, version)
        elif self._lookup:
            if result := self._lookup.result:
                self._lookup = None
                self._after_lookup(result, now)
        elif now >= self._retry_at:
            if self._find_broker:
                self._lookup = _Lookup(self._find_broker, self._config, self._wake)
            else:
                self._connect(now)

    def _after_lookup(self, result: MqttConfig | ScdError, now: float) -> None:
        if isinstance(result, MqttConfig):
            if result.tls != self._config.tls:
                self._tls = tls_context(result)
            self._config = result
        # After a failed lookup, the broker that was found last may still be there.
        if self._config.host:
            self._connect(now)
        else:
            self._retry_later(str(result), now)

    def _connect(self, now: float) -> None:
        config = self._config
        self.session = Session(
            config, self._topics, self._listener, self._following, self._version_5, self._tls
        )
        stale = now - self._heard_at > SESSION_SECONDS + config.keepalive
        self.session.connect(stale, self._wake)

    def _after_session(self, session: Session, why: str, now: float) -> None:
        session.close()
        self.session = None
        if session.accepted:
            self._heard_at = session.heard_at
            self._spoke_5 |= session.version_5
        if now - self._ready_at > _SETTLED:
            self._retry_after = _FIRST_RETRY
        self._ready_at = NEVER

        if self._config.protocol == "auto":
            # Some older brokers refuse MQTT 5 with a reason code, and some just hang up.
            self._hang_ups = self._hang_ups + 1 if session.hung_up and session.version_5 else 0
            hangs_up = self._hang_ups >= _HANG_UPS_BEFORE_FALLBACK and not self._spoke_5
            self._version_5 = not (session.version_5 and (session.too_new or hangs_up))
            if not self._version_5:
                self._retry_at = now
                return
        self._retry_later(why, now)

    def _retry_later(self, why: str, now: float) -> None:
        self._retry_at = now + self._retry_after
        self._retry_after = min(self._retry_after * 2, _SLOWEST_RETRY)
        if why != self._last_warning and self._log_bucket.take(now):
            self._last_warning = why
            _LOG.warning("%s; trying again", why)
