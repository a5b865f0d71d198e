"""The page editor, in Chromium. Screenshots go to build/screenshots."""

import re

import pytest
from playwright.sync_api import Locator, expect

from rig.bridge import Bridge
from rig.browser import logged_in, read_dots, shoot, type_template
from rig.dashboard_demo import add_pages
from rig.probe import Probe
from rig.process import wait_for
from rig.release import RELEASES, released_python
from scd_bridge.dots import to_rows
from scd_bridge.render.glyphs.font import ICONS

MARKUP = "<img src=x onerror=alert(1)>"
DISPLAYS = """
[displays.desktop]\nname = "Hall"\npart = "SCD5583A"\nload = 8
[displays.phone]\nname = "Porch"\npart = "SCDQ5542P"\nload = 7
[displays.spare]\nname = "Spare"\npart = "SCDV5540"\nload = 5
[displays.corner]\nname = "Corner"\npart = "SCDQ5542P"\nload = 6
[displays.older]\nname = "Older"\npart = "SCD5583A"\nload = 12
"""
FILE_PAGES = """
[displays.corner.pages.clock]\nclock = "%H:%M"
[displays.corner.pages.room]\ntopic = "room"\nunit = "°C"
"""
BUTTON = "[buttons.desk]\npin = 17\n"
SCREENS = {
    "desktop": ({"width": 1280, "height": 800}, "light"),
    "phone": ({"width": 360, "height": 740}, "dark"),
}

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def bridge(folder, broker, home):
    with Bridge(folder / "bridge", broker.port, DISPLAYS) as started:
        home.confirm_discoveries()
        wait_for(lambda: home.state("light.spare").get("state") == "on")
        set_gate(home, "closed")
        yield started


@pytest.fixture(scope="module")
def browser_page(home, bridge):
    with logged_in(home) as page:
        yield page


@pytest.fixture
def page(browser_page):
    errors = []

    def note(error):
        if "/editor/" in (error.stack or ""):
            errors.append(error)

    browser_page.on("pageerror", note)
    use_screen(browser_page, "desktop")
    yield browser_page
    assert errors == []


def set_gate(home, state):
    home.api("/api/states/cover.gate", {"state": state, "attributes": {"friendly_name": "Gate"}})


def use_screen(page, name):
    size, theme = SCREENS[name]
    page.set_viewport_size(size)
    page.emulate_media(color_scheme=theme)


def press(page, name, role="button"):
    page.get_by_role(role, name=name).last.click()


def field(page, name):
    return page.locator(f".field[data-name={name}]")


def row(page, title):
    return page.locator(".pages li").filter(has_text=title)


def choose(page, title, action):
    row(page, title).get_by_role("button", name="More actions").click()
    press(page, action, "menuitem")


def swipe(source, target):
    """Drag with a finger."""
    target.scroll_into_view_if_needed()
    start, end = source.bounding_box(), target.bounding_box()
    session = source.page.context.new_cdp_session(source.page)
    for phase, box in (("touchStart", start), ("touchMove", end), ("touchEnd", None)):
        points = [{"x": start["x"] + 20, "y": box["y"] + box["height"] / 2}] if box else []
        session.send("Input.dispatchTouchEvent", {"type": phase, "touchPoints": points})


def expect_order(page, probe, key, pages):
    """Check the list by its titles, and the bridge by the pages' names."""
    expect(page.locator(".pages .title")).to_have_text(list(pages.values()))
    wait_for(lambda: probe.json(f"scd/hall/{key}/state").get("pages") == list(pages))


def wait_for_pins(bridge, key, dots):
    wait_for(lambda: [to_rows([cell]) for cell in bridge.seen(key)] == dots)


def assert_nothing_overflows(page):
    main = page.locator("scd-display-editor main")
    assert main.evaluate("main => main.scrollWidth - main.clientWidth") == 0


