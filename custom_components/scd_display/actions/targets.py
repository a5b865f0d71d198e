"""Find the displays in a target. Any entity of a display stands for all of it."""

from collections.abc import Iterable, Mapping
from typing import Any

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.const import ATTR_ENTITY_ID, CONF_EXCLUDE, ENTITY_MATCH_ALL, STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import Unauthorized, UnknownUser
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import target as core
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from ..const import LOGGER
from ..display import Display
from ..errors import offline_error, validation_error
from ..lookup import async_find_display, async_own_entity, display_id

TARGET_KEYS = {*map(str, cv.ENTITY_SERVICE_FIELDS), CONF_EXCLUDE}


def _with_members(hass: HomeAssistant, entity_ids: Iterable[str]) -> set[str]:
    """Add the members of groups, such as a light group, which core does not expand."""
    found, waiting = set[str](), list(entity_ids)
    while waiting:
        if (entity_id := waiting.pop()) in found:
            continue
        found.add(entity_id)
        if state := hass.states.get(entity_id):
            members = state.attributes.get("group_entities") or state.attributes.get(ATTR_ENTITY_ID)
            if isinstance(members, list | tuple):
                # A scene lists entities too, but none of its own domain.
                waiting += [one for one in members if str(one).startswith(f"{state.domain}.")]
    return found


def _referenced(hass: HomeAssistant, target: Mapping[str, Any]) -> set[str]:
    if target.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
        return set(er.async_get(hass).entities)
    selected = async_extract_referenced_entity_ids(hass, TargetSelection(dict(target)))
    return selected.referenced | selected.indirectly_referenced


def _own_entities(hass: HomeAssistant, entity_ids: set[str]) -> list[er.RegistryEntry]:
    expanded = sorted(_with_members(hass, entity_ids))
    return [entity for one in expanded if (entity := async_own_entity(hass, one))]


@callback
def async_targeted(hass: HomeAssistant, target: Mapping[str, Any]) -> list[er.RegistryEntry]:
    """Return our entities in a target, except those of any display that it excludes."""
    excluded_ids = _referenced(hass, target.get(CONF_EXCLUDE) or {})
    if extract_excluded := getattr(core, "async_extract_excluded_entity_ids", None):
        excluded_ids |= extract_excluded(hass, TargetSelection(dict(target)))  # hidden entities too
    excluded = {display_id(entity) for entity in _own_entities(hass, excluded_ids)}
    reached = _own_entities(hass, _referenced(hass, target))
    return [entity for entity in reached if display_id(entity) not in excluded]


async def _async_permitted(
    call: ServiceCall, entities: list[er.RegistryEntry]
) -> list[er.RegistryEntry]:
    """Check permissions as core does: `all` skips forbidden entities, and other targets raise."""
    if not call.context.user_id:
        return entities
    if not (user := await call.hass.auth.async_get_user(call.context.user_id)):
        raise UnknownUser(context=call.context)
    permitted = []
    for entity in entities:
        if user.permissions.check_entity(entity.entity_id, POLICY_CONTROL):
            permitted.append(entity)
        elif call.data.get(ATTR_ENTITY_ID) != ENTITY_MATCH_ALL:
            raise Unauthorized(
                context=call.context, entity_id=entity.entity_id, permission=POLICY_CONTROL
            )
    return permitted


async def async_reachable_displays(call: ServiceCall) -> list[Display]:
    """Return the target's available displays, and warn about the others.

    Raise an error if the target names a display that is unavailable, and reaches no other.
    """
    hass, named = call.hass, TargetSelection(dict(call.data))
    entities = await _async_permitted(call, async_targeted(hass, call.data))
    reachable: dict[str, Display] = {}
    unavailable: dict[str, str] = {}
    named_unavailable: list[str] = []
    for entity in entities:
        found = async_find_display(hass, entity)
        name = found[1].info.name if found else entity.entity_id
        if found and found[1].state and not entity.disabled:
            reachable[display_id(entity)] = found[1]
        elif entity.entity_id in named.entity_ids or entity.device_id in named.device_ids:
            named_unavailable.append(unavailable.setdefault(display_id(entity), name))
        elif not entity.disabled:
            unavailable.setdefault(display_id(entity), name)
    if named_unavailable and not reachable:
        raise offline_error(named_unavailable[0])
    if not entities and _names_only_others(call, named):
        raise validation_error("no_display")
    action = f"{call.domain}.{call.service}"
    if skipped := [name for key, name in unavailable.items() if key not in reachable]:
        LOGGER.warning(
            "%s skipped %r: unavailable. Check the bridge and the MQTT broker", action, skipped
        )
    elif not reachable:
        LOGGER.warning("%s did nothing: its target has no available display", action)
    return list(reachable.values())


def _names_only_others(call: ServiceCall, named: TargetSelection) -> bool:
    """Return whether the target is a mistake. An area, a label or `all` may simply be empty."""
    if named.area_ids or named.floor_ids or named.label_ids or call.data.get(CONF_EXCLUDE):
        return False
    # A group that is unavailable does not list its members.
    if any(call.hass.states.is_state(one, STATE_UNAVAILABLE) for one in named.entity_ids):
        return False
    return bool(named.device_ids or named.entity_ids - {ENTITY_MATCH_ALL})
