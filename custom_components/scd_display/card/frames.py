"""Send a display's frames to a card over the websocket. They never enter the state machine."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import timedelta
from typing import Any

import voluptuous as vol
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import mqtt
from homeassistant.components.mqtt.models import ReceiveMessage
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import async_response, websocket_command
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_time_interval

from ..bridge import Bridge
from ..const import DOMAIN
from ..display import Display
from ..errors import offline_error, validation_error
from ..lookup import async_find_display, async_own_entity
from ..models import DisplayState, parse_frame

RENEWAL_INTERVAL = timedelta(seconds=45)  # the bridge sends frames for 60 s after it is asked


@websocket_command({"type": f"{DOMAIN}/watch", vol.Required("entity_id"): cv.entity_id})
@async_response
async def watch(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    """Subscribe to the display that an entity belongs to."""
    if not connection.user.permissions.check_entity(msg["entity_id"], POLICY_READ):
        raise Unauthorized(entity_id=msg["entity_id"], permission=POLICY_READ)
    # A waiting card retries every few seconds. Raising the error would log it each time.
    entity = async_own_entity(hass, msg["entity_id"])
    if not entity or not (found := async_find_display(hass, entity)):
        error = (
            offline_error(msg["entity_id"])
            if entity
            else validation_error("not_ours", value=msg["entity_id"])
        )
        connection.send_error(
            msg["id"],
            "not_found",
            str(error),
            translation_key=error.translation_key,
            translation_domain=error.translation_domain,
            translation_placeholders=error.translation_placeholders,
        )
        return
    watcher = _Watcher(*found, lambda event: connection.send_event(msg["id"], event))
    connection.subscriptions[msg["id"]] = watcher.async_stop
    connection.send_result(msg["id"])
    await watcher.async_start()


class _Watcher:
    """One card's subscription."""

    def __init__(
        self, bridge: Bridge, display: Display, send: Callable[[dict[str, Any]], None]
    ) -> None:
        self._bridge, self._display, self._send = bridge, display, send
        self._listeners = ExitStack()
        self._stopped = False
        self._sent: dict[str, dict[str, Any]] = {}

    async def async_start(self) -> None:
        hass, bridge, display = self._bridge.hass, self._bridge, self._display
        topic = f"{display.topic}/frame"
        on_stop = self._listeners.callback
        on_stop(await mqtt.async_subscribe(hass, topic, self._on_frame, encoding=None))
        # A still display sends one frame, so ask only once the broker has our subscription.
        on_stop(mqtt.async_on_subscribe_done(hass, topic, 0, self._request_frames))
        on_stop(
            async_track_time_interval(
                hass, self._request_frames, RENEWAL_INTERVAL, cancel_on_shutdown=True
            )
        )
        on_stop(async_dispatcher_connect(hass, display.changed_signal, self._send_display))
        on_stop(async_dispatcher_connect(hass, bridge.online_signal, self._request_frames))
        on_stop(async_dispatcher_connect(hass, bridge.unload_signal, self._on_unload))
        if self._stopped:
            self.async_stop()
        else:
            self._send_display()

    @callback
    def async_stop(self) -> None:
        self._stopped = True
        self._listeners.close()

    @callback
    def _on_unload(self) -> None:
        self.async_stop()
        self._send({"closed": True})

    @callback
    def _send_display(self) -> None:
        display, info = self._display, self._display.info
        find_entity = er.async_get(display.hass).async_get_entity_id
        description = {
            "name": info.name,
            "available": display.state is not None,
            "direction": info.direction,
            "modules": info.modules or [{"characters": info.characters, "colour": info.colour}],
            **{
                kind: find_entity(kind, DOMAIN, f"{display.unique_id}:{kind}")
                for kind in ("light", "text")
            },
        }
        was_unavailable = self._sent.get("display", {}).get("available") is False
        self._send_if_changed("display", description)
        if display.state:
            self._send_controls(display.state)
            if was_unavailable:
                self._request_frames()

    def _send_controls(self, state: DisplayState) -> None:
        """Send what the buttons and their hints depend on."""
        statuses = list(self._display.statuses.values())
        turns = {
            "is_off": state.state == "OFF",
            "has_pages": bool(state.visible_pages),
            "can_pin": self._display.capabilities.can_pin,
            "pinned": state.pinned,
            "notifications": state.notifications,
            "notification": state.notification,
            "playing": statuses.count("playing"),
            "has_outranked": "outranked" in statuses,
            "has_alert": bool(set(self._display.playing_priorities.values()) - {"info"}),
            "text_status": self._display.statuses.get("*"),
        }
        self._send_if_changed("turns", turns)

    def _send_if_changed(self, key: str, value: dict[str, Any]) -> None:
        if value != self._sent.get(key, {}):
            self._sent[key] = value
            self._send({key: value})

    @callback
    def _request_frames(self, *_: object) -> None:
        if not self._stopped:
            self._bridge.entry.async_create_task(self._bridge.hass, self._async_request_frames())

    async def _async_request_frames(self) -> None:
        with suppress(HomeAssistantError):  # frames are requested again when the bridge is back
            await self._display.async_send("set/watch")

    @callback
    def _on_frame(self, message: ReceiveMessage) -> None:
        with suppress(ValueError):
            self._send({"frame": parse_frame(message.payload)})
