"""The complete content of an entity's page: its value, its label and its icon."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.helpers.event import async_track_state_change_event

from ...home.entity_types import corrected_state, entity_type, names_its_quantity, sensor_type
from ...home.entity_values import (
    attribute_class,
    attribute_name,
    attribute_shown,
    entity_content,
    moment_shown,
    number_shown,
    series_shown,
    shows_state,
    text_content,
    unit_shown,
    users_words,
    value_shown,
)
from ...home.icons import async_icon
from ...home.labels import distinct_labels, subject_of
from ...home.name_words import mentions
from ...home.names import Subject
from ...model.content import ContentKeys, add_label_and_icon, is_words
from ...model.settings import Settings, ShowAs
from ...words.language import Language, async_language
from .base import Builder, Neighbours, OnChange
from .countdown import CountdownTimer
from .history import History
from .lookups import FirstItem, Forecast, Lookup, forecast_type

_LOOKUPS: dict[str, type[Lookup]] = {
    ShowAs.CHART: History,
    ShowAs.FIRST_ITEM: FirstItem,
    ShowAs.FORECAST: Forecast,
}


class EntityBuilder(Builder):
    """Builds the content of one entity's page."""

    def __init__(self, hass: HomeAssistant, settings: Settings) -> None:
        super().__init__(hass, settings)
        lookup = _LOOKUPS.get(settings.show_as)
        self._lookup = lookup(hass, settings) if lookup else None
        self._countdown = CountdownTimer(hass)
        self._is_following = False

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        entity_id, following = self._settings.entity_id, ExitStack()
        entity_ids = [entity_id, *entity_type(State(entity_id, "")).depends_on]
        following.callback(async_track_state_change_event(self._hass, entity_ids, on_change))
        following.callback(self._countdown.async_follow(on_change))
        if self._lookup:
            following.callback(self._lookup.async_follow(on_change))
        self._is_following = True
        return following.close

    async def async_content(
        self, neighbours: Neighbours = (), state: State | None = None
    ) -> ContentKeys | None:
        """`state` replaces the entity's own state."""
        hass, settings = self._hass, self._settings
        if not (state := state or hass.states.get(settings.entity_id)):
            return None
        language = await async_language(hass)
        if self._lookup and not self._is_following:
            await self._lookup.async_load()
        target = moment_shown(state, settings) if settings.show_as == ShowAs.COUNTDOWN else None
        if not (content := self._countdown.update(self._value(state, language), target)):
            return content
        labels = self._labels(state, content, neighbours, language)
        return add_label_and_icon(content, labels, await async_icon(hass, settings, state=state))

    async def async_placeholder(self, neighbours: Neighbours = ()) -> ContentKeys:
        hass, settings = self._hass, self._settings
        state = hass.states.get(settings.entity_id) or State(settings.entity_id, STATE_UNAVAILABLE)
        labels = self._labels(state, None, neighbours, await async_language(hass))
        return add_label_and_icon({"value": None}, labels, await async_icon(hass, settings))

    async def async_example(
        self, neighbours: Neighbours = (), state: State | None = None
    ) -> ContentKeys:
        content = await self.async_content(neighbours, state)
        return content or await self.async_placeholder(neighbours)

    def _value(self, state: State, language: Language) -> ContentKeys | None:
        hass, settings = self._hass, self._settings
        shown = corrected_state(hass, state)
        if shows_state(settings) and (text := users_words(settings, state, shown).get("text")):
            return text_content(text)
        content = entity_content(hass, shown, settings, language)
        return self._lookup.content(content) if content and self._lookup else content

    def _labels(
        self,
        state: State,
        content: ContentKeys | None,
        neighbours: Neighbours,
        language: Language,
    ) -> Sequence[str]:
        """Return the user's label, or the automatic label from long to short, or none."""
        hass, settings = self._hass, self._settings
        if not settings.auto_label:
            return [settings.label]
        others = [
            (other, page)
            for page in neighbours
            if page.kind == settings.kind
            and (page.entity_id, page.attribute) != (settings.entity_id, settings.attribute)
            and (other := hass.states.get(page.entity_id))
        ]
        subject = _subject(hass, language, state, settings)
        if settings.label:
            # Pages that were added together share the label that the user typed.
            if not any(page.auto_label and page.label == settings.label for _, page in others):
                return [settings.label]
        elif (
            content
            and not subject.is_typed
            and self._explains_itself(state, content, others, language)
        ):
            return []
        look = _look(hass, state, settings)
        alike = [other for other in others if _look(hass, *other) == look]
        subjects = {subject, *(_subject(hass, language, *other) for other in alike)}
        subjects |= {
            Subject(page.label, is_typed=True)
            for page in neighbours
            if page.label not in ("", settings.label)
        }
        labels = distinct_labels(frozenset(subjects))[subject]
        return [*(f"{settings.label} {label}".strip() for label in labels), labels[-1]]

    def _explains_itself(
        self,
        state: State,
        content: ContentKeys,
        others: Sequence[tuple[State, Settings]],
        language: Language,
    ) -> bool:
        """Tell whether a page is clear without a label, as the only temperature on a display is."""
        hass, settings, kind = self._hass, self._settings, entity_type(state)
        if kind.has_title and "text" in content:
            return True
        unit = unit_shown(hass, state, settings)
        alike = [
            other
            for other, page in others
            if page.show_as == settings.show_as and unit_shown(hass, other, page) == unit
        ]
        is_reading = bool(unit) and "value" in content and not is_words(content)
        if kind.explains_itself:
            has_twin = any(other.domain == state.domain for other in alike)
            return (is_reading or "text" in content) and not has_twin
        is_clear = not settings.attribute and names_its_quantity(kind, unit, language)
        is_of_a_thing = mentions(state.name, "appliances things")  # `-18°C` is not the weather
        return is_reading and is_clear and not (kind.needs_label or is_of_a_thing or alike)


