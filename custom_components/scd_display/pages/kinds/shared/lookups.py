"""Content that is not in an entity's state: today's forecast, and a to-do list's first item."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import ExitStack
from datetime import date, time, timedelta
from typing import Any

from homeassistant.components.weather.const import WeatherEntityFeature
from homeassistant.const import ATTR_ENTITY_ID, ATTR_SUPPORTED_FEATURES
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.helpers.event import (
    async_track_state_change_event,
    async_track_state_report_event,
    async_track_time_interval,
)
from homeassistant.util import dt as dt_util

from ....const import LOGGER
from ....values import parse_number
from ...home.entity_values import text_content
from ...model.content import IDLE, ContentKeys, words
from ...model.settings import Settings
from ...words.moments import parse_moment

_FORECAST_TYPES = {
    WeatherEntityFeature.FORECAST_DAILY: "daily",
    WeatherEntityFeature.FORECAST_TWICE_DAILY: "twice_daily",
    WeatherEntityFeature.FORECAST_HOURLY: "hourly",
}


class Loader(ABC):
    """Data that is loaded in the background, so that a slow source delays no page."""

    refresh_interval = timedelta(minutes=30)
    # Whether to load again when the entity's state changes, and when it is written unchanged.
    follows_changes = True
    follows_reports = True

    def __init__(self, hass: HomeAssistant, settings: Settings) -> None:
        self._hass, self._settings = hass, settings

    @abstractmethod
    async def async_load(self) -> None:
        """Load the data."""

    @callback
    def async_follow(self, on_change: Callable[[], None]) -> CALLBACK_TYPE:
        """Load the data now and when it may have changed. Return the function that stops that."""
        hass, entity_id, is_stale = self._hass, self._settings.entity_id, False
        loading: asyncio.Task[None] | None = None

        async def async_load_until_current() -> None:
            nonlocal is_stale
            while is_stale:
                is_stale = False
                await self.async_load()
                on_change()

        @callback
        def refresh(*_: object) -> None:
            nonlocal is_stale, loading
            is_stale = True
            if not loading or loading.done():
                loading = hass.async_create_background_task(async_load_until_current(), "SCD page")

        following = ExitStack()
        following.callback(lambda: loading and loading.cancel())
        following.callback(async_track_time_interval(hass, refresh, self.refresh_interval))
        if self.follows_changes:
            following.callback(async_track_state_change_event(hass, entity_id, refresh))
        if self.follows_reports:
            following.callback(async_track_state_report_event(hass, entity_id, refresh))
        refresh()
        return following.close

    async def _async_call(self, domain: str, action: str, **data: Any) -> dict[str, Any]:
        """Return an action's response for the entity, which is empty if the action fails."""
        entity_id = self._settings.entity_id
        try:
            response: Any = await self._hass.services.async_call(
                domain, action, {ATTR_ENTITY_ID: entity_id, **data}, True, return_response=True
            )
        except Exception as error:  # an integration may let its library's errors through
            LOGGER.debug("%s.%s failed for %s: %s", domain, action, entity_id, error)
            return {}
        return dict(response.get(entity_id, {}))


class Lookup(Loader):
    """Loaded data that replaces the value of an entity's page."""

    @abstractmethod
    def content(self, plain: ContentKeys) -> ContentKeys | None:
        """Return the page's content, given the content that the entity's state alone gives."""


class FirstItem(Lookup):
    """The first item of a to-do list that is not done."""

    _items: list[dict[str, Any]] | None = None

    async def async_load(self) -> None:
        """Load the open items."""
        response = await self._async_call("todo", "get_items", status="needs_action")
        self._items = response.get("items")

    def content(self, plain: ContentKeys) -> ContentKeys | None:
        """Return the first item, or IDLE if the list is empty."""
        if self._items is None:
            return None
        return text_content(self._items[0].get("summary") or "") if self._items else IDLE


def forecast_type(state: State | None) -> str | None:
    """Return the best kind of forecast that a weather entity has."""
    features = state.attributes.get(ATTR_SUPPORTED_FEATURES, 0) if state else 0
    return next((name for feature, name in _FORECAST_TYPES.items() if features & feature), None)


class Forecast(Lookup):
    """Today's highest and lowest temperature."""

    _kind: str | None = None
    _periods: tuple[dict[str, Any], ...] = ()

    async def async_load(self) -> None:
        """Load the forecast."""
        kind = forecast_type(self._hass.states.get(self._settings.entity_id))
        response = await self._async_call("weather", "get_forecasts", type=kind) if kind else {}
        self._kind, self._periods = kind, tuple(response.get("forecast", ()))

    def content(self, plain: ContentKeys) -> ContentKeys | None:
        """Return the high as the text and the low as the value, so each can have its own turn."""
        highs: list[int] = []
        lows: list[int] = []
        for period, day in zip(self._periods, self._days(), strict=True):
            if day != dt_util.now().date():
                continue
            is_night = self._kind == "twice_daily" and period.get("is_daytime") is False
            for key, found in (("temperature", lows if is_night else highs), ("templow", lows)):
                if (number := parse_number(period.get(key))) is not None:
                    found.append(round(number))
        if not highs and not lows:
            return None
        high, low = f"↑{max(highs + lows)}", f"↓{min(highs + lows)}"
        if not highs or len(highs + lows) == 1:
            alone = high if highs else low
            return words([f"{alone}°", alone])
        return {"text": f"{high}°", "short": [high]} | words([f"{low}°", low])

    def _days(self) -> list[date | None]:
        """Return the day of each period.

        Some services stamp each day with 00:00 UTC. That is a date, and not the evening before,
        as it would be on the clocks of New York.
        """
        starts = [parse_moment(period.get("datetime")) for period in self._periods]
        are_dates = self._kind == "daily" and all(
            dt_util.as_utc(start).time() == time() for start in starts if start
        )
        in_zone = dt_util.as_utc if are_dates else dt_util.as_local
        return [in_zone(start).date() if start else None for start in starts]
