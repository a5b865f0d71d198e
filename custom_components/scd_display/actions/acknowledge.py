"""Answer what a display is showing, and say what that did."""

from datetime import datetime, timedelta
from typing import Any

from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..display import Display
from ..models import PageStatus
from ..older_bridges import guess_what_shows
from ..pages.kinds.shared.acknowledging import async_acknowledge
from ..pages.model.message import UNTIL_IT_ENDS, Message
from ..pages.model.status import async_get_report


async def async_acknowledge_on(display: Display, name: str = "") -> dict[str, Any]:
    """Acknowledge a page by its name, or with no name what is showing."""
    messages = _our_messages(display)
    if not display.capabilities.can_acknowledge:
        return await _async_on_older_bridge(display, name, messages)
    # The page's feed learns of it from the state, which the bridge sends before its reply.
    replies = [
        await display.async_get_reply("set/acknowledge", one) for one in display.pages_of(name)
    ]
    reply = next((one for one in replies if "page" in one or "id" in one), {})
    if "page" not in reply:
        return _answer(display, "dismissed" if reply else "nothing", reply.get("text", ""))
    until = dt_util.utcnow() + timedelta(seconds=reply["seconds"])
    if message := messages.get(reply["page"]):
        return _answer_for(display, message, reply.get("text", ""), until)
    is_hidden = display.statuses.get(reply["page"]) == PageStatus.SNOOZED
    return _answer(display, "hidden" if is_hidden else "ordinary", reply.get("text", ""), until)


async def _async_on_older_bridge(
    display: Display, name: str, messages: dict[str, Message]
) -> dict[str, Any]:
    """Only our own pages can be acknowledged there, by sending them anew."""
    unseen = [key for key, one in messages.items() if one.snooze and not one.is_acknowledged]
    if name:
        pages = [page for page in display.pages_of(name) if page in unseen]
    elif (showing := guess_what_shows(display.require_state(), display.statuses, unseen)) is None:
        await display.async_request("set/dismiss")
        return _answer(display, "dismissed")
    else:
        pages = showing
    for page in pages:
        async_acknowledge(display.hass, messages[page], dt_util.utcnow())
    if not pages or not (message := messages[pages[0]]).snooze:
        return _answer(display, "nothing")
    words = " ".join(str(message.content.get(key) or "") for key in ("text", "value")).strip()
    return _answer_for(display, message, words, dt_util.utcnow() + message.snooze)


def _our_messages(display: Display) -> dict[str, Message]:
    """Return what our pages say on a display, by the name on the bridge."""
    hass = display.hass
    reports = [
        async_get_report(hass, key)
        for entry in hass.config_entries.async_loaded_entries(DOMAIN)
        if display in entry.runtime_data.displays.values()
        for key, page in entry.subentries.items()
        if page.data["display"] == display.info.id
    ]
    return {
        one.page_name: one for report in reports if report for one in report.messages if one.snooze
    }


def _answer_for(display: Display, message: Message, text: str, until: datetime) -> dict[str, Any]:
    if message.away_since and not message.is_acknowledged:
        return _answer(display, "silent", text)
    effect = "ordinary" if message.is_alert else "hidden"
    return _answer(display, effect, text, None if message.snooze == UNTIL_IT_ENDS else until)


def _answer(
    display: Display, effect: str, text: str = "", until: datetime | None = None
) -> dict[str, Any]:
    end = until and until.isoformat(timespec="seconds")
    return {"display": display.info.name, "effect": effect, "text": text, "until": end}
