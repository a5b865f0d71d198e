"""Pages that show only while something is going on: at once, and as alerts."""

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from custom_components.scd_display.pages.model.settings import Settings
from custom_components.scd_display.pages.model.status import Status
from custom_components.scd_display.pages.publishing.source import Source

LEAK, DOOR, WINDOW = "binary_sensor.sink", "binary_sensor.door", "binary_sensor.bath"
LEAK_ALERTS = [
    {"kind": "summary", "what": "hazards"},
    {"kind": "entity", "entity_id": LEAK, "label": "Sink"},
    {"kind": "template", "template": f"{{{{ 'Sink' if is_state('{LEAK}', 'on') else '' }}}}"},
]


@pytest.mark.parametrize("alert", LEAK_ALERTS, ids=lambda alert: alert["kind"])
async def test_an_alert_wakes_the_display_and_stays_until_all_is_clear(home, wire, alert):
    home.add(LEAK, "unavailable", device_class="moisture")
    await home.add_page("template", "other", template="OTHER")
    page = await home.add_page(**alert, alert=True, when_unavailable="dashes")
    wire.send("set/state", "OFF")
    await home.wait(2)
    assert home.reads == ""
    await home.change(LEAK, "on")
    shown = home.reads
    assert "Sink" in shown
    await home.change(LEAK, "unavailable")
    assert await home.watch(12) == [shown]

    await home.stop_home_assistant()
    await home.wait(minutes=20)
    await home.restart_bridge()
    assert home.reads == shown
    await home.start_home_assistant({LEAK: "unknown"})
    assert home.read_during_start == shown
    assert home.reads == shown

    await home.change(LEAK, "off")
    assert home.reads == ""
    assert wire.bench.state["state"] == "OFF"
    await home.change(LEAK, "unavailable")
    await home.stop_home_assistant()
    await home.restart_bridge()
    assert home.reads == ""
    await home.start_home_assistant()
    assert home.reads == ""

    await home.change(LEAK, "on")
    await home.change(LEAK, "unavailable")
    await home.edit_page(page, enabled=False)
    await home.edit_page(page, enabled=True)
    assert home.reads == ""


async def test_a_sensor_that_dies_at_once_is_held_until_it_is_deleted(home, hass, wire):
    home.add(LEAK, "off", device_class="moisture")
    await home.add_page("summary", what="hazards", alert=True)
    wire.stop_bridge()
    for state in ("unknown", "on", "unavailable"):
        home.set(LEAK, state)
    await home.restart_bridge()
    assert "Sink" in home.reads
    er.async_get(hass).async_update_entity(LEAK, new_entity_id="binary_sensor.renamed")
    await home.wait(2)
    assert "Sink" in home.reads
    er.async_get(hass).async_remove("binary_sensor.renamed")
    await home.wait(2)
    assert home.reads == ""


async def test_an_alert_does_not_show_an_old_reading(home):
    home.add("sensor.freezer", "-18", unit_of_measurement="°C")
    await home.add_page(
        "entity", entity_id="sensor.freezer", label="Ice", alert=True, threshold=-10
    )
    for state, reads in (("-4", "Ice -4°C"), ("unavailable", "Ice --"), ("-17", "Ice -17°C")):
        await home.change("sensor.freezer", state)
        assert home.reads == reads
    await home.wait(minutes=5)
    assert home.reads == ""


async def test_an_event_shows_for_its_minutes(home):
    home.add("event.bell", "unknown", event_type="ring")
    page = await home.add_page(
        "entity", entity_id="event.bell", label="Bell", only_while_active=True, active_minutes=0.5
    )
    await home.add_page("indicator", "light", entity_id="event.bell", icon="!", active_minutes=0.5)
    await home.change("event.bell", dt_util.utcnow().isoformat())
    assert "Bell" in home.reads
    assert home.reads.endswith("!")
    await home.wait(30)
    assert home.reads == ""
    assert home.report(page).status is Status.INACTIVE


async def add_slow_pages(home):
    home.add(DOOR, "off", device_class="door")
    home.add(WINDOW, "off", device_class="window")
    for name in "AB":
        await home.add_page("template", name, template=name, duration=10)
    await home.add_page("summary", what="open")


async def test_news_shows_at_once_and_then_takes_turns(home, wire):
    await add_slow_pages(home)
    await home.change(DOOR, "on")
    door = home.reads
    assert door.endswith("Door Open")
    assert await home.watch(27) == [door, "A", "B", door]
    await home.wait(4)
    assert home.reads == "A"
    await home.change(WINDOW, "on")
    assert home.reads.endswith("Bath Open")
    await home.wait(5)
    await home.change(WINDOW, "off")
    assert home.reads == "A"

    wire.send("set/pin", "A")
    await home.change(WINDOW, "on")
    assert home.reads == "A"
    wire.send("set/pin", "")
    await home.change(WINDOW, "off")
    await home.add_page("template", "urgent", template="URGENT", priority="warning")
    await home.change(WINDOW, "on")
    assert home.reads == "URGENT"
    assert wire.bench.errors == []


async def test_each_active_state_of_an_entity_is_news(home):
    alarm = "alarm_control_panel.alarm"
    home.add(alarm, "disarmed")
    await home.add_page("template", "other", template="OTHER", duration=60)
    await home.add_page("entity", entity_id=alarm, label="Alarm", only_while_active=True)
    for state in ("armed_away", "triggered"):
        assert home.reads == "OTHER"
        await home.change(alarm, state)
        assert "Alarm" in home.reads
        await home.wait(5)