@pytest.mark.parametrize("key", SCREENS)
def test_add_preview_reorder_edit_and_delete(page, home, broker, bridge, key):
    use_screen(page, key)
    set_gate(home, "closed")
    page.goto(add_pages(home, key, []))

    # Add a page, and compare its preview in two states with the pins.
    press(page, "Add page")
    shoot(page, f"editor-{key}-kinds")
    press(page, "An entity", "menuitem")
    field(page, "entity_id").locator("ha-picker-field").click()
    page.locator("ha-picker-combo-box input").fill("Gate")
    page.locator("ha-picker-combo-box").get_by_text("Gate", exact=True).click()
    opened = page.locator(".states li").filter(has=page.get_by_text("Open", exact=True))
    expect(opened).to_be_attached()
    expect(field(page, "hours")).to_have_count(0)
    field(page, "label").locator("input").fill("Garden entrance")
    expect(page.get_by_text("it would scroll")).to_be_visible()
    shoot(page, f"editor-{key}-scrolls")
    press(page, "Use the label")
    label = {"desktop": "Garden", "phone": "Gate"}[key]
    expect(field(page, "label").locator("input")).to_have_value(label)
    expect(page.get_by_text("it would scroll")).to_have_count(0)
    expect(opened.get_by_text("Scrolls")).to_have_count(0)
    assert_nothing_overflows(page)
    previewed = [read_dots(still) for still in page.locator(".preview .dots").all()]
    when_open = read_dots(opened.locator(".dots").last)
    assert when_open not in previewed
    press(page, "Save")
    for dots in previewed:
        wait_for_pins(bridge, key, dots)
    set_gate(home, "open")
    wait_for_pins(bridge, key, when_open)
    wait_for(lambda: read_dots(row(page, "Gate").locator(".dots").last) == when_open)

    # A clock is picked by its example.
    press(page, "Add page")
    press(page, "A clock", "menuitem")
    page.get_by_role("radio", name="2:05", exact=True).check()
    expect(field(page, "clock").get_by_role("textbox")).to_have_value("%-I:%M")
    shoot(page, f"editor-{key}-clock")
    press(page, "Save")
    gate, clock = {"gate": re.compile("Gate")}, {"clock": re.compile("Clock")}

    with Probe(broker.port) as probe:
        expect_order(page, probe, key, gate | clock)
        row(page, "Clock").get_by_role("button", name="Move up").press("Enter")
        expect_order(page, probe, key, clock | gate)
        expect(row(page, "Clock").get_by_role("button", name="Move up")).to_be_focused()
        drag = swipe if key == "phone" else Locator.drag_to
        drag(row(page, "Clock").locator(".handle"), row(page, "Gate").locator(".seconds"))
        expect_order(page, probe, key, gate | clock)

        # Edit: an icon from the grid, and a longer turn.
        row(page, "Clock").locator(".open").click()
        page.get_by_text("More options").click()
        field(page, "icon").locator("summary").click()
        shoot(page, f"editor-{key}-icons")
        page.get_by_role("searchbox", name="Search icons").fill("bel")
        press(page, "bell")
        field(page, "duration").locator("input").fill("20")
        press(page, "Save")
        expect(row(page, "Clock").locator(".seconds")).to_have_text("20 sec")
        expect(page.get_by_text("One round takes 25 s")).to_be_visible()
        choose(page, "Clock", "Edit")
        expect(field(page, "icon").locator("summary")).to_contain_text("bell")
        press(page, "Cancel")

        row(page, "Clock").get_by_role("switch").uncheck()
        expect(row(page, "Clock")).to_contain_text("Switched off")
        wait_for(lambda: "clock" not in playing(probe, key))
        assert_nothing_overflows(page)
        shoot(page, f"editor-{key}-lists")
        row(page, "Clock").get_by_role("switch").check()

        choose(page, "Gate", "Delete")
        expect_order(page, probe, key, clock)
        choose(page, "Clock", "Delete")
        expect_order(page, probe, key, {})
        shoot(page, f"editor-{key}-undo")
        for title in ("Clock", "Gate"):
            offer = page.locator(".undo ha-card").filter(has_text=title)
            offer.get_by_role("button", name="Undo").click()
        expect_order(page, probe, key, gate | clock)


def playing(probe, key):
    state = probe.json(f"scd/hall/{key}/state")
    return set(state["pages"]) - set(state["hidden_pages"])


