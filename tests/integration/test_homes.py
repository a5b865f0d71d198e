"""Entities as real homes name them: their labels, and which of them a summary leaves out."""

import re
from dataclasses import replace

import pytest
from homeassistant.helpers import entity_registry as er

from custom_components.scd_display.pages.home.labels import label_of
from custom_components.scd_display.pages.home.left_out import (
    LeftOut,
    is_battery_level,
    reason_left_out,
)
from custom_components.scd_display.pages.home.membership import why_left_out
from custom_components.scd_display.pages.model.settings import Settings
from custom_components.scd_display.pages.publishing.source import Source
from custom_components.scd_display.pages.words.language import async_language
from tests.integration.real_home import ROWS, RealHome, Row
from tests.integration.viewer import attributes, content_of, page, shows

REASONS = {
    "synology_dsm: DS220 Security status": "not_a_detector",
    "opentherm_gw: Kessel Flamme": "not_a_detector",
    "esphome: ratgdov2.5i 7a31c0 Lock remotes": LeftOut.NOT_A_DOOR,
    "rachio: Rachio Rain": LeftOut.WEATHER,
    "ha_carrier: Main Humidifier Running": LeftOut.APPLIANCE,
    "homematicip_cloud: Wettersensor - pro Raining": LeftOut.WEATHER,
    "romy: ROMY Wassertank vorhanden": LeftOut.APPLIANCE,
    "tankerkoenig: ARAL Hauptstraße 12 Status": LeftOut.NOT_A_DOOR,
    "miele: Waschmaschine Tür": LeftOut.APPLIANCE,
    "home_connect: Kühl-Gefrier-Kombination Kühlschranktür": LeftOut.APPLIANCE,
    "tesla_fleet: Model Y Ladeanschluss-Klappe": LeftOut.VEHICLE,
    "tesla_fleet: Model Y Verriegelung des Ladekabels": LeftOut.VEHICLE,
    "wallbox: Wallbox Pulsar Plus Schloss": LeftOut.VEHICLE,
}
# The design allows short forms everywhere, though the file does not list them in every row.
SHORT = {"Bathroom": "Bath", "Kinderzimmer": "Kinderz.", "Technikraum": "Technik", "SMOKE": "FIRE"}
LEFT_OUT = [row for row in ROWS if row.right == "left out"]
LABELLED = [row for row in ROWS if row.right != "left out"]


def by_key(rows):
    return pytest.mark.parametrize("row", rows, ids=[row.key for row in rows])


def summary_of(row):
    if row.domain == "lock":
        return "unlocked"
    if row.device_class == "battery":
        return "batteries"
    is_opening = row.device_class in ("door", "garage", "opening", "window")
    return "open" if is_opening else "hazards"


def reason(hass, row):
    home = RealHome(hass)
    return why_left_out(hass, home.state(home.add(row)), summary_of(row))


@by_key(LABELLED)
async def test_the_label_has_the_right_words_on_every_width(hass, row):
    hass.config.language, home = row.language, RealHome(hass)
    entity = home.add(row)
    home.set(entity, entity.active)
    content = await content_of(hass, page(entity.entity_id, auto_label=True))
    if row.domain != "valve":  # which no summary covers
        summary = Settings(kind="summary", display="status", name="a", what=summary_of(row))
        [message] = await Source(hass, summary).async_all_messages()
        assert row.device_class == "safety" or message.content["text"] == content["text"]
        content = message.content
    right, _, never = re.sub(", once.*", "", row.right).partition(", and never ")
    for width in (4, 8, 10):
        for choices in right.split("; "):
            words = choices.split(", or ")
            words += [SHORT[word] for word in words if word in SHORT]
            assert any(shows(content, width, word) for word in words), (width, content)
        assert not never or not shows(content, width, never)
    # Nothing is in the label but the right words, and at most one more.
    longest = max(len(words.split()) for words in re.split("; |, or ", right))
    assert len(content["text"].split()) <= longest + 1


@by_key([row for row in ROWS if ", once" in row.right])
async def test_what_is_said_once_has_one_label(hass, row):
    home, language = RealHome(hass), await async_language(hass)
    entity = home.add(row)
    twin = home.add(ROWS[ROWS.index(row) - 1]) if "above" in row.right else entity.siblings[-1]
    first, second = (label_of(hass, language, home.state(one)) for one in (entity, twin))
    assert first == second