async def test_a_sensor_that_flaps_does_not_hog_the_display(home):
    await add_slow_pages(home)
    seen = []
    for turn in range(90):
        await home.change(DOOR, "off" if turn % 2 else "on")
        seen.append(home.reads)
    assert seen.count("A") > 30
    assert seen.count("B") > 30
    await home.change(WINDOW, "on")
    assert home.reads.endswith("Bath Open")


async def test_pages_of_equal_order_keep_their_order(home, wire):
    home.add("sensor.busy", "0")
    await home.add_page("entity", "first", entity_id="sensor.busy")
    await home.add_page("clock", "second", clock="%H:%M")
    await home.add_page("template", "third", template="C")
    home.set("sensor.busy", "1")  # its next update must now wait
    await home.wait(0.5)
    wire.send("set/clear")
    await home.wait(2)
    assert wire.bench.state["pages"] == ["first", "second", "third"]
    await home.restart_bridge()  # the bridge has kept only the clock
    assert wire.bench.state["pages"] == ["first", "second", "third"]


async def test_each_page_says_why_it_does_not_show(home, hass, wire):
    home.add(DOOR, "off", device_class="door")
    page = await home.add_page("entity", entity_id=DOOR, only_while_active=True)
    wire.stop_bridge()
    for state, status in (("unavailable", "unavailable"), ("off", "inactive"), ("on", "showing")):
        await home.change(DOOR, state)
        assert home.report(page).status == status
    await home.restart_bridge()
    never = [{"condition": "state", "entity_id": DOOR, "state": "off"}]
    for settings, status in (
        ({"condition": never}, "condition_false"),
        ({"condition": [], "enabled": False}, "disabled"),
    ):
        await home.edit_page(page, **settings)
        assert home.report(page).status == status
        assert home.reads == ""
    await home.edit_page(page, kind="clock", clock="%H", timezone="Mars/Olympus", enabled=True)
    assert home.report(page).status == "refused"
    assert "Mars/Olympus" in home.report(page).message
    await home.edit_page(page, timezone="UTC")
    assert home.report(page).status == "showing"
    await home.edit_page(page, icon="no-such-icon")
    assert home.report(page).status == "showing"
    assert "no-such-icon" in home.report(page).message
    await home.remove_page(page)
    assert home.report(page) is None


async def test_a_page_with_nothing_to_say_has_an_example(home, hass):
    home.add(WINDOW, "off", device_class="window")
    home.add("sensor.dryer", "ready")
    for settings, label, value in (
        ({"kind": "summary", "what": "open"}, "Bath", "Open"),
        ({"kind": "summary", "what": "lights", "label": "Lit"}, "Lit", None),
        ({"kind": "appliance", "entity_id": "sensor.dryer"}, "Dryer", "Done"),
    ):
        source = Source(hass, Settings(display="status", name="page", **settings))
        content, status = await source.async_preview()
        assert status is Status.INACTIVE
        assert content["text"] == label
        assert content["value"] == value


async def test_a_missing_reading_does_not_end_an_alert(home):
    home.add("sensor.freezer", "-4", unit_of_measurement="°C")
    reading = "states('sensor.freezer')"
    template = f"{{% if {reading} | float(-99) > -10 %}}Ice {{{{ {reading} }}}} °C{{% endif %}}"
    for missing, settings in (
        ("None", {"kind": "entity", "entity_id": "sensor.freezer", "label": "Ice"}),
        ("unavailable", {"kind": "template", "template": template}),
    ):
        home.set("sensor.freezer", "-4")
        page = await home.add_page(**settings, alert=True, threshold=-10)
        assert home.reads == "Ice -4°C"
        await home.change("sensor.freezer", missing)
        assert home.reads.startswith("Ice --")
        await home.remove_page(page)


async def test_a_frost_alert_holds_only_a_cold_sensor_that_goes_away(home):
    home.add("sensor.loft", "12", area="Up", device_class="temperature", unit_of_measurement="°C")
    home.add("sensor.heater", "9", area="Up", device_class="power", unit_of_measurement="W")
    target = {"area_id": ["up"]}
    await home.add_page("summary", what="lowest", target=target, alert=True, threshold=5)
    for entity_id, state, reads in (
        ("sensor.heater", "0", ""),
        ("sensor.heater", "unavailable", ""),
        ("sensor.loft", "11", ""),
        ("sensor.loft", "unavailable", ""),
        ("sensor.loft", "3", ":thermometer: Loft 3°C"),
        ("sensor.loft", "unavailable", ":thermometer: Loft --"),
        ("sensor.loft", "8", ":thermometer: Loft 8°C"),
    ):
        await home.change(entity_id, state)
        assert home.reads == reads, (entity_id, state)
    await home.wait(minutes=5)
    assert home.reads == ""


async def test_a_summary_holds_neither_an_old_event_nor_a_former_member(home, hass):
    home.add("event.bell", "unknown", area="Hall")
    home.add(LEAK, "on", area="Hall", device_class="moisture")
    await home.add_page("summary", what="active", target={"area_id": ["hall"]}, alert=True)
    er.async_get(hass).async_update_entity(LEAK, area_id=None)
    await home.wait(2)
    await home.change(LEAK, "unavailable")
    await home.change("event.bell", dt_util.utcnow().isoformat())
    await home.change("event.bell", "unavailable")
    assert "Bell" in home.reads
    await home.wait(minutes=5)
    assert home.reads == ""
