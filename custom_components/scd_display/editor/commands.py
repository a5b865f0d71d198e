"""The editor's websocket commands, for administrators only. types.d.ts describes their results.

Pages are checked and stored by the same code as in the page dialog.
"""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import Any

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
from homeassistant.helpers import config_validation as cv

from ..bridge import Bridge
from ..const import DOMAIN
from ..display import Display
from ..errors import validation_error
from ..pages.authoring.forms import form_values
from ..pages.authoring.saving import async_check_and_save
from ..pages.authoring.suggested import async_add_suggested
from ..pages.authoring.validation import CheckResult
from ..pages.home.hazards import Hazard
from ..pages.model.choices import async_choose, chosen_counts
from ..pages.model.settings import Settings, SummaryType
from ..pages.publishing.slot import is_from_file
from . import arranging
from .draft import Draft
from .entity_list import Scope, async_tick, known_state
from .subscription import EntitySubscription, PageSubscription, Subscription, all_displays
from .suggestions import async_describe_suggestions

type Message = dict[str, Any]

_DISPLAY: dict[Any, Any] = {vol.Required("display"): str}
_PAGE = _DISPLAY | {vol.Required("page_id"): str}
_DRAFT = _DISPLAY | {vol.Optional("page_id"): str, vol.Required("answers"): dict}
_ENTITY: dict[Any, Any] = {vol.Required("entity_id"): cv.entity_id}
_WHAT = vol.In([what.value for what in SummaryType])
_IDS: dict[Any, Any] = {
    vol.Optional(f"{kind}_id"): [str] for kind in ("entity", "device", "area", "floor", "label")
}
_TARGET = _IDS | {vol.Optional("exclude"): _IDS}
# Only an alarm panel reports a burglary.
_HAZARDS = [hazard.value for hazard in Hazard if hazard is not Hazard.BURGLARY]
_COUNTS = vol.Any(bool, vol.In(_HAZARDS), msg=f"must be true, false or one of {_HAZARDS}")
_LONGEST_NAME = 40  # entity-row.js has the same limit


@require_admin
@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/editor/subscribe",
        vol.Optional("display"): str,
        vol.Optional("entry_id"): str,
    }
)
@async_response
async def _subscribe(hass: HomeAssistant, connection: ActiveConnection, msg: Message) -> None:
    send = partial(connection.send_event, msg["id"])
    await _start(
        connection, msg, PageSubscription(hass, send, msg.get("display"), msg.get("entry_id"))
    )


@require_admin
@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/editor/subscribe_entities",
        vol.Inclusive("what", "scope"): _WHAT,
        vol.Inclusive("target", "scope"): _TARGET,
    }
)
@async_response
async def _subscribe_entities(
    hass: HomeAssistant, connection: ActiveConnection, msg: Message
) -> None:
    scope = Scope(msg["what"], msg["target"]) if "what" in msg else None
    send = partial(connection.send_event, msg["id"])
    await _start(connection, msg, EntitySubscription(hass, send, scope))


async def _start(connection: ActiveConnection, msg: Message, subscription: Subscription) -> None:
    connection.subscriptions[msg["id"]] = subscription
    connection.send_result(msg["id"])
    await subscription.async_send()


COMMANDS: list[WebSocketCommandHandler] = [_subscribe, _subscribe_entities]


def _command(
    name: str, fields: dict[Any, Any], *, changes_lists: bool = False
) -> Callable[[Callable[[HomeAssistant, Message], Awaitable[object]]], None]:
    """Add a command whose result is the handler's return value.

    One that changes the lists sends them before its result, so the editor never shows older lists.
    """

    def add(handler: Callable[[HomeAssistant, Message], Awaitable[object]]) -> None:
        async def answer(hass: HomeAssistant, connection: ActiveConnection, msg: Message) -> None:
            try:
                result = await handler(hass, msg)
                for subscription in list(connection.subscriptions.values()):
                    if changes_lists and isinstance(subscription, Subscription):
                        await subscription.async_send()
                connection.send_result(msg["id"], result)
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


def _find_display(hass: HomeAssistant, unique_id: str) -> tuple[Bridge, Display]:
    if not (target := all_displays(hass).get(unique_id)):
        raise validation_error("display_gone")
    return target


def _find_page(hass: HomeAssistant, msg: Message) -> tuple[Bridge, ConfigSubentry]:
    bridge, display = _find_display(hass, msg["display"])
    subentry = bridge.entry.subentries.get(msg["page_id"])
    if not subentry or subentry.data["display"] != display.info.id:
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


@_command("draw", _DISPLAY | {vol.Required("payload"): dict})
async def _draw(hass: HomeAssistant, msg: Message) -> Message:
    """Pass a preview request to the bridge."""
    _, display = _find_display(hass, msg["display"])
    return await display.async_preview(msg["payload"])


