"""What the page of an entity or a template says. Each row is read off the bridge's core.

` | ` separates the pictures of a page that takes more than one turn.
"""

from datetime import date, datetime, time, timedelta

import pytest
from homeassistant.core import State
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from custom_components.scd_display.pages.kinds.shared.entity_builder import (
    EntityBuilder,
    show_as_options,
)
from custom_components.scd_display.pages.kinds.shared.history import needs_recorder
from custom_components.scd_display.pages.kinds.shared.template_text import (
    missing_entities,
    template_error,
)
from scd_bridge.dots import to_rows
from tests.integration.viewer import attributes, content_of, page, pictures, read

TIMESTAMP = attributes("timestamp")
CELSIUS = attributes("temperature", "°C")
RAIN = {"temperature": 12.5, "temperature_unit": "°C", "humidity": 80, "wind_speed_unit": "km/h"}
SONG = {"media_title": "Blue", "media_artist": "Joni"}
DENTIST = {"message": "Dentist", "start_time": "2026-06-02 09:30:00", "all_day": False}
BINS = {"message": "Bins", "start_time": "2026-06-02 00:00:00", "all_day": True}
TRIP = {"message": "Trip", "start_time": "2026-06-20 09:30:00", "all_day": False}


@pytest.fixture
async def check(hass, freezer):
    """Check rows of entity id, state, attributes and what is read. It is Monday, 14:00."""
    freezer.move_to("2026-06-01T12:00:00Z")
    await hass.config.async_set_time_zone("Europe/Berlin")

    async def check_rows(rows, width=30, **settings):
        seen = []
        for entity_id, state, given, _ in rows:
            hass.states.async_set(entity_id, state, given)
            content = await content_of(hass, page(entity_id, **settings))
            seen.append((entity_id, state, given, read(content, width)))
        assert seen == rows

    return check_rows


async def test_numbers(check):
    await check(
        [
            ("sensor.a", "21.5", CELSIUS, ":thermometer: 21.5°C"),
            ("sensor.a", "21.299999237", {}, "21.3"),
            ("sensor.a", "830", attributes("power", "W", icon="mdi:fan"), ":fan: 830 W"),
            ("sensor.a", "830", attributes("power", "W", icon="mdi:abacus"), ":bolt: 830 W"),
            ("sensor.a", "90", attributes("battery", "%"), ":battery: 90%"),
            ("sensor.a", "50", attributes("battery", "%"), ":battery-half: 50%"),
            ("sensor.a", "12", attributes("battery", "%", icon="mdi:battery"), ":battery-low: 12%"),
            ("sensor.a", "007", {}, "007"),
            ("sensor.a", "4915112345678", {}, "4915112345678"),
            ("sensor.a", "2026.1234", {}, "2026.1234"),
            ("sensor.a", "2026.1234", {"state_class": "measurement"}, "2026.123"),
            ("sensor.a", "0.00041234", attributes(unit="BTC"), "0.00041 BTC"),
            ("input_number.a", "0.2849", attributes(unit="kg", step=0.0001), "0.2849 kg"),
            ("input_text.a", "1.23456", {}, "1.23456"),
            ("number.a", "42.0", {"step": 1.0}, "42"),
            ("todo.a", "3", {}, "3"),
            ("cover.a", "open", {"current_position": 18}, ":window-open: 18%"),
            ("cover.a", "open", {"current_position": 100}, ":window-open: Open"),
        ]
    )
    await check([("sensor.a", "15.6", CELSIUS, "15.6°C")], 4, auto_label=True)


async def test_a_missing_value_is_unavailable(hass):
    for state in ("nan", "None", "-inf", "unknown", "unavailable", "9999-12-31T23:59:59+00:00"):
        hass.states.async_set("sensor.a", state, CELSIUS)
        assert await content_of(hass, page("sensor.a")) is None, state


