"""The fields of a page's form, for both the dialog and the editor.

A form has only the fields that apply to the answers so far. Fields that most pages need are in
view, and the others are folded into the section `more`.
"""

import math
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any, cast

import voluptuous as vol
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant, State
from homeassistant.data_entry_flow import section
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import selector

from ...bridge import Bridge
from ..home import active
from ..home.availability import has_value
from ..home.entity_types import possible_states
from ..home.entity_values import state_name
from ..kinds import KINDS
from ..kinds.clock import CLOCK_EXAMPLES
from ..kinds.shared.base import ACTIVE_FIELDS
from ..kinds.shared.entity_builder import show_as_options
from ..model.settings import PRIORITIES, Settings, ShowAs, SummaryType
from ..publishing.condition import single_conditions
from ..words.language import async_language
from .naming import display_name

type Answers = dict[str, Any]

MORE = "more"
# A condition that the user has only begun raises one of these keys of a `Problem`.
UNFINISHED = _NO_ENTITY, _NO_STATE = "condition_no_entity", "condition_needs_state"
_NEED_AN_ENTITY = ("state", "numeric_state", "zone")
_DECIDED_BY_ALERT = {"only_while_active", "priority", "when_unavailable"}


@dataclass(frozen=True)
class Field:
    """A field of a form. Its name is the key that the answer is stored under."""

    name: str
    selector: selector.Selector[Any]
    default: Any = None
    required: bool = False
    folded: bool = False

    def parse(self, answer: Any) -> Any:
        """Return an answer as it is stored, or raise `vol.Invalid`."""
        value = vol.Schema(self.selector)(answer)
        if isinstance(value, float) and not math.isfinite(value):
            raise vol.Invalid("expected a finite number")
        return value


class _Entity(selector.EntitySelector):
    """Takes only an entity's id. Home Assistant's selector would also take its registry id."""

    def __call__(self, data: Any) -> str:
        return cv.entity_id(data)


class _Conditions(selector.ConditionSelector):
    """Returns conditions as they were written, since validated ones cannot be stored as JSON."""

    def __call__(self, data: Any) -> Any:
        conditions = data if isinstance(data, list) else [data]
        for part in single_conditions(conditions):
            if part.get("condition") in _NEED_AN_ENTITY and not part.get("entity_id"):
                raise vol.Invalid(_NO_ENTITY)
            if part.get("condition") == "state" and part.get("state") is None:
                raise vol.Invalid(_NO_STATE)
        cv.CONDITIONS_SCHEMA(deepcopy(conditions))
        return conditions


class _StateWords(selector.ObjectSelector):
    """Shows a list of rows with a state, a text and an icon. Returns them by state, as stored."""

    def __init__(self, states: Mapping[str, str]) -> None:
        state = {"select": {"options": _options(states), "custom_value": True}}
        fields: dict[str, selector.ObjectSelectorField] = {
            "state": {"selector": state, "required": True},
            "text": {"selector": {"text": {}}},
            "icon": {"selector": {"text": {}}},
        }
        super().__init__(
            {
                "fields": fields,
                "multiple": True,
                "label_field": "state",
                "description_field": "text",
                "translation_key": "state_words",
            }
        )

    def __call__(self, data: Any) -> dict[str, dict[str, str]]:
        words = {vol.Optional("text"): str, vol.Optional("icon"): str}
        if isinstance(data, dict):
            data = _word_rows(vol.Schema({str: words})(data))
        rows = vol.Schema([{vol.Required("state"): str, **words}])(data)
        by_state = {row.pop("state"): _without_blanks(row) for row in rows}
        return {state: own_words for state, own_words in by_state.items() if own_words}


def _word_rows(by_state: Mapping[str, Mapping[str, str]]) -> list[dict[str, str]]:
    return [{"state": state, **words} for state, words in by_state.items()]


def _options(labels: Mapping[str, str]) -> list[selector.SelectOptionDict]:
    return [{"value": value, "label": label} for value, label in labels.items()]


def _select(options: list[Any], **config: Any) -> selector.SelectSelector:
    config = {"options": options, "mode": "dropdown"} | config
    return selector.SelectSelector(cast(selector.SelectSelectorConfig, config))


def _number(**config: Any) -> selector.NumberSelector:
    return selector.NumberSelector(cast(selector.NumberSelectorConfig, config | {"mode": "box"}))


def _choice(translation_key: str, options: Iterable[str]) -> selector.SelectSelector:
    return _select([str(option) for option in options], translation_key=translation_key)