def test_configure_opens_the_editor_and_an_empty_display_offers_pages(page, home, broker, bridge):
    panel = home.websocket("get_panels")["scd_display"]
    assert panel["require_admin"]
    assert panel["title"] is None
    page.goto(f"{home.url}/config/integrations/integration/scd_display")
    page.locator("a[href^='/scd_display?']").first.click()
    press(page, "Spare")
    expect(page.get_by_role("checkbox", name="Clock")).to_be_checked()
    shoot(page, "editor-suggested")
    press(page, "Add selected")
    expect(row(page, "Clock")).to_be_visible()
    expect(page.get_by_text("Add selected")).to_have_count(0)

    with Probe(broker.port) as probe:
        probe.send("scd/hall/spare/set/page/<b>bus", '{"text": "Bus", "duration": 600}')
        expect(row(page, "<b>bus")).to_contain_text("Sent by a script")
        choose(page, "<b>bus", "Show now")
        wait_for(lambda: bridge.reads("spare") == "Bus")
        live = page.locator("scd-display-card .dots")
        wait_for(lambda: read_dots(live) == [to_rows([cell]) for cell in bridge.seen("spare")])
    choose(page, "Clock", "Copy to Hall")
    expect(page.get_by_text("Copied Clock").first).to_be_visible()


def test_a_state_gets_its_own_words_and_an_icon_from_the_grid(page, home, bridge):
    home.api("/api/states/lock.shed", {"state": "locked", "attributes": {"friendly_name": "Shed"}})
    stored = [{"state": "jammed", "icon": "bell"}, {"state": MARKUP, "text": "Odd"}]
    shed = {"kind": "entity", "entity_id": "lock.shed", "state_words": stored}
    page.goto(add_pages(home, "phone", [shed]))
    row(page, "Shed").locator(".open").click()
    page.get_by_text("More options").click()
    words = field(page, "state_words")
    words.get_by_role("group", name="Jammed").get_by_role("button", name="Delete").click()
    words.locator("ha-picker-field").click()
    page.locator("ha-picker-combo-box").get_by_text("Locked", exact=True).click()
    locked = words.get_by_role("group", name="Locked")
    locked.get_by_role("textbox", name="Words").fill("OK")
    locked.locator("summary").click()
    heart = locked.get_by_role("button", name="heart", exact=True)
    assert read_dots(heart.locator(".dots")) == [to_rows([ICONS["heart"]])]
    shoot(page, "editor-state-words")
    heart.click()
    press(page, "Save")
    choose(page, "Shed", "Show now")
    wait_for(lambda: bridge.reads("phone") == ":heart: OK")

    choose(page, "Shed", "Edit")
    page.get_by_text("More options").click()
    expect(words.locator(".title")).to_have_text([MARKUP, "Automatic", "Locked", "heart"])
    expect(locked.get_by_role("textbox", name="Words")).to_have_value("OK")


def test_a_faulty_page_says_so_and_names_stay_text(page, home, bridge):
    home.api("/api/states/sensor.odd", {"state": MARKUP, "attributes": {"friendly_name": MARKUP}})
    page.goto(add_pages(home, "spare", [{"kind": "entity", "entity_id": "sensor.odd"}]))
    expect(row(page, MARKUP)).to_be_visible()
    press(page, "Add page")
    press(page, "A template", "menuitem")
    type_template(field(page, "template"), "{{ states('sensor.typo') }}")
    expect(field(page, "template")).to_contain_text("sensor.typo, which does not exist")
    page.get_by_text("More options").click()
    expect(field(page, "condition").get_by_text("Add condition")).to_be_visible()
    page.get_by_role("button", name="Save").dblclick(delay=150)
    expect(page.get_by_role("button", name="Save anyway")).to_be_enabled()
    shoot(page, "editor-faulty")
    press(page, "Save anyway")
    expect(row(page, "Its entity sensor.typo does not exist")).to_be_visible()
    expect(page.locator("scd-display-editor img")).to_have_count(0)


