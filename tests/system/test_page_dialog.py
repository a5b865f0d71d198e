"""Pages that are added in Chromium, and read off the pins of 4 and 10 characters.

The entities are the demo integration's, where it has one. Screenshots go to build/screenshots.
"""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import TimeoutError as BrowserTimeoutError
from playwright.sync_api import expect

from rig.bridge import Bridge
from rig.browser import SCREENSHOTS, logged_in, shoot
from rig.probe import Probe
from rig.process import wait_for
from tests.core.reader import read_cells

DISPLAYS = """
[displays.four]\nname = "Four"\npart = "SCDQ5542P"\nload = 5
[displays.ten]\nname = "Ten"\npart = "SCD55103A"\nload = 6
[displays.quiet]\nname = "Quiet"\npart = "SCD5583A"\nload = 7
"""
WIDTHS = ("four", "ten")
# An entity, and patterns of what 4 and 10 characters show, frame by frame. TIME stands for the
# entity's own hour and minute.
KINDS = {
    "sensor.outside_temperature": ([".*Ou.*", "15.6°C"], [".*Outside", ".*15.6°C"]),
    "number.volume": ([".*Vo.*", ":speaker: 42"], [":speaker:Volume 42"]),
    "event.push_button_press": ([r".*\dm"], [".*TIME"]),
    "timer.tea": ([r":hourglass:[34]:\d\d"], [r":hourglass: Tea [34]:\d\d"]),
    "weather.demo_weather_south": ([":(sun|moon):22°C"], [":(sun|moon): 21.6°C"]),
    "climate.hvac": (["Hvac", ":thermometer:22°C"], [":thermometer:Hvac 22°C"]),
    "media_player.lounge_room": ([":speaker:Ch…"], [":speaker:Chapter ?…"]),
    "calendar.calendar_1": ([":calendar:Fu…", r".*\d\dm"], [":calendar:Future E…", ".*TIME"]),
    "binary_sensor.basement_floor_wet": ([".*Dry"], [".*Dry"]),
    "lock.front_door": ([".*Fr.*", ".*Lo.*"], [".*Front", ":lock:.*Locked"]),
    "cover.garage_door": (["Shut"], [".*Garage", ".*Closed"]),
    "alarm_control_panel.security": ([".*Off"], [".*(Disarmed|Off)"]),
}

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def more_yaml():
    return "demo:\nrecorder:\ntimer: {tea: {duration: '0:04:32'}}\n"


@pytest.fixture(scope="module")
def bridge(folder, broker, home):
    with Bridge(folder / "bridge", broker.port, DISPLAYS) as started:
        wait_for(home.discovered, 120)
        yield started
        assert started.board.objections == []


@pytest.fixture(scope="module")
def probe(broker):
    with Probe(broker.port) as connected:
        yield connected


@pytest.fixture(scope="module")
def page(home, bridge):
    with logged_in(home) as opened:
        opened.set_viewport_size({"width": 1280, "height": 1000})
        opened.goto(f"{home.url}/config/integrations/dashboard")
        opened.locator("ha-config-flow-card").get_by_role("button", name="Add").click()
        opened.get_by_role("button", name="Submit").click()
        expect(opened.get_by_text("Suggested pages")).to_be_visible()
        shoot(opened, "dialog-new-bridge")
        wait_for(lambda: home.state("light.ten").get("state") == "on")
        yield opened


@pytest.fixture(scope="module")
def pages_of_every_kind(home, page):
    """Added all at once, with nothing else changed. Picking is slow, so they go by the API."""
    home.call("button.press", entity_id="button.push")
    for display in WIDTHS:
        home.add_page({"next_step_id": "entities"}, {"display": display, "entity_ids": list(KINDS)})
    show_both(page, home)


def set_state(home, entity_id, state, **attributes):
    home.api(f"/api/states/{entity_id}", {"state": state, "attributes": attributes})


def from_now(**length):
    return (datetime.now(UTC) + timedelta(**length)).isoformat()


