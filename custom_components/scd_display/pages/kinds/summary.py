"""One page for many entities, such as the open windows."""

from collections import Counter
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import timedelta
from typing import Any

from homeassistant.components.sensor.const import UNIT_CONVERTERS
from homeassistant.const import ATTR_DEVICE_CLASS, ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import floor_registry as fr
from homeassistant.helpers import label_registry as lr
from homeassistant.helpers.target import TargetSelection
from homeassistant.util import dt as dt_util

from ...const import DOMAIN
from ...payloads import AutomaticIcon
from ...values import parse_number
from ..home.active import Rule, is_active, next_change, rule_for
from ..home.availability import has_value
from ..home.icons import async_icon
from ..home.labels import label_offers
from ..home.members import Members, async_members
from ..model.content import IDLE, ContentKeys, add_label_and_icon
from ..model.problems import Problem, Problems
from ..model.settings import Settings, SummaryType
from ..model.status import Status
from ..model.store import Memory
from ..model.wakeup import Wakeup
from ..words.language import async_language
from .shared.alert import ActiveStates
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
from .shared.entity_builder import EntityBuilder

_EXTREMES = (SummaryType.LOWEST, SummaryType.HIGHEST)
_MOST_NAMES = 6  # more names than this stand on no display
# A binary sensor of these device classes repeats its device's entity of this domain or class.
_REPEATS = {"battery": "battery", "lock": "lock"} | dict.fromkeys(
    ("door", "garage_door", "opening", "window"), "cover"
)

# The word that follows the count, the icon for members whose icons differ, and the state of a
# member in an example.
_STYLES: dict[str, tuple[str, str, str]] = {
    SummaryType.OPEN: ("open", "door-open", "open"),
    SummaryType.UNLOCKED: ("unlocked", "unlock", "unlocked"),
    SummaryType.HAZARDS: ("alarms", "warning", "on"),
    SummaryType.BATTERIES: ("low", "battery-low", "10"),
    SummaryType.LIGHTS: ("on", "bulb", "on"),
    SummaryType.PEOPLE: ("home", "home", "home"),
    SummaryType.ACTIVE: ("active", "info", ""),
}


class SummaryBuilder(Builder):
    """Names its one active member, or counts several."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        self._is_extreme = settings.what in _EXTREMES
        if self._is_extreme:
            settings = replace(settings, active_below=settings.what == SummaryType.LOWEST)
        super().__init__(hass, settings)
        self._members = Members(hass, settings.what, settings.target)
        remembers = settings.alert or settings.what == SummaryType.HAZARDS
        self._remembered = ActiveStates(hass, settings, memory) if remembers else None
        self._wakeup = Wakeup(hass)

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:

        @callback
        def on_member(state: State | None) -> None:
            # At once, because a sensor may go away before the page is next looked at.
            is_member = state is not None and self._members.was_member(state.entity_id)
            if self._remembered and is_member and not self._is_extreme:
                self._remembered.async_note(state)
            on_change()

        listeners = ExitStack()
        listeners.callback(self._members.async_follow(on_member))
        listeners.callback(self._wakeup.async_follow(on_change))
        if self._remembered:
            listeners.callback(self._remembered.async_follow(on_change))
        return listeners.close

    async def async_content(self, neighbours: Neighbours = ()) -> ContentKeys | None:
        """Return IDLE if no member is active, and None if no member has a value."""
        states = self._states()
        active = self._active(states)
        self.subjects = frozenset(state.entity_id for state in active)
        if not active:
            return IDLE if not states or any(map(has_value, states)) else None
        if self._is_extreme:
            self.subjects = frozenset({"reading"})  # another room taking the lead is no news
        if self._is_extreme or self._settings.what == SummaryType.BATTERIES:
            active = [_extreme(active, highest=self._settings.what == SummaryType.HIGHEST)]
        if len(active) == 1:
            return await self._async_name(active[0], states)
        return await self._async_count(active, states)

    async def async_placeholder(self, neighbours: Neighbours = ()) -> ContentKeys:
        settings = self._settings
        icon = settings.icon or (_STYLES[settings.what][1] if settings.what in _STYLES else "")
        return add_label_and_icon({"value": None}, [settings.label], icon)

    async def async_example(
        self, neighbours: Neighbours = (), state: State | None = None
    ) -> ContentKeys:
        """With no active member, draw the first member as if it were active."""
        if content := await self.async_content(neighbours):
            return content
        states, style = self._states(), _STYLES.get(self._settings.what)
        if not states or not style:
            return await self.async_placeholder()
        first = states[0]
        value = "on" if first.domain == "binary_sensor" else style[2] or first.state
        return await self._async_name(State(first.entity_id, value, first.attributes), states)

    def _states(self) -> list[State]:
        entity_ids, settings = self._members.entity_ids, self._settings
        if settings.what in (SummaryType.OPEN, SummaryType.UNLOCKED):
            ignored = _appliance_doors(self._hass) - TargetSelection(settings.target).entity_ids
            entity_ids = [entity_id for entity_id in entity_ids if entity_id not in ignored]
        return list(filter(None, map(self._hass.states.get, entity_ids)))

    def _active(self, states: list[State]) -> list[State]:
        hass, settings = self._hass, self._settings
        if self._is_extreme:
            states = _comparable(states)
            if not settings.alert and settings.threshold is None:
                return [state for state in states if parse_number(state.state) is not None]
        if self._remembered:
            self._remembered.async_note_all(states)
            missing = self._remembered.async_missing()
            states = [*(s for s in states if s.entity_id not in missing), *missing.values()]
        active = [state for state in states if is_active(hass, state, settings)]
        changes = [next_change(state, settings) for state in states]
        if any(rule_for(state) in (Rule.TIME, Rule.EVENT) for state in active):  # it may say `18m`
            changes.append(dt_util.utcnow().replace(second=0, microsecond=0) + timedelta(minutes=1))
        self._wakeup.async_set(min(filter(None, changes), default=None))
        return _without_duplicates(hass, active)

    async def _async_names(self, active: list[State], states: list[State]) -> list[list[str]]:
        """Return each active member's names, which no other member with its icon could have."""
        kinds = {(state.domain, _quantity(state)) for state in active}
        alike = [state for state in states if (state.domain, _quantity(state)) in kinds]
        others = _without_duplicates(self._hass, alike)
        known = {state.entity_id: state for state in (*others, *active)}
        offers = label_offers(self._hass, await async_language(self._hass), list(known.values()))
        return [offers[state.entity_id] for state in active]

    def _member_settings(self, state: State) -> Settings:
        return Settings(
            kind="entity",
            display=self._settings.display,
            name=self._settings.name,
            entity_id=state.entity_id,
            icon=self._settings.icon,
            state_words=self._settings.state_words,
        )

    async def _async_name(self, state: State, states: list[State]) -> ContentKeys:
        page = EntityBuilder(self._hass, self._member_settings(state))
        is_away = not has_value(self._hass.states.get(state.entity_id))
        is_stale = is_away and self._remembered is not None and self._remembered.is_number(state)
        content = None if is_stale else await page.async_content(state=state)
        [names] = await self._async_names([state], states)
        return add_label_and_icon(content or await page.async_placeholder(), self._labelled(names))

    async def _async_count(self, active: list[State], states: list[State]) -> ContentKeys:
        word, mixed_icon, _ = _STYLES[self._settings.what]
        count, language = len(active), await async_language(self._hass)
        counted = f"{count} {language.words(word)[0]}"
        offers = []
        if count <= _MOST_NAMES:
            names = await self._async_names(active, states)
            lists = [
                ", ".join(own[min(step, len(own) - 1)] for own in names)
                for step in range(max(map(len, names)))
            ]
            offers = [f"{start} {listed}" for listed in lists for start in (f"{counted}:", count)]
        icons = {
            await async_icon(self._hass, self._member_settings(state), state=state)
            for state in active
        }
        icon = self._settings.icon or (icons.pop() if len(icons) == 1 else "")
        offers = self._labelled([*offers, counted, str(count)])
        return add_label_and_icon({}, offers, icon or AutomaticIcon(mixed_icon))

    def _labelled(self, offers: list[str]) -> list[str]:
        """Put the user's label first. It is left out only if nothing stands with it."""
        label = self._settings.label
        return [*(f"{label} {offer}" for offer in offers), offers[-1]] if label else offers


