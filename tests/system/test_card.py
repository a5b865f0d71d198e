"""The discovery and the card, in Chromium. Screenshots go to build/screenshots."""

import os
import re
import signal

import pytest
from playwright.sync_api import expect

from rig.bridge import ONE_DISPLAY, Bridge
from rig.browser import logged_in, read_dots, shoot
from rig.home_assistant import IS_OLDEST
from rig.probe import Probe
from rig.process import wait_for
from scd_bridge.dots import to_rows

MARKUP = "<img src=x onerror=alert(1)>"
DISPLAYS = f"""{ONE_DISPLAY}
[displays.door]\nname = "Door"\npart = "SCDV5540"\nload = 5
[displays.washer]\nname = "Washer"\npart = "SCD55101A"\nload = 6
[displays.wide]\nname = "{MARKUP}"\npart = ["SCD55100A", "SCD55102A", "SCD55104A", "SCD55104A"]
load = [16, 17, 22, 23]
"""
ENTITIES = {
    "status": "light.hall_status",
    "washer": "light.washer",
    "door": "light.door",
    "wide": "light.img_src_x_onerror_alert_1",
}
OVERFLOWING = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.id)"

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def bridge(folder, broker):
    with Bridge(folder / "bridge", broker.port, DISPLAYS) as started:
        yield started


@pytest.fixture(scope="module")
def browser_page(home, bridge):
    """Logged in, with the discovered bridge confirmed by clicks."""
    with logged_in(home) as page:
        page.goto(f"{home.url}/config/integrations/dashboard")
        page.locator("ha-config-flow-card").get_by_text("Add", exact=True).click()
        expect(page.get_by_text("and its displays?")).to_be_visible()
        shoot(page, "discovery")
        page.get_by_role("button", name="Submit").click()
        wait_for(lambda: home.state("light.door").get("state") == "on")
        yield page


@pytest.fixture
def page(browser_page):
    problems = []

    def note(error):
        if "/scd_display/" in (error.stack or ""):
            problems.append(error)

    browser_page.on("pageerror", note)
    browser_page.set_viewport_size({"width": 1280, "height": 800})
    browser_page.emulate_media(color_scheme="light")
    yield browser_page
    assert problems == []


@pytest.fixture
def probe(broker):
    with Probe(broker.port) as connected:
        yield connected


def card_for(key, **options):
    return {"type": "custom:scd-display-card", "entity": ENTITIES[key], **options}


def show(page, home, cards):
    page.goto(home.save_dashboard(cards))
    return page.locator("scd-display-card")


def wait_for_same_dots(card, bridge, key, text):
    wait_for(lambda: bridge.reads(key) == text)
    held = [to_rows([cell]) for cell in bridge.seen(key)]
    wait_for(lambda: read_dots(card.locator("#panel")) == held)


def test_typing_and_dimming_in_the_card(page, home, bridge):
    card = show(page, home, [card_for("status")])
    card.get_by_role("textbox", name="Text").fill(":bell: Hello 21.50°")
    card.get_by_role("button", name="Show").click()
    wait_for_same_dots(card, bridge, "status", ":bell: Hello 21.50°")
    expect(card.get_by_role("img", name="Display shows: :bell: Hello 21.50°")).to_be_visible()
    expect(card.locator("#panel svg").first).to_have_css("color", "rgb(130, 240, 40)")

    def opacity():
        return float(card.locator(".lit").first.evaluate("e => getComputedStyle(e).opacity"))

    at_53 = opacity()
    card.get_by_role("slider", name="Brightness").fill("20")
    expect(card.locator("#duty")).to_have_text("20%")
    assert bridge.board.chips[8].duty == 20
    assert opacity() < at_53

    card.get_by_role("switch", name="Power").click()
    wait_for_same_dots(card, bridge, "status", "")
    expect(card.get_by_role("img", name="Display off")).to_be_visible()
    card.get_by_role("switch", name="Power").click()
    wait_for_same_dots(card, bridge, "status", ":bell: Hello 21.50°")


