"""Parse a bridge's messages. Unknown keys are ignored; anything malformed raises ValueError."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self

import voluptuous as vol
from homeassistant.util.json import json_loads_object

from .const import PROTOCOL, SCROLL_MODES

type RawPayload = str | bytes | bytearray

ID_PATTERN = r"[A-Za-z0-9_-]{1,64}\Z"

_PERCENT = vol.All(vol.Any(int, float), vol.Range(0, 100))
_NUMBER = vol.Any(int, float)
_DOTS = vol.All([vol.All(str, vol.Match(r"[.#]{5,800}\Z"))], vol.Length(5, 5))
_COLOUR = vol.All(str, vol.Length(max=64))


def _keys(keys: dict[Any, Any]) -> Callable[[Any], Any]:
    return vol.Schema(keys, required=True, extra=vol.REMOVE_EXTRA)


def _one_of(known: list[str], otherwise: str | None) -> Callable[[Any], Any]:
    """A word that only a later bridge knows must not cost the rest of its message."""
    return vol.All(str, lambda word: word if word in known else otherwise)


_PROTOCOL = _keys({"protocol": vol.All(int, vol.Range(min=1))})
_ID = vol.All(str, vol.Match(ID_PATTERN))
_MODULE = _keys({"characters": vol.All(int, vol.Range(1, 160)), "colour": _COLOUR})
_DISPLAY = _keys(
    {
        "id": _ID,
        "name": str,
        "parts": [str],
        "characters": vol.All(int, vol.Range(1, 160)),
        "colour": _COLOUR,
        "direction": _one_of(["horizontal", "vertical"], otherwise="horizontal"),
        vol.Optional("modules", default=list): vol.All([_MODULE], vol.Length(max=16)),
    }
)
_BUTTON = _keys({"id": _ID, "name": str})
_INFO = _keys(
    {
        "version": str,
        "displays": vol.All([_DISPLAY], vol.Length(max=16)),
        vol.Optional("buttons", default=list): vol.All([_BUTTON], vol.Length(max=64)),
        vol.Optional("features", default=list): [str],
        vol.Optional("discovery_prefix"): str,
    }
)
_WIDGET_KEYS = ("value", "icon", "clock", "countdown", "countup", "progress", "chart", "dots")
_PAGE_DETAILS = _keys(
    {
        "duration": _NUMBER,
        "order": _NUMBER,
        "priority": str,
        vol.Optional("status"): str,
        vol.Optional("from_file"): bool,
        vol.Optional("acknowledged"): bool,
        vol.Optional("acknowledged_until"): vol.Any(None, vol.All(_NUMBER, vol.Range(0, 1e11))),
    }
)
_STATE = _keys(
    {
        "state": vol.In(["ON", "OFF"]),
        "brightness": vol.All(int, vol.Range(0, 255)),
        "duty": _PERCENT,
        "text": str,
        **{vol.Optional(key): object for key in _WIDGET_KEYS},
        vol.Optional("current_ma"): vol.All(int, vol.Range(0, 100_000)),
        vol.Optional("scroll"): _one_of(SCROLL_MODES, otherwise=None),
        vol.Optional("speed"): vol.All(_NUMBER, vol.Range(0, 1000)),
        vol.Optional("pages", default=list): [str],
        vol.Optional("hidden_pages", default=list): [str],
        vol.Optional("page_details", default=dict): {vol.Optional(str): _PAGE_DETAILS},
        vol.Optional("notification"): vol.Any(None, str),
        vol.Optional("text_status"): str,
        vol.Optional("between"): bool,
        vol.Optional("glyphs", default=list): [str],
        vol.Optional("indicators", default=list): [str],
        vol.Optional("pinned"): vol.Any(None, str),
        vol.Optional("notifications"): vol.All(int, vol.Range(0, 100_000)),
    }
)
_STILL = _keys({"dots": _DOTS, vol.Optional("text", default=""): str, "seconds": _NUMBER})
_EVENT = _keys(
    {
        "type": str,
        vol.Optional("ok"): bool,
        vol.Optional("ref"): object,  # other senders may use a number, or none
        vol.Optional("countdown"): bool,
        # The reply to a preview.
        vol.Optional("stills"): [_STILL],
        vol.Optional("scrolls"): bool,
        vol.Optional("seconds"): _NUMBER,
        vol.Optional("icons"): {vol.Optional(str): _DOTS},
        **{
            vol.Optional(key): vol.All(str, vol.Length(max=4096))
            for key in ("id", "page", "topic", "message", "text")
        },
    }
)
_GESTURE = _keys({"button": str, "event_type": str})
_FRAME = _keys({"dots": _DOTS, "duty": _PERCENT, vol.Optional("text", default=""): str})


def _read(schema: Callable[[Any], Any], payload: RawPayload) -> dict[str, Any]:
    try:
        return dict(schema(json_loads_object(payload)))
    except (vol.Invalid, TypeError) as error:
        raise ValueError(str(error)) from error


class PageStatus(StrEnum):
    """Whether a page takes turns on the display, or why not. A later bridge may have more."""

    PLAYING = "playing"
    HIDDEN = "hidden"
    OUTRANKED = "outranked"
    PINNED_OUT = "pinned_out"
    OFF = "off"
    DELAYED = "delayed"
    SNOOZED = "snoozed"


@dataclass(frozen=True)
class DisplayInfo:
    """A display's name and hardware."""

    id: str
    name: str
    parts: list[str]
    characters: int
    colour: str
    direction: str
    modules: list[dict[str, Any]]


