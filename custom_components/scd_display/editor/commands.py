"""The editor's websocket commands, for administrators only. types.d.ts describes their results.

Pages are checked and stored by the same code as in the page dialog.
"""

from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, NamedTuple

import voluptuous as vol
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.const import WebSocketCommandHandler
from homeassistant.components.websocket_api.decorators import (
    async_response,
    require_admin,
    websocket_command,
)
from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util.hass_dict import HassKey

from ..bridge import Bridge
from ..const import DOMAIN
from ..display import Display
from ..errors import validation_error
from ..pages.authoring.forms import form_values
from ..pages.authoring.naming import display_name
from ..pages.authoring.saving import async_check_and_save
from ..pages.authoring.suggested import async_add_suggested, async_suggestions
from ..pages.authoring.validation import CheckResult, async_check
from ..pages.kinds import KINDS
from ..pages.model.settings import Settings
from .draft import Draft
from .drawing import async_page_payload
from .order import orders_for
from .overview import async_describe_display, script_orders, stored_pages
from .reasons import explain

type Message = dict[str, Any]

COMMANDS: list[WebSocketCommandHandler] = []

_DELETED: HassKey[deque[ConfigSubentry]] = HassKey(f"{DOMAIN}_deleted_pages")
_UNDO_LIMIT = 32

_DISPLAY: dict[Any, Any] = {vol.Required("display"): str}
_PAGE = _DISPLAY | {vol.Required("page_id"): str}
_ANSWERS = vol.Schema({vol.Required("kind"): vol.In(KINDS)}, extra=vol.ALLOW_EXTRA)
_DRAFT = _DISPLAY | {vol.Optional("page_id"): str, vol.Required("answers"): _ANSWERS}


class _Target(NamedTuple):
    bridge: Bridge
    display: Display


def _command(
    name: str, fields: dict[Any, Any]
) -> Callable[[Callable[[HomeAssistant, Message], Awaitable[object]]], None]:
    """Add a command whose result is the handler's return value."""

    def add(handler: Callable[[HomeAssistant, Message], Awaitable[object]]) -> None:
        async def answer(hass: HomeAssistant, connection: ActiveConnection, msg: Message) -> None:
            try:
                connection.send_result(msg["id"], await handler(hass, msg))
            except HomeAssistantError as error:
                # Sent and not raised, which would log it. The editor tells the user.
                connection.send_error(
                    msg["id"],
                    "home_assistant_error",
                    str(error),
                    translation_key=error.translation_key,
                    translation_domain=error.translation_domain,
                    translation_placeholders=error.translation_placeholders,
                )

        schema = {vol.Required("type"): f"{DOMAIN}/editor/{name}", **fields}
        COMMANDS.append(require_admin(websocket_command(schema)(async_response(answer))))

    return add


def _targets(hass: HomeAssistant) -> dict[str, _Target]:
    """Return the displays of all bridges, by their unique ids."""
    bridges: list[Bridge] = [
        entry.runtime_data for entry in hass.config_entries.async_loaded_entries(DOMAIN)
    ]
    return {
        display.unique_id: _Target(bridge, display)
        for bridge in bridges
        for display in bridge.displays.values()
        if bridge.has_display(display)
    }


def _find_display(hass: HomeAssistant, unique_id: str) -> _Target:
    if not (target := _targets(hass).get(unique_id)):
        raise validation_error("display_gone")
    return target


def _find_page(hass: HomeAssistant, msg: Message) -> tuple[Bridge, ConfigSubentry]:
    bridge, _ = _find_display(hass, msg["display"])
    if not (subentry := bridge.entry.subentries.get(msg["page_id"])):
        raise validation_error("page_gone")
    return bridge, subentry


def _draft(hass: HomeAssistant, msg: Message) -> Draft:
    stored = _find_page(hass, msg)[1] if "page_id" in msg else None
    return Draft(*_find_display(hass, msg["display"]), msg["answers"], stored)


def _problems(checked: CheckResult) -> Message:
    return {
        "errors": {field: problem._asdict() for field, problem in checked.errors.items()},
        "warnings": {field: problem._asdict() for field, problem in checked.warnings.items()},
        "notices": [problem._asdict() for problem in checked.notices],
    }


def _update(bridge: Bridge, subentry: ConfigSubentry, **changes: object) -> None:
    data = {**subentry.data, **changes}
    bridge.hass.config_entries.async_update_subentry(bridge.entry, subentry, data=data)


@_command("overview", {vol.Optional("display"): str, vol.Optional("entry_id"): str})
async def _overview(hass: HomeAssistant, msg: Message) -> Message:
    """List all displays, and describe the named one, or else a config entry's first."""
    targets = _targets(hass)
    if "display" in msg:
        chosen = targets.get(msg["display"])
    else:
        of_entry = (t for t in targets.values() if t.bridge.entry.entry_id == msg.get("entry_id"))
        chosen = next(of_entry, None) or next(iter(targets.values()), None)
    return {
        "displays": [
            {"id": key, "name": display_name(bridge, display.info.id)}
            for key, (bridge, display) in targets.items()
        ],
        "display": await async_describe_display(*chosen) if chosen else None,
    }


@_command("draw", _DISPLAY | {vol.Required("payload"): dict})
async def _draw(hass: HomeAssistant, msg: Message) -> Message:
    """Pass a preview request to the bridge."""
    return await _find_display(hass, msg["display"]).display.async_preview(msg["payload"])


