"""An episode is one spell in which an entity is active, such as a window being open.

`home/active.py` judges a single state. This adds what takes time:

- With `active_for`, an episode counts only once it has lasted for that long.
- An alert on a number ends only after some minutes on the safe side, so that it does not flap.
  A low battery ends only some points above its threshold.
- An alert, a hazard and a low battery go on while their sensor is away.
"""

from collections.abc import Collection, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime, timedelta

from homeassistant.const import ATTR_DEVICE_CLASS
from homeassistant.core import CALLBACK_TYPE, CoreState, HomeAssistant, State, callback
from homeassistant.util import dt as dt_util

from ....values import parse_number
from ...home.active import LOW_BATTERY, Rule, is_active, is_battery, next_change, rule_for
from ...home.hazards import MOST_URGENT, Hazard, hazard_of
from ...home.membership import DOMAINS
from ...model.content import ContentKeys
from ...model.message import Message
from ...model.settings import Settings, SummaryType
from ...model.store import Memory
from ...model.wakeup import Wakeup
from ...words.moments import state_moment
from .acknowledging import snooze_for
from .base import OnChange
from .evidence import Evidence
from .silence import Silence

_SETTLING_TIME = timedelta(minutes=5)
_BATTERY_WOBBLE = 5  # percentage points


@dataclass
class Episode:
    """An active entity. `situation` and `since` are as in a `Message`."""

    state: State  # the last that it reported
    situation: str
    since: datetime | None
    began: datetime  # our best knowledge, through every change of the situation
    counts: bool = False
    away_since: datetime | None = None
    safe_since: datetime | None = None