@dataclass(frozen=True)
class BridgeInfo:
    """A bridge. If its protocol is too new, only the protocol's number is known."""

    protocol: int
    version: str | None
    displays: dict[str, DisplayInfo]
    features: frozenset[str] = frozenset()
    discovery_prefix: str | None = None  # None while its MQTT discovery is off
    buttons: dict[str, str] = field(default_factory=dict)  # each one's name, by its id

    @classmethod
    def parse(cls, payload: RawPayload) -> Self:
        """Read an `info` message."""
        protocol = _read(_PROTOCOL, payload)["protocol"]
        if protocol > PROTOCOL:
            return cls(protocol, None, {})
        info = _read(_INFO, payload)
        displays = {display["id"]: DisplayInfo(**display) for display in info["displays"]}
        features, prefix = frozenset(info["features"]), info.get("discovery_prefix")
        buttons = {button["id"]: button["name"] for button in info["buttons"]}
        return cls(protocol, info["version"], displays, features, prefix, buttons)


@dataclass(frozen=True)
class DisplayState:
    """A display's state. Keys that an older bridge lacks are empty or None."""

    state: str
    brightness: int
    duty: float
    text: str
    has_text: bool  # whether the text, or a widget in its place, has anything to show
    pages: list[str]
    glyphs: list[str]
    indicators: list[str]
    hidden_pages: list[str]
    page_details: dict[str, dict[str, Any]]  # as in the MQTT reference
    text_status: str | None = None
    between: bool = False  # whether the text returns between every two pages
    pinned: str | None = None
    notifications: int | None = None  # how many are showing or waiting
    notification: str | None = None  # the id of the notification that is showing
    current_ma: int | None = None
    scroll: str | None = None
    speed: float | None = None

    @classmethod
    def parse(cls, payload: RawPayload) -> Self:
        """Read a `state` message."""
        state = _read(_STATE, payload)
        widgets = [state.pop(key) for key in _WIDGET_KEYS if key in state]
        return cls(**state, has_text=bool(state["text"].strip() or widgets))

    @property
    def visible_pages(self) -> list[str]:
        """The pages that are not hidden, in their order."""
        return [page for page in self.pages if page not in self.hidden_pages]

    @property
    def sent_pages(self) -> list[str]:
        """The pages that commands have sent. Only these count towards a display's limit."""
        return [page for page in self.pages if not self.is_from_file(page)]

    def is_from_file(self, page: str) -> bool:
        """Return whether a page is from the bridge's configuration, where no command changes it."""
        return bool(self.page_details.get(page, {}).get("from_file"))


def parse_event(payload: RawPayload) -> dict[str, Any]:
    """Read an `event` message."""
    return _read(_EVENT, payload)


def parse_gesture(payload: RawPayload) -> dict[str, Any]:
    """Read a `buttons` message."""
    return _read(_GESTURE, payload)


def parse_frame(payload: RawPayload) -> dict[str, Any]:
    """Read a `frame` message."""
    return _read(_FRAME, payload)
