"""Whether updated content is similar enough for its motion to go on, and not start again."""

import re
from collections import Counter

from ..content import Content

_NUMBER = re.compile(r"-?\d[\d.,:]*")


def similar_labels(old: Content, new: Content) -> bool:
    """Return whether two readings have the same unit, and labels that differ only in numbers."""
    return (_NUMBER.sub("0", old.text), old.unit) == (_NUMBER.sub("0", new.text), new.unit)


def similar_texts(old: str, new: str) -> bool:
    """Return whether two texts differ only in numbers, or in a few characters or words."""
    old, new = _NUMBER.sub("0", old), _NUMBER.sub("0", new)
    longest = max(len(old), len(new))
    few = max(3, longest // 3)
    same_start = _shared_start(old, new)
    same_end = _shared_start(old[same_start:][::-1], new[same_start:][::-1])
    if longest - same_start - same_end <= few:
        return True
    shared = Counter(old.split()) & Counter(new.split())
    return longest - sum((len(word) + 1) * count for word, count in shared.items()) <= few


def _shared_start(first: str, second: str) -> int:
    differences = (at for at, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differences, min(len(first), len(second)))