def test_every_shape_in_both_themes_and_on_a_phone(page, home, bridge, probe):
    texts = {"status": ":sun:21° :lock:Locked", "door": "↑AB↓", "wide": MARKUP}
    for key, text in texts.items():
        probe.send(f"scd/hall/{key}/set/text", text)
        probe.send(f"scd/hall/{key}/set/brightness", "255")
    probe.send("scd/hall/washer/set", '{"text": ":washer:", "progress": 60}')
    cards = show(page, home, [card_for(key) for key in ENTITIES])
    for key, title in (("status", "Hall status"), ("door", "Door"), ("wide", MARKUP)):
        card = cards.filter(has=page.get_by_role("heading", name=title))
        wait_for_same_dots(card, bridge, key, texts[key])
    expect(card.get_by_role("textbox")).to_have_value(MARKUP)
    assert cards.locator("img").count() == 0

    for width, height in ((1280, 800), (360, 1200)):
        page.set_viewport_size({"width": width, "height": height})
        backgrounds = set()
        for theme in ("light", "dark"):
            page.emulate_media(color_scheme=theme)
            shoot(page, f"card-{width}-{theme}")
            inner = card.locator("ha-card")
            backgrounds.add(inner.evaluate("e => getComputedStyle(e).backgroundColor"))
        assert len(backgrounds) == 2
        for part in cards.locator("#panel svg, input, button").all():
            box = part.bounding_box()
            assert 0 <= box["x"] < box["x"] + box["width"] <= width


def test_next_pin_and_acknowledge(page, home, bridge, probe):
    def state():
        return probe.json("scd/hall/washer/state")

    probe.send("scd/hall/washer/set/clear")
    card = show(page, home, [card_for("washer")])
    next_page, pin, acknowledge = (
        card.get_by_role("button", name=name, exact=True) for name in ("Next", "Pin", "Acknowledge")
    )
    expect(card.get_by_role("textbox")).to_be_enabled()
    for button in (next_page, pin, acknowledge):
        expect(button).to_be_disabled()

    for name in ("one", "two"):
        probe.send(f"scd/hall/washer/set/page/{name}", f'{{"text": "{name}", "duration": 3600}}')
    wait_for_same_dots(card, bridge, "washer", "one")
    next_page.click()
    wait_for_same_dots(card, bridge, "washer", "two")
    pin.click()
    unpin = card.get_by_role("button", name="Unpin")
    expect(unpin).to_have_attribute("title", "Pinned: two")
    assert state()["pinned"] == "two"

    for text, priority in (("Post", "info"), ("Leak", "critical")):
        held = f'{{"text": "{text}", "priority": "{priority}", "hold": true}}'
        probe.send("scd/hall/washer/set/notify", held)
    expect(acknowledge).to_contain_text("(2)")
    shoot(page, "card-buttons")
    for uncovered in ("Post", "two"):
        acknowledge.click()
        wait_for_same_dots(card, bridge, "washer", uncovered)
    expect(card.get_by_role("status")).to_have_text("“Post” is dismissed.")
    acknowledge.click()
    expect(card.get_by_role("status")).to_have_text("There was nothing to acknowledge.")
    unpin.click()
    wait_for(lambda: state()["pinned"] is None)
    probe.send("scd/hall/washer/set/clear")


def test_a_double_tap_acknowledges_only_the_alarm_that_was_seen(page, home, bridge, probe):
    for text, priority in (("Smoke", "warning"), ("Leak", "critical")):
        held = f'{{"text": "{text}", "priority": "{priority}", "hold": true}}'
        probe.send("scd/hall/washer/set/notify", held)
    card = show(page, home, [card_for("washer")])
    wait_for_same_dots(card, bridge, "washer", "Leak")
    acknowledge = card.get_by_role("button", name="Acknowledge")
    acknowledge.dblclick(delay=100)
    expect(acknowledge).to_have_attribute("aria-disabled", "false")
    wait_for_same_dots(card, bridge, "washer", "Smoke")
    assert probe.json("scd/hall/washer/state")["notifications"] == 1
    probe.send("scd/hall/washer/set/clear")


