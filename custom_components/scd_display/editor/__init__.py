"""The page editor, which the integration's Configure button opens."""

from homeassistant.components import panel_custom
from homeassistant.components.websocket_api import async_register_command
from homeassistant.core import HomeAssistant

from ..const import DOMAIN
from ..static import async_script_url
from .commands import COMMANDS


async def async_setup_editor(hass: HomeAssistant) -> None:
    """Register the editor's websocket commands and its panel."""
    for command in COMMANDS:
        async_register_command(hass, command)
    if "frontend" in hass.config.components:
        # A panel without a title takes no place in the sidebar.
        await panel_custom.async_register_panel(
            hass,
            frontend_url_path=DOMAIN,
            webcomponent_name="scd-display-editor",
            module_url=await async_script_url(hass, "editor/scd-display-editor.js"),
            require_admin=True,
            config_panel_domain=DOMAIN,
        )