async def test_durations(check):
    def row(state, unit, reads):
        return "sensor.a", state, attributes("duration", unit), f":hourglass: {reads}"

    await check(
        [
            row("65", "min", "1h05"),
            row("0.75", "h", "45 min"),
            row("7199", "s", "2h00"),
            row("10.5", "d", "10d 12h"),
            row("3", "d", "3 d"),
            row("180.01", "d", "180 d"),
            row("23", "ms", "23 ms"),
            ("sensor.a", "00:45:30", {}, "00:45:30"),
        ]
    )
    await check(
        [
            ("sensor.a", "2:30:00", {}, "2h30"),
            ("sensor.a", "45", attributes("duration", "min"), ":hourglass:45m"),
            ("timer.a", "paused", {"remaining": "0:14:32"}, "14:32"),
        ],
        4,
    )


async def test_money(hass, check):
    await check(
        [
            ("sensor.a", "3.456789", attributes("monetary", "EUR"), "€3.46"),
            ("sensor.a", "1.1", attributes("monetary", "GBP"), "£1.10"),
            ("sensor.a", "-4.75", attributes(unit="$"), "-$4.75"),
            ("sensor.a", "120.4", attributes("monetary", "JPY"), "¥120"),
            ("sensor.a", "7.5", attributes("monetary", "CHF"), "7.50 CHF"),
            ("sensor.a", "0.2874", attributes(unit="EUR/kWh"), "€0.29/kWh"),
        ],
        8,
        auto_label=True,
    )
    await check([("sensor.a", "0.2874", attributes(unit="EUR/kWh"), "€0.2874/kWh")])
    hass.config.language = "de"
    await check([("sensor.a", "3.456789", attributes("monetary", "EUR"), "3,46 €")])
    await check([("sensor.a", "0.2874", attributes(unit="EUR/kWh"), "0,29€/kWh")], 8)


async def test_the_decimal_mark_follows_the_language(hass, check):
    energy = attributes(unit="kWh")
    hass.config.language, hass.config.country = "de", "DE"
    await check(
        [
            ("sensor.a", "21.5", CELSIUS, ":thermometer: 21,5°C"),
            ("sensor.a", "12.345", energy, "12,345 kWh"),
            ("sensor.a", "21.299999237", energy, "21,3 kWh"),
            ("sensor.a", "21.00001", energy, "21 kWh"),
            ("weather.a", "rainy", RAIN, ":rain: 12,5°C"),
        ]
    )
    await check([("sensor.a", "12.345", energy, "E 12,3kWh")], 8, label="E")
    for hass.config.language, hass.config.country in (("en", "DE"), ("es", "MX"), ("de", "CH")):
        await check([("sensor.a", "12.345", energy, "12.345 kWh")])


async def test_a_display_precision(hass, check):
    registry = er.async_get(hass)
    entity_id = registry.async_get_or_create("sensor", "test", "1").entity_id
    registry.async_update_entity_options(entity_id, "sensor", {"display_precision": 0})
    await check(
        [
            (entity_id, "21.6", attributes(unit="kg"), "22 kg"),
            (entity_id, "21.6", attributes("monetary", "EUR"), "€22"),
        ]
    )


async def test_times_and_days(check):
    await check(
        [
            ("sensor.a", "2026-06-01T16:30:00+00:00", TIMESTAMP, ":clock: →18:30"),
            ("sensor.a", "2026-05-31T22:00:00+00:00", TIMESTAMP, ":clock: Today"),
            ("sensor.a", "2026-06-01T22:00:00+00:00", TIMESTAMP, ":clock: Tomorrow"),
            ("sensor.a", "2026-06-01T22:30:00+00:00", TIMESTAMP, ":clock: Tomorrow 00:30"),
            ("sensor.a", "2026-06-04T07:00:00+00:00", TIMESTAMP, ":clock: Thu 09:00"),
            ("sensor.a", "2026-05-31T12:00:00+00:00", TIMESTAMP, ":clock: Yesterday 14:00"),
            ("sensor.a", "2026-05-26T12:00:00+00:00", TIMESTAMP, ":clock: May 26 14:00"),
            ("sensor.a", "2026-03-09T08:00:00+00:00", attributes("uptime"), ":clock: Mar 9 09:00"),
            ("sensor.a", "2027-01-02", attributes("date"), ":calendar: Jan 2, 2027"),
            ("event.a", "2026-06-01T11:58:07.123+00:00", {}, ":bell: ←13:58"),
            ("input_datetime.a", "2026-06-01 06:45:00", {}, ":clock: ←06:45"),
            ("time.a", "06:45:00", {}, ":clock: 06:45"),
        ]
    )


