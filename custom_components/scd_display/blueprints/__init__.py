"""Copy the blueprints in this folder into Home Assistant's blueprint folder."""

from hashlib import sha256
from pathlib import Path

from homeassistant.const import SERVICE_RELOAD
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.start import async_at_started
from homeassistant.util.file import write_utf8_file

from ..const import DOMAIN, LOGGER

# The SHA-256 of each blueprint as a release shipped it. Only such a file may be replaced.
_RELEASED = {
    "591461ae3e28230a0bd64a2eb8aa431514699dc82d28831dbcb18d6d54e5d4c0",  # appliance, 0.1.0
    "036b5afd7bad062b861ffcef09a99dba42bcfa41c8534d7a63cae7a8bfe6d386",  # appliance, 0.2.0
    "87e8a0d23baac6bfe8ed9b90b39d16bd64a0298def685fc3956e7855fe9ca7d5",  # doorbell, 0.1.0 and 0.2.0
    "6420a8ecf3341e2fea21974627ada56a66d7ef308fd3d76c0486148d5a0bd8c5",  # dimming, 0.1.0 and 0.2.0
    "384678cfe7cb09bcd0d5f453c325d47e416c125df80785043349114f3b37c80d",  # appliance, 0.3.0
    "c9c2868e0ed156fad13bff852f70a7a99f41d311b7d9d82eaa07e2d144e6ec73",  # doorbell, 0.3.0
    "87f6928cce59b51f8882883ef71a588bfa465c91c23a5b420ec5143e449d0138",  # dimming, 0.3.0
}


async def async_install_blueprints(hass: HomeAssistant) -> None:
    """Add the missing blueprints, and upgrade those that the user has not changed."""
    folder = Path(hass.config.path("blueprints", "automation", DOMAIN))
    if await hass.async_add_executor_job(_install, folder):
        # Automations are set up at the same time as this, so they may have read the old files.
        async_at_started(hass, _async_reload_automations)


async def _async_reload_automations(hass: HomeAssistant) -> None:
    if hass.services.has_service("automation", SERVICE_RELOAD):
        await hass.services.async_call("automation", SERVICE_RELOAD)


def _install(folder: Path) -> bool:
    """Copy the files, and tell whether any replaced an older version."""
    upgraded = False
    for source in Path(__file__).parent.glob("[!.]*.yaml"):  # a Mac leaves `._doorbell.yaml`
        target, text = folder / source.name, source.read_text(encoding="utf-8")
        try:
            exists = target.exists(follow_symlinks=False)
            if not exists or _is_outdated(target, text):
                folder.mkdir(parents=True, exist_ok=True)
                write_utf8_file(str(target), text)
                upgraded |= exists
        except (OSError, HomeAssistantError) as error:
            LOGGER.warning(
                "Cannot install the blueprint %s (%s). Make its folder writable, and restart",
                target,
                error,
            )
    return upgraded


def _is_outdated(target: Path, current_text: str) -> bool:
    """Tell whether a file is an earlier release's blueprint that the user has not changed."""
    if target.is_symlink():
        return False
    content = target.read_bytes().replace(b"\r\n", b"\n")  # a copy may have come through Windows
    return content != current_text.encode() and sha256(content).hexdigest() in _RELEASED
