"""One page or indicator on the bridge: what it was sent, and what the bridge says about it."""

from collections.abc import Callable, Coroutine
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from homeassistant.core import CoreState, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from ...bridge import Bridge
from ...const import LOGGER
from ...display import MOST_PAGES, Display
from ...models import DisplayState, PageStatus
from ...payloads import Payload
from ..kinds.shared.acknowledging import async_acknowledge
from ..model.message import Message
from ..model.settings import PageAddress

_SKEW = timedelta(minutes=1)  # between the bridge's clock and ours

type _Episode = tuple[tuple[str, ...], str, datetime | None]


def names_on_display(like: PageAddress, state: DisplayState) -> list[str]:
    """Return the names of a display's sent pages, or of its indicators for the address of one."""
    return state.sent_pages if like.kind == "page" else state.indicators


def is_from_file(address: PageAddress, state: DisplayState | None) -> bool:
    """Tell whether the bridge's configuration has a page at an address. We cannot change that."""
    return bool(state and address.kind == "page" and state.is_from_file(address.name))


def _episode_of(message: Message | None) -> _Episode | None:
    return (message.subjects, message.situation, message.since) if message else None


class Slot:
    """Sends a payload when the bridge lacks it, and passes the bridge's acknowledgements on.

    An acknowledgement on the bridge is about the words that the bridge had. So it counts only
    while those are of the message's episode, and a new episode is sent with an end to it.
    """

    def __init__(self, bridge: Bridge, address: PageAddress, on_error: Callable[[], None]) -> None:
        self._bridge, self._address, self._on_error = bridge, address, on_error
        self._message: Message | None = None
        self._sent: tuple[Payload, object] | None = None  # None if the bridge may have anything
        self._delivered: _Episode | None = None  # the episode of the bridge's copy
        self._is_known = False  # False while that copy may be from before a restart
        self._saw_it_unacknowledged = self._was_listed = self.wants_turn = False
        self.error = self._harmless_error = ""

    @property
    def is_refused(self) -> bool:
        """Whether `error` is about the whole page, and not only about a part that was left out."""
        return self.error not in ("", self._harmless_error)

    @callback
    def async_forget(self) -> None:
        """Have the next payload sent even if it is the same as the last."""
        self._sent = None

    def is_in_step(self, state: DisplayState) -> bool:
        """Tell whether the display lists the page if it should, and only then."""
        return self._sent is not None and bool(self._sent[0]) == self._is_listed(state)

    @callback
    def async_put(self, display: Display, message: Message | None, payload: Payload) -> None:
        """Send a payload, unless the bridge has it already."""
        state, path = display.require_state(), self._address.path
        self._message, episode = message, _episode_of(message)
        if not self._is_known and message and message.since is None:
            # An acknowledgement that is longer than this message's was of other words.
            until = display.acknowledged_until(self._address.name)
            if not (until and message.snooze) or until - message.snooze < dt_util.utcnow() + _SKEW:
                self._delivered = episode
        if not message and not self._is_listed(state) and len(state.sent_pages) >= MOST_PAGES:
            payload = ""  # a hidden page is not worth the error of a full display
        if not message and is_waiting_for_start(display, self._address.name):
            return
        self._is_known = True
        sent = display.downgrade(path, payload), (episode, message and message.is_acknowledged)
        if sent != self._sent:
            self.error = ""
        elif self.is_in_step(state):
            return
        self._sent = sent
        self._start(self._async_send(display, message, payload))

    @callback
    def async_follow(self, display: Display) -> bool:
        """Take the display's new state. Return whether the display has just lost the page."""
        is_listed = display.state is not None and self._is_listed(display.state)
        was_listed, self._was_listed = self._was_listed, is_listed
        if display.state is None:
            self._sent, self._saw_it_unacknowledged, self.wants_turn = None, False, False
            return False
        if is_listed and not was_listed and self.is_refused:
            self.error = ""  # there is room for it now
        self.async_learn(display)
        self.async_ask_for_turn(display)
        return was_listed and not is_listed

    @callback
    def async_learn(self, display: Display) -> None:
        """Tell every page of an acknowledgement that was made on this display."""
        message, now = self._message, dt_util.utcnow()
        until = display.acknowledged_until(self._address.name)
        is_fresh, self._saw_it_unacknowledged = self._saw_it_unacknowledged, until is None
        # Until Home Assistant has started, other bridges' pages may not be listening.
        if (
            not (until and message and message.snooze)
            or display.hass.state is not CoreState.running
        ):
            return
        if not message.is_acknowledged and self._delivered == _episode_of(message):
            # The bridge's clock is trusted only for what happened while we were not listening.
            async_acknowledge(
                display.hass, message, now if is_fresh else min(now, until - message.snooze)
            )

    @callback
    def async_ask_for_turn(self, display: Display) -> None:
        """Show news once the bridge says that the page takes turns. It may be outranked."""
        if self.wants_turn:
            status = display.statuses.get(self._address.name, PageStatus.HIDDEN)
            self.wants_turn = status == PageStatus.HIDDEN and self._message is not None
            if status == PageStatus.PLAYING and self._message:
                self._start(display.async_send("set/show", self._address.name))

    @callback
    def async_on_error(self, display: Display, topic: str, text: str) -> None:
        """Keep the bridge's error if it is about this page."""
        if topic == f"{display.topic}/{self._address.path}":
            self.error = text
            self._start(self._async_judge(display, text))

    async def _async_judge(self, display: Display, text: str) -> None:
        """An error may only name a part that was left out. A preview then says so too."""
        if text != self._harmless_error and self._sent:
            with suppress(HomeAssistantError):
                if (await display.async_preview(self._sent[0])).get("message"):
                    self._harmless_error = text
        self._on_error()

    async def _async_send(
        self, display: Display, message: Message | None, payload: Payload
    ) -> None:
        name, episode = self._address.name, _episode_of(message)
        is_new = False
        if message and message.snooze and not isinstance(payload, str):
            is_new = episode != self._delivered and not message.is_acknowledged
            if is_new:
                payload = {**payload, "acknowledged": False}
            elif message.until and not display.acknowledged_until(name):
                left = (message.until - dt_util.utcnow()).total_seconds()
                payload = {**payload, "snooze": max(round(left, 1), 0.1)}
        is_replacement = is_new and name in display.require_state().visible_pages
        if is_replacement and display.capabilities.can_acknowledge:
            # Until the reply, an acknowledgement may still be about the old words.
            await display.async_request(self._address.path, payload)
        else:
            await display.async_send(self._address.path, payload)
        self._delivered = episode

    def _is_listed(self, state: DisplayState) -> bool:
        return self._address.name in names_on_display(self._address, state)

    def _start(self, sending: Coroutine[Any, Any, None]) -> None:
        """Send in a task of its own, so that a slow broker does not hold the next update back."""

        async def send() -> None:
            try:
                await sending
            except HomeAssistantError as error:
                self._sent = None
                LOGGER.debug("The page %r waits for the bridge: %s", self._address.name, error)

        self._bridge.entry.async_create_task(self._bridge.hass, send())


def is_waiting_for_start(display: Display, name: str) -> bool:
    """While Home Assistant starts, hiding a page would lose an acknowledgement not yet read."""
    return display.hass.state is not CoreState.running and bool(display.acknowledged_until(name))
