"""Follow an appliance from its start to its end.

- `Done` needs a run that has lasted, which is five minutes of work, or the appliance's own word
  that it has finished. The blueprint `appliance_countdown.yaml` has the same rule.
- A run ends when the appliance comes to rest. A pause is no end, and neither is a sensor that goes
  away. A run that is cancelled or fails ends without `Done`.
- Power says less than a state does. It dips whenever the drum reverses, and a dryer turns its drum
  now and then after the run. So a short dip is still work, and a short burst by itself is none.
  A run shows only once it has lasted, and ends after some minutes without work.
- `Done` stays until the door opens, the next run shows, or some hours have passed.
- The run and its end are remembered across a restart.
"""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, UnitOfPower
from homeassistant.core import HomeAssistant, State
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import PowerConverter

from ...home.active import Rule, default_threshold, is_active, rule_for
from ...model.settings import Settings
from ...model.store import Memory
from ...words.idle_states import Reason, normalize, reason_for
from ...words.moments import parse_moment

SHORTEST_RUN = timedelta(minutes=5)
_STANDBY_WATTS = 20  # a washer that waits for its start has its panel lit and its door locked
_MOMENT = timedelta(seconds=90)  # a dip or a burst of power that is shorter means nothing
_SAVE_INTERVAL = timedelta(minutes=5)  # of the time at which a run was last seen


class Phase(StrEnum):
    """What an appliance is doing. Except for the last two, the value is the key of its word."""

    RUNNING = "running"
    PAUSED = "paused"
    FAULT = "error"
    DONE = "done"
    AWAY = "away"  # its sensor went away during a run
    IDLE = "idle"


def standby_threshold(state: State) -> float:
    """Return the threshold, in the entity's own unit, for an appliance's page that sets none."""
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
    if unit in PowerConverter.VALID_UNITS:
        return PowerConverter.convert(_STANDBY_WATTS, UnitOfPower.WATT, unit)
    return default_threshold(state)


@dataclass
class _Spell:
    """A time in which the appliance was active, apart from short dips."""

    start: datetime
    end: datetime
    counted_until: datetime  # how much of it has been added to the run's work


