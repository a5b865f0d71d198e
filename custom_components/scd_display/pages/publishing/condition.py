"""A page's "show only when"."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from copy import deepcopy
from datetime import datetime, timedelta
from heapq import heappop, heappush
from typing import Any

import voluptuous as vol
from homeassistant.const import CONF_FOR, CONF_TARGET
from homeassistant.core import (
    CALLBACK_TYPE,
    CoreState,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
    valid_entity_id,
)
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import condition
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import (
    TrackTemplate,
    async_track_state_change_event,
    async_track_template_result,
)
from homeassistant.helpers.template import Template, render_complex
from homeassistant.helpers.trace import trace_clear
from homeassistant.util import dt as dt_util

from ...const import LOGGER
from ..home.availability import is_away
from ..home.members import ANY, Members
from ..model.wakeup import Wakeup

_MARGIN = timedelta(milliseconds=10)  # `for` is met only after its time, not at it


async def async_validate(hass: HomeAssistant, conditions: list[Any]) -> dict[str, Any]:
    """Join the stored conditions into one, or raise vol.Invalid or HomeAssistantError."""
    config = cv.CONDITION_SCHEMA({"condition": "and", "conditions": deepcopy(conditions)})
    return await condition.async_validate_condition_config(hass, config)


def single_conditions(conditions: object) -> Iterator[dict[str, Any]]:
    """Yield the enabled conditions inside `and`, `or` and `not`, however those are written."""
    for part in conditions if isinstance(conditions, list) else [conditions]:
        if isinstance(part, dict) and part.get("enabled") is not False:
            inner = [part[key] for key in ("conditions", "and", "or", "not") if key in part]
            yield from single_conditions(inner[0]) if inner else [part]


def _walk(config: object, key: object = None) -> Iterator[tuple[object, Any]]:
    """Yield every value in a condition, at any depth, with the key that it stands under."""
    yield key, config
    if isinstance(config, dict):
        for name, part in config.items():
            yield from _walk(part, name)
    elif isinstance(config, list):
        for part in config:
            yield from _walk(part)


class Condition:
    """A page's conditions. An empty list is met, and a condition that cannot be checked is not."""

    def __init__(self, hass: HomeAssistant, page: str, conditions: list[Any]) -> None:
        self._hass, self._page, self._conditions = hass, page, conditions
        self._check: Callable[..., bool | None] | None = None
        self._on_change: Callable[..., None] | None = None
        self._listeners = ExitStack()
        self._targets: list[Members] = []
        self._entity_ids: set[str] = set()
        self._templates: list[Template] = []
        self._durations: list[Any] = []  # the values of `for`
        self._deadlines: list[datetime] = []  # a heap of the times when a `for` may become true
        self._wakeup = Wakeup(hass)
        self._warned = False

    @callback
    def async_follow(self, on_change: Callable[..., None]) -> CALLBACK_TYPE:
        """Call back when the result may have changed, and return the function that stops that."""
        self._on_change = on_change
        self._listeners.callback(self._wakeup.async_follow(on_change))
        return self._stop

    async def async_is_met(self) -> bool:
        """Check the conditions."""
        if not self._conditions:
            return True
        for members in self._targets:
            members.async_update()
        try:
            check = self._check = self._check or await self._async_build()
            self._set_wakeup()
            trace_clear()  # each check adds to a trace that nobody reads
            is_met = check(self._hass, {}) is not False
        except (vol.Invalid, HomeAssistantError) as error:
            # While Home Assistant starts, it is normal that entities are missing.
            if self._on_change and self._hass.state is CoreState.running and not self._warned:
                self._warned = True
                LOGGER.warning("%r is hidden, since its condition fails: %s", self._page, error)
            return False
        finally:
            if not self._on_change:  # nobody follows it, so nobody would stop it
                self._stop()
        self._warned = False
        return is_met

    @property
    def lacks_a_value(self) -> bool:
        """Whether an entity that the conditions read is away, so that they cannot be trusted."""
        read = self._entity_ids.union(
            *(one.async_render_to_info().entities for one in self._templates)
        )
        return any(is_away(self._hass, entity_id) for entity_id in read)

    async def _async_build(self) -> Callable[..., bool | None]:
        config = await async_validate(self._hass, self._conditions)
        check = await condition.async_from_config(self._hass, config)
        if unload := getattr(check, "async_unload", None):  # 2026.2 has nothing to unload
            self._listeners.callback(unload)
        if self._on_change:
            self._listen(config, self._on_change)
        return check

    def _listen(self, config: dict[str, Any], on_change: Callable[..., None]) -> None:
        hass, on_stop, values = self._hass, self._listeners.callback, list(_walk(config))

        @callback
        def on_state(state: State | None) -> None:
            self._add_deadlines(state)
            on_change()

        @callback
        def on_event(event: Event[EventStateChangedData]) -> None:
            on_state(event.data["new_state"])

        # An entity can also be a threshold or a wanted state. A device's condition names its
        # entity by the registry's id.
        registry = er.async_get(hass)
        texts = {value for _, value in values if isinstance(value, str)}
        resolved = (er.async_resolve_entity_id(registry, text) for text in texts)
        entity_ids = {text for text in resolved if text and valid_entity_id(text)}
        on_stop(async_track_state_change_event(hass, entity_ids, on_event))

        self._entity_ids = entity_ids
        self._templates = [value for _, value in values if isinstance(value, Template)]
        templates = [TrackTemplate(template, None) for template in self._templates]
        on_stop(async_track_template_result(hass, templates, on_change).async_remove)

        self._targets = [Members(hass, ANY, value) for key, value in values if key == CONF_TARGET]
        for members in self._targets:
            on_stop(members.async_follow(on_state))
            entity_ids.update(members.entity_ids)

        self._durations = [value for key, value in values if key == CONF_FOR]
        for entity_id in entity_ids:
            self._add_deadlines(hass.states.get(entity_id))

    def _add_deadlines(self, state: State | None) -> None:
        if state is None:
            return
        for duration in self._durations:
            with suppress(vol.Invalid, HomeAssistantError):  # the check reports a faulty template
                if period := cv.positive_time_period(render_complex(duration)):
                    heappush(self._deadlines, state.last_changed + period + _MARGIN)

    def _set_wakeup(self) -> None:
        while self._deadlines and self._deadlines[0] <= dt_util.utcnow():
            heappop(self._deadlines)
        self._wakeup.async_set(self._deadlines[0] if self._deadlines else None)

    @callback
    def _stop(self) -> None:
        self._on_change = self._check = None
        self._listeners.close()
