"""The dashboard card."""

from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.websocket_api import async_register_command
from homeassistant.core import HomeAssistant

from ..static import async_script_url
from .frames import watch


async def async_setup_card(hass: HomeAssistant) -> None:
    """Register the card's websocket command, and have the frontend load the card."""
    async_register_command(hass, watch)
    url = await async_script_url(hass, "scd-display-card.js")
    if "frontend" in hass.config.components:
        add_extra_js_url(hass, url)
