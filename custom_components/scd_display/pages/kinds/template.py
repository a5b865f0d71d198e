"""A page that shows a template's result."""

import re
from contextlib import ExitStack

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.event import (
    TrackTemplate,
    async_track_state_change_event,
    async_track_template_result,
)
from homeassistant.helpers.template import Template

from ..home.availability import has_value
from ..model.content import IDLE, ContentKeys, add_label_and_icon
from ..model.problems import Problem, Problems
from ..model.settings import Settings
from ..model.status import Status
from ..model.store import Memory
from .shared.base import (
    COMMON_FIELDS,
    TURN_FIELDS,
    Builder,
    Explanation,
    Neighbours,
    OnChange,
    PageKind,
    Title,
    Translate,
)
from .shared.template_text import (
    as_reading,
    async_template_text,
    missing_entities,
    template_error,
    template_problem,
)

_LONGEST_TITLE = 60


class TemplateBuilder(Builder):
    """Builds the content of one template's page."""

    def __init__(self, hass: HomeAssistant, settings: Settings) -> None:
        super().__init__(hass, settings)
        self._template = Template(settings.template, hass)

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        tracked = [TrackTemplate(self._template, None)]
        return async_track_template_result(self._hass, tracked, on_change).async_remove

    async def async_content(self, neighbours: Neighbours = ()) -> ContentKeys | None:
        """Return None while the result is unavailable, and IDLE while it is empty."""
        if (text := async_template_text(self._hass, self._template)) is None:
            return None
        return self._labelled(as_reading(text) or {"text": text}) if text else IDLE

    async def async_placeholder(self, neighbours: Neighbours = ()) -> ContentKeys:
        return self._labelled({"value": None})

    def _labelled(self, content: ContentKeys) -> ContentKeys:
        return add_label_and_icon(content, [self._settings.label], self._settings.icon)


class TemplateAlert(Builder):
    """A template's page that keeps its text while an entity that the text came from is away."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        super().__init__(hass, settings)
        self._memory = memory
        self._page, self._template = (
            TemplateBuilder(hass, settings),
            Template(settings.template, hass),
        )
        self._content: ContentKeys | None = memory.data.get("content")
        self._on_change: OnChange | None = None
        self._missing_listener = ExitStack()

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        self._on_change, listeners = on_change, ExitStack()
        listeners.callback(self._page.async_follow(on_change))
        listeners.callback(self._missing_listener.close)
        listeners.callback(setattr, self, "_on_change", None)
        return listeners.close

    async def async_content(self, neighbours: Neighbours = ()) -> ContentKeys | None:
        """Return the template's content, or the earlier content if the alert must stay."""
        hass, content = self._hass, await self._page.async_content(neighbours)
        self._missing_listener.close()
        sources = self._memory.data.get("entity_ids", [])
        missing = [key for key in sources if not has_value(hass.states.get(key))]
        if content:
            used = self._template.async_render_to_info().entities
            found = sorted({*missing, *(key for key in used if has_value(hass.states.get(key)))})
            if found != sources:  # a new reading alone is not worth a write
                self._memory.async_set({"entity_ids": found, "content": content})
            self._content = content
        elif not missing:
            self._memory.async_set({})
            self._content = content
        else:
            if self._content and "value" in self._content:  # an old reading is out of date
                self._content = self._content | {"value": None}
            if self._on_change:  # the template's result may not change when they come back
                stop = async_track_state_change_event(hass, missing, self._on_change)
                self._missing_listener.callback(stop)
        return self._content

    async def async_placeholder(self, neighbours: Neighbours = ()) -> ContentKeys:
        """Return the label and the icon with `--`."""
        return await self._page.async_placeholder(neighbours)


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
