"""The dialog that adds or changes a page. Its rules are in `forms.py` and `validation.py`.

A form cannot change while it is open, and the first form does not know the entity yet. So the
fields that depend on the entity are in a second form, `details`, which opens only when needed.
"""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.helpers import selector
from homeassistant.helpers.translation import async_get_translations

from ...bridge import Bridge
from ...const import DOMAIN
from ..kinds import KINDS
from ..kinds.shared.base import ACTIVE_FIELDS, entity_name
from ..model.problems import BASE, Problem
from ..model.settings import Settings
from . import forms
from .checklist import async_checklist
from .forms import MORE, Answers, Field
from .saving import saving_lock
from .subentries import async_save, async_with_title
from .suggested import async_leave_out, async_suggestions, suggested_pages
from .validation import CheckResult, async_ask_bridge, async_check_pages

# The step `entities` adds several pages of the kind `entity` at once.
_MENU = ["suggested", *("entities" if name == "entity" else name for name in KINDS)]
_ENTITY_IDS = Field("entity_ids", selector.EntitySelector({"multiple": True}), required=True)
_ASK_DETAILS = Field("details", selector.BooleanSelector(), False, folded=True)
_DETAIL_FIELDS = (*ACTIVE_FIELDS, "state_words")
_KNOWN_KEYS = {*forms.FIELDS, _ENTITY_IDS.name, _ASK_DETAILS.name}


def fields_by_step() -> dict[str, tuple[Sequence[str], Sequence[str]]]:
    """Return the fields that each form can have in view, and those that it can have folded."""
    steps: dict[str, tuple[Sequence[str], Sequence[str]]] = {}
    for kind in KINDS.values():
        may_fold = [name for name in kind.fields if name in ACTIVE_FIELDS]
        ask = [_ASK_DETAILS.name] if kind.entity_is_optional else []
        steps[kind.name] = ("display", *kind.fields), (*may_fold, *kind.folded_fields, *ask)
    in_view, folded = (
        [name for name in names if name not in (*_DETAIL_FIELDS, "entity_id", "enabled")]
        for names in steps["entity"]
    )
    return steps | {
        "entities": ((*in_view, _ENTITY_IDS.name), (*folded, _ASK_DETAILS.name)),
        "details": (_DETAIL_FIELDS, ()),
        "suggested": (("display",), ()),
        "suggested_pages": (("pages", "members"), ()),
    }


class _Form(vol.Schema):
    """Draws a form, and puts its answers on one level. The values are checked later.

    Home Assistant's own check would show raw errors, and would refuse the answers that a script
    for 0.2.0 gives to fields that are now left out.
    """

    def __call__(self, data: Any, **_: Any) -> Any:
        checklists = {vol.Optional(key): [str] for key in ("pages", "members")}
        known = vol.Schema({vol.Optional(key): object for key in _KNOWN_KEYS} | checklists)
        in_view = {key: value for key, value in data.items() if key != MORE}
        return known(data.get(MORE) or {}) | known(in_view)


