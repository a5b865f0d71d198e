"""A night with a leak and a fire, in Chromium and on the pins of two displays."""

import re
from datetime import UTC, datetime, timedelta
from itertools import product

import pytest
from playwright.sync_api import expect

from rig.bridge import Bridge
from rig.browser import logged_in, shoot
from rig.dashboard_demo import add_pages
from rig.process import wait_for

DISPLAYS = """
[displays.hall]\nname = "Hall"\npart = "SCD55103A"\nload = 8
[displays.bedroom]\nname = "Bedroom"\npart = "SCD5583A"\nload = 7
"""
LOAD_PINS = {"hall": 8, "bedroom": 7}
SENSORS = {"moisture": "Loft leak", "smoke": "Den smoke"}
SNOOZE_SECONDS = 12

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def shortened_times():
    return [
        ("pages/kinds/shared/acknowledging.py", "DANGER_SNOOZE", SNOOZE_SECONDS),
        ("pages/publishing/watch.py", "DELAY", 10),
        ("pages/publishing/watch.py", "RENEWAL", 1),
    ]


@pytest.fixture(scope="module")
def bridge(folder, broker, home):
    with Bridge(folder / "bridge", broker.port, DISPLAYS) as started:
        home.confirm_discoveries()
        wait_for(lambda: home.state("light.bedroom").get("state") == "on")
        yield started


def set_sensor(home, kind, state):
    attributes = {"device_class": kind, "friendly_name": SENSORS[kind]}
    home.api(f"/api/states/binary_sensor.{kind}", {"state": state, "attributes": attributes})


def lit(bridge, key):
    """Return the words that a person could read on a display."""
    return bridge.reads(key) if bridge.board.chips[LOAD_PINS[key]].duty else ""


def wait_for_both(bridge, *patterns):
    """Wait until each display has shown each pattern. A place and a kind may take turns."""
    unseen = set(product(LOAD_PINS, patterns))

    def look():
        for key, pattern in list(unseen):
            if re.search(pattern, lit(bridge, key)):
                unseen.remove((key, pattern))
        return not unseen

    wait_for(look)


def wait_for_dark(bridge):
    wait_for(lambda: not any(lit(bridge, key) for key in LOAD_PINS))


def shoot_both_screens(page, name):
    for width, theme in ((360, "dark"), (1280, "light")):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=theme)
        shoot(page, f"{name}-{width}")


def test_one_tap_answers_a_hazard_on_every_display_and_hides_no_other(home, bridge):
    for kind in SENSORS:
        set_sensor(home, kind, "off")
    for key in LOAD_PINS:
        editor = add_pages(home, key, [{"kind": "summary", "what": "hazards", "alert": True}])
        home.call("light.turn_off", entity_id=f"light.{key}")
    dashboard = home.save_dashboard([{"type": "custom:scd-display-card", "entity": "light.hall"}])
    home.add_ordinary_user("guest")

    with logged_in(home, "guest") as page:
        page.goto(dashboard)
        card = page.locator("scd-display-card")
        acknowledge = card.get_by_role("button", name="Acknowledge")
        why = card.get_by_text("The display is off, but an alert is lighting it.")
        expect(card.get_by_role("img", name="Display off")).to_be_visible()
        assert page.locator("home-assistant").evaluate("app => app.hass.user.is_admin") is False
        wait_for_dark(bridge)

        set_sensor(home, "moisture", "on")
        wait_for_both(bridge, "Loft")
        expect(why).to_be_visible()
        shoot_both_screens(page, "alarm-card-lit")
        tapped = datetime.now(UTC)
        acknowledge.click()
        wait_for_dark(bridge)
        expect(why).to_be_hidden()
        ends = (tapped + timedelta(hours=12, minutes=late) for late in (0, 1))
        until = "|".join(f"{end.astimezone():%-I:%M\\s%p}" for end in ends)
        outcome = re.compile(f"Loft.* is an ordinary page until .*({until})")
        expect(card.get_by_role("status")).to_have_text(outcome)
        shoot_both_screens(page, "alarm-card-acknowledged")

        set_sensor(home, "smoke", "on")
        wait_for_both(bridge, "Den", "SMOKE|FIRE")
        tapped = datetime.now(UTC)
        acknowledge.click()
        wait_for_dark(bridge)
        expect(card.get_by_role("status")).to_contain_text("Den")
        wait_for(lambda: any(lit(bridge, key) for key in LOAD_PINS))
        assert (datetime.now(UTC) - tapped).total_seconds() > SNOOZE_SECONDS - 1
        wait_for_both(bridge, "Den", "SMOKE|FIRE")

    with logged_in(home) as page:
        page.goto(editor)
        hazards = page.locator(".alerts li")
        expect(hazards).to_contain_text("Loft leak: Acknowledged until")
        for place in ("Den", "Loft"):
            expect(hazards.get_by_role("img", name=place)).to_be_visible()
        expect(page.get_by_text("Sent by a script")).to_have_count(0)
        shoot_both_screens(page, "alarm-editor")

    for kind in SENSORS:
        set_sensor(home, kind, "off")
    wait_for_dark(bridge)
    home.call("text.set_value", entity_id="text.hall_text", value="Hi")
    home.call("light.turn_on", entity_id="light.hall")
    wait_for(lambda: lit(bridge, "hall") == "Hi")
    home.stop()
    wait_for(lambda: lit(bridge, "hall").endswith(":offline:"))
    assert lit(bridge, "bedroom") == ""