_TEXT = selector.TextSelector()
_SWITCH = selector.BooleanSelector()
_ENTITY = _Entity()

# Every field, as it is before the display and the entity are known.
FIELDS = {
    field.name: field
    for field in (
        Field("display", _TEXT, required=True),
        Field("entity_id", _ENTITY, required=True),
        Field("clock", _select(_options(CLOCK_EXAMPLES), custom_value=True), required=True),
        Field("template", selector.TemplateSelector(), required=True),
        Field("what", _choice("what", SummaryType), SummaryType.OPEN.value, required=True),
        Field("target", selector.TargetSelector()),
        Field("time_left", _ENTITY),
        Field("door", _ENTITY),
        Field("label", _TEXT),
        Field("only_while_active", _SWITCH, False),
        Field("alert", _SWITCH, False),
        Field("active_states", _select([], multiple=True, custom_value=True)),
        Field("threshold", _number(step="any")),
        Field("active_below", _SWITCH, False),
        Field(
            "active_hours",
            _number(min=0.1, max=8760, step="any", unit_of_measurement="h"),
            Settings.active_hours,
        ),
        Field(
            "active_minutes",
            _number(min=0.1, max=1440, step="any", unit_of_measurement="min"),
            Settings.active_minutes,
        ),
        Field("active_for", _number(min=0, max=10080, step="any", unit_of_measurement="min")),
        Field(
            "done_hours",
            _number(min=0.1, max=168, step="any", unit_of_measurement="h"),
            Settings.done_hours,
        ),
        Field("attribute", _TEXT),
        Field("show_as", _choice("show_as", ShowAs), ShowAs.VALUE.value),
        Field("hours", _number(min=1, max=168, unit_of_measurement="h"), Settings.hours),
        Field("min", _number(step="any")),
        Field("max", _number(step="any")),
        Field("timezone", _TEXT),
        Field("blink", _SWITCH, False),
        Field("icon", _TEXT),
        Field("auto_label", _SWITCH, True),
        Field("state_words", _StateWords({})),
        Field(
            "when_unavailable",
            _choice("when_unavailable", ["hide", "dashes"]),
            Settings.when_unavailable,
        ),
        Field("duration", _number(min=1, max=3600, unit_of_measurement="s"), Settings.duration),
        Field("order", _number(step=1), Settings.order),
        Field("priority", _choice("priority", PRIORITIES), Settings.priority),
        Field("name", _TEXT),
        Field("condition", _Conditions()),
        Field("enabled", _SWITCH, True),
    )
}


def _without_blanks(answers: Mapping[str, Any]) -> Answers:
    stripped = {
        key: value.strip() if isinstance(value, str) else value for key, value in answers.items()
    }
    return {key: value for key, value in stripped.items() if value not in (None, "", [], {})}


def parse_answers(answers: Mapping[str, Any]) -> tuple[Answers, dict[str, vol.Invalid]]:
    """Return the answers that can be read, without the empty ones, and the errors of the others."""
    values, errors = {"kind": answers["kind"]}, {}
    for name, answer in _without_blanks(answers).items():
        try:
            if name in FIELDS:
                values[name] = FIELDS[name].parse(answer)
        except vol.Invalid as error:
            errors[name] = error
    return _without_blanks(values), errors


def form_values(data: Mapping[str, Any]) -> Answers:
    """Return the values to fill a form with, for a stored page."""
    values = {"auto_label": False, **data}
    if isinstance(words := data.get("state_words"), Mapping):
        values["state_words"] = _word_rows(words)
    return values


def form_schema(fields: Iterable[Field]) -> vol.Schema:
    """Return the schema that the frontend draws a form from."""
    in_view: dict[vol.Marker, Any] = {}
    folded: dict[vol.Marker, Any] = {}
    for field in fields:
        marker = vol.Required if field.required else vol.Optional
        default = vol.UNDEFINED if field.default is None else field.default
        (folded if field.folded else in_view)[marker(field.name, default=default)] = field.selector
    if folded:
        in_view[vol.Optional(MORE)] = section(vol.Schema(folded), {"collapsed": True})
    return vol.Schema(in_view)


def display_field(bridge: Bridge) -> Field:
    """Return the field that chooses one of the bridge's displays."""
    names = {
        key: display_name(bridge, key)
        for key, display in bridge.displays.items()
        if bridge.has_display(display)
    }
    return Field("display", _select(_options(names)), next(iter(names), None), required=True)


