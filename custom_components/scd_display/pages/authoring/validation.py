"""Turn a form's answers into pages, for both the dialog and the editor.

There are three kinds of problem:

- An error must be corrected.
- A warning says that the page may never show. The user can save it anyway.
- A notice says why a saved page does not show yet. It holds nothing up.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import voluptuous as vol
from homeassistant.components import recorder
from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import MATCH_ALL
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError, TemplateError
from homeassistant.helpers import condition as ha_condition
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.template import Template

from ...bridge import Bridge
from ...display import is_topic_level
from ...errors import RefusedError
from ..home.active import has_value
from ..home.entity_values import attribute_shown
from ..home.members import async_members
from ..kinds.shared.entity_builder import can_show
from ..kinds.shared.history import has_recorder, needs_recorder
from ..kinds.template import async_template_text
from ..model.settings import PRIORITIES, Kind, PageAddress, Settings, ShowAs, SummaryType
from ..publishing import condition
from ..publishing.feed import is_on_display
from ..publishing.source import Source
from . import forms
from .forms import Answers
from .naming import CLOCK_EXAMPLES, free_name, has_automatic_name, name_stem

BASE = "base"  # in place of a field's name, for a problem with the whole page

# An edit that does not mention these keys keeps their stored values.
_KEPT_KEYS = ("display", "name", "order", "enabled", "alert", "only_while_active")
# These are stored only when they differ from the default in `Settings`.
_SWITCHES = ("enabled", "auto_label", "alert", "only_while_active", "active_below")
_SHOW_AS_ERRORS: dict[str, str] = {
    ShowAs.BAR: "not_a_number",
    ShowAs.CHART: "not_a_number",
    ShowAs.COUNTDOWN: "not_a_time",
}
# Clock formats as Java and JavaScript write them. The display would show these letters.
_FOREIGN_CLOCK_CODES = {
    "HH": "%H", "H": "%-H", "hh": "%I", "h": "%-I", "mm": "%M", "ss": "%S", "a": "%p", "A": "%p",
    "yyyy": "%Y", "YYYY": "%Y", "yy": "%y", "YY": "%y", "MMM": "%b", "MM": "%m", "M": "%-m",
    "dd": "%d", "DD": "%d", "d": "%-d", "D": "%-d", "ddd": "%a", "EEE": "%a",
}  # fmt: skip


class Problem(NamedTuple):
    """A message's key under `config_subentries.page.error`, and the text for its `{detail}`."""

    key: str
    detail: str = ""


type Problems = Iterator[tuple[str, Problem]]


@dataclass
class CheckResult:
    """Pages as they would be stored, and their problems. Errors and warnings are by field."""

    pages: list[Answers] = field(default_factory=list)
    errors: dict[str, Problem] = field(default_factory=dict)
    warnings: dict[str, Problem] = field(default_factory=dict)
    notices: list[Problem] = field(default_factory=list)


async def async_check(
    bridge: Bridge, answers: Mapping[str, Any], old: ConfigSubentry | None = None
) -> CheckResult:
    """Check a new page, or a change to `old`. This sends nothing and changes nothing."""
    return await async_check_pages(bridge, [answers], old)


async def async_check_with_bridge(
    bridge: Bridge,
    answers: Mapping[str, Any],
    old: ConfigSubentry | None = None,
    *,
    accept_warnings: bool = False,
) -> CheckResult:
    """Check a page that is about to be saved. If nothing stands in the way, the bridge tries it."""
    checked = await async_check(bridge, answers, old)
    if not checked.errors and (accept_warnings or not checked.warnings):
        await async_try_on_bridge(bridge, checked, old)
    return checked


async def async_check_pages(
    bridge: Bridge, all_answers: Sequence[Mapping[str, Any]], old: ConfigSubentry | None = None
) -> CheckResult:
    """Check pages that are added together. Each field keeps the first problem that is found."""
    hass, checked = bridge.hass, CheckResult()
    stored = [page.data for page in bridge.entry.subentries.values() if page is not old]
    for answers in all_answers:
        others = [Settings.read(other) for other in (*stored, *checked.pages)]
        data, errors = await _async_build(bridge, answers, old)
        errors |= dict(_name_page(data, others, old, is_batch=len(all_answers) > 1))
        page = Settings.read(data)
        condition_errors, condition_warnings = await _async_check_conditions(hass, page)
        checked.pages.append(data)
        checked.errors = dict(_errors(bridge, page)) | condition_errors | errors | checked.errors
        checked.warnings = dict(_warnings(hass, page)) | condition_warnings | checked.warnings
        checked.notices += _notices(hass, page, others)
    return checked


