"""A timer for the next moment at which a page changes although no state does."""

from collections.abc import Callable, Iterable
from datetime import datetime

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.event import async_track_point_in_time
from homeassistant.util import dt as dt_util


class Wakeup:
    """Holds at most one time. It does nothing unless it is followed, as in a preview."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._on_time: Callable[..., None] | None = None
        self._cancel: CALLBACK_TYPE | None = None

    @callback
    def async_follow(self, on_time: Callable[..., None]) -> CALLBACK_TYPE:
        """Call back when the time comes, and return the function that stops that."""
        self._on_time = on_time
        return self._stop

    @callback
    def async_set(self, when: datetime | None) -> None:
        """Replace the time. None cancels it."""
        if self._cancel:
            self._cancel()
            self._cancel = None
        if when and self._on_time:
            self._cancel = async_track_point_in_time(self._hass, self._on_time, when)

    @callback
    def async_set_next(self, times: Iterable[datetime | None]) -> None:
        """Replace the time with the first of some times that is still to come."""
        now = dt_util.utcnow()
        self.async_set(min((time for time in times if time and time > now), default=None))

    @callback
    def _stop(self) -> None:
        self._on_time = None
        self.async_set(None)