async def async_fields(
    bridge: Bridge, data: Mapping[str, Any], *, live: bool = True
) -> list[Field]:
    """Return the fields that apply to a page, given its answers so far.

    The editor's form is live: it is drawn again after each change. The dialog's form is not, so it
    also needs the fields that would apply after a change, such as the hours of a possible chart.
    """
    values, _ = parse_answers(data)
    page = Settings.read({"display": "", "name": ""} | values)
    kind, state = KINDS[page.kind], bridge.hass.states.get(page.entity_id)
    fields = FIELDS | await _async_home_fields(bridge, page)
    if state:
        fields |= _entity_fields(bridge.hass, page, state, live)
    unused = _unused_with_entity(page, state, live) if "entity_id" in kind.fields else set()
    if not has_value(state):
        unused -= values.keys()  # too little is known at the moment to drop an answer
    if live:
        unused |= kind.unused_fields(page) | (_DECIDED_BY_ALERT if page.alert else set())

    folded = {*kind.folded_fields, *(() if kind.uses_active(page) else ACTIVE_FIELDS)}
    names = ("display", *kind.fields, *kind.folded_fields)
    return [replace(fields[name], folded=name in folded) for name in names if name not in unused]


async def _async_home_fields(bridge: Bridge, page: Settings) -> dict[str, Field]:
    """Return the fields whose options or defaults come from the bridge and from the home."""
    twelve_hours = (await async_language(bridge.hass)).twelve_hours
    orders = [subentry.data.get("order", 0) for subentry in bridge.entry.subentries.values()]
    return {
        "display": display_field(bridge),
        "entity_id": replace(FIELDS["entity_id"], required=not KINDS[page.kind].entity_is_optional),
        "clock": replace(FIELDS["clock"], default="%-I:%M" if twelve_hours else "%H:%M"),
        # Among pages of equal order, the newest comes last.
        "order": replace(FIELDS["order"], default=max(orders, default=0)),
    }


def _entity_fields(
    hass: HomeAssistant, page: Settings, state: State, live: bool
) -> dict[str, Field]:
    """Return the fields whose options or defaults come from the entity."""
    listed = possible_states(state)
    states = {
        key: state_name(hass, State(state.entity_id, key, state.attributes))
        for key in listed or [state.state]
    }
    threshold: dict[str, Any] = {"step": "any"}
    if not page.attribute and (unit := state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)):
        threshold["unit_of_measurement"] = str(unit)
    usual_threshold = 0 if page.attribute else KINDS[page.kind].default_threshold(state)
    if listed and not page.attribute:
        checklist = _select(_options(states), multiple=True, mode="list")
        active_states = Field("active_states", checklist, active.guess_active_states(state))
    else:
        active_states = FIELDS["active_states"]
    fields = (
        active_states,
        Field("threshold", _number(**threshold), usual_threshold),
        Field("attribute", selector.AttributeSelector({"entity_id": state.entity_id})),
        replace(FIELDS["show_as"], selector=_choice("show_as", _show_as(page, state, live))),
        Field("state_words", _StateWords(states)),
    )
    return {field.name: field for field in fields}


def _show_as(page: Settings, state: State, live: bool) -> list[ShowAs]:
    """Return the ways to show an entity. The chosen way is always among them."""
    attributes = {page.attribute}
    if not live:
        known = (name for name, value in state.attributes.items() if value is not None)
        attributes |= {"", *known} - {"supported_features"}
    ways = {page.show_as}
    for attribute in attributes:
        ways.update(show_as_options(state, replace(page, attribute=attribute)))
    return [way for way in ShowAs if way in ways]


def _unused_with_entity(page: Settings, state: State | None, live: bool) -> set[str]:
    """Return the names of the fields that do not apply to the page's entity."""
    if not state:
        return {*ACTIVE_FIELDS, "state_words"}
    rule = active.rule_for(state, page.attribute)
    used = set(KINDS[page.kind].number_fields) if rule is active.Rule.NUMBER else {rule.value}
    if rule is active.Rule.STATES and not page.attribute:
        used.add("state_words")
    if len(_show_as(page, state, live)) > 1:
        used.add("show_as")
    ways = _show_as(page, state, live=True)
    if ShowAs.CHART in ways:
        used.add("hours")
    if ShowAs.CHART in ways or ShowAs.BAR in ways:
        used |= {"min", "max"}
    return {*ACTIVE_FIELDS, "state_words", "show_as", "hours", "min", "max"} - used