class Episodes:
    """The episodes of the entities that one page covers."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        self._hass, self._settings = hass, settings
        self._episodes: dict[str, Episode | None] = {}  # None for an entity that was seen idle
        self._evidence = Evidence(hass, memory)
        self.silence = Silence(hass, memory)
        self._wakeup = Wakeup(hass)

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        """Call back when time or a remembered entity changes something. Return what stops that."""
        listeners = ExitStack()
        for part in (self._evidence, self.silence, self._wakeup):
            listeners.callback(part.async_follow(on_change))
        return listeners.close

    @callback
    def async_note(self, state: State | None) -> bool:
        """Take a state at once, because its sensor may go away before the page is next built.

        Return whether the state says if the entity is active.
        """
        if state is None or (active := is_active(self._hass, state, self._settings)) is None:
            return False
        self._take(state, active or self._is_still_low(state))
        return True

    def _take(self, state: State, active: bool) -> None:
        key, now = state.entity_id, dt_util.utcnow()
        episode = self._episode(key)
        if not active and not (episode and episode.counts and self._settles(state)):
            self._end(key)
            return
        situation, was_idle = self._situation(state), key in self._episodes
        if not episode:
            # If we would have remembered it from before a restart, it has begun since.
            since = now if was_idle or self._outlasts_its_sensor(state) else None
            began = now if was_idle else state.last_changed
            episode = self._episodes[key] = Episode(state, situation, since, began)
        elif situation != episode.situation:
            episode.situation, episode.since = situation, now
            self._evidence.async_forget(key)
        episode.state, episode.safe_since = state, None if active else episode.safe_since or now
        if episode.safe_since and now >= episode.safe_since + _SETTLING_TIME:
            self._end(key)
            return
        episode.counts |= not self._settings.active_for or now >= self._counts_from(episode)
        if (
            episode.counts
            and self._outlasts_its_sensor(state)
            and key not in self._evidence.entity_ids
        ):
            self._evidence.async_keep(state)

    @callback
    def async_current(
        self, states: Sequence[State], left_out: Collection[str] = ()
    ) -> list[Episode]:
        """Take all entities that the page covers now, and return their episodes."""
        present = {state.entity_id for state in states if self.async_note(state)}
        # During a start, an entity may be there before the group that makes it a member.
        is_running = self._hass.state is CoreState.running
        missing = self._evidence.async_away() if is_running else self._evidence.entity_ids
        away = [key for key in missing if key not in present and key not in left_out]
        self._evidence.async_forget(*set(self._evidence.entity_ids).difference(present, away))
        for key in away:  # time may end it even so, as it does an event
            self.async_note(episode.state if (episode := self._episode(key)) else None)
        episodes = [one for key in (*sorted(present), *away) if (one := self._episodes.get(key))]
        has_times = self._settings.what not in DOMAINS  # no door or battery is a time
        times = [next_change(state, self._settings) for state in states if has_times]
        for one in episodes:
            one.away_since = (
                (one.away_since or dt_util.utcnow()) if one.state.entity_id in away else None
            )
            times += [next_change(one.state, self._settings), self._counts_from(one)]
            times.append(one.safe_since and one.safe_since + _SETTLING_TIME)
            if rule_for(one.state) in (Rule.TIME, Rule.EVENT):  # it may say `18m`
                times.append(
                    dt_util.utcnow().replace(second=0, microsecond=0) + timedelta(minutes=1)
                )
        self._wakeup.async_set_next(times)
        return episodes

    async def async_silent_messages(
        self, states: Sequence[State], left_out: Collection[str] = (), label: str = ""
    ) -> list[Message]:
        """Say which sensors are silent. One that went away while active has its episode instead."""
        is_watching = self._settings.alert or self._settings.what == SummaryType.HAZARDS
        sensors = [
            one
            for one in states
            if is_watching and self._hazard(one) not in (None, Hazard.BURGLARY)
        ]
        active = self._evidence.entity_ids
        silent = [key for key in self.silence.async_check(sensors, left_out) if key not in active]
        return await self.silence.async_messages(silent, label)

    @callback
    def async_fall_silent(self, entity_id: str) -> None:
        """End the episode of a sensor that is away, and take the sensor as silent."""
        self._end(entity_id)
        self.silence.async_declare(entity_id)

    def message(self, episode: Episode, content: ContentKeys, part: str = "") -> Message:
        """Return the message that shows an episode with some content."""
        hazard, is_alert = self._hazard(episode.state), self._settings.alert
        if hazard is Hazard.BURGLARY and episode.state.state != "triggered":
            hazard = None
        return Message(
            content=content if episode.counts else {},
            part=part,
            is_alert=is_alert,
            goes_first=hazard in MOST_URGENT,
            subjects=(episode.state.entity_id,),
            situation=episode.situation,
            since=episode.since,
            away_since=episode.away_since if is_alert or hazard else None,
            snooze=snooze_for(episode.state, hazard, is_alert),
        )

    def is_number(self, state: State) -> bool:
        """Tell whether a state is a reading, which is out of date once its sensor is away."""
        return rule_for(state, self._settings.attribute) is Rule.NUMBER

    def _episode(self, key: str) -> Episode | None:
        """Return an entity's episode, which may be one from before a restart."""
        if key not in self._episodes and key in self._evidence.entity_ids:
            last = self._evidence.last_state(key)
            self._episodes[key] = Episode(
                last, self._situation(last), None, last.last_changed, True
            )
        return self._episodes.get(key)

    def _end(self, key: str) -> None:
        if self._episodes.get(key):
            self._evidence.async_forget(key)
        self._episodes[key] = None

    def _counts_from(self, episode: Episode) -> datetime:
        return episode.began + timedelta(minutes=self._settings.active_for)

    def _is_still_low(self, state: State) -> bool:
        """A battery's level wobbles with the weather. A new battery is well above the threshold."""
        settings, level = self._settings, parse_number(state.state)
        if level is None or settings.attribute or not is_battery(state):
            return False
        threshold = LOW_BATTERY if settings.threshold is None else settings.threshold
        return level <= threshold + _BATTERY_WOBBLE and self._episode(state.entity_id) is not None

    def _settles(self, state: State) -> bool:
        return self._settings.alert and self.is_number(state)

    def _outlasts_its_sensor(self, state: State) -> bool:
        settings = self._settings
        is_low = is_battery(state) and not settings.is_indicator
        return settings.alert or settings.what == SummaryType.HAZARDS or is_low

    def _hazard(self, state: State) -> Hazard | None:
        device_class = str(state.attributes.get(ATTR_DEVICE_CLASS))
        if self._settings.what == SummaryType.HAZARDS and device_class in Hazard:
            return Hazard(device_class)  # the user may have said so, of any entity
        return hazard_of(self._hass, state)

    def _situation(self, state: State) -> str:
        """A new reading is the same situation. `triggered` after `pending` is a new one."""
        attribute = self._settings.attribute
        rule = rule_for(state, attribute)
        if attribute or rule is Rule.NUMBER:
            return "" if rule is Rule.NUMBER else str(state.attributes.get(attribute))
        return state.state if rule is Rule.STATES else str(state_moment(state))
