"""Everything that a display can be told, already checked."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from ..render.content import Content

DEFAULT_DURATION = 5
MIN_SECONDS, MAX_SECONDS = 0.1, 366 * 86400
MAX_REPEAT = 100

Priority = Literal["info", "warning", "critical"]
Seconds = Annotated[float, Meta(ge=MIN_SECONDS, le=MAX_SECONDS)]
Brightness = Annotated[int, Meta(ge=1, le=255)]


class Set(Struct):
    """Change the power, the brightness, and the text or its options."""

    content: dict[str, object]  # the fields of Content to change
    state: bool | None = None
    brightness: int | None = None
    transition: float = 0
    flash: float = 0


class Notify(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Show something over the rotation. A held one is also stored in the state file."""

    content: Content
    id: str | None = None
    priority: Priority = "info"
    duration: Seconds | None = None
    repeat: Annotated[int, Meta(ge=1, le=MAX_REPEAT)] = 1
    hold: bool = False
    wake: bool = False
    brightness: Brightness | None = None


class Dismiss(Struct):
    """End a notification by id, the one showing (empty), or all (`*`)."""

    id: str


class SetPage(Struct):
    """Add or update a page."""

    name: str
    content: Content
    duration: float = DEFAULT_DURATION
    lifetime: float | None = None


class RemovePage(Struct):
    """Delete a page, if it exists."""

    name: str


class Show(Struct):
    """Turn to a page by name, or to the `next` or `previous` one."""

    name: str


class SetGlyph(Struct):
    """Define a glyph, or delete it with None."""

    name: str
    cell: int | None


class Clear(Struct):
    """Remove the text, the pages and the notifications."""


class LampTest(Struct):
    """Light every LED for a while."""

    seconds: float


Command = Set | Notify | Dismiss | SetPage | RemovePage | Show | SetGlyph | Clear | LampTest
