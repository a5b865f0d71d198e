"""The words that we know in the names of entities and devices.

A German home has English names too, so the words of all five languages apply whatever Home
Assistant's language is. They are in `name_words` and `short_forms` in `wordings/`.
"""

import re
import unicodedata
from collections.abc import Collection
from functools import cache, lru_cache

from ..words.language import all_wordings

ELISION = re.compile(r"^[dl]['’](?=\w)", re.I)  # as in "d'entrée"
_BETWEEN_WORDS = re.compile(r"[\s_,()\[\]|]+|:(?!\d)")
_LINKS = ("", "s", "n", "en")  # between the parts of a compound, as in "Küchenfenster"
_SHORTEST_PART = 3
_LONGEST_PHRASE = 3  # words
_LONGEST_COMPOUND = 40  # letters


@lru_cache(maxsize=16384)
def key_of(word: str) -> str:
    """Return the spelling by which words are compared. "Tür", "TUER" and "tur" are one word."""
    letters = unicodedata.normalize("NFKD", ELISION.sub("", word).casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"(?<=[aou])e", "", plain.replace("-", " ").replace("’", "'")).strip(" .")


# The files are read on import, which Home Assistant does outside the event loop.
_FILES = all_wordings()
SHORT_FORMS: dict[str, str] = {
    key_of(word): short for file in _FILES for word, short in file["short_forms"].items()
}


@cache
def known_words(subjects: str) -> frozenset[str]:
    """Return the keys of the words for some subjects, such as `door window`."""
    lists = (file["name_words"][subject] for file in _FILES for subject in subjects.split())
    return frozenset(key_of(word) for words in lists for word in words)


_PHRASES = known_words(" ".join(_FILES[0]["name_words"])).union(SHORT_FORMS)


def split_name(name: str) -> list[str]:
    """Return a name's words. A phrase that we know, such as "salle de bain", is one word."""
    rest, words = [word for word in _BETWEEN_WORDS.split(name) if word], []
    while rest:
        counts = range(min(_LONGEST_PHRASE, len(rest)), 1, -1)
        count = next((n for n in counts if key_of(" ".join(rest[:n])) in _PHRASES), 1)
        words.append(" ".join(rest[:count]))
        del rest[:count]
    return words


def is_made_of(key: str, parts: Collection[str]) -> bool:
    """Tell whether a word is one of the parts, or a compound of them such as "Türkontakt"."""
    if key in parts:
        return True
    return len(key) <= _LONGEST_COMPOUND and any(
        linked_word(key[:cut], parts) and is_made_of(key[cut:], parts)
        for cut in range(_SHORTEST_PART, len(key) - _SHORTEST_PART + 1)
    )


def linked_word(start: str, words: Collection[str]) -> str:
    """Return the word that the start of a compound stands for, or "". "Küchen" is "Küche"."""
    stems = (start.removesuffix(link) for link in _LINKS)
    return next((stem for stem in stems if key_of(stem) in words), "")


def mentions(name: str, subjects: str) -> bool:
    """Tell whether a name has a word for one of the subjects.

    "Regensensor" mentions rain. "Drain" and "Regentonne", which is a barrel, do not.
    """
    return not known_words(subjects).isdisjoint(_things_named(name))


@lru_cache(maxsize=16384)
def _things_named(name: str) -> frozenset[str]:
    """Return the keys of a name's words, and of what stands before "sensor" or "door" in one."""
    keys = {key_of(part) for word in split_name(name) for part in (word, *word.split("-"))}
    endings = known_words("any door")
    starts = [key[:cut] for key in keys for cut in range(1, len(key)) if key[cut:] in endings]
    return frozenset(keys).union(
        key_of(one.removesuffix(link)) for one in starts for link in _LINKS
    )
