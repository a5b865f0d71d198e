"""Why a page is not showing. texts.js has each reason's words, as `reason_NAME`."""

from homeassistant.core import HomeAssistant

from ..pages.kinds import KINDS
from ..pages.model.settings import Settings
from ..pages.model.status import Status


def explain(hass: HomeAssistant, settings: Settings, status: Status) -> tuple[str | None, str]:
    """Return the reason for a status and the detail for its sentence. None means that it shows."""
    if status is Status.SHOWING:
        return None, ""
    if status not in (Status.INACTIVE, Status.UNAVAILABLE):
        return status.value, ""
    return KINDS[settings.kind].explain(hass, settings, status)
