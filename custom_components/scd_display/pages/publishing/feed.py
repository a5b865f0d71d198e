"""Keep one page current.

A page is sent when it changes, when the display lacks it, and every few minutes to renew its
lifetime. So it leaves the display by itself when Home Assistant has stopped.

A page that becomes active is also shown at once, without waiting for its turn.
"""

import asyncio
from contextlib import ExitStack, suppress
from datetime import datetime, timedelta

from homeassistant.const import EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import CoreState, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_time_change, async_track_time_interval

from ...bridge import Bridge
from ...const import LOGGER
from ...display import Display
from ...models import DisplayState, PageStatus
from ...payloads import Payload
from ..kinds.shared.base import Neighbours
from ..model.settings import PageAddress, Settings
from ..model.status import PageReport, Status, async_set_report
from ..model.store import Memory
from .news import News
from .source import Source

UPDATE_SECONDS = 1.5  # the least time between two updates, so that news shows within 2 s
RENEWAL = timedelta(minutes=5)


def names_on_display(like: PageAddress, state: DisplayState) -> list[str]:
    """Return the names of a display's pages, or of its indicators if the address is of one."""
    return state.pages if like.kind == "page" else state.indicators


class Feed:
    """Sends the payload of a `Source` to its display, and reports the page's status."""

    def __init__(
        self, bridge: Bridge, key: str, settings: Settings, memory: Memory, build_lock: asyncio.Lock
    ) -> None:
        """Feeds build their content under one lock, so that a display gets its pages in order."""
        hass = bridge.hass
        self.settings = settings
        self._bridge, self._key, self._build_lock = bridge, key, build_lock
        self._source = Source(hass, settings, memory)
        self._neighbours: Neighbours | None = None  # None until the feed is placed
        self._order = 0.0
        self._news = News()
        self._report: PageReport | None = None  # None until the page is first looked at
        self._bridge_error = self._harmless_error = ""
        self._sent: Payload | None = None  # None if the bridge may have anything
        self._was_online = self._was_listed = self._wants_turn = self._stopped = False
        self._debouncer = Debouncer(
            hass, LOGGER, cooldown=UPDATE_SECONDS, immediate=True, function=self._async_update
        )
        with ExitStack() as listeners:
            on_stop = listeners.callback
            on_stop(self._debouncer.async_shutdown)
            on_stop(async_dispatcher_connect(hass, bridge.online_signal, self._resend))
            on_stop(hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, self._on_change))
            if settings.enabled:
                on_stop(self._source.async_follow(self._on_change))
            if self._source.follows_time:
                on_stop(async_track_time_change(hass, self._async_each_minute, second=0))
            if self._source.is_live:
                on_stop(async_track_time_interval(hass, self._resend, RENEWAL))
            self._listeners = listeners.pop_all()

    @callback
    def async_stop(self) -> None:
        """Stop following."""
        self._stopped = True
        self._listeners.close()

    @callback
    def async_place(self, order: float, neighbours: Neighbours) -> None:
        """Take the page's place among its display's pages. Its label depends on the others."""
        has_moved, self._order = order != self._order, order
        if neighbours != self._neighbours:
            self._neighbours = neighbours
            self._debouncer.async_cancel()
            self._on_change()
        elif has_moved:
            self._send()

    @callback
    def async_compare(self) -> None:
        """Send the page if the display's state does not agree with what was last sent."""
        state = self._display.state if self._display else None
        is_listed = state is not None and self._is_listed(state)
        if is_listed and not self._was_listed and self._bridge_error != self._harmless_error:
            self._bridge_error = ""  # there is room for it now
        was_lost = not self._was_online or (self._was_listed and not is_listed)
        self._was_online, self._was_listed = state is not None, is_listed
        if state is None:
            self._sent = None
        elif not self._matches_state(state):
            if was_lost:  # all pages then arrive in their order
                self._debouncer.async_cancel()
            self._on_change()
        self._ask_for_turn()
        self._publish_report()

    @callback
    def async_on_error(self, topic: str, message: str) -> None:
        """Keep the bridge's error if it is about this page."""
        if (display := self._display) and topic == f"{display.topic}/{self.settings.address.path}":
            self._bridge_error = message
            self._bridge.entry.async_create_task(display.hass, self._async_judge(display, message))

    @property
    def _display(self) -> Display | None:
        return self._bridge.displays.get(self.settings.display)

    def _is_listed(self, state: DisplayState) -> bool:
        return self.settings.name in names_on_display(self.settings.address, state)

    def _matches_state(self, state: DisplayState) -> bool:
        return self._sent is not None and bool(self._sent) == self._is_listed(state)

    @callback
    def _resend(self, *_: object) -> None:
        self._sent = None
        self._on_change()

    @callback
    def _on_change(self, *_: object) -> None:
        if self._neighbours is not None:
            self._debouncer.async_schedule_call()

    async def _async_each_minute(self, now: datetime) -> None:
        """Follow a condition or a date. This bypasses the debouncer, so it delays no update."""
        await self._async_update()

    async def _async_update(self) -> None:
        state = self._display.state if self._display else None
        is_pinned = state is not None and state.pinned == self.settings.name
        try:
            async with self._build_lock:
                report = await self._source.async_report(self._neighbours or (), is_pinned)
        except Exception as error:
            if not self._report or self._report.status is not Status.BROKEN:
                LOGGER.exception("The page %r cannot be built", self.settings.name)
            report = PageReport(Status.BROKEN, message=str(error))
        if self._stopped:
            return
        self._report = report
        is_news = self._news.update(self._source.subjects)
        self._send()
        if is_news and state and self._bridge.hass.state is CoreState.running:
            self._wants_turn = not self.settings.is_indicator
            self._ask_for_turn()
        self._publish_report()

    def _send(self) -> None:
        display, path = self._display, self.settings.address.path
        if not display or not display.state or not self._report:
            return
        if self.settings.is_indicator and not display.capabilities.has_indicators:
            return
        payload = self._source.payload(self._report.content, self._order)
        downgraded = display.downgrade(path, payload)
        if downgraded != self._sent:
            self._bridge_error = ""
        elif self._matches_state(display.state):
            return
        self._sent = downgraded
        self._publish(display, path, payload)

    def _ask_for_turn(self) -> None:
        """Show news once the bridge says that the page takes turns. It may be outranked."""
        if not self._wants_turn or not (display := self._display):
            return
        status = display.statuses.get(self.settings.name, PageStatus.HIDDEN)
        has_content = self._report is not None and self._report.content is not None
        self._wants_turn = has_content and status == PageStatus.HIDDEN and bool(display.state)
        if has_content and status == PageStatus.PLAYING:
            self._publish(display, "set/show", self.settings.name)

    def _publish(self, display: Display, path: str, payload: Payload) -> None:
        """Send in a task of its own, so that a slow broker does not hold the next update back."""

        async def send() -> None:
            try:
                await display.async_send(path, payload)
            except HomeAssistantError as error:
                self._sent = None
                LOGGER.debug("The page %r waits for the bridge: %s", self.settings.name, error)

        self._bridge.entry.async_create_task(display.hass, send())

    async def _async_judge(self, display: Display, message: str) -> None:
        """An error may only name a part that was left out. A preview then says so too."""
        if message != self._harmless_error and self._sent:
            with suppress(HomeAssistantError):
                if (await display.async_preview(self._sent)).get("message"):
                    self._harmless_error = message
        self._publish_report()

    def _publish_report(self) -> None:
        if not (report := self._report) or self._stopped:
            return
        if error := self._bridge_error:
            status = report.status if error == self._harmless_error else Status.REFUSED
            report = PageReport(status, report.content, error)
        async_set_report(self._bridge.hass, self._bridge.entry.entry_id, self._key, report)
