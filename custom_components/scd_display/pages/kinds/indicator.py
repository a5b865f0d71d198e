"""An icon beside the pages. If it has an entity, it shows while that is active."""

from homeassistant.core import HomeAssistant

from ..home.icons import async_icon
from ..model.content import ContentKeys
from ..model.problems import Problem, Problems
from ..model.settings import Settings
from ..model.store import Memory
from .shared.base import (
    ACTIVE_FIELDS,
    COMMON_FIELDS,
    Builder,
    Neighbours,
    PageKind,
    Title,
    Translate,
    entity_name,
)
from .shared.while_active import WhileActive


class IndicatorBuilder(Builder):
    """Chooses the icon."""

    async def async_content(self, neighbours: Neighbours = ()) -> ContentKeys:
        icon = await async_icon(self._hass, self._settings, "info")
        if icon.startswith("mdi:") and "," not in icon:
            icon += ", info"  # the bridge may have no icon like it
        return {"icon": icon, "blink": self._settings.blink}


def _builder(hass: HomeAssistant, page: Settings, memory: Memory) -> Builder:
    builder = IndicatorBuilder(hass, page)
    return WhileActive(hass, page, memory, builder) if page.entity_id else builder


def _title(hass: HomeAssistant, page: Settings, translate: Translate) -> Title:
    subject = entity_name(hass, page.entity_id) if page.entity_id else page.icon
    return Title(subject, [translate("title", "indicator")])


def _errors(hass: HomeAssistant, page: Settings) -> Problems:
    if not (page.entity_id or page.icon):
        yield "entity_id", Problem("entity_or_icon")


INDICATOR = PageKind(
    name="indicator",
    fields=("entity_id", "icon", "blink", *ACTIVE_FIELDS),
    folded_fields=("active_for", *COMMON_FIELDS),
    builder=_builder,
    title=_title,
    errors=_errors,
    entity_is_optional=True,
    unused_fields=lambda page: set() if page.entity_id else {"active_for"},
    uses_active=lambda _: True,
)
