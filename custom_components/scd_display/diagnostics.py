"""Diagnostics. The displays' texts are private, so they are left out."""

from dataclasses import asdict
from typing import Any

from homeassistant.components import mqtt
from homeassistant.components.diagnostics.util import async_redact_data
from homeassistant.core import HomeAssistant

from .bridge import ScdConfigEntry

TO_REDACT = {"text", "label", "template", "condition", "state_words", "auto_title"}


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: ScdConfigEntry
) -> dict[str, Any]:
    """Describe a bridge, its displays and its pages."""
    bridge = entry.runtime_data
    report = {
        "entry": dict(entry.data),
        "broker_connected": mqtt.is_connected(hass),
        "online": bridge.online,
        "info": asdict(bridge.info) if bridge.info else None,
        "states": [
            {"id": key, **(asdict(display.state) if display.state else {})}
            for key, display in bridge.displays.items()
        ],
        "pages": [dict(subentry.data) for subentry in entry.subentries.values()],
    }
    return async_redact_data(report, TO_REDACT)
