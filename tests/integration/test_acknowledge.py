"""One press answers what is showing, for one entity and on every display."""

import pytest
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.core import Context
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from tests.integration.wire import LIGHT, STATUS

TWO = STATUS + '[displays.door]\nname = "Door"\npart = "SCD55103A"\nload = [5, 6]\n'
LEAK, SMOKE, WINDOW = "binary_sensor.sink", "binary_sensor.attic", "binary_sensor.bath"
WET, FIRE, OPEN = ":drop: Sink Wet", ":fire: Attic SMOKE", ":window-open: Bath Open"
OLDER = {
    "0.3.0": ["readings", "page-control", "requests", "words", "page-wake", "preview"],
    "0.2.0": ["readings", "page-control", "requests"],
}


@pytest.fixture
async def night(home, wire):
    """Two displays that are off, each with the hazards as an alert."""
    await home.restart_bridge(TWO)
    home.add(LEAK, "off", device_class="moisture")
    home.add(SMOKE, "off", device_class="smoke")
    for display in ("status", "door"):
        await home.add_page("summary", "hazards", what="hazards", alert=True, display=display)
        wire.send("set", {"state": "OFF", "brightness": 0}, display)
    await home.wait(1)
    return home


def both(home):
    return [home.reads_on("status"), home.reads_on("door")]


def minutes_until(answer):
    return round((dt_util.parse_datetime(answer["until"]) - dt_util.utcnow()).total_seconds() / 60)


async def test_one_press_darkens_every_display_and_the_next_hazard_comes_through(night, wire):
    await night.change(LEAK, "on")
    assert both(night) == [WET, WET]
    answer = await night.acknowledge()
    assert (answer["effect"], minutes_until(answer)) == ("ordinary", 12 * 60)
    assert "Sink Wet" in answer["text"]
    assert both(night) == ["", ""]

    await night.change(SMOKE, "on")
    assert both(night) == [FIRE, FIRE]
    assert minutes_until(await night.acknowledge("light.door")) == 10
    await night.wait(minutes=9)
    assert both(night) == ["", ""]
    await night.wait(62)
    assert both(night) == [FIRE, FIRE]

    await night.change(SMOKE, "off")
    await wire.call("light.turn_on")
    await night.add_page("template", "other", template="OTHER")
    assert set(await night.watch(12)) == {WET, "OTHER"}
    assert wire.bench.errors == []


async def test_an_acknowledged_alarm_comes_back_even_without_home_assistant(night):
    await night.change(SMOKE, "on")
    await night.acknowledge()
    await night.stop_home_assistant()
    await night.wait(minutes=10)
    assert both(night) == [FIRE, FIRE]


async def test_it_outlives_a_restart_but_not_the_end_of_the_leak(night):
    await night.change(LEAK, "on")
    await night.acknowledge()
    await night.stop_home_assistant()
    await night.restart_bridge(TWO)  # it has lost its state file as well
    for display in ("status", "door"):
        night.wire.send("set/state", "OFF", display)
    await night.start_home_assistant()
    assert both(night) == ["", ""]
    night.set(LEAK, "off")  # too briefly for the display to be told
    await night.change(LEAK, "on")
    assert both(night) == [WET, WET]


async def test_home_assistant_learns_of_a_press_that_was_made_while_it_was_away(night, wire):
    await night.change(LEAK, "on")
    await night.stop_home_assistant()
    wire.send("set/acknowledge")
    await night.jump(minutes=60)
    assert both(night) == ["", WET]
    await night.start_home_assistant()
    assert both(night) == ["", ""]
    await night.jump(hours=11)
    assert both(night) == [WET, WET]


async def test_a_press_on_old_words_does_not_answer_new_ones(night, wire):
    template = "{{ states.binary_sensor | selectattr('state', 'eq', 'on') | join(',', 'name') }}"
    for page in list(night.entry.subentries):
        await night.remove_page(page)
    await night.add_page("template", template=template, alert=True)
    await night.change(LEAK, "on")
    await night.stop_home_assistant()
    wire.send("set/acknowledge")
    await night.start_home_assistant({SMOKE: "on"})
    await night.wait(2)
    assert night.reads == "Sink,Attic"
    assert minutes_until(await night.acknowledge()) == 10


@pytest.mark.parametrize(
    "page",
    [
        {"kind": "summary", "what": "hazards"},
        {"kind": "entity", "entity_id": LEAK, "label": "Sink"},
        {"kind": "template", "template": f"{{{{ 'Sink' if is_state('{LEAK}', 'on') else '' }}}}"},
    ],
    ids=lambda page: page["kind"],
)
async def test_an_alert_whose_sensor_is_away_becomes_a_silent_sensor(home, page):
    home.add(LEAK, "on", device_class="moisture")
    await home.add_page(**page, alert=True)
    await home.add_page("template", "other", template="OTHER")
    alert = home.reads
    await home.change(LEAK, "unavailable")
    assert (await home.acknowledge())["effect"] == "silent"
    await home.stop_home_assistant()
    await home.start_home_assistant()
    assert set(await home.watch(12)) == {":offline: Sink No signal", "OTHER"}
    await home.change(LEAK, "on")
    assert await home.watch(12) == [alert]


