"""One page for many entities, such as the open windows.

It names up to three active members, each in a turn of its own. With more it gives the count, and
names the newest. A hazard is always named.
"""

from collections import defaultdict
from contextlib import ExitStack
from dataclasses import replace

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import floor_registry as fr
from homeassistant.helpers import label_registry as lr

from ...payloads import AutomaticIcon
from ...values import parse_number
from ..home.availability import has_value
from ..home.hazards import is_on_a_detector
from ..home.labels import label_offers
from ..home.members import Members, async_members
from ..home.membership import appliance_doors
from ..model.choices import all_choices
from ..model.content import ContentKeys, add_label_and_icon
from ..model.message import Message
from ..model.problems import Problem, Problems
from ..model.settings import Settings, SummaryType
from ..model.status import Status
from ..model.store import Memory
from ..words.language import async_language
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
from .shared.comparing import comparable, extreme, quantity, repeats
from .shared.entity_builder import EntityBuilder
from .shared.episodes import Episode, Episodes
from .shared.silence import SILENT
from .shared.while_active import async_last_words

_EXTREMES = (SummaryType.LOWEST, SummaryType.HIGHEST)
_MOST_NAMES = 3
_EXAMPLE_STATES = {"binary_sensor": "on", "alarm_control_panel": "triggered"}

# The word that follows the count, the icon for members whose icons differ, and the state of a
# member in an example.
_STYLES: dict[str, tuple[str, str, str]] = {
    SummaryType.OPEN: ("open", "door-open", "open"),
    SummaryType.UNLOCKED: ("unlocked", "unlock", "unlocked"),
    SummaryType.HAZARDS: ("active", "warning", "on"),
    SummaryType.BATTERIES: ("low", "battery-low", "10"),
    SummaryType.LIGHTS: ("on", "bulb", "on"),
    SummaryType.PEOPLE: ("home", "home", "home"),
    SummaryType.ACTIVE: ("active", "info", ""),
}


