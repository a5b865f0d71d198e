"""A display's pages, alerts and indicators as the editor lists them. types.d.ts has the shapes."""

from dataclasses import dataclass
from typing import Any

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import Platform
from homeassistant.helpers import entity_registry as er

from ..bridge import Bridge
from ..const import DOMAIN
from ..display import Display
from ..models import DisplayState
from ..pages.authoring.naming import display_name
from ..pages.authoring.subentries import async_page_title
from ..pages.model.settings import PRIORITIES, Settings
from ..pages.model.status import Status, async_get_report
from ..pages.publishing.source import preview_payload
from .drawing import async_page_payload
from .reasons import explain

TEXT = "*"  # the bridge's name for the display's own text


@dataclass(kw_only=True)
class Row:
    """One line of a list."""

    source: str  # stored, script or text
    name: str
    title: str
    kind: str = "page"
    id: str | None = None
    seconds: float | None = None
    order: float = 0
    priority: str = "info"
    is_alert: bool = False
    payload: dict[str, Any] | None = None  # the preview request that draws it
    reason: str | None = None  # why it is not showing
    detail: str = ""

    def as_json(self) -> dict[str, Any]:
        """Add the key by which the editor finds the row again."""
        return vars(self) | {"key": self.id or f"{self.source}:{self.name}"}


def stored_pages(bridge: Bridge, display: Display) -> list[ConfigSubentry]:
    """Return a display's subentries, indicators included."""
    subentries = bridge.entry.subentries.values()
    return [subentry for subentry in subentries if subentry.data["display"] == display.info.id]


def _light_id(display: Display) -> str | None:
    registry = er.async_get(display.hass)
    return registry.async_get_entity_id(Platform.LIGHT, DOMAIN, f"{display.unique_id}:light")


def script_orders(bridge: Bridge, display: Display) -> dict[str, float]:
    """Return the `order` of each page that a script has sent."""
    return {row.name: row.order for row in _script_rows(bridge, display) if row.kind == "page"}


async def async_describe_display(bridge: Bridge, display: Display) -> dict[str, Any]:
    """Return all that the editor shows about a display."""
    rows = [await _async_stored_row(bridge, page) for page in stored_pages(bridge, display)]
    rows += _script_rows(bridge, display)
    indicators = [row for row in rows if row.kind == "indicator"]
    state, info = display.state, display.info
    pages = _in_playing_order([row for row in rows if row.kind != "indicator"], state)
    if state:
        if state.has_text:
            pages.insert(0, Row(source="text", name=TEXT, title="", payload={"page": TEXT}))
        _explain_waiting_pages(pages, state)
    problem = "offline" if not state else None if display.capabilities.can_preview else "too_old"
    return {
        "id": display.unique_id,
        "name": display_name(bridge, info.id),
        "light": _light_id(display),
        "modules": info.modules or [{"characters": info.characters, "colour": info.colour}],
        "direction": info.direction,
        "problem": problem,
        "has_indicators": display.capabilities.has_indicators or bool(indicators),
        "has_notification": bool(state and state.notifications),
        "is_off": bool(state and state.state == "OFF"),
        "pinned": state.pinned if state else None,
        "text_between": bool(state and state.between),
        "pages": [row.as_json() for row in pages if not row.is_alert],
        "alerts": [row.as_json() for row in pages if row.is_alert],
        "indicators": [row.as_json() for row in indicators],
    }


async def _async_stored_row(bridge: Bridge, subentry: ConfigSubentry) -> Row:
    hass, settings = bridge.hass, Settings.read(subentry.data)
    report = async_get_report(hass, subentry.subentry_id)
    if report and report.status is Status.REFUSED:
        payload, reason, detail = None, "refused", report.message
    elif report and report.content:
        payload, reason, detail = preview_payload(settings, report.content), None, ""
    else:
        payload, status = await async_page_payload(bridge, settings)
        reason, detail = explain(hass, settings, report.status if report else status)
    return Row(
        source="stored",
        id=subentry.subentry_id,
        name=settings.name,
        title=await async_page_title(hass, subentry.data, subentry),
        kind=settings.kind,
        seconds=None if settings.is_indicator else settings.duration,
        order=int(settings.order),
        priority="critical" if settings.alert else settings.priority,
        is_alert=settings.alert,
        payload=payload,
        reason=reason,
        detail=detail,
    )


def _script_rows(bridge: Bridge, display: Display) -> list[Row]:
    """Return the pages and indicators that are on the display, and are not stored here."""
    if not (state := display.state):
        return []
    ours = {Settings.read(subentry.data).address[1:] for subentry in stored_pages(bridge, display)}
    rows = [
        Row(source="script", name=name, title=name, kind=kind)
        for kind, names in (("page", state.pages), ("indicator", state.indicators))
        for name in names
        if (kind, name) not in ours
    ]
    for row in rows:
        if row.kind == "page":
            details = state.page_details.get(row.name, {})
            row.seconds = details.get("duration")
            row.order = details.get("order", row.order)
            row.priority = details.get("priority", row.priority)
            row.payload = {"page": row.name}
            row.reason = "hidden_by_script" if row.name in state.hidden_pages else None
    return rows


def _in_playing_order(rows: list[Row], state: DisplayState | None) -> list[Row]:
    """Sort as the bridge does: by `order`, and then by when the bridge got the page."""
    positions = {name: index for index, name in enumerate(state.pages if state else [])}
    return sorted(rows, key=lambda row: (row.order, positions.get(row.name, len(positions))))


def _explain_waiting_pages(pages: list[Row], state: DisplayState) -> None:
    """Give a reason to each page that is ready, but that another page keeps off the display."""
    ready = [row for row in pages if not row.reason]
    highest = max((row.priority for row in ready), key=PRIORITIES.index, default=None)
    top = [row for row in ready if row.priority == highest]
    is_pinned = any(row.name == state.pinned for row in top)
    for row in ready:
        if row not in top:
            row.reason = "outranked"
        elif is_pinned and row.name != state.pinned:
            row.reason = "other_pinned"