def test_until_when_is_said_in_the_users_language_and_time_format(page, home, bridge, probe):
    try:
        for language, time_format, button, outcome in (
            ("de", "language", "Quittieren", r"„Frost“ ist bis \w\w\., .* \d\d?:\d\d eine"),
            ("en", "24", "Acknowledge", r"“Frost” is an ordinary page until .* \d\d?:\d\d\. If"),
        ):
            locale = {"language": language, "time_format": time_format}
            home.websocket("frontend/set_user_data", key="language", value=locale)
            frost = '{"text": "Frost", "priority": "warning", "snooze": 86400}'
            probe.send("scd/hall/washer/set/page/frost", frost)
            card = show(page, home, [card_for("washer")])
            wait_for_same_dots(card, bridge, "washer", "Frost")
            card.get_by_role("button", name=button).click()
            expect(card.get_by_role("status")).to_have_text(re.compile(outcome))
            probe.send("scd/hall/washer/set/clear")
    finally:
        home.websocket("frontend/set_user_data", key="language", value={"language": "en"})


def test_a_hint_says_why_a_change_is_not_seen(page, home, bridge, probe):
    def send(path, payload=""):
        probe.send(f"scd/hall/washer/set/{path}", payload)

    def press(name):
        card.get_by_role("button", name=name, exact=True).click()

    for name in ("one", "two"):
        send(f"page/{name}", name)
    send("pin", "one")
    card = show(page, home, [card_for("washer")])
    hint = card.get_by_role("status")
    card.get_by_role("textbox").fill("Hello")
    page.keyboard.press("Enter")
    expect(hint).to_have_text("A page is pinned. Unpin it to see the text.")
    shoot(page, "card-hint")
    expect(card.get_by_role("textbox")).to_be_focused()
    press("Unpin")
    expect(hint).to_be_hidden()

    send("notify", '{"text": "Fire", "priority": "critical", "hold": true}')
    for button in ("Next", "Pin"):
        wait_for_same_dots(card, bridge, "washer", "Fire")
        expect(hint).to_be_hidden()
        press(button)
        expect(hint).to_contain_text("A notification is showing.")
        send("dismiss")
        expect(hint).to_be_hidden()
        send("notify", '{"text": "Fire", "priority": "critical", "hold": true}')

    send("dismiss")
    send("page/leak", '{"text": "Leak", "priority": "critical"}')
    wait_for_same_dots(card, bridge, "washer", "Leak")
    press("Next")
    expect(hint).to_contain_text("A more urgent page is showing.")
    send("clear")


def test_the_text_box_keeps_a_draft_and_otherwise_follows_the_text(page, home, bridge, probe):
    def change_text(text):
        probe.send("scd/hall/washer/set/text", text)
        wait_for_same_dots(card, bridge, "washer", text)

    card = show(page, home, [card_for("washer")])
    box = card.get_by_role("textbox")
    change_text("One")
    expect(box).to_have_value("One")
    box.press("End")
    box.press("x")
    box.press("Backspace")
    box.blur()
    change_text("Two")
    expect(box).to_have_value("Two")

    box.fill("Draft")
    box.blur()
    change_text("Three")
    expect(box).to_have_value("Draft")
    box.fill("Two")
    box.blur()
    expect(box).to_have_value("Three")
    probe.send("scd/hall/washer/set/clear")


def test_a_timeouts_error_goes_when_the_bridge_returns(page, home, bridge, probe):
    probe.send("scd/hall/washer/set/text", "one")
    card = show(page, home, [card_for("washer")])
    wait_for_same_dots(card, bridge, "washer", "one")
    expect(card.get_by_role("textbox")).to_have_value("one")
    os.kill(bridge.pid, signal.SIGSTOP)
    try:
        card.get_by_role("button", name="Show").click()  # the same text, so no dot changes
        expect(card.get_by_role("status")).to_contain_text("did not answer in time")
    finally:
        os.kill(bridge.pid, signal.SIGCONT)
    expect(card.get_by_role("status")).to_be_hidden(timeout=20_000)  # before frames are renewed
    probe.send("scd/hall/washer/set/clear")


