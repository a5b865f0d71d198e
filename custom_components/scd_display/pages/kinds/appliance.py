"""An appliance's page: the time left while it runs, and then `Done`.

- A run ends when the appliance comes to rest. A pause is no end, and neither is a sensor that goes
  away. A run that is cancelled or fails ends without `Done`.
- Power also drops in the middle of a wash. So it must stay low for some minutes to end a run, and
  it must have been high for a minute to start one.
- `Done` stays until the door opens, the next run starts, or some hours have passed.
- `Done` needs a run that was seen. The run and its end are remembered across a restart.
"""

from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime, timedelta
from enum import StrEnum

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, UnitOfPower, UnitOfTime
from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import DurationConverter, PowerConverter

from ...payloads import AutomaticIcon
from ...values import parse_duration, parse_number
from ..home.active import Rule, default_threshold, is_active, rule_for
from ..home.availability import has_value
from ..home.labels import label_offers
from ..home.registry import origin_of
from ..model.content import ContentKeys, add_label_and_icon, words
from ..model.message import UNTIL_IT_ENDS, Message
from ..model.settings import Settings
from ..model.status import Status
from ..model.store import Memory
from ..model.wakeup import Wakeup
from ..words.idle_states import Reason, normalize, reason_for
from ..words.language import Language, async_language
from ..words.moments import parse_moment, time_left
from .shared.base import (
    COMMON_FIELDS,
    TURN_FIELDS,
    Builder,
    Explanation,
    Neighbours,
    OnChange,
    PageKind,
    Title,
    entity_name,
    explain_entity,
    require_entity,
)

_STANDBY_WATTS = 5
_SHORTEST_RUN = timedelta(minutes=1)
_SAVE_INTERVAL = timedelta(minutes=5)  # of the time at which a run was last seen

# Parts of names in the five languages. "Dishwasher" comes first, because it contains "wash".
_ICONS = {
    "dishwasher": ("dish", "spül", "spul", "vaisselle", "vajilla", "vaatwas", "stoviglie"),
    "dryer": ("dry", "trockn", "sèche", "seche", "secadora", "droger", "asciuga"),
    "washer": ("wash", "laundry", "wasch", "linge", "laver", "lavadora", "wasmachine", "lavatrice"),
}


class Phase(StrEnum):
    """What an appliance is doing. Except for the last two, the value is the key of its word."""

    RUNNING = "running"
    PAUSED = "paused"
    FAULT = "error"
    DONE = "done"
    AWAY = "away"  # its sensor went away during a run
    IDLE = "idle"


