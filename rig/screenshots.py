"""`scripts/take-screenshots`: the manual's pictures of Home Assistant, taken from the demo."""

from playwright.sync_api import Page, expect

from .browser import logged_in
from .dashboard_demo import running_demo
from .home_assistant import ROOT
from .process import wait_for

_IMAGES = ROOT / "docs/images"


def _take(page: Page, name: str, view: str, parts: str) -> None:
    """Save the element `view`, down to the end of the lowest of its `parts`."""
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)  # for icons, and the frontend's own animations
    box = page.locator(view).bounding_box()
    assert box
    bottom = page.locator(parts).evaluate_all(
        "all => Math.max(...all.map(part => part.getBoundingClientRect().bottom))"
    )
    box["height"] = bottom + 16 - box["y"]
    page.screenshot(path=_IMAGES / f"{name}.png", clip=box)
    print(f"Saved docs/images/{name}.png")


def main() -> None:
    """Take the pictures."""
    expect.set_options(timeout=60_000)
    with running_demo() as demo, logged_in(demo.home) as page:
        # A page that is pinned cannot be caught between two turns.
        demo.home.call("scd_display.pin_page", entity_id="light.ten", name="heatpump")
        demo.home.call("scd_display.pin_page", entity_id="light.eight", name="clock")
        page.set_viewport_size({"width": 1400, "height": 1200})
        page.goto(demo.dashboard_url)
        wait_for(lambda: page.get_by_role("img", name="Display shows").count() == 4, 60)
        _take(page, "dashboard", "hui-view", "ha-card")

        demo.home.call("scd_display.pin_page", entity_id="light.eight")
        page.set_viewport_size({"width": 1160, "height": 1200})
        page.goto(demo.editor_url)
        wait_for(lambda: page.locator("li").get_by_role("img").count() >= 6, 60)
        _take(page, "editor", "scd-display-editor", "ha-card, .overview > .hint")

        page.set_viewport_size({"width": 1280, "height": 1200})
        page.locator("li .open").filter(has_text="Front Door").click()
        expect(page.get_by_text("In each state")).to_be_visible()
        _take(page, "editor-form", "scd-display-editor", "ha-card")

        page.set_viewport_size({"width": 1160, "height": 1200})
        page.goto(f"{demo.editor_url}/entities")
        wait_for(lambda: page.locator("li").get_by_role("img").count() >= 6, 60)
        _take(page, "editor-entities", "scd-display-editor", ".entities li:nth-child(6)")


if __name__ == "__main__":
    main()
