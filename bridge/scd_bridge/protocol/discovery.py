"""Displays and buttons in Home Assistant's MQTT discovery: one retained topic for each entity.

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
    """One display or button, announced under one discovery prefix."""

    prefix: str
    key: str
    is_button: bool = False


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
_BUTTON = ("event", "button")  # the platform and the key of its entity
_GESTURES = ["single_press", "long_press_start", "long_press_end"]
# All buttons share a topic. Home Assistant skips an empty result, and would log an unknown type.
_OWN_GESTURE = (
    "{%% if value_json is mapping and value_json.get('button') == '%s'"
    " and value_json.get('event_type') in %s %%}"
    '{"event_type": "{{ value_json.event_type }}"}{%% endif %%}'
)
_MOST_BUTTONS = 64  # that are read from an `info`


class _Listed(msgspec.Struct):
    id: str


class _Info(msgspec.Struct):
    discovery_prefix: str
    displays: list[_Listed]
    buttons: list[_Listed] = []


def config_messages(
    topics: Topics, announcement: Announcement, display: DisplayConfig
) -> list[Message]:
    """Describe a display's entities."""
    key = announcement.key
    # The checksum keeps the display `b-c` of the bridge `a` apart from the display `c` of `a-b`.
    device_id = f"scd-{topics.bridge_id}-{key}-{_checksum(topics.root + key)}"
    model = " + ".join(dict.fromkeys(module.part.number for module in display.modules))
    device = {"name": display.name, "manufacturer": "OSRAM", "model": model}
    shared = {"qos": 1} | _shared(topics, device_id, device)
    messages = []
    for entity in _ENTITIES:
        own = {
            "name": entity.name,
            "icon": f"mdi:{entity.icon}",
            "unique_id": f"{device_id}-{entity.key}",
            "command_topic": topics.of(key, entity.path),
            **dict.fromkeys(entity.follows, topics.of(key, "state")),
        }
        payload = msgspec.json.encode(own | entity.options | shared)
        topic = _topic(topics, announcement, entity.platform, entity.key)
        messages.append(Message(topic, payload, retain=True))
    return messages


def button_message(topics: Topics, announcement: Announcement, name: str) -> Message:
    """Describe a button's one entity. It has QoS 0, so that no broker queues a gesture for it."""
    key = announcement.key
    device_id = f"scd-{topics.bridge_id}-{key}-{_checksum(f'{topics.buttons}/{key}')}"
    own = {
        "name": None,
        "unique_id": f"{device_id}-button",
        "device_class": "button",
        "event_types": _GESTURES,
        "state_topic": topics.buttons,
        "value_template": _OWN_GESTURE % (key, _GESTURES),
    }
    shared = _shared(topics, device_id, {"name": name, "model": "Push button"})
    payload = msgspec.json.encode(own | shared)
    return Message(_topic(topics, announcement, *_BUTTON), payload, retain=True)


def erasures(topics: Topics, announcement: Announcement) -> list[Message]:
    """Return the empty messages that remove the entities of a display or a button."""
    entities = [_BUTTON] if announcement.is_button else [(e.platform, e.key) for e in _ENTITIES]
    return [Message(_topic(topics, announcement, *entity), b"", retain=True) for entity in entities]


def topic_filter(topics: Topics, prefix: str) -> str:
    """Match all that this bridge announces under a prefix, and nothing of anyone else's."""
    return f"{prefix}/+/{_node(topics)}/+/config"


def listed_in(info: bytes) -> set[Announcement]:
    """Return the announcements that an `info` lists. Its payload is not trusted."""
    try:
        found = msgspec.json.decode(info, type=_Info)
    except (ValueError, msgspec.DecodeError, RecursionError):
        return set()
    prefix = found.discovery_prefix
    displays = [Announcement(prefix, one.id) for one in found.displays[:MAX_MODULES]]
    buttons = [Announcement(prefix, one.id, True) for one in found.buttons[:_MOST_BUTTONS]]
    return usable(displays + buttons)


def usable(announcements: Iterable[Announcement]) -> set[Announcement]:
    """Keep the announcements that a configuration could have had."""
    kept = set()
    for prefix, key, is_button in announcements:
        with suppress(BadValueError):
            kept.add(Announcement(fields.prefix(prefix), fields.identifier(key), is_button))
    return kept


def _shared(topics: Topics, device_id: str, device: dict[str, str]) -> dict[str, object]:
    """Return the keys that all entities of a device have."""
    return {
        "availability_topic": topics.status,
        "device": {"identifiers": [device_id], **device, "sw_version": __version__},
        "origin": {"name": "scd-bridge", "sw_version": __version__},
    }


def _topic(topics: Topics, announcement: Announcement, platform: str, entity: str) -> str:
    return f"{announcement.prefix}/{platform}/{_node(topics)}/{announcement.key}-{entity}/config"


def _node(topics: Topics) -> str:
    """Name the bridge in the few characters that are allowed. Its id is unique only by prefix."""
    if topics.prefix == MqttConfig().prefix:
        return f"scd-{topics.bridge_id}"
    return f"scd_{_checksum(topics.prefix)}-{topics.bridge_id}"


def _checksum(text: str) -> str:
    return f"{crc32(text.encode()):08x}"