def test_a_form_loses_nothing_without_a_word(page, home, bridge):
    co2 = {"friendly_name": "Carbon", "unit_of_measurement": "ppm"}
    home.api("/api/states/sensor.carbon", {"state": "600", "attributes": co2})
    alert = {"kind": "entity", "entity_id": "sensor.carbon", "alert": True, "threshold": 1200}
    lists = add_pages(home, "spare", [alert])
    page.goto(lists)
    listed = page.locator(".alerts li").filter(has_text="Carbon")
    listed.locator(".open").click()
    threshold, label = (field(page, name).locator("input") for name in ("threshold", "label"))
    expect(threshold).to_have_value("1200")
    form = page.url

    def change_elsewhere(**answers):
        display, _, page_id = form.split("/")[-3:]
        home.websocket("scd_display/editor/save", display=display, page_id=page_id, answers=answers)

    for name in ("Carbon", "Gate", "Carbon"):
        field(page, "entity_id").locator("ha-picker-field").click()
        page.locator("ha-picker-combo-box input").fill(name)
        page.locator("ha-picker-combo-box").get_by_text(name, exact=True).click()
        expect(page.locator("ha-picker-combo-box")).to_have_count(0)
        expect(threshold).to_have_count(0 if name == "Gate" else 1)
    expect(threshold).to_have_value("1200")

    threshold.fill("1300")
    change_elsewhere(label="Air")
    expect(label).to_have_value("Air")
    change_elsewhere(threshold=1000)
    expect(field(page, "threshold")).to_contain_text("Someone else has just changed this too")
    for screen, go_back in (
        ("desktop", page.locator(".toolbar a").click),
        ("phone", page.go_back),
    ):
        use_screen(page, screen)
        go_back()
        expect(page.get_by_role("dialog", name="Leave without saving")).to_be_visible()
        shoot(page, f"editor-{screen}-unsaved")
        press(page, "Keep editing")
        expect(page).to_have_url(form)
    press(page, "Save")
    listed.locator(".open").click()
    expect(threshold).to_have_value("1300")
    expect(label).to_have_value("Air")

    label.fill("Oops")
    page.locator(".toolbar a").click()
    press(page, "Leave")
    expect(listed).to_contain_text("Its entity is not active")
    expect(page).to_have_url(lists)


def test_an_open_editor_asks_for_nothing(page, home, bridge):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda text: sent.append(text)))
    page.goto(add_pages(home, "desktop", [{"kind": "template", "template": "Idle"}]))
    expect(row(page, "Idle").get_by_role("img", name="Idle")).to_be_visible()
    add_pages(home, "desktop", [{"kind": "template", "template": "Later"}])
    row(page, "Later").locator(".open").click()
    expect(page.locator(".preview").get_by_role("img", name="Later")).to_be_visible()
    expect(field(page, "template")).to_be_visible()
    assert sum("editor/subscribe" in text for text in sent) == 1
    sent.clear()
    page.wait_for_timeout(3000)
    assert [text for text in sent if "scd_display/" in text] == []


def set_entity(home, entity_id, state, name, **attributes):
    attributes["friendly_name"] = name
    home.api(f"/api/states/{entity_id}", {"state": state, "attributes": attributes})


def shoot_both(page, name):
    """Shoot each size in both themes, and end on the phone."""
    for screen in SCREENS:
        use_screen(page, screen)
        assert_nothing_overflows(page)
        for theme in ("light", "dark"):
            page.emulate_media(color_scheme=theme)
            shoot(page, f"editor-{screen}-{theme}-{name}")


def entity_row(page, name):
    return page.locator(".entities li").filter(has_text=name)


def test_a_guess_is_corrected_in_the_suggestions_the_row_and_the_form(page, home, bridge):
    use_screen(page, "phone")
    for key, name in (("bath", "Bathroom Window Contact"), ("flap", "Cat flap 0x00158d0a")):
        set_entity(home, f"binary_sensor.{key}", "on", name, device_class="window")
    set_entity(home, "timer.tea", "idle", "Tea")
    lists = add_pages(home, "corner", [])
    page.goto(lists)
    expect(page.get_by_role("checkbox", name="Tea")).to_be_visible()
    flap = page.locator(".members li").filter(has_text="Cat flap 0x00158d0a")
    flap.get_by_role("checkbox").uncheck()
    expect(flap.get_by_role("img")).to_be_visible()
    shoot_both(page, "members")
    press(page, "Add selected")
    opened = row(page, "Open doors")
    expect(opened.locator(".status")).to_contain_text("Bathroom Window Contact")
    expect(opened).not_to_contain_text("Cat flap")

    choose(page, "Open doors", "Rename")
    page.keyboard.type("Loo")
    shoot(page, "editor-phone-rename")
    page.keyboard.press("Enter")
    expect(opened.get_by_role("img", name="Loo")).to_be_visible()
    choose(page, "Open doors", "Leave this out")
    expect(opened).to_contain_text("Nothing is open")
    press(page, "Undo")
    expect(opened).to_contain_text("Bathroom Window Contact")

    opened.locator(".open").click()
    expect(entity_row(page, "Cat flap")).to_contain_text("You left it out")
    expect(entity_row(page, "Shed")).to_have_count(0)
    entity_row(page, "Cat flap").get_by_role("checkbox").check()
    expect(entity_row(page, "Cat flap")).to_contain_text("Showing now")
    entity_row(page, "Bathroom").get_by_role("textbox").fill("WC")
    page.keyboard.press("Enter")
    expect(page.locator(".preview").get_by_role("img", name="WC")).to_be_visible()
    shoot_both(page, "summary")


