"""From a page's settings to its payload: whether the page shows, and with which content."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Protocol

from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers.event import (
    async_track_entity_registry_updated_event,
    async_track_state_change_event,
)

from ...display import Display
from ...payloads import Payload
from ..home.active import is_active, next_change
from ..home.entity_types import possible_states
from ..home.icons import async_icon
from ..kinds.appliance import ApplianceBuilder
from ..kinds.shared.alert import ActiveStates, TemplateAlert
from ..kinds.shared.entity_builder import EntityBuilder
from ..kinds.summary import SummaryBuilder
from ..kinds.template import TemplateBuilder
from ..model.content import IDLE, ContentKeys, add_label_and_icon
from ..model.settings import Kind, Settings, ShowAs
from ..model.status import PageReport, Status
from ..model.store import Memory
from ..model.wakeup import Wakeup
from ..words.language import async_language
from .condition import Condition

LIFETIME = 15 * 60
ALERT_LIFETIME = 24 * 60 * 60  # an alert must outlast an outage of Home Assistant

_EXPIRING = {"keep": False, "lifetime": LIFETIME}


class Page(Protocol):
    """The content of one kind of page."""

    def async_follow(self, on_change: Callable[..., None]) -> CALLBACK_TYPE:
        """Call back when the content may differ, and return the function that stops that."""
        ...

    async def async_content(self, neighbours: Sequence[Settings] = ()) -> ContentKeys | None:
        """Return None while the value is unavailable, and IDLE while there is nothing to say."""
        ...

    async def async_placeholder(self, neighbours: Sequence[Settings] = ()) -> ContentKeys:
        """Return the content for an unavailable value."""
        ...


class _FixedPage:
    """A clock or an indicator, which looks the same whether or not a value is available."""

    def __init__(self, hass: HomeAssistant, settings: Settings) -> None:
        self._hass, self._settings = hass, settings

    def async_follow(self, on_change: Callable[..., None]) -> CALLBACK_TYPE:
        return lambda: None

    async def async_content(self, neighbours: Sequence[Settings] = ()) -> ContentKeys:
        hass, settings = self._hass, self._settings
        if settings.kind == Kind.INDICATOR:
            icon = await async_icon(hass, settings, "info")
            if icon.startswith("mdi:") and "," not in icon:
                icon += ", info"  # the bridge may have no icon like it
            return {"icon": icon, "blink": settings.blink}
        clock = {
            "clock": settings.clock,
            "timezone": settings.timezone or hass.config.time_zone,
            "language": (await async_language(hass)).code,
            "blink_colon": settings.blink,
            "align": "center",
        }
        return add_label_and_icon(clock, [settings.label], settings.icon)

    async_placeholder = async_content


class _WhileActive:
    """Shows another page only while its entity is active."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory, page: Page) -> None:
        self._hass, self._settings, self._page = hass, settings, page
        self._held = ActiveStates(hass, settings, memory) if settings.alert else None
        self._wakeup = Wakeup(hass)
        self.topics = frozenset({settings.name})

    def async_follow(self, on_change: Callable[..., None]) -> CALLBACK_TYPE:
        @callback
        def on_state(event: Event[EventStateChangedData]) -> None:
            if self._held:
                self._held.async_note(event.data["new_state"])
            on_change()

        entity_id, listeners = self._settings.entity_id, ExitStack()
        listeners.callback(async_track_state_change_event(self._hass, entity_id, on_state))
        for part in (self._page, self._wakeup, self._held):
            if part:
                listeners.callback(part.async_follow(on_change))
        return listeners.close

    async def async_content(self, neighbours: Sequence[Settings] = ()) -> ContentKeys | None:
        hass, settings = self._hass, self._settings
        state, last = hass.states.get(settings.entity_id), None
        if self._held:
            self._held.async_note(state)
            last = self._held.async_missing().get(settings.entity_id)
            if last and self._held.is_number(last):
                return await self._page.async_placeholder(neighbours)
        self._wakeup.async_set(next_change(last or state, settings))
        active = is_active(hass, last or state, settings)
        if active is None:
            return None
        # A timer's own page hides it, just after the bridge has counted down to zero.
        has_run_out = state is not None and state.domain == "timer" and state.state == "idle"
        if not active and not (has_run_out and settings.kind == Kind.ENTITY):
            return IDLE
        if state and state.state in possible_states(state):  # from `armed_away` to `triggered`
            self.topics = frozenset({state.state})
        content = None if last else await self._page.async_content(neighbours)
        if active and not content:
            # An active page always says something, if only its state.
            plain = replace(settings, attribute="", show_as=ShowAs.STATE)
            content = await EntityBuilder(hass, plain).async_content(neighbours, last)
        return content

    async def async_placeholder(self, neighbours: Sequence[Settings] = ()) -> ContentKeys:
        return await self._page.async_placeholder(neighbours)


def _make_page(hass: HomeAssistant, settings: Settings, memory: Memory) -> Page:
    match settings.kind:
        case Kind.SUMMARY:
            return SummaryBuilder(hass, settings, memory)
        case Kind.APPLIANCE:
            return ApplianceBuilder(hass, settings, memory)
        case Kind.TEMPLATE:
            return (
                TemplateAlert(hass, settings, memory)
                if settings.alert
                else TemplateBuilder(hass, settings)
            )
        case Kind.ENTITY:
            return EntityBuilder(hass, settings)
    return _FixedPage(hass, settings)


