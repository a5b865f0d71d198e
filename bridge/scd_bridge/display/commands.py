"""Everything that a display can be told, already checked."""

from typing import Annotated, Any, Literal, get_args

from msgspec import Meta, Struct

from ..render.content import Content

DEFAULT_DURATION = 5
DEFAULT_LIFETIME = 300  # of a notification that waits to be shown
DEFAULT_SNOOZE = 600  # of an urgent page
MIN_SECONDS, MAX_SECONDS = 0.1, 366 * 86400
MAX_REPEAT = 100
MAX_ORDER = 1e15
SHOWING = "*"  # in a pin, the page that has the turn; no page can have this name

Priority = Literal["info", "warning", "critical"]
ButtonAction = Literal["next", "previous", "acknowledge", "toggle", "none"]
Seconds = Annotated[float, Meta(ge=MIN_SECONDS, le=MAX_SECONDS)]
Brightness = Annotated[int, Meta(ge=1, le=255)]
Order = Annotated[float, Meta(ge=-MAX_ORDER, le=MAX_ORDER)]

RANK = {priority: rank for rank, priority in enumerate(get_args(Priority))}


class Set(Struct):
    """Change the power, the brightness, and the text or its options."""

    content: dict[str, object]  # the fields of Content to change
    state: bool | None = None
    brightness: int | None = None
    transition: float = 0
    flash: float = 0
    duration: float | None = None
    between: bool | None = None


class Notify(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Show something over the pages. A held notification is also stored in the state file."""

    content: Content
    id: str | None = None
    priority: Priority = "info"
    duration: Seconds | None = None
    repeat: Annotated[int, Meta(ge=1, le=MAX_REPEAT)] = 1
    hold: bool = False
    wake: bool = False
    brightness: Brightness | None = None
    lifetime: Seconds = DEFAULT_LIFETIME


class Dismiss(Struct):
    """End a notification by its id. An empty id means the one that shows, and `*` means all."""

    id: str


class Acknowledge(Struct):
    """Say that a page has been seen. An empty name means the page or notification that shows."""

    name: str


class SetPage(Struct):
    """Add or update a page."""

    name: str
    content: Content
    duration: float = DEFAULT_DURATION
    lifetime: float | None = None
    order: float = 0
    priority: Priority = "info"
    hidden: bool = False
    keep: bool = True
    wake: bool = False
    snooze: float | None = None
    brightness: int | None = None
    delay: float | None = None
    acknowledged: bool | None = None  # None leaves it as it is
    from_file: bool = False  # from the configuration, so that no command can replace it

    @property
    def is_alarm(self) -> bool:
        """Whether the page is an alarm, once any delay or acknowledgement is over."""
        return self.priority == "critical" and not self.hidden

    @property
    def is_urgent(self) -> bool:
        """Whether it asks for more attention than an ordinary page."""
        return self.priority != "info" or self.wake


class AdjustPage(Struct):
    """Change how a page takes its turns, and leave its content as it is."""

    name: str
    changes: dict[str, Any]  # the fields of SetPage to change


class RemovePage(Struct):
    """Delete a page, if it exists."""

    name: str


class Show(Struct):
    """Turn to a page by name, or to the `next` or `previous` one."""

    name: str


class Pin(Struct):
    """Stay on a page, or on the page that has the turn (`*`). An empty name releases the pin."""

    name: str
    replayed: bool = False  # from the broker or the state file, so its page may not be there yet


class SetIndicator(Struct):
    """Add or update an indicator."""

    name: str
    icon: str
    blink: bool = False
    lifetime: float | None = None
    keep: bool = True
    delay: float | None = None
    replayed: bool = False  # from the broker or the state file, so its glyph may not be there yet


class RemoveIndicator(Struct):
    """Delete an indicator, if it exists."""

    name: str


class SetGlyph(Struct):
    """Define a glyph, or delete it with None."""

    name: str
    cell: int | None


class Clear(Struct):
    """Remove the text, the pages, the pin, the indicators and the notifications."""

    content: dict[str, object]  # the fields of the text's Content to reset


class LampTest(Struct):
    """Light every LED for a while."""

    seconds: float


class Peek(Struct):
    """Light a display that is off for a moment. Only a button does this."""


PageCommand = SetPage | AdjustPage | RemovePage | Show | Pin
IndicatorCommand = SetIndicator | RemoveIndicator
NotificationCommand = Notify | Dismiss
Command = (
    Set
    | NotificationCommand
    | Acknowledge
    | PageCommand
    | IndicatorCommand
    | SetGlyph
    | Clear
    | LampTest
    | Peek
)
