"""Automatic labels: whole words that the household chose, from long to short.

The leak sensor "Guest Bathroom Leak Sensor" is called `Guest Bathroom`; see `names.py`. Its label
is `Guest`, unless another leak sensor is in the guest room. No label has letters or digits that we
made up, so two entities that we cannot tell apart get the same label.

The bridge takes a shorter offer whenever that saves a turn, so each offer must name the thing by
itself. If no offer stands still, every release of the bridge scrolls the first. So longer offers
come only before one that stands still on any display.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant, State

from ..model.choices import own_name
from ..words.language import Language
from .entity_types import EntityType, entity_type, unit_subject
from .names import Name, Role, Subject, Word, Words, name_of, spelled, without
from .registry import origin_of

_SMALLEST_DISPLAY = 4  # characters
_QUALIFIERS = (Role.POSITION, Role.SIDE, Role.NUMBER)


def subject_of(
    hass: HomeAssistant, language: Language, state: State, kind: EntityType | None = None
) -> Subject:
    """Collect what is known about an entity's name. `kind` replaces the entity's own type."""
    if typed := own_name(hass, state.entity_id):
        return Subject(typed, is_typed=True)
    kind, origin = kind or entity_type(state), origin_of(hass, state.entity_id)
    implied = kind.subject or unit_subject(str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)))
    return Subject(
        name=state.name,
        area=origin.area if kind.has_place else "",
        device=origin.device if origin.device in state.name else "",
        product=origin.product,
        implied=implied,
        kind=language.kind_word(implied.split()[0]) if implied else state.domain,
        quantity=kind.quantity,
        is_hazard=kind.is_hazard,
    )


def label_of(hass: HomeAssistant, language: Language, state: State) -> str:
    """Return an entity's label, not shortened and regardless of other entities."""
    subject = subject_of(hass, language, state)
    return subject.name if subject.is_typed else _text(name_of(subject).words)


def label_offers(
    hass: HomeAssistant, language: Language, states: Iterable[State]
) -> dict[str, list[str]]:
    """Return the labels of some entities that are alike, by entity id and from long to short."""
    subjects = {state.entity_id: subject_of(hass, language, state) for state in states}
    offers = distinct_labels(frozenset(subjects.values()))
    return {entity_id: list(offers[subject]) for entity_id, subject in subjects.items()}


def shorter_labels(label: str) -> list[str]:
    """Return shorter forms of a label that the user typed, from long to short."""
    subject = Subject(label, kind=label)
    return _offers(subject, name_of(subject).words, lambda _: True)


@lru_cache(maxsize=32)
def distinct_labels(subjects: frozenset[Subject]) -> dict[Subject, tuple[str, ...]]:
    """Return the labels of each subject, from long to short."""
    namesakes: dict[frozenset[str], list[Subject]] = defaultdict(list)
    for subject in subjects:
        namesakes[_keys(name_of(subject).words)].append(subject)
    names: dict[Subject, Words] = {}
    for group in namesakes.values():
        names.update(zip(group, _told_apart([name_of(one) for one in group]), strict=True))
    names_with: dict[str, set[frozenset[str]]] = defaultdict(set)
    for keys in map(_keys, names.values()):
        for key in keys:
            names_with[key].add(keys)

    def is_clear(words: Words) -> bool:
        """Tell whether only one name has all of these words."""
        first, *others = sorted((names_with[key] for key in _keys(words)), key=len)
        return len(first.intersection(*others)) == 1

    result = {}
    for subject, words in names.items():
        offers = [subject.name] if subject.is_typed else _offers(subject, words, is_clear)
        result[subject] = tuple(offers if len(offers[-1]) <= _SMALLEST_DISPLAY else offers[-1:])
    return result


def _told_apart(names: Sequence[Name]) -> list[Words]:
    """Lengthen names that are the same, by their areas or else by a word for their kind.

    So "Kitchen door" and "Kitchen window" are not both `Kitchen`.
    """
    if len(names) == 1:
        return [names[0].words]
    by_area: dict[frozenset[str], list[Name]] = defaultdict(list)
    for name in names:
        by_area[_keys(name.area) - _keys(name.words)].append(name)
    longer = {}
    for group in by_area.values():
        shared = frozenset.intersection(*(_keys(name.kinds) for name in group))
        for name in group:
            own = [word for word in name.kinds if word.key not in shared] or name.kinds
            kind = own[:1] if any(_keys(other.kinds) != shared for other in group) else ()
            area = name.area if len(by_area) > 1 else ()
            longer[name] = without((*area, *name.words, *kind))
    return [longer[name] or name.words for name in names]


def _offers(subject: Subject, words: Words, is_clear: Callable[[Words], bool]) -> list[str]:
    """Drop words step by step, while the rest names something and fits no other name."""
    offers = [_text(words)]
    for step in _STEPS:
        rest = without(words, step(subject, words))
        if any(word.role not in (*_QUALIFIERS, Role.ROOM) for word in rest) and is_clear(rest):
            words = rest
            offers.append(_text(words))
    offers.append(spelled(word.short for word in words))
    return list(dict.fromkeys(offers))


def _rooms(subject: Subject, words: Words) -> Iterator[Word]:
    """The "Sewing room" is `Sewing`."""
    return (word for word in words if word.role is Role.ROOM)


def _after_the_place(subject: Subject, words: Words) -> Iterator[Word]:
    """The "Garage entry" is `Garage`. A hazard's label is its place, so it loses a "sink" too."""
    roles = [word.role for word in words]
    later = words[roles.index(Role.PLACE) + 1 :] if Role.PLACE in roles else ()
    needless = (Role.PLACE, Role.THING, Role.OTHER) if subject.is_hazard else (Role.PLACE,)
    return (word for word in later if word.role in needless)


def _place_of_a_thing(subject: Subject, words: Words) -> Iterator[Word]:
    """The "Garage freezer" is `Freezer`."""
    has_thing = any(word.role is Role.THING for word in words)
    return (word for word in words if has_thing and word.role is Role.PLACE)


def _number_in_an_area(subject: Subject, words: Words) -> Iterator[Word]:
    """The only "Laundry 1" in the area "Laundry" needs no number."""
    area = _keys(name_of(subject).area)
    extra = [word for word in words if word.key not in area]
    return iter(extra if all(word.role in (Role.NUMBER, Role.SIDE) for word in extra) else ())


def _all_but_the_quantity(subject: Subject, words: Words) -> Iterator[Word]:
    """The only "Bedroom CO2" is `CO2`."""
    return (word for word in words if subject.quantity and word.role is not Role.QUANTITY)


_STEPS = (_number_in_an_area, _rooms, _after_the_place, _place_of_a_thing, _all_but_the_quantity)


def _keys(words: Words) -> frozenset[str]:
    return frozenset(word.key for word in words if word.role is not Role.FILLER)


def _text(words: Words) -> str:
    return spelled(word.text for word in words)
