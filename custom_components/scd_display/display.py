"""One display: its state, and how to send it a command."""

import asyncio
import json
import secrets
from collections.abc import Generator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import Any

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.util import dt as dt_util
from homeassistant.util.signal_type import SignalType

from .const import DOMAIN
from .errors import RefusedError, no_reply_error, offline_error, validation_error
from .models import DisplayInfo, DisplayState, PageStatus
from .older_bridges import (
    AlertFallback,
    Capabilities,
    StatusFallback,
    downgrade_payload,
    trial_commands,
)
from .payloads import Payload, owner_of

MOST_PAGES, MOST_INDICATORS = 32, 8  # on one display
REPLY_SECONDS = 5
ERROR_EVENT_SECONDS = 0.3  # how long to wait for an error from a bridge that sends no replies

type Event = dict[str, Any]


def is_topic_level(name: str) -> bool:
    """Return whether MQTT can carry a name as one level of a topic."""
    return name.isprintable() and 0 < len(name.encode()) < 1000 and set(name).isdisjoint("/+#")


def named_path(kind: str, name: str) -> str:
    """Return the command path of a page, an indicator or a glyph."""
    if not is_topic_level(name):
        raise validation_error("invalid_name", value=name)
    return f"set/{kind}/{name}"


class Display:
    """A display of a bridge. Its state changes only when the bridge reports a change.

    Callers write payloads for the newest bridge. They are downgraded here if necessary.
    """

    def __init__(self, hass: HomeAssistant, root: str, unique_id: str, info: DisplayInfo) -> None:
        self.hass = hass
        self.topic = f"{root}/{info.id}"
        self.unique_id = unique_id
        self.info = info
        self.capabilities = Capabilities()
        self.state: DisplayState | None = None  # None while the display is unavailable
        signal = f"{DOMAIN}_{unique_id}"
        self.changed_signal: SignalType[*tuple[()]] = SignalType(f"{signal}:changed")
        self.event_signal: SignalType[Event] = SignalType(f"{signal}:event")  # replies too
        self._alerts = AlertFallback()
        self._statuses = StatusFallback()

    @property
    def statuses(self) -> dict[str, str]:
        """Each page's `PageStatus` by its name, and that of the text under `*`."""
        return {name: details["status"] for name, details in self._details.items()}

    @property
    def playing_priorities(self) -> dict[str, str]:
        """The priority of each page that takes turns."""
        details = self._details.items()
        return {name: of["priority"] for name, of in details if of["status"] == PageStatus.PLAYING}

    @property
    def _details(self) -> dict[str, dict[str, Any]]:
        if not (state := self.state):
            return {}
        if not state.text_status:
            return self._statuses.guess(state, self.capabilities)
        return {"*": {"status": state.text_status, "priority": "info"}, **state.page_details}

    def acknowledged_until(self, page: str) -> datetime | None:
        """Return the end of a page's acknowledgement, by the bridge's clock."""
        details = self.state.page_details.get(page, {}) if self.state else {}
        until = details.get("acknowledged_until")
        return None if until is None else dt_util.utc_from_timestamp(until)

    def pages_of(self, name: str) -> list[str]:
        """Return the pages that a name stands for. A summary's stands for those of its members."""
        visible = self.state.visible_pages if self.state and name else []
        return [page for page in visible if owner_of(page, [name])] or [name]

    def require_state(self) -> DisplayState:
        """Return the state, or raise if the display is unavailable."""
        if self.state is None:
            raise offline_error(self.info.name)
        return self.state

    def downgrade(self, path: str, payload: Payload) -> Payload:
        """Return the payload that this display's bridge would be sent."""
        self.require_state()
        return downgrade_payload(path, payload, self.capabilities, self.info)

    async def async_send(self, path: str, payload: Payload = "") -> None:
        """Publish a command to a path such as `set/text`, and do not wait for a reply."""
        self._statuses.note(path, payload)
        await self._async_publish(path, self.downgrade(path, payload))
        await self._async_follow_up(path, payload)

    async def async_request(self, path: str, payload: Payload = "") -> str:
        """Send a command and wait for the reply. Raise RefusedError if the bridge refuses it.

        If the bridge leaves a part out, such as an unknown icon, return its message about that.
        """
        if path in ("set/show", "set/pin") and isinstance(payload, str):
            payload = self.pages_of(payload)[0]
        self._statuses.note(path, payload)
        reply = await self.async_get_reply(path, payload)
        await self._async_follow_up(path, payload)
        return str(reply.get("message", ""))

    async def async_preview(self, content: Payload) -> Event:
        """Ask how content would look, without showing it. Raise as `async_request` does.

        The reply has `stills`, `scrolls` and `seconds`, and a `message` if a part is left out.
        """
        reply = await self.async_get_reply("set/preview", content)
        return {key: value for key, value in reply.items() if key not in ("type", "ref", "ok")}

    async def async_check(self, content: Mapping[str, Any]) -> None:
        """Raise RefusedError if the bridge would refuse a page's content, or leave a part out."""
        commands = trial_commands(content, self.capabilities)
        messages = [await self.async_request(*command) for command in commands]
        if left_out := "".join(messages):
            raise RefusedError(self.info.name, left_out)

    @callback
    def async_follow_event(self, event: Event) -> None:
        """Send any command that one of the display's events calls for."""

        async def send(path: str, payload: Payload) -> None:
            with suppress(HomeAssistantError):
                await self.async_send(path, payload)

        if command := self._alerts.command_after_event(event):
            self.hass.async_create_task(send(*command))

    async def _async_follow_up(self, path: str, payload: Payload) -> None:
        if command := self._alerts.command_after(path, payload, self.capabilities, self.state):
            await self.async_send(*command)

    async def async_get_reply(self, path: str, payload: Payload) -> Event:
        """Send a command and return the whole reply. Raise as `async_request` does."""
        payload = self.downgrade(path, payload)
        try:
            async with asyncio.timeout(REPLY_SECONDS):
                if self.capabilities.answers_requests:
                    reply = await self._async_send_request(path, payload)
                else:
                    reply = await self._async_send_and_wait_for_error(path, payload)
        except TimeoutError:
            raise no_reply_error(self.info.name) from None
        if not reply.get("ok"):
            raise RefusedError(self.info.name, reply.get("message", ""))
        return reply

    async def _async_send_request(self, path: str, payload: Payload) -> Event:
        """Send a request, and wait for the reply that has its `ref`."""
        ref = secrets.token_hex(6)
        with self._collect_events() as events:
            await self._async_publish("set/request", {"ref": ref, "to": path, "payload": payload})
            while (reply := await events.get()).get("ref") != ref:
                pass
        return reply

    async def _async_send_and_wait_for_error(self, path: str, payload: Payload) -> Event:
        """Send a plain command. An `error` event about its topic counts as a refusal."""
        with self._collect_events() as events:
            await self._async_publish(path, payload)
            with suppress(TimeoutError):
                async with asyncio.timeout(ERROR_EVENT_SECONDS):
                    while (event := await events.get()).get("topic") != f"{self.topic}/{path}":
                        pass
                    return event
        return {"ok": True}

    @contextmanager
    def _collect_events(self) -> Generator[asyncio.Queue[Event]]:
        events: asyncio.Queue[Event] = asyncio.Queue()

        @callback
        def collect(event: Event) -> None:
            events.put_nowait(event)

        disconnect = async_dispatcher_connect(self.hass, self.event_signal, collect)
        try:
            yield events
        finally:
            disconnect()

    async def _async_publish(self, path: str, payload: Payload) -> None:
        text = payload if isinstance(payload, str) else json.dumps(payload, ensure_ascii=False)
        text = text.encode(errors="replace").decode()  # a lone surrogate cannot be sent
        await mqtt.async_publish(self.hass, f"{self.topic}/{path}", text, qos=1)
