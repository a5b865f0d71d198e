"""Serve the JavaScript of the card and the editor.

The folders keep their names in the address, so the editor can import `../card/dots.js`.
"""

import hashlib
from pathlib import Path

from homeassistant.components.http import StaticPathConfig
from homeassistant.core import HomeAssistant
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN

_FOLDER = Path(__file__).parent
_ROOT_URL: HassKey[str] = HassKey(f"{DOMAIN}_scripts_url")


def _find_scripts() -> tuple[list[Path], str]:
    """Return the scripts, and a hash of their content."""
    scripts = sorted(_FOLDER.rglob("*.js"))
    content = b"".join(script.read_bytes() for script in scripts)
    return scripts, hashlib.sha256(content).hexdigest()[:12]


@singleton(_ROOT_URL, async_=True)
async def _async_serve_scripts(hass: HomeAssistant) -> str:
    scripts, content_hash = await hass.async_add_executor_job(_find_scripts)
    # Browsers cache the scripts, so their address changes with their content.
    root_url = f"/{DOMAIN}/{content_hash}"
    cached = [
        StaticPathConfig(f"{root_url}/{script.relative_to(_FOLDER).as_posix()}", str(script))
        for script in scripts
    ]
    # The card is also served without its folder, and without the hash for a dashboard that names
    # it as a resource.
    card = [
        StaticPathConfig(f"{url}/{script.name}", str(script), cache_headers=url == root_url)
        for url in (root_url, f"/{DOMAIN}")
        for script in scripts
        if script.parent.name == "card"
    ]
    await hass.http.async_register_static_paths(cached + card)
    return root_url


async def async_script_url(hass: HomeAssistant, path: str) -> str:
    """Return the address of a script, such as `card/dots.js`."""
    return f"{await _async_serve_scripts(hass)}/{path}"
