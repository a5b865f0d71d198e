"""Update a countdown's page as each minute passes, and keep it for a moment after its end.

The bridge's clock may be a little behind Home Assistant's, and the bridge must reach zero to send
the `finished` event.
"""

import math
from collections.abc import Callable
from datetime import datetime, timedelta

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.util import dt as dt_util

from ...model.content import ContentKeys
from ...model.wakeup import Wakeup
from ...words.moments import seconds_until

_GRACE = timedelta(seconds=3)


class CountdownTimer:
    """Remembers a page's last countdown, and calls back when the page is next due to change."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._last: tuple[ContentKeys, datetime] | None = None
        self._wakeup = Wakeup(hass)

    @callback
    def async_follow(self, on_change: Callable[..., None]) -> CALLBACK_TYPE:
        """Start calling back, and return the function that stops that."""
        return self._wakeup.async_follow(on_change)

    def update(self, content: ContentKeys | None, target: datetime | None) -> ContentKeys | None:
        """Return the content, or the countdown that has just ended.

        `target` is the time that the page counts down to in minutes, if it does.
        """
        if self._last and content is not None and "countdown" not in content:
            countdown, ends = self._last
            if ends <= dt_util.now() < ends + _GRACE:
                self._wakeup.async_set(ends + _GRACE)
                return countdown
        self._last = due = None
        if content and "countdown" in content:
            ends = datetime.fromisoformat(content["countdown"])
            self._last, due = (content, ends), ends + _GRACE
        elif content and target:
            minutes_left = math.ceil(seconds_until(target) / 60)
            due = dt_util.as_utc(target) - timedelta(minutes=minutes_left - 1)
        self._wakeup.async_set(due if due and due > dt_util.now() else None)
        return content
