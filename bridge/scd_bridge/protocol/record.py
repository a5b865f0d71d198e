"""One display's record in the state file, and how to recover its readable parts."""

from collections.abc import Callable
from typing import Any

import msgspec

from ..display.saved import SavedDisplay, SavedIndicator, SavedNotification, SavedPage
from ..errors import BadValueError, printable, quoted
from ..render.content import Content
from ..render.layout.timers import check_content

_UNUSABLE = (msgspec.ValidationError, BadValueError)


class Record(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    """All that is kept for one display."""

    display: SavedDisplay
    retained: dict[str, str]  # the digests of the ledger
    announced: tuple[str, ...] = ()  # the discovery prefixes that the broker has it under
    retained_serial: int = 0
    # The bridge's buttons that the broker has, each as a prefix and an id. One record holds all.
    announced_buttons: tuple[tuple[str, str], ...] = ()


def read_record(key: str, stored: Any, losses: list[str]) -> Record | None:
    """Read a display's decoded JSON. `losses` gets a sentence for each part that is left out.

    A page can stop loading with no damage to the file, as when its time zone leaves the system.
    That must not cost the user a held alarm.
    """

    def loads(what: str, read: Callable[[Any], object], part: object) -> bool:
        try:
            read(part)
        except _UNUSABLE as error:
            losses.append(f"{what} of {quoted(key)} no longer loads ({printable(str(error))})")
            return False
        return True

    display = _member(stored, "display", dict)
    if display and not loads("the text", _read_content, display.get("text")):
        display["text"] = {}
    for held in _member(display, "held", list):
        request = _member(held, "request", dict)
        if request and not loads("a part of a notification", _read_content, request.get("content")):
            request["content"] = {"text": _member(request.get("content"), "text", str) or "?"}
    for name, (kind, read) in _LISTS.items():
        parts = _member(display, name, list)
        parts[:] = [part for part in parts if loads(_title(kind, part), read, part)]
    return _read_record(stored) if loads("the whole state", _read_record, stored) else None


def _member(parent: object, name: str, kind: type) -> Any:
    """Return a member of a JSON object, or an empty value if there is none of that kind."""
    found = parent.get(name) if isinstance(parent, dict) else None
    return found if isinstance(found, kind) else kind()


def _title(kind: str, part: object) -> str:
    name = _member(part, "name", str)
    return f"the {kind} {quoted(name)}" if name else f"one {kind}"


def _read_record(stored: object) -> Record:
    return msgspec.convert(stored, Record)


def _read_content(stored: object) -> None:
    check_content(msgspec.convert(stored, Content))


_LISTS: dict[str, tuple[str, Callable[[object], object]]] = {
    "pages": ("page", lambda page: check_content(msgspec.convert(page, SavedPage).content)),
    "held": ("notification", lambda held: msgspec.convert(held, SavedNotification)),
    "indicators": ("indicator", lambda indicator: msgspec.convert(indicator, SavedIndicator)),
}
