"""What the user has chosen for an entity, on every display: its name, and where it counts."""

from typing import Any

from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.signal_type import SignalType

from ...const import DOMAIN

CHOICES_CHANGED: SignalType[*tuple[()]] = SignalType(f"{DOMAIN}_choices_changed")
_CHOICES: HassKey["Choices"] = HassKey(f"{DOMAIN}_choices")

# False leaves an entity out, and True takes it in. A device class takes it in as that class.
type Counts = bool | str


class Choices(Store[dict[str, dict[str, Any]]]):
    """Each entity's `name`, and its `Counts` under the key of each type of summary."""

    def __init__(self, hass: HomeAssistant) -> None:
        super().__init__(hass, 1, f"{DOMAIN}.choices")
        self.by_entity: dict[str, dict[str, Any]] = {}

    @callback
    def async_choose(self, entity_id: str, key: str, value: Counts | None) -> None:
        """Set `name`, or how the entity counts in a type of summary. None and "" unset it."""
        chosen = self.by_entity.get(entity_id, {}) | {key: value}
        self._replace(entity_id, {key: one for key, one in chosen.items() if one not in (None, "")})

    @callback
    def async_follow_rename(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        """Move an entity's choices to its new id."""
        data = event.data
        if data["action"] == "update" and (old := data.get("old_entity_id", "")) in self.by_entity:
            self._replace(data["entity_id"], self.by_entity.pop(old))

    def _replace(self, entity_id: str, chosen: dict[str, Any]) -> None:
        every = self.by_entity | {entity_id: chosen}
        self.by_entity = {key: one for key, one in every.items() if one}
        self.hass.async_create_task(self.async_save(self.by_entity))
        async_dispatcher_send(self.hass, CHOICES_CHANGED)


async def async_load_choices(hass: HomeAssistant) -> None:
    """Read the choices, and have them follow their entities from now on."""
    choices = hass.data[_CHOICES] = Choices(hass)
    choices.by_entity = await choices.async_load() or {}
    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, choices.async_follow_rename)


@callback
def async_choose(hass: HomeAssistant, entity_id: str, key: str, value: Counts | None) -> None:
    """Store a choice, as `Choices.async_choose` describes."""
    hass.data[_CHOICES].async_choose(entity_id, key, value)


def all_choices(hass: HomeAssistant) -> dict[str, dict[str, Any]]:
    """Return the choices by entity id."""
    return choices.by_entity if (choices := hass.data.get(_CHOICES)) else {}


def own_name(hass: HomeAssistant, entity_id: str) -> str:
    """Return the name that the user has given an entity for the displays, if any."""
    return str(all_choices(hass).get(entity_id, {}).get("name", ""))


def chosen_counts(hass: HomeAssistant, entity_id: str, summary_type: str) -> Counts | None:
    """Return how an entity counts in a type of summary, or None if the user has not said."""
    return all_choices(hass).get(entity_id, {}).get(summary_type)
