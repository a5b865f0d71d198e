"""What one entity is called: the words of its name that the household chose.

"Aqara Fensterkontakt Küche 0x00158d0001a2b3c4 Tür" is `Küche`. The rest says nothing on a display:
the maker and the model, the words for its kind, a serial number, and words that are repeated. If
nothing is left, the entity is called by its area, or else by its kind.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from .name_words import (
    ELISION,
    SHORT_FORMS,
    is_made_of,
    key_of,
    known_words,
    linked_word,
    split_name,
)

# Where a word such as "Kontakt-Bad", "FrontDoor" or "Sensor2" may come apart.
_JOINTS = re.compile(r"[-./+]|(?<=[a-z])(?=[A-Z][a-z])|(?<=[^\W\d]{3})(?=\d{1,2}$)")
# Five characters or more with a digit, except for such words as "Bedroom2", "2ndFloor" and "PM2.5".
# Also the end of an address, such as "7F31".
_SERIAL = re.compile(
    r"(?![^\W\d]+-?\d{1,2}(\.\d)?$|\d{1,2}[^\W\d]+$|\d\d:\d\d$)(?=.*\d)\S{5,}"
    r"|(?i:(?=.*\d)(?=.*[a-f])[0-9a-f]{4})"
)
_NUMBER = re.compile(r"#?\d+|[A-Z]")
_SHORTEST_STEM = 3


class Role(Enum):
    """What a word says in a name."""

    NOTHING = auto()  # "sensor", the maker, the model or a serial number
    KIND = auto()  # "window", which the icon or the state says already
    FILLER = auto()  # "of"
    ROOM = auto()  # "room"
    PLACE = auto()  # "kitchen"
    POSITION = auto()  # "front", which is enough to name a door
    SIDE = auto()  # "left", which needs a place
    NUMBER = auto()
    THING = auto()  # "freezer"
    QUANTITY = auto()  # "CO2", which the unit does not say
    OTHER = auto()


_ROLES = {
    key: role
    for role, subjects in (
        (Role.FILLER, "filler"),
        (Role.ROOM, "rooms"),
        (Role.PLACE, "places"),
        (Role.POSITION, "positions"),
        (Role.SIDE, "sides"),
        (Role.THING, "appliances things"),
    )
    for key in known_words(subjects)
}


class Word(NamedTuple):
    """A word as the household wrote it."""

    text: str
    role: Role

    @property
    def short(self) -> str:
        """The short form that people write, such as `Bath`, or else the word."""
        return SHORT_FORMS.get(key_of(self.text), self.text)

    @property
    def key(self) -> str:
        """What it has in common with its other spellings and its short form."""
        return key_of(self.short)


type Words = tuple[Word, ...]


class Subject(NamedTuple):
    """What a label is made from."""

    name: str
    area: str = ""
    device: str = ""  # its name
    product: str = ""  # the device's maker and model
    implied: str = ""  # the keys of `name_words` that the icon, the unit or the state says already
    kind: str = ""  # what it is called if nothing else is known
    quantity: str = ""  # as in `EntityType`
    is_hazard: bool = False
    is_typed: bool = False  # the user typed the name for displays, so it stays as it is


class Name(NamedTuple):
    """An entity's name, and the words that could tell it from another of that name."""

    words: Words
    kinds: Words = ()
    area: Words = ()


@lru_cache(maxsize=8192)
def name_of(subject: Subject) -> Name:
    """Return what an entity is called."""
    if subject.is_typed:
        return Name(tuple(_plain_words(subject.name)))
    reader = _Reader(subject)
    found = list(reader.words(subject.name))
    words = without(found, (word for word in found if word.role in (Role.NOTHING, Role.KIND)))
    # The device's words come first: "Kitchen window" says more than its entity "Door".
    kinds = _kinds(reader.words(subject.device)) or _kinds(found)
    area = tuple(_plain_words(subject.area))
    quantity = (Word(subject.quantity, Role.QUANTITY),) if subject.quantity else ()
    if all(word.role in (Role.ROOM, Role.SIDE, Role.NUMBER) for word in words):
        has_room = any(word.role is Role.ROOM for word in words)
        if area or not (has_room or quantity):
            # A vacuum that is named after its model has no word for its kind.
            product = tuple(word for word in found if not _SERIAL.fullmatch(word.text))
            kind = kinds[:1] or (() if subject.implied else product)
            words = without((*(area or kind or _plain_words(subject.kind)), *words))
    return Name((*words, *quantity) or (Word(subject.name, Role.OTHER),), kinds, area)