def open_form(page, home, kind, display):
    page.goto(f"{home.url}/config/integrations/integration/scd_display")
    page.get_by_role("button", name="Add page").click()
    dialog = page.locator("dialog-data-entry-flow")
    if kind == "Suggested pages":
        expect(dialog.get_by_text(kind, exact=True)).to_be_visible()
        shoot(page, "dialog-menu")
    dialog.get_by_text(kind, exact=True).click()
    choose(dialog, "Display", display.title())
    return dialog


def choose(dialog, label, option):
    select = dialog.locator("ha-select").filter(has_text=label).first
    item = select.locator("ha-dropdown-item, ha-list-item").filter(has_text=option)

    def chosen():
        if not item.is_visible():
            select.click()
        with suppress(BrowserTimeoutError):  # a form that is still opening closes the list again
            item.click(timeout=5000)
            return True

    wait_for(chosen, 120)


def pick(page, entity_id, name, first=False):
    dialog, search = page.locator("dialog-data-entry-flow"), page.locator("ha-picker-combo-box")
    picker = dialog.locator("ha-entity-picker").nth(0 if first else -1)
    picker.locator("ha-picker-field, ha-button").first.click()
    search.locator("input").fill(entity_id)
    best = search.locator("ha-combo-box-item").first
    expect(best).to_contain_text(name, ignore_case=True)
    best.click()
    expect(search).to_have_count(0)


def checkbox(dialog, label):
    row = dialog.locator("ha-formfield, ha-checkbox").filter(has_text=label).first
    return row.locator("input")


def submit(dialog):
    dialog.get_by_role("button", name="Submit").click()
    expect(dialog.get_by_role("button", name="Finish")).to_be_visible()


def show_both(page, home):
    bare = {"type": "custom:scd-display-card", "hide_text": True, "hide_dimmer": True}
    cards = [bare | {"entity": f"light.{display}"} for display in WIDTHS]
    page.goto(home.save_dashboard([{"type": "vertical-stack", "cards": cards}]))
    expect(page.locator("#panel svg")).to_have_count(2)


def pin(probe, name, displays=WIDTHS):
    def pinned(display):
        probe.send(f"scd/hall/{display}/set/pin", name)  # refused until the page is visible
        return probe.json(f"scd/hall/{display}/state").get("pinned") == name

    for display in displays:
        wait_for(lambda display=display: pinned(display))


def wait_to_read(bridge, display, *patterns):
    """Wait until the pins have shown each. What moves comes round again."""
    seen = {}

    def all_seen():
        seen[read_cells(bridge.seen(display))] = True
        return all(any(re.fullmatch(pattern, frame) for frame in seen) for pattern in patterns)

    try:
        wait_for(all_seen, 60)
    except TimeoutError:
        pytest.fail(f"{display} showed {list(seen)}, not {patterns}")


def shoot_both(page, name):
    page.wait_for_timeout(300)
    page.locator("hui-vertical-stack-card").screenshot(path=SCREENSHOTS / f"kind-{name}.png")


def test_two_submits_give_the_time_and_the_weather(home, bridge, probe, page):
    assert probe.json("scd/hall/quiet/state")["pages"] == []
    dialog = open_form(page, home, "Suggested pages", "quiet")
    shoot(page, "dialog-suggested")
    dialog.get_by_role("button", name="Next").click()
    expect(checkbox(dialog, "Weather")).to_be_checked()
    expect(checkbox(dialog, "Lights that are on")).not_to_be_checked()
    shoot(page, "dialog-suggested-pages")
    submit(dialog)
    shoot(page, "dialog-finished")
    wait_to_read(bridge, "quiet", r" *\d\d:\d\d", r":(sun|moon): ?21.6°C")


@pytest.mark.usefixtures("pages_of_every_kind")
@pytest.mark.parametrize("entity_id", KINDS)
def test_an_entity_gets_the_page_that_suits_it(home, bridge, probe, page, entity_id):
    if entity_id == "timer.tea":
        home.call("timer.start", entity_id=entity_id)
    state = home.state(entity_id)
    time = re.search(r"\d\d:\d\d|$", state.get("start_time", state["state"]))[0]
    pin(probe, entity_id.partition(".")[2])
    shoot_both(page, entity_id)
    for display, patterns in zip(WIDTHS, KINDS[entity_id], strict=True):
        wait_to_read(bridge, display, *(pattern.replace("TIME", time) for pattern in patterns))


