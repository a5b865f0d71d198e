"""Keep one page current.

A page is sent when it changes, when the display lacks it, and every few minutes to renew its
lifetime. So it leaves the display by itself when Home Assistant has stopped.

A page that becomes active is also shown at once, without waiting for its turn.
"""

import asyncio
from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from datetime import datetime, timedelta

from homeassistant.const import EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import CoreState, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_time_change, async_track_time_interval
from homeassistant.util import dt as dt_util

from ...bridge import Bridge
from ...const import LOGGER
from ...display import Display
from ...models import DisplayState
from ...payloads import Payload
from ..model.settings import PRIORITIES, PageAddress, Settings
from ..model.status import PageReport, Status, async_set_report
from ..model.store import Memory
from .source import Source

UPDATE_SECONDS = 1.5  # the least time between two updates, so that news shows within 2 s
RENEWAL = timedelta(minutes=5)


def is_on_display(address: PageAddress, state: DisplayState) -> bool:
    """Tell whether a display's state lists a page or an indicator."""
    return address.name in (state.pages if address.kind == "page" else state.indicators)


class _TokenBucket:
    """Allows a burst, and after that one more in each interval."""

    def __init__(self, burst: int, interval: float) -> None:
        self._burst, self._interval, self._full_at = burst, interval, 0.0

    def take(self) -> bool:
        now = dt_util.utcnow().timestamp()
        full_at = max(self._full_at, now) + self._interval
        if full_at > now + self._burst * self._interval:
            return False
        self._full_at = full_at
        return True


class _News:
    """Decides when a page may jump the queue.

    Each topic, such as one window of a summary, has a limit of its own. So a sensor that flaps
    neither holds the display nor keeps another sensor's news back.
    """

    def __init__(self) -> None:
        self._topics: frozenset[str] | None = None  # None until the page is first looked at
        self._topic_limits = defaultdict[str, _TokenBucket](lambda: _TokenBucket(3, 60))
        self._page_limit = _TokenBucket(6, 30)

    def update(self, topics: frozenset[str]) -> bool:
        """Take the topics that are active now, and tell whether to show the page at once."""
        new = frozenset() if self._topics is None else topics - self._topics
        self._topics = topics
        allowed = [topic for topic in new if self._topic_limits[topic].take()]
        return bool(allowed) and self._page_limit.take()