def without(words: Sequence[Word], unwanted: Iterable[Word] = ()) -> Words:
    """Leave out some words, the repeats, and the fillers that no longer join two words."""
    dropped, seen = set(unwanted), set[str]()
    kept: list[Word] = []
    fillers: list[Word] | None = None  # since the last word, if that was kept
    for word in words:
        if word.role is Role.FILLER:
            fillers = None if fillers is None else [*fillers, word]
        elif word in dropped or word.key in seen:
            fillers = None
        else:
            kept += [*(fillers or ()), word]
            seen.add(word.key)
            fillers = []
    return tuple(kept)


def spelled(texts: Iterable[str]) -> str:
    """Join words to a label."""
    text = ELISION.sub("", " ".join(texts))
    return text[:1].upper() + text[1:] if text[1:2] == text[1:2].lower() else text


def _kinds(words: Iterable[Word]) -> Words:
    return tuple(word for word in words if word.role is Role.KIND)


def _plain_words(name: str) -> Iterator[Word]:
    return (Word(text, _plain_role(text)) for text in split_name(name))


def _plain_role(text: str) -> Role:
    if _NUMBER.fullmatch(text):
        return Role.NUMBER
    if text in ("-", "–", "&", "+", "/"):
        return Role.FILLER
    return _ROLES.get(key_of(text), Role.OTHER)


class _Reader:
    """Finds the role of each word in one entity's name."""

    def __init__(self, subject: Subject) -> None:
        self._general = known_words("any")
        self._kinds = known_words(f"any {subject.implied}")
        self._places = known_words("places") | {key_of(subject.area)} - {""}
        product = split_name(subject.product)
        self._product = {key_of(part) for word in product for part in (word, *_JOINTS.split(word))}

    def words(self, name: str) -> Iterator[Word]:
        for text in split_name(name):
            role = self._role(text)
            if role is Role.OTHER or _SERIAL.fullmatch(text):
                yield from self._parts(text) or [Word(text, role)]
            else:
                yield Word(text, role)

    def _role(self, text: str) -> Role:
        key, role = key_of(text), _plain_role(text)
        if role in (Role.PLACE, Role.THING, Role.FILLER):  # even if the model is "Garage opener"
            return role
        if _SERIAL.fullmatch(text) or is_made_of(key, self._general):
            return Role.NOTHING
        if is_made_of(key, self._kinds):
            return Role.KIND
        if key in self._places:
            return Role.PLACE
        return Role.NOTHING if key in self._product and role is not Role.POSITION else role

    def _parts(self, text: str) -> list[Word]:
        """Take a word apart if a part of it says nothing. So "Gäste-WC" stays whole."""
        if len(parts := [part for part in _JOINTS.split(text) if part]) == 1:
            return [] if _SERIAL.fullmatch(text) else self._compound(text)
        words = list(self.words(" ".join(parts)))
        if _SERIAL.fullmatch(text):  # only the words that we know are no part of the number
            return [word for word in words if word.role in (Role.PLACE, Role.THING, Role.KIND)]
        return words if any(word.role in (Role.NOTHING, Role.KIND) for word in words) else []

    def _compound(self, text: str) -> list[Word]:
        """Take the kind off a compound, if a whole word is left.

        "Küchenfenster" is `Küche` and "Haustürkontakt" is `Haustür`, but "Wohnungstür" stays.
        """
        for cut in range(_SHORTEST_STEM, len(text) - _SHORTEST_STEM + 1):
            start, ending = text[:cut], text[cut:]
            if is_made_of(key_of(ending), self._kinds):
                if place := linked_word(start, self._places):
                    return [Word(place, Role.PLACE), Word(ending.capitalize(), self._role(ending))]
                if key_of(ending) in self._general and cut > _SHORTEST_STEM:
                    return [Word(start, self._role(start))]
        return []