@_command("form", _DRAFT)
async def _form(hass: HomeAssistant, msg: Message) -> Message:
    """Return the fields that apply to the answers so far, and the problems with the answers."""
    draft = _draft(hass, msg)
    checked = await draft.async_check()
    page = Settings.read(checked.pages[0])
    has_members = page.what in SummaryType and "target" not in checked.errors
    scope = {"what": page.what, "target": page.target} if has_members else None
    return {"fields": await draft.async_fields(), "scope": scope, **_problems(checked)}


@_command("preview", _DRAFT)
async def _preview(hass: HomeAssistant, msg: Message) -> Message:
    """Draw a page that is not saved yet."""
    return await _draft(hass, msg).async_preview()


@_command("preview_states", _DRAFT)
async def _preview_states(hass: HomeAssistant, msg: Message) -> list[Message]:
    """Draw it in each state of its entity. This takes longer, so it is a command of its own."""
    return await _draft(hass, msg).async_preview_states()


@_command(
    "save", _DRAFT | {vol.Optional("accept_warnings", default=False): bool}, changes_lists=True
)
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
    return await async_describe_suggestions(bridge, display.info.id)


def _member(value: object) -> str:
    """Check a member of a suggested summary, which is written as `open:cover.gate`."""
    what, _, entity_id = cv.string(value).partition(":")
    return f"{_WHAT(what)}:{cv.entity_id(entity_id)}"


@_command(
    "add_suggested",
    _DISPLAY | {vol.Required("keys"): [str], vol.Optional("left_out", default=list): [_member]},
    changes_lists=True,
)
async def _add_suggested(hass: HomeAssistant, msg: Message) -> Message:
    """Add the suggested pages that were ticked, and leave out the members that were unticked."""
    bridge, display = _find_display(hass, msg["display"])
    added = await async_add_suggested(bridge, display.info.id, msg["keys"], msg["left_out"])
    return _problems(added)


@_command(
    "tick",
    _ENTITY
    | {
        vol.Required("what"): _WHAT,
        vol.Required("counts"): _COUNTS,
        vol.Optional("target"): _TARGET,
    },
    changes_lists=True,
)
async def _tick(hass: HomeAssistant, msg: Message) -> Message:
    """Take an entity into a type of summary or leave it out. Return the earlier choice."""
    before = chosen_counts(hass, msg["entity_id"], msg["what"])
    async_tick(hass, msg["entity_id"], msg["what"], msg["counts"], msg.get("target"))
    return {"before": before}


@_command(
    "rename",
    _ENTITY | {vol.Required("name"): vol.All(str, vol.Length(max=_LONGEST_NAME))},
    changes_lists=True,
)
async def _rename(hass: HomeAssistant, msg: Message) -> None:
    """Give an entity the user's own name on every display. An empty name removes it."""
    state = known_state(hass, msg["entity_id"])
    async_choose(hass, state.entity_id, "name", " ".join(msg["name"].split()))


@_command("reorder", _DISPLAY | {vol.Required("names"): [str]}, changes_lists=True)
async def _reorder(hass: HomeAssistant, msg: Message) -> None:
    """Play a display's pages in the sequence of their names."""
    arranging.reorder(*_find_display(hass, msg["display"]), msg["names"])


@_command("enable", _PAGE | {vol.Required("enabled"): bool}, changes_lists=True)
async def _enable(hass: HomeAssistant, msg: Message) -> None:
    """Switch a page on or off."""
    bridge, page = _find_page(hass, msg)
    data = {**page.data, "enabled": msg["enabled"]}
    hass.config_entries.async_update_subentry(bridge.entry, page, data=data)


@_command("show", _DISPLAY | {vol.Required("name"): str})
async def _show(hass: HomeAssistant, msg: Message) -> None:
    """Give a page its turn now."""
    _, display = _find_display(hass, msg["display"])
    await display.async_request("set/show", msg["name"])


@_command("copy", _PAGE | {vol.Required("to"): str})
async def _copy(hass: HomeAssistant, msg: Message) -> Message:
    """Add a copy of a page to the end of another display's pages."""
    _, original = _find_page(hass, msg)
    bridge, display = _find_display(hass, msg["to"])
    # An empty answer gives the default: a free name, the last place, and switched on.
    changes = {"display": display.info.id, "name": None, "order": None, "enabled": None}
    answers = form_values(original.data) | changes
    return _problems(await async_check_and_save(bridge, [answers], accept_warnings=True))


@_command("delete", _PAGE, changes_lists=True)
async def _delete(hass: HomeAssistant, msg: Message) -> bool:
    """Delete a page."""
    bridge, display = _find_display(hass, msg["display"])
    _, subentry = _find_page(hass, msg)
    arranging.delete(bridge, display, subentry)
    # Wait until the display has lost the page. Until then it would be listed as a script's.
    if not is_from_file(address := Settings.read(subentry.data).address, display.state):
        with suppress(HomeAssistantError):
            await display.async_request(address.path)
    return True


@_command("restore", _PAGE, changes_lists=True)
async def _restore(hass: HomeAssistant, msg: Message) -> None:
    """Undo the deletion of a page."""
    arranging.restore(*_find_display(hass, msg["display"]), msg["page_id"])
