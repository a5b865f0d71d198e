"""The suggested pages."""

from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.scd_display.pages.authoring.suggested import async_add_suggested
from tests.integration.dialog import answer, fields, shown_values, submit

TICKED = [
    *("clock", "weather", "open", "unlocked", "batteries", "hazards"),
    *("alarm_control_panel.house", "timer.tea", "timer.eggs", "calendar.family"),
]
QUIET_HOME = {
    "weather.gone": ("unavailable", {}),
    "weather.home": ("cloudy", {"temperature": 12, "temperature_unit": "°C"}),
    "binary_sensor.window": ("off", {"device_class": "window", "friendly_name": "Bath"}),
    "lock.front": ("locked", {}),
    "sensor.remote": ("80", {"device_class": "battery", "unit_of_measurement": "%"}),
    "binary_sensor.floor": ("off", {"device_class": "moisture"}),
    "alarm_control_panel.house": ("disarmed", {}),
    "timer.tea": ("idle", {}),
    "timer.eggs": ("idle", {}),
    "calendar.family": ("off", {"start_time": "2099-01-01 09:00:00", "message": "Party"}),
    "light.desk": ("on", {}),
    "person.ann": ("home", {}),
}


def offered(form):
    return list(labels(form, "pages"))


def labels(form, field):
    return {option["value"]: option["label"] for option in fields(form)[field].config["options"]}


def furnish(hass):
    for entity_id, (state, attributes) in QUIET_HOME.items():
        hass.states.async_set(entity_id, state, attributes)


async def test_two_submits_give_a_quiet_display(hass, entry, wire):
    furnish(hass)
    form = await submit(hass, entry, "suggested")
    assert offered(form) == [*TICKED, "lights", "people"]
    assert shown_values(form) == {"pages": TICKED}
    assert wire.commands == []
    result = await answer(hass, form)
    assert result["type"] == "create_entry", result["description_placeholders"]
    await wire.settle(3)

    film = wire.bench.film(40)
    clock_starts = [second for second, text in film if text == film[0][1]]
    assert clock_starts[2] - clock_starts[1] <= 15
    assert len({text for _, text in film}) == 2
    assert any("12°C" in text for _, text in film)
    assert [page.data["name"] for page in entry.subentries.values() if "alert" in page.data] == [
        "hazards"
    ]

    hass.states.async_set("binary_sensor.window", "on", QUIET_HOME["binary_sensor.window"][1])
    await wire.settle(2)
    assert any("Bath" in text for text in wire.bench.texts(2))


async def test_it_offers_only_what_the_home_has_and_the_display_lacks(hass, entry):
    form = await submit(hass, entry, "suggested")
    assert offered(form) == ["clock"]
    form = await answer(hass, form, pages=[])
    assert form["errors"] == {"pages": "nothing_ticked"}
    await answer(hass, form, pages=["clock"])
    assert (await submit(hass, entry, "suggested"))["reason"] == "nothing_to_suggest"

    furnish(hass)
    await async_add_suggested(entry.runtime_data, "status", TICKED)
    hass.states.async_set("timer.pizza", "idle")
    form = await submit(hass, entry, "suggested")
    assert offered(form) == ["timer.pizza", "lights", "people"]
    count = len(entry.subentries)
    await answer(hass, form)
    assert len(entry.subentries) == count + 1


async def test_a_script_may_still_tick_all_timers_at_once(hass, entry):
    furnish(hass)
    await answer(hass, await submit(hass, entry, "suggested"), pages=["timers"])
    assert [page.data["name"] for page in entry.subentries.values()] == ["tea", "eggs"]


async def test_what_serves_automations_is_listed_but_not_ticked(home, hass, entry):
    for number in range(17):
        home.add(f"calendar.calendar_{number}", "off")
    home.add("timer.hall", "idle", "Kitchen motion light")
    home.add("timer.guest_mode", "idle")
    for number in range(9):
        home.add(f"alarm_control_panel.camera_{number}", "armed_away")
    form = await submit(hass, entry, "suggested")
    assert set(offered(form)) == {"clock", "hazards", *home.entity_ids}
    assert shown_values(form) == {"pages": ["clock", "hazards"]}
    assert labels(form, "pages")["alarm_control_panel.camera_3"].endswith("Armed away)")


async def test_of_a_few_calendars_and_panels_those_of_the_household_are_ticked(home, hass, entry):
    home.add("calendar.workday", "on")
    home.add("calendar.mower", "on", device="Mower")
    home.add("calendar.bins", "off", device="Council")
    home.add("alarm_control_panel.house", "disarmed")
    cameras = MockConfigEntry(domain="cameras")
    cameras.add_to_hass(hass)
    for entity_id in ("alarm_control_panel.porch", "camera.porch"):
        home.add(entity_id, "armed_away", registry={"config_entry": cameras})
    ticked = shown_values(await submit(hass, entry, "suggested"))["pages"]
    assert ticked == ["clock", "hazards", "alarm_control_panel.house", "calendar.bins"]


async def test_what_would_show_now_is_listed_and_can_be_left_out(home, hass, entry):
    home.add("binary_sensor.flap", "on", "Cat flap", device_class="opening")
    home.add("binary_sensor.bath", "on", device_class="window")
    form = await submit(hass, entry, "suggested")
    assert labels(form, "pages")["open"] == "Open doors and windows (now: Bath Open, Cat flap Open)"
    assert labels(form, "members")["open:binary_sensor.flap"] == "Cat flap Open (Cat flap)"
    await answer(hass, form, pages=["open"], members=["open:binary_sensor.bath"])
    await home.wait(2)
    assert await home.watch(12) == [":window-open: Bath Open"]


async def test_a_summary_is_added_even_if_its_only_member_is_unticked(home, hass, entry):
    home.add("binary_sensor.lawn", "on", device_class="moisture")
    await answer(hass, await submit(hass, entry, "suggested"), pages=["hazards"], members=[])
    home.add("binary_sensor.sink", "on", device_class="moisture")
    await home.wait(2)
    assert await home.watch(6) == [":drop: Sink Wet"]


async def test_a_full_display_gets_none_of_them(hass, entry, wire):
    furnish(hass)
    for number in range(30):
        wire.send(f"set/page/p{number}", "P")
    await wire.run_bridge(5)
    form = await answer(hass, await submit(hass, entry, "suggested"))
    assert form["errors"] == {"base": "no_room"}
    assert (await async_add_suggested(entry.runtime_data, "status", TICKED)).errors
    assert not entry.subentries
