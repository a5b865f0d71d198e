"""Turn a form's answers into pages, for both the dialog and the editor.

There are three kinds of problem:

- An error must be corrected.
- A warning says that the page may never show. The user can save it anyway.
- A notice says why a saved page does not show yet. It holds nothing up.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import condition as ha_condition

from ...bridge import Bridge
from ...display import MOST_INDICATORS, MOST_PAGES, is_topic_level
from ...errors import RefusedError
from ...payloads import LONGEST_NAME, WATCH
from ..kinds import KINDS
from ..kinds.shared.template_text import template_problem
from ..model.problems import BASE, Problem, Problems
from ..model.settings import ENTITY_FIELDS, PRIORITIES, Settings
from ..publishing import condition
from ..publishing.slot import is_from_file, names_on_display
from ..publishing.source import Source
from . import forms
from .forms import Answers
from .naming import RESERVED_NAMES, free_name

# An edit that does not mention these keys keeps their stored values.
_KEPT_KEYS = ("display", "name", "order", "enabled", "alert", "only_while_active")
# These are stored only when they differ from the default in `Settings`.
_STORED_IF_CHANGED = (
    "enabled",
    "auto_label",
    "alert",
    "only_while_active",
    "active_below",
    "active_for",
)


@dataclass
class CheckResult:
    """Pages as they would be stored, and their problems. Errors and warnings are by field."""

    pages: list[Answers] = field(default_factory=list)
    errors: dict[str, Problem] = field(default_factory=dict)
    warnings: dict[str, Problem] = field(default_factory=dict)
    notices: list[Problem] = field(default_factory=list)
    is_saved: bool = False


async def async_check(
    bridge: Bridge, answers: Mapping[str, Any], old: ConfigSubentry | None = None
) -> CheckResult:
    """Check a new page, or a change to `old`. This sends nothing and changes nothing."""
    return await async_check_pages(bridge, [answers], old)


async def async_check_pages(
    bridge: Bridge, all_answers: Sequence[Mapping[str, Any]], old: ConfigSubentry | None = None
) -> CheckResult:
    """Check pages that are added together. Each field keeps the first problem that is found."""
    hass, checked = bridge.hass, CheckResult()
    others = [
        Settings.read(page.data) for page in bridge.entry.subentries.values() if page is not old
    ]
    before = Settings.read(old.data) if old else None
    for answers in all_answers:
        data, errors = await _async_build(bridge, answers, old)
        errors |= dict(_name_page(bridge, data, others, before, is_batch=len(all_answers) > 1))
        page = Settings.read(data)
        condition_errors, condition_warnings = await _async_check_conditions(hass, page)
        warnings = dict(KINDS[page.kind].warnings(hass, page)) | condition_warnings
        if any(_is_same_summary(page, other) for other in others):
            warnings.setdefault("what", Problem("duplicate"))
        checked.pages.append(data)
        checked.errors = dict(_errors(bridge, page)) | condition_errors | errors | checked.errors
        checked.warnings = warnings | checked.warnings
        checked.notices += _notices(bridge, page, before)
        others.append(page)
    return checked


async def async_ask_bridge(
    bridge: Bridge, checked: CheckResult, old: ConfigSubentry | None = None
) -> None:
    """Add the bridge's objections to `checked`. The display shows nothing of this."""
    pages = [Settings.read(data) for data in checked.pages]
    before = Settings.read(old.data) if old else None
    display = bridge.displays[pages[0].display]
    try:
        names = names_on_display(pages[0].address, display.require_state())
        limit = MOST_INDICATORS if pages[0].is_indicator else MOST_PAGES
        is_replacement = before and before.display == pages[0].display
        if not is_replacement and len(names) + len(pages) > limit:
            checked.errors[BASE] = Problem("no_room", str(limit))
            return
        for page in pages:
            await display.async_check(await Source(bridge.hass, page).async_preview_payload())
    except RefusedError as error:
        checked.errors[BASE] = Problem("refused", error.reason)
    except HomeAssistantError:
        checked.notices.append(Problem("offline"))
        for page in pages:
            unchecked = KINDS[page.kind].checked_by_bridge
            for key, _ in unchecked(page).items() - (unchecked(before) if before else {}).items():
                checked.warnings[key] = Problem("not_checked")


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
        if value is not None and not (
            name in _STORED_IF_CHANGED and value == getattr(Settings, name)
        ):
            data[name] = value
    data.setdefault("display", "")
    return data, errors


