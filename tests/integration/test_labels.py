"""Automatic labels: which pages get one, and that it is whole words that tell pages apart."""

import random
import re

from homeassistant.core import State
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from custom_components.scd_display.pages.home.labels import label_of, label_offers, shorter_labels
from custom_components.scd_display.pages.kinds.shared.entity_builder import EntityBuilder
from custom_components.scd_display.pages.model.choices import async_choose, async_load_choices
from custom_components.scd_display.pages.words.language import async_language
from tests.integration.real_home import RealHome, Row
from tests.integration.viewer import WIDTHS, attributes, content_of, page, pictures, read, shows

WEATHER = {"temperature": 12, "temperature_unit": "°C"}


async def offers(hass, domain, device_class, *names):
    states = [
        State(f"{domain}.a{index}", "on", attributes(device_class, name=name))
        for index, name in enumerate(names)
    ]
    found = label_offers(hass, await async_language(hass), states)
    return [found[state.entity_id] for state in states]


async def labels(hass, *entities, **settings):
    """Put new pages on one display, and return the longest label of each."""
    pages = []
    for entity_id, state, given in entities:
        hass.states.async_set(entity_id, state, given)
        pages.append(page(entity_id, auto_label=True, **settings))
    return [(await content_of(hass, one, pages)).get("text") for one in pages]


async def offers_in_a_home(hass, *rows):
    home = RealHome(hass)
    states = [home.state(home.add(row)) for row in rows]
    return list(label_offers(hass, await async_language(hass), states).values())


async def test_a_name_loses_what_says_nothing_in_any_of_the_languages(hass):
    for device_class, name, expected in (
        ("window", "Anna's window", "Anna's"),
        ("window", "Badfenster", "Bad"),
        ("window", "Kuechenfenster", "Kueche"),
        ("window", "Kontakt-Fenster-Bad", "Bad"),
        ("window", "Dachfenster", "Dachfenster"),
        ("window", "Fenêtre de la cave", "Cave"),
        ("door", "Haustürkontakt", "Haustür"),
        ("door", "Porte d'entrée", "Entrée"),
        ("door", "FrontDoor", "Front"),
        ("door", "patio_door_a4c1381b18d2 contact", "Patio"),
        ("door", "Outdoor", "Outdoor"),
        ("moisture", "Water leak sensor kitchen", "Kitchen"),
        ("moisture", "Water heater leak", "Water heater"),
        ("moisture", "Fuga de agua cocina", "Cocina"),
        ("moisture", "shellyflood-A1B2C3 Cellar", "Cellar"),
        ("smoke", "Smoke and CO alarm landing", "Landing"),
        ("smoke", "Rookmelder zolder", "Zolder"),
        ("motion", "Bewegungsmelder Garten", "Garten"),
        ("battery", "Bedroom 2 temperature and humidity sensor battery low", "Bedroom 2"),
    ):
        state = State("binary_sensor.a", "on", attributes(device_class, name=name))
        assert label_of(hass, await async_language(hass), state) == expected


async def test_with_nothing_left_the_label_is_the_area_or_else_the_kind(hass):
    for row, expected in (
        (Row(name="Window sensor", device_class="window", area="Lounge"), "Lounge"),
        (Row(name="Window sensor 2", device_class="door"), "Window 2"),
        (Row(name="0x00158d0001a2b3c4", device_class="moisture"), "Leak"),
        (Row(device="Roomba", model="Roomba", domain="vacuum"), "Roomba"),
    ):
        assert await offers_in_a_home(hass, row) == [[expected]]


async def test_words_are_dropped_only_while_the_rest_tells_it_from_its_like(hass):
    for device_class, names, shortest in (
        ("door", ["Sewing room", "Garage entry"], ["Sewing", "Garage"]),
        ("door", ["Garage door", "Garage entry"], ["Garage", "Garage entry"]),
        ("door", ["Guest room", "Guest bathroom"], ["Guest room", "Guest Bath"]),
        ("door", ["Kitchen door", "Kitchen window"], ["Kitchen door", "Kitchen window"]),
        ("door", ["Garage freezer", "Kitchen hatch"], ["Freezer", "Kitchen hatch"]),
        ("door", ["Room 1", "Front room"], ["Room 1", "Front room"]),
        ("window", ["Living room window 1", "Living room window 2"], ["Living 1", "Living 2"]),
        ("window", ["Window", "Window"], ["Window", "Window"]),
        ("moisture", ["Kitchen sink"], ["Kitchen"]),
        ("moisture", ["Kitchen sink", "Kitchen fridge"], ["Sink", "Fridge"]),
    ):
        found = await offers(hass, "binary_sensor", device_class, *names)
        assert [one[-1] for one in found] == shortest


