"""The types of what is sent to a bridge."""

from collections.abc import Mapping
from typing import Any

type Payload = str | Mapping[str, Any]


class StateName(str):
    """A `value` that is words, even if it looks like a number with a unit, as `2nd floor` does."""


class AutomaticIcon(str):
    """An `icon` that the integration chose, not the user. It may be replaced or left out."""
