"""An appliance's page: the time left while it runs, and then `Done`."""

from contextlib import ExitStack

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, UnitOfTime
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
from homeassistant.util.unit_conversion import DurationConverter

from ...payloads import AutomaticIcon
from ...values import parse_duration, parse_number
from ..home.availability import has_value
from ..home.labels import label_offers
from ..home.registry import origin_of
from ..model.content import ContentKeys, add_label_and_icon, words
from ..model.message import UNTIL_IT_ENDS, Message
from ..model.settings import Settings
from ..model.status import Status
from ..model.store import Memory
from ..model.wakeup import Wakeup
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
from .shared.cycle import Cycle, Phase, standby_threshold

# Parts of names in the five languages. "Dishwasher" comes first, because it contains "wash".
_ICONS = {
    "dishwasher": ("dish", "spül", "spul", "vaisselle", "vajilla", "vaatwas", "stoviglie"),
    "dryer": ("dry", "trockn", "sèche", "seche", "secadora", "droger", "asciuga"),
    "washer": ("wash", "laundry", "wasch", "linge", "laver", "lavadora", "wasmachine", "lavatrice"),
}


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
        self._wakeup.async_set_next(self._cycle.next_changes)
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
    default_threshold=standby_threshold,
    follows_time=True,
)