async def test_on_four_characters_a_day_stands_and_no_time_looks_like_the_clock(check):
    await check(
        [
            ("sensor.a", "2026-06-01T16:05:00+00:00", {}, "4h05"),
            ("sensor.a", "2026-06-01T12:17:33+00:00", {}, "18m"),
            ("sensor.a", "2026-06-01T11:58:00+00:00", {}, "-2m"),
            ("sensor.a", "2026-06-01T06:10:00+00:00", {}, "-6h"),
            ("sensor.a", "2026-06-01", {}, "Tdy"),
            ("sensor.a", "2026-06-02T07:30:00+00:00", {}, "Tue"),
            ("sensor.a", "2026-06-20T07:30:00+00:00", {}, "6/20"),
            ("sensor.a", "2027-12-24", {}, "571d"),
            ("sensor.a", "2019-12-24", {}, "2019"),
        ],
        4,
    )


async def test_calendars(check):
    began = {"start_time": "2026-05-30 09:30:00"}
    await check(
        [
            ("calendar.a", "off", DENTIST, ":calendar: Dentist Tomorrow 09:30"),
            ("calendar.a", "off", BINS, ":calendar: Bins Tomorrow"),
            ("calendar.a", "on", BINS | {"start_time": "2026-06-01"}, ":calendar: Bins Today"),
            ("calendar.a", "on", TRIP | began, ":calendar: Trip Now"),
            ("calendar.a", "off", {}, ""),
        ],
        auto_label=True,
    )
    await check(
        [("calendar.a", "off", BINS, "Bins | Tue"), ("calendar.a", "off", TRIP, "Trip | 6/20")],
        4,
        icon="none",
    )


async def test_countdowns(check):
    await check(
        [
            ("sensor.a", "2026-06-01T12:17:33+00:00", {}, "18m"),
            ("sensor.a", "2026-06-01T11:00:00+00:00", {}, ""),
            ("sensor.a", "2026-06-04", {}, "3d"),
            ("sensor.a", "2026-06-02", {}, "Tomorrow"),
            ("sensor.a", "2026-06-01", {}, "Today"),
            ("sensor.a", "2026-05-31", {}, ""),
            ("sensor.a", "14:05", {}, "5m"),
            ("sensor.a", "2:05 PM", {}, "5m"),
            ("input_datetime.a", "06:45:00", {}, "16h45"),
            ("sensor.a", "cancelled", {}, ""),
            ("calendar.a", "off", DENTIST | {"message": "Dr"}, "Dr 19h30"),
        ],
        8,
        show_as="countdown",
        icon="none",
    )


async def test_a_countdown_counts_real_hours_when_the_clocks_change(check, freezer):
    freezer.move_to("2026-10-24T22:30:00Z")
    await check([("sensor.a", "04:30", {}, "5h00")], show_as="countdown")


async def test_times_in_the_users_language(hass, check):
    for hass.config.language, hass.config.country, state, reads in (
        ("de", "DE", "2026-06-02T16:30:00+00:00", "morgen 18:30"),
        ("de", "DE", "2026-06-03T16:30:00+00:00", "Mi. 18:30"),
        ("fr", None, "2026-12-24", "24 déc."),
        ("en", "US", "2026-06-01T16:30:00+00:00", "→6:30 pm"),
        ("es", "MX", "2026-06-01T16:30:00+00:00", "→6:30 pm"),
        ("es-419", "MX", "2026-06-01T16:30:00+00:00", "→6:30 pm"),
        ("en", "GB", "2026-06-01T16:30:00+00:00", "→18:30"),
        ("en-GB", "US", "2026-12-24", "24 Dec"),
        ("it", "IT", "2026-06-02", "mar"),
        ("ja", "JP", "2026-06-03", "Wed"),
        ("ja", "JP", "2026-12-24", "Dec 24"),
        ("xx", "ZZ", "2026-12-24", "Dec 24"),
    ):
        await check([("sensor.a", state, {}, reads)])
    hass.config.language, hass.config.country = "en", "US"
    await check([("time.a", "18:30:00", {}, "18:30")], 4)


