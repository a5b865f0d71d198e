"""The kinds of value that the configuration and `init` take."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from .. import values
from ..errors import BadValueError, quoted

_Value = TypeVar("_Value")


def identifier(value: object) -> str:
    """Read a bridge's id or a display's key, which become topic levels."""
    text = str(value).strip() if type(value) in (str, int) else ""
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,64}", text):
        raise BadValueError(f"must be 1 to 64 of A-Z, a-z, 0-9, - and _, not {quoted(value)}")
    return text


def line(value: object) -> str:
    """Read one line of text."""
    text = " ".join(values.string(str(value) if type(value) is int else value).split())
    if not text:
        raise BadValueError("must not be empty; give it a value, or leave the key out")
    # Emoji, and some scripts, are written with joiners.
    if not re.sub("[\u200c\u200d]", "", text).isprintable():
        raise BadValueError(f"must be text without control characters, not {quoted(value)}")
    return text


def path(value: object) -> Path:
    """Read a file's name, which may start with ~."""
    text = values.string(value).strip()
    try:
        if Path(text).name and text.isprintable():
            return Path(text).expanduser()
    except RuntimeError:
        pass
    raise BadValueError(f"must be the path of a file, not {quoted(value)}")


def prefix(value: object) -> str:
    """Read the topics' first levels."""
    text = line(value).strip("/")
    if not text.isprintable() or not re.fullmatch(r"[^+#$][^+#]{0,199}", text):
        raise BadValueError(f"must be a topic without +, # or a leading $, not {quoted(value)}")
    return text


def host(value: object) -> str:
    """Read a host name or an address. It is never quoted back: a URL could hold a password."""
    text = value.strip().strip("[]") if isinstance(value, str) else ""
    if not re.fullmatch(r"[\w-]{1,63}(\.[\w-]{1,63})*\.?|[0-9a-fA-F]*:[0-9a-fA-F]*:[\w:.%]*", text):
        raise BadValueError(
            'must be a name or an address alone, such as "homeassistant.local", '
            "without mqtt:// or a port, which is set separately"
        )
    return text


def port(value: object) -> int:
    """Read a TCP port."""
    return values.whole(value, 1, 65535)


def pin(value: object) -> int:
    """Read a BCM number: 8, "8", "GPIO8" or "BCM 8"."""
    digits = re.sub(r"(?i)^\s*(gpio|bcm)[ _]?", "", value) if isinstance(value, str) else value
    try:
        return values.whole(digits, 0, 53)
    except BadValueError:
        raise BadValueError(
            f'must be a BCM pin number from 0 to 53, such as 8 or "GPIO8", not {quoted(value)}'
        ) from None


def rotation(value: object) -> int:
    """Read how a module is mounted."""
    try:
        if (degrees := values.whole(value, -270, 360)) % 90 == 0:
            return degrees % 360
    except BadValueError:
        pass
    raise BadValueError(f"must be 0, 90, 180 or 270, not {quoted(value)}")


def address(value: object) -> int:
    """Read a first address: 0xA0, "0xA0" or "A0"."""
    if isinstance(value, str) and re.fullmatch(r"(?i)(0x)?[ab][0-9a-f]", value.strip()):
        return int(value, 16)
    try:
        return values.whole(value, 0xA0, 0xBF)
    except BadValueError:
        raise BadValueError(f"must be from 0xA0 to 0xBF, not {quoted(value)}") from None


def one_or_more(read: Callable[[object], _Value]) -> Callable[[object], list[_Value]]:
    """Read one value or a list of them."""

    def read_all(value: object) -> list[_Value]:
        if value == []:
            raise BadValueError("must not be an empty list")
        return [read(item) for item in (value if isinstance(value, list) else [value])]

    return read_all
