"""The system's Chromium, logged in to a Home Assistant."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Locator, Page, expect, sync_playwright

from .home_assistant import RELEASE, ROOT, HomeAssistant

SCREENSHOTS = ROOT / "build/screenshots" / RELEASE

# No name resolves, so neither the browser nor the frontend reaches beyond loopback.
_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
# Asks the browser whether each dot's place is painted, so it sees what a person would.
_READ_DOTS = """panel => [...panel.children].flatMap(svg => {
  const [, , width, height] = svg.getAttribute("viewBox").split(" ").map(Number);
  const characters = Math.round(Math.max(width, height) / 6.6), five = [0, 1, 2, 3, 4];
  return [...Array(characters).keys()].map(character => five.map(row => five.map(column => {
    const along = character * 6.6 + 0.8, vertical = height > width;
    const x = column + 0.5 + (vertical ? 0 : along), y = row + 0.5 + (vertical ? along : 0);
    const point = Object.assign(svg.createSVGPoint(), { x, y });
    return svg.querySelector(".lit").isPointInStroke(point) ? "#" : ".";
  }).join("")));
})"""


@contextmanager
def logged_in(home: HomeAssistant, username: str | None = None) -> Iterator[Page]:
    """Log in through the form, as a user does. By default, that is the administrator."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_FLAGS)
        page = browser.new_page(viewport={"width": 1280, "height": 800}, service_workers="block")
        page.set_default_timeout(60_000)
        page.goto(home.url)
        page.locator("input[name=username]").fill(username or home.username)
        page.locator("input[name=password]").fill(home.password)
        page.keyboard.press("Enter")
        page.locator("home-assistant-main").wait_for(state="attached")
        yield page
        browser.close()


def type_template(form: Locator, template: str) -> None:
    """Replace a template by keyboard, since the code editor may drop the selection of `fill`."""
    editor = form.locator(".cm-content")
    editor.press("ControlOrMeta+a")
    form.page.keyboard.insert_text(template)
    expect(editor).to_have_text(template)


def shoot(page: Page, name: str) -> None:
    """Save a screenshot, for a person to look at."""
    page.wait_for_timeout(700)  # for the frontend's own animations
    page.screenshot(path=SCREENSHOTS / f"{name}.png")


def read_dots(picture: Locator) -> list[list[str]]:
    """Return five rows of `.` and `#` for each character that card/dots.js has drawn."""
    return list(picture.evaluate(_READ_DOTS))
