"""Do a piece of work once for a whole burst of changes."""

from collections.abc import Awaitable, Callable

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback


class OnePass:
    """Runs the work in the next turn of the event loop, however often it was asked for.

    Home Assistant calls an entry's listeners at once for each changed page. A listener that
    looked at every page each time would be slow, and one that changes pages would call itself.
    """

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, work: Callable[[], Awaitable[None]]
    ) -> None:
        self._hass, self._entry, self._work = hass, entry, work
        self._is_waiting = self._is_unloaded = False
        entry.async_on_unload(lambda: setattr(self, "_is_unloaded", True))

    @callback
    def async_request(self, *_: object) -> None:
        """Ask for the work to be done."""
        if not self._is_waiting:
            self._is_waiting = True
            self._entry.async_create_task(self._hass, self._async_run(), eager_start=False)

    async def async_on_entry_update(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Ask for it as a config entry's update listener."""
        self.async_request()

    async def _async_run(self) -> None:
        self._is_waiting = False
        if not self._is_unloaded:
            await self._work()
