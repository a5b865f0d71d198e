"""The keys of each JSON command, and how a JSON object is read by them."""

from collections.abc import Mapping
from functools import partial
from typing import get_args

from ... import values
from ...display.commands import MAX_ORDER, MAX_REPEAT, MAX_SECONDS, MIN_SECONDS, Priority
from ...errors import BadValueError, quoted, suggest
from ...render.content import MAX_ICON
from . import content_keys, objects
from .content_keys import CONTENT_KEYS, Fields, Reader
from .readings import InvalidValue

MAX_NAME = 64
MAX_EFFECT_SECONDS = 3600


def name(value: object) -> str:
    """Read a page's name or a notification's id."""
    found = values.string(value).strip()
    if not 0 < len(found) <= MAX_NAME or not found.isprintable() or found == "*" or found[0] == "{":
        raise BadValueError(
            f"must be 1 to {MAX_NAME} printable characters, not * and not JSON, "
            f"but is {quoted(value)}"
        )
    return found


def brightness(value: object, least: int = 0) -> int:
    """Read a brightness. Templates give fractions, and any above 0 is on."""
    found = values.number(value, least, 255)
    return max(round(found), 1) if found else 0


def icon(value: object) -> str:
    """Read an indicator's icon or character."""
    return content_keys.text(value, MAX_ICON).strip()


_priority = partial(values.choice, choices=get_args(Priority))
seconds = partial(content_keys.seconds, low=MIN_SECONDS, high=MAX_SECONDS)
_own_brightness = partial(brightness, least=1)
effect_seconds = partial(content_keys.seconds, low=0, high=MAX_EFFECT_SECONDS)

CONTENT: dict[str, Reader] = {name: key.read for name, key in CONTENT_KEYS.items()}
SET: dict[str, Reader] = CONTENT | {
    "state": values.flag,
    "brightness": brightness,
    "transition": effect_seconds,
    "flash": effect_seconds,
    "duration": seconds,
    "between": values.flag,
}
PAGE: dict[str, Reader] = CONTENT | {
    "duration": seconds,
    "lifetime": seconds,
    "order": partial(values.number, low=-MAX_ORDER, high=MAX_ORDER),
    "priority": _priority,
    "hidden": values.flag,
    "wake": values.flag,
    "keep": values.flag,
    "snooze": seconds,
    "brightness": _own_brightness,
    "delay": seconds,
    "acknowledged": values.flag,
}
INDICATOR: dict[str, Reader] = {
    "icon": icon,
    "blink": values.flag,
    "lifetime": seconds,
    "keep": values.flag,
    "delay": seconds,
}
NOTIFY: dict[str, Reader] = CONTENT | {
    "id": name,
    "priority": _priority,
    "duration": seconds,
    "lifetime": seconds,
    "repeat": partial(values.whole, low=1, high=MAX_REPEAT),
    "hold": values.flag,
    "wake": values.flag,
    "brightness": _own_brightness,
}
_TOPICS = {"set": SET, "set/notify": NOTIFY, "set/page/NAME": PAGE, "set/indicator/NAME": INDICATOR}

_AS_WRITTEN = {"id"} | {name for name, key in CONTENT_KEYS.items() if key.as_written}
_FROM_SENSOR = {name for name, key in CONTENT_KEYS.items() if key.from_sensor}
# A command that has one of these keys does something even if all its other keys are null.
_STAND_ALONE = {"state", "brightness"} | {
    name for name, key in CONTENT_KEYS.items() if key.body and not key.belongs_to
}
# Keys that senders know from other displays.
_ALIASES = {"message": "text", "msg": "text"}
_UNSUPPORTED = {
    "the LEDs have one colour": ("color", "colour", "rgb", "rainbow", "gradient", "background"),
    "the display makes no sound": ("sound", "rtttl"),
}


def read_object(payload: str, keys: Mapping[str, Reader]) -> Fields:
    """Read a command's JSON object.

    A key that is null counts as absent, but a null `text` or `value` is empty. A null bar, chart or
    timer with nothing else to show counts as missing, so that the old reading does not stay up.
    """
    fields: Fields = {}
    missing: Fields = {}
    members = objects.split_object(payload)
    for key, raw in members.items():
        if key not in keys:
            if (meant := _ALIASES.get(key, "")) not in keys:
                raise BadValueError(f"unknown key {quoted(key)}; {_advice(key, keys)}")
            if meant in members or meant in fields:
                raise BadValueError(f"{key} is another name for {meant}; send only one of them")
            key = meant
        written = bytes(raw)
        if written != b"null":
            fields[key] = _read_value(key, keys[key], written)
        elif key in ("text", "value"):
            fields[key] = ""
        elif key in _FROM_SENSOR and key in _STAND_ALONE:
            missing[key] = keys[key](None)
    # A page's brightness is no command of its own, so it must not keep an old reading up.
    present = fields.keys() - {"brightness"} if keys is PAGE else fields
    return fields | missing if _STAND_ALONE.isdisjoint(present) else fields


def _read_value(key: str, read: Reader, written: bytes) -> object:
    as_written = key in _AS_WRITTEN and written[:1] not in b'"[{'
    try:
        value = written.decode() if as_written else objects.decode_json(key, written)
        return values.read_named(key, read, value)
    except BadValueError as error:
        if key not in _FROM_SENSOR:
            raise
        return InvalidValue(read(None), str(error).removeprefix(f"{key} "))


def _advice(unknown_key: str, keys: Mapping[str, Reader]) -> str:
    if topics := [topic for topic, its_keys in _TOPICS.items() if unknown_key in its_keys]:
        return f"it belongs on {' or '.join(topics)}"
    for reason, words in _UNSUPPORTED.items():
        if any(word in unknown_key.lower() for word in words):
            return f"{reason}, so leave it out"
    return suggest(unknown_key, keys)
