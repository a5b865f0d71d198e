"""Why a page is not showing. texts.js has each reason's words, as `reason_NAME`."""

from homeassistant.core import HomeAssistant

from ..pages.kinds.template import missing_entities, template_error
from ..pages.model.settings import Kind, Settings, SummaryType
from ..pages.model.status import Status


def explain(hass: HomeAssistant, settings: Settings, status: Status) -> tuple[str | None, str]:
    """Return the reason for a status and the detail for its sentence. None means that it shows."""
    if status is Status.SHOWING:
        return None, ""
    if status not in (Status.INACTIVE, Status.UNAVAILABLE):
        return status.value, ""
    if settings.what in (SummaryType.LOWEST, SummaryType.HIGHEST):
        return "no_reading", ""
    if status is Status.INACTIVE:
        if settings.kind in (Kind.TEMPLATE, Kind.APPLIANCE):
            return f"inactive_{settings.kind}", ""
        return (f"inactive_{settings.what}" if settings.what else "inactive"), ""
    if settings.kind == Kind.SUMMARY:
        return "no_reading", ""
    if settings.template and (missing := missing_entities(hass, settings.template)):
        return "missing", missing[0]
    if settings.template and (error := template_error(hass, settings.template)):
        return "template_error", error
    if settings.entity_id and not hass.states.get(settings.entity_id):
        return "missing", settings.entity_id
    return status.value, ""