async def test_states_in_words(hass, check):
    for name in ("a", "b"):
        hass.states.async_set(f"binary_sensor.window_{name}", "on", attributes("window"))
    windows = {"entity_id": ["binary_sensor.window_a", "binary_sensor.window_b"]}
    await check(
        [
            ("binary_sensor.a", "on", attributes("door"), ":door-open: Open"),
            ("binary_sensor.a", "off", attributes("door"), ":door: Closed"),
            ("binary_sensor.a", "on", {}, "On"),
            ("binary_sensor.a", "on", windows, ":window-open: Open"),
            ("group.a", "on", windows, ":window-open: Open"),
            ("binary_sensor.a", "on", attributes("glass_break"), ":warning: Detected"),
            ("binary_sensor.a", "on", attributes("vibration"), ":warning: Detected"),
            ("lock.a", "unlocked", {}, ":unlock: Unlocked"),
            ("person.a", "not_home", {}, ":person: Away"),
            ("person.a", "Work", {}, ":person: Work"),
            ("alarm_control_panel.a", "armed_away", {}, ":lock: Armed away"),
            ("sensor.a", "power_off", attributes("enum"), "Power off"),
            ("sensor.a", "eco", attributes("enum"), "Eco"),
            ("sensor.a", "2nd floor", {}, "2nd floor"),
            ("sensor.a", "low", attributes(unit="V"), "low V"),
            ("input_text.a", "my_name", {}, "my_name"),
            ("select.a", "None", {}, "None"),
            ("sensor.a", "", {}, ""),
            ("climate.a", "heat", {"current_temperature": 19}, ":thermometer: 19°C"),
            ("climate.a", "heat", {"current_temperature": None}, ":thermometer: Heat"),
            ("climate.a", "unknown", {"current_temperature": None}, ""),
        ]
    )
    await check([("lock.a", "unlocked", {}, "Unlocked")], 8, icon="none")


async def test_a_german_window_is_auf_or_zu(hass, check):
    hass.config.language = "de"
    kitchen, bath = attributes("window", name="Küche Fenster"), attributes("window", name="Bad")
    rows = [
        ("binary_sensor.a", "on", kitchen, "Küche | auf"),
        ("binary_sensor.a", "off", kitchen, "Küche zu"),
        ("binary_sensor.a", "off", bath, "Bad zu"),
    ]
    await check(rows, 8, auto_label=True, icon="none")


async def test_a_language_without_wordings_has_home_assistants_translation(hass, check):
    hass.config.language = "it"
    assert await async_setup_component(hass, "binary_sensor", {})
    await check([("binary_sensor.a", "off", attributes("door"), ":door: Chiuso")])


async def test_a_person_in_a_zone_inside_the_home_is_at_home(hass, check):
    place = {"latitude": 52.0, "longitude": 5.0}
    hass.states.async_set("zone.home", "1", place | {"radius": 100})
    hass.states.async_set("zone.shed", "1", place | {"radius": 10, "friendly_name": "Shed"})
    await check([("person.a", "Shed", {}, ":home: Home")])


async def test_media_players(check):
    def row(state, given, reads):
        return "media_player.a", state, given, reads and f":speaker: {reads}"

    stream = {"media_title": "http://radio.example/live.mp3", "media_channel": "Radio 4"}
    await check(
        [
            row("playing", SONG, "Blue - Joni"),
            row("playing", {"media_channel": "BBC One"}, "BBC One"),
            row("playing", {"source": "HDMI 2"}, "HDMI 2"),
            row("playing", stream, "Radio 4"),
            row("on", {"media_title": "News"}, "News"),
            row("playing", attributes(name="TV"), "TV Playing"),
            row("paused", SONG, ""),
            row("on", {}, ""),
        ],
        auto_label=True,
    )