async def test_areas_and_numbers_tell_namesakes_apart(hass):
    def windows(*pairs):
        return (Row(name=name, device_class="window", area=area) for name, area in pairs)

    for pairs, expected in (
        ([("Velux", "Loft"), ("Velux", "Hall")], ["Loft Velux", "Hall Velux"]),
        ([("Window 1", "Hall"), ("Window 2", "Hall")], ["Hall 1", "Hall 2"]),
        ([("Window 1", "Hall"), ("Window 2", "Loft")], ["Hall", "Loft"]),
    ):
        assert [one[-1] for one in await offers_in_a_home(hass, *windows(*pairs))] == expected


async def test_a_label_has_only_words_of_its_name_and_fits_no_other_name(hass):
    parts = ["Bedroom", "bedside", "room", "Window", "left", "Hall", "of", "sink", "1", "12", "?"]
    chance = random.Random(19)
    for _ in range(300):
        names = [
            " ".join(chance.choices(parts, k=chance.randint(1, 3)))
            for _ in range(chance.randint(1, 12))
        ]
        meanings = {}
        found = await offers(hass, "binary_sensor", "window", *names)
        for name, own in zip(names, found, strict=True):
            meaning = set(name.casefold().split()) - {"window", "of"}
            for label in own:
                assert set(label.casefold().split()) <= {*name.casefold().split(), "window"}, names
                assert meanings.setdefault(label.casefold(), meaning) == meaning, names


async def test_the_shortest_offer_is_the_one_that_scrolls(hass):
    found = await offers(hass, "binary_sensor", "door", "Basement bathroom door", "Mum room door")
    assert found == [["Basement"], ["Mum room", "Mum"]]


async def test_a_label_that_does_not_fit_is_still_whole_words(hass):
    for entity_id, state, name, width, expected in (
        ("cover.a", "open", "Front Garden", 10, ["Front Garden", "Open"]),
        ("light.a", "on", "Kitchen Lights", 8, ["Kitchen", "On"]),
        ("lock.a", "unlocked", "Kitchen Door", 4, ["Kitchen", "Unlocked"]),
    ):
        hass.states.async_set(entity_id, state, attributes(name=name))
        content = await content_of(hass, page(entity_id, auto_label=True))
        assert all(shows(content, width, words) for words in expected), content
        assert not shows(content, width, "Door")


async def test_a_gas_alarm_says_where_and_what_on_every_width(hass):
    hass.states.async_set("binary_sensor.a", "on", attributes("gas", name="Kitchen gas"))
    content = await content_of(hass, page("binary_sensor.a", auto_label=True))
    for width in WIDTHS:
        assert shows(content, width, "Kitchen")
        assert "GAS!" in read(content, width)


async def test_a_switch_with_the_class_of_a_hazard_is_that_hazard(hass):
    hass.states.async_set("switch.a", "on", attributes("smoke", name="Basement smoke"))
    content = await content_of(hass, page("switch.a", auto_label=True))
    assert read(content, 10) == ":fire: Basement | :fire: SMOKE"


async def test_alike_pages_differ_on_every_width(hass):
    names = ("Bedroom window", "Bedside window", "Living room window", "Living room window 2")
    pages = [page(f"binary_sensor.a{index}", auto_label=True) for index in range(len(names))]
    for one, name in zip(pages, names, strict=True):
        hass.states.async_set(one.entity_id, "on", attributes("window", name=name))
    contents = [await content_of(hass, one, pages) for one in pages]
    for width in WIDTHS:
        assert len({tuple(pictures(content, width)) for content in contents}) == len(names)


async def test_a_label_follows_a_rename_and_a_move(hass):
    home, language = RealHome(hass), await async_language(hass)
    entity = home.add(Row(device="Contact", name="Door", device_class="door", area="Hall"))
    assert label_of(hass, language, home.state(entity)) == "Hall"
    areas = ar.async_get(hass)
    areas.async_update(areas.async_get_area_by_name("Hall").id, name="Porch")
    assert label_of(hass, language, home.state(entity)) == "Porch"
    renamed = State(entity.entity_id, "on", attributes("door", name="Shed Door"))
    assert label_of(hass, language, renamed) == "Shed"


async def test_a_part_of_a_device_is_in_that_devices_area(hass):
    """The part is a child device where Home Assistant has those, and else only an entity."""
    home, devices, entities = RealHome(hass), dr.async_get(hass), er.async_get(hass)
    entity = home.add(Row(device="Acme", maker="Acme", device_class="door", area="Porch"))
    if hasattr(devices, "async_get_or_create_child"):
        child = devices.async_get_or_create_child(
            config_entry_id=home.owner.entry_id,
            identifiers={("test", "child")},
            parent_device_id=entities.async_get(entity.entity_id).device_id,
        )
        assert child.area_id is None
        entities.async_update_entity(entity.entity_id, device_id=child.id)
    assert label_of(hass, await async_language(hass), home.state(entity)) == "Porch"


