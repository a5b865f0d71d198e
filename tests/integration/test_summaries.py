"""Summaries: who their members are, and what they say."""

from homeassistant.const import EVENT_STATE_CHANGED, EntityCategory
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import floor_registry as fr
from homeassistant.helpers import label_registry as lr
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.scd_display.pages.home.members import async_members
from custom_components.scd_display.pages.kinds.summary import SummaryBuilder

WINDOW = {"device_class": "window"}
BATTERY = {"device_class": "battery", "unit_of_measurement": "%"}
CELSIUS = {"device_class": "temperature", "unit_of_measurement": "°C"}
DIAGNOSTIC = {"entity_category": EntityCategory.DIAGNOSTIC}
HIDDEN = {"hidden_by": er.RegistryEntryHider.USER}


async def turns(home, count):
    """Return one round of some turns, sorted and without their icons."""
    seen = {text.partition(": ")[2] for text in await home.watch(5 * count + 1)}
    return ", ".join(sorted(seen))


async def test_the_members_of_each_kind(home, hass):
    add = home.add
    add("binary_sensor.bath", "off", area="Bath", **WINDOW)
    add("binary_sensor.fridge", "off", registry=HIDDEN, device_class="door")
    add("binary_sensor.motion", "off", area="Bath", device_class="motion")
    add("binary_sensor.reed", "off")
    add("cover.gate", "closed", device_class="gate")
    add("cover.blind", "open", area="Bath", device_class="blind")
    add("lock.front", "locked")
    add("binary_sensor.leak", "off", registry=HIDDEN | DIAGNOSTIC, device_class="moisture")
    add("sensor.soil", "40", device_class="moisture")
    add("sensor.valve", "80", area="Bath", device="Valve", registry=DIAGNOSTIC, **BATTERY)
    add("sensor.remote", "80", area="Hall", registry=DIAGNOSTIC, **BATTERY)
    add("light.left", "on", registry=HIDDEN)
    add("light.right", "on")
    add("light.status_led", "on", registry=DIAGNOSTIC)
    hass.states.async_set("light.both", "on", {"entity_id": ["light.left", "light.right"]})
    hass.states.async_set("group.all", "on", {"entity_id": ["light.both", "binary_sensor.reed"]})
    hass.states.async_set("light.odd", "on", {"entity_id": [{"not": "an id"}]})
    add("person.ann", "home")
    add("device_tracker.car", "home")
    floor = fr.async_get(hass).async_create("Upstairs").floor_id
    ar.async_get(hass).async_update(home.area("Bath"), floor_id=floor)
    label = lr.async_get(hass).async_create("Outer").label_id
    er.async_get(hass).async_update_entity("cover.gate", labels={label})
    for what, target, expected in (
        ("open", {}, "binary_sensor.bath cover.gate"),
        ("open", {"floor_id": [floor]}, "binary_sensor.bath"),
        ("open", {"label_id": label}, "cover.gate"),
        ("open", {"entity_id": ["group.all", "cover.blind"]}, "binary_sensor.reed"),
        ("open", {"exclude": {"entity_id": ["cover.gate"]}}, "binary_sensor.bath"),
        ("unlocked", {}, "lock.front"),
        ("hazards", {}, "binary_sensor.leak"),
        ("batteries", {}, "sensor.remote sensor.valve"),
        ("batteries", {"area_id": ["bath"]}, "sensor.valve"),
        ("batteries", {"area_id": ["hall"]}, "sensor.remote"),
        ("lights", {}, "light.left light.odd light.right"),
        ("people", {}, "person.ann"),
        ("people", {"entity_id": ["device_tracker.car"]}, "device_tracker.car"),
        ("active", {"entity_id": "group.all"}, "binary_sensor.reed light.left light.right"),
        ("active", {}, ""),
    ):
        assert async_members(hass, what, target) == expected.split(), (what, target)


