"""The builders of a template's page, and of a template's alert."""

import re
from collections.abc import Callable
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

from ...home.active import is_active
from ...home.availability import has_value
from ...home.hazards import hazard_of
from ...model.content import IDLE, ContentKeys, add_label_and_icon
from ...model.message import Message
from ...model.settings import Settings
from ...model.store import Memory
from .acknowledging import ALERT_SNOOZE, snooze_for
from .base import (
    Builder,
    Neighbours,
    OnChange,
)
from .evidence import Evidence
from .silence import Silence
from .template_text import (
    as_reading,
    async_template_text,
)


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
        # The entities that the result came from, as `on` if they were active, and those of them
        # whose going away emptied it.
        self._sources, self._causes = Evidence(hass, memory, "sources"), Evidence(hass, memory)
        self._sources.async_keep(*(State(key, "") for key in memory.data.get("entity_ids", ())))
        memory.async_update(entity_ids=None)  # as 0.3.0 stored them
        self._content: ContentKeys = memory.data.get("content") or IDLE
        self._since: datetime | None = None
        self._away_since: datetime | None = None
        self._reads: Callable[[str], bool] = lambda _: False
        self._is_unavailable = False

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
        listeners.callback(self._causes.async_follow(on_change))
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
        self._silence.async_declare(*self._causes.entity_ids)
        self._causes.async_replace(())
        self._show(IDLE)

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
        read = [hass.states.get(key) for key in sorted(rendering.entities)]
        is_starting = hass.state is not CoreState.running
        causes = self._causes.async_away()
        if content and not (is_starting and not all(map(has_value, read))):
            self._sources.async_replace(
                State(one.entity_id, "on" if is_active(hass, one) else "")
                for one in read
                if one and has_value(one)
            )
            self._show(content)
        elif not is_starting:
            if self._content and not causes and (causes := self._find_causes(went_away)):
                old_reading = {"value": None} if "value" in self._content else {}
                self._memory.async_update(last_content=self._content | old_reading)
            self._sources.async_replace(())
            self._show(self._memory.data.get("last_content", IDLE) if causes else IDLE)
        self._causes.async_replace(State(key, "") for key in causes)
        if not causes:
            self._memory.async_update(last_content=None)
        is_held = causes and not content
        self._away_since = (self._away_since or dt_util.utcnow()) if is_held else None

    def _find_causes(self, went_away: str | None) -> list[str]:
        """Return the entities whose going away has emptied the result.

        After a restart we have not seen the order of things. Then an entity that was active and
        is now idle explains it, and otherwise the entities that have not come back do.
        """
        if went_away:
            return [went_away]
        hass, sources = self._hass, self._sources
        were_active = (key for key in sources.entity_ids if sources.last_state(key).state)
        is_explained = any(is_active(hass, hass.states.get(key)) is False for key in were_active)
        return [] if is_explained else sources.async_away()

    def _show(self, content: ContentKeys) -> None:
        """Take the content. A new reading is worth no write."""
        if (bool(content), content.get("text")) != (bool(self._content), self._content.get("text")):
            self._since = dt_util.utcnow()
            if not (content and self._content and _numbers_alone_differ(content, self._content)):
                self._memory.async_update(content=content)
        self._content = content


def _numbers_alone_differ(one: ContentKeys, other: ContentKeys) -> bool:
    return len({re.sub(r"[\d.,-]+", "", str(content.get("text"))) for content in (one, other)}) == 1
