"""Keep one page current.

A page is sent when it changes, when the display lacks it, and every few minutes to renew its
lifetime. So it leaves the display by itself when Home Assistant has stopped.

A page that becomes active is also shown at once, without waiting for its turn.
"""

import asyncio
from collections.abc import Container
from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime, timedelta

from homeassistant.const import EVENT_CORE_CONFIG_UPDATE, EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState, callback
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_time_change, async_track_time_interval

from ...bridge import Bridge
from ...const import LOGGER
from ...display import Display
from ...models import DisplayState
from ...payloads import owner_of
from ..kinds.shared.base import Neighbours
from ..model.choices import CHOICES_CHANGED
from ..model.message import Message
from ..model.settings import Settings
from ..model.status import PageReport, Status, async_get_report, async_set_report
from ..model.store import Memory
from .news import News
from .slot import Slot, is_from_file, is_waiting_for_start
from .source import Source

UPDATE_SECONDS = 1.5  # the least time between two updates, so that news shows within 2 s
RENEWAL = timedelta(minutes=5)


class Feed:
    """Puts each message of a `Source` into a `Slot`, and reports the page's status."""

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
        self._slots: dict[str, Slot] = {}  # by the name on the bridge
        self._was_online = self._stopped = False
        self._debouncer = Debouncer(
            hass, LOGGER, cooldown=UPDATE_SECONDS, immediate=True, function=self._async_update
        )
        with ExitStack() as listeners:
            on_stop = listeners.callback
            on_stop(self._debouncer.async_shutdown)
            on_stop(async_dispatcher_connect(hass, bridge.online_signal, self._resend))
            on_stop(async_dispatcher_connect(hass, CHOICES_CHANGED, self._on_change))
            for event_type in (EVENT_CORE_CONFIG_UPDATE, EVENT_HOMEASSISTANT_STARTED):
                on_stop(hass.bus.async_listen(event_type, self._on_change))
            if settings.enabled:
                on_stop(self._source.async_follow(self._on_change, self._update_now))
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
            self._update_now()
        elif has_moved:
            self._send()

    @callback
    def async_compare(self, display: Display) -> None:
        """Send the page if the display's state does not agree with what was last sent."""
        state, slots = display.state, list(self._slots.values())
        lost = [slot.async_follow(display) for slot in slots]
        was_online, self._was_online = self._was_online, state is not None
        if state and (not was_online or any(lost)):
            self._update_now()  # all pages then arrive in their order
        elif state and (self._strays(state) or not all(one.is_in_step(state) for one in slots)):
            self._on_change()
        self._publish_report()

    @callback
    def async_on_error(self, display: Display, topic: str, text: str) -> None:
        """Keep the bridge's error if it is about this page."""
        for slot in self._slots.values():
            slot.async_on_error(display, topic, text)

    @callback
    def _resend(self, *_: object) -> None:
        for slot in self._slots.values():
            slot.async_forget()
        self._on_change()

    @callback
    def _on_change(self, *_: object) -> None:
        if self._neighbours is not None:
            self._debouncer.async_schedule_call()

    @callback
    def _update_now(self, *_: object) -> None:
        self._debouncer.async_cancel()
        self._on_change()

    async def _async_each_minute(self, now: datetime) -> None:
        """Follow a condition or a date. This bypasses the debouncer, so it delays no update."""
        await self._async_update()

    async def _async_update(self) -> None:
        display = self._bridge.displays.get(self.settings.display)
        is_pinned = bool(display and display.state and display.state.pinned == self.settings.name)
        try:
            async with self._build_lock:
                report = await self._source.async_report(self._neighbours or (), is_pinned)
        except Exception as error:
            if not self._report or self._report.status is not Status.BROKEN:
                LOGGER.exception("The page %r cannot be built", self.settings.name)
            report = PageReport(Status.BROKEN, message=str(error))
        if not self._stopped:
            self._report = report
            news = self._news.update(self._source.situations)
            self._send(news if self._bridge.hass.state is CoreState.running else ())
            self._publish_report()

    def _send(self, news: Container[str] = ()) -> None:
        settings, display = self.settings, self._bridge.displays.get(self.settings.display)
        if not display or not display.state or not self._report:
            return
        if settings.is_indicator and not display.capabilities.has_indicators:
            return
        messages: dict[str, Message | None] = {one.page_name: one for one in self._report.messages}
        messages.setdefault(settings.name, None)
        if self._is_name_in_file:
            del messages[settings.name]
            self._slots.pop(settings.name, None)
        for name in sorted({*self._slots, *self._strays(display.state)} - messages.keys()):
            self._slots.pop(name, None)
            if not is_waiting_for_start(display, name):
                self._new_slot(name).async_put(display, None, "")
        for name, message in messages.items():
            slot = self._slots[name] = self._slots.get(name) or self._new_slot(name)
            slot.async_put(display, message, self._source.payload(message, self._order))
            slot.async_learn(display)
            # A bridge that knows alarms shows a new one by itself, after any that came before.
            if message and message.part in news and not settings.is_indicator:
                slot.wants_turn = not (message.is_alert and display.capabilities.can_acknowledge)
                slot.async_ask_for_turn(display)

    @property
    def _is_name_in_file(self) -> bool:
        display = self._bridge.displays.get(self.settings.display)
        return bool(display and is_from_file(self.settings.address, display.state))

    def _new_slot(self, name: str) -> Slot:
        return Slot(self._bridge, self.settings.address._replace(name=name), self._publish_report)

    def _strays(self, state: DisplayState) -> list[str]:
        """Return the parts of this page that the display has, and should not."""
        if self.settings.is_indicator or not self._report:
            return []
        own, others = self.settings.name, [page.name for page in self._neighbours or ()]
        parts = (name for name in state.sent_pages if "@" in name and name not in self._slots)
        return [name for name in parts if owner_of(name, (own, *others)) == own]

    def _publish_report(self) -> None:
        if not (report := self._report) or self._stopped:
            return
        for slot in self._slots.values():
            if slot.error and report.status is not Status.REFUSED:
                status = Status.REFUSED if slot.is_refused else report.status
                report = replace(report, status=status, message=slot.error)
        if self.settings.enabled and self._is_name_in_file:
            report = replace(report, status=Status.NAME_IN_FILE, message=self.settings.name)
            before = async_get_report(self._bridge.hass, self._key)
            if not before or before.status is not report.status:
                LOGGER.warning(
                    "The page %r cannot show on %s/%s, because a page in the bridge's "
                    "configuration file has that name; rename one of them",
                    self.settings.name,
                    self._bridge.root,
                    self.settings.display,
                )
        async_set_report(self._bridge.hass, self._bridge.entry.entry_id, self._key, report)
