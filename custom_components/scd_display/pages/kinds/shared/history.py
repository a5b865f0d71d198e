"""An entity's last hours, from the recorder, as the bars of a chart."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from homeassistant.components.recorder import history
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers.recorder import DATA_INSTANCE, get_instance
from homeassistant.util import dt as dt_util
from sqlalchemy.exc import SQLAlchemyError

from ....const import LOGGER
from ...home.entity_values import Series, attribute_shown, number_shown, series_shown
from ...model.content import ContentKeys
from ...model.settings import Settings, ShowAs
from .lookups import Lookup

_BARS = 99  # and one for the present value. The bridge fits them to the room that it has.


def has_recorder(hass: HomeAssistant) -> bool:
    """Tell whether there is a history to draw."""
    return DATA_INSTANCE in hass.data


def needs_recorder(state: State | None, settings: Settings) -> bool:
    """Tell whether a page draws the entity's history."""
    is_list = state is not None and series_shown(state, settings) is not None
    return settings.show_as == ShowAs.CHART and not is_list


class History(Lookup):
    """The past values of a chart."""

    refresh_interval = timedelta(minutes=5)
    follows_changes = follows_reports = False
    _past: Sequence[float | None] = (None,) * _BARS

    async def async_load(self) -> None:
        """Query the recorder."""
        hass, settings = self._hass, self._settings
        if not has_recorder(hass) or not await get_instance(hass).async_db_ready:
            return
        if not needs_recorder(hass.states.get(settings.entity_id), settings):
            return
        # An entity's domain says which attribute is drawn, even before the entity has a state.
        attribute = attribute_shown(State(settings.entity_id, ""), settings)
        try:
            self._past = await get_instance(hass).async_add_executor_job(
                self._query, attribute, dt_util.utcnow()
            )
        except SQLAlchemyError as error:
            self._past = History._past
            LOGGER.warning("The chart %r has no history: %s", settings.name, error)

    def content(self, plain: ContentKeys) -> ContentKeys:
        """Put the past values before the present value. A list of values is a chart already."""
        if not needs_recorder(self._hass.states.get(self._settings.entity_id), self._settings):
            return plain
        return plain | {"chart": [*self._past, *plain["chart"]]}

    def _query(self, attribute: str, end: datetime) -> Series:
        settings = self._settings
        start = end - timedelta(hours=settings.hours)
        found = history.get_significant_states(
            self._hass,
            start,
            end,
            [settings.entity_id],
            significant_changes_only=not attribute,
            no_attributes=not attribute,
        )
        changes = [
            (state.last_updated.timestamp(), number_shown(state, settings))
            for state in found.get(settings.entity_id, [])
            if isinstance(state, State)
        ]
        return _time_means(changes, start.timestamp(), end.timestamp())


def _time_means(changes: Sequence[tuple[float, float | None]], start: float, end: float) -> Series:
    """Return the mean of each slice of time. A value counts for as long as it lasted."""
    step = (end - start) / _BARS
    sums, weights = [0.0] * _BARS, [0.0] * _BARS
    for (since, value), (until, _) in pairwise([*changes, (end, None)]):
        if value is None:
            continue
        first, last = max((since - start) / step, 0), min((until - start) / step, _BARS)
        for index in range(int(first), min(int(last) + 1, _BARS)):
            weight = max(min(last, index + 1) - max(first, index), 0)
            sums[index] += value * weight
            weights[index] += weight
    means = zip(sums, weights, strict=True)
    return [float(f"{total / weight:.7g}") if weight else None for total, weight in means]
