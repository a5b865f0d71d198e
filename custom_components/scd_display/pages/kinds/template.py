"""A page that shows a template's result."""

import re
from collections.abc import Callable, Collection
from contextlib import ExitStack
from datetime import datetime, timedelta
from hashlib import sha256

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import (
    CALLBACK_TYPE,
    CoreState,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers.event import (
    TrackTemplate,
    async_track_template_result,
)
from homeassistant.helpers.template import Template
from homeassistant.util import dt as dt_util

from ..home.availability import has_value
from ..home.hazards import hazard_of
from ..model.content import IDLE, ContentKeys, add_label_and_icon
from ..model.message import Message
from ..model.problems import Problem, Problems
from ..model.settings import Settings
from ..model.status import Status
from ..model.store import Memory
from .shared.acknowledging import ALERT_SNOOZE, snooze_for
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
from .shared.evidence import Evidence
from .shared.silence import Silence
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
        return self._render()

    async def async_placeholder(self, neighbours: Neighbours = ()) -> ContentKeys:
        return self._labelled({"value": None})

    def _render(self) -> ContentKeys | None:
        if (text := async_template_text(self._hass, self._template)) is None:
            return None
        return self._labelled(as_reading(text) or {"text": text}) if text else IDLE

    def _labelled(self, content: ContentKeys) -> ContentKeys:
        return add_label_and_icon(content, [self._settings.label], self._settings.icon)


class TemplateAlert(TemplateBuilder):
    """Shows while its result is not empty, but at a start it waits for the entities that it reads.

    If the result turns empty because an entity went away, the alert stays until that one reports.
    """

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        super().__init__(hass, settings)
        self._memory, self._silence = memory, Silence(hass, memory)
        self._evidence = Evidence(hass, memory)  # the entities that the shown result came from
        self._evidence.async_keep(*(State(key, "") for key in memory.data.get("entity_ids", ())))
        memory.async_update(entity_ids=None)  # as 0.3.0 stored them
        self._content: ContentKeys = memory.data.get("content") or IDLE
        self._since: datetime | None = None
        self._away_since: datetime | None = None
        self._reads: Callable[[str], bool] = lambda _: False
        self._is_unavailable = self._has_looked = False

    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        @callback
        def look(*_: object) -> None:
            self._look()
            on_change()

        @callback
        def on_state(event: Event[EventStateChangedData]) -> None:
            """Look at once after each change, since only that tells which entity was the cause."""
            data = event.data
            went_away = has_value(data["old_state"]) and not has_value(data["new_state"])
            self._look(data["entity_id"] if went_away else None)
            on_change()

        @callback
        def is_read(data: EventStateChangedData) -> bool:
            return bool(self._content) and self._reads(data["entity_id"])

        listeners = ExitStack()
        listeners.callback(self._hass.bus.async_listen(EVENT_STATE_CHANGED, on_state, is_read))
        listeners.callback(super().async_follow(look))
        listeners.callback(self._evidence.async_follow(on_change))
        listeners.callback(self._silence.async_follow(on_change))
        return listeners.close

    async def async_content(self, neighbours: Neighbours = ()) -> ContentKeys | None:
        self._look()
        return self._content

    async def async_messages(self, neighbours: Neighbours = ()) -> list[Message] | None:
        self._look()
        messages = await self._silence.async_messages(self._silence.async_check(()))
        if self._content:
            alert = Message(
                content=self._content,
                is_alert=True,
                # Copies of the page on other displays have the same subject.
                subjects=(sha256(self._settings.template.encode()).hexdigest(),),
                situation=self._content.get("text", ""),
                since=self._since,
                away_since=self._away_since,
                snooze=self._snooze(),
            )
            messages.insert(0, alert)
        return messages or (None if self._is_unavailable else [])

    def async_fall_silent(self, subject: str) -> None:
        self._silence.async_declare(*self._evidence.async_away())
        self._show(IDLE, ())

    def _snooze(self) -> timedelta:
        """A template over a smoke detector comes back as soon as the detector's own alert does."""
        active = (state for state in self._states_read() if state.state in ("on", "triggered"))
        snoozes = (snooze_for(state, hazard_of(self._hass, state), True) for state in active)
        return min(snoozes, default=ALERT_SNOOZE)

    def _states_read(self) -> list[State]:
        states = self._hass.states.async_all(("binary_sensor", "alarm_control_panel"))
        return [state for state in states if self._reads(state.entity_id)]

    def _look(self, went_away: str | None = None) -> None:
        hass, content = self._hass, self._render()
        rendering = self._template.async_render_to_info()
        self._reads, self._is_unavailable = rendering.filter, content is None
        well = {key for key in rendering.entities if has_value(hass.states.get(key))}
        is_too_early = hass.state is not CoreState.running and well != set(rendering.entities)
        if content and not is_too_early:
            self._show(content, well)
        elif self._content:
            away = self._evidence.async_away() or list(filter(None, [went_away]))
            if away or is_too_early:
                old_reading = {"value": None} if "value" in self._content else {}
                self._show(self._content | old_reading, away or self._evidence.entity_ids)
            else:
                self._show(IDLE, ())
        is_away = self._content and self._evidence.async_away()
        self._away_since = (self._away_since or dt_util.utcnow()) if is_away else None
        self._has_looked = True

    def _show(self, content: ContentKeys, sources: Collection[str]) -> None:
        """Take the content and the entities that it rests on. A new reading is worth no write."""
        if (bool(content), content.get("text")) != (bool(self._content), self._content.get("text")):
            self._since = dt_util.utcnow() if self._has_looked or self._content else None
            if not (content and self._content and _numbers_alone_differ(content, self._content)):
                self._memory.async_update(content=content)
        self._content = content
        self._evidence.async_forget(*set(self._evidence.entity_ids).difference(sources))
        self._evidence.async_keep(*(State(key, "") for key in sorted(sources)))


def _numbers_alone_differ(one: ContentKeys, other: ContentKeys) -> bool:
    return len({re.sub(r"[\d.,-]+", "", str(content.get("text"))) for content in (one, other)}) == 1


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
