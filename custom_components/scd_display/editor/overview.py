"""A display's pages, alerts and indicators as the editor lists them. types.d.ts has the shapes."""

from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import Platform
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ..bridge import Bridge
from ..const import DOMAIN
from ..display import Display
from ..models import PageStatus
from ..pages.authoring.forms import form_values
from ..pages.authoring.naming import display_name
from ..pages.authoring.subentries import async_page_title
from ..pages.kinds import KINDS
from ..pages.kinds.shared.base import entity_name
from ..pages.model.choices import own_name
from ..pages.model.content import ContentKeys
from ..pages.model.message import Message
from ..pages.model.settings import Settings
from ..pages.model.status import Status, async_get_report
from ..pages.publishing.source import preview_payload
from ..payloads import WATCH
from .arranging import places, stored_pages
from .drawing import async_page_payload, explain, neighbours

# What hidden pages are drawn with, by subentry id, and the pages that they were made for.
# These are kept, because making one can take a forecast or a query of the recorder.
type Examples = dict[str, tuple[list[Settings], ContentKeys, Status]]

TEXT = "*"  # the bridge's name for the display's own text


@dataclass(kw_only=True)
class Part:
    """One page on the bridge. A summary has one for each member that it names."""

    name: str = ""  # empty if it is only an example, or is hidden by an acknowledgement
    entity_id: str = ""  # the member that it names, if it names one
    title: str = ""  # that member's name
    own_name: str = ""  # and the user's name for it on the displays
    payload: dict[str, Any]  # the preview request that draws it
    is_playing: bool = False
    is_acknowledged: bool = False
    until: datetime | None = None


@dataclass(kw_only=True)
class Row:
    """One line of a list."""

    source: str  # stored, script, file or text
    name: str
    title: str
    kind: str = "page"
    id: str | None = None
    seconds: float | None = None
    is_alert: bool = False
    parts: list[Part] = field(default_factory=list)
    reason: str | None = None  # why it is not showing
    detail: str = ""
    warning: str = ""  # about a part that the bridge left out
    answers: dict[str, Any] | None = None  # for its form

    def as_json(self) -> dict[str, Any]:
        """Add the key by which the editor finds the row again."""
        return asdict(self) | {"key": self.id or f"{self.source}:{self.name}"}


async def async_describe_display(
    bridge: Bridge, display: Display, examples: Examples
) -> dict[str, Any]:
    """Return all that the editor shows about a display."""
    stored = [
        await _async_stored_row(bridge, display, page, examples)
        for page in stored_pages(bridge, display)
    ]
    state, info = display.state, display.info
    ours = {row.name: row for row in stored if row.kind != "indicator"}
    pages: list[Row] = []
    for name in places(bridge, display):
        if name in ours:
            pages.append(ours[name])
        if name not in ours or (state and state.is_from_file(name)):
            pages.append(_foreign_row(display, name))
    indicators = [row for row in stored if row.kind == "indicator"]
    if state:
        if state.has_text:
            pages.insert(0, _foreign_row(display, TEXT))
        indicators += [
            Row(source="script", name=name, title=name, kind="indicator")
            for name in state.indicators
            if name not in (WATCH, *(row.name for row in indicators))
        ]
    statuses = display.statuses
    for row in pages:
        _add_statuses(row, statuses)
    registry = er.async_get(display.hass)
    problem = "offline" if not state else None if display.capabilities.can_preview else "too_old"
    return {
        "id": display.unique_id,
        "name": display_name(bridge, info.id),
        "light": registry.async_get_entity_id(Platform.LIGHT, DOMAIN, f"{display.unique_id}:light"),
        "modules": info.modules or [{"characters": info.characters, "colour": info.colour}],
        "direction": info.direction,
        "problem": problem,
        "has_indicators": display.capabilities.has_indicators or bool(indicators),
        "has_notification": bool(state and state.notifications),
        "is_off": bool(state and state.state == "OFF"),
        "pinned": state.pinned if state else None,
        "text_between": bool(state and state.between),
        "kinds": [kind for kind in KINDS if kind != "indicator"],
        "minute": dt_util.utcnow().minute,
        "pages": [row.as_json() for row in pages if not row.is_alert],
        "alerts": [row.as_json() for row in pages if row.is_alert],
        "indicators": [row.as_json() for row in indicators],
    }


def _add_statuses(row: Row, statuses: dict[str, str]) -> None:
    """Say which of a row's parts take turns on the bridge, and why if none does."""
    reasons = []
    for part in row.parts:
        if part.name:
            status = statuses.get(part.name, PageStatus.PLAYING)
            # A page of ours that has content is hidden only until the bridge has got that content.
            is_on_its_way = bool(row.id) and status == PageStatus.HIDDEN
            part.is_playing = status == PageStatus.PLAYING or is_on_its_way
            reasons.append(Status.ACKNOWLEDGED if status == PageStatus.SNOOZED else status)
    if reasons and not any(part.is_playing for part in row.parts):
        row.reason = reasons[0]


async def _async_stored_row(
    bridge: Bridge, display: Display, subentry: ConfigSubentry, examples: Examples
) -> Row:
    hass, settings, key = bridge.hass, Settings.read(subentry.data), subentry.subentry_id
    report = async_get_report(hass, key)  # None for a moment, while the page starts
    row = Row(source="stored", id=key, name=settings.name, title=subentry.title, kind=settings.kind)
    row.is_alert = settings.alert
    try:
        row.answers = form_values(subentry.data)
        row.title = await async_page_title(hass, subentry.data, subentry)
        row.seconds = None if settings.is_indicator else float(settings.duration)
        if report and report.status in (Status.REFUSED, Status.NAME_IN_FILE, Status.BROKEN):
            row.reason, row.detail = report.status, report.message
        elif report and (messages := report.messages + report.hidden):
            row.parts = [_part(display, settings, message) for message in messages]
            row.reason, row.warning = explain(hass, settings, report.status)[0], report.message
        else:
            made_for = [settings, *neighbours(bridge, settings)]
            if not (example := examples.get(key)) or example[0] != made_for:
                example = examples[key] = made_for, *await async_page_payload(bridge, settings)
            _, payload, status = example
            row.parts = [Part(payload=payload)]
            row.reason, row.detail = explain(hass, settings, report.status if report else status)
    except Exception as error:  # one broken page must not cost the list that can delete it
        row.reason, row.detail = Status.BROKEN, str(error)
    return row


def _part(display: Display, settings: Settings, message: Message) -> Part:
    # We keep the acknowledgements of a message that has a snooze, and the bridge keeps any other.
    until = message.until if message.snooze else display.acknowledged_until(message.page_name)
    return Part(
        name=message.page_name,
        entity_id=message.entity_id,
        own_name=own_name(display.hass, message.entity_id),
        title=message.entity_id and entity_name(display.hass, message.entity_id),
        payload=preview_payload(settings, message.content),
        is_acknowledged=message.is_acknowledged or until is not None,
        until=until,
    )


def _foreign_row(display: Display, name: str) -> Row:
    """Describe a page that is not stored here, or the display's own text."""
    state = display.require_state()
    seconds = state.page_details.get(name, {}).get("duration")
    until = display.acknowledged_until(name)
    part = Part(name=name, payload={"page": name}, is_acknowledged=until is not None, until=until)
    source = "text" if name == TEXT else "file" if state.is_from_file(name) else "script"
    return Row(source=source, name=name, title=name, seconds=seconds, parts=[part])
