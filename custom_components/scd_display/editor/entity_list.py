"""The entities that summaries cover or leave out, and the user's ticks for them.

A row is one entity in one type of summary. Its tick says whether the entity counts in the whole
home or in the target of any stored summary. A summary's form asks about its own target only.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.exceptions import ServiceValidationError

from ..const import DOMAIN
from ..pages.home.availability import has_value
from ..pages.home.hazards import hazard_of
from ..pages.home.labels import label_offers
from ..pages.home.members import Members
from ..pages.home.membership import DOMAINS, appliance_doors, is_candidate, why_left_out
from ..pages.home.targets import Target, group_members, resolve
from ..pages.kinds.shared.comparing import comparable, quantity
from ..pages.model.choices import Counts, all_choices, async_choose, chosen_counts, own_name
from ..pages.model.content import add_label_and_icon
from ..pages.model.message import Message
from ..pages.model.settings import Settings, SummaryType
from ..pages.model.status import Status, async_get_report
from ..pages.words.language import Language

# Hazards come first, because a wrong guess matters most there.
_ORDER = list(dict.fromkeys((*DOMAINS, *SummaryType)))


class Scope(NamedTuple):
    """A type of summary within a target. An empty target is the whole home."""

    what: str
    target: Target

    def members(self, hass: HomeAssistant) -> Members:
        """Return the entities that count in it."""
        return Members(hass, self.what, self.target)


def stored_summaries(hass: HomeAssistant) -> dict[str, Scope]:
    """Return the scope of each usable summary on any bridge, by its subentry's id."""
    return {
        key: Scope(page.what, page.target)
        for entry in hass.config_entries.async_entries(DOMAIN)
        for key, subentry in entry.subentries.items()
        if (page := Settings.read(subentry.data)).what in _ORDER
        and not ((report := async_get_report(hass, key)) and report.status is Status.BROKEN)
    }


def all_scopes(hass: HomeAssistant) -> list[Scope]:
    """Return the whole home for each type that can cover it, and the stored targets."""
    with_targets = (scope for scope in stored_summaries(hass).values() if scope.target)
    return [*(Scope(what, {}) for what in DOMAINS), *with_targets]


def entity_rows(
    hass: HomeAssistant, language: Language, scopes: Iterable[tuple[Scope, Members]]
) -> list[dict[str, Any]]:
    """Return the rows of some scopes, with what is showing first. types.d.ts has their shape."""
    members, others = (defaultdict[str, dict[str, State]](dict) for _ in range(2))
    for scope, found in scopes:
        counted = found.states
        if scope.what in (SummaryType.LOWEST, SummaryType.HIGHEST):
            counted = comparable(counted)
        members[scope.what] |= {state.entity_id: state for state in counted}
        others[scope.what] |= {state.entity_id: state for state in _could_count(hass, scope)}
    rows = [
        row for what in members for row in _rows(hass, language, what, members[what], others[what])
    ]
    return sorted(
        rows,
        key=lambda row: (
            not row["is_showing"],
            not row["is_acknowledged"],
            _ORDER.index(row["what"]),
            row["name"].casefold(),
        ),
    )


def _could_count(hass: HomeAssistant, scope: Scope) -> list[State]:
    """Return the entities in a scope that have its class, or that the user has ticked or unticked.

    A group has no row, because it stands for its members.
    """
    chosen = {key for key, its in all_choices(hass).items() if scope.what in its}
    if any(ids for key, ids in scope.target.items() if key != "exclude"):
        reach = resolve(hass, scope.target)
    else:
        reach = {*hass.states.async_entity_ids(list(DOMAINS.get(scope.what, ()))), *chosen}
        reach -= resolve(hass, scope.target.get("exclude") or {})
    return [
        state
        for key in reach
        if (state := hass.states.get(key))
        if key in chosen or (is_candidate(state, scope.what) and not group_members(state))
    ]