async def test_sunny_shows_the_moon_at_night(hass, check):
    for sun, icon in (("above_horizon", ":sun:"), ("below_horizon", ":moon:")):
        hass.states.async_set("sun.sun", sun)
        await check([("weather.a", "sunny", RAIN, f"{icon} 12.5°C")], auto_label=True)


async def test_attributes(check):
    for name, value, reads in (
        ("humidity", 80, ":drop: 80%"),
        ("dew_point", 4.5, ":thermometer: 4.5°C"),
        ("wind_speed", 12, ":wind: 12 km/h"),
        ("current_position", 40, "40%"),
        ("brightness", 128, "50%"),
        ("volume_level", 0.35, "35%"),
        ("media_position", 125, "125"),
        ("uv_index", float("nan"), ""),
        ("next", datetime.fromisoformat("2026-06-01T19:05:00Z"), "→21:05"),
        ("day", date(2026, 7, 4), "Jul 4"),
        ("alarm", time(6, 45), "06:45"),
        ("took", timedelta(minutes=90), "1h30"),
        ("places", ["Hall", "Attic"], "Hall, Attic"),
    ):
        await check([("weather.a", "rainy", RAIN | {name: value}, reads)], attribute=name)


async def test_the_users_own_words_and_icon_for_a_state(check):
    own = {"on": {"text": "Post!", "icon": "mail"}, "off": {"icon": "smile"}, "0": {"text": "Dry"}}
    await check(
        [
            ("binary_sensor.a", "on", attributes("door"), ":mail: Box Post!"),
            ("binary_sensor.a", "off", attributes("door"), ":smile: Box Closed"),
            ("sensor.a", "0", attributes(unit="L"), ":star: Box Dry"),
            ("sensor.a", "5", attributes(unit="kg"), ":star: Box 5 kg"),
        ],
        state_words=own,
        label="Box",
        icon="star",
    )


async def test_an_icon_in_the_label_is_the_only_icon(check):
    await check([("sensor.a", "5", attributes("temperature"), ":sun: 5")], label=":sun:")


async def test_the_icon_that_an_integration_gives_its_entity(hass):
    assert await async_setup_component(hass, "sun", {})
    await hass.async_block_till_done()
    er.async_get(hass).async_get_or_create("sensor", "sun", "1", translation_key="next_dusk")
    hass.states.async_set("sensor.sun_1", "5")
    assert (await content_of(hass, page("sensor.sun_1")))["icon"] == "mdi:sun-clock"


async def test_a_bar_has_the_range_of_its_entity(hass):
    thermostat = {"current_temperature": 21, "min_temp": 7, "max_temp": 35}
    for entity_id, state, given, settings, columns in (
        ("sensor.a", "50", {}, {}, 10),
        ("number.a", "20", {"min": 10, "max": 30}, {}, 10),
        ("number.a", "1500", {"max": 1}, {"max": 3000}, 10),
        ("counter.a", "8", {"minimum": 0, "maximum": 8}, {}, 20),
        ("climate.a", "heat", thermostat, {}, 10),
        ("light.a", "on", {"brightness": 128}, {}, 10),
        ("cover.a", "open", {"current_position": 25}, {}, 5),
        ("media_player.a", "on", {"volume_level": 0.5}, {"attribute": "volume_level"}, 10),
    ):
        hass.states.async_set(entity_id, state, given)
        content = await content_of(hass, page(entity_id, show_as="bar", icon="none", **settings))
        [picture] = pictures(content, 4)
        assert to_rows(picture)[1] == "#" * columns + "." * (20 - columns), entity_id


