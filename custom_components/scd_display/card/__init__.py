"""Serve the dashboard card, and have the frontend load it."""

import hashlib
from pathlib import Path

from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http import StaticPathConfig
from homeassistant.components.websocket_api import async_register_command
from homeassistant.core import HomeAssistant

from ..const import DOMAIN
from .frames import watch

_SCRIPT = Path(__file__).with_name("scd-display-card.js")
_URL = f"/{DOMAIN}/{_SCRIPT.name}"


async def async_setup_card(hass: HomeAssistant) -> None:
    """Register the script and its websocket command."""
    async_register_command(hass, watch)
    await hass.http.async_register_static_paths([StaticPathConfig(_URL, str(_SCRIPT))])
    if "frontend" in hass.config.components:
        # Browsers cache the script, so its address changes with its content.
        script = await hass.async_add_executor_job(_SCRIPT.read_bytes)
        add_extra_js_url(hass, f"{_URL}?v={hashlib.sha256(script).hexdigest()[:12]}")
