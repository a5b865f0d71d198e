"""The one meaning of "active", for indicators, `only_while_active`, alerts, summaries, appliances.

- A state in words is active unless it is an idle state, such as `off` or `ready`. The user can
  list the active states instead.
- A number is active above its threshold. A battery level is active at or below it, unless it
  cannot be a percentage.
- A time is active for some hours before it. A date is also active on its day.
- An event is active for some minutes after it happened.
- In a summary of hazards, an alarm panel is active only while it is triggered.
- An entity with no value, as `availability.py` decides, is neither active nor inactive.

This judges a single state. `kinds/shared/episodes.py` adds what takes time, such as `active_for`.
"""

from contextlib import suppress
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_HOME,
    STATE_NOT_HOME,
    STATE_ON,
)
from homeassistant.core import HomeAssistant, State
from homeassistant.util import dt as dt_util

from ...values import parse_duration, parse_number
from ..model.settings import Settings, SummaryType
from ..words.idle_states import Reason, normalize, reason_for
from ..words.moments import is_whole_day, parse_moment, state_moment
from .availability import has_value, says_offline
from .entity_types import possible_states
from .left_out import is_battery_level
from .zones import is_home

LOW_BATTERY = 20  # percent

_DEFAULTS = Settings(kind="", display="", name="")
_PEOPLE = ("person", "device_tracker")
_EVENTS = ("event", "button", "input_button", "scene")  # their state is when they last happened
_TIMES = ("calendar", "date", "datetime", "input_datetime", "time")
_NUMBERS = ("counter", "input_number", "number", "todo", "zone")


class Rule(StrEnum):
    """How an entity's activity is decided. The value is the setting that adjusts it."""

    STATES = "active_states"
    NUMBER = "threshold"
    TIME = "active_hours"
    EVENT = "active_minutes"


def rule_for(state: State, attribute: str = "") -> Rule:
    """Return the rule for an entity or an attribute. The entity need not have a value now."""
    if not attribute and (rule := _declared_rule(state)):
        return rule
    value = _value(state, attribute)
    if _number(value) is not None:
        return Rule.NUMBER
    return Rule.TIME if parse_moment(value) else Rule.STATES


def _declared_rule(state: State) -> Rule | None:
    attributes = state.attributes
    if state.domain in _EVENTS:
        return Rule.EVENT
    if state.domain in _TIMES or attributes.get(ATTR_DEVICE_CLASS) in ("date", "timestamp"):
        return Rule.TIME
    if possible_states(state):
        return Rule.STATES
    is_measured = attributes.get(ATTR_UNIT_OF_MEASUREMENT) or attributes.get("state_class")
    return Rule.NUMBER if is_measured or state.domain in _NUMBERS else None


def guess_active_states(state: State) -> list[str]:
    """Return the possible states that are active unless the user says otherwise."""
    options = (State(state.entity_id, one, state.attributes) for one in possible_states(state))
    return [option.state for option in options if has_value(option) and _guess(option.state, state)]


def _guess(value: str, state: State, settings: Settings = _DEFAULTS) -> bool:
    if (number := _number(value)) is not None:
        return number > 0
    if settings.what == SummaryType.HAZARDS and state.domain == "alarm_control_panel":
        return value == "triggered"
    if normalize(value) == "dry" and _can_be_drying(state):
        return True
    return reason_for(value) in (None, Reason.FAULT)


def _can_be_drying(state: State) -> bool:
    """A leak sensor is dry or wet. To a machine with more states than that, `dry` is a job."""
    return len(possible_states(state)) > 2 and "wet" not in map(normalize, possible_states(state))


def default_threshold(state: State) -> float:
    """Return the threshold, in the entity's own unit, for a page that sets none."""
    return LOW_BATTERY if is_battery(state) else 0


def is_active(
    hass: HomeAssistant, state: State | None, settings: Settings = _DEFAULTS
) -> bool | None:
    """Tell whether an entity is active. None means that this is not known."""
    if state is None:
        return None
    value, rule = _value(state, settings.attribute), rule_for(state, settings.attribute)
    ticked = set(map(normalize, settings.active_states))
    if says_offline(value) and normalize(value) in ticked:  # the page is about just that
        return True
    if not has_value(state):
        return None
    if rule is Rule.NUMBER and (number := _number(value)) is not None:
        is_our_guess = is_battery(state) and settings.threshold is None and not settings.attribute
        if is_our_guess and not is_battery_level(state):
            return None
        return _is_past_threshold(number, state, settings)
    if rule in (Rule.TIME, Rule.EVENT):
        period = _active_period(state, settings)
        is_under_way = state.domain == "calendar" and state.state == STATE_ON
        return is_under_way or (period is not None and period[0] <= dt_util.now() < period[1])
    names = [str(value)]
    if state.domain in _PEOPLE and not settings.attribute:
        names.insert(0, STATE_HOME if is_home(hass, state) else STATE_NOT_HOME)
    return (
        not ticked.isdisjoint(map(normalize, names))
        if ticked
        else _guess(names[0], state, settings)
    )


def next_change(state: State | None, settings: Settings) -> datetime | None:
    """Return the next time at which a time or an event becomes active or inactive by itself."""
    if state is None or rule_for(state, settings.attribute) not in (Rule.TIME, Rule.EVENT):
        return None
    return next((t for t in _active_period(state, settings) or () if t > dt_util.now()), None)


def is_battery(state: State) -> bool:
    """Tell whether an entity reports a battery's level, or that it is low."""
    return state.attributes.get(ATTR_DEVICE_CLASS) == "battery"


def _is_past_threshold(number: float, state: State, settings: Settings) -> bool:
    threshold = settings.threshold
    if threshold is None:
        threshold = 0 if settings.attribute else default_threshold(state)
    if settings.active_below or (is_battery(state) and not settings.attribute):
        return number <= threshold
    return number > threshold


def _active_period(state: State, settings: Settings) -> tuple[datetime, datetime] | None:
    attribute = settings.attribute
    if not (moment := parse_moment(_value(state, attribute)) if attribute else state_moment(state)):
        return None
    with suppress(OverflowError):  # integrations write the year 1 or 9999 for "never"
        if rule_for(state, settings.attribute) is Rule.EVENT:
            return moment, moment + timedelta(minutes=settings.active_minutes)
        moment = dt_util.as_local(moment)
        end = moment + timedelta(days=1) if is_whole_day(moment) else moment
        return moment - timedelta(hours=settings.active_hours), end
    return None


def _value(state: State, attribute: str) -> Any:
    return state.attributes.get(attribute) if attribute else state.state


def _number(value: object) -> float | None:
    """Read a number, or the seconds of a duration such as `0:45:00`."""
    if (number := parse_number(value)) is not None:
        return number
    return parse_duration(value) if ":" in str(value) else None
