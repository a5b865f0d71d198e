"""Everything that is particular to one domain or device class, in one table.

To support a new kind of entity, add an `EntityType` to `_TYPES`. If it has states of its own, add
their wordings to each file in `wordings/`. An entity with no entry follows the general rules in
`entity_values.py`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from homeassistant.const import ATTR_DEVICE_CLASS, ATTR_ENTITY_ID, STATE_HOME
from homeassistant.core import HomeAssistant, State, split_entity_id

from ...values import format_duration, parse_duration, parse_number
from ..model.content import IDLE, ContentKeys, words
from ..model.settings import ShowAs
from ..words.language import Language
from ..words.moments import (
    days_until,
    moment_content,
    parse_moment,
    parse_time_of_day,
    state_moment,
    time_of_day_content,
)
from ..words.readings import CURRENCY_SIGNS
from .zones import is_home

SUN = "sun.sun"


@dataclass(frozen=True, kw_only=True)
class EntityType:
    """How the entities of a domain or a device class are shown."""

    # The icon, unless the entity has its own.
    icon: str = ""
    # Its states, each with its icon. A state's icon replaces the entity's own; "" does not.
    states: Mapping[str, str] = field(default_factory=dict)
    # The icon of any other state.
    other_state_icon: Callable[[State], str] = lambda _: ""
    # The group in `wordings/` that has the words for the states.
    wordings: str = ""
    # Keys of `name_words` in `wordings/`: what the icon, the unit or the state says already.
    subject: str = ""
    # What it measures, if neither its unit nor its icon says so. Its label always has this.
    quantity: str = ""
    # Its label is its place, since its state says what is wrong.
    is_hazard: bool = False
    # Its area says something about it. An alarm panel in the hall guards the whole home.
    has_place: bool = True
    # The attribute that is shown in place of the state.
    attribute: str = ""
    # The attribute that a bar or a chart draws, if not the attribute above.
    level: str = ""
    # Builds the page. If it returns None, the general rules apply.
    content: Callable[[State, Language], ContentKeys | None] = lambda *_: None
    # Corrects the state with what other entities know, and those entities.
    correct_state: Callable[[HomeAssistant, State], str] = lambda _, state: state.state
    depends_on: tuple[str, ...] = ()
    # The ways to show it, besides those that its value allows.
    show_as: tuple[ShowAs, ...] = ()
    # Its state is text as it was typed, even if that is a number.
    is_text: bool = False
    # Its unit does not say whose it is, so it always gets a label.
    needs_label: bool = False
    # It gets a label only beside another page of its domain.
    explains_itself: bool = False
    # Its page has a title in place of a label.
    has_title: bool = False


def _timer(state: State, language: Language) -> ContentKeys:
    if state.state == "active" and (ends := parse_moment(state.attributes.get("finishes_at"))):
        return {"countdown": ends.isoformat()}
    left = parse_duration(state.attributes.get("remaining"))
    is_paused = state.state == "paused"
    return {"value": format_duration(left)} if is_paused and left else IDLE


def _media_player(state: State, language: Language) -> ContentKeys | None:
    if state.state not in ("playing", "buffering", "on"):
        return IDLE

    def first(*names: str) -> str:
        texts = (str(state.attributes.get(name) or "").strip() for name in names)
        return next((text for text in texts if text and "://" not in text), "")

    parts = (first("media_title"), first("media_artist", "media_series_title"))
    text = " - ".join(filter(None, parts)) or first("media_channel", "app_name", "source")
    if not text and state.state == "on":  # an amplifier may be on all day
        return IDLE
    return {"text": text} if text else None


def _calendar(state: State, language: Language) -> ContentKeys:
    if not (starts := state_moment(state)):
        return IDLE
    is_all_of_today = state.attributes.get("all_day") and days_until(starts) == 0
    if state.state == "on" and not is_all_of_today:
        return words(language.words("now"))
    return moment_content(starts, language)


def _position(state: State, language: Language) -> ContentKeys | None:
    """A cover or a valve that is partly open shows how far."""
    position = parse_number(state.attributes.get("current_position"))
    is_partly_open = state.state == "open" and position is not None and 0 < position < 100
    return {"value": f"{position:.0f}", "unit": "%"} if is_partly_open else None


def _time_of_day(state: State, language: Language) -> ContentKeys | None:
    """In other domains, 00:45:00 may be a duration."""
    parsed = parse_time_of_day(state.state)
    return time_of_day_content(parsed, language) if parsed else None


def _battery_icon(state: State) -> str:
    if (level := parse_number(state.state)) is None:
        return ""
    return "battery-low" if level <= 20 else "battery-half" if level <= 65 else "battery"


def _weather_at_night(hass: HomeAssistant, state: State) -> str:
    is_night = hass.states.is_state(SUN, "below_horizon")
    return "clear-night" if state.state == "sunny" and is_night else state.state


def _home_or_zone(hass: HomeAssistant, state: State) -> str:
    return STATE_HOME if is_home(hass, state) else state.state


def _states(names: str, icon: str = "") -> dict[str, str]:
    return dict.fromkeys(names.split(), icon)


def _binary(wordings: str, on: str, off: str, subject: str = "") -> EntityType:
    return EntityType(wordings=wordings, states={"on": on, "off": off}, subject=subject)


def _hazard(wordings: str, icon: str, subject: str, off: str = "tick") -> EntityType:
    return replace(_binary(wordings, icon, off, subject), is_hazard=True)


def _cover(open_icon: str, closed_icon: str, subject: str = "") -> EntityType:
    return EntityType(
        wordings="cover",
        states=_states("open opening closing stopped", open_icon) | {"closed": closed_icon},
        subject=subject,
        level="current_position",
        content=_position,
        show_as=(ShowAs.STATE,),
    )


def _each(prefix: str, names: str, entity_type: EntityType) -> dict[str, EntityType]:
    return {prefix + name: entity_type for name in names.split()}


# Many contacts have the class of a door, whatever they are on.
_DOOR, _WINDOW = "door window", "window door"
# A battery or a thermometer is part of some other device, and is named after it.
_DEVICES = "temperature humidity door window lock remote leak smoke motion thermostat"
_CLIMATE = "temperature humidity air motion thermostat"
# The units that name their quantity, by its key in `name_words`.
_UNITS = {
    "temperature": "°C °F",
    "power": "mW W kW MW",
    "energy": "Wh kWh MWh",
    "": "mV V mA A hPa mbar inHg lx",
}
_UNIT_SUBJECTS = {unit: subject for subject, units in _UNITS.items() for unit in units.split()}
_OPEN_GARAGE = "mdi:garage-open, door-open"
_OPEN_WINDOW = "mdi:window-open, door-open"
_SWITCH = _binary("on_off", "", "")
_THERMOSTAT = EntityType(
    icon="thermometer",
    subject="thermostat temperature valve",
    attribute="current_temperature",
    show_as=(ShowAs.STATE,),
    needs_label=True,
)
_PERSON = EntityType(
    wordings="person",
    states={"home": "home", "not_home": "person"},
    other_state_icon=lambda _: "person",
    correct_state=_home_or_zone,
)

# By domain and device class, or by domain alone.
_TYPES: dict[str, EntityType] = {
    "alarm_control_panel": EntityType(
        wordings="alarm",
        subject="alarm",
        has_place=False,
        states={
            "disarmed": "unlock",
            "armed_home": "home",
            "armed_night": "moon",
            **_states("armed_away armed_vacation armed_custom_bypass", "lock"),
            **_states("arming disarming pending", "hourglass"),
            "triggered": "alarm",
        },
        other_state_icon=lambda _: "lock",
    ),
    # Without a device class, `on` may be good or bad, so no icon may say that all is well.
    "binary_sensor": _binary("on_off", "", "ring"),
    "binary_sensor.battery": _binary("battery", "battery-low", "battery", f"battery {_DEVICES}"),
    "binary_sensor.battery_charging": _binary("charging", "bolt", "battery", "battery"),
    "binary_sensor.carbon_monoxide": _hazard("carbon_monoxide", "warning", "gas smoke"),
    "binary_sensor.cold": _binary("cold", "snow", "thermometer"),
    "binary_sensor.connectivity": _binary("connection", "wifi", "cross"),
    "binary_sensor.door": _binary("contact", "door-open", "door", _DOOR),
    "binary_sensor.garage_door": _binary("contact", _OPEN_GARAGE, "garage", _DOOR),
    "binary_sensor.gas": _hazard("gas", "warning", "gas smoke"),
    "binary_sensor.heat": _hazard("heat", "fire", "smoke gas", "thermometer"),
    "binary_sensor.light": _binary("light", "sun", "moon"),
    "binary_sensor.lock": _binary("lock_contact", "unlock", "lock", "lock door"),
    "binary_sensor.moisture": _hazard("moisture", "drop", "leak"),
    "binary_sensor.motion": _binary("detection", "person", "ring", "motion"),
    "binary_sensor.moving": _binary("moving", "", "ring"),
    "binary_sensor.occupancy": _binary("occupancy", "person", "ring", "motion"),
    "binary_sensor.opening": _binary("contact", "door-open", "door", _DOOR),
    "binary_sensor.plug": _binary("plug", "plug", "cross"),
    "binary_sensor.power": _binary("on_off", "bolt", "cross", "power plug"),
    "binary_sensor.presence": _binary("presence", "home", "person"),
    "binary_sensor.problem": _binary("problem", "warning", "tick"),
    "binary_sensor.running": _binary("running", "", "ring"),
    "binary_sensor.safety": _binary("safety", "warning", "tick"),
    "binary_sensor.smoke": _hazard("smoke", "fire", "smoke gas"),
    "binary_sensor.sound": _binary("detection", "speaker", "ring"),
    "binary_sensor.update": _binary("update", "↑", "tick"),
    "binary_sensor.vibration": _binary("detection", "warning", "ring"),
    "binary_sensor.window": _binary("contact", _OPEN_WINDOW, "window", _WINDOW),
    **_each("binary_sensor.", "glass_break tamper", _binary("hazard", "warning", "tick")),
    "calendar": EntityType(
        icon="calendar", content=_calendar, show_as=(ShowAs.COUNTDOWN,), has_title=True
    ),
    "climate": replace(
        _THERMOSTAT, wordings="climate", states=_states("off heat cool heat_cool auto dry fan_only")
    ),
    "cover": _cover(_OPEN_WINDOW, "window"),
    "cover.door": _cover("door-open", "door", _DOOR),
    "cover.garage": _cover(_OPEN_GARAGE, "garage", _DOOR),
    "cover.gate": _cover("door-open", "door"),
    "cover.window": _cover(_OPEN_WINDOW, "window", _WINDOW),
    "date": EntityType(icon="calendar"),
    "device_tracker": _PERSON,
    "event": EntityType(icon="bell"),
    "fan": replace(_SWITCH, icon="fan", level="percentage"),
    "humidifier": replace(
        _SWITCH,
        icon="drop",
        attribute="current_humidity",
        show_as=(ShowAs.STATE,),
        needs_label=True,
    ),
    "lawn_mower": EntityType(
        wordings="robot", states=_states("mowing paused returning docked idle error")
    ),
    "light": replace(_SWITCH, icon="bulb", subject="light", level="brightness"),
    "lock": EntityType(
        wordings="lock",
        subject="lock door",
        states={
            "locked": "lock",
            **_states("unlocked open", "unlock"),
            **_states("locking unlocking opening", "hourglass"),
            "jammed": "warning",
        },
    ),
    "media_player": EntityType(
        icon="speaker",
        wordings="player",
        states=_states("playing paused buffering idle standby on off"),
        content=_media_player,
        show_as=(ShowAs.STATE,),
        explains_itself=True,
    ),
    "person": _PERSON,
    "sun": EntityType(states={"above_horizon": "sun", "below_horizon": "moon"}),
    "timer": EntityType(
        icon="hourglass",
        states={"active": "", "paused": "pause", "idle": ""},
        content=_timer,
        show_as=(ShowAs.COUNTDOWN,),
    ),
    "todo": EntityType(show_as=(ShowAs.FIRST_ITEM,)),
    "update": _binary("update", "↑", "tick"),
    "vacuum": EntityType(
        wordings="robot", states=_states("cleaning paused returning docked idle error")
    ),
    "valve": replace(_cover("", "", "valve"), icon="drop"),
    "valve.gas": replace(_cover("", "", "valve"), icon="fire"),
    "water_heater": _THERMOSTAT,
    "weather": EntityType(
        states={
            "sunny": "sun",
            "clear-night": "moon",
            "partlycloudy": "mdi:weather-partly-cloudy, cloud",
            "cloudy": "cloud",
            "fog": "fog",
            **_states("rainy pouring", "rain"),
            **_states("lightning lightning-rainy", "storm"),
            **_states("hail snowy snowy-rainy", "snow"),
            **_states("windy windy-variant", "wind"),
            "exceptional": "warning",
        },
        attribute="temperature",
        correct_state=_weather_at_night,
        depends_on=(SUN,),
        show_as=(ShowAs.STATE, ShowAs.FORECAST),
        explains_itself=True,
    ),
    **_each("", "automation input_boolean remote script siren switch", _SWITCH),
    **_each("", "button datetime input_button", EntityType(icon="clock")),
    **_each("", "input_datetime time", EntityType(icon="clock", content=_time_of_day)),
    **_each("", "input_select input_text select text", EntityType(is_text=True)),
    # Numbers share the device classes of sensors.
    "sensor.battery": EntityType(
        icon="battery",
        other_state_icon=_battery_icon,
        subject=f"battery {_DEVICES}",
        needs_label=True,
    ),
    "sensor.duration": EntityType(icon="hourglass", subject="time", needs_label=True),
    "sensor.energy": EntityType(icon="bolt", subject="energy plug"),
    "sensor.humidity": EntityType(icon="drop", subject=f"humidity {_CLIMATE}"),
    "sensor.power": EntityType(icon="bolt", subject="power plug"),
    "sensor.temperature": EntityType(icon="thermometer", subject=_CLIMATE),
    **_each("sensor.", "timestamp uptime", EntityType(icon="clock", subject="time")),
    **{
        f"sensor.{device_class}": EntityType(icon="leaf", subject=_CLIMATE, quantity=quantity)
        for device_class, quantity in {
            "aqi": "AQI",
            "carbon_dioxide": "CO2",
            "carbon_monoxide": "CO",
            "nitrogen_dioxide": "NO2",
            "ozone": "O3",
            "pm1": "PM1",
            "pm10": "PM10",
            "pm25": "PM2.5",
            "volatile_organic_compounds": "VOC",
            "volatile_organic_compounds_parts": "VOC",
        }.items()
    },
    **{
        f"sensor.{device_class}": EntityType(icon=icon)
        for icon, device_classes in {
            "battery": "energy_storage",
            "bolt": "apparent_power current reactive_power voltage",
            "calendar": "date",
            "drop": "absolute_humidity moisture volume_flow_rate water",
            "fire": "gas",
            "rain": "precipitation precipitation_intensity",
            "signal": "data_rate signal_strength",
            "speaker": "sound_pressure",
            "sun": "illuminance irradiance",
            "wind": "wind_direction wind_speed",
        }.items()
        for device_class in device_classes.split()
    },
}
_GENERAL = EntityType()


def entity_type(state: State) -> EntityType:
    """Return the entry for an entity's device class, or else for its domain.

    Whatever is on or off can have a binary sensor's class, as a switch on a smoke detector does.
    """
    domain = split_entity_id(state.entity_id)[0]  # a state from the recorder has no `domain`
    device_class = str(state.attributes.get(ATTR_DEVICE_CLASS))
    is_on_or_off = state.state in ("on", "off")
    if domain == "group" and is_on_or_off:
        domain = "binary_sensor"
    of_domain = _TYPES.get(domain)
    is_binary = is_on_or_off or (of_domain and of_domain.wordings == "on_off")
    if is_binary and (binary := _TYPES.get(f"binary_sensor.{device_class}")):
        return binary
    return _TYPES.get(f"{domain}.{device_class}") or of_domain or sensor_type(device_class)


def unit_subject(unit: str) -> str:
    """Return the key of `name_words` for what a unit says, or ""."""
    return _UNIT_SUBJECTS.get(unit, "")


def names_its_quantity(kind: EntityType, unit: str, language: Language) -> bool:
    """Tell whether the unit or the icon says what a reading is. `54 ppm` could be any gas."""
    currency = unit.partition("/")[0]
    is_money = CURRENCY_SIGNS.get(currency, currency) in language.locale.currencies
    return not kind.quantity and (is_money or unit in _UNIT_SUBJECTS or bool(kind.icon))


def sensor_type(device_class: str) -> EntityType:
    """Return the entry for the sensors of a device class."""
    return _TYPES.get(f"sensor.{device_class}", _GENERAL)


def possible_states(state: State) -> list[str]:
    """Return the states that an entity lists, or else those of its domain."""
    for name in ("options", "hvac_modes", "operation_list"):
        if isinstance(listed := state.attributes.get(name), list | tuple):
            return [str(option) for option in listed]
    return list(entity_type(state).states)


def corrected_state(hass: HomeAssistant, state: State) -> State:
    """Return the state that the page shows.

    A group with no device class takes that of its members, so a group of windows is `Open`.
    """
    text, attributes = entity_type(state).correct_state(hass, state), state.attributes
    if not attributes.get(ATTR_DEVICE_CLASS) and (device_class := _class_of_members(hass, state)):
        return State(state.entity_id, text, attributes | {ATTR_DEVICE_CLASS: device_class})
    return state if text == state.state else State(state.entity_id, text, attributes)


def _class_of_members(hass: HomeAssistant, state: State) -> str | None:
    entity_ids = state.attributes.get(ATTR_ENTITY_ID)
    if not isinstance(entity_ids, list | tuple):
        return None
    members = [member for name in entity_ids if (member := hass.states.get(str(name)))]
    share_words = len({entity_type(member).wordings for member in members}) == 1
    return members[0].attributes.get(ATTR_DEVICE_CLASS) if share_words else None
