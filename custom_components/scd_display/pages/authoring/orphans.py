"""Raise a repair issue for a page whose entity or display is gone for good."""

from typing import Any

from homeassistant.core import CALLBACK_TYPE, Event, EventStateChangedData, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.start import async_at_started

from ...bridge import Bridge
from ...const import DOMAIN
from ..home.availability import is_gone
from ..model.one_pass import OnePass
from ..model.settings import ENTITY_FIELDS


class Orphans:
    """Keeps the issues of one bridge's pages current. `repairs.py` has the flow that fixes one."""

    def __init__(self, bridge: Bridge) -> None:
        self._bridge = bridge
        self._issues: dict[str, dict[str, Any]] = {}
        self._entity_ids: set[str] = set()
        self._stop_tracking: CALLBACK_TYPE = lambda: None
        self._pass = OnePass(bridge.hass, bridge.entry, self._async_update)

    @callback
    def async_start(self) -> None:
        """Follow the entities and the displays until the entry is unloaded."""
        hass, entry, look = self._bridge.hass, self._bridge.entry, self._pass.async_request
        for stop in (
            entry.add_update_listener(self._pass.async_on_entry_update),
            async_at_started(hass, look),
            async_dispatcher_connect(hass, self._bridge.info_signal, look),
            hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, look, self._is_ours),
            lambda: self._stop_tracking(),
            lambda: self._replace_issues({}),
        ):
            entry.async_on_unload(stop)

    @callback
    def _is_ours(self, data: er.EventEntityRegistryUpdatedData) -> bool:
        return data["entity_id"] in self._entity_ids

    @callback
    def _on_state(self, event: Event[EventStateChangedData]) -> None:
        if not (event.data["old_state"] and event.data["new_state"]):
            self._pass.async_request()

    async def _async_update(self) -> None:
        bridge, hass, issues = self._bridge, self._bridge.hass, {}
        self._entity_ids = set()
        for key, page in bridge.entry.subentries.items():
            fields = {name: str(page.data[name]) for name in ENTITY_FIELDS if name in page.data}
            self._entity_ids.update(fields.values())
            gone = {name: value for name, value in fields.items() if is_gone(hass, value)}
            if (
                bridge.info
                and bridge.info.displays
                and page.data["display"] not in bridge.info.displays
            ):
                gone = {"display": page.data["display"]}
            if gone and page.data.get("enabled", True):
                field, value = next(iter(gone.items()))
                issues[f"orphan_{key}"] = {
                    "translation_key": "display_gone" if field == "display" else "entity_gone",
                    "translation_placeholders": {"page": page.title, "gone": value},
                    "data": {"entry_id": bridge.entry.entry_id, "page_id": key, "field": field},
                }
        self._stop_tracking()
        self._stop_tracking = async_track_state_change_event(hass, self._entity_ids, self._on_state)
        self._replace_issues(issues)

    def _replace_issues(self, issues: dict[str, dict[str, Any]]) -> None:
        hass, severity = self._bridge.hass, ir.IssueSeverity.WARNING
        for issue_id in self._issues.keys() - issues.keys():
            ir.async_delete_issue(hass, DOMAIN, issue_id)
        for issue_id, issue in issues.items():
            ir.async_create_issue(
                hass, DOMAIN, issue_id, is_fixable=True, severity=severity, **issue
            )
        self._issues = issues