async def test_the_users_own_name_is_used_as_typed_wherever_the_label_is_automatic(hass):
    await async_load_choices(hass)
    async_choose(hass, "sensor.a", "name", "my Room sensor")
    hass.states.async_set("sensor.a", "21", attributes("temperature", "°C", "Hall"))
    for settings, expected in (
        ({"auto_label": True}, "my Room sensor"),
        ({"auto_label": True, "label": "In"}, "In"),
        ({}, None),
    ):
        content = await content_of(hass, page("sensor.a", **settings))
        assert (content.get("text"), content.get("short")) == (expected, None)


async def test_a_reading_says_what_it_is_if_its_unit_does_not(hass):
    for device_class, unit, name, expected in (
        ("carbon_monoxide", "ppm", "Air monitor", "CO"),
        ("carbon_dioxide", "ppm", "Bedroom Carbon dioxide", "CO2"),
        ("pm25", "μg/m³", "Purifier PM2.5", "PM2.5"),
        (None, "Bq/m³", "Radon", "Radon"),
        ("distance", "km", "Range", "Range"),
    ):
        hass.states.async_set("sensor.a", "54", attributes(device_class, unit, name))
        content = await content_of(hass, page("sensor.a", auto_label=True))
        assert re.search(rf"\b{expected}\b.*54", read(content, 10)), read(content, 10)
    found = await offers(hass, "sensor", "carbon_dioxide", "Hall CO2", "Loft air quality")
    assert found == [["Hall CO2"], ["Loft CO2"]]


def test_a_typed_label_is_shortened_by_whole_words():
    assert shorter_labels("Guest bathroom") == ["Guest bathroom", "Guest"]
    assert shorter_labels("Kitchen") == ["Kitchen"]


async def test_which_pages_explain_themselves(hass):
    def sensor(name, device_class, unit):
        return f"sensor.{name.lower()}", "21", attributes(device_class, unit, name)

    hall, attic = sensor("Hall", "temperature", "°C"), sensor("Attic", "temperature", "°C")
    weather = "weather.home", "fog", attributes(name="Home", **WEATHER)
    coast = "weather.coast", "fog", attributes(name="Coast", **WEATHER)
    thermostat = "climate.a", "heat", attributes(name="Study", current_temperature=22)
    for entities, expected in (
        ([hall, sensor("PV", "power", "W"), sensor("Air", "humidity", "%")], [None] * 3),
        ([hall, attic], ["Hall", "Attic"]),
        ([weather, hall], [None, "Hall"]),
        ([weather, coast], ["Home", "Coast"]),
        ([thermostat], ["Study"]),
        ([sensor("Phone", "battery", "%"), sensor("Disk", None, "%")], ["Phone", "Disk"]),
        ([sensor("Steps", None, None)], ["Steps"]),
        ([("switch.a", "on", attributes(name="Pump"))], ["Pump"]),
        ([("sensor.bus", "14:05", attributes(name="Bus"))], ["Bus"]),
    ):
        assert await labels(hass, *entities) == expected
    assert await labels(hass, hall, show_as="bar") == ["Hall"]
    assert await labels(hass, weather, attribute="temperature") == [None]
    assert await labels(hass, thermostat, attribute="current_temperature") == ["Study"]


async def test_a_page_of_an_earlier_release_keeps_its_label_or_its_lack_of_one(hass):
    hass.states.async_set("lock.a", "locked", attributes(name="Front door"))
    assert "text" not in await content_of(hass, page("lock.a"))
    content = await content_of(hass, page("lock.a", label="Main entrance"))
    assert content["text"] == "Main entrance"
    assert "short" not in content


async def test_typed_labels(hass):
    front, back = (
        (f"lock.{name.lower()}", "locked", attributes(name=name)) for name in ("Front", "Back")
    )
    assert await labels(hass, front, label="Key") == ["Key"]
    assert await labels(hass, front, back, label="Key") == ["Key Front", "Key Back"]
    hass.states.async_set("lock.a", "locked", attributes(name="Guest room"))
    for typed, expected in (("Key", "Guest"), ("Guest", "Guest room")):
        neighbours = [page("lock.back", label=typed)]
        content = await content_of(hass, page("lock.a", auto_label=True), neighbours)
        assert content["text"] == expected


async def test_an_unavailable_value_says_whose_it_is(hass):
    hass.states.async_set("sensor.a", "unavailable", attributes("temperature", "°C", "Hall"))
    placeholder = await EntityBuilder(hass, page("sensor.a", auto_label=True)).async_placeholder()
    assert read(placeholder, 30) == ":thermometer: Hall --"