def _unreadable(form_field: forms.Field, error: vol.Invalid) -> Problem:
    config = form_field.selector.config
    if error.msg in forms.UNFINISHED:
        return Problem(error.msg)
    if "min" in config:
        unit = config["unit_of_measurement"]
        return Problem("out_of_range", f"{config['min']:g}\N{EN DASH}{config['max']:g} {unit}")
    key = {"template": "invalid_template", "condition": "invalid_condition"}.get(form_field.name)
    return Problem(key or "invalid_value", _in_words(error))


def _in_words(error: Exception) -> str:
    """Return an error's message with the key that it is about, and without the path to it."""
    if not isinstance(error, vol.Invalid):
        return str(error)
    keys = [str(key) for key in error.path if not isinstance(key, int)]
    return f"{keys[-1]}: {error.msg}" if keys else str(error.msg)


def _name_page(
    bridge: Bridge, data: Answers, others: list[Settings], old: Settings | None, *, is_batch: bool
) -> Problems:
    """Give the page a name that is unique on its display, unless the user's own name is taken."""
    page = Settings.read({"name": ""} | data)
    taken = {other.name for other in others if other.address[:2] == page.address[:2]}
    state = display.state if (display := bridge.displays.get(page.display)) else None
    if state:
        taken.update(state.indicators if page.is_indicator else state.pages)  # not only ours
    if old and old.address == page.address and not is_from_file(page.address, state):
        return
    was_automatic = old and old.name == page.name and old.has_automatic_name
    if not page.name or (was_automatic and page.name in taken):
        data["name"] = free_name(page.automatic_name, taken)
    elif is_batch:
        data["name"] = free_name(page.name, taken)
    elif page.name in taken:
        yield "name", Problem("name_taken")


def _is_same_summary(page: Settings, other: Settings) -> bool:
    keys = ("display", "what", "target", "threshold", "active_for", "condition")
    return bool(page.what) and all(getattr(page, key) == getattr(other, key) for key in keys)


def _errors(bridge: Bridge, page: Settings) -> Problems:
    display = bridge.displays.get(page.display)
    if not display or not bridge.has_display(display):
        yield "display", Problem("no_display")
    elif page.is_indicator and not display.capabilities.has_indicators:
        yield BASE, Problem("needs_upgrade")
    if not is_topic_level(page.name) or len(page.name) > LONGEST_NAME:
        yield "name", Problem("invalid_name")
    elif page.name in ((WATCH,) if page.is_indicator else RESERVED_NAMES):
        yield "name", Problem("name_reserved", page.name)
    yield from KINDS[page.kind].errors(bridge.hass, page)


async def _async_check_conditions(
    hass: HomeAssistant, page: Settings
) -> tuple[dict[str, Problem], dict[str, Problem]]:
    """Return the errors and the warnings of a page's conditions."""
    if not page.condition:
        return {}, {}
    try:
        config = await condition.async_validate(hass, page.condition)
    except (vol.Invalid, HomeAssistantError) as error:
        return {"condition": Problem("invalid_condition", _in_words(error))}, {}
    for part in condition.single_conditions(config):
        if problem := await _async_condition_problem(hass, part):
            return {}, {"condition": problem}
    return {}, {}


async def _async_condition_problem(hass: HomeAssistant, config: dict[str, Any]) -> Problem | None:
    if config["condition"] == "state" and config.get("state") in ("", [], [""]):
        return Problem("condition_no_state")
    if config["condition"] == "template":
        return template_problem(hass, config["value_template"].template, is_text=False)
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


def _notices(bridge: Bridge, page: Settings, old: Settings | None) -> Iterator[Problem]:
    for entity_id in filter(None, (getattr(page, name) for name in ENTITY_FIELDS)):
        if not bridge.hass.states.get(entity_id):
            yield Problem("unknown_entity", entity_id)
    if (display := bridge.displays.get(page.display)) and not page.is_indicator:
        more_urgent = PRIORITIES[PRIORITIES.index(page.sent_priority) + 1 :]
        for name, priority in display.playing_priorities.items():
            if priority in more_urgent and name != (old and old.name):
                yield Problem("outranked", name)
                return