async def test_it_names_up_to_three_members_and_counts_more(home):
    for name in ("bath", "den", "kitchen", "landing"):
        home.add(f"binary_sensor.{name}", "off", **WINDOW)
    page = await home.add_page("summary", what="open")
    assert home.reads == ""
    for name, state, turns in (
        ("bath", "on", ["Bath Open"]),
        ("den", "on", ["Bath Open", "Den Open"]),
        ("bath", "unavailable", ["Den Open"]),
        ("kitchen", "on", ["Den Open", "Kitchen Open"]),
        ("bath", "on", ["Bath Open", "Den Open", "Kitchen Open"]),
        ("landing", "on", ["4 Open", "Landing Open"]),
    ):
        await home.change(f"binary_sensor.{name}", state)
        assert set(await home.watch(16)) == {f":window-open: {turn}" for turn in turns}
    await home.edit_page(page, label="Up", icon="home")
    assert set(await home.watch(11)) == {":home: Up 4 Open", ":home: Up Landing Open"}


async def test_beside_a_count_of_batteries_a_detectors_is_named(home):
    home.add(
        "binary_sensor.attic", "off", device="Attic", registry={"original_device_class": "smoke"}
    )
    home.add("sensor.attic", "19", device="Attic", **BATTERY)
    await home.add_page("summary", what="batteries")
    for name in ("bell", "remote", "mouse"):
        home.add(f"sensor.{name}", "5", **BATTERY)
        await home.wait(2)
    assert set(await home.watch(11)) == {":battery-low: 4 Low", ":battery-low: Attic 19%"}


async def test_what_each_kind_says(home):
    home.add("lock.front", "jammed")
    home.add("lock.back", "locked")
    home.add("cover.garage", "open", device="Opener", device_class="garage")
    home.add("binary_sensor.garage", "on", device="Opener", device_class="garage_door")
    home.add("binary_sensor.attic", "on", device_class="smoke")
    home.add("binary_sensor.sink", "on", device_class="moisture")
    home.add("binary_sensor.mouse", "on", device_class="battery")
    home.add("sensor.remote", "15", **BATTERY)
    home.add("sensor.bell", "9", **BATTERY)
    home.add("sensor.phone", "unknown", **BATTERY)
    home.add("light.desk", "on")
    home.add("person.ann", "home")
    home.add("person.bob", "home")
    home.add("person.cy", "Work")
    home.add("sensor.loft", "9.5", area="Up", **CELSIUS)
    home.add("sensor.bed", "18.5", area="Up", **CELSIUS)
    home.add("sensor.cot", "60.5", area="Up", **CELSIUS | {"unit_of_measurement": "°F"})
    home.add("sensor.heater", "900", area="Up", device_class="power", unit_of_measurement="W")
    upstairs = {"target": {"area_id": ["up"]}}
    for what, settings, reads in (
        ("unlocked", {}, "Front Jammed"),
        ("open", {}, "Garage Open"),
        ("hazards", {}, "Attic SMOKE, Sink Wet"),
        ("batteries", {}, "Bell 9%, Mouse Low, Remote 15%"),
        ("batteries", {"threshold": 5}, "Mouse Low"),
        ("lights", {}, "Desk On"),
        ("people", {}, "Ann Home, Bob Home"),
        ("active", {"target": {"entity_id": ["light.desk", "lock.back"]}}, "Desk On"),
        ("lowest", upstairs, "Loft 9.5°C"),
        ("highest", upstairs, "Bed 18.5°C"),
        ("lowest", upstairs | {"alert": True, "threshold": 5}, ""),
        ("highest", upstairs | {"alert": True, "threshold": 17}, "Bed 18.5°C"),
    ):
        page = await home.add_page("summary", what=what, **settings)
        assert await turns(home, reads.count(",") + 1) == reads, what
        await home.remove_page(page)


async def test_it_follows_the_registries_and_groups(home, hass):
    registry = er.async_get(hass)
    hass.states.async_set("group.extra", "off", {"entity_id": []})
    target = {"area_id": [home.area("Hall")], "entity_id": ["group.extra"]}
    page = await home.add_page("summary", what="open", target=target)
    home.add("binary_sensor.new", "on", area="Hall", **WINDOW)
    await home.wait(2)
    assert home.reads.endswith("New Open")
    registry.async_update_entity("binary_sensor.new", area_id=home.area("Bath"))
    await home.wait(2)
    assert home.reads == ""
    hass.states.async_set("group.extra", "on", {"entity_id": ["binary_sensor.new"]})
    await home.wait(2)
    assert home.reads.endswith("New Open")
    await home.change("binary_sensor.new", "on", device_class="motion")
    assert home.reads == ""

    await home.edit_page(page, target={})
    hass.states.async_set("binary_sensor.yaml", "on", WINDOW | {"friendly_name": "Yaml"})
    await home.wait(2)
    assert home.reads.endswith("Yaml Open")
    hass.states.async_remove("binary_sensor.yaml")
    await home.wait(2)
    assert home.reads == ""


