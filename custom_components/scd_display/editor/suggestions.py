"""The suggested pages as the editor lists them. types.d.ts has their shape."""

from typing import Any

from ..bridge import Bridge
from ..pages.authoring.suggested import Suggestion, async_showing_now, async_suggestions
from ..pages.authoring.validation import async_check
from ..pages.kinds.shared.base import entity_name
from ..pages.model.settings import Settings
from ..pages.publishing.source import preview_payload
from .drawing import async_page_payload, explain


async def async_describe_suggestions(bridge: Bridge, display_id: str) -> list[dict[str, Any]]:
    """Describe the suggested pages that a display lacks, with what each would show now."""
    return [await _async_describe(bridge, one) for one in async_suggestions(bridge, display_id)]


async def _async_describe(bridge: Bridge, suggestion: Suggestion) -> dict[str, Any]:
    settings = Settings.read((await async_check(bridge, suggestion.page)).pages[0])
    payload, status = await async_page_payload(bridge, settings)
    reason, detail = explain(bridge.hass, settings, status)
    members = [
        {
            "key": f"{settings.what}:{message.entity_id}",
            "name": entity_name(bridge.hass, message.entity_id),
            "payload": preview_payload(settings, message.content),
        }
        for message in (await async_showing_now(bridge, suggestion) if settings.what else ())
        if message.entity_id
    ]
    return {
        "key": suggestion.key,
        "group": suggestion.group,
        "name": suggestion.entity.name if suggestion.entity else None,
        "ticked": suggestion.ticked,
        "payload": payload,
        "reason": reason,
        "detail": detail,
        "members": members,
    }
