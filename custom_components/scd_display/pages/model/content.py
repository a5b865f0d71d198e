"""The content keys of a page, and how a label and an icon join them."""

import re
from collections.abc import Sequence
from typing import Any, Final

type ContentKeys = dict[str, Any]

# The content of a page that has nothing to say. A page whose value is unavailable has None.
IDLE: Final[ContentKeys] = {}

NO_ICON = "none"
LONGEST_TEXT = 1000  # four minutes of scrolling
_STARTS_WITH_ICON = re.compile(r"\s*(:[\w-]+:|[\u2190-\u2bff\U0001f000-\U0001faff])")


def words(wordings: Sequence[str]) -> ContentKeys:
    """Return a value of words. The wordings go from long to short, and the bridge chooses."""
    first, *shorter = dict.fromkeys(wordings)
    return {"value": first, "short_value": shorter}


def is_words(content: ContentKeys) -> bool:
    """Tell whether a value is words. The bridge takes it so if it has shorter wordings, or `[]`."""
    return "short_value" in content


def starts_with_icon(label: str) -> bool:
    """Tell whether a label starts with an icon, which replaces the entity's icon."""
    return bool(_STARTS_WITH_ICON.match(label))


def add_label_and_icon(content: ContentKeys, labels: Sequence[str], icon: str = "") -> ContentKeys:
    """Add an icon, and a label in its wordings from long to short.

    If the content has a text of its own, such as an event's title, the label goes before it.
    """
    result = {key: value for key, value in content.items() if key not in ("text", "short")}
    own_texts = [content.get("text", ""), *content.get("short", ())]
    joined = (f"{label} {text}".strip() for label in labels or [""] for text in own_texts)
    if texts := list(dict.fromkeys(text[:LONGEST_TEXT] for text in joined if text)):
        result["text"] = texts[0]
    if texts[1:]:
        result["short"] = texts[1:]
    if icon and icon.lower() != NO_ICON:
        result["icon"] = icon
    return result
