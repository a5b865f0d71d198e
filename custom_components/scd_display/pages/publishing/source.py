"""From a page's settings to its payload: whether the page shows, and with which content."""

from contextlib import ExitStack

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.helpers.event import async_track_entity_registry_updated_event

from ...payloads import Payload
from ..kinds import KINDS
from ..kinds.shared.base import Neighbours, OnChange
from ..model.content import ContentKeys
from ..model.settings import Settings
from ..model.status import PageReport, Status
from ..model.store import Memory
from .condition import Condition

LIFETIME = 15 * 60
ALERT_LIFETIME = 24 * 60 * 60  # an alert must outlast an outage of Home Assistant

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
        self._builder = kind.builder(hass, settings, memory or Memory())
        self.subjects: frozenset[str] = frozenset()  # as for a `Builder`
        # Whether the page can go out of date, and whether it must be looked at each minute.
        self.is_live = not kind.runs_on_bridge or bool(settings.condition) or not settings.enabled
        self.follows_time = kind.follows_time or bool(settings.condition)

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        """Call back when the payload may differ, and return the function that stops that."""
        with ExitStack() as listeners:
            listeners.callback(self._condition.async_follow(on_change))
            listeners.callback(self._builder.async_follow(on_change))
            if entity_id := self._settings.entity_id:  # for a new name, icon or display precision
                stop = async_track_entity_registry_updated_event(self._hass, entity_id, on_change)
                listeners.callback(stop)
            return listeners.pop_all().close

    async def async_report(
        self, neighbours: Neighbours = (), is_pinned: bool = False
    ) -> PageReport:
        """Return the page's status, and its content if it shows."""
        settings = self._settings
        if not settings.enabled:
            return PageReport(Status.DISABLED)
        content = await self._builder.async_content(neighbours)
        if not await self._condition.async_is_met():
            self.subjects = frozenset()
            return PageReport(Status.CONDITION_FALSE)
        if content is None:
            # The subjects stay, so an entity that only comes back is no news. Hiding a pinned page
            # would release the pin. An alert of `--` would be a false alarm.
            wants_dashes = settings.when_unavailable == "dashes" or is_pinned
            if wants_dashes and not settings.alert and not settings.is_indicator:
                return PageReport(Status.SHOWING, await self._builder.async_placeholder(neighbours))
            return PageReport(Status.UNAVAILABLE)
        self.subjects = self._builder.subjects if content else frozenset()
        return PageReport(Status.SHOWING, content) if content else PageReport(Status.INACTIVE)

    def payload(self, content: ContentKeys | None, order: float) -> Payload:
        """Add the page's keys to its content. Without content, hide the page."""
        settings = self._settings
        if settings.is_indicator:
            return content | _EXPIRING if content else ""
        keys = {"duration": settings.duration, "order": order, "priority": settings.sent_priority}
        keys |= {"wake": True} if settings.alert else {}
        if not content:  # a deleted page would give an event each time
            return {"text": "--", "hidden": True} | keys | _EXPIRING
        if settings.alert:
            return content | keys | {"lifetime": ALERT_LIFETIME}
        return content | keys | (_EXPIRING if self.is_live else {})

    async def async_preview(
        self, neighbours: Neighbours = (), state: State | None = None
    ) -> tuple[ContentKeys, Status]:
        """Return the content, or an example while there is none, and the present status.

        `state` takes the place of the entity's state in the content.
        """
        content = await self._builder.async_example(neighbours, state)
        return content, (await self.async_report(neighbours)).status

    async def async_preview_payload(self) -> ContentKeys:
        """Return content with all of the user's choices, for the bridge to check."""
        return preview_payload(self._settings, await self._builder.async_example())