async def test_it_polls_nothing_and_writes_no_state(home, hass, monkeypatch):
    home.add("binary_sensor.bath", "off", **WINDOW)
    home.add("sensor.other", "0")
    await home.add_page("clock", "clock", clock="%H:%M")
    await home.add_page("summary", what="open")
    await home.change("binary_sensor.bath", "on")  # a page's first turn is an event
    await home.change("binary_sensor.bath", "off")
    looks, look = [], SummaryBuilder.async_messages
    monkeypatch.setattr(SummaryBuilder, "async_messages", lambda *a: looks.append(1) or look(*a))
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    for value in "123":
        await home.change("sensor.other", value)
        await home.wait(minutes=1)
    assert not looks
    for state in ("on", "off", "on", "off"):
        await home.change("binary_sensor.bath", state)
    assert len(looks) == 4
    changed = {change.data["entity_id"] for change in changes}
    assert changed == {"sensor.other", "binary_sensor.bath"}


async def test_a_time_joins_and_leaves_by_itself(home):
    home.add("sensor.bus", "2099-01-05T07:10:00+01:00", device_class="timestamp")
    target = {"entity_id": ["sensor.bus"]}
    page = await home.add_page("summary", what="active", target=target, active_hours=0.1)
    assert home.reads == ""
    await home.wait(minutes=4)
    assert home.reads.endswith("Bus →07:10")
    await home.wait(minutes=3)
    assert home.report(page).content["short_value"] == ["3m"]
    await home.wait(minutes=3)
    assert home.reads == ""


async def test_a_device_counts_once_only_if_its_entities_say_the_same(home):
    home.add("binary_sensor.leak", "on", device="Valve", device_class="moisture")
    home.add("valve.main", "open", device="Valve")
    await home.add_page("summary", what="active", target={"entity_id": home.entity_ids})
    assert await turns(home, 2) == "Leak Wet, Main Open"


async def test_a_door_with_two_contacts_is_said_once_and_a_hubs_doors_each(home):
    door = {"device_class": "door"}
    for name in ("cellar", "cellar_zone"):
        home.add(f"binary_sensor.{name}", "on", device="Contact", **door)
    for number in "12":
        home.add(f"binary_sensor.front_{number}", "on", "Front", device=f"Lock {number}", **door)
    page = await home.add_page("summary", what="open")
    assert len(home.report(page).messages) == 2
    await home.acknowledge(name="page")
    await home.wait(6)
    await home.acknowledge(name="page")
    assert home.reads == ""
    for name in ("den", "shed", "porch"):
        home.add(f"binary_sensor.{name}", "on", device="Board", **door)
    await home.wait(2)
    assert await turns(home, 3) == "Den Open, Porch Open, Shed Open"


async def test_a_light_group_that_lists_no_members_is_not_counted(home, hass):
    home.add("light.desk", "on")
    home.add("light.study", "on", is_hue_group=True)
    assert async_members(hass, "lights") == ["light.desk"]


async def test_a_device_as_the_target_has_its_battery_from_another_area(home, hass):
    home.add("sensor.valve", "5", area="Bath", device="Valve", registry=DIAGNOSTIC, **BATTERY)
    moved = {"name": "Battery", "area_id": home.area("Hall")}  # an area needs a name of its own
    entry = er.async_get(hass).async_update_entity("sensor.valve", **moved)
    assert async_members(hass, "batteries", {"device_id": [entry.device_id]}) == ["sensor.valve"]
    assert async_members(hass, "batteries", {"area_id": ["bath"]}) == []


async def test_the_door_of_an_appliance_is_not_an_open_door(home):
    home.add("sensor.washer", "ready")
    home.add("binary_sensor.drum", "on", device_class="door")
    page = await home.add_page("summary", what="open")
    assert home.reads.endswith("Drum Open")
    await home.add_page("appliance", "washer", entity_id="sensor.washer", door="binary_sensor.drum")
    assert home.reads == ""
    await home.edit_page(page, target={"entity_id": ["binary_sensor.drum"]})
    assert home.reads.endswith("Drum Open")
