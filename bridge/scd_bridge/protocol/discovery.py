"""A display as Home Assistant's MQTT discovery describes it: one retained topic for each entity.

Topics and unique ids are public, since users' entities depend on them. An entity that is ever
dropped from here must still have its topic erased.
"""

from binascii import crc32
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import msgspec

from .. import __version__
from ..config import fields
from ..config.model import MAX_MODULES, DisplayConfig, MqttConfig
from ..errors import BadValueError
from .channel import Message
from .topics import Topics


class Announcement(NamedTuple):
    """One display, announced under one discovery prefix."""

    prefix: str
    display: str


class _Entity(NamedTuple):
    platform: str
    key: str
    name: str | None  # None takes the display's
    icon: str
    path: str
    options: dict[str, object]
    follows: tuple[str, ...] = ()  # the keys that name the display's state topic


# `set/notify` would read a message that starts with a brace as JSON.
_AS_TEXT: dict[str, object] = {"command_template": '{"text": {{ value | tojson }} }'}
_LIGHT: dict[str, object] = {
    "schema": "json",
    "supported_color_modes": ["brightness"],
    "brightness": True,  # without it, openHAB's dimmer only switches
    "flash": True,
    "transition": True,
    "json_attributes_template": '{"duty": {{ value_json.duty }} }',
}
# A state holds 255 characters. There is no command template, since that would trim spaces.
_TEXT: dict[str, object] = {"value_template": "{{ value_json.text | truncate(255, true, '…', 0) }}"}
_MESSAGE = _AS_TEXT | {"min": 1}
_LAMP_TEST: dict[str, object] = {"payload_press": "3", "entity_category": "diagnostic"}
# An empty object means what an empty payload does, and can be typed as a command.
_WHAT_SHOWS: dict[str, object] = {"payload_press": "{}"}
_NEXT: dict[str, object] = {"payload_press": "next"}
_STATE = ("state_topic",)
_ENTITIES = (
    _Entity("light", "light", None, "dots-grid", "set", _LIGHT, (*_STATE, "json_attributes_topic")),
    _Entity("text", "text", "Text", "format-text", "set/text", _TEXT, _STATE),
    _Entity("notify", "notify", "Notification", "message-badge-outline", "set/notify", _AS_TEXT),
    _Entity("text", "message", "Message", "message-badge-outline", "set/notify", _MESSAGE),
    _Entity("button", "clear", "Clear", "eraser", "set/clear", {}),
    _Entity("button", "dismiss", "Dismiss", "message-off-outline", "set/dismiss", _WHAT_SHOWS),
    _Entity("button", "acknowledge", "Acknowledge", "check", "set/acknowledge", _WHAT_SHOWS),
    _Entity("button", "lamp_test", "Lamp test", "led-on", "set/lamp_test", _LAMP_TEST),
    _Entity("button", "next_page", "Next page", "page-next-outline", "set/show", _NEXT),
)


class _Display(msgspec.Struct):
    id: str


class _Info(msgspec.Struct):
    discovery_prefix: str
    displays: list[_Display]


def config_messages(
    topics: Topics, announcement: Announcement, display: DisplayConfig
) -> list[Message]:
    """Describe a display's entities."""
    # The checksum keeps the display `b-c` of the bridge `a` apart from the display `c` of `a-b`.
    checksum = _checksum(topics.root + announcement.display)
    device_id = f"scd-{topics.bridge_id}-{announcement.display}-{checksum}"
    shared = {
        "availability_topic": topics.status,
        "qos": 1,
        "device": {
            "identifiers": [device_id],
            "name": display.name,
            "manufacturer": "OSRAM",
            "model": " + ".join(dict.fromkeys(module.part.number for module in display.modules)),
            "sw_version": __version__,
        },
        "origin": {"name": "scd-bridge", "sw_version": __version__},
    }
    messages = []
    for entity in _ENTITIES:
        own = {
            "name": entity.name,
            "icon": f"mdi:{entity.icon}",
            "unique_id": f"{device_id}-{entity.key}",
            "command_topic": topics.of(announcement.display, entity.path),
            **dict.fromkeys(entity.follows, topics.of(announcement.display, "state")),
        }
        payload = msgspec.json.encode(own | entity.options | shared)
        messages.append(Message(_topic(topics, announcement, entity), payload, retain=True))
    return messages


def erasures(topics: Topics, announcement: Announcement) -> list[Message]:
    """Return the empty messages that remove a display's entities."""
    return [Message(_topic(topics, announcement, entity), b"", retain=True) for entity in _ENTITIES]


def topic_filter(topics: Topics, prefix: str) -> str:
    """Match all that this bridge announces under a prefix, and nothing of anyone else's."""
    return f"{prefix}/+/{_node(topics)}/+/config"


def listed_in(info: bytes) -> set[Announcement]:
    """Return the announcements that an `info` lists. Its payload is not trusted."""
    try:
        found = msgspec.json.decode(info, type=_Info)
    except (ValueError, msgspec.DecodeError, RecursionError):
        return set()
    return usable((found.discovery_prefix, one.id) for one in found.displays[:MAX_MODULES])


def usable(pairs: Iterable[tuple[str, str]]) -> set[Announcement]:
    """Keep the prefixes and displays that a configuration could have had."""
    announcements = set()
    for prefix, display in pairs:
        with suppress(BadValueError):
            announcements.add(Announcement(fields.prefix(prefix), fields.identifier(display)))
    return announcements


def _topic(topics: Topics, announcement: Announcement, entity: _Entity) -> str:
    prefix, display = announcement
    return f"{prefix}/{entity.platform}/{_node(topics)}/{display}-{entity.key}/config"


def _node(topics: Topics) -> str:
    """Name the bridge in the few characters that are allowed. Its id is unique only by prefix."""
    if topics.prefix == MqttConfig().prefix:
        return f"scd-{topics.bridge_id}"
    return f"scd_{_checksum(topics.prefix)}-{topics.bridge_id}"


def _checksum(text: str) -> str:
    return f"{crc32(text.encode()):08x}"
