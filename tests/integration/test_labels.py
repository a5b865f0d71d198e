"""Automatic labels: which pages get one, and that no two pages share one."""

import random

from homeassistant.core import State
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import entity_registry as er

from custom_components.scd_display.pages.home.labels import label_offers
from custom_components.scd_display.pages.kinds.shared.entity_builder import EntityBuilder
from custom_components.scd_display.pages.words.language import async_language
from tests.core.reader import read_cells
from tests.integration.viewer import WIDTHS, attributes, content_of, page, pictures, read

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


async def test_a_label_is_offered_from_long_to_short(hass):
    area = ar.async_get(hass).async_create("Lounge")
    registry = er.async_get(hass)
    entity = registry.async_get_or_create("binary_sensor", "test", "1", suggested_object_id="a0")
    registry.async_update_entity(entity.entity_id, area_id=area.id)
    [found] = await offers(hass, "binary_sensor", "window", "Living room window")
    assert found == ["Living room window", "Living room", "Lounge", "Liv"]
    [found] = await offers(hass, "binary_sensor", "window", "Window sensor")
    assert found == ["Window sensor", "Lounge", "Lou"]


async def test_abbreviations(hass):
    for hass.config.language, names, shortest in (
        ("en", ["Bedroom", "Living room"], ["Bed", "Liv"]),
        ("en", ["Bedroom", "Bedside"], ["Bdr", "Bds"]),
        ("en", ["Bedroom 1", "Bedroom 2"], ["Bed1", "Bed2"]),
        ("en", ["Kitchen north", "Kitchen south"], ["KitN", "KitS"]),
        ("en", ["Bathroom window", "Anna's window"], ["Bath", "Anna"]),
        ("en", ["Office"], ["Ofc"]),
        ("en", ["Window", "Window"], ["Win1", "Win2"]),
        ("de", ["Badfenster", "Fenster Wohnzimmer"], ["Bad", "Wohn"]),
        ("fr", ["Fenêtre de la cave", "Fenêtre salle de bain"], ["Cave", "Bain"]),
    ):
        found = await offers(hass, "binary_sensor", "window", *names)
        assert [one[-1] for one in found] == shortest


async def test_the_label_of_a_detector_says_where_it_is_and_not_what_it_detects(hass):
    for hass.config.language, device_class, name, expected in (
        ("en", "moisture", "Cellar leak", ["Cellar", "Cel"]),
        ("en", "moisture", "Water leak sensor kitchen", ["Kitchen", "Kit"]),
        ("en", "gas", "Kitchen gas detector", ["Kitchen", "Kit"]),
        ("en", "smoke", "Fire alarm landing", ["Landing", "Lan"]),
        ("en", "occupancy", "Office occupancy", ["Office", "Ofc"]),
        ("en", "motion", "Motion garden", ["Garden", "Gar"]),
        ("en", "opening", "Patio door Opening", ["Patio", "Pat"]),
        ("de", "smoke", "Rauchmelder Keller", ["Keller", "Kel"]),
        ("es", "moisture", "Fuga de agua cocina", ["Cocina", "Coc"]),
        ("fr", "smoke", "Détecteur de fumée cuisine", ["Cuisine", "Cui"]),
        ("nl", "moisture", "Lek kelder", ["Kelder", "Kel"]),
    ):
        assert await offers(hass, "binary_sensor", device_class, name) == [[name, *expected]]


async def test_a_gas_alarm_says_where_and_what_on_every_width(hass):
    hass.states.async_set("binary_sensor.a", "on", attributes("gas", name="Kitchen gas"))
    content = await content_of(hass, page("binary_sensor.a", auto_label=True))
    for width in WIDTHS:
        assert "Kit" in read(content, width)
        assert "GAS!" in read(content, width)


async def test_no_two_pages_ever_share_a_label(hass):
    parts = ["Bed", "Bedroom", "bedside", "room", "Window", "left", "Living", "Liv", "1", "12", "?"]
    chance = random.Random(19)
    for _ in range(300):
        names = [
            " ".join(chance.choices(parts, k=chance.randint(1, 3)))
            for _ in range(chance.randint(1, 12))
        ]
        found = await offers(hass, "binary_sensor", "window", *names)
        every = [label.casefold() for one in found for label in one]
        assert len(every) == len(set(every)), names
        assert all(0 < len(one[-1]) <= 4 for one in found), names


async def test_alike_pages_differ_on_every_width(hass):
    names = ("Bedroom window", "Bedside window", "Living room window", "Living room window 2")
    pages = [page(f"binary_sensor.a{index}", auto_label=True) for index in range(len(names))]
    for one, name in zip(pages, names, strict=True):
        hass.states.async_set(one.entity_id, "on", attributes("window", name=name))
    contents = [await content_of(hass, one, pages) for one in pages]
    for width in WIDTHS:
        first = [read_cells(pictures(content, width)[0]) for content in contents]
        assert len(set(first)) == len(names), first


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
    assert await labels(hass, thermostat, attribute="current_temperature") == [
        "Study Current temperature"
    ]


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
    content = await content_of(
        hass, page("lock.front", auto_label=True), [page("lock.back", label="Fro")]
    )
    assert "Fro" not in content["short"]


async def test_an_unavailable_value_says_whose_it_is(hass):
    hass.states.async_set("sensor.a", "unavailable", attributes("temperature", "°C", "Hall"))
    placeholder = await EntityBuilder(hass, page("sensor.a", auto_label=True)).async_placeholder()
    assert read(placeholder, 30) == ":thermometer: Hall --"