async def async_try_on_bridge(
    bridge: Bridge, checked: CheckResult, old: ConfigSubentry | None = None
) -> None:
    """Send the pages to the bridge, hidden, and add its objections to `checked`."""
    pages = [Settings.read(data) for data in checked.pages]
    display = bridge.displays[pages[0].display]
    added: list[PageAddress] = []
    try:
        for page in pages:
            if not is_on_display(page.address, display.require_state()):
                added.append(page.address)
            payload = await Source(bridge.hass, page).async_trial_payload(display)
            if left_out := await display.async_request(page.address.path, payload):
                raise RefusedError(display.info.name, left_out)
    except RefusedError as error:
        with suppress(HomeAssistantError):
            for address in added:
                await display.async_send(address.path)
        checked.errors[BASE] = Problem("refused", error.reason)
    except HomeAssistantError:
        checked.notices.append(Problem("offline"))
        before = _keys_for_bridge(Settings.read(old.data)) if old else {}
        for page in pages:
            for key, _ in _keys_for_bridge(page).items() - before.items():
                checked.warnings[key] = Problem("not_checked")
    finally:
        if old:
            async_dispatcher_send(bridge.hass, bridge.resend_pages_signal)


def _keys_for_bridge(page: Settings) -> dict[str, str]:
    """Return the answers that only the bridge can check."""
    clock = "" if page.clock in CLOCK_EXAMPLES else page.clock
    return {key: text for key, text in (("clock", clock), ("timezone", page.timezone)) if text}


async def _async_build(
    bridge: Bridge, answers: Mapping[str, Any], old: ConfigSubentry | None
) -> tuple[Answers, dict[str, Problem]]:
    """Return the data to store, and the errors of the answers that cannot be read."""
    kept: Answers = {}
    if old:
        kept = {key: old.data[key] for key in _KEPT_KEYS if key in old.data}
        kept["auto_label"] = old.data.get("auto_label", False)
    values, invalid = forms.parse_answers(kept | dict(answers))
    data: Answers = {"kind": str(values["kind"])}
    errors = {}
    for form_field in await forms.async_fields(bridge, values):
        name, default = form_field.name, form_field.default
        if name in invalid:
            errors[name] = _unreadable(form_field, invalid[name])
        value = values.get(name, default)
        if name == "active_states" and default is not None:  # the entity lists its states
            listed = [option["value"] for option in form_field.selector.config["options"]]
            ticked = [] if answers.get(name) == [] else value
            if not (value := [state for state in listed if state in ticked]):
                errors[name] = Problem("no_active_state")
            if set(value) == set(default):
                continue  # our guess may improve, and the entity may gain states
        if value is not None and not (name in _SWITCHES and value == getattr(Settings, name)):
            data[name] = value
    data.setdefault("display", "")
    return data, errors


def _unreadable(form_field: forms.Field, error: vol.Invalid) -> Problem:
    config = form_field.selector.config
    if "min" in config:
        unit = config["unit_of_measurement"]
        return Problem("out_of_range", f"{config['min']:g}\N{EN DASH}{config['max']:g} {unit}")
    key = {"template": "invalid_template", "condition": "invalid_condition"}.get(form_field.name)
    return Problem(key or "invalid_value", str(error))


def _name_page(
    data: Answers, others: list[Settings], old: ConfigSubentry | None, *, is_batch: bool
) -> Problems:
    """Give the page a name that is unique on its display, unless the user's own name is taken."""
    address = Settings.read({"name": ""} | data).address
    taken = {other.name for other in others if other.address[:2] == address[:2]}
    was_automatic = old and old.data["name"] == address.name and has_automatic_name(old.data)
    if not address.name or (was_automatic and address.name in taken):
        data["name"] = free_name(name_stem(data), taken)
    elif is_batch:
        data["name"] = free_name(address.name, taken)
    elif address.name in taken:
        yield "name", Problem("name_taken")


def _errors(bridge: Bridge, page: Settings) -> Problems:
    display = bridge.displays.get(page.display)
    if not display or not bridge.has_display(display):
        yield "display", Problem("no_display")
    elif page.kind == Kind.INDICATOR and not display.capabilities.has_indicators:
        yield BASE, Problem("needs_upgrade")
    if not is_topic_level(page.name):
        yield "name", Problem("invalid_name")
    if page.kind in (Kind.ENTITY, Kind.APPLIANCE) and not page.entity_id:
        yield "entity_id", Problem("no_entity")
    if page.kind == Kind.INDICATOR and not (page.entity_id or page.icon):
        yield "entity_id", Problem("entity_or_icon")
    if page.kind == Kind.TEMPLATE and not page.template:
        yield "template", Problem("no_template")
    if page.kind == Kind.SUMMARY and SummaryType(page.what).needs_target and not page.target:
        yield "target", Problem("no_target")
    if page.kind == Kind.CLOCK and (better := _corrected_clock(page.clock)):
        yield "clock", Problem("not_a_format", better)
    state = bridge.hass.states.get(page.entity_id)
    if state and not can_show(state, page):
        yield "show_as", Problem(_SHOW_AS_ERRORS.get(page.show_as, "cannot_show"), state.name)
    elif needs_recorder(state, page) and not has_recorder(bridge.hass):
        yield "show_as", Problem("no_recorder")


