"""One display: what is known of it, and how to send it a command."""

import asyncio
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from homeassistant.components import mqtt
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError

from .const import MAX_PAYLOAD
from .errors import offline, refusal
from .models import DisplayInfo, DisplayState

CATCH_UP_SECONDS = 1


class Signal[*Args]:
    """Listeners to one thing."""

    def __init__(self) -> None:
        """Start with none."""
        self._listeners: dict[object, Callable[[*Args], None]] = {}

    @callback
    def async_listen(self, listener: Callable[[*Args], None]) -> CALLBACK_TYPE:
        """Add a listener, and give the function that removes it."""
        key = object()
        self._listeners[key] = listener

        @callback
        def remove() -> None:
            self._listeners.pop(key, None)

        return remove

    @callback
    def async_send(self, *args: *Args) -> None:
        """Call the listeners."""
        for listener in list(self._listeners.values()):
            listener(*args)


class Display:
    """Its state changes only when the bridge reports a change."""

    def __init__(self, hass: HomeAssistant, root: str, unique_id: str, info: DisplayInfo) -> None:
        """Start out unavailable."""
        self.hass = hass
        self.topic = f"{root}/{info.id}"
        self.unique_id = unique_id
        self.info = info
        self.state: DisplayState | None = None  # None while it is unavailable
        self.changed: Signal[*tuple[()]] = Signal()
        self.events: Signal[dict[str, Any]] = Signal()

    def require_state(self) -> DisplayState:
        """Give the state, or tell the caller that the display cannot be reached."""
        if self.state is None:
            raise offline(self.info.name)
        return self.state

    async def async_check(self, check: Callable[[DisplayState], None]) -> None:
        """Run a check of the state. If it fails, the state may lag a command that was just sent."""
        changed = asyncio.Event()
        stop_listening = self.changed.async_listen(changed.set)
        try:
            async with asyncio.timeout(CATCH_UP_SECONDS):
                while True:
                    with suppress(ServiceValidationError):
                        return check(self.require_state())
                    await changed.wait()
                    changed.clear()
        except TimeoutError:
            check(self.require_state())
        finally:
            stop_listening()

    async def async_send(self, path: str, payload: str | Mapping[str, object] = "") -> None:
        """Publish a command to a path such as `set/text`."""
        self.require_state()
        text = payload if isinstance(payload, str) else json.dumps(payload, ensure_ascii=False)
        raw = text.encode(errors="replace")
        if len(raw) > MAX_PAYLOAD:
            raise refusal("too_large", limit=MAX_PAYLOAD)
        await mqtt.async_publish(self.hass, f"{self.topic}/{path}", raw.decode(), qos=1)
