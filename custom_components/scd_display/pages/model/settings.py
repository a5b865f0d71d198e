"""The settings of a page, as a config subentry stores them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any, NamedTuple, Self

PRIORITIES = ("info", "warning", "critical")  # from the least urgent to the most
LONGEST_NAME_STEM = 50
ENTITY_FIELDS = ("entity_id", "time_left", "door")  # those that hold one entity's id


class ShowAs(StrEnum):
    """How an entity's page is drawn."""

    VALUE = "value"
    BAR = "bar"
    CHART = "chart"
    COUNTDOWN = "countdown"
    STATE = "state"  # in words, for an entity whose value is something else
    FIRST_ITEM = "first_item"  # of a to-do list
    FORECAST = "forecast"  # today's high and low


class SummaryType(StrEnum):
    """The subject of a summary."""

    OPEN = "open"
    UNLOCKED = "unlocked"
    HAZARDS = "hazards"
    BATTERIES = "batteries"
    LIGHTS = "lights"
    PEOPLE = "people"
    ACTIVE = "active"
    LOWEST = "lowest"
    HIGHEST = "highest"

    @property
    def needs_target(self) -> bool:
        """Whether it makes no sense for the whole home."""
        return self in (SummaryType.ACTIVE, SummaryType.LOWEST, SummaryType.HIGHEST)


class PageAddress(NamedTuple):
    """The address of a page or an indicator on a bridge."""

    display: str
    kind: str  # page or indicator
    name: str

    @property
    def path(self) -> str:
        """The command that sets the page. With an empty payload, it deletes the page."""
        return f"set/{self.kind}/{self.name}"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The field names are the stored keys. A field that the user left empty is not stored."""

    kind: str  # a key of `KINDS`, unless a later release stored the page
    display: str
    name: str
    entity_id: str = ""
    attribute: str = ""
    template: str = ""
    clock: str = ""
    timezone: str = ""
    label: str = ""
    icon: str = ""
    blink: bool = False
    show_as: str = ShowAs.VALUE
    hours: float = 6
    min: float | None = None
    max: float | None = None
    duration: float = 5
    order: float = 0
    priority: str = "info"
    when_unavailable: str = "hide"
    condition: list[Any] = field(default_factory=list)
    enabled: bool = True
    # New pages store True. Pages of 0.1.0 and 0.2.0 lack the key, so they gain no label.
    auto_label: bool = False
    # The user's own `text` and `icon` for each state. Either may be missing.
    state_words: dict[str, dict[str, str]] = field(default_factory=dict)

    # When the page shows, and when its entity counts as active.
    alert: bool = False
    only_while_active: bool = False
    active_states: list[str] = field(default_factory=list)  # empty: our own guess
    threshold: float | None = None  # None: a default that suits the entity
    active_below: bool = False
    active_hours: float = 24
    active_minutes: float = 5
    active_for: float = 0  # minutes

    # A summary.
    what: str = ""
    target: dict[str, Any] = field(default_factory=dict)

    # An appliance. `time_left` and `door` are entity ids.
    time_left: str = ""
    door: str = ""
    done_hours: float = 3

    @classmethod
    def read(cls, data: Mapping[str, Any]) -> Self:
        """Read a subentry's data."""
        return cls(**{key: value for key, value in data.items() if key in _STORED_KEYS})

    @property
    def is_indicator(self) -> bool:
        """Whether it is drawn in the last character, beside the pages."""
        return self.kind == "indicator"

    @property
    def only_shows_while_active(self) -> bool:
        """Whether the user has asked for that, as an alert does too."""
        return self.alert or self.only_while_active

    @property
    def sent_priority(self) -> str:
        """The priority that the bridge is given."""
        return "critical" if self.alert else self.priority

    @property
    def automatic_name(self) -> str:
        """The name that the page gets if the user gives none. A number may be added to it."""
        return (self.entity_id.partition(".")[2] or self.what or self.kind)[:LONGEST_NAME_STEM]

    @property
    def has_automatic_name(self) -> bool:
        """Whether the page's name is of the form that we make up."""
        return bool(re.fullmatch(rf"{re.escape(self.automatic_name)}(_\d+)?", self.name))

    @property
    def address(self) -> PageAddress:
        """The address that the page is sent to."""
        return PageAddress(self.display, "indicator" if self.is_indicator else "page", self.name)


_STORED_KEYS = {key.name for key in fields(Settings)}


def from_version_1(data: Mapping[str, Any]) -> dict[str, Any]:
    """Add the `kind` that 0.1.0 did not store. Its pages had an entity or a template."""
    return {"kind": "entity" if "entity_id" in data else "template", **data}
