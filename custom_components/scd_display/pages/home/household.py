"""Whether a household would expect a calendar, a timer or an alarm panel on its display.

Many of them are there for automations, and would keep the display busy all week.
"""

from collections.abc import Sequence

from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er

from .name_words import mentions

_MOST_OF_A_KIND = 3  # of more than these, we cannot tell which matter


def is_expected(hass: HomeAssistant, state: State, of_its_kind: Sequence[State]) -> bool:
    """Tell whether to tick an entity among the suggested pages."""
    if state.domain == "timer":
        return mentions(state.name, "cooking") and not mentions(state.name, "automatic light")
    entry = er.async_get(hass).async_get(state.entity_id)
    if len(of_its_kind) > _MOST_OF_A_KIND:
        return False
    if state.domain == "calendar":
        # A device's calendar is a schedule, such as a sprinkler's or a mower's.
        is_a_schedule = entry is not None and entry.device_id is not None
        return mentions(state.name, "bins") or not (
            is_a_schedule or mentions(state.name, "workday")
        )
    # A camera's panel is armed all the time. If it is triggered, it is a hazard in any case.
    entry_id = entry.config_entry_id if entry else None
    beside = er.async_entries_for_config_entry(er.async_get(hass), entry_id) if entry_id else []
    return all(one.domain != "camera" for one in beside)
