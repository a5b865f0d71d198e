"""A page that shows a template's result."""

import re

from homeassistant.core import (
    HomeAssistant,
)

from ..model.problems import Problem, Problems
from ..model.settings import Settings
from ..model.status import Status
from ..model.store import Memory
from .shared.base import (
    COMMON_FIELDS,
    TURN_FIELDS,
    Builder,
    Explanation,
    PageKind,
    Title,
    Translate,
)
from .shared.template_builders import TemplateAlert, TemplateBuilder
from .shared.template_text import (
    missing_entities,
    template_error,
    template_problem,
)

_LONGEST_TITLE = 60


def _builder(hass: HomeAssistant, page: Settings, memory: Memory) -> Builder:
    return TemplateAlert(hass, page, memory) if page.alert else TemplateBuilder(hass, page)


def _title(hass: HomeAssistant, page: Settings, translate: Translate) -> Title:
    """Take the label, else the user's name, else the first entity's name, else the template."""
    states = filter(None, map(hass.states.get, re.findall(r"(?=\b(\w+\.\w+))", page.template)))
    text = next((state.name for state in states), " ".join(page.template.split()))
    text = text if len(text) <= _LONGEST_TITLE else f"{text[:_LONGEST_TITLE]}…"
    own_name = "" if page.has_automatic_name else page.name
    return Title(page.label or own_name or text, [translate("title", "template")])


def _errors(hass: HomeAssistant, page: Settings) -> Problems:
    if not page.template:
        yield "template", Problem("no_template")


def _warnings(hass: HomeAssistant, page: Settings) -> Problems:
    if page.template and (problem := template_problem(hass, page.template, is_text=True)):
        yield "template", problem


def _explain(hass: HomeAssistant, page: Settings, status: Status) -> Explanation:
    if status is Status.INACTIVE:
        return "inactive_template", ""
    if missing := missing_entities(hass, page.template):
        return "missing", missing[0]
    error = template_error(hass, page.template)
    return ("template_error", error) if error else (status.value, "")


TEMPLATE = PageKind(
    name="template",
    fields=("template", "label", "alert"),
    folded_fields=("icon", "when_unavailable", *TURN_FIELDS, *COMMON_FIELDS),
    builder=_builder,
    title=_title,
    errors=_errors,
    warnings=_warnings,
    explain=_explain,
)
