"""Triggers for the end of a notification or a countdown."""

from collections.abc import Callable
from typing import Any

import voluptuous as vol
from homeassistant.const import CONF_ID, CONF_OPTIONS, CONF_TARGET
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.trigger import Trigger, TriggerActionRunner, TriggerConfig
from homeassistant.helpers.typing import ConfigType

from .actions.targets import async_targeted
from .bridge import ANY_EVENT
from .const import DOMAIN
from .display import Display
from .lookup import display_id

_SCHEMA = vol.Schema(
    {
        vol.Optional(CONF_TARGET): cv.TARGET_FIELDS,
        vol.Optional(CONF_OPTIONS, default=dict): {vol.Optional(CONF_ID): cv.string},
    }
)
_KINDS: dict[str, Callable[[dict[str, Any]], bool]] = {
    "countdown_finished": lambda event: event["type"] == "finished" and "countdown" in event,
    "notification_dismissed": lambda event: event["type"] == "dismissed" and "page" not in event,
    "notification_finished": lambda event: event["type"] == "finished" and "countdown" not in event,
}


class EventTrigger(Trigger):
    """Fires on one kind of the bridge's events. Without a target, it fires for any display."""

    @classmethod
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        """Accept a target and an id, both optional."""
        return dict(_SCHEMA(config))

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        """Store the kind of event, the target and the id."""
        super().__init__(hass, config)
        self._kind = config.key.removeprefix(f"{DOMAIN}.")
        self._target = config.target
        self._id = (config.options or {}).get(CONF_ID, "").strip()

    # Releases after 2026.2 also pass `did_not_trigger`.
    async def async_attach_runner(
        self, run_action: TriggerActionRunner, did_not_trigger: object = None
    ) -> CALLBACK_TYPE:
        """Listen. The target is looked up for each event, so it follows areas and labels."""

        @callback
        def on_event(display: Display, event: dict[str, Any]) -> None:
            if _KINDS[self._kind](event) and self._matches(display, event):
                variables = {
                    "display": display.info.name,
                    "notification_id": event.get("id"),  # `trigger.id` is the automation's own
                    "page": event.get("page"),
                }
                run_action(variables, f"{self._kind.replace('_', ' ')} on {display.info.name}")

        return async_dispatcher_connect(self._hass, ANY_EVENT, on_event)

    def _matches(self, display: Display, event: dict[str, Any]) -> bool:
        if self._id and self._id not in (event.get("id"), event.get("page")):
            return False
        return not self._target or any(
            display_id(entity) == display.unique_id
            for entity in async_targeted(self._hass, self._target)
        )


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """List the triggers."""
    return dict.fromkeys(_KINDS, EventTrigger)