def test_a_list_of_500_entities_by_keyboard(page, home, bridge):
    for number in range(500):
        set_entity(home, f"light.spot_{number}", "off", f"Spot {number}")
    set_entity(home, "binary_sensor.rain", "on", "Rain sensor", device_class="moisture")
    set_entity(home, "binary_sensor.odd", "off", MARKUP, device_class="door")
    set_entity(home, "switch.input", "off", "Loft input")
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda text: sent.append(text)))
    page.goto(add_pages(home, "corner", []) + "/entities")
    expect(entity_row(page, "Rain sensor")).to_contain_text("Seems to detect rain")
    expect(entity_row(page, "Rain sensor").get_by_role("img", name="Rain")).to_be_visible()
    expect(entity_row(page, MARKUP)).to_be_attached()
    expect(page.locator("scd-display-editor img")).to_have_count(0)
    shoot_both(page, "entities")
    last = entity_row(page, "Spot 99")
    last.scroll_into_view_if_needed()
    expect(last.get_by_role("img")).to_be_visible()
    assert sum("editor/draw" in text for text in sent) < 40

    # A row keeps its place and the focus, although it no longer fits the filter.
    page.get_by_role("combobox", name="Kind of summary").select_option("All that are left out")
    page.get_by_role("searchbox", name="Search entities").fill("sensor rain")
    shown = page.locator(".entities li:visible")
    expect(shown).to_have_count(1)
    for key in ("Tab", "Tab", "Space", "Tab", "S", "k"):
        page.keyboard.press(key)
    expect(shown).not_to_contain_text("Seems to detect rain")
    for key in ("y", "Enter"):
        page.keyboard.press(key)
    expect(shown.get_by_role("img", name="Sky")).to_be_visible()
    expect(shown.get_by_role("textbox")).to_be_focused()
    shown.get_by_role("checkbox").uncheck()

    page.get_by_text("Add an entity that is not listed").click()
    page.locator(".add-entity ha-picker-field").click()
    page.locator("ha-picker-combo-box input").fill("Loft input")
    page.locator("ha-picker-combo-box").get_by_text("Loft input", exact=True).click()
    page.locator(".add-entity").get_by_text("Hazards", exact=True).click()
    expect(page.get_by_role("button", name="Add", exact=True)).to_be_disabled()
    page.locator(".add-entity").get_by_text("Smoke", exact=True).click()
    shoot(page, "editor-phone-add-entity")
    page.get_by_role("button", name="Add", exact=True).click()
    expect(shown).to_contain_text(re.compile("Loft input.*Smoke"))
    assert sum("editor/subscribe_entities" in text for text in sent) == 1

    add_pages(home, "spare", [{"kind": "summary", "what": "hazards", "name": "loft"}])
    set_entity(home, "switch.input", "on", "Loft input")
    press(page, "Spare")
    expect(row(page, "Loft input").get_by_role("img", name="Loft")).to_be_visible()
    set_entity(home, "switch.input", "off", "Loft input")


def test_the_address_of_a_deleted_page_leads_to_the_lists(page, home, bridge):
    lists = add_pages(home, "spare", [])
    page.goto(f"{lists}/page/deleted")
    expect(page.get_by_text("That page has been deleted").first).to_be_visible()
    expect(page).to_have_url(lists)