async def test_the_end_of_an_address_is_no_word_and_a_freezer_needs_its_label(hass):
    home = RealHome(hass)
    for device, label in (("Meter 7F31 Freezer", "Freezer"), ("Pool a4c1", "Pool")):
        row = Row(
            device=device,
            model="Meter",
            name="Temperature",
            domain="sensor",
            device_class="temperature",
        )
        content = await content_of(hass, page(home.add(row).entity_id, auto_label=True))
        assert content["text"] == label


async def test_signs_that_must_not_leave_an_entity_out(hass):
    battery = Row(device="Hall", name="Battery", domain="sensor", device_class="battery")
    leak = Row(name="Moisture", device_class="moisture", also="a battery")
    door = Row(name="Door", device_class="door")
    for row in (
        replace(battery, also="a lock, a charging sensor"),
        replace(battery, also="a climate entity, a voltage sensor"),
        replace(battery, also="a valve, power and energy sensors"),
        replace(battery, also="a smoke sensor, a charging sensor"),
        replace(battery, also="a voltage sensor"),
        replace(leak, device="Hot water tank"),
        replace(leak, device="Humidifier"),
        replace(leak, device="Floor drain"),
        replace(leak, device="Rain barrel"),
        replace(leak, device="Regentonne"),
        replace(leak, device="Plant room"),
        replace(leak, device="Rain gutter leak"),
        replace(leak, device="Shutoff", also="a valve, power and energy sensors"),
        replace(leak, device="Heat pump", also="a climate entity"),
        replace(leak, device="Dishwasher", also="a programme and a time left"),
        Row(device="Rain room", device_class="smoke", also="a vacuum"),
        replace(door, device="Freezer", also="a battery"),
        replace(door, device="Garage relay", also="power and energy sensors"),
        Row(device="Side door", domain="lock", also="power and energy sensors"),
    ):
        assert reason(hass, row) is None, row


async def test_a_name_is_a_sign_in_any_language(hass):
    for row, expected in (
        (Row(name="Regensensor", device_class="moisture"), LeftOut.WEATHER),
        (Row(name="Capteur de pluie", device_class="moisture"), LeftOut.WEATHER),
        (Row(name="Tomato soil", device_class="moisture"), LeftOut.SOIL),
        (Row(name="Depósito lleno", device_class="moisture"), LeftOut.APPLIANCE),
        (Row(name="Stekker kinderslot", domain="lock"), LeftOut.NOT_A_DOOR),
        (Row(name="Handy Akku", domain="sensor", device_class="battery"), LeftOut.RECHARGED),
    ):
        assert reason(hass, row) is expected, row


async def test_a_sign_needs_no_state_but_must_be_of_the_same_integration(hass):
    home, registry = RealHome(hass), er.async_get(hass)
    car = home.add(Row(device="Blue", name="Door", device_class="door", also="a device tracker"))
    hass.states.async_remove(car.siblings[0].entity_id)
    assert reason_left_out(hass, home.set(car, "unavailable"), "open") is LeftOut.VEHICLE
    shed = home.add(Row(device="Shed", name="Door", device_class="door"))
    device_id = registry.async_get(shed.entity_id).device_id
    registry.async_get_or_create("device_tracker", "router", "1", device_id=device_id)
    assert reason_left_out(hass, home.state(shed), "open") is None


async def test_a_battery_reading_is_from_0_to_100_percent(hass):
    for value, unit, is_level, expected in (
        ("0", "%", True, None),
        ("100", None, True, None),
        ("on", None, True, None),
        ("unavailable", "%", True, None),
        ("-1", "%", False, None),  # the next reading may be good
        ("255", "%", False, None),
        ("3.9", "V", False, LeftOut.OUT_OF_RANGE),
    ):
        hass.states.async_set("sensor.a", value, attributes("battery", unit))
        state = hass.states.get("sensor.a")
        assert is_battery_level(state) is is_level, value
        assert reason_left_out(hass, state, "batteries") is expected, value
