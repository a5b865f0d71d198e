"""Automatic labels, from long to short, that tell the pages of one display apart.

The window sensor "Living room window" in the area "Lounge" offers its name, then `Living room`
because its icon says "window", then `Lounge`, and then `Liv`. The bridge takes the first that fits.
An offer is left out if it could also be the label of another page.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from ..words.language import Language
from .entity_types import entity_type

_ABBREVIATION = 4  # characters: the smallest display has that many
_SHORTEST_STEM = 3
_VOWELS = "aeiouyàáâäèéêëìíîïòóôöùúûü"


class Subject(NamedTuple):
    """What a label is made from."""

    entity_id: str
    name: str
    area: str
    unit: str  # pages with different units cannot be mistaken for each other
    implied: frozenset[str]  # words that the icon, the unit or the state says already
    filler: frozenset[str]  # words that an abbreviation skips, such as "the" and "room"
    states: frozenset[str]  # words that would be read as a state: "Office" must not be `Off`


def subject_of(hass: HomeAssistant, language: Language, state: State) -> Subject:
    """Collect what is known about an entity's name."""
    kind = entity_type(state)
    states = language.all_state_words(kind.wordings) | language.all_state_words("on_off")
    return Subject(
        entity_id=state.entity_id,
        name=state.name,
        area=_area_name(hass, state.entity_id),
        unit=str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or ""),
        implied=language.name_words("any", kind.subject),
        filler=language.name_words("filler"),
        states=frozenset(word.casefold() for word in states),
    )


def label_offers(
    hass: HomeAssistant, language: Language, states: Iterable[State]
) -> dict[str, list[str]]:
    """Return the labels of some entities by entity id. No two of them share a label."""
    offers = distinct_labels(frozenset(subject_of(hass, language, state) for state in states))
    return {subject.entity_id: list(labels) for subject, labels in offers.items()}


@lru_cache(maxsize=32)
def distinct_labels(subjects: frozenset[Subject]) -> dict[Subject, tuple[str, ...]]:
    """Return the labels of each subject, from long to short."""
    names = {subject: _names(subject) for subject in subjects}
    meanings = {subject: _main_words(subject) for subject in subjects}
    abbreviations = {one: list(_abbreviations(meanings[one], one.filler)) for one in subjects}
    claims: dict[str, set[Subject]] = defaultdict(set)
    for subject in subjects:
        for label in (*names[subject], *abbreviations[subject]):
            claims[label.casefold()].add(subject)

    def is_free(label: str, subject: Subject) -> bool:
        """The kitchen's window and its temperature can both be `Kit`, but no other page can."""
        is_cut = label not in names[subject]
        return (label == subject.name or label.casefold() not in subject.states) and not any(
            other.unit == subject.unit or (is_cut and meanings[other] != meanings[subject])
            for other in claims[label.casefold()] - {subject}
        )

    def numbered(stem: str, subject: Subject, longest: int | None = None) -> str:
        labels = (f"{stem[: longest and longest - len(str(n))]}{n}" for n in count(1))
        label = next(label for label in labels if not claims[label.casefold()])
        claims[label.casefold()].add(subject)
        return label

    result = {}
    for subject in sorted(subjects, key=lambda subject: (subject.entity_id, subject.name)):
        labels: list[str] = []
        for name in names[subject]:
            if is_free(name, subject) and (not labels or len(name) < len(labels[-1])):
                labels.append(name)
        labels = labels or [numbered(f"{subject.name} ", subject)]
        if len(labels[-1]) > _ABBREVIATION:
            free = (label for label in abbreviations[subject] if is_free(label, subject))
            stem = "".join(meanings[subject])
            labels.append(next(free, None) or numbered(stem, subject, _ABBREVIATION))
        result[subject] = tuple(labels)
    return result


def _names(subject: Subject) -> list[str]:
    shorter = " ".join(_without(subject.name.split(), subject.implied, subject.filler))
    return [name for name in (subject.name, _capitalized(shorter), subject.area) if name]


def _main_words(subject: Subject) -> list[str]:
    """Return the words to abbreviate. A name such as "Temperature" says less than its area."""
    name = re.findall(r"[^\W_]+", re.sub(r"['’]s\b", "", subject.name))
    area = re.findall(r"[^\W_]+", subject.area)
    main = _without(name, subject.implied, subject.filler) or area or name
    return [_capitalized(word) for word in main]


def _without(words: Sequence[str], implied: frozenset[str], filler: frozenset[str]) -> list[str]:
    """Leave out the implied words, and then a filler that is left at the start: "de la cave"."""
    kept = [stem for word in words if (stem := _stem(word, implied))]
    while kept and len(kept) < len(words) and kept[0].casefold() in filler:
        del kept[0]
    return kept


def _stem(word: str, unwanted: frozenset[str]) -> str:
    """Remove an unwanted word, also from the end of a compound such as "Badfenster"."""
    if word.casefold() in unwanted:
        return ""
    for ending in sorted(unwanted, key=len, reverse=True):
        is_compound = min(len(ending), len(word) - len(ending)) >= _SHORTEST_STEM
        if is_compound and word.casefold().endswith(ending):
            return word[: -len(ending)].rstrip("-")
    return word


def _abbreviations(words: Sequence[str], filler: frozenset[str]) -> Iterator[str]:
    """Yield abbreviations, the easiest to read first."""
    main = [word for word in words if word.casefold() not in filler] or words
    if not main:
        return
    first, *others = stems = [_stem(word, filler) or word for word in main]
    for number in filter(str.isdigit, others):
        if len(number) < _ABBREVIATION:
            yield first[: _ABBREVIATION - len(number)] + number
    yield from (stem for stem in stems if _SHORTEST_STEM <= len(stem) <= _ABBREVIATION)
    yield first[:_SHORTEST_STEM]
    yield from (first[:_SHORTEST_STEM] + other[0] for other in others)
    consonants = dict.fromkeys(letter for letter in main[0][1:] if letter.lower() not in _VOWELS)
    yield (first[0] + "".join(consonants))[:_SHORTEST_STEM]
    yield main[0][:_ABBREVIATION]
    if others:
        yield "".join(stem[0] for stem in stems)[:_ABBREVIATION]


def _capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def _area_name(hass: HomeAssistant, entity_id: str) -> str:
    entity = er.async_get(hass).async_get(entity_id)
    device = dr.async_get(hass).async_get(entity.device_id) if entity and entity.device_id else None
    area_id = (entity and entity.area_id) or (device and device.area_id)
    area = ar.async_get(hass).async_get_area(area_id) if area_id else None
    return area.name if area else ""
