"""What a page says in one turn on the display."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from .content import ContentKeys

UNTIL_IT_ENDS = timedelta(days=366)  # the longest `snooze` that a bridge takes


@dataclass(frozen=True, kw_only=True)
class Message:
    """Most pages have one message or none. A summary has one for each member that it names."""

    # Empty while its entity is active, but not yet for as long as `active_for` asks.
    content: ContentKeys
    # With a part, it is a page of its own on the bridge, and `page_name` is made from that.
    part: str = ""
    page_name: str = ""
    is_alert: bool = False
    goes_first: bool = False

    # The entities that it is about, and what about them, such as `triggered`.
    subjects: tuple[str, ...] = ()
    situation: str = ""
    # When that began. None if it was already so when we first looked, as after a restart.
    since: datetime | None = None
    # When its sensor went away. Acknowledging it then leaves only the page for a silent sensor.
    away_since: datetime | None = None

    # For how long an acknowledgement holds. None if it cannot be acknowledged.
    snooze: timedelta | None = None
    acknowledged_at: datetime | None = None

    @property
    def entity_id(self) -> str:
        """The entity that it names, if it names just one."""
        return self.part if "." in self.part else ""

    @property
    def is_acknowledged(self) -> bool:
        """Whether somebody has seen it. An alert is then an ordinary page, and any other hidden."""
        return self.acknowledged_at is not None

    @property
    def until(self) -> datetime | None:
        """When its acknowledgement runs out, if that has an end of its own."""
        if self.acknowledged_at and self.snooze and self.snooze != UNTIL_IT_ENDS:
            return self.acknowledged_at + self.snooze
        return None
