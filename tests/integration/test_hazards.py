"""Which hazards raise an alert, and what keeps it or ends it."""

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import label_registry as lr

from custom_components.scd_display.pages.home.members import async_members
from tests.integration.wire import FOUR

LEAK, OTHER = "binary_sensor.sink", "binary_sensor.tub"
WET = ":drop: Sink Wet"


async def add_hazards(home, **settings):
    return await home.add_page("summary", what="hazards", alert=True, **settings)


async def test_each_hazard_has_a_turn_and_smoke_comes_first(home, wire):
    home.add("binary_sensor.a", "on", "Sink", device_class="moisture")
    for name in ("Attic", "Hall", "Shed"):
        home.add(f"binary_sensor.{name.lower()}", "on", device_class="smoke")
    home.add("binary_sensor.den", "on", device_class="carbon_monoxide")
    await add_hazards(home)
    turns = [
        ":fire: Attic SMOKE",
        ":warning: Den CO!",
        ":fire: Hall SMOKE",
        ":fire: Shed SMOKE",
        WET,
    ]
    assert await home.watch(23) == turns
    wire.send("set/brightness", "10")
    assert wire.bench.duty() == 53


async def test_on_four_characters_a_hazard_gives_its_place_and_then_its_kind(home):
    await home.restart_bridge(FOUR)
    home.add("binary_sensor.hall", "on", device_class="smoke")
    await add_hazards(home)
    assert set(await home.watch(12)) == {"Hall", "FIRE"}


async def test_a_held_notification_does_not_hide_an_alert(home, wire):
    home.add(LEAK, "off", device_class="moisture")
    await add_hazards(home)
    wire.send("set/notify", {"text": "Freezer", "hold": True, "priority": "critical"})
    await home.wait(10)
    await home.change(LEAK, "on")
    assert home.reads == WET
    assert set(await home.watch(12)) == {WET, "Freezer"}


async def test_switched_off_pages_take_no_room(home):
    for number in range(33):
        await home.add_page("template", f"p{number}", template="P", enabled=False)
    home.add(LEAK, "on", device_class="moisture")
    await home.add_page("summary", what="hazards")
    assert home.reads == WET


async def test_an_alarm_panel_is_a_hazard_only_while_it_is_triggered(home, wire):
    home.add("alarm_control_panel.house", "armed_night")
    await add_hazards(home)
    wire.send("set/state", "OFF")
    for state in ("pending", "triggered", "disarmed"):
        await home.change("alarm_control_panel.house", state)
        assert ("Triggered" in home.reads) == (state == "triggered")
        assert bool(home.reads) == (state == "triggered")


async def test_a_group_passes_its_class_to_its_members(home, hass):
    home.add("binary_sensor.loft", "off")
    members = {"entity_id": ["binary_sensor.loft"], "device_class": "smoke"}
    hass.states.async_set("binary_sensor.all_smoke", "off", members)
    await add_hazards(home)
    await home.change("binary_sensor.loft", "on")
    assert home.reads == ":fire: Loft SMOKE"


async def test_a_label_reaches_a_hidden_sensor(home, hass):
    home.add(
        LEAK, "on", registry={"hidden_by": er.RegistryEntryHider.USER}, device_class="moisture"
    )
    label = lr.async_get(hass).async_create("Water").label_id
    er.async_get(hass).async_update_entity(LEAK, labels={label})
    await add_hazards(home, target={"label_id": [label]})
    assert home.reads == WET