class Source:
    """Knows what a page depends on, and what it should say now."""

    def __init__(
        self, hass: HomeAssistant, settings: Settings, memory: Memory | None = None
    ) -> None:
        """Follow nothing yet. Without a memory, the page knows only the present states."""
        self._hass, self._settings = hass, settings
        memory = memory or Memory()
        self._condition = Condition(hass, settings.name, settings.condition)
        self._page = self._filtered_page = _make_page(hass, settings, memory)
        wants_active = settings.alert or settings.only_while_active
        if settings.entity_id and (
            settings.kind == Kind.INDICATOR or (settings.kind == Kind.ENTITY and wants_active)
        ):
            self._filtered_page = _WhileActive(hass, settings, memory, self._page)
        self.topics: frozenset[str] = frozenset()  # what the page reports; a new topic is news

    @property
    def is_live(self) -> bool:
        """Whether the page can go out of date. The bridge keeps a clock true by itself."""
        settings = self._settings
        return settings.kind != Kind.CLOCK or bool(settings.condition) or not settings.enabled

    @property
    def depends_on_time(self) -> bool:
        """Whether the page must be looked at each minute, for a condition or a date."""
        settings = self._settings
        return bool(settings.condition) or settings.kind in (Kind.ENTITY, Kind.APPLIANCE)

    @property
    def priority(self) -> str:
        """The priority that the page is sent with."""
        return "critical" if self._settings.alert else self._settings.priority

    @callback
    def async_follow(self, on_change: Callable[..., None]) -> CALLBACK_TYPE:
        """Call back when the payload may differ, and return the function that stops that."""
        listeners = ExitStack()
        listeners.callback(self._condition.async_follow(on_change))
        listeners.callback(self._filtered_page.async_follow(on_change))
        if entity_id := self._settings.entity_id:  # for a new name, icon or display precision
            stop = async_track_entity_registry_updated_event(self._hass, entity_id, on_change)
            listeners.callback(stop)
        return listeners.close

    async def async_report(
        self, neighbours: Sequence[Settings] = (), is_pinned: bool = False
    ) -> PageReport:
        """Return the page's status, and its content if it shows."""
        settings = self._settings
        if not settings.enabled or settings.kind not in Kind:  # a later release may add kinds
            return PageReport(Status.DISABLED)
        content = await self._filtered_page.async_content(neighbours)
        if not await self._condition.async_is_met():
            self.topics = frozenset()
            return PageReport(Status.CONDITION_FALSE)
        if content is None:
            # The topics stay, so an entity that only comes back is no news. Hiding a pinned page
            # would release the pin. An alert of `--` would be a false alarm.
            wants_dashes = settings.when_unavailable == "dashes" or is_pinned
            if wants_dashes and not settings.alert and settings.kind != Kind.INDICATOR:
                return PageReport(Status.SHOWING, await self._page.async_placeholder(neighbours))
            return PageReport(Status.UNAVAILABLE)
        if not content:
            self.topics = frozenset()
            return PageReport(Status.INACTIVE)
        if isinstance(self._filtered_page, SummaryBuilder | ApplianceBuilder | _WhileActive):
            self.topics = self._filtered_page.topics
        else:
            self.topics = frozenset({settings.name})
        return PageReport(Status.SHOWING, content)

    def payload(self, content: ContentKeys | None, position: int = 0) -> Payload:
        """Add the page's keys to its content. Without content, hide the page.

        `position` ranks pages of equal order.
        """
        if self._settings.kind == Kind.INDICATOR:
            return content | _EXPIRING if content else ""
        keys = self._page_keys(position) | ({"wake": True} if self._settings.alert else {})
        if not content:  # a hidden page keeps its place, which a deleted page would lose
            return {"text": "--", "hidden": True} | keys | _EXPIRING
        if self._settings.alert:
            return content | keys | {"lifetime": ALERT_LIFETIME}
        return content | keys | (_EXPIRING if self.is_live else {})

    async def async_preview(
        self, neighbours: Sequence[Settings] = (), state: State | None = None
    ) -> tuple[ContentKeys, Status]:
        """Return the content, or an example while there is none, and the present status.

        `state` takes the place of the entity's state in the content.
        """
        page = self._page
        if state and isinstance(page, EntityBuilder):
            content = await page.async_content(neighbours, state)
        else:
            content = await page.async_content(neighbours)
        if not content and isinstance(page, SummaryBuilder | ApplianceBuilder):
            content = await page.async_example()
        status = (await self.async_report(neighbours)).status
        return content or await page.async_placeholder(neighbours), status

    async def async_trial_payload(self, display: Display) -> Payload:
        """Return a payload with all of the user's choices, for the bridge to validate."""
        content, _ = await self.async_preview()
        if self._settings.kind == Kind.INDICATOR:
            return content | _EXPIRING
        # A bridge that cannot hide a page would get a deletion, which validates nothing.
        is_pinned = display.state is not None and display.state.pinned == self._settings.name
        hidden = display.capabilities.can_hide_pages and not is_pinned
        return content | self._page_keys(0) | _EXPIRING | {"hidden": hidden}

    def _page_keys(self, position: int) -> ContentKeys:
        order = int(self._settings.order)
        return {
            "duration": self._settings.duration,
            "order": order + position / 1000 if position else order,
            "priority": self.priority,
        }
