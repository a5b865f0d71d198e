"""The one meaning of "active"."""

from homeassistant.core import State
from homeassistant.util import dt as dt_util

from custom_components.scd_display.pages.home import active
from custom_components.scd_display.pages.model.settings import Settings

WATTS = {"unit_of_measurement": "W"}
BATTERY = {"device_class": "battery", "unit_of_measurement": "%"}
TIMESTAMP = {"device_class": "timestamp"}

AT_REST = (
    "ready, inactive, power_off, Power Off, POWER-OFF, PowerOff, program_ended, not_charging, "
    "Not Charging, False, 0:00:00, 0, -300, Finished, end_of_cycle, delayedstart, pause, "
    "no_ev_connected, dry, safe, no_alarm, device_state_off, "
    "BSH.Common.EnumType.OperationState.Ready, "
)
GOING_ON = "run, Rinse, in_use, running_maincycle, charging, True, 0:45:00, 0.5, error, St. Mary"


def page(**settings):
    return Settings(**{"kind": "entity", "display": "status", "name": "page"} | settings)


async def test_words_for_rest_in_any_case_or_spacing(hass):
    for word in AT_REST.split(", "):
        assert active.is_active(hass, State("sensor.a", word)) is False, word
    for word in GOING_ON.split(", "):
        assert active.is_active(hass, State("sensor.a", word)) is True, word
    for word in (
        "unavailable",
        "unknown",
        "nan",
        "None",
        "offline",
        "Disconnected",
        "not_connected",
    ):
        assert active.is_active(hass, State("sensor.a", word)) is None, word


async def test_to_a_machine_dry_is_a_job(hass):
    for state in (
        State("climate.a", "dry"),
        State("sensor.a", "dry", {"options": ["ready", "wash", "dry"]}),
    ):
        assert active.is_active(hass, state)


async def test_a_word_for_no_value_can_be_a_real_answer(hass):
    assert (
        active.is_active(hass, State("sensor.a", "None", {"options": ["None", "Storm"]})) is False
    )
    assert active.is_active(hass, State("sensor.a", "offline"), page(active_states=["Offline"]))


async def test_numbers_times_events_and_the_users_corrections(hass, freezer):
    await hass.config.async_set_time_zone("Europe/Berlin")
    freezer.move_to("2099-01-05T11:00:00Z")
    rows = [
        ("sensor.a", "3", WATTS, {}, True),
        ("sensor.a", "30", WATTS, {"threshold": 30}, False),
        ("sensor.a", "-1", {}, {"threshold": 3, "active_below": True}, True),
        ("sensor.a", "0", BATTERY, {}, True),
        ("sensor.a", "21", BATTERY, {}, False),
        ("sensor.a", "Ready", {}, {"active_states": ["ready"]}, True),
        ("sensor.a", "run", {}, {"active_states": ["ready"]}, False),
        ("select.a", "2", {"options": ["1", "2"]}, {"active_states": ["1"]}, False),
        ("climate.a", "heat", {"hvac_action": "idle"}, {"attribute": "hvac_action"}, False),
        ("sensor.a", "2099-01-06T10:59:00+00:00", TIMESTAMP, {}, True),
        ("sensor.a", "2099-01-06T11:01:00+00:00", TIMESTAMP, {}, False),
        ("sensor.a", "2099-01-05T10:59:00+00:00", TIMESTAMP, {}, False),
        ("sensor.a", "2099-01-04T23:00:00+00:00", TIMESTAMP, {}, True),  # today's midnight
        ("sensor.a", "0001-01-01T00:00:00+00:00", TIMESTAMP, {}, False),
        ("sensor.a", "2099-01-06", {}, {}, True),
        ("sensor.a", "2099-01-06", {}, {"active_hours": 6}, False),
        ("sensor.a", "2099-01-04", {}, {}, False),
        ("time.a", "12:30:00", {}, {"active_hours": 1}, True),
        ("time.a", "11:30:00", {}, {"active_hours": 1}, False),
        ("calendar.a", "off", {"start_time": "2099-01-06 09:00:00"}, {}, True),
        ("calendar.a", "off", {"start_time": "2099-01-07 09:00:00"}, {}, False),
        ("calendar.a", "on", {"start_time": "2099-01-01 09:00:00"}, {}, True),
        ("calendar.a", "off", {}, {}, False),
        ("event.a", "2099-01-05T10:56:00.000+00:00", {}, {}, True),
        ("event.a", "2099-01-05T10:54:00.000+00:00", {}, {}, False),
        ("event.a", "2099-01-05T10:54:00.000+00:00", {}, {"active_minutes": 10}, True),
    ]
    for entity_id, value, attributes, settings, expected in rows:
        state = State(entity_id, value, attributes)
        assert active.is_active(hass, state, page(**settings)) is expected, (state, settings)
    ring = State("event.a", "2099-01-05T10:56:00.000+00:00")
    assert active.next_change(ring, page()) == dt_util.parse_datetime("2099-01-05T11:01:00Z")


async def test_a_person_in_a_zone_inside_the_home_is_at_home(hass):
    for name, latitude, radius in (
        ("Home", 50, 100),
        ("Garden", 50.0005, 20),
        ("Work", 50.1, 20),
        ("Town", 50, 5000),
    ):
        place = {"friendly_name": name, "latitude": latitude, "longitude": 8, "radius": radius}
        hass.states.async_set(f"zone.{name.lower()}", "0", place)
    for value, attributes, expected in (
        ("home", {}, True),
        ("Garden", {}, True),
        ("Shed", {"in_zones": ["zone.shed", "zone.home"]}, True),
        ("Town", {"latitude": 50.02, "longitude": 8}, False),
        ("Work", {}, False),
        ("not_home", {}, False),
    ):
        assert active.is_active(hass, State("person.a", value, attributes)) is expected, value


def test_the_guess_that_the_form_shows():
    washer = State("sensor.a", "unavailable", {"options": ["ready", "run", "pause", "error"]})
    assert active.guess_active_states(washer) == ["run", "error"]
    assert active.rule_for(washer) == "active_states"
    assert "disarmed" not in active.guess_active_states(State("alarm_control_panel.a", "disarmed"))
    assert active.rule_for(State("sensor.a", "unavailable", WATTS)) == "threshold"
    assert active.rule_for(State("sensor.a", "unknown", TIMESTAMP)) == "active_hours"
    assert active.rule_for(State("event.a", "unknown")) == "active_minutes"
