"""Add a bridge: confirm a discovered bridge, or search for a bridge under another prefix."""

import asyncio
import re
from contextlib import suppress
from typing import Any

import voluptuous as vol
from homeassistant.components import mqtt
from homeassistant.components.mqtt.models import ReceiveMessage
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo

from .const import CONF_BRIDGE, CONF_PREFIX, DEFAULT_PREFIX, DOMAIN, SUBENTRY_PAGE
from .models import ID_PATTERN, BridgeInfo
from .pages.authoring.flow import PageFlow

SEARCH_SECONDS = 5
LATE_MESSAGE_SECONDS = 0.3  # MQTT does not mark the last of the retained messages

_ADDRESS_SCHEMA = vol.Schema(
    {vol.Required(CONF_PREFIX, default=DEFAULT_PREFIX): str, vol.Optional(CONF_BRIDGE): str}
)


async def _async_find_bridges(hass: HomeAssistant, prefix: str, bridge: str) -> list[str]:
    """List the bridges whose `info` the broker holds."""
    found: set[str] = set()
    first = asyncio.Event()

    @callback
    def on_info(message: ReceiveMessage) -> None:
        with suppress(ValueError):
            BridgeInfo.parse(message.payload)
            found.add(message.topic.split("/")[-2])
            first.set()

    topic = f"{prefix}/{bridge or '+'}/info"
    unsubscribe = await mqtt.async_subscribe(hass, topic, on_info, encoding=None)
    try:
        with suppress(TimeoutError):
            await asyncio.wait_for(first.wait(), SEARCH_SECONDS)
            await asyncio.sleep(LATE_MESSAGE_SECONDS)
    finally:
        unsubscribe()
    return sorted(found)


class ScdConfigFlow(ConfigFlow, domain=DOMAIN):
    """One entry for each bridge."""

    VERSION = 2

    _prefix: str
    _bridges: list[str]

    @classmethod
    @callback
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        """Offer pages."""
        return {SUBENTRY_PAGE: PageFlow}

    async def async_step_mqtt(self, discovery_info: MqttServiceInfo) -> ConfigFlowResult:
        """Discover a bridge from its `info` message."""
        self._prefix, bridge, _ = discovery_info.topic.rsplit("/", 2)
        try:
            info = BridgeInfo.parse(discovery_info.payload)
        except ValueError:
            info = None
        if info is None or not re.match(ID_PATTERN, bridge):
            return self.async_abort(reason="invalid_discovery_info")
        await self.async_set_unique_id(f"{self._prefix}/{bridge}")
        self._abort_if_unique_id_configured()
        self._bridges = [bridge]
        self.context["title_placeholders"] = {"name": bridge}
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask before adding a discovered bridge."""
        if user_input is not None:
            return await self._async_finish(self._bridges[0])
        placeholders = {"bridge": self._bridges[0]}
        return self.async_show_form(step_id="confirm", description_placeholders=placeholders)

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask where the bridge is."""
        return await self._async_step_address("user", user_input, {})

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Follow a bridge to another prefix or id, keeping its entities and pages."""
        known = dict(self._get_reconfigure_entry().data)
        return await self._async_step_address("reconfigure", user_input, known)

    async def async_step_choose(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask which of several bridges is meant."""
        if user_input is not None:
            return await self._async_finish(user_input[CONF_BRIDGE])
        schema = vol.Schema({vol.Required(CONF_BRIDGE): vol.In(self._bridges)})
        return self.async_show_form(step_id="choose", data_schema=schema)

    async def _async_step_address(
        self, step_id: str, user_input: dict[str, Any] | None, known: dict[str, Any]
    ) -> ConfigFlowResult:
        if not await mqtt.async_wait_for_mqtt_client(self.hass):
            return self.async_abort(reason="mqtt_not_ready")
        errors = {}
        if user_input is not None:
            self._prefix = user_input[CONF_PREFIX].strip().strip("/")
            bridge = user_input.get(CONF_BRIDGE, "").strip()
            if (
                not re.fullmatch(r"[^+#$][^+#]{0,199}", self._prefix)
                or not self._prefix.isprintable()
            ):
                errors[CONF_PREFIX] = "invalid_prefix"
            elif bridge and not re.match(ID_PATTERN, bridge):
                errors[CONF_BRIDGE] = "invalid_bridge"
            elif not mqtt.is_connected(self.hass):
                errors["base"] = "cannot_connect"
            elif found := await _async_find_bridges(self.hass, self._prefix, bridge):
                added = self._async_current_ids(include_ignore=False)
                if self.source == SOURCE_RECONFIGURE:
                    added.discard(self._get_reconfigure_entry().unique_id)
                self._bridges = [key for key in found if f"{self._prefix}/{key}" not in added]
                if len(self._bridges) > 1:
                    return await self.async_step_choose()
                return await self._async_finish((self._bridges or found)[0])
            else:
                errors["base"] = "no_bridge"
        schema = self.add_suggested_values_to_schema(_ADDRESS_SCHEMA, user_input or known)
        return self.async_show_form(step_id=step_id, data_schema=schema, errors=errors)

    async def _async_finish(self, bridge: str) -> ConfigFlowResult:
        data = {CONF_PREFIX: self._prefix, CONF_BRIDGE: bridge}
        unique_id = f"{self._prefix}/{bridge}"
        await self.async_set_unique_id(unique_id, raise_on_progress=False)
        if self.source != SOURCE_RECONFIGURE:
            self._abort_if_unique_id_configured()
            return self.async_create_entry(title=bridge, data=data, description="next_steps")

        entry = self._get_reconfigure_entry()
        if unique_id != entry.unique_id:
            self._abort_if_unique_id_configured()
        # Under its new id, the bridge will have been discovered as a new bridge.
        for flow in self._async_in_progress(match_context={"unique_id": unique_id}):
            self.hass.config_entries.flow.async_abort(flow["flow_id"])
        title = bridge if entry.title == entry.data[CONF_BRIDGE] else entry.title
        return self.async_update_and_abort(entry, unique_id=unique_id, title=title, data=data)
