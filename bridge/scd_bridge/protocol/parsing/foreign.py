"""Read another device's message: a bare value, or JSON with fields. Nothing in it is evaluated."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TypeAlias

from ...errors import BadValueError
from . import objects
from .lenient.loose_json import to_strict

MAX_FOREIGN_PAYLOAD = 64 * 1024
_LONGEST_LOOSE = 4096
_DEEPEST_LISTED = 8

# A number stays the text that it was written as, so that 21.50 keeps its digits.
Node: TypeAlias = "str | bool | list[Node] | dict[str, Node] | None"
_load = partial(json.loads, parse_int=str, parse_float=str, parse_constant=str, strict=False)
# Some firmware writes a bare nan. Scripts write Python's form, which is too slow to read at length.
_REWRITES: tuple[Callable[[str], str], ...] = (
    str,
    partial(re.compile(r"(?<=[:,\[]) ?-?(nan|inf)\b(?= ?[,\]}])").sub, "null"),
    lambda text: to_strict(text[:_LONGEST_LOOSE].strip("'")),
)


class NoSuchFieldError(LookupError):
    """A message does not have a field."""


def read_message(payload: bytes) -> Node:
    """Decode a payload as JSON, or else as a bare text."""
    try:
        text = objects.decode_payload(payload, MAX_FOREIGN_PAYLOAD)
    except BadValueError:  # a name in some other code page must not cost the reading beside it
        text = payload.decode(errors="replace")
    text = text.strip(" \t\r\n\0")
    node: Node = text
    for rewrite in _REWRITES if objects.is_object(text) else _REWRITES[:1]:
        with suppress(ValueError, RecursionError):
            node = _load(rewrite(text))
            break
    return node


def is_broken(node: Node) -> bool:
    """Tell whether a message was meant as a JSON object, but could not be read as one."""
    return isinstance(node, str) and objects.is_object(node)


def read_path(written: str) -> str:
    """Write list positions like keys: `Power[0]` is `Power.0`."""
    return re.sub(r"\[([0-9]+)\]", r".\1", written).lstrip(".")


def find(node: Node, path: str) -> Node:
    """Follow a path such as `AM2301.Temperature`. A key may have dots, as `PM2.5` has."""
    if not path or node is None:  # all within a null is null
        return node
    members = _members(node)
    if path in members:
        return members[path]
    for dot in re.finditer(r"\.", path):
        if (key := path[: dot.start()]) in members:
            with suppress(NoSuchFieldError):
                return find(members[key], path[dot.end() :])
    raise NoSuchFieldError


def paths(node: Node, within: str = "", depth: int = 0) -> Iterator[str]:
    """Yield the path of each value."""
    for key, member in _members(node).items():
        path = f"{within}.{key}" if within else key
        if _members(member) and depth < _DEEPEST_LISTED:
            yield from paths(member, path, depth + 1)
        else:
            yield path


def as_text(node: Node) -> str | None:
    """Write a single value as its sender did. Return None for a list or an object."""
    if isinstance(node, list | dict):
        return None
    return node.encode(errors="replace").decode() if isinstance(node, str) else json.dumps(node)


def _members(node: Node) -> dict[str, Node]:
    if isinstance(node, list):
        return {str(place): member for place, member in enumerate(node)}
    return node if isinstance(node, dict) else {}