class Cycle:
    """Follows an appliance from its start to its end."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        self._hass, self._settings, self._memory = hass, settings, memory
        self._run_seen = parse_moment(memory.data.get("run_seen"))  # None outside a run
        self._done_since = parse_moment(memory.data.get("done_since"))
        self._is_emptied = bool(memory.data.get("is_emptied"))  # the door opened after it stopped
        self._was_busy = False
        self._power_since: datetime | None = None
        self._quiet_since: datetime | None = None

    @property
    def next_change(self) -> datetime | None:
        """The time at which the phase changes even if no state does."""
        times = (
            self._quiet_since and self._quiet_since + self._quiet_time,
            self._power_since and self._power_since + _SHORTEST_RUN,
            self._done_since and self._done_since + self._done_time,
        )
        return min((time for time in times if time and time > dt_util.utcnow()), default=None)

    @property
    def _quiet_time(self) -> timedelta:
        return timedelta(minutes=self._settings.active_minutes)

    @property
    def _done_time(self) -> timedelta:
        return timedelta(hours=self._settings.done_hours)

    def update(self, state: State | None, door: State | None) -> Phase:
        """Take the present states of the appliance and its door, and return the phase."""
        now = dt_util.utcnow()
        self._catch_up(now)
        settings = self._settings
        if state and settings.threshold is None:
            settings = replace(settings, threshold=_default_threshold(state))
        active = is_active(self._hass, state, settings)
        if state and normalize(state.state) == "dry" and not settings.active_states:
            active = True  # to an appliance, that is a part of the run
        reason = reason_for(state.state) if state else None
        is_power = state is not None and rule_for(state) is Rule.NUMBER
        self._was_busy = False
        if active is None:
            phase = self._go_away(now)
        elif reason in (Reason.CANCELLED, Reason.FAULT):
            self._run_seen = None
            phase = Phase.FAULT if reason is Reason.FAULT else Phase.IDLE
        elif reason is Reason.PAUSED:
            self._was_busy, phase = True, Phase.PAUSED
        elif active:
            phase = self._run(now, is_power)
        else:
            phase = self._rest(now, is_power, says_finished=reason is Reason.FINISHED)
        if not self._was_busy and is_active(self._hass, door):
            self._done_since, self._is_emptied = None, self._run_seen is not None
        if self._done_since and now >= self._done_since + self._done_time:
            self._done_since = None
        self._save()
        return Phase.DONE if phase is Phase.IDLE and self._done_since else phase

    def _catch_up(self, now: datetime) -> None:
        """Account for the time since the last update, in which the state did not change."""
        is_long_enough = self._power_since and now >= self._power_since + _SHORTEST_RUN
        if self._was_busy and (self._run_seen or is_long_enough):
            self._run_seen, self._done_since = now, None
        if self._quiet_since and now >= self._quiet_since + self._quiet_time:
            self._end(self._run_seen and min(now, self._run_seen + self._quiet_time))

    def _go_away(self, now: datetime) -> Phase:
        self._power_since = self._quiet_since = None
        is_recent = self._run_seen and now < self._run_seen + self._done_time
        return Phase.AWAY if is_recent else Phase.IDLE

    def _run(self, now: datetime, is_power: bool) -> Phase:
        self._was_busy, self._quiet_since, self._is_emptied = True, None, False
        if is_power and not self._run_seen:
            self._power_since = self._power_since or now
        else:
            self._run_seen, self._done_since = now, None
        return Phase.RUNNING

    def _rest(self, now: datetime, is_power: bool, says_finished: bool) -> Phase:
        if not self._run_seen:
            self._power_since = None  # it was only a moment of power
            return Phase.IDLE
        if is_power and self._quiet_time and now < self._run_seen + self._done_time:
            self._quiet_since = self._quiet_since or now
            return Phase.RUNNING
        # After an outage, a run may have ended at any time since it was last seen.
        self._end(now if says_finished else self._run_seen)
        return Phase.IDLE

    def _end(self, when: datetime | None) -> None:
        self._done_since = None if self._is_emptied else when
        self._run_seen = self._power_since = self._quiet_since = None
        self._is_emptied = False

    def _save(self) -> None:
        run_seen, saved = self._run_seen, parse_moment(self._memory.data.get("run_seen"))
        if run_seen and saved and run_seen < saved + _SAVE_INTERVAL:
            run_seen = saved
        data = {
            "run_seen": run_seen and run_seen.isoformat(),
            "done_since": self._done_since and self._done_since.isoformat(),
            "is_emptied": self._is_emptied,
        }
        self._memory.async_update(**data)


class ApplianceBuilder(Builder):
    """Puts an appliance's phase into words."""

    def __init__(self, hass: HomeAssistant, settings: Settings, memory: Memory) -> None:
        super().__init__(hass, settings)
        self._cycle = Cycle(hass, settings, memory)
        self._wakeup = Wakeup(hass)

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        settings, listeners = self._settings, ExitStack()

        @callback
        def on_state(event: Event[EventStateChangedData]) -> None:
            self._update()  # at once, because a door may be shut again before the page is sent
            on_change()

        entity_ids = set(filter(None, (settings.entity_id, settings.time_left, settings.door)))
        listeners.callback(async_track_state_change_event(self._hass, entity_ids, on_state))
        listeners.callback(self._wakeup.async_follow(on_change))
        return listeners.close

    async def async_messages(self, neighbours: Neighbours = ()) -> list[Message] | None:
        entity_id, phase = self._settings.entity_id, self._update()
        if phase is Phase.IDLE:
            return [] if has_value(self._hass.states.get(entity_id)) else None
        message = Message(
            content=await self._async_describe(phase, neighbours),
            subjects=(entity_id,),
            situation=phase if phase in (Phase.DONE, Phase.FAULT) else Phase.RUNNING,
            snooze=UNTIL_IT_ENDS,
        )
        return [message]

    async def async_placeholder(self, neighbours: Neighbours = ()) -> ContentKeys:
        return await self._async_describe(Phase.AWAY, neighbours)

    async def async_example(
        self, neighbours: Neighbours = (), state: State | None = None
    ) -> ContentKeys:
        """While the appliance is idle, draw the end of a run."""
        return await self.async_content(neighbours) or await self._async_describe(Phase.DONE, ())

    def _update(self) -> Phase:
        states, settings = self._hass.states, self._settings
        phase = self._cycle.update(states.get(settings.entity_id), states.get(settings.door))
        self._wakeup.async_set(self._cycle.next_change)
        return phase

    async def _async_describe(self, phase: Phase, neighbours: Neighbours) -> ContentKeys:
        hass, settings = self._hass, self._settings
        language = await async_language(hass)
        content: ContentKeys
        if phase is Phase.AWAY:
            content = {"value": None}
        elif phase is Phase.RUNNING and (seconds := _seconds_left(hass, settings.time_left)) > 0:
            content = time_left(seconds)
        else:
            content = words(language.words(phase))
        labels = self._labels(language, neighbours)
        name = f"{labels[0]} {settings.entity_id}".casefold()
        icon = next((key for key, parts in _ICONS.items() if any(p in name for p in parts)), "plug")
        labels = [settings.label] if settings.label else labels
        return add_label_and_icon(content, labels, settings.icon or AutomaticIcon(icon))

    def _labels(self, language: Language, neighbours: Neighbours) -> list[str]:
        """Return the appliance's names from long to short, unlike those of other appliances."""
        own = self._settings.entity_id
        entity_ids = {own, *(page.entity_id for page in neighbours if page.kind == APPLIANCE.name)}
        appliances = [_as_appliance(self._hass, entity_id) for entity_id in entity_ids]
        return label_offers(self._hass, language, appliances)[own]


