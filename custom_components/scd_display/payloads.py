"""The types and the names of what is sent to a bridge."""

from collections.abc import Iterable, Mapping
from hashlib import sha256
from typing import Any

type Payload = str | Mapping[str, Any]


LONGEST_NAME = 64
WATCH = "home-assistant-away"  # the indicator that shows when Home Assistant has gone quiet


def part_name(page: str, part: str) -> str:
    """Name the bridge's page for a part of one of ours: `hazards@binary_sensor.hall_smoke`."""
    start = f"{shortened(page, 40)}@"
    return start + shortened(part, LONGEST_NAME - len(start))


def owner_of(name: str, pages: Iterable[str]) -> str | None:
    """Return the one of our pages that a bridge's page is, or that it is a part of."""
    is_part = "@" in name
    owners = (
        one for one in pages if one == name or (is_part and name.startswith(part_name(one, "")))
    )
    return max(owners, key=len, default=None)


def shortened(text: str, longest: int) -> str:
    """Cut a name that is too long, and keep it apart from others with the same start."""
    if len(text) <= longest:
        return text
    return f"{text[: longest - 9]}~{sha256(text.encode()).hexdigest()[:8]}"


class StateName(str):
    """A `value` that is words, even if it looks like a number with a unit, as `2nd floor` does."""


class AutomaticIcon(str):
    """An `icon` that the integration chose, not the user. It may be replaced or left out."""
