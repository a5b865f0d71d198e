"""A quiet display is believed, so a hazard's sensor that has fallen silent gets a page."""

from collections.abc import Collection, Sequence
from contextlib import ExitStack
from datetime import datetime, timedelta

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.util import dt as dt_util

from ....payloads import AutomaticIcon, StateName
from ...home.availability import has_value
from ...home.labels import label_offers
from ...model.content import add_label_and_icon, words
from ...model.message import UNTIL_IT_ENDS, Message
from ...model.store import Memory
from ...model.wakeup import Wakeup
from ...words.language import async_language
from .base import OnChange
from .evidence import Evidence

SILENT = "silent"  # the situation of such a message, and the key of its words
_PATIENCE = timedelta(hours=1)


class Silence:
    """Knows which sensors have reported before, and have now been away for an hour."""

    def __init__(self, hass: HomeAssistant, memory: Memory) -> None:
        self._hass = hass
        self._heard, self._silent = Evidence(hass, memory, "heard"), Evidence(hass, memory, SILENT)
        self._away_since: dict[str, datetime] = {}
        self._silent_since: dict[str, datetime] = {}
        self._wakeup = Wakeup(hass)

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        """Call back when a sensor may have fallen silent or spoken, and return what stops that."""
        listeners = ExitStack()
        for part in (self._heard, self._silent, self._wakeup):
            listeners.callback(part.async_follow(on_change))
        return listeners.close

    @callback
    def async_declare(self, *entity_ids: str) -> None:
        """Take some sensors as silent from now on."""
        self._silent_since |= dict.fromkeys(entity_ids, dt_util.utcnow())
        self._silent.async_keep(*(State(key, "") for key in entity_ids))

    @callback
    def async_check(self, sensors: Sequence[State], left_out: Collection[str] = ()) -> list[str]:
        """Take the hazard sensors that the page covers now, and return the silent ones."""
        now, get = dt_util.utcnow(), self._hass.states.get
        well = [state.entity_id for state in sensors if has_value(state)]
        heard = set(self._heard.entity_ids)
        self._heard.async_keep(*(State(key, "") for key in well if key not in heard))
        away = [key for key in self._heard.async_away() if key not in left_out]
        self._heard.async_forget(*heard.difference(well, away))
        self._away_since = {
            key: self._away_since.get(key) or (state.last_changed if (state := get(key)) else now)
            for key in away
        }
        silent = [key for key in self._silent.async_away() if key not in left_out]
        self._silent.async_forget(*set(self._silent.entity_ids).difference(silent))
        due = {
            key: since + _PATIENCE for key, since in self._away_since.items() if key not in silent
        }
        self.async_declare(*(key for key, time in due.items() if time <= now))
        self._wakeup.async_set_next(due.values())
        return list(self._silent.entity_ids)

    async def async_messages(self, entity_ids: Sequence[str], label: str = "") -> list[Message]:
        """Say that some sensors are silent. `label` takes the place of their own names."""
        if not entity_ids:
            return []
        hass, language = self._hass, await async_language(self._hass)
        states = [hass.states.get(key) or State(key, STATE_UNAVAILABLE) for key in entity_ids]
        names = label_offers(hass, language, states)
        content = words([StateName(text) for text in language.words(SILENT)])
        icon = AutomaticIcon("offline, warning")
        return [
            Message(
                content=add_label_and_icon(content, [label] if label else names[key], icon),
                part=key,
                subjects=(key,),
                situation=SILENT,
                since=self._silent_since.get(key),
                snooze=UNTIL_IT_ENDS,
            )
            for key in entity_ids
        ]
