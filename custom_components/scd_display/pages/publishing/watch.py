"""A quiet display is believed, so it must say when Home Assistant is no longer watching.

We keep renewing a delayed indicator, which the bridge therefore shows only once we have stopped.
"""

from contextlib import suppress
from datetime import timedelta

from homeassistant.core import CALLBACK_TYPE, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_track_time_interval

from ...bridge import Bridge
from ...display import Display
from ...payloads import WATCH
from ..model.settings import PageAddress, Settings

DELAY = timedelta(minutes=10)
RENEWAL = timedelta(minutes=1)


class Watch:
    """Renews the indicator on each display of a bridge that has a summary or an alert."""

    def __init__(self, bridge: Bridge) -> None:
        self._bridge = bridge
        self.addresses: set[PageAddress] = set()
        self._is_listed: dict[str, bool] = {}  # for the displays that were sent it since they came

    @callback
    def async_start(self) -> CALLBACK_TYPE:
        """Start renewing, and return the function that stops that."""

        @callback
        def renew(*_: object) -> None:
            for display in self._bridge.displays.values():
                self._send(display)

        return async_track_time_interval(self._bridge.hass, renew, RENEWAL, cancel_on_shutdown=True)

    @callback
    def async_set_pages(self, pages: list[Settings]) -> None:
        """Take the bridge's pages."""
        watching = (page for page in pages if page.enabled and (page.what or page.alert))
        self.addresses = {PageAddress(page.display, "indicator", WATCH) for page in watching}
        for display in self._bridge.displays.values():
            self.async_compare(display)

    @callback
    def async_compare(self, display: Display) -> None:
        """Send it at once to a display that has come back, or that has lost it."""
        was_listed = self._is_listed.pop(display.info.id, None)
        if display.state and self._is_wanted(display):
            is_listed = self._is_listed[display.info.id] = WATCH in display.state.indicators
            if was_listed is None or (was_listed and not is_listed):
                self._send(display)

    def _is_wanted(self, display: Display) -> bool:
        is_watched = PageAddress(display.info.id, "indicator", WATCH) in self.addresses
        return is_watched and display.capabilities.can_acknowledge

    def _send(self, display: Display) -> None:
        async def send() -> None:
            with suppress(HomeAssistantError):  # it is sent again when the bridge is back
                payload = {"icon": "offline", "delay": DELAY.total_seconds()}
                await display.async_send(f"set/indicator/{WATCH}", payload)

        if self._is_wanted(display):
            self._bridge.entry.async_create_task(display.hass, send())
