"""Send an open editor its lists, and send them again whenever they change."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_call_later, async_track_time_change

from ..bridge import Bridge
from ..const import DOMAIN
from ..display import Display
from ..pages.authoring.naming import display_name
from ..pages.home.targets import group_members
from ..pages.kinds.shared.comparing import quantity
from ..pages.model.status import PAGE_CHANGED
from ..pages.words.language import async_language
from .entity_list import Scope, all_scopes, entity_rows, stored_summaries
from .overview import Examples, async_describe_display

BURST_SECONDS = 0.1  # changes within this time are sent together

type Send = Callable[[dict[str, Any]], None]


def _bridges(hass: HomeAssistant) -> list[Bridge]:
    return [entry.runtime_data for entry in hass.config_entries.async_loaded_entries(DOMAIN)]


def all_displays(hass: HomeAssistant) -> dict[str, tuple[Bridge, Display]]:
    """Return the displays of all bridges, by their unique ids."""
    return {
        display.unique_id: (bridge, display)
        for bridge in _bridges(hass)
        for display in bridge.displays.values()
        if bridge.has_display(display)
    }


class Subscription(ABC):
    """Sends lists when they may have changed, unless they are the same as before."""

    def __init__(self, hass: HomeAssistant, send: Send) -> None:
        self._hass, self._send = hass, send
        self._sent: dict[str, Any] | None = None
        self._lock = asyncio.Lock()
        self._cancel_timer: CALLBACK_TYPE | None = None
        self._stopped = False
        # `_async_lists` fills the second each time, with listeners for what it has listed.
        self._listeners, self._renewed_listeners = ExitStack(), ExitStack()
        on_stop = self._listeners.callback
        on_stop(self._renewed_listeners.close)
        on_stop(async_dispatcher_connect(hass, PAGE_CHANGED, self._on_page))
        on_stop(async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._on_entry))

    @callback
    def __call__(self) -> None:
        """End the subscription. This is how Home Assistant does that."""
        self._stopped = True
        self._listeners.close()
        if self._cancel_timer:
            self._cancel_timer()

    async def async_send(self, *_: object) -> None:
        """Send the lists now, if they have changed."""
        if self._cancel_timer:
            self._cancel_timer()
            self._cancel_timer = None
        async with self._lock:
            if self._stopped:
                return
            self._renewed_listeners.close()
            lists = await self._async_lists()
            if lists != self._sent and not self._stopped:
                self._sent = lists
                self._send(lists)

    @abstractmethod
    async def _async_lists(self) -> dict[str, Any]:
        """Return the lists as they are now."""

    @abstractmethod
    def _on_page(self, entry_id: str, subentry_id: str) -> None:
        """Take note that a page says something else."""

    @callback
    def _on_entry(self, change: object, entry: ConfigEntry) -> None:
        if entry.domain == DOMAIN:
            self._on_change()

    @callback
    def _on_change(self, *_: object) -> None:
        if not self._cancel_timer:
            self._cancel_timer = async_call_later(self._hass, BURST_SECONDS, self.async_send)


class PageSubscription(Subscription):
    """Lists all displays, and describes the named one, or else a config entry's first."""

    def __init__(
        self, hass: HomeAssistant, send: Send, display_id: str | None, entry_id: str | None
    ) -> None:
        super().__init__(hass, send)
        self._display_id, self._entry_id = display_id, entry_id
        self._examples: Examples = {}
        each_minute = async_track_time_change(hass, self._on_change, second=0)  # for clocks
        self._listeners.callback(each_minute)

    async def _async_lists(self) -> dict[str, Any]:
        self._follow_displays()
        displays = all_displays(self._hass)
        if self._display_id is None:
            own = [key for key in displays if displays[key][0].entry.entry_id == self._entry_id]
            self._display_id = next(iter(own or displays), None)
        chosen = displays.get(self._display_id or "")
        return {
            "displays": [
                {"id": key, "name": display_name(bridge, display.info.id)}
                for key, (bridge, display) in displays.items()
            ],
            "display": await async_describe_display(*chosen, self._examples) if chosen else None,
        }

    def _follow_displays(self) -> None:
        hass, on_stop = self._hass, self._renewed_listeners.callback
        for bridge in _bridges(hass):
            on_stop(async_dispatcher_connect(hass, bridge.display_added_signal, self._on_change))
            for display in bridge.displays.values():
                on_stop(async_dispatcher_connect(hass, display.changed_signal, self._on_change))

    @callback
    def _on_page(self, entry_id: str, subentry_id: str) -> None:
        self._examples.pop(subentry_id, None)
        self._on_change()


class EntitySubscription(Subscription):
    """Lists the entities of one scope, or else of all."""

    def __init__(self, hass: HomeAssistant, send: Send, scope: Scope | None) -> None:
        super().__init__(hass, send)
        self._scope = scope
        self._summaries: dict[str, Scope] = {}
        self._descriptions: dict[str, object] = {}

    async def _async_lists(self) -> dict[str, Any]:
        hass = self._hass
        language = await async_language(hass)
        if self._stopped:
            return {}
        self._summaries = stored_summaries(hass)
        scopes = [self._scope] if self._scope else all_scopes(hass)
        members = [scope.members(hass) for scope in scopes]
        for found in members:
            self._renewed_listeners.callback(found.async_follow(self._on_member))
        rows = entity_rows(hass, language, zip(scopes, members, strict=True))
        listed = filter(None, (hass.states.get(row["entity_id"]) for row in rows))
        self._descriptions |= {state.entity_id: _description(state) for state in listed}
        return {"rows": rows}

    @callback
    def _on_page(self, entry_id: str, subentry_id: str) -> None:
        if subentry_id in self._summaries:
            self._on_change()

    @callback
    def _on_member(self, state: State | None) -> None:
        if state is None:
            self._descriptions.clear()
            self._on_change()
        elif self._descriptions.get(state.entity_id) != (description := _description(state)):
            self._descriptions[state.entity_id] = description
            self._on_change()


def _description(state: State) -> object:
    """Return the parts of a state that its row depends on. A new reading changes no row."""
    return state.name, quantity(state), group_members(state)
