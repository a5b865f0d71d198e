"""Repair issues, based on a bridge's `info`."""

from homeassistant.components.mqtt import const as mqtt
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DISCOVERY
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .const import CONF_BRIDGE, DOMAIN, PROTOCOL
from .models import BridgeInfo
from .older_bridges import Capabilities

_SEVERITIES = {
    "protocol_too_new": ir.IssueSeverity.ERROR,
    "bridge_outdated": ir.IssueSeverity.WARNING,
    "discovery_on": ir.IssueSeverity.WARNING,
}


def _discovery_prefixes(hass: HomeAssistant) -> set[str]:
    """Return the discovery prefixes that Home Assistant reads. Others are for other systems."""
    return {
        options.get(mqtt.CONF_DISCOVERY_PREFIX, mqtt.DEFAULT_PREFIX)
        for entry in hass.config_entries.async_entries(mqtt.DOMAIN, include_ignore=False)
        if (options := {**entry.data, **entry.options}).get(CONF_DISCOVERY, mqtt.DEFAULT_DISCOVERY)
    }


def _current_issues(hass: HomeAssistant, info: BridgeInfo) -> dict[str, dict[str, str]]:
    if info.protocol > PROTOCOL:
        return {"protocol_too_new": {"protocol": str(info.protocol), "supported": str(PROTOCOL)}}
    found = {
        "bridge_outdated": Capabilities.of(info).is_outdated,
        "discovery_on": info.discovery_prefix in _discovery_prefixes(hass),
    }
    return {key: {} for key, applies in found.items() if applies}


@callback
def async_update_issues(hass: HomeAssistant, entry: ConfigEntry, info: BridgeInfo | None) -> None:
    """Create the issues that apply and delete the others. Without `info`, delete all."""
    issues = _current_issues(hass, info) if info else {}
    for key, severity in _SEVERITIES.items():
        issue_id = f"{key}_{entry.entry_id}"
        if key not in issues:
            ir.async_delete_issue(hass, DOMAIN, issue_id)
            continue
        ir.async_create_issue(
            hass,
            DOMAIN,
            issue_id,
            is_fixable=False,
            severity=severity,
            translation_key=key,
            translation_placeholders={"bridge": entry.data[CONF_BRIDGE], **issues[key]},
        )