async def test_a_chart_of_a_list_of_coming_prices(hass, check):
    hours = {f"2026-06-01T{hour}:00:00+02:00": hour / 100 for hour in range(12, 17)}
    items = [{"start": start, "value": price} for start, price in hours.items()]
    settings = page("sensor.a", attribute="prices", show_as="chart")
    for prices, chart in (
        ([0.3, None, "0.1"], [0.3, None, 0.1]),
        (items, [0.14, 0.15, 0.16]),
        (hours, [0.14, 0.15, 0.16]),
    ):
        hass.states.async_set("sensor.a", "0.2", {"prices": prices})
        assert (await content_of(hass, settings))["chart"] == chart
        assert not needs_recorder(hass.states.get("sensor.a"), settings)

    hass.states.async_set("sensor.a", "0.2", {"prices": [9] * 12 + [1] * 84})
    [picture] = pictures(await content_of(hass, settings), 4)
    assert to_rows(picture)[0].startswith("##"), "the first prices must not be cut off"
    hass.states.async_set("sensor.a", "0.2", {"prices": []})
    assert await content_of(hass, settings) == {}


def test_the_ways_to_show_an_entity():
    for entity_id, state, given, attribute, options in (
        ("lock.a", "locked", {}, "", "value"),
        ("lock.a", "unavailable", {}, "", "value"),
        ("sensor.a", "5", {}, "", "value bar chart"),
        ("sensor.a", "14:05", {}, "", "value countdown"),
        ("sensor.a", "unknown", {}, "", "value bar chart countdown"),
        ("sensor.a", "5", {"prices": [1, 2]}, "prices", "value chart"),
        ("sensor.a", "5", {"rooms": ["Hall"]}, "rooms", "value"),
        ("light.a", "off", {}, "", "value bar chart"),
        ("timer.a", "idle", {}, "", "value countdown"),
        ("todo.a", "2", {}, "", "value bar chart first_item"),
        ("weather.a", "fog", RAIN, "", "value state bar chart"),
        (
            "weather.a",
            "fog",
            RAIN | {"supported_features": 1},
            "",
            "value state bar chart forecast",
        ),
    ):
        found = show_as_options(
            State(entity_id, state, given), page(entity_id, attribute=attribute)
        )
        assert set(found) == set(options.split()), (entity_id, state)


async def test_a_state_that_is_given_replaces_the_live_state(hass):
    hass.states.async_set("lock.a", "locked")
    content = await EntityBuilder(hass, page("lock.a")).async_content(
        state=State("lock.a", "jammed")
    )
    assert read(content, 30) == ":warning: Jammed"


async def test_templates(hass):
    hass.states.async_set("weather.w", "rainy", {"title": "None of us"})
    hass.states.async_set("sensor.nan", "nan")
    hass.states.async_set("sensor.away", "unavailable")
    for template, width, reads in (
        ("PV {{ 3420 }} W", 4, "PV | 3.4kW"),
        ("{{ '21.50' }}°C", 10, "21.50°C"),
        ("{{ 0.1 + 0.2 }} kg", 10, "0.3 kg"),
        ("1,234 W", 10, "1,234 W"),
        ("{{ 3 }} open", 10, "3 open"),
        ("{{ '' }}", 10, ""),
        ("{{ state_attr('weather.w', 'nothing') }}%", 10, None),
        ("{{ state_attr('weather.w', 'nothing') }}kWh", 10, None),
        ("{{ states('sensor.nan') }} °C", 10, None),
        ("{{ states('sensor.away') }} °C", 10, None),
        ("{{ states.sensor.gone.state }}°C", 10, None),
        ("{{ 1 / 0 }}", 10, None),
        ("{{ states('sensor.away') | float(0) }}", 10, "0"),
        ("{{ state_attr('weather.w', 'nothing') or 'None' }}", 10, "None"),
        ("{% if true %}None{% endif %}", 10, "None"),
        ("{{ state_attr('weather.w', 'title') }}", 10, "None of us"),
        ("{{ 'nano info' }}", 10, "nano info"),
    ):
        content = await content_of(hass, page(template=template))
        assert (None if content is None else read(content, width)) == reads, template


async def test_a_templates_error(hass):
    hass.states.async_set("sensor.x", "5")
    assert template_error(hass, "{{ states('sensor.x') }}") is None
    assert "'sensor' is undefined" in template_error(hass, "{{ states(sensor.x) }}")
    assert "TypeError" in template_error(hass, "{{ states('sensor.x') + 1 }}")
    assert missing_entities(hass, "{{ states('sensor.x') ~ states('sensor.y') }}") == ["sensor.y"]