class PageFlow(ConfigSubentryFlow):
    """A menu, then one form, and for some entities a second form."""

    def __init__(self) -> None:
        self._step_id = ""  # of the first form
        self._answers: Answers = {}
        self._details: dict[str, Answers] = {}  # the answers to `details`, by entity
        self._detail_page: Answers = {}
        self._checklist: list[Field] = []  # of the suggested pages, as it was last shown
        self._warned: set[tuple[str, Problem]] = set()

    async def async_step_user(self, user_input: Answers | None = None) -> SubentryFlowResult:
        """Ask what kind of page to add."""
        if not self._bridge:
            return self.async_abort(reason="no_displays")
        return self.async_show_menu(step_id="user", menu_options=_MENU)

    async def async_step_reconfigure(self, user_input: Answers | None = None) -> SubentryFlowResult:
        """Go to the form for the page's kind."""
        if (kind := self._get_reconfigure_subentry().data["kind"]) not in KINDS:
            return self.async_abort(reason="unknown_kind")
        return await self._async_step(kind, None)

    def __getattr__(self, name: str) -> Callable[[Answers | None], Awaitable[SubentryFlowResult]]:
        """Give each kind of page its step, such as `async_step_clock`."""
        if name not in (f"async_step_{step_id}" for step_id in ("entities", *KINDS)):
            raise AttributeError(name)
        return partial(self._async_step, name.removeprefix("async_step_"))

    async def async_step_details(self, user_input: Answers | None = None) -> SubentryFlowResult:
        """Take the answers that depend on one entity, and go on to the next entity."""
        if not (bridge := self._bridge):
            return self.async_abort(reason="no_displays")
        page, answers = self._detail_page, user_input or {}
        errors = (await async_check_pages(bridge, [page | answers], self._old)).errors
        errors = {name: error for name, error in errors.items() if name in _DETAIL_FIELDS}
        if errors or user_input is None:
            fields = await _async_detail_fields(bridge, page)
            name = entity_name(self.hass, page["entity_id"])
            return self._show("details", fields, page | answers, errors, name=name)
        self._details[page["entity_id"]] = answers
        return await self._async_submit(bridge)

    async def async_step_suggested(self, user_input: Answers | None = None) -> SubentryFlowResult:
        """Ask which display the suggested pages are for."""
        if not (bridge := self._bridge):
            return self.async_abort(reason="no_displays")
        display = forms.display_field(bridge)
        if user_input is None:
            schema = forms.form_schema([display])
            return self.async_show_form(step_id="suggested", data_schema=schema, last_step=False)
        self._answers = user_input
        return await self.async_step_suggested_pages()

    async def async_step_suggested_pages(
        self, user_input: Answers | None = None
    ) -> SubentryFlowResult:
        """Offer the checklist, and add the pages that are ticked."""
        if not (bridge := self._bridge):
            return self.async_abort(reason="no_displays")
        display_id, errors = self._answers["display"], {}
        if not (offers := async_suggestions(bridge, display_id)):
            return self.async_abort(reason="nothing_to_suggest")
        answers = user_input or {}
        if user_input is not None:
            answers = {field.name: field.default for field in self._checklist} | user_input
            pages = suggested_pages(bridge, display_id, answers["pages"])
            listed = [key for one in self._checklist[1:] for key in one.default]
            async_leave_out(self.hass, set(listed).difference(answers.get("members", ())))
            async with saving_lock(bridge):
                checked = await async_check_pages(bridge, pages)
                if checked.pages and not checked.errors:
                    await async_ask_bridge(bridge, checked)
                if checked.pages and not checked.errors:
                    return await self._async_save(bridge, checked)
            errors = checked.errors or {"pages": Problem("nothing_ticked")}
        self._checklist = await async_checklist(bridge, offers)
        return self._show("suggested_pages", self._checklist, answers, errors)

    @property
    def _bridge(self) -> Bridge | None:
        """The bridge, if it has listed its displays."""
        entry = self._get_entry()
        bridge = entry.runtime_data if entry.state is ConfigEntryState.LOADED else None
        return bridge if bridge and bridge.info and bridge.info.displays else None

    @property
    def _old(self) -> ConfigSubentry | None:
        """The page that is being changed."""
        return self._get_reconfigure_subentry() if self.source == SOURCE_RECONFIGURE else None

    async def _async_step(self, step_id: str, answers: Answers | None) -> SubentryFlowResult:
        if not (bridge := self._bridge):
            return self.async_abort(reason="no_displays")
        kind: Answers = {"kind": "entity" if step_id == "entities" else step_id}
        capabilities = next(iter(bridge.displays.values())).capabilities
        if Settings(display="", name="", **kind).is_indicator and not capabilities.has_indicators:
            return self.async_abort(reason="needs_upgrade")
        self._step_id = step_id
        if answers is None:
            self._answers = forms.form_values(self._old.data) if self._old else kind
            return await self._async_show_first_form(bridge, {})
        if not self._old:
            kind["order"] = 0  # as in 0.2.0, for a script that leaves it out
        elif answers.get("entity_id") != self._old.data.get("entity_id"):
            answers = await _async_without_old_activity(bridge, self._old.data, answers)
        self._answers = kind | answers
        return await self._async_submit(bridge)

    async def _async_submit(self, bridge: Bridge) -> SubentryFlowResult:
        """Save the pages, unless there is a problem to show or more to ask."""
        if not (pages := self._pages()):
            return await self._async_show_first_form(bridge, {"entity_id": Problem("no_entity")})
        checked = await async_check_pages(bridge, pages, self._old)
        first_form_is_right = checked.errors.keys() <= set(_DETAIL_FIELDS)
        for page in pages:
            if first_form_is_right and await self._async_needs_details(bridge, page):
                self._detail_page = page
                return await self.async_step_details()
        async with saving_lock(bridge):
            checked = await async_check_pages(bridge, pages, self._old)
            if not self._objections(checked):
                await async_ask_bridge(bridge, checked, self._old)
            if not (objections := self._objections(checked)):
                return await self._async_save(bridge, checked)
        return await self._async_show_first_form(bridge, objections)

    def _pages(self) -> list[Answers]:
        """Return the answers for each page. The form `entities` makes a page for each entity."""
        answers = self._answers
        if self._step_id != "entities":
            return [answers | self._details.get(str(answers.get("entity_id")), {})]
        try:
            entity_ids = list(dict.fromkeys(_ENTITY_IDS.parse(answers.get("entity_ids", []))))
        except vol.Invalid:
            return []
        return [answers | {"entity_id": key} | self._details.get(key, {}) for key in entity_ids]

    async def _async_needs_details(self, bridge: Bridge, page: Answers) -> bool:
        """Tell whether the user asked for `details`, or should check our guess of "active"."""
        state = self.hass.states.get(str(page.get("entity_id")))
        if not state or state.entity_id in self._details:
            return False
        fields = await _async_detail_fields(bridge, page)
        names = {field.name for field in fields}
        has_no_guess = not self._old and any(field.default == [] for field in fields)
        if page.get(_ASK_DETAILS.name) or (has_no_guess and "active_states" not in page):
            return bool(names)
        if KINDS[page["kind"]].entity_is_optional:
            return False
        names -= {"state_words"}
        is_same_entity = self._old and self._old.data.get("entity_id") == state.entity_id
        if not names or is_same_entity or not names.isdisjoint(page):
            return False
        # The states of a lock or a window are Home Assistant's own, and need no guess.
        return "active_states" not in names or "options" in state.attributes

    def _objections(self, checked: CheckResult) -> dict[str, Problem]:
        """Return the errors, or else the warnings that the user has not yet seen."""
        return checked.errors or dict(
            warning for warning in checked.warnings.items() if warning not in self._warned
        )

    async def _async_show_first_form(
        self, bridge: Bridge, problems: dict[str, Problem]
    ) -> SubentryFlowResult:
        fields = await forms.async_fields(bridge, self._answers, live=False)
        if not self._old:
            fields = [field for field in fields if field.name != "enabled"]
            if self._step_id == "entities" or KINDS[self._step_id].entity_is_optional:
                fields.append(_ASK_DETAILS)
        if self._step_id == "entities":
            fields = [_ENTITY_IDS if field.name == "entity_id" else field for field in fields]
            if "entity_id" in problems:
                problems = {"entity_ids": problems["entity_id"]}
        return self._show(self._step_id, fields, self._answers, problems)

    def _show(
        self,
        step_id: str,
        fields: list[Field],
        values: Answers,
        problems: dict[str, Problem],
        **placeholders: str,
    ) -> SubentryFlowResult:
        errors, detail = _as_form_errors(problems, [field.name for field in fields])
        self._warned |= {
            (name, problem)
            for name, problem in problems.items()
            if problem.key in errors.values() and problem.detail in ("", detail)
        }
        # The frontend shows no errors inside a section, so a field with an error leaves it.
        fields = [
            replace(field, folded=False) if field.name in errors else field for field in fields
        ]
        schema = forms.form_schema(fields)
        schema = self.add_suggested_values_to_schema(schema, values | {MORE: values})
        return self.async_show_form(
            step_id=step_id,
            data_schema=_Form(schema.schema),
            errors=errors,
            description_placeholders={"detail": detail, **placeholders},
        )

    async def _async_save(self, bridge: Bridge, checked: CheckResult) -> SubentryFlowResult:
        placeholders = {"notices": await self._async_notice_text(checked.notices)}
        if self._old:
            await async_save(bridge, checked.pages, self._old)
            return self.async_abort(
                reason="reconfigure_successful", description_placeholders=placeholders
            )
        # A flow creates one subentry, so the others are added before it.
        *others, last = checked.pages
        await async_save(bridge, others)
        title, data = await async_with_title(bridge, last)
        return self.async_create_entry(
            title=title,
            data=data,
            description="several" if others else "notices" if checked.notices else None,
            description_placeholders=placeholders | {"count": str(len(checked.pages))},
        )

    async def _async_notice_text(self, notices: list[Problem]) -> str:
        language = self.hass.config.language
        words = await async_get_translations(self.hass, language, "config_subentries", [DOMAIN])
        prefix = f"component.{DOMAIN}.config_subentries.page.error."
        return "\n\n".join(
            words[prefix + key].format(detail=detail) for key, detail in dict.fromkeys(notices)
        )


async def _async_detail_fields(bridge: Bridge, page: Answers) -> list[Field]:
    fields = await forms.async_fields(bridge, page)
    return [replace(field, folded=False) for field in fields if field.name in _DETAIL_FIELDS]


async def _async_without_old_activity(
    bridge: Bridge, old: Mapping[str, Any], answers: Answers
) -> Answers:
    """Drop the states or the threshold that the form showed for the page's previous entity."""
    fields = await forms.async_fields(bridge, old, live=False)
    shown = {field.name: old.get(field.name, field.default) for field in fields}
    return {
        name: answer
        for name, answer in answers.items()
        if name not in ACTIVE_FIELDS or answer != shown.get(name)
    }


def _as_form_errors(
    problems: Mapping[str, Problem], field_names: list[str]
) -> tuple[dict[str, str], str]:
    """Return a form's errors and its `{detail}`. Problems with another detail wait their turn."""
    detail = next((problem.detail for problem in problems.values() if problem.detail), "")
    errors = {
        name if name in field_names else BASE: problem.key
        for name, problem in problems.items()
        if problem.detail in ("", detail)
    }
    return errors, detail