async def test_what_only_shows_while_active_is_hidden_until_it_ends(home):
    home.add(WINDOW, "on", device_class="window")
    page = await home.add_page("summary", what="open")
    answer = await home.acknowledge()
    assert (answer["effect"], answer["until"], home.reads) == ("hidden", None, "")
    assert home.report(page).status == "acknowledged"
    await home.change(WINDOW, "unavailable")
    await home.stop_home_assistant()
    await home.start_home_assistant({WINDOW: "on"})
    await home.jump(hours=1)
    assert home.reads == ""
    await home.change(WINDOW, "off")
    await home.change(WINDOW, "on")
    assert home.reads == OPEN


async def test_a_new_state_and_the_end_of_a_wash_are_new(home):
    home.add("lock.shed", "unlocked")
    home.add("sensor.washer", "ready")
    await home.add_page("entity", entity_id="lock.shed", label="Shed", only_while_active=True)
    await home.add_page("appliance", "washer", entity_id="sensor.washer")
    for entity_id, state, words in (
        ("lock.shed", "unlocked", "Unlocked"),
        ("lock.shed", "jammed", "Jammed"),
        ("sensor.washer", "run", "Running"),
        ("sensor.washer", "finished", "Done"),
    ):
        await home.change(entity_id, state)
        assert home.reads.endswith(words)
        await home.acknowledge()
        assert home.reads == ""


async def test_a_low_battery_stays_low_while_away_and_is_hidden_for_a_week(home):
    home.add("sensor.bell", "9", device_class="battery", unit_of_measurement="%")
    await home.add_page("summary", what="batteries")
    await home.change("sensor.bell", "unavailable")
    assert home.reads == ":battery-low: Bell Low"
    assert minutes_until(await home.acknowledge()) == 7 * 24 * 60
    await home.change("sensor.bell", "8")
    await home.jump(days=7, minutes=-5)
    assert home.reads == ""
    await home.wait(minutes=6)
    assert home.reads == ":battery-low: Bell 8%"


async def test_a_count_is_acknowledged_with_all_that_it_counts(home):
    for name in "abcde":
        home.add(f"light.lamp_{name}", "on")
    await home.add_page("summary", "lights", what="lights")
    await home.wire.call("scd_display.show_page", name="lights")
    assert home.reads == ":bulb: 5 On"
    await home.acknowledge()
    assert await home.watch(6) == [""]


async def test_notifications_scripts_pages_and_other_things(home, wire):
    await home.add_page("clock", clock="%H:%M")
    assert (await home.acknowledge())["effect"] == "nothing"
    wire.send("set/notify", {"text": "Ding", "hold": True})
    assert (await home.acknowledge())["effect"] == "dismissed"
    await wire.call("scd_display.set_page", name="p", text="P", priority="warning", snooze="0:30")
    answer = await home.acknowledge()
    assert (answer["effect"], minutes_until(answer)) == ("ordinary", 30)
    await wire.call("scd_display.set_page", name="q", text="Q", snooze=60, brightness=200)
    await wire.call("scd_display.show_page", name="q")
    assert (await home.acknowledge(name="q"))["effect"] == "hidden"
    await wire.call("scd_display.set_indicator", name="late", icon="bell", delay={"seconds": 5})
    assert ":bell:" not in home.reads
    await home.wait(6)
    assert ":bell:" in home.reads


async def test_the_button_needs_no_administrator(night, hass):
    user = await hass.auth.async_create_user("Guest", group_ids=["system-users"])
    user.is_owner = False
    assert not user.is_admin
    for hazard, action, entity_id in (
        (LEAK, ("button", "press"), "button.hall_status_acknowledge"),
        (SMOKE, ("scd_display", "acknowledge"), LIGHT),
    ):
        await night.change(hazard, "on")
        context = Context(user_id=user.id)
        await hass.services.async_call(*action, {"entity_id": entity_id}, True, context)
        await night.wait(1)
        assert both(night) == ["", ""]


async def test_a_summarys_name_works_in_actions(night, wire):
    await night.change(LEAK, "on")
    await night.change(SMOKE, "on")
    await wire.call("scd_display.show_page", name="hazards")
    await wire.call("scd_display.pin_page", name="hazards")
    assert wire.state("select.hall_status_pinned_page") == "hazards"
    assert set(await night.watch(12)) == {WET, FIRE}
    await night.acknowledge(name="hazards")
    assert both(night) == ["", ""]
    assert wire.bench.errors == []


@pytest.mark.parametrize("release", OLDER)
async def test_an_older_bridge(night, wire, release):
    wire.change_info(features=OLDER[release])
    await night.change(LEAK, "on")
    assert (await night.acknowledge())["effect"] == "ordinary"
    assert both(night) == ["", ""]
    await night.change(SMOKE, "on")
    await night.acknowledge()
    assert both(night) == ["", ""]
    await night.wait(minutes=10)
    assert all("SMOKE" in reads for reads in both(night))
    await night.change(SMOKE, "off")
    wire.send("set/notify", {"text": "Ding", "hold": True, "wake": True})
    assert (await night.acknowledge())["effect"] == "dismissed"
    assert (await night.acknowledge())["effect"] == "nothing"
    assert both(night) == ["", ""]
    assert all("snooze" not in sent for sent in wire.sent(f"set/page/hazards@{LEAK}"))