@pytest.mark.parametrize(
    ("device", "name", "device_class", "counts"),
    [
        ("CO Melder", "Sicherheit", "safety", True),
        ("Hall", "Smoke alarm", "safety", True),
        ("Détecteur de gaz", "Sécurité", "safety", True),
        ("Hitzemelder Küche", "Overheat detected", "heat", True),
        ("Rauchmelder", "Hitze", "heat", True),
        ("Smoke detector", "Tamper", "safety", False),
        ("DS220", "Security status", "safety", False),
        ("Firewall", "Safety", "safety", False),
        ("Office CO2", "Safety", "safety", False),
        ("Verbrauch", "Sicherheit", "safety", False),
        ("Gas boiler", "Flame", "heat", False),
        ("Fireplace", "Burning", "heat", False),
    ],
)
async def test_safety_and_heat_count_only_on_a_detector(
    home, hass, device, name, device_class, counts
):
    home.add("binary_sensor.a", "off", f"{device} {name}", device=device, device_class=device_class)
    assert bool(async_members(hass, "hazards")) is counts


@pytest.mark.parametrize("away", ["offline", "disconnected", "None", "unavailable"])
@pytest.mark.parametrize(
    "condition", [[], [{"condition": "state", "entity_id": "sensor.sink", "state": "wet"}]]
)
async def test_an_alert_stays_whatever_word_its_sensor_leaves_with(home, away, condition):
    home.add("sensor.sink", "wet")
    await home.add_page("entity", entity_id="sensor.sink", alert=True, condition=condition)
    await home.change("sensor.sink", away)
    assert home.reads == "wet"
    await home.change("sensor.sink", "dry")
    assert home.reads == ""


async def test_an_alert_stays_while_its_condition_cannot_be_judged(home):
    home.add(LEAK, "on", device_class="moisture")
    home.add("person.ann", "unknown")
    await add_hazards(
        home, condition=[{"condition": "state", "entity_id": "person.ann", "state": "home"}]
    )
    for state, reads in (("unknown", ""), ("home", WET), ("unknown", WET), ("not_home", "")):
        await home.change("person.ann", state)
        assert home.reads == reads


async def test_a_reading_at_its_threshold_wakes_the_display_once(home, wire):
    home.add("sensor.fridge", "7", unit_of_measurement="°C")
    await home.add_page("entity", entity_id="sensor.fridge", alert=True, threshold=8)
    wire.send("set/state", "OFF")
    for reading in ("8.1", "8.0") * 10:
        await home.change("sensor.fridge", reading)
        await home.wait(28)
        assert home.reads == f"{reading}°C"
    await home.wait(minutes=4)
    assert home.reads
    await home.wait(35)
    assert home.reads == ""


@pytest.mark.parametrize(
    "page",
    [
        {"kind": "summary", "what": "open"},
        {"kind": "entity", "entity_id": LEAK, "only_while_active": True},
    ],
)
async def test_an_entity_can_count_only_after_some_minutes(home, page):
    home.add(LEAK, "off", device_class="door")
    await home.add_page(**page, active_for=2)
    for state, seconds, shows in (
        ("on", 100, False),
        ("off", 0, False),
        ("on", 100, False),
        ("on", 20, True),
    ):
        await home.change(LEAK, state)
        await home.wait(seconds)
        assert bool(home.reads) is shows


async def test_a_sensor_that_is_deleted_while_the_entry_is_unloaded(home, hass):
    home.add(LEAK, "on", device_class="moisture")
    await add_hazards(home)
    await hass.config_entries.async_unload(home.entry.entry_id)
    er.async_get(hass).async_remove(LEAK)
    hass.states.async_remove(LEAK)
    await hass.config_entries.async_setup(home.entry.entry_id)
    await home.wait(2)
    assert home.reads == ""


async def test_a_sensor_that_has_been_silent_for_an_hour_gets_a_page(home):
    home.add(LEAK, "off", device_class="moisture")
    home.add(OTHER, "unavailable", device_class="moisture")  # it has never reported
    page = await add_hazards(home)
    await home.change(LEAK, "unavailable")
    await home.jump(minutes=59)
    assert home.reads == ""
    await home.wait(minutes=1)
    assert await home.watch(12) == [":offline: Sink No signal"]
    assert not home.report(page).messages[0].is_alert
    await home.stop_home_assistant()
    await home.start_home_assistant()
    assert (await home.acknowledge())["effect"] == "hidden"
    assert home.reads == ""
    await home.change(LEAK, "off")
    await home.change(LEAK, "unavailable")
    await home.jump(minutes=61)
    assert home.reads == ":offline: Sink No signal"