def _messages(hass: HomeAssistant, what: str) -> Iterator[tuple[Message, bool]]:
    """Yield what the stored summaries of a type say, and whether it is on a display."""
    for key, scope in stored_summaries(hass).items():
        if scope.what == what and (report := async_get_report(hass, key)):
            yield from ((message, True) for message in report.messages)
            yield from ((message, False) for message in report.hidden)


def _rows(
    hass: HomeAssistant,
    language: Language,
    what: str,
    members: dict[str, State],
    others: dict[str, State],
) -> Iterator[dict[str, Any]]:
    states, doors, messages = others | members, appliance_doors(hass), list(_messages(hass, what))
    showing = {key for message, is_shown in messages if is_shown for key in message.subjects}
    seen = {key: one for one, _ in messages if one.is_acknowledged for key in one.subjects}
    # On a display, a member's label need not differ from those of the entities that are left out.
    labels = _labels(hass, language, states.values()) | _labels(hass, language, members.values())
    for key, state in sorted(states.items()):
        chosen, reason = chosen_counts(hass, key, what), None
        if key not in members and chosen is False:
            reason = "by_user"
        elif key not in members:
            reason = "group" if chosen else why_left_out(hass, state, what, doors=doors)
        yield {
            "entity_id": key,
            "what": what,
            "name": state.name,
            "own_name": own_name(hass, key),
            "payload": add_label_and_icon({}, labels[key]),
            "counts": key in members,
            "hazard": chosen if isinstance(chosen, str) else None,
            "reason": reason,
            "is_showing": key in showing,
            "is_acknowledged": key in seen,
            "until": seen[key].until if key in seen else None,
        }


def _labels(
    hass: HomeAssistant, language: Language, states: Iterable[State]
) -> dict[str, list[str]]:
    alike = defaultdict[object, list[State]](list)
    for state in states:
        alike[state.domain, quantity(state)].append(state)
    offers = (label_offers(hass, language, group) for group in alike.values())
    return {key: labels for group in offers for key, labels in group.items()}


def known_state(hass: HomeAssistant, entity_id: str) -> State:
    """Return an entity's state. One that has gone is known while a page or a choice names it."""
    if state := hass.states.get(entity_id):
        return state
    is_said = any(entity_id in one.subjects for what in _ORDER for one, _ in _messages(hass, what))
    if not is_said and entity_id not in all_choices(hass):
        raise ServiceValidationError(f"The entity {entity_id} does not exist")
    return State(entity_id, STATE_UNAVAILABLE)


@callback
def async_tick(
    hass: HomeAssistant, entity_id: str, what: str, counts: Counts, target: Target | None
) -> None:
    """Make an entity count or not, and store that only if it would otherwise be different.

    `target` is that of the form in which it was ticked.
    """
    state, before = known_state(hass, entity_id), chosen_counts(hass, entity_id, what)
    if isinstance(counts, str) and what != SummaryType.HAZARDS:
        raise ServiceValidationError(f"Only a summary of hazards can take {entity_id} as {counts}")
    # A tick must hold in the form's own target. An entity that is unticked must count nowhere.
    scopes = [] if target is None else [Scope(what, target)]
    if target is None or not counts:
        scopes += [scope for scope in all_scopes(hass) if scope.what == what]
    async_choose(hass, entity_id, what, None)  # so that the summaries' own rules give the guess
    guess = any(entity_id in scope.members(hass).entity_ids for scope in scopes)
    if not counts:
        # A summary remembers a member that is away, until it is left out.
        if guess or not has_value(state):
            async_choose(hass, entity_id, what, False)
    elif not guess or counts not in (True, hazard_of(hass, state)):
        problem = _why_not_added(state, what, counts)
        async_choose(hass, entity_id, what, before if problem else counts)
        if problem:
            raise ServiceValidationError(problem)


def _why_not_added(state: State, what: str, counts: Counts) -> str | None:
    if what not in DOMAINS:
        return f"Name {state.entity_id} in the summary's target to make it count"
    if what == SummaryType.HAZARDS and counts is True and not is_candidate(state, what):
        return f"Say which hazard {state.entity_id} reports"
    return None
