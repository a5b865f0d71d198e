"""What a kind of page consists of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback

from ...home.active import default_threshold
from ...model.content import IDLE, ContentKeys
from ...model.message import Message
from ...model.problems import Problem, Problems
from ...model.settings import Settings
from ...model.status import Status
from ...model.store import Memory

# Groups of fields that several forms have.
ACTIVE_FIELDS = ("active_states", "threshold", "active_below", "active_hours", "active_minutes")
TURN_FIELDS = ("duration", "order", "priority")
COMMON_FIELDS = ("name", "condition", "enabled")

type OnChange = Callable[..., None]
type Neighbours = Sequence[Settings]  # the display's pages, from which a label must differ
type Translate = Callable[[str, str], str]  # the words for a selector's option
type Explanation = tuple[str, str]  # a key of the editor's texts, after `reason_`, and its detail


class Builder:
    """Builds what one page says.

    A subclass overrides one of two methods: `async_content` if it only has something to show, or
    `async_messages` if that can be acknowledged, or takes several turns.
    """

    def __init__(self, hass: HomeAssistant, settings: Settings) -> None:
        self._hass, self._settings = hass, settings

    @callback
    def async_follow(self, on_change: OnChange) -> CALLBACK_TYPE:
        """Call back when the content may differ, and return the function that stops that."""
        return lambda: None

    async def async_content(self, neighbours: Neighbours = ()) -> ContentKeys | None:
        """Return None while the value is unavailable, and IDLE while there is nothing to say."""
        messages = await self.async_messages(neighbours)
        return None if messages is None else next((one.content for one in messages), IDLE)

    async def async_messages(self, neighbours: Neighbours = ()) -> list[Message] | None:
        """Return all that the page has to say, or None while the value is unavailable."""
        if (content := await self.async_content(neighbours)) is None:
            return None
        return [Message(content=content)] if content else []

    async def async_arrange(self, messages: list[Message]) -> list[Message]:
        """Choose what shows from the messages that no acknowledgement hides."""
        return messages

    @callback
    def async_fall_silent(self, subject: str) -> None:
        """Give up an alert whose sensor is away, and say only that the sensor is silent."""

    async def async_placeholder(self, neighbours: Neighbours = ()) -> ContentKeys:
        """Return the content for an unavailable value: the label and the icon with `--`."""
        return await self.async_content(neighbours) or {"value": None}

    async def async_example(
        self, neighbours: Neighbours = (), state: State | None = None
    ) -> ContentKeys:
        """Return something to draw in a preview. `state` replaces the entity's own state."""
        return await self.async_content(neighbours) or await self.async_placeholder(neighbours)


class Title(NamedTuple):
    """The parts of a title such as `Garden temperature (chart, alert)`."""

    subject: str
    details: Sequence[str] = ()


def entity_name(hass: HomeAssistant, entity_id: str) -> str:
    """Return an entity's name, or its id while it has no state."""
    state = hass.states.get(entity_id)
    return state.name if state else entity_id


def require_entity(hass: HomeAssistant, page: Settings) -> Problems:
    """Object to a page that has no entity."""
    if not page.entity_id:
        yield "entity_id", Problem("no_entity")


def explain_entity(hass: HomeAssistant, page: Settings, status: Status) -> Explanation:
    """Say why a page that follows one entity has nothing to show."""
    if status is Status.UNAVAILABLE and page.entity_id and not hass.states.get(page.entity_id):
        return "missing", page.entity_id
    return status.value, ""


@dataclass(frozen=True, kw_only=True)
class PageKind:
    """Everything that is particular to one kind of page."""

    # The stored `kind`. It is also the dialog's step, and the key of the kind's translations.
    name: str
    # The form's fields after `display`: those in view, and those under "More options".
    fields: tuple[str, ...]
    folded_fields: tuple[str, ...]
    builder: Callable[[HomeAssistant, Settings, Memory], Builder]
    title: Callable[[HomeAssistant, Settings, Translate], Title]

    # An error must be corrected. A warning says that the page may never show.
    errors: Callable[[HomeAssistant, Settings], Problems] = lambda *_: ()
    warnings: Callable[[HomeAssistant, Settings], Problems] = lambda *_: ()
    # The answers that only the bridge can check, by field.
    checked_by_bridge: Callable[[Settings], dict[str, str]] = lambda _: {}
    # Why the page has the status `inactive` or `unavailable`.
    explain: Callable[[HomeAssistant, Settings, Status], Explanation] = explain_entity

    # The form can do without `entity_id`, and the dialog then takes a single submit.
    entity_is_optional: bool = False
    # The fields that the other answers make pointless.
    unused_fields: Callable[[Settings], set[str]] = lambda _: set()
    # Whether the page depends on being active, and the fields and default that apply to a number.
    uses_active: Callable[[Settings], bool] = lambda page: page.only_shows_while_active
    number_fields: tuple[str, ...] = ("threshold", "active_below")
    default_threshold: Callable[[State], float] = default_threshold

    # The bridge keeps it true by itself, so it needs no renewal.
    runs_on_bridge: bool = False
    # Its words can change at any minute, as `Tomorrow` becomes `Today`.
    follows_time: bool = False
