"""Read [buttons]."""

from collections.abc import Collection
from typing import get_args

from .. import values
from ..errors import quoted, suggest
from . import fields
from .model import ButtonAction, ButtonConfig
from .pins import Pins
from .table import Table

BUTTON_KEYS = ButtonConfig.__struct_fields__


def read_buttons(tables: Table, displays: Collection[str], pins: Pins) -> dict[str, ButtonConfig]:
    """Read each [buttons.KEY]."""
    buttons = {}
    for key, table in tables.named_tables("a button's"):
        pin = table.allow(BUTTON_KEYS).get("pin", fields.pin, None)
        if pin is None:
            raise table.error("pin", f"button {quoted(key)} has no pin; add pin = 17 or similar")
        pins.claim(table, "pin", pin, f"the button {quoted(key)}")
        display = table.get("display", fields.line, "*")
        if display != "*" and display not in displays:
            hint = suggest(display, displays)
            raise table.error("display", f"there is no display {quoted(display)}; {hint}")
        default = ButtonConfig(key, pin)
        buttons[key] = ButtonConfig(
            name=table.get("name", fields.line, default.name),
            pin=pin,
            display=None if display == "*" else display,
            press=table.get("press", _action, default.press),
            hold=table.get("hold", _action, default.hold),
        )
    return buttons


def _action(value: object) -> ButtonAction:
    action: ButtonAction = values.choice(value, get_args(ButtonAction))
    return action
