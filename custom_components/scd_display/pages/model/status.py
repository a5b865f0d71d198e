"""Whether each stored page is showing, and why not. The page editor reads this."""

from dataclasses import dataclass
from enum import StrEnum

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.signal_type import SignalType

from ...const import DOMAIN
from .content import ContentKeys
from .message import Message


class Status(StrEnum):
    """Whether a page takes its turns, or the reason why it does not."""

    SHOWING = "showing"
    INACTIVE = "inactive"  # it has nothing to say
    CONDITION_FALSE = "condition_false"
    ACKNOWLEDGED = "acknowledged"  # all that it would say has been seen
    UNAVAILABLE = "unavailable"
    DISABLED = "disabled"
    REFUSED = "refused"  # by the bridge
    NAME_IN_FILE = "name_in_file"  # a page in the bridge's configuration has its name
    BROKEN = "broken"  # its stored settings cannot be used


@dataclass(frozen=True)
class PageReport:
    """The status of a page, with what it shows, and the text of any fault."""

    status: Status
    messages: tuple[Message, ...] = ()
    message: str = ""
    hidden: tuple[Message, ...] = ()  # by an acknowledgement

    @property
    def content(self) -> ContentKeys | None:
        """The content of its first message."""
        return self.messages[0].content if self.messages else None


# Sent with the ids of the config entry and of the subentry.
PAGE_CHANGED: SignalType[str, str] = SignalType(f"{DOMAIN}_page_changed")

_REPORTS: HassKey[dict[str, PageReport]] = HassKey(f"{DOMAIN}_page_reports")


@callback
def async_get_report(hass: HomeAssistant, subentry_id: str) -> PageReport | None:
    """Return a page's report, or None if the page is not running."""
    return hass.data.get(_REPORTS, {}).get(subentry_id)


@callback
def async_set_report(
    hass: HomeAssistant, entry_id: str, subentry_id: str, report: PageReport | None
) -> None:
    """Store or remove a page's report, and signal it if it differs."""
    if report == async_get_report(hass, subentry_id):
        return
    reports = hass.data.setdefault(_REPORTS, {})
    if report is None:
        del reports[subentry_id]
    else:
        reports[subentry_id] = report
    async_dispatcher_send(hass, PAGE_CHANGED, entry_id, subentry_id)
