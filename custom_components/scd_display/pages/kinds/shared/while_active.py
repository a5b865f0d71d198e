"""Show a page only while its entity is active."""

from contextlib import ExitStack
from dataclasses import replace

from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers.event import async_track_state_change_event

from ....payloads import StateName
from ...home.active import is_battery
from ...home.availability import has_value
from ...model.content import ContentKeys, words
from ...model.message import Message
from ...model.settings import Settings, ShowAs
from ...model.store import Memory
from ...words.language import async_language
from .base import Builder, Neighbours, OnChange
from .entity_builder import EntityBuilder
from .episodes import Episode, Episodes


async def async_last_words(
    hass: HomeAssistant,
    page: Settings,
    episode: Episode,
    is_number: bool,
    neighbours: Neighbours = (),
) -> ContentKeys:
    """Return an episode's last state in words. An old reading would be believed, so it is `--`."""
    builder = EntityBuilder(hass, replace(page, attribute="", show_as=ShowAs.STATE))
    if not (is_number and episode.away_since):
        return await builder.async_example(neighbours, episode.state)
    content = await builder.async_placeholder(neighbours)
    if not is_battery(episode.state):
        return content
    low = words([StateName(text) for text in (await async_language(hass)).words("low")])
    return content | low | ({} if page.icon else {"icon": "battery-low"})


class WhileActive(Builder):
    """Gives another builder's content while its entity has an episode."""

    def __init__(
        self, hass: HomeAssistant, settings: Settings, memory: Memory, page: Builder
    ) -> None:
        super().__init__(hass, settings)
        self._page, self._episodes = page, Episodes(hass, settings, memory)

    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        @callback
        def on_state(event: Event[EventStateChangedData]) -> None:
            self._episodes.async_note(event.data["new_state"])
            on_change()

        entity_id, listeners = self._settings.entity_id, ExitStack()
        listeners.callback(async_track_state_change_event(self._hass, entity_id, on_state))
        listeners.callback(self._page.async_follow(on_change))
        listeners.callback(self._episodes.async_follow(on_change))
        return listeners.close

    async def async_messages(self, neighbours: Neighbours = ()) -> list[Message] | None:
        settings, episodes = self._settings, self._episodes
        state = self._hass.states.get(settings.entity_id)
        states = [state] if state else []
        current = episodes.async_current(states)
        if silent := await episodes.async_silent_messages(states, label=settings.label):
            return [replace(silent[0], part="")]
        if not current:
            # A timer's own page hides it, just after the bridge has counted down to zero.
            if (
                state
                and state.domain == "timer"
                and state.state == "idle"
                and not settings.is_indicator
            ):
                return await self._page.async_messages(neighbours)
            return [] if has_value(state) else None
        [episode] = current
        content = None if episode.away_since else await self._page.async_content(neighbours)
        # An active page always says something, if only its state.
        is_number = episodes.is_number(episode.state)
        content = content or await async_last_words(
            self._hass, settings, episode, is_number, neighbours
        )
        message = episodes.message(episode, content)
        return [replace(message, snooze=None) if settings.is_indicator else message]

    def async_fall_silent(self, subject: str) -> None:
        self._episodes.async_fall_silent(subject)

    async def async_placeholder(self, neighbours: Neighbours = ()) -> ContentKeys:
        return await self._page.async_placeholder(neighbours)

    async def async_example(
        self, neighbours: Neighbours = (), state: State | None = None
    ) -> ContentKeys:
        return await self._page.async_example(neighbours, state)
