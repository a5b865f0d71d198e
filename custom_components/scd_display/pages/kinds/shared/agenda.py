"""A calendar's page: each event that is due has a turn of its own.

- An event is due from `active_hours` before it starts until it ends, but for no more than its first
  day. So a trip neither hides an appointment nor keeps the page up all week.
- A page that always shows also has the events of the next day that has any. With none of those,
  it has the trip.
- Each event is acknowledged by itself. The due events are remembered, so that an acknowledgement
  or an alert outlasts a restart, and a calendar that is away.
"""

from contextlib import ExitStack
from dataclasses import replace
from datetime import timedelta

from homeassistant.const import STATE_OFF, STATE_UNAVAILABLE
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.util import dt as dt_util

from ...home.availability import has_value, is_away
from ...model.content import ContentKeys
from ...model.message import Message
from ...model.settings import Settings, ShowAs
from ...model.store import Memory
from .acknowledging import snooze_for
from .base import Builder, Neighbours, OnChange
from .calendar_events import CalendarEvent, ComingEvents
from .entity_builder import EntityBuilder

# Each kind has its own limit, so that birthdays and appointments do not crowd each other out.
_MOST_ALL_DAY, _MOST_WITH_A_TIME = 3, 2


def shows_events(page: Settings) -> bool:
    """Tell whether a page is about a calendar's events, and not its state or an attribute."""
    is_calendar = page.entity_id.startswith("calendar.")
    return is_calendar and not page.attribute and not page.state_words


class AgendaBuilder(Builder):
    """Chooses a calendar's events. `EntityBuilder` puts each into words."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        super().__init__(hass, settings)
        self._memory, self._coming = memory, ComingEvents(hass, settings)
        self._page = EntityBuilder(hass, settings)
        self._is_following = False

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        listeners = ExitStack()
        listeners.callback(self._page.async_follow(on_change))
        listeners.callback(self._coming.async_follow(on_change))
        self._is_following = True
        return listeners.close

    async def async_messages(self, neighbours: Neighbours = ()) -> list[Message] | None:
        hass, settings = self._hass, self._settings
        if not self._is_following:
            await self._coming.async_load()
        state = hass.states.get(settings.entity_id) or State(settings.entity_id, STATE_UNAVAILABLE)
        events = self._choose(self._known_events(state))
        if settings.only_shows_while_active:
            stored = [[one.start.isoformat(), one.end.isoformat(), one.title] for one in events]
            self._memory.async_update(events=stored)
        if not events:
            # There is nothing to say, unless a countdown is at its last moment.
            empty = State(state.entity_id, STATE_OFF, {"friendly_name": state.name})
            content = await self._page.async_content(neighbours, empty)
            return [Message(content=content)] if content else [] if has_value(state) else None
        messages: list[Message] = []
        for event in events:
            # A builder times one countdown, so ours is kept for the first event.
            page = EntityBuilder(hass, settings) if messages else self._page
            content = await page.async_content(neighbours, event.as_state(state))
            messages.append(self._message(state, event, content or {}))
        # The first event keeps the page's own name, by which a script may pin it.
        return [replace(messages[0], part=""), *messages[1:]]

    async def async_placeholder(self, neighbours: Neighbours = ()) -> ContentKeys:
        return await self._page.async_placeholder(neighbours)

    async def async_example(
        self, neighbours: Neighbours = (), state: State | None = None
    ) -> ContentKeys:
        content = None if state else await self.async_content(neighbours)
        return content or await self._page.async_example(neighbours, state)

    def _message(self, state: State, event: CalendarEvent, content: ContentKeys) -> Message:
        settings = self._settings
        if not settings.only_shows_while_active:
            return Message(content=content, part=event.key)
        return Message(
            content=content,
            part=event.key,
            is_alert=settings.alert,
            subjects=(f"{state.entity_id} {event.key}",),
            situation=event.key,
            snooze=snooze_for(state, None, settings.alert),
        )

    def _known_events(self, state: State) -> list[CalendarEvent]:
        """Return the events that are not over, in order."""
        remembered = [CalendarEvent.read(*one) for one in self._memory.data.get("events", ())]
        if not has_value(state):
            return _not_over(*remembered) if is_away(self._hass, state.entity_id) else []
        if not self._coming.has_loaded:
            return _not_over(*remembered, CalendarEvent.of_state(state))
        return _not_over(*self._coming.events) or _not_over(CalendarEvent.of_state(state))

    def _choose(self, events: list[CalendarEvent]) -> list[CalendarEvent]:
        settings, now = self._settings, dt_util.now()
        due_until = now + timedelta(hours=settings.active_hours, minutes=-settings.active_for)
        fresh = [one for one in events if not one.is_past_its_first_day]
        if settings.only_shows_while_active:
            chosen = [one for one in fresh if one.start <= due_until]
        elif settings.show_as == ShowAs.COUNTDOWN:  # which is hidden once its event has begun
            chosen = [one for one in fresh if one.is_all_day or one.start >= now][:1]
        else:
            day = fresh[0].start.date() if fresh else None
            chosen = [one for one in fresh if one.start <= due_until or one.start.date() == day]
            chosen = chosen or events[:1]
        all_day = [one for one in chosen if one.is_all_day]
        with_a_time = [one for one in chosen if not one.is_all_day]
        return sorted(all_day[:_MOST_ALL_DAY] + with_a_time[:_MOST_WITH_A_TIME])


def _not_over(*events: CalendarEvent | None) -> list[CalendarEvent]:
    return sorted({event for event in events if event and event.end > dt_util.now()})