@_command("open", _PAGE)
async def _open(hass: HomeAssistant, msg: Message) -> Message:
    """Return a stored page as the answers of its form."""
    return form_values(_find_page(hass, msg)[1].data)


@_command("form", _DRAFT)
async def _form(hass: HomeAssistant, msg: Message) -> Message:
    """Return the fields that apply to the answers so far, and the problems with the answers."""
    draft = _draft(hass, msg)
    return {"fields": await draft.async_fields(), **_problems(await draft.async_check())}


@_command("preview", _DRAFT)
async def _preview(hass: HomeAssistant, msg: Message) -> Message:
    """Draw a page that is not saved yet."""
    return await _draft(hass, msg).async_preview()


@_command("preview_states", _DRAFT)
async def _preview_states(hass: HomeAssistant, msg: Message) -> list[Message]:
    """Draw it in each state of its entity. This takes longer, so it is a command of its own."""
    return await _draft(hass, msg).async_preview_states()


@_command("save", _DRAFT | {vol.Optional("accept_warnings", default=False): bool})
async def _save(hass: HomeAssistant, msg: Message) -> Message:
    """Add or change a page, unless there is a problem with it."""
    draft = _draft(hass, msg)
    checked = await async_check_and_save(
        draft.bridge, [draft.answers], draft.stored, accept_warnings=msg["accept_warnings"]
    )
    return {"saved": checked.is_saved, **_problems(checked)}


@_command("suggestions", _DISPLAY)
async def _suggestions(hass: HomeAssistant, msg: Message) -> list[Message]:
    """List the suggested pages that a display does not have yet."""
    bridge, display = _find_display(hass, msg["display"])
    items = []
    for suggestion in async_suggestions(bridge, display.info.id):
        settings = Settings.read((await async_check(bridge, suggestion.pages[0])).pages[0])
        payload, status = await async_page_payload(bridge, settings)
        reason, detail = explain(hass, settings, status)
        choice = {"key": suggestion.key, "ticked": suggestion.ticked}
        items.append(choice | {"payload": payload, "reason": reason, "detail": detail})
    return items


@_command("add_suggested", _DISPLAY | {vol.Required("keys"): [str]})
async def _add_suggested(hass: HomeAssistant, msg: Message) -> Message:
    """Add the suggested pages that were ticked."""
    bridge, display = _find_display(hass, msg["display"])
    return _problems(await async_add_suggested(bridge, display.info.id, msg["keys"]))


@_command("reorder", _DISPLAY | {vol.Required("names"): [str]})
async def _reorder(hass: HomeAssistant, msg: Message) -> None:
    """Play a display's pages in the sequence of their names."""
    bridge, display = _find_display(hass, msg["display"])
    subentries = stored_pages(bridge, display)
    ours = {page.data["name"]: page for page in subentries if page.data["kind"] != "indicator"}
    fixed = script_orders(bridge, display)
    names = [name for name in dict.fromkeys(msg["names"]) if name in ours or name in fixed]
    for name, order in orders_for(names, fixed).items():
        _update(bridge, ours[name], order=order)


@_command("enable", _PAGE | {vol.Required("enabled"): bool})
async def _enable(hass: HomeAssistant, msg: Message) -> None:
    """Switch a page on or off."""
    _update(*_find_page(hass, msg), enabled=msg["enabled"])


@_command("show", _DISPLAY | {vol.Required("name"): str})
async def _show(hass: HomeAssistant, msg: Message) -> None:
    """Give a page its turn now."""
    await _find_display(hass, msg["display"]).display.async_request("set/show", msg["name"])


@_command("copy", _PAGE | {vol.Required("to"): str})
async def _copy(hass: HomeAssistant, msg: Message) -> Message:
    """Add a copy of a page to the end of another display's pages."""
    _, original = _find_page(hass, msg)
    bridge, display = _find_display(hass, msg["to"])
    # An empty answer gives the default: a free name, the last place, and switched on.
    changes = {"display": display.info.id, "name": None, "order": None, "enabled": None}
    answers = form_values(original.data) | changes
    return _problems(await async_check_and_save(bridge, [answers], accept_warnings=True))


@_command("delete", _PAGE)
async def _delete(hass: HomeAssistant, msg: Message) -> bool:
    """Delete a page, and remember it for `restore`."""
    bridge, subentry = _find_page(hass, msg)
    hass.data.setdefault(_DELETED, deque(maxlen=_UNDO_LIMIT)).append(subentry)
    hass.config_entries.async_remove_subentry(bridge.entry, subentry.subentry_id)
    # Wait until the display has lost the page. Until then it would be listed as a script's.
    with suppress(HomeAssistantError):
        display = bridge.displays[subentry.data["display"]]
        await display.async_request(Settings.read(subentry.data).address.path)
    return True


@_command("restore", _PAGE)
async def _restore(hass: HomeAssistant, msg: Message) -> None:
    """Undo the deletion of a page, unless another page has taken its name since."""
    bridge, display = _find_display(hass, msg["display"])
    deleted = {subentry.subentry_id: subentry for subentry in hass.data.get(_DELETED, ())}
    taken = {Settings.read(page.data).address for page in stored_pages(bridge, display)}
    subentry = deleted.get(msg["page_id"])
    if not subentry or Settings.read(subentry.data).address in taken:
        raise validation_error("cannot_undo")
    hass.config_entries.async_add_subentry(bridge.entry, subentry)
