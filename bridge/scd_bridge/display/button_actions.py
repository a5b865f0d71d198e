"""What a button's action does to a display.

Before any action but `none` and `toggle`, two rules apply. On a dark display the button only lights
it, and on a notification or an alarm it acknowledges.

A button acts on what showed when it went down. An alarm that had then been up for less than a
second has not been read. So the button answers the alarm or notification that showed a second
earlier, if there was one, and otherwise does nothing.
"""

from ..clock import NEVER
from . import commands
from .display import Display
from .items import Notification
from .sightings import Sighting

_TO_READ = 1  # seconds


def commands_for(
    action: commands.ButtonAction, display: Display, pushed_at: float, any_is_lit: bool
) -> list[commands.Command]:
    """Give the commands for a display. `any_is_lit` keeps a button's displays in step."""
    seen = display.sightings.at(pushed_at)
    if seen.alarm and seen.since > pushed_at - _TO_READ:
        seen = display.sightings.at(pushed_at - _TO_READ)
    latest = display.sightings.at(NEVER)
    would_hide_alarm = latest.alarm and latest is not seen
    if action == "none":
        return []
    if action == "toggle":
        return [] if would_hide_alarm else [commands.Set({}, state=not any_is_lit)]
    # Each use gives a display that a button has lit its whole time again.
    stay_lit: list[commands.Command] = [commands.Peek()] if display.light.peek_ends < NEVER else []
    if seen.alarm or isinstance(seen.item, Notification):
        return stay_lit + _acknowledgement(seen, display)
    if would_hide_alarm:
        return stay_lit
    if seen.item is None:
        return [commands.Peek()]
    if action == "acknowledge":
        return stay_lit + _acknowledgement(seen, display)
    return [*stay_lit, commands.Show(action)]


def _acknowledgement(seen: Sighting, display: Display) -> list[commands.Command]:
    item = seen.item
    if item is None or item not in display.scheduler.items() or not seen.is_of(item):
        return []
    if isinstance(item, Notification):
        return [commands.Dismiss(item.id)]
    return [commands.Acknowledge(item.name)]