async def test_the_display_says_when_home_assistant_has_gone_quiet(home, hass, entry):
    await home.add_page("clock", "clock", clock="%H:%M")
    page = await home.add_page("summary", what="open")

    async def is_marked_after(minutes):
        await home.wait(minutes=minutes)
        return home.reads.endswith(":offline:")

    assert not await is_marked_after(30)
    await home.stop_home_assistant()
    assert not await is_marked_after(8)
    assert await is_marked_after(2)
    await home.restart_bridge()
    assert await is_marked_after(11)
    await home.start_home_assistant()
    assert not await is_marked_after(0)

    await hass.config_entries.async_set_disabled_by(entry.entry_id, ConfigEntryDisabler.USER)
    assert not await is_marked_after(11)
    await hass.config_entries.async_set_disabled_by(entry.entry_id, None)
    await home.remove_page(page)
    assert home.wire.bench.state["indicators"] == []
    await home.add_page("summary", what="open")
    await hass.config_entries.async_remove(entry.entry_id)
    await home.wait(1)
    assert home.wire.bench.state["indicators"] == []


async def test_a_members_page_goes_with_its_summary_or_its_entry(night, hass, wire):
    await night.change(LEAK, "on")
    await night.remove_page(next(iter(night.entry.subentries)))
    assert both(night) == ["", WET]
    await hass.config_entries.async_remove(night.entry.entry_id)
    await night.wait(1)
    assert both(night) == ["", ""]


ARMED = [{"condition": "state", "entity_id": "switch.armed", "state": "on"}]


async def test_an_alert_that_its_condition_hides_has_not_been_seen(home, wire):
    home.add(WINDOW, "on", device_class="window")
    home.add("switch.armed", "off")
    await home.add_page("summary", "open", what="open")
    await home.add_page("entity", entity_id=WINDOW, label="Bath", alert=True, condition=ARMED)
    for _ in range(2):
        await home.acknowledge()
        wire.send("set/state", "OFF")
        await home.change("switch.armed", "off")
        await home.change("switch.armed", "on")
        assert home.reads == OPEN


async def test_a_press_on_an_armed_panel_does_not_answer_a_later_break_in(home, wire):
    panel = "alarm_control_panel.house"
    home.add(panel, "armed_away")
    await home.add_page("summary", "hazards", what="hazards", alert=True)
    await home.add_page("entity", entity_id=panel, only_while_active=True)
    await home.stop_home_assistant()
    wire.send("set/acknowledge")
    wire.send("set/state", "OFF")
    home.set(panel, "triggered")  # it is there before our entry is
    await home.start_home_assistant({panel: "triggered"})
    assert "Triggered" in home.reads


async def test_a_press_on_a_silent_detector_does_not_answer_its_smoke(home, hass, wire):
    home.add(SMOKE, "off", device_class="smoke")
    await home.add_page("summary", what="hazards")
    await home.change(SMOKE, "unavailable")
    await home.jump(minutes=61)
    await hass.config_entries.async_unload(home.entry.entry_id)
    wire.send("set/acknowledge")
    home.set(SMOKE, "on")
    await hass.config_entries.async_setup(home.entry.entry_id)
    await home.wait(2)
    assert home.reads == FIRE


async def test_it_follows_a_renamed_entity(home, hass, wire):
    home.add(LEAK, "on", device_class="moisture")
    await home.add_page("entity", entity_id=LEAK, alert=True)
    wire.send("set/state", "OFF")
    await home.acknowledge()
    er.async_get(hass).async_update_entity(LEAK, new_entity_id="binary_sensor.basin")
    hass.states.async_set("binary_sensor.basin", "on", hass.states.get(LEAK).attributes)
    hass.states.async_remove(LEAK)
    assert await home.watch(5) == [""]


async def test_a_battery_that_wobbles_has_not_been_replaced(home):
    home.add("sensor.bell", "20", device_class="battery", unit_of_measurement="%")
    await home.add_page("summary", what="batteries")
    await home.acknowledge()
    for level, shows in (("21", False), ("20", False), ("100", False), ("21", False), ("20", True)):
        await home.change("sensor.bell", level)
        assert bool(home.reads) is shows


async def test_members_with_very_long_ids_get_a_page_each(home, wire):
    start = "binary_sensor.lumi_lumi_sensor_wleak_aq1_0x00158d0001a2b3c4_moisture"
    for place in ("Sink", "Tub"):
        home.add(f"{start}_{place.lower()}", "on", place, device_class="moisture")
    await home.add_page("summary", "h" * 64, what="hazards", alert=True)
    assert set(await home.watch(11)) == {WET, ":drop: Tub Wet"}
    await home.change(f"{start}_tub", "off")
    assert await home.watch(11) == [WET]
    assert wire.bench.errors == []
