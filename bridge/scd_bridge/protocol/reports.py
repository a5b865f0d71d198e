"""The payloads that the bridge publishes."""

from msgspec.json import encode

from .. import __version__
from ..chip.levels import PERCENT, Level
from ..clock import Now
from ..config.model import Config, DisplayConfig
from ..display.display import Display
from ..display.items import Notification, Page
from ..display.scheduler import Status
from ..dots import to_rows
from .parsing.content_keys import reported_keys
from .retained import Ledger

PROTOCOL = 1
FEATURES = ("readings", "page-control", "requests", "words", "page-wake", "preview", "acknowledge")


def info(config: Config, instance: str) -> bytes:
    """Describe the bridge. `instance` distinguishes this process from another with the same id."""
    displays = [_display_info(key, display) for key, display in config.displays.items()]
    mqtt = config.mqtt
    return encode(
        {
            "protocol": PROTOCOL,
            "version": __version__,
            "instance": instance,
            "features": FEATURES,
            "discovery": mqtt.discovery,
            **({"discovery_prefix": mqtt.discovery_prefix} if mqtt.discovery else {}),
            "displays": displays,
            "buttons": [{"id": key, "name": button.name} for key, button in config.buttons.items()],
        }
    )


def _display_info(key: str, display: DisplayConfig) -> dict[str, object]:
    modules = display.modules
    return {
        "id": key,
        "name": display.name,
        "parts": [module.part.number for module in modules],
        "characters": sum(module.characters for module in modules),
        "colour": modules[0].part.colour,
        "direction": "vertical" if modules[0].vertical else "horizontal",
        "modules": [{"characters": m.characters, "colour": m.part.colour} for m in modules],
    }


def state(display: Display, ledger: Ledger, now: Now) -> bytes:
    """Report a display's state. Nothing in it follows an animation or a clock."""
    pages, showing = display.pages, display.scheduler.showing
    statuses = display.scheduler.statuses()
    return encode(
        {
            "state": "ON" if display.light.on else "OFF",
            "brightness": display.light.brightness,
            "duty": PERCENT[display.level],
            "current_ma": display.estimated_ma(now),
            **reported_keys(pages.text.content),
            **display.canvas.style._asdict(),
            "duration": pages.text.duration,
            "between": pages.text_between,
            "text_status": statuses[pages.text],
            "pages": [page.name for page in pages.in_order],
            "hidden_pages": [page.name for page in pages.in_order if not page.visible],
            "page_details": {
                page.name: _page_details(page, statuses[page]) for page in pages.in_order
            },
            "pinned": pages.pinned.name if pages.pinned else None,
            "indicators": list(display.indicators.named),
            "notifications": len(display.notifications.queue),
            "notification": showing.id if isinstance(showing, Notification) else None,
            "glyphs": list(display.canvas.sent_glyphs),
            **({"retained": snapshot} if (snapshot := ledger.snapshot()) else {}),
        }
    )


def _page_details(page: Page, status: Status) -> dict[str, object]:
    details: dict[str, object] = {
        "duration": page.duration,
        "order": page.sent.order,
        "priority": page.sent.priority,
        "status": status,
        "acknowledged": page.acknowledgement is not None,
    }
    if page.sent.from_file:
        details["from_file"] = True
    if page.acknowledgement:
        details["acknowledged_until"] = page.acknowledgement.until
    return details


def frame(display: Display) -> bytes:
    """Report the lit dots, upright and in reading order."""
    cells, level = display.picture.cells, display.picture.level
    return encode(
        {
            "dots": to_rows(display.canvas.blank if level is Level.OFF else cells),
            "duty": PERCENT[level],
            "text": display.words,
        }
    )