def _look(hass: HomeAssistant, state: State, page: Settings) -> str:
    """Return what pages share if only their labels can tell them apart: a unit, or their words."""
    wordings = entity_type(state).wordings
    return unit_shown(hass, state, page) or ("contact" if wordings == "cover" else wordings)


def _subject(hass: HomeAssistant, language: Language, state: State, page: Settings) -> Subject:
    if not page.attribute:
        return subject_of(hass, language, corrected_state(hass, state))
    subject = subject_of(hass, language, state, sensor_type(attribute_class(page.attribute)))
    owner = subject.name if subject.is_typed or not entity_type(state).explains_itself else ""
    return subject._replace(name=f"{owner} {attribute_name(hass, state, page.attribute)}".strip())


def show_as_options(state: State, settings: Settings) -> list[ShowAs]:
    """Return the ways to show an entity or its attribute, as far as its present value tells."""
    options = {ShowAs.VALUE, *(() if settings.attribute else entity_type(state).show_as)}
    if not forecast_type(state) and state.state != STATE_UNAVAILABLE:
        options.discard(ShowAs.FORECAST)
    drawn = replace(settings, show_as=ShowAs.BAR)
    has_states = bool(entity_type(state).states) and not attribute_shown(state, drawn)
    is_unknown = value_shown(state, drawn) is None and not has_states
    if is_unknown or number_shown(state, drawn) is not None:
        options |= {ShowAs.BAR, ShowAs.CHART}
    if series_shown(state, drawn) is not None:
        options.add(ShowAs.CHART)
    may_be_time = is_unknown and (settings.attribute or not entity_type(state).states)
    if may_be_time or moment_shown(state, settings):
        options.add(ShowAs.COUNTDOWN)
    return [option for option in ShowAs if option in options]


def can_show(state: State, settings: Settings) -> bool:
    """Tell whether an entity can be shown in the chosen way."""
    return settings.show_as in show_as_options(state, settings)