def _corrected_clock(text: str) -> str | None:
    """Return a format that works, if this format would be shown as letters or never change."""
    has_codes = "%" in text

    def convert(match: re.Match[str]) -> str:
        # Beside real codes, a single letter is meant as a letter, as in `%Hh%M`.
        is_letter = has_codes and len(match[0]) == 1
        return match[0] if is_letter else _FOREIGN_CLOCK_CODES.get(match[0], match[0])

    # After an hour, MM means the minutes, whichever case it was typed in.
    converted = re.sub(r"(?i)(?<=h:)mm(:ss)?\b", lambda match: match[0].lower(), text)
    converted = re.sub(r"%[-_0^#]?.|[^\W\d_]+", convert, converted)
    if has_codes:
        return converted if converted != text else None
    by_example = {example: clock for clock, example in CLOCK_EXAMPLES.items()}
    return converted if "%" in converted else by_example.get(text, "%H:%M")


def _warnings(hass: HomeAssistant, page: Settings) -> Problems:
    if page.template and (problem := _template_problem(hass, page.template, is_text=True)):
        yield "template", problem
    if page.kind == Kind.SUMMARY and not async_members(hass, page.what, page.target):
        yield "target" if page.target else "what", Problem("no_members")
    if not (state := hass.states.get(page.entity_id)):
        return
    if page.attribute and page.attribute not in state.attributes:
        yield "attribute", Problem("no_attribute", ", ".join(sorted(state.attributes)))
    if needs_recorder(state, page) and has_recorder(hass) and not _is_recorded(hass, page, state):
        yield "show_as", Problem("not_recorded", state.name)


def _is_recorded(hass: HomeAssistant, page: Settings, state: State) -> bool:
    attribute = attribute_shown(state, page)
    unrecorded = state.state_info["unrecorded_attributes"] if state.state_info else frozenset()
    is_left_out = attribute and not unrecorded.isdisjoint({attribute, MATCH_ALL})
    return recorder.is_entity_recorded(hass, state.entity_id) and not is_left_out


def _template_problem(hass: HomeAssistant, source: str, *, is_text: bool) -> Problem | None:
    rendering = Template(source, hass).async_render_to_info(parse_result=False, strict=True)
    states = {entity_id: hass.states.get(entity_id) for entity_id in rendering.entities}
    unknown = sorted(entity_id for entity_id, state in states.items() if not state)
    text = async_template_text(hass, Template(source, hass)) if is_text else ""
    has_fallback = text and "has_value" in source
    if unknown and not has_fallback:
        return Problem("template_entity", ", ".join(unknown))
    try:
        rendering.result()
    except TemplateError as error:
        return Problem("template_fails", str(error))
    if text is None and all(map(has_value, states.values())):
        return Problem("template_no_value", str(rendering.result()))
    return None


async def _async_check_conditions(
    hass: HomeAssistant, page: Settings
) -> tuple[dict[str, Problem], dict[str, Problem]]:
    """Return the errors and the warnings of a page's conditions."""
    if not page.condition:
        return {}, {}
    try:
        config = await condition.async_validate(hass, page.condition)
    except (vol.Invalid, HomeAssistantError) as error:
        return {"condition": Problem("invalid_condition", str(error))}, {}
    for part in _single_conditions(config):
        if problem := await _async_condition_problem(hass, part):
            return {}, {"condition": problem}
    return {}, {}


def _single_conditions(config: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield the conditions inside `and`, `or` and `not`, which would stop at the first result."""
    for part in config["conditions"]:
        if part.get("enabled") is not False:
            yield from _single_conditions(part) if "conditions" in part else [part]


async def _async_condition_problem(hass: HomeAssistant, config: dict[str, Any]) -> Problem | None:
    if config["condition"] == "state" and config.get("state") in ("", [], [""]):
        return Problem("condition_no_state")
    if config["condition"] == "template":
        return _template_problem(hass, config["value_template"].template, is_text=False)
    check = None
    try:
        check = await ha_condition.async_from_config(hass, config)
        check(hass, {})
    except HomeAssistantError as error:
        return Problem("condition_fails", str(error))
    finally:
        if unload := getattr(check, "async_unload", None):  # 2026.2 has nothing to unload
            unload()
    return None


def _notices(hass: HomeAssistant, page: Settings, others: list[Settings]) -> Iterator[Problem]:
    for entity_id in filter(None, (page.entity_id, page.time_left, page.door)):
        if not hass.states.get(entity_id):
            yield Problem("unknown_entity", entity_id)
    if page.kind == Kind.INDICATOR or page.alert:
        return
    for other in others:
        is_higher = PRIORITIES.index(other.priority) > PRIORITIES.index(page.priority)
        if other.display == page.display and is_higher and _always_shows(other):
            yield Problem("outranked", other.name)
            return


def _always_shows(page: Settings) -> bool:
    has_no_limit = page.enabled and not (page.condition or forms.uses_active(page))
    return has_no_limit and page.kind in (Kind.CLOCK, Kind.ENTITY, Kind.TEMPLATE)