async def play_template(home, template, *steps):
    await home.add_page("template", template=f"{{{{ 'LEAK' if {template} else '' }}}}", alert=True)
    for step, (entity_id, state, shows) in enumerate(steps):
        await home.change(entity_id, state)
        assert home.reads == ("LEAK" if shows else ""), step


@pytest.mark.parametrize(
    "template",
    [
        f"is_state('{OTHER}', 'on') or is_state('{LEAK}', 'on')",
        "states.binary_sensor | selectattr('state', 'eq', 'on') | list",
    ],
)
async def test_a_template_alert_stays_only_for_the_entity_that_it_rested_on(home, template):
    for entity_id in (LEAK, OTHER):
        home.add(entity_id, "off")
    await play_template(
        home,
        template,
        (LEAK, "on", True),
        (OTHER, "unavailable", True),
        (LEAK, "off", False),
        (LEAK, "on", True),
        (LEAK, "unavailable", True),
        (OTHER, "off", True),
        (LEAK, "off", False),
    )


async def test_a_template_alert_waits_for_its_entities_at_a_start(home):
    home.add("lock.front", "locked")
    await play_template(home, "not is_state('lock.front', 'locked')")
    for state, reads in (("locked", ""), ("unlocked", "LEAK")):
        await home.stop_home_assistant()
        await home.start_home_assistant({"lock.front": state})
        assert (home.read_during_start, home.reads) == ("", reads)


EITHER = f"is_state('{OTHER}', 'on') or is_state('{LEAK}', 'on')"


async def test_another_sensor_that_comes_and_goes_does_not_end_a_held_template_alert(home):
    for entity_id in (LEAK, OTHER):
        home.add(entity_id, "off")
    steps = [(LEAK, "on"), (LEAK, "unavailable"), (OTHER, "on"), (OTHER, "off")]
    await play_template(home, EITHER, *((*step, True) for step in steps), (LEAK, "off", False))


async def test_a_template_alert_ends_if_its_leak_dried_during_a_restart(home):
    home.add(LEAK, "on")
    home.add(OTHER, "off")
    await play_template(home, EITHER)
    await home.stop_home_assistant()
    await home.start_home_assistant({LEAK: "off", OTHER: "unknown"})
    assert home.reads == ""


async def test_a_template_alert_over_a_domain_stays_during_a_start(home):
    home.add(LEAK, "on")
    await play_template(home, "states.binary_sensor | selectattr('state', 'eq', 'on') | list")
    await home.stop_home_assistant()
    await home.start_home_assistant()
    assert (home.read_during_start, home.reads) == ("LEAK", "LEAK")


async def test_a_held_hazard_outlasts_a_change_of_the_target(home):
    for entity_id in (LEAK, OTHER):
        home.add(entity_id, "off", device_class="moisture")
    page = await add_hazards(home, target={"entity_id": [LEAK]})
    await home.change(LEAK, "on")
    await home.change(LEAK, "unavailable")
    await home.edit_page(page, target={"entity_id": [LEAK, OTHER]})
    assert home.reads == WET


async def test_a_flood_leaves_room_for_smoke(home):
    for number in range(40):
        home.add(f"binary_sensor.leak_{number}", "on", device_class="moisture")
    home.add("binary_sensor.attic", "off", device_class="smoke")
    page = await add_hazards(home)
    await home.change("binary_sensor.attic", "on")
    assert home.report(page).content["value"] == "SMOKE"
    assert "page@binary_sensor.attic" in home.wire.bench.state["pages"]
    assert home.wire.bench.errors == []