def test_a_sections_view_gives_the_card_the_rows_that_it_needs(page, home):
    url = home.save_dashboard([])
    cards = [card_for(key, grid_options={"rows": 3}) for key in ("washer", "door", "status")]
    view = {"type": "sections", "sections": [{"type": "grid", "cards": cards}]}
    home.websocket("lovelace/config/save", url_path="scd-demo", config={"views": [view]})
    page.goto(url)
    cards = page.locator("scd-display-card")

    def spare_pixels(card):
        outer, inner = (card.locator(part).bounding_box() for part in ("ha-card", "#content"))
        return outer["height"] - inner["height"]

    for width in (1280, 320):
        page.set_viewport_size({"width": width, "height": 1500})
        expect(cards.locator("#panel svg")).to_have_count(4)
        wait_for(lambda: all(0 <= spare_pixels(card) < 70 for card in cards.all()))
        shoot(page, f"card-sections-{width}")


def test_one_tick_turns_hold_and_wake_on(page, home):
    action = {"action": "scd_display.notify", "target": {"entity_id": ENTITIES["washer"]}}
    automation = {"alias": "Alarm", "triggers": [], "actions": [action | {"data": {"text": "Hi"}}]}
    home.api("/api/config/automation/config/alarm", automation)
    page.goto(f"{home.url}/config/automation/edit/alarm")
    page.locator("ha-automation-action-row").click()
    for name in ("Hold", "Wake"):
        row = page.locator("ha-settings-row").filter(has=page.get_by_text(name, exact=True))
        row.locator("ha-checkbox").click()
    shoot(page, "action-editor")
    data = page.locator("ha-service-control").evaluate("control => control.value.data")
    assert data == {"text": "Hi", "hold": True, "wake": True}


def test_the_options_leave_parts_out(page, home):
    bare = {"hide_text": True, "hide_dimmer": True}
    wanted = [
        ({"hide_text": True}, {"buttons", "dimming"}),
        ({"hide_dimmer": True}, {"buttons", "form"}),
        ({"hide_buttons": True}, {"form", "dimming"}),
        (bare, set()),
        (bare | {"hide_buttons": False}, {"buttons"}),
    ]
    cards = show(
        page, home, [card_for("washer", name=str(n), **o) for n, (o, _) in enumerate(wanted)]
    )
    for number, (_, parts) in enumerate(wanted):
        card = cards.filter(has=page.get_by_role("heading", name=str(number)))
        expect(card).to_be_visible()
        every = ("buttons", "form", "dimming")
        assert {part for part in every if card.locator(f"#{part}").is_visible()} == parts


def test_a_narrow_card_keeps_one_line_while_the_dots_are_readable(page, home, probe):
    probe.send("scd/hall/status/set/text", ":sun:21° :lock:Locked")
    probe.send("scd/hall/wide/set/text", "Forty characters, on one line or on two")
    grid = {"type": "grid", "columns": 2, "square": False}
    halves = grid | {"cards": [card_for("status"), card_for("washer")]}
    page.set_viewport_size({"width": 360, "height": 800})
    cards = show(page, home, [card_for("wide"), halves])
    expect(cards.locator("#panel svg")).to_have_count(7)

    def lines():
        boxes = ([m.bounding_box() for m in c.locator("#panel svg").all()] for c in cards.all())
        return [len({box["y"] for box in modules}) for modules in boxes]

    for width, wanted in ((360, [2, 1, 1]), (280, [2, 2, 1]), (412, [1, 1, 1])):
        page.set_viewport_size({"width": width, "height": 800})
        wait_for(lambda wanted=wanted: lines() == wanted)
        for theme in ("light", "dark"):
            page.emulate_media(color_scheme=theme)
            shoot(page, f"card-narrow-{width}-{theme}")
        assert cards.locator("ha-card").evaluate_all(OVERFLOWING) == []


def test_the_card_speaks_the_users_language(page, home, probe):
    probe.send("scd/hall/washer/set/page/one", "one")
    probe.send("scd/hall/washer/set/pin", "one")
    stranger = card_for("washer") | {"entity": "sun.sun"}
    page.set_viewport_size({"width": 346, "height": 800})
    try:
        for language, words, complaint in (
            ("de", ("Weiter", "Lösen", "Anzeigen"), "ist keine Entität"),
            ("fr", ("Suivante", "Libérer", "Afficher"), "pas une entité"),
            ("es-419", ("Siguiente", "Soltar", "Mostrar"), None),
            ("nl", ("Volgende", "Losmaken", "Tonen"), "is geen entiteit"),
            ("fi", ("Next", "Unpin", "Show"), "is not an entity"),
        ):
            home.websocket("frontend/set_user_data", key="language", value={"language": language})
            cards = show(page, home, [card_for("washer"), stranger])
            for word in words:
                expect(cards.first.get_by_role("button", name=word)).to_have_text(word)
            expect(cards.last.get_by_role("status")).to_contain_text(complaint or "sun.sun")
            shoot(page, f"card-{language}")
            assert cards.locator("ha-card, button").evaluate_all(OVERFLOWING) == []
    finally:
        home.websocket("frontend/set_user_data", key="language", value={"language": "en"})
        probe.send("scd/hall/washer/set/clear")