def _without_duplicates(hass: HomeAssistant, states: list[State]) -> list[State]:
    """Count a device once if a binary sensor repeats its cover, its lock or its battery level."""
    registry = er.async_get(hass)

    def device(state: State) -> str | None:
        entry = registry.async_get(state.entity_id)
        return entry.device_id if entry else None

    originals = {
        (device_id, _quantity(state) if state.domain == "sensor" else state.domain)
        for state in states
        if (device_id := device(state))
    }
    return [
        state
        for state in states
        if state.domain != "binary_sensor"
        or _quantity(state) not in _REPEATS
        or (device(state), _REPEATS[_quantity(state)]) not in originals
    ]


def _appliance_doors(hass: HomeAssistant) -> set[str]:
    """Return the doors of the appliances' pages. A washer's door is left open for days."""
    return {
        page.data["door"]
        for entry in hass.config_entries.async_entries(DOMAIN)
        for page in entry.subentries.values()
        if page.data.get("door")
    }


def _quantity(state: State) -> Any:
    attributes = state.attributes
    return attributes.get(ATTR_DEVICE_CLASS) or attributes.get(ATTR_UNIT_OF_MEASUREMENT)


def _comparable(states: list[State]) -> list[State]:
    """Keep the most common kind of reading, since an area has both degrees and watts."""
    readings = [
        state
        for state in states
        if ATTR_UNIT_OF_MEASUREMENT in state.attributes or parse_number(state.state) is not None
    ]
    counts = Counter(map(_quantity, readings))
    chosen = max(counts, key=lambda kind: (counts[kind], kind == "temperature"), default=None)
    return [state for state in readings if _quantity(state) == chosen]


def _extreme(states: list[State], highest: bool) -> State:
    """Return the lowest or highest reading. A battery that is only said to be low comes last."""
    unit = states[0].attributes.get(ATTR_UNIT_OF_MEASUREMENT)

    def rank(state: State) -> float:
        if (number := parse_number(state.state)) is None:
            return float("inf")
        if converter := UNIT_CONVERTERS.get(_quantity(state)):
            with suppress(HomeAssistantError):  # a unit that Home Assistant does not know
                number = converter.convert(
                    number, state.attributes.get(ATTR_UNIT_OF_MEASUREMENT), unit
                )
        return -number if highest else number

    return min(states, key=rank)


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
    return set() if has_numbers else {"threshold"}


SUMMARY = PageKind(
    name="summary",
    fields=("what", "target", "alert"),
    folded_fields=("threshold", "label", "icon", *TURN_FIELDS, *COMMON_FIELDS),
    builder=SummaryBuilder,
    title=_title,
    errors=_errors,
    warnings=_warnings,
    explain=_explain,
    unused_fields=_unused_fields,
)