class Cycle:
    """Turns the states of an appliance and its door into a phase."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        self._hass, self._settings, self._memory = hass, settings, memory
        self._quiet_time = timedelta(minutes=settings.active_minutes)
        self._done_time = timedelta(hours=settings.done_hours)
        self._run_seen = parse_moment(memory.data.get("run_seen"))  # None outside a run
        self._done_since = parse_moment(memory.data.get("done_since"))
        self._is_emptied = bool(memory.data.get("is_emptied"))  # the door opened after it stopped
        has_lasted = self._run_seen and not memory.data.get("is_short")
        self._worked = SHORTEST_RUN if has_lasted else timedelta()
        self._is_power = self._is_active = self._is_paused = False
        self._spell: _Spell | None = None
        self._quiet_since: datetime | None = None

    @property
    def next_changes(self) -> tuple[datetime | None, ...]:
        """The times at which the phase may change even if no state does."""
        spell = self._spell
        return (
            spell.start + _MOMENT if spell else None,
            spell.counted_until + (SHORTEST_RUN - self._worked) if spell else None,
            spell.end + self._longest_dip if spell and not self._is_active else None,
            self._quiet_since and self._quiet_since + self._quiet_time,
            self._done_since and self._done_since + self._done_time,
        )

    def update(self, state: State | None, door: State | None) -> Phase:
        """Take the present states of the appliance and its door, and return the phase."""
        now = dt_util.utcnow()
        self._advance(now)  # through the time in which the last state held
        active = self._is_running(state)
        reason = reason_for(state.state) if state and active is not None else None
        has_failed = reason in (Reason.CANCELLED, Reason.FAULT)
        self._is_paused = reason is Reason.PAUSED
        self._is_active = bool(active) and not has_failed and not self._is_paused
        if state and active is not None:
            self._is_power = rule_for(state) is Rule.NUMBER
        if active is None:
            self._quiet_since = None
        elif has_failed:
            self._forget_run()
        elif self._is_active:
            self._spell = self._spell or _Spell(now, now, now)
        elif not self._is_paused:
            self._come_to_rest(now, says_finished=reason is Reason.FINISHED)
        is_busy = self._advance(now) or self._is_paused
        if not is_busy and is_active(self._hass, door):
            self._done_since, self._is_emptied = None, self._run_seen is not None
        if self._done_since and now >= self._done_since + self._done_time:
            self._done_since = None
        self._save()
        return Phase.FAULT if reason is Reason.FAULT else self._phase(now, is_away=active is None)

    @property
    def _has_lasted(self) -> bool:
        return self._worked >= SHORTEST_RUN

    @property
    def _shows_run(self) -> bool:
        return self._run_seen is not None and (self._has_lasted or not self._is_power)

    @property
    def _longest_dip(self) -> timedelta:
        return min(_MOMENT, self._quiet_time) if self._is_power else timedelta()

    def _is_running(self, state: State | None) -> bool | None:
        settings = self._settings
        if state and normalize(state.state) == "dry" and not settings.active_states:
            return True  # to an appliance, that is a part of the run
        if state and settings.threshold is None:
            settings = replace(settings, threshold=standby_threshold(state))
        return is_active(self._hass, state, settings)

    def _phase(self, now: datetime, is_away: bool) -> Phase:
        if self._is_paused:
            return Phase.PAUSED
        if self._run_seen and self._shows_run:
            if not is_away:
                return Phase.RUNNING
            if now < self._run_seen + self._done_time:
                return Phase.AWAY
        return Phase.DONE if self._done_since else Phase.IDLE

    def _advance(self, now: datetime) -> bool:
        """Add the work up to now, or end a run that has been quiet. Tell whether it is at work."""
        if self._is_paused and self._run_seen:
            self._run_seen = now
        if (spell := self._spell) and self._is_active:
            spell.end = now
            if self._is_power and now < spell.start + _MOMENT:
                return False
            self._worked += now - spell.counted_until
            spell.counted_until = self._run_seen = now
            self._quiet_since, self._is_emptied = None, False
            if self._shows_run:
                self._done_since = None
            return True
        if spell and now >= spell.end + self._longest_dip:
            self._spell = None
        # A burst that may yet turn out to be work puts the end off.
        if not self._spell and self._quiet_since and now >= self._quiet_since + self._quiet_time:
            self._end(self._run_seen and min(now, self._run_seen + self._quiet_time))
        return False

    def _come_to_rest(self, now: datetime, says_finished: bool) -> None:
        if not self._run_seen:
            return
        if self._is_power and now < self._run_seen + self._quiet_time + self._done_time:
            self._quiet_since = self._quiet_since or now
        else:  # after an outage, a run may have ended at any time since it was last seen
            self._end(now if says_finished else self._run_seen, says_finished)

    def _end(self, when: datetime | None, says_finished: bool = False) -> None:
        if (self._has_lasted or says_finished) and not self._is_emptied:
            self._done_since = when
        self._forget_run()

    def _forget_run(self) -> None:
        self._run_seen = self._spell = self._quiet_since = None
        self._worked, self._is_emptied = timedelta(), False

    def _save(self) -> None:
        run_seen = self._run_seen if self._shows_run else None
        saved = parse_moment(self._memory.data.get("run_seen"))
        if run_seen and saved and run_seen < saved + _SAVE_INTERVAL:
            run_seen = saved
        self._memory.async_update(
            run_seen=run_seen and run_seen.isoformat(),
            is_short=run_seen and not self._has_lasted,
            done_since=self._done_since and self._done_since.isoformat(),
            is_emptied=self._is_emptied,
        )