def test_frames_come_only_while_the_card_is_visible(page, home, probe):
    traffic = []

    def listen(socket):
        socket.on("framereceived", lambda message: traffic.append(str(message)))

    def frames_while(count):
        """Count the frames that reach the browser while the bridge publishes so many."""
        traffic.clear()
        probe.heard.clear()
        probe.send("scd/hall/washer/set/watch")
        wait_for(lambda: len(probe.all_json("scd/hall/washer/frame")) >= count)
        page.evaluate("0")
        return sum('"dots"' in message for message in traffic)

    page.on("websocket", listen)
    probe.send("scd/hall/washer/set", '{"text": "A text that never stands still", "smooth": true}')
    filler = {"type": "markdown", "content": "line\n\n" * 200}
    card = show(page, home, [{"type": "vertical-stack", "cards": [card_for("washer"), filler]}])
    wait_for(lambda: frames_while(10))
    page.get_by_text("line", exact=True).last.scroll_into_view_if_needed()
    wait_for(lambda: not frames_while(10))
    card.scroll_into_view_if_needed()
    wait_for(lambda: frames_while(10))
    probe.send("scd/hall/washer/set/clear")


def test_the_card_follows_a_bridge_outage_a_reload_and_a_restart(page, home, bridge, probe):
    probe.send("scd/hall/door/set/text", "ONE")
    card = show(page, home, [card_for("door")])
    wait_for_same_dots(card, bridge, "door", "ONE")
    bridge.stop()
    expect(card.get_by_role("status")).to_have_text("The display is unavailable.")
    expect(card.get_by_role("textbox")).to_be_disabled()
    shoot(page, "card-unavailable")
    bridge.start()
    wait_for_same_dots(card, bridge, "door", "ONE")

    [entry] = home.websocket("config_entries/get", domain="scd_display")
    home.api(f"/api/config/config_entries/entry/{entry['entry_id']}/reload", {})
    probe.send("scd/hall/door/set/text", "TWO")
    wait_for_same_dots(card, bridge, "door", "TWO")

    home.stop()
    home.start()
    probe.send("scd/hall/door/set/text", "SIX")
    wait_for_same_dots(card, bridge, "door", "SIX")


def test_the_card_picker_and_the_visual_editor(page, home):
    page.goto(home.save_dashboard([]) + "?edit=1")
    page.get_by_role("button", name="Add card").click()
    if not IS_OLDEST:
        dialog = page.locator("hui-dialog-create-card")
        dialog.get_by_role("textbox").first.fill("Washer")
        dialog.get_by_text("Washer", exact=True).first.click()
        dialog.locator("scd-display-card").scroll_into_view_if_needed()
        expect(dialog.locator("scd-display-card").get_by_role("heading")).to_have_text("Washer")
        shoot(page, "card-by-entity")
        dialog.get_by_role("tab", name="By card").click()
    page.locator("hui-card-picker").get_by_role("textbox").first.fill("SCD")
    expect(page.locator("hui-card-picker scd-display-card #panel svg").first).to_be_visible()
    shoot(page, "card-picker")
    page.locator("hui-card-picker .card .overlay").first.click()
    dialog = page.locator("hui-dialog-edit-card")
    dialog.get_by_role("textbox", name="Title").fill("My sign")
    expect(dialog.get_by_role("heading", name="My sign")).to_be_visible()
    shoot(page, "card-editor")
    dialog.get_by_role("button", name="Save").click()
    [card] = wait_for(
        lambda: home.websocket("lovelace/config", url_path="scd-demo")["views"][0]["cards"]
    )
    assert card["name"] == "My sign"
    assert card["entity"] in ENTITIES.values()