def test_pages_can_be_edited_while_the_bridge_is_offline(page, home, bridge):
    page.goto(add_pages(home, "spare", [{"kind": "template", "template": "Away"}]))
    bridge.stop()
    try:
        expect(page.get_by_text("The bridge is offline, so there are no previews")).to_be_visible()
        expect(row(page, "Away").locator(".picture")).to_be_hidden()
        shoot(page, "editor-offline")
        press(page, "Entities")
        expect(entity_row(page, "Gate").locator(".label")).to_be_visible()
        expect(entity_row(page, "Gate").locator(".label")).to_have_text("Gate")
        shoot(page, "editor-offline-entities")
        press(page, "Spare")
        row(page, "Away").locator(".open").click()
        type_template(field(page, "template"), "Back")
        page.get_by_text("More options").click()
        field(page, "name").locator("input").fill("greeting")
        press(page, "Save")
        row(page, "greeting").locator(".open").click()
        page.get_by_text("More options").click()
        expect(page.get_by_placeholder("Type an icon's name")).to_be_attached()
    finally:
        bridge.start()

    # The form that is open gets its dots when the bridge is back.
    expect(page.get_by_placeholder("Search icons")).to_be_attached()
    expect(page.locator(".preview").get_by_role("img", name="Back")).to_be_visible()
    field(page, "icon").locator("summary").click()
    expect(page.get_by_role("button", name="bell", exact=True)).to_be_visible()
    press(page, "Cancel")
    expect(row(page, "greeting").get_by_role("img", name="Back")).to_be_visible()


def test_the_bridges_file_keeps_its_pages_and_its_button_is_no_alert(
    page, home, broker, bridge, finger
):
    page.goto(add_pages(home, "corner", [{"kind": "clock", "clock": "%-d.%-m."}]))
    bridge.stop()
    folder = bridge.config_file.parent.with_name("with-pages")
    try:
        with Bridge(folder, broker.port, DISPLAYS + FILE_PAGES + BUTTON, env=finger.env):
            from_file, ours = row(page, "From the bridge's file"), row(page, "is also named clock")
            expect(from_file.locator(".title")).to_have_text(["clock", "room"])
            expect(from_file.last.get_by_role("img", name="--")).to_be_visible()
            expect(from_file.locator("input, .handle *, .arrows *, button.open")).to_have_count(0)
            expect(ours).to_have_class(re.compile("faulty"))
            for screen in ("phone", "desktop"):
                use_screen(page, screen)
                shoot(page, f"editor-file-pages-{screen}")
                assert_nothing_overflows(page)
            ours.locator(".open").click()
            expect(page.locator(".preview").get_by_role("img").first).to_be_visible()
            press(page, "Save")
            expect(from_file).to_have_count(2)
            expect(ours).to_have_count(0)
            from_file.last.get_by_role("button", name="More actions").click()
            expect(page.get_by_role("menuitem")).to_have_text(["Show now"])
            page.keyboard.press("Escape")

            page.locator("scd-display-card").scroll_into_view_if_needed()  # or it gets no frames
            home.call("light.turn_off", entity_id="light.corner")
            finger.set("down")
            expect(page.get_by_text("its push button or a page is lighting it")).to_be_visible()
    finally:
        bridge.start()


@pytest.mark.parametrize("version", [version for version in RELEASES if version < "0.3"])
def test_pages_can_be_added_for_a_bridge_without_previews(page, home, broker, bridge, version):
    bridge.stop()
    folder = bridge.config_file.parent.with_name(version)
    try:
        with Bridge(folder, broker.port, DISPLAYS, python=released_python(version)) as released:
            page.goto(add_pages(home, "older", []))
            expect(page.get_by_text("This bridge is too old for previews")).to_be_visible()
            press(page, "Add page")
            press(page, "A template", "menuitem")
            type_template(field(page, "template"), f"v{version}")
            press(page, "Save")
            wait_for(lambda: released.reads("older") == f"v{version}")
            switched_on = page.locator(".pages li").filter(has_not_text="Switched off")
            expect(switched_on.last).to_contain_text(f"v{version}")
            shoot(page, "editor-too-old")
    finally:
        bridge.start()
    expect(row(page, f"v{version}").get_by_role("img", name=f"v{version}")).to_be_visible()
    expect(page.get_by_text("This bridge is too old for previews")).to_have_count(0)