class SummaryBuilder(Builder):
    """Gives a message for each active member, and then arranges them."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        if settings.what in _EXTREMES:
            settings = replace(settings, active_below=settings.what == SummaryType.LOWEST)
        super().__init__(hass, settings)
        self._members = Members(hass, settings.what, settings.target)
        self._episodes = Episodes(hass, settings, memory)
        self._current: dict[str, Episode] = {}
        self._sameness: dict[str, str] = {}
        self._doors = appliance_doors(hass)

    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        @callback
        def on_member(state: State | None) -> None:
            if self._settings.what not in _EXTREMES:  # those take only some of their members
                self._episodes.async_note(self._members.corrected(state))
            on_change()

        listeners = ExitStack()
        listeners.callback(self._members.async_follow(on_member))
        listeners.callback(self._episodes.async_follow(on_change))
        return listeners.close

    async def async_messages(self, neighbours: Neighbours = ()) -> list[Message] | None:
        """Return None if no member has a value."""
        hass, settings, episodes = self._hass, self._settings, self._episodes
        # An appliance's page takes its door out of the summaries.
        doors, self._doors = self._doors, appliance_doors(hass)
        self._members.async_update(force=doors != self._doors)
        states = self._members.states
        if settings.what in _EXTREMES:
            states = comparable(states)
            if not settings.alert and settings.threshold is None:
                return await self._async_extreme(states)
        left_out = {
            key for key, its in all_choices(hass).items() if its.get(settings.what) is False
        }
        self._current = {
            one.state.entity_id: one for one in episodes.async_current(states, left_out)
        }
        messages = await episodes.async_silent_messages(states, left_out)
        if self._current:
            active = [episode.state for episode in self._current.values()]
            names = await self._async_names(active, states)
            known = list({state.entity_id: state for state in (*states, *active)}.values())
            self._sameness = repeats(hass, known, {key: names[key][0] for key in self._current})
            for key, episode in self._current.items():
                content = await self._async_content(episode, names[key])
                message = episodes.message(episode, content, part=key)
                if settings.what == SummaryType.BATTERIES and is_on_a_detector(hass, episode.state):
                    message = replace(message, goes_first=True)
                messages.append(message)
        return messages if messages or not states or any(map(has_value, states)) else None

    async def async_arrange(self, messages: list[Message]) -> list[Message]:
        groups = defaultdict[str, list[Message]](list)  # by the part that their count would have
        for one in messages:
            groups[
                SILENT if one.situation == SILENT else "seen" if one.is_acknowledged else ""
            ].append(one)
        arranged: list[Message] = []
        for part, group in sorted(groups.items()):
            if part != SILENT:
                group = self._said_once(group)
            if self._settings.what in _EXTREMES and self._current and part != SILENT:
                states = [self._current[one.part].state for one in group]
                chosen = extreme(states, highest=self._settings.what == SummaryType.HIGHEST)
                group = [one for one in group if one.part == chosen.entity_id]
            is_hazard = self._settings.what == SummaryType.HAZARDS and part != SILENT
            if len(group) > _MOST_NAMES and not is_hazard:
                group = [await self._async_count(group, part), max(group, key=self._rank)]
            arranged += group
        return sorted(arranged, key=lambda one: (one.is_acknowledged, not one.goes_first))

    def async_fall_silent(self, subject: str) -> None:
        self._episodes.async_fall_silent(subject)

    async def async_placeholder(self, neighbours: Neighbours = ()) -> ContentKeys:
        settings = self._settings
        icon = settings.icon or (_STYLES[settings.what][1] if settings.what in _STYLES else "")
        return add_label_and_icon({"value": None}, [settings.label], icon)

    async def async_example(
        self, neighbours: Neighbours = (), state: State | None = None
    ) -> ContentKeys:
        """With no active member, draw the first member as if it were active."""
        messages = [one for one in await self.async_messages(neighbours) or () if one.content]
        if messages:
            return (await self.async_arrange(messages))[0].content
        states, style = self._members.states, _STYLES.get(self._settings.what)
        if not states or not style:
            return await self.async_placeholder()
        first = next((one for one in states if one.domain != "alarm_control_panel"), states[0])
        value = _EXAMPLE_STATES.get(first.domain) or style[2] or first.state
        return await self._async_plain(State(first.entity_id, value, first.attributes), states)

    async def _async_extreme(self, states: list[State]) -> list[Message] | None:
        """With no threshold, the lowest or highest reading always shows."""
        if not (readings := [one for one in states if parse_number(one.state) is not None]):
            return None if states else []
        chosen = extreme(readings, highest=self._settings.what == SummaryType.HIGHEST)
        return [Message(content=await self._async_plain(chosen, states))]

    def _said_once(self, messages: list[Message]) -> list[Message]:
        """Of members that say the same, keep the one that says most, or else the newest."""
        alike = defaultdict[str, list[Message]](list)
        for one in messages:
            alike[self._sameness.get(one.part, one.part)].append(one)
        return [
            replace(
                max(
                    same,
                    key=lambda one: (not one.part.startswith("binary_sensor."), self._rank(one)),
                ),
                subjects=tuple(subject for one in same for subject in one.subjects),
            )
            for same in alike.values()
        ]

    def _rank(self, message: Message) -> tuple[bool, float]:
        """The member to name beside a count is the newest, with a detector's battery first."""
        episode = self._current.get(message.part)
        began = episode.began if episode else message.since
        return message.goes_first, began.timestamp() if began else 0

    async def _async_names(self, active: list[State], states: list[State]) -> dict[str, list[str]]:
        """Return labels that tell the active members from the other members of their kind."""
        kinds = {(state.domain, quantity(state)) for state in active}
        alike = [state for state in states if (state.domain, quantity(state)) in kinds]
        known = {state.entity_id: state for state in (*alike, *active)}
        return label_offers(self._hass, await async_language(self._hass), list(known.values()))

    def _page_of(self, state: State) -> Settings:
        page = self._settings
        return Settings(
            kind="entity",
            display=page.display,
            name=page.name,
            entity_id=state.entity_id,
            icon=page.icon,
            state_words=page.state_words,
        )

    async def _async_content(self, episode: Episode, names: list[str]) -> ContentKeys:
        page, state = self._page_of(episode.state), episode.state
        is_number = self._episodes.is_number(state)
        content = None
        if not (episode.away_since and is_number):
            content = await EntityBuilder(self._hass, page).async_content(state=state)
        content = content or await async_last_words(self._hass, page, episode, is_number)
        return add_label_and_icon(content, self._labelled(names))

    async def _async_plain(self, state: State, states: list[State]) -> ContentKeys:
        names = (await self._async_names([state], states))[state.entity_id]
        return await self._async_content(Episode(state, "", None, state.last_changed), names)

    async def _async_count(self, group: list[Message], part: str) -> Message:
        """Acknowledging the count acknowledges the members that it has counted."""
        word, mixed_icon, _ = _STYLES.get(self._settings.what, _STYLES[SummaryType.ACTIVE])
        words = (await async_language(self._hass)).words(SILENT if part == SILENT else word)
        icons = {one.content.get("icon", "") for one in group}
        icon = icons.pop() if len(icons) == 1 else AutomaticIcon(mixed_icon)
        offers = self._labelled([f"{len(group)} {words[0]}", str(len(group))])
        subjects = tuple(sorted(subject for one in group for subject in one.subjects))
        return replace(
            max(group, key=self._rank),
            content=add_label_and_icon({}, offers, icon),
            part=part,
            subjects=subjects,
            situation=" ".join(subjects),
            away_since=None,
        )

    def _labelled(self, offers: list[str]) -> list[str]:
        """Put the user's label first. It is left out only if nothing stands with it."""
        label = self._settings.label
        return [*(f"{label} {offer}" for offer in offers), offers[-1]] if label else offers


