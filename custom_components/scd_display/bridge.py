"""One bridge: follow its topics, and keep its displays and their devices up to date."""

from collections.abc import Callable
from typing import Any

from homeassistant.components import mqtt
from homeassistant.components.mqtt.models import ReceiveMessage
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util.signal_type import SignalType

from .const import CONF_BRIDGE, CONF_PREFIX, DOMAIN, EVENT_TYPES, GESTURES, LOGGER
from .display import Display
from .models import BridgeInfo, DisplayState, RawPayload, parse_event, parse_gesture
from .older_bridges import Capabilities
from .payloads import owner_of
from .repair_issues import async_update_issues

type ScdConfigEntry = ConfigEntry[Bridge]

# Triggers outlive any one bridge, so they get every display's events from this signal.
ANY_EVENT: SignalType[Display, dict[str, Any]] = SignalType(f"{DOMAIN}_event")


def topic_root(entry: ConfigEntry) -> str:
    """Return the start of a bridge's topics, such as `scd/hall`."""
    return f"{entry.data[CONF_PREFIX]}/{entry.data[CONF_BRIDGE]}"


class Bridge:
    """A bridge. A display is available while the bridge is online and lists it in `info`."""

    def __init__(self, hass: HomeAssistant, entry: ScdConfigEntry) -> None:
        self.hass = hass
        self.entry = entry
        self.root = topic_root(entry)
        self.info: BridgeInfo | None = None
        self.online = False
        self.displays: dict[str, Display] = {}
        signal = f"{DOMAIN}_{entry.entry_id}"
        self.display_added_signal: SignalType[Display] = SignalType(f"{signal}:display_added")
        self.info_signal: SignalType[*tuple[()]] = SignalType(f"{signal}:info")
        self.online_signal: SignalType[*tuple[()]] = SignalType(f"{signal}:online")
        self.changed_signal: SignalType[*tuple[()]] = SignalType(f"{signal}:changed")
        self.gesture_signal: SignalType[str, str] = SignalType(f"{signal}:gesture")  # id and type
        self.unload_signal: SignalType[*tuple[()]] = SignalType(f"{signal}:unload")
        self._states: dict[str, DisplayState] = {}
        self._malformed_topics: set[str] = set()
        self._logged_unavailable = False

    async def async_start(self) -> None:
        """Subscribe, until the entry is unloaded."""
        hass, on_unload = self.hass, self.entry.async_on_unload
        on_unload(self._stop)
        on_unload(mqtt.async_subscribe_connection_status(hass, self._on_connection))
        for topic, handler in (
            ("info", self._on_info),
            ("+/state", self._on_state),
            ("+/event", self._on_event),
            ("buttons", self._on_gesture),
            ("status", self._on_status),
        ):
            # Subscribers to one topic share the first subscriber's encoding, so use the default.
            on_unload(await mqtt.async_subscribe(hass, f"{self.root}/{topic}", handler))

    def has_display(self, display: Display) -> bool:
        """Return whether the bridge still has this display."""
        return self.info is not None and display.info.id in self.info.displays

    @property
    def buttons(self) -> dict[str, str]:
        """The name of each button that the bridge lists, by its id."""
        return self.info.buttons if self.info else {}

    def button_id(self, key: str) -> str:
        """Return the unique id of a button's device and entity. No display's id starts with it."""
        return f"{self.entry.entry_id}/buttons/{key}"

    def owner_of(self, display: Display, page: str) -> str:
        """Return the name of the summary that a page is a part of, or else the page's own name."""
        if "@" not in page:
            return page
        stored = (subentry.data for subentry in self.entry.subentries.values())
        names = (data["name"] for data in stored if data["display"] == display.info.id)
        return owner_of(page, names) or page

    @callback
    def _stop(self) -> None:
        async_dispatcher_send(self.hass, self.unload_signal)
        async_update_issues(self.hass, self.entry, None)

    @callback
    def _on_connection(self, connected: bool) -> None:
        # After a reconnection, the retained `status` message says whether the bridge is online.
        if not connected:
            self._set_online(False, "the MQTT broker is disconnected")

    @callback
    def _on_status(self, message: ReceiveMessage) -> None:
        if message.payload in ("online", "offline", ""):
            self._set_online(message.payload == "online", "it is offline")

    @callback
    def _set_online(self, online: bool, reason: str) -> None:
        if not online and not self._logged_unavailable:
            self._logged_unavailable = True
            LOGGER.info("The bridge %s is unavailable: %s", self.root, reason)
        elif online and self._logged_unavailable:
            self._logged_unavailable = False
            LOGGER.info("The bridge %s is available again", self.root)
        self.online = online
        self._update_all()
        if online:
            async_dispatcher_send(self.hass, self.online_signal)

    @callback
    def _on_info(self, message: ReceiveMessage) -> None:
        if not message.payload:
            self.info = None
        elif info := self._parse(BridgeInfo.parse, message):
            self.info = info
            self._register_displays(info)
        async_update_issues(self.hass, self.entry, self.info)
        async_dispatcher_send(self.hass, self.info_signal)
        self._update_all()

    @callback
    def _on_state(self, message: ReceiveMessage) -> None:
        key = message.topic.split("/")[-2]
        if not message.payload:
            self._states.pop(key, None)
        elif state := self._parse(DisplayState.parse, message):
            self._states[key] = state
        if display := self.displays.get(key):
            self._update(display)

    @callback
    def _on_event(self, message: ReceiveMessage) -> None:
        display = self.displays.get(message.topic.split("/")[-2])
        if display and not message.retain and (event := self._parse(parse_event, message)):
            if event["type"] not in (*EVENT_TYPES, "reply"):  # a later bridge may have more
                return
            if event["type"] == "error":
                LOGGER.warning("%s reports: %r", display.topic, event.get("message"))
            if event["type"] != "reply":
                display.async_follow_event(event)
                # A summary's members come and go, which is not worth a row in the recorder.
                if (page := event.get("page")) and (owner := self.owner_of(display, page)) != page:
                    if event["type"] != "finished":
                        return
                    event["page"] = owner
            async_dispatcher_send(self.hass, display.event_signal, event)
            if event["type"] != "reply":
                async_dispatcher_send(self.hass, ANY_EVENT, display, event)

    @callback
    def _on_gesture(self, message: ReceiveMessage) -> None:
        if message.retain or not message.payload:
            return
        gesture = self._parse(parse_gesture, message)
        if gesture and gesture["event_type"] in GESTURES:  # a later bridge may have more
            key, event_type = gesture["button"], gesture["event_type"]
            async_dispatcher_send(self.hass, self.gesture_signal, key, event_type)

    def _parse[T](self, parse: Callable[[RawPayload], T], message: ReceiveMessage) -> T | None:
        try:
            parsed = parse(message.payload)
        except ValueError as error:
            if message.topic not in self._malformed_topics:
                self._malformed_topics.add(message.topic)
                LOGGER.warning("Ignoring a malformed message on %r: %.200r", message.topic, error)
            return None
        self._malformed_topics.discard(message.topic)
        return parsed

    @callback
    def _update_all(self) -> None:
        for display in self.displays.values():
            self._update(display)
        async_dispatcher_send(self.hass, self.changed_signal)

    @callback
    def _update(self, display: Display) -> None:
        reachable = self.online and self.has_display(display)
        display.capabilities = Capabilities.of(self.info)
        display.state = self._states.get(display.info.id) if reachable else None
        async_dispatcher_send(self.hass, display.changed_signal)

    @callback
    def _register_displays(self, info: BridgeInfo) -> None:
        for key, display_info in info.displays.items():
            # It does not contain the topic, so a bridge with a new id keeps its entities.
            unique_id = f"{self.entry.entry_id}_{key}"
            dr.async_get(self.hass).async_get_or_create(
                config_entry_id=self.entry.entry_id,
                identifiers={(DOMAIN, unique_id)},
                manufacturer="OSRAM",
                model=" + ".join(dict.fromkeys(display_info.parts)),
                name=display_info.name,
                sw_version=info.version,
            )
            if display := self.displays.get(key):
                display.info = display_info
            else:
                self.displays[key] = Display(self.hass, self.root, unique_id, display_info)
                self._update(self.displays[key])
                async_dispatcher_send(self.hass, self.display_added_signal, self.displays[key])
