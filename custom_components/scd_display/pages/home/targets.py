"""The entities that a target reaches: through groups, devices, areas, floors and labels."""

from collections.abc import Iterable, Mapping
from typing import Any

from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

type Target = Mapping[str, Any]


def group_members(state: State | None) -> list[str]:
    """Return the entities that a group lists."""
    if state is None or state.domain == "scene":  # a scene lists the entities that it sets
        return []
    listed = state.attributes.get(ATTR_ENTITY_ID) or state.attributes.get("group_entities")
    return list(map(str, listed)) if isinstance(listed, list | tuple | set) else []


def with_group_members(hass: HomeAssistant, entity_ids: Iterable[str]) -> set[str]:
    """Add the members of each group, and of the groups among those."""
    found, waiting = set[str](), list(entity_ids)
    while waiting:
        if (entity_id := waiting.pop()) not in found:
            found.add(entity_id)
            waiting += group_members(hass.states.get(entity_id))
    return found


def resolve(hass: HomeAssistant, target: Target) -> set[str]:
    """Return all entities of a target. Home Assistant's helper skips hidden and diagnostic ones."""
    selection = TargetSelection(dict(target))
    selected = async_extract_referenced_entity_ids(hass, selection, False)
    registry, devices = er.async_get(hass), dr.async_get(hass)
    entries = [
        e for key in selected.referenced_areas for e in er.async_entries_for_area(registry, key)
    ]
    entries += [e for key in selection.label_ids for e in er.async_entries_for_label(registry, key)]
    named_devices = selection.device_ids | {
        device.id
        for key in selection.label_ids
        for device in dr.async_entries_for_label(devices, key)
    }
    for key in selected.referenced_devices | named_devices:
        # An area reaches its devices, but not those of their entities that are in another area.
        of_device = er.async_entries_for_device(registry, key)
        entries += [entry for entry in of_device if key in named_devices or not entry.area_id]
    found = selected.referenced | selected.indirectly_referenced
    found = with_group_members(hass, found | {entry.entity_id for entry in entries})
    return found - resolve(hass, excluded) if (excluded := target.get("exclude")) else found