@pytest.mark.usefixtures("pages_of_every_kind")
def test_pages_follow_their_entities(home, bridge, probe):
    pin(probe, "front_door")
    home.call("lock.unlock", entity_id="lock.front_door")
    wait_to_read(bridge, "ten", ":unlock:.*Unlocked")

    home.call("timer.start", entity_id="timer.tea", duration="0:09:59")
    home.call("timer.pause", entity_id="timer.tea")
    pin(probe, "tea")
    left = home.state("timer.tea")["remaining"].removeprefix("0:0")
    wait_to_read(bridge, "four", f":pause:{left}")
    home.call("timer.cancel", entity_id="timer.tea")
    wait_for(lambda: ":pause:" not in read_cells(bridge.seen("four")))


def test_a_timestamp_counts_down_by_choice(home, bridge, probe, page):
    set_state(home, "sensor.train", from_now(minutes=50), device_class="timestamp")
    dialog = open_form(page, home, "Entities", "four")
    pick(page, "sensor.train", "train")
    shoot(page, "dialog-entities")
    dialog.get_by_text("More options").click()
    choose(dialog, "Show as", "A countdown")
    shoot(page, "dialog-more-options")
    submit(dialog)
    answers = {"display": "ten", "entity_ids": ["sensor.train"], "more": {"show_as": "countdown"}}
    home.add_page({"next_step_id": "entities"}, answers)
    show_both(page, home)
    set_state(home, "sensor.train", from_now(minutes=50), device_class="timestamp")
    pin(probe, "train")
    shoot_both(page, "countdown")
    for display in WIDTHS:
        wait_to_read(bridge, display, r".*(50|4\d)m")


def test_a_condition_outlasts_a_change_that_leaves_it_folded(home, bridge, probe, page):
    def sent():
        return probe.json("scd/hall/ten/set/page/outside_humidity")

    dialog = open_form(page, home, "Entities", "ten")
    pick(page, "sensor.outside_humidity", "Humidity")
    dialog.get_by_text("More options").click()
    dialog.get_by_role("spinbutton", name="Duration").fill("9")
    dialog.get_by_role("button", name="Add condition").click()
    # 2026.2 marks this dialog inert. That stops Playwright, but no user, since it is modal.
    chooser = page.locator("add-automation-element-dialog")
    search = chooser.get_by_role("textbox")
    expect(search).to_be_focused()
    page.keyboard.insert_text("Template")
    chooser.get_by_text("If a template evaluates to true").dispatch_event("click")
    expect(search).to_be_hidden()
    editor = dialog.locator(".cm-content")
    editor.click()
    editor.fill("{{ is_state('switch.ac', 'on') }}")
    shoot(page, "dialog-condition")
    submit(dialog)
    dialog.get_by_role("button", name="Finish").click()

    row = page.locator("ha-config-sub-entry-row").filter(has_text="Ten: Outside Humidity")
    row.get_by_role("button", name="Change page").click()
    dialog.get_by_role("textbox", name="Label").fill("Air")
    shoot(page, "dialog-change")
    dialog.get_by_role("button", name="Submit").click()
    home.call("switch.turn_on", entity_id="switch.ac")
    wait_for(lambda: sent().get("text") == "Air")
    pin(probe, "outside_humidity", ["ten"])
    wait_to_read(bridge, "ten", ":drop: Air 54%")
    assert sent()["duration"] == 9
    home.call("switch.turn_off", entity_id="switch.ac")
    wait_for(lambda: sent().get("hidden"))


