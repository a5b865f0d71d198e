"""The suggested pages: the time and the weather, and anything else only while it matters."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er

from ...bridge import Bridge
from ..home.availability import has_value
from ..home.household import is_expected
from ..home.members import async_members
from ..model.choices import async_choose
from ..model.message import Message
from ..model.settings import Settings, SummaryType
from ..publishing.source import Source
from .forms import Answers
from .saving import async_check_and_save
from .validation import CheckResult, async_check

_SUMMARIES = (SummaryType.OPEN, SummaryType.UNLOCKED, SummaryType.BATTERIES, SummaryType.HAZARDS)
_UNTICKED_SUMMARIES = (SummaryType.LIGHTS, SummaryType.PEOPLE)
_ONE_BY_ONE = {"alarm": "alarm_control_panel", "timers": "timer", "calendar": "calendar"}


class Suggestion(NamedTuple):
    """A row of the checklist, and the answers for the page that it adds."""

    group: str  # an option of the selector `suggested`, which has its words
    ticked: bool
    page: Answers
    entity: State | None = None  # for the groups whose entities are listed one by one

    @property
    def key(self) -> str:
        """The row's value in the checklist."""
        return self.entity.entity_id if self.entity else self.group


@callback
def async_suggestions(bridge: Bridge, display_id: str) -> list[Suggestion]:
    """Return the suggestions that the home has entities for, and that the display lacks."""
    hass = bridge.hass
    stored = (Settings.read(subentry.data) for subentry in bridge.entry.subentries.values())
    present = [page for page in stored if page.display == display_id]
    shown = {page.entity_id for page in present if not page.is_indicator}

    def summaries(types: Iterable[SummaryType], ticked: bool) -> list[Suggestion]:
        return [
            Suggestion(
                what.value,
                ticked,
                {"kind": "summary", "what": what.value, "alert": what == SummaryType.HAZARDS},
            )
            for what in types
            if not any(page.what == what and not page.target for page in present)
            if async_members(hass, what)
        ]

    offers = []
    if not any(page.clock for page in present):
        offers.append(Suggestion("clock", True, {"kind": "clock"}))
    if not any(entity_id.startswith("weather.") for entity_id in shown):
        for state in _visible(hass, "weather")[:1]:
            offers.append(
                Suggestion("weather", True, {"kind": "entity", "entity_id": state.entity_id})
            )
    offers += summaries(_SUMMARIES, True)
    for group, domain in _ONE_BY_ONE.items():
        for state in (states := _visible(hass, domain)):
            page = {"kind": "entity", "entity_id": state.entity_id, "only_while_active": True}
            if state.entity_id not in shown:
                offers.append(Suggestion(group, is_expected(hass, state, states), page, state))
    offers += summaries(_UNTICKED_SUMMARIES, False)
    return [offer._replace(page=offer.page | {"display": display_id}) for offer in offers]


async def async_showing_now(bridge: Bridge, suggestion: Suggestion) -> list[Message]:
    """Return what a suggested page would say now. A summary has a message for each member."""
    page = Settings.read((await async_check(bridge, suggestion.page)).pages[0])
    return await Source(bridge.hass, page).async_all_messages()


def suggested_pages(bridge: Bridge, display_id: str, keys: Collection[str]) -> list[Answers]:
    """Return the answers for the chosen pages. A group's key, such as `timers`, takes them all."""
    offers = async_suggestions(bridge, display_id)
    return [offer.page for offer in offers if offer.key in keys or offer.group in keys]


@callback
def async_leave_out(hass: HomeAssistant, members: Iterable[str]) -> None:
    """Leave out the members that the user has unticked, each written as `open:cover.gate`."""
    for member in members:
        summary_type, _, entity_id = member.partition(":")
        async_choose(hass, entity_id, summary_type, False)


async def async_add_suggested(
    bridge: Bridge, display_id: str, keys: Collection[str], unticked_members: Iterable[str] = ()
) -> CheckResult:
    """Add the pages of the chosen suggestions, unless the result has errors."""
    pages = suggested_pages(bridge, display_id, keys)  # first, as a summary may lose all members
    async_leave_out(bridge.hass, unticked_members)
    return await async_check_and_save(bridge, pages, accept_warnings=True)


def _visible(hass: HomeAssistant, domain: str) -> list[State]:
    """Return a domain's entities that are not hidden, with the available ones first."""
    registry = er.async_get(hass)
    states = sorted(hass.states.async_all(domain), key=lambda state: not has_value(state))
    return [
        one for one in states if not ((entry := registry.async_get(one.entity_id)) and entry.hidden)
    ]
