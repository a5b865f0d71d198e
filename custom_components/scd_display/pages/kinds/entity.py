"""A page for one entity. Summaries use its builder too, so that is in `shared/`."""

from homeassistant.components import recorder
from homeassistant.const import MATCH_ALL
from homeassistant.core import HomeAssistant, State

from ..home.availability import has_value
from ..home.entity_values import attribute_shown
from ..model.problems import Problem, Problems
from ..model.settings import Settings, ShowAs
from ..model.status import Status
from ..model.store import Memory
from .shared.agenda import AgendaBuilder, shows_events
from .shared.base import (
    ACTIVE_FIELDS,
    COMMON_FIELDS,
    TURN_FIELDS,
    Builder,
    Explanation,
    PageKind,
    Title,
    Translate,
    entity_name,
    explain_entity,
    require_entity,
)
from .shared.entity_builder import EntityBuilder, can_show
from .shared.history import has_recorder, needs_recorder
from .shared.while_active import WhileActive

_DRAWING_FIELDS = ("attribute", "show_as", "hours", "min", "max", "icon", "auto_label")
_SHOW_AS_ERRORS: dict[str, str] = {
    ShowAs.BAR: "not_a_number",
    ShowAs.CHART: "not_a_number",
    ShowAs.COUNTDOWN: "not_a_time",
}


def _builder(hass: HomeAssistant, page: Settings, memory: Memory) -> Builder:
    if shows_events(page):
        return AgendaBuilder(hass, page, memory)
    builder = EntityBuilder(hass, page)
    return WhileActive(hass, page, memory, builder) if page.only_shows_while_active else builder


def _title(hass: HomeAssistant, page: Settings, translate: Translate) -> Title:
    drawing = "" if page.show_as == ShowAs.VALUE else translate("title", page.show_as)
    return Title(entity_name(hass, page.entity_id), [page.attribute.replace("_", " "), drawing])


def _errors(hass: HomeAssistant, page: Settings) -> Problems:
    yield from require_entity(hass, page)
    state = hass.states.get(page.entity_id)
    if state and not can_show(state, page):
        yield "show_as", Problem(_SHOW_AS_ERRORS.get(page.show_as, "cannot_show"), state.name)
    elif needs_recorder(state, page) and not has_recorder(hass):
        yield "show_as", Problem("no_recorder")


def _warnings(hass: HomeAssistant, page: Settings) -> Problems:
    if not (state := hass.states.get(page.entity_id)):
        return
    if page.attribute and page.attribute not in state.attributes:
        yield "attribute", Problem("no_attribute", ", ".join(sorted(state.attributes)))
    if needs_recorder(state, page) and has_recorder(hass) and not _is_recorded(hass, page, state):
        yield "show_as", Problem("not_recorded", state.name)


def _is_recorded(hass: HomeAssistant, page: Settings, state: State) -> bool:
    attribute = attribute_shown(state, page)
    unrecorded = state.state_info["unrecorded_attributes"] if state.state_info else frozenset()
    is_left_out = attribute and not unrecorded.isdisjoint({attribute, MATCH_ALL})
    return recorder.is_entity_recorded(hass, state.entity_id) and not is_left_out


def _explain(hass: HomeAssistant, page: Settings, status: Status) -> Explanation:
    """An entity that is well can still lack what the page wants to show."""
    state = hass.states.get(page.entity_id)
    if status is Status.UNAVAILABLE and state and has_value(state):
        if page.attribute and not has_value(state, page.attribute):
            return "no_attribute", page.attribute
        return "cannot_show", state.name
    return explain_entity(hass, page, status)


def _unused_fields(page: Settings) -> set[str]:
    unused = set() if page.only_shows_while_active else {*ACTIVE_FIELDS, "active_for"}
    if page.show_as != ShowAs.CHART:
        unused.add("hours")
    if page.show_as not in (ShowAs.BAR, ShowAs.CHART):
        unused |= {"min", "max"}
    if page.show_as not in (ShowAs.VALUE, ShowAs.STATE):
        unused.add("state_words")
    return unused


ENTITY = PageKind(
    name="entity",
    fields=("entity_id", "label", "only_while_active", "alert", *ACTIVE_FIELDS),
    folded_fields=(
        *_DRAWING_FIELDS,
        "state_words",
        "active_for",
        "when_unavailable",
        *TURN_FIELDS,
        *COMMON_FIELDS,
    ),
    builder=_builder,
    title=_title,
    errors=_errors,
    warnings=_warnings,
    explain=_explain,
    unused_fields=_unused_fields,
    follows_time=True,
)