def _title(hass: HomeAssistant, page: Settings, translate: Translate) -> Title:
    lookups = {
        "floor_id": fr.async_get(hass).async_get_floor,
        "area_id": ar.async_get(hass).async_get_area,
        "label_id": lr.async_get(hass).async_get_label,
        "device_id": dr.async_get(hass).async_get,
        "entity_id": hass.states.get,
    }
    found = (lookup(item) for key, lookup in lookups.items() for item in page.target.get(key, []))
    names = [getattr(item, "name_by_user", None) or item.name or "" for item in found if item]
    return Title(translate("what", page.what), names)


def _errors(hass: HomeAssistant, page: Settings) -> Problems:
    if SummaryType(page.what).needs_target and not page.target:
        yield "target", Problem("no_target")


def _warnings(hass: HomeAssistant, page: Settings) -> Problems:
    if not async_members(hass, page.what, page.target):
        yield "target" if page.target else "what", Problem("no_members")


def _explain(hass: HomeAssistant, page: Settings, status: Status) -> Explanation:
    if status is Status.UNAVAILABLE or page.what in _EXTREMES:
        return "no_reading", ""
    return f"inactive_{page.what}", ""


def _unused_fields(page: Settings) -> set[str]:
    has_numbers = page.what in (SummaryType.BATTERIES, SummaryType.ACTIVE, *_EXTREMES)
    always_shows = page.what in _EXTREMES and page.threshold is None and not page.alert
    return (set() if has_numbers else {"threshold"}) | ({"active_for"} if always_shows else set())


SUMMARY = PageKind(
    name="summary",
    fields=("what", "target", "alert"),
    folded_fields=("threshold", "active_for", "label", "icon", *TURN_FIELDS, *COMMON_FIELDS),
    builder=SummaryBuilder,
    title=_title,
    errors=_errors,
    warnings=_warnings,
    explain=_explain,
    unused_fields=_unused_fields,
)
