"""From a page's settings to its payload: whether the page shows, and with which content."""

from contextlib import ExitStack
from dataclasses import replace

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.helpers.event import async_track_entity_registry_updated_event

from ...payloads import Payload, part_name
from ..kinds import KINDS
from ..kinds.shared.acknowledging import Acknowledgements
from ..kinds.shared.base import Neighbours, OnChange
from ..model.content import ContentKeys
from ..model.message import Message
from ..model.settings import Settings
from ..model.status import PageReport, Status
from ..model.store import Memory
from .condition import Condition

LIFETIME = 15 * 60
ALERT_LIFETIME = 24 * 60 * 60  # an alert must outlast an outage of Home Assistant

_MOST_MESSAGES = 24  # so that a flood leaves room on the bridge for smoke, which goes first
_HALF_A_PLACE = 0.5e-6  # between the orders of two pages
_ALERT_BRIGHTNESS = 135  # a duty of 53%
_EXPIRING = {"keep": False, "lifetime": LIFETIME}


def preview_payload(settings: Settings, content: ContentKeys) -> ContentKeys:
    """Return the request that draws a page's content. An indicator is drawn as one character."""
    if not settings.is_indicator:
        return content | {"duration": settings.duration}
    return {"text" if len(content["icon"]) == 1 else "icon": content["icon"], "align": "left"}


class Source:
    """Knows what a page depends on, and what it should say now."""

    def __init__(
        self, hass: HomeAssistant, settings: Settings, memory: Memory | None = None
    ) -> None:
        """Without a memory, as in a preview, the page knows only the present states."""
        self._hass, self._settings, kind = hass, settings, KINDS[settings.kind]
        self._condition = Condition(hass, settings.name, settings.condition)
        self._memory = memory or Memory()
        self._builder = kind.builder(hass, settings, self._memory)
        self._acknowledgements = Acknowledgements(hass, self._memory, self._builder)
        # All that is going on, also where it is only counted. A new pair is news.
        self.situations: frozenset[tuple[str, str]] = frozenset()
        # Whether the page can go out of date, and whether it must be looked at each minute.
        self.is_live = not kind.runs_on_bridge or bool(settings.condition)
        self.follows_time = kind.follows_time or bool(settings.condition)

    @callback
    def async_follow(self, on_change: OnChange, on_urgent_change: OnChange) -> CALLBACK_TYPE:
        """Call back when the payload may differ, and return the function that stops that."""
        with ExitStack() as listeners:
            listeners.callback(self._condition.async_follow(on_change))
            listeners.callback(self._builder.async_follow(on_change))
            listeners.callback(self._acknowledgements.async_follow(on_urgent_change))
            if entity_id := self._settings.entity_id:  # for a new name, icon or display precision
                stop = async_track_entity_registry_updated_event(self._hass, entity_id, on_change)
                listeners.callback(stop)
            return listeners.pop_all().close

    async def async_report(
        self, neighbours: Neighbours = (), is_pinned: bool = False
    ) -> PageReport:
        """Return the page's status, and what it shows."""
        settings = self._settings
        if not settings.enabled:
            return PageReport(Status.DISABLED)
        built = await self._builder.async_messages(neighbours)
        if not await self._async_may_show([one for one in built or () if one.content]):
            # Nobody can see it now. An alert has ended, and is new when the condition returns.
            has_ended = settings.alert and not self._condition.lacks_a_value
            unseen = [] if has_ended else [replace(one, content={}) for one in built or ()]
            self._acknowledgements.async_apply(unseen)
            self.situations = frozenset()
            return PageReport(Status.CONDITION_FALSE)
        messages = [one for one in self._acknowledgements.async_apply(built or []) if one.content]
        if built is None:
            # The situations stay, so an entity that only comes back is no news. Hiding a pinned
            # page would release the pin. An alert of `--` would be a false alarm.
            wants_dashes = settings.when_unavailable == "dashes" or is_pinned
            if wants_dashes and not settings.alert and not settings.is_indicator:
                dashes = await self._builder.async_placeholder(neighbours)
                return PageReport(
                    Status.SHOWING, (Message(content=dashes, page_name=settings.name),)
                )
            return PageReport(Status.UNAVAILABLE)
        hidden = tuple(one for one in messages if one.is_acknowledged and not one.is_alert)
        visible = [one for one in messages if one.is_alert or not one.is_acknowledged]
        self.situations = frozenset((one.part, one.situation) for one in visible)
        if not visible:
            return PageReport(Status.ACKNOWLEDGED if hidden else Status.INACTIVE, hidden=hidden)
        named = tuple(
            replace(
                one, page_name=part_name(settings.name, one.part) if one.part else settings.name
            )
            for one in (await self._builder.async_arrange(visible))[:_MOST_MESSAGES]
        )
        return PageReport(Status.SHOWING, named, hidden=hidden)

    async def _async_may_show(self, messages: list[Message]) -> bool:
        """An alert that is showing stays while its condition cannot be judged."""
        is_met, memory = await self._condition.async_is_met(), self._memory
        if self._settings.alert and self._settings.condition:
            is_unsure = any(one.away_since for one in messages) or self._condition.lacks_a_value
            is_met |= bool(messages and memory.data.get("was_showing") and is_unsure)
            memory.async_update(was_showing=is_met and bool(messages))
        return is_met

    def payload(self, message: Message | None, order: float) -> Payload:
        """Add the page's keys to a message's content. Without a message, hide the page."""
        settings = self._settings
        if not settings.enabled or (settings.is_indicator and not message):
            return ""
        if settings.is_indicator and message:
            return message.content | _EXPIRING
        is_alert = message.is_alert if message else settings.alert
        keys: ContentKeys = {"duration": settings.duration, "order": order}
        keys |= (
            {"priority": "critical", "wake": True} if is_alert else {"priority": settings.priority}
        )
        if not message:  # a deleted page would give an event each time
            return {"text": "--", "hidden": True} | keys | _EXPIRING
        if message.part and not message.goes_first:
            keys["order"] = round(order + _HALF_A_PLACE, 7)
        if message.snooze:
            keys["snooze"] = message.snooze.total_seconds()
        if message.is_acknowledged:
            keys["acknowledged"] = True
        if is_alert:
            return (
                message.content
                | keys
                | {"brightness": _ALERT_BRIGHTNESS, "lifetime": ALERT_LIFETIME}
            )
        return message.content | keys | (_EXPIRING if self.is_live else {})

    async def async_preview(
        self, neighbours: Neighbours = (), state: State | None = None
    ) -> tuple[ContentKeys, Status]:
        """Return the content, or an example while there is none, and the present status.

        `state` takes the place of the entity's state in the content.
        """
        content = await self._builder.async_example(neighbours, state)
        return content, (await self.async_report(neighbours)).status

    async def async_all_messages(self) -> list[Message]:
        """Return all that the page has to say now, also the members that it would only count."""
        return [one for one in await self._builder.async_messages() or () if one.content]

    async def async_preview_payload(self) -> ContentKeys:
        """Return content with all of the user's choices, for the bridge to check."""
        return preview_payload(self._settings, await self._builder.async_example())