def test_errors_and_warnings_stand_by_their_field(home, bridge, probe, page):
    dialog = open_form(page, home, "A clock", "ten")
    dialog.get_by_text("More options").click()
    dialog.get_by_role("spinbutton", name="Duration").fill("0.5")
    dialog.get_by_role("button", name="Submit").click()
    expect(dialog.get_by_text("Enter a number in the range 1")).to_be_in_viewport()
    shoot(page, "dialog-error")
    dialog.get_by_role("spinbutton", name="Duration").fill("2")
    dialog.get_by_role("textbox", name="Label").fill("UTC")
    submit(dialog)
    wait_for(lambda: probe.json("scd/hall/ten/set/page/clock").get("duration") == 2)

    dialog = open_form(page, home, "A template", "ten")
    dialog.locator(".cm-content").fill("{{ states('sensor.eggs') | int(42) }} eggs")
    dialog.get_by_role("button", name="Submit").click()
    expect(dialog.get_by_text("uses sensor.eggs, which does not exist")).to_be_in_viewport()
    shoot(page, "dialog-warning")
    submit(dialog)
    pin(probe, "template", ["ten"])
    wait_to_read(bridge, "ten", "42 eggs")


def test_an_appliance_with_our_guess_corrected(home, bridge, probe, page):
    def is_washer_hidden():
        return "washer" in probe.json("scd/hall/ten/state")["hidden_pages"]

    options = ["ready", "run", "rinse", "drying", "finished"]
    set_state(home, "sensor.washer", "ready", device_class="enum", options=options)
    dialog = open_form(page, home, "An appliance", "ten")
    pick(page, "sensor.washer", "washer", first=True)
    shoot(page, "dialog-appliance")
    dialog.get_by_role("button", name="Submit").click()
    expect(checkbox(dialog, "Rinse")).to_be_checked()
    expect(checkbox(dialog, "Ready")).not_to_be_checked()
    dialog.get_by_text("Drying", exact=True).click()
    shoot(page, "dialog-details")
    submit(dialog)
    for state, is_hidden in (("run", False), ("drying", True)):
        set_state(home, "sensor.washer", state, device_class="enum", options=options)
        wait_for(lambda hidden=is_hidden: is_washer_hidden() is hidden)
    for state in ("run", "finished"):
        set_state(home, "sensor.washer", state, device_class="enum", options=options)
        pin(probe, "washer", ["ten"])
    wait_to_read(bridge, "ten", ".*Done")


def test_own_words_for_a_state(home, bridge, probe, page):
    dialog = open_form(page, home, "Entities", "ten")
    pick(page, "lock.kitchen_door", "Kitchen Door")
    dialog.get_by_text("More options").click()
    dialog.locator("ha-switch").last.click()
    dialog.get_by_role("button", name="Submit").click()
    dialog.get_by_role("button", name="Add", exact=True).click()
    row = page.locator("dialog-form")
    row.locator("ha-picker-field").click()
    page.locator("ha-picker-combo-box").get_by_text("Unlocked", exact=True).click()
    expect(page.locator("ha-picker-combo-box")).to_have_count(0)
    row.get_by_role("textbox", name="Words").fill("Ajar")
    shoot(page, "dialog-own-words-row")
    row.get_by_role("button", name=re.compile("Add|Save")).click()
    expect(dialog.get_by_text("Ajar")).to_be_visible()
    shoot(page, "dialog-own-words")
    submit(dialog)
    pin(probe, "kitchen_door", ["ten"])
    wait_to_read(bridge, "ten", ".*Ajar")


def test_a_summary_and_an_indicator(home, bridge, probe, page):
    dialog = open_form(page, home, "A summary", "ten")
    choose(dialog, "What to show", "Lights that are on")
    shoot(page, "dialog-summary")
    submit(dialog)
    pin(probe, "lights", ["ten"])

    dialog = open_form(page, home, "An indicator", "ten")
    pick(page, "binary_sensor.movement_backyard", "Movement Backyard")
    shoot(page, "dialog-indicator")
    submit(dialog)
    wait_to_read(bridge, "ten", r".*\d.*:person:")
    page.get_by_role("button", name="Finish").click()
    expect(page.get_by_text("Ten: Lights that are on")).to_be_visible()
    shoot(page, "dialog-titles")
