"""Acknowledging says "I have seen this" about one entity, on every display.

Each page that speaks of the entity at that moment notes it in its own memory. The note ends with
its time, or with the situation that it was about. So whatever ends and starts again is new.
"""

from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback, valid_entity_id
from homeassistant.helpers.dispatcher import async_dispatcher_connect, async_dispatcher_send
from homeassistant.util import dt as dt_util
from homeassistant.util.signal_type import SignalType

from ....const import DOMAIN
from ...home.active import is_battery
from ...home.availability import is_away
from ...home.hazards import Hazard
from ...model.message import UNTIL_IT_ENDS, Message
from ...model.store import Memory
from ...model.wakeup import Wakeup
from .base import Builder, OnChange

DANGER_SNOOZE = timedelta(minutes=10)
ALERT_SNOOZE = timedelta(hours=12)
BATTERY_SNOOZE = timedelta(weeks=1)

_ACKNOWLEDGED: SignalType[tuple[str, ...], datetime] = SignalType(f"{DOMAIN}_acknowledged")


def snooze_for(state: State, hazard: Hazard | None, is_alert: bool) -> timedelta:
    """Return for how long an acknowledgement of an active entity holds."""
    if hazard and hazard is not Hazard.LEAK:
        return DANGER_SNOOZE
    if hazard or is_alert:
        return ALERT_SNOOZE
    return BATTERY_SNOOZE if is_battery(state) else UNTIL_IT_ENDS


@callback
def async_acknowledge(hass: HomeAssistant, message: Message, at: datetime) -> None:
    """Tell every page that somebody saw a message at that time."""
    async_dispatcher_send(hass, _ACKNOWLEDGED, message.subjects, at)


class Acknowledgements:
    """Which of one page's messages have been seen."""

    def __init__(self, hass: HomeAssistant, memory: Memory, builder: Builder) -> None:
        self._hass, self._memory, self._builder = hass, memory, builder
        self._messages: list[Message] = []
        self._back_since: dict[str, datetime] = {}  # when a subject's acknowledgement ran out
        self._wakeup = Wakeup(hass)

    @property
    def _notes(self) -> dict[str, dict[str, Any]]:
        return {note["subject"]: note for note in self._memory.data.get("acknowledged", ())}

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        """Call back when one is made or runs out, and return the function that stops that."""

        @callback
        def on_acknowledged(subjects: tuple[str, ...], at: datetime) -> None:
            for message in self._messages:
                is_seen = message.content and (message.since is None or message.since <= at)
                if is_seen and message.subjects[0] in subjects and not message.is_acknowledged:
                    self._note(message, at)
                    on_change()

        listeners = ExitStack()
        listeners.callback(async_dispatcher_connect(self._hass, _ACKNOWLEDGED, on_acknowledged))
        listeners.callback(self._wakeup.async_follow(on_change))
        return listeners.close

    @callback
    def async_apply(self, messages: list[Message]) -> list[Message]:
        """Mark the messages that have been seen, and drop the notes that no longer hold."""
        notes = self._notes
        messages = [self._marked(one, notes) if one.snooze else one for one in messages]
        self._messages = [one for one in messages if one.snooze]
        seen = {one.subjects[0]: one.is_acknowledged for one in self._messages}
        self._back_since = {key: time for key, time in self._back_since.items() if key in seen}
        # A window whose sensor is away has no message, but it has not been closed either.
        holding = [
            note
            for key, note in notes.items()
            if seen.get(key, valid_entity_id(key) and is_away(self._hass, key))
        ]
        self._memory.async_update(acknowledged=holding)
        self._wakeup.async_set_next(one.until for one in self._messages)
        return messages

    def _note(self, message: Message, at: datetime) -> None:
        subject = message.subjects[0]
        if message.away_since and message.away_since <= at:
            self._builder.async_fall_silent(subject)
        else:
            note = {"subject": subject, "situation": message.situation, "at": at.isoformat()}
            self._memory.async_update(acknowledged=list((self._notes | {subject: note}).values()))

    def _marked(self, message: Message, notes: dict[str, dict[str, Any]]) -> Message:
        subject = message.subjects[0]
        if (note := notes.get(subject)) and note["situation"] == message.situation:
            at = datetime.fromisoformat(note["at"])
            until = replace(message, acknowledged_at=at).until
            if until and until <= dt_util.utcnow():
                self._back_since[subject] = dt_util.utcnow()
            elif message.since is None or message.since <= at:
                message = replace(message, acknowledged_at=at)
        times = filter(None, (message.since, self._back_since.get(subject)))
        return replace(message, since=max(times, default=None))