class Feed:
    """Sends the payload of a `Source` to its display, and reports the page's status."""

    def __init__(
        self, bridge: Bridge, key: str, settings: Settings, memory: Memory, build_lock: asyncio.Lock
    ) -> None:
        """Start following. Feeds share `build_lock`, so that a display gets its pages in order."""
        hass = bridge.hass
        self.settings = settings
        self._bridge, self._key, self._build_lock = bridge, key, build_lock
        self._source = Source(hass, settings, memory)
        self._neighbours: list[Feed] = []  # the feeds of the same display, with this one
        self._news = _News()
        self._report = PageReport(Status.INACTIVE)
        self._refusal = ""
        self._sent: Payload | None = None  # None if the bridge may have anything
        self._was_online = self._was_listed = self._sends_position = self._stopped = False
        self._debouncer = Debouncer(
            hass, LOGGER, cooldown=UPDATE_SECONDS, immediate=True, function=self._async_update
        )
        self._listeners = ExitStack()
        on_stop = self._listeners.callback
        on_stop(self._debouncer.async_shutdown)
        on_stop(async_set_report, hass, bridge.entry.entry_id, key, None)
        on_stop(async_dispatcher_connect(hass, bridge.online_signal, self._resend))
        on_stop(async_dispatcher_connect(hass, bridge.resend_pages_signal, self._resend))
        on_stop(hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, self._on_change))
        if settings.enabled:
            on_stop(self._source.async_follow(self._on_change))
        if self._source.depends_on_time:
            on_stop(async_track_time_change(hass, self._async_each_minute, second=0))
        if self._source.is_live:
            on_stop(async_track_time_interval(hass, self._resend, RENEWAL))

    @callback
    def async_stop(self) -> None:
        """Stop following."""
        self._stopped = True
        self._listeners.close()

    @callback
    def async_set_neighbours(self, feeds: Sequence["Feed"]) -> None:
        """Update the page if its display's pages have changed, as its label depends on them."""
        neighbours = [feed for feed in feeds if feed.settings.display == self.settings.display]
        if neighbours != self._neighbours:
            self._neighbours = neighbours
            self._update_now()

    @callback
    def async_compare(self) -> None:
        """Send the page if the display's state does not agree with what was last sent."""
        state = self._display.state if self._display else None
        is_listed = state is not None and is_on_display(self.settings.address, state)
        if is_listed and not self._was_listed:
            self._set_refusal("")
        was_lost = not self._was_online or (self._was_listed and not is_listed)
        self._was_online, self._was_listed = state is not None, is_listed
        if state is None:
            self._sent = None
        elif not self._sends_position and self._is_out_of_order(state):
            self._update_now()
        elif not self._matches_state(state):
            if was_lost:  # all pages then arrive in their order
                self._debouncer.async_cancel()
            self._on_change()

    @callback
    def async_on_error(self, topic: str, message: str) -> None:
        """Keep the bridge's error if it is about this page."""
        if self._display and topic == f"{self._display.topic}/{self.settings.address.path}":
            self._set_refusal(message)

    @property
    def _display(self) -> Display | None:
        return self._bridge.displays.get(self.settings.display)

    def _matches_state(self, state: DisplayState) -> bool:
        is_listed = is_on_display(self.settings.address, state)
        return self._sent is not None and bool(self._sent) == is_listed

    @callback
    def _resend(self, *_: object) -> None:
        self._sent = None
        self._on_change()

    @callback
    def _on_change(self, *_: object) -> None:
        if self._neighbours:  # else it has not started yet
            self._debouncer.async_schedule_call()

    @callback
    def _update_now(self) -> None:
        self._debouncer.async_cancel()
        self._on_change()

    async def _async_each_minute(self, now: datetime) -> None:
        """Follow a condition or a date. This bypasses the debouncer, so it delays no update."""
        await self._async_update()

    async def _async_update(self) -> None:
        neighbours = [feed.settings for feed in self._neighbours if feed.settings.enabled]
        async with self._build_lock:
            report = await self._source.async_report(neighbours, self._is_pinned)
        if self._stopped:
            return
        self._report = report
        is_news = self._news.update(self._source.topics)
        self._send(is_news and self._bridge.hass.state is CoreState.running)
        self._publish_report()

    @property
    def _is_pinned(self) -> bool:
        state = self._display.state if self._display else None
        return state is not None and state.pinned == self.settings.name

    def _send(self, is_news: bool) -> None:
        display, address = self._display, self.settings.address
        if not display or not display.state:
            return
        if address.kind == "indicator" and not display.capabilities.has_indicators:
            return
        self._sends_position |= self._is_out_of_order(display.state)
        position = self._equals().index(address.name) if self._sends_position else 0
        payload = self._source.payload(self._report.content, position)
        downgraded = display.downgrade(address.path, payload)
        show = is_news and self._can_show_now(display.state)
        if downgraded != self._sent:
            self._refusal = ""
        elif self._matches_state(display.state) and not show:
            return
        self._sent = downgraded
        # In a task of its own, so that a slow broker does not hold the next update back.
        self._bridge.entry.async_create_task(display.hass, self._async_send(display, payload, show))

    def _equals(self) -> list[str]:
        """Name our pages that have this page's order, as they were made."""
        pages = (feed.settings for feed in self._neighbours)
        own = (self.settings.order, self.settings.address.kind)
        return [page.name for page in pages if (page.order, page.address.kind) == own]

    def _is_out_of_order(self, state: DisplayState) -> bool:
        """The bridge ranks equal pages by their arrival, so a clock that it saved comes first."""
        names = [name for name in self._equals() if name in state.pages]
        return names != [name for name in state.pages if name in names]

    def _can_show_now(self, state: DisplayState) -> bool:
        """Respect a pin, and do not ask for a turn that the bridge would refuse."""
        if self.settings.address.kind != "page" or state.pinned:
            return False
        # The state of 0.2.0 gives no priorities, so our own pages are looked at as well.
        priorities = [feed.visible_priority for feed in self._neighbours] + [
            details["priority"]
            for name, details in state.page_details.items()
            if name not in state.hidden_pages
        ]
        more_urgent = PRIORITIES[PRIORITIES.index(self._source.priority) + 1 :]
        return set(priorities).isdisjoint(more_urgent)

    @property
    def visible_priority(self) -> str | None:
        """The page's priority, or None while it is hidden."""
        return self._source.priority if self._report.content else None

    async def _async_send(self, display: Display, payload: Payload, show: bool) -> None:
        try:
            await display.async_send(self.settings.address.path, payload)
            if show and self._report.content:
                await display.async_send("set/show", self.settings.name)
        except HomeAssistantError as error:
            self._sent = None
            LOGGER.debug("The page %r waits for the bridge: %s", self.settings.name, error)

    def _set_refusal(self, message: str) -> None:
        if message != self._refusal:
            self._refusal = message
            self._publish_report()

    def _publish_report(self) -> None:
        report = self._report
        if self._refusal:
            report = PageReport(Status.REFUSED, report.content, self._refusal)
        async_set_report(self._bridge.hass, self._bridge.entry.entry_id, self._key, report)