def _as_appliance(hass: HomeAssistant, entity_id: str) -> State:
    """Return a state that is named `Washer`, where the entity is `Washer Operation state`."""
    state = hass.states.get(entity_id) or State(entity_id, "")
    entry = er.async_get(hass).async_get(entity_id)
    device = "" if entry and entry.name else origin_of(hass, entity_id).device
    # With this class, the label leaves out the words for a plug and its power.
    return State(entity_id, "on", {"friendly_name": device or state.name, "device_class": "power"})


def _seconds_left(hass: HomeAssistant, entity_id: str) -> float:
    """Read a duration, a finish time or a timer. Return 0 if there is none."""
    if not (state := hass.states.get(entity_id)):
        return 0
    if (number := parse_number(state.state)) is not None:
        unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
        unit = unit if unit in DurationConverter.VALID_UNITS else UnitOfTime.MINUTES
        return DurationConverter.convert(number, unit, UnitOfTime.SECONDS)
    if end := parse_moment(state.attributes.get("finishes_at") or state.state):
        return (end - dt_util.utcnow()).total_seconds()
    # Appliances write `1:05` for an hour and five minutes.
    text = f"{state.state}:00" if state.state.count(":") == 1 else state.state
    return parse_duration(text) or 0


def _default_threshold(state: State) -> float:
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
    if unit in PowerConverter.VALID_UNITS:
        return PowerConverter.convert(_STANDBY_WATTS, UnitOfPower.WATT, unit)
    return default_threshold(state)


def _explain(hass: HomeAssistant, page: Settings, status: Status) -> Explanation:
    is_idle = status is Status.INACTIVE
    return ("inactive_appliance", "") if is_idle else explain_entity(hass, page, status)


APPLIANCE = PageKind(
    name="appliance",
    fields=(
        "entity_id",
        "time_left",
        "door",
        "label",
        "active_states",
        "threshold",
        "active_minutes",
    ),
    folded_fields=("done_hours", "icon", *TURN_FIELDS, *COMMON_FIELDS),
    builder=ApplianceBuilder,
    title=lambda hass, page, _: Title(entity_name(hass, page.entity_id)),
    errors=require_entity,
    explain=_explain,
    uses_active=lambda _: True,
    number_fields=("threshold", "active_minutes"),  # the minutes of low power that end a run
    default_threshold=_default_threshold,
    follows_time=True,
)
