"""The names of pages: the `name` that actions use, and the title that a person reads."""

import re
from collections.abc import Container, Mapping
from itertools import chain, count
from textwrap import shorten
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import floor_registry as fr
from homeassistant.helpers import label_registry as lr
from homeassistant.helpers.translation import async_get_translations

from ...bridge import Bridge
from ...const import DOMAIN
from ..model.settings import Kind, Settings, ShowAs

CLOCK_EXAMPLES = {
    "%H:%M": "14:05",
    "%-I:%M": "2:05",
    "%H:%M:%S": "14:05:09",
    "%a %H:%M": "Mon 14:05",
    "%a %-d %b": "Mon 21 Dec",
}
_PLAIN_CLOCKS = ("%H:%M", "%-I:%M")
_RESERVED_NAMES = ("next", "previous")  # `show_page` would take them for commands
_STEM_LENGTH = 50
_TITLE_LENGTH = 60


def name_stem(page: Mapping[str, Any]) -> str:
    """Return the start of the name that a page gets if the user gives none."""
    object_id = page.get("entity_id", "").partition(".")[2]
    return str(object_id or page.get("what") or page["kind"])[:_STEM_LENGTH]


def has_automatic_name(page: Mapping[str, Any]) -> bool:
    """Tell whether the page's name is of the form that we make up."""
    return bool(re.fullmatch(rf"{re.escape(name_stem(page))}(_\d+)?", page["name"]))


def free_name(stem: str, taken: Container[str]) -> str:
    """Return the stem, or the stem with the first number that makes it unique."""
    stem = stem[:_STEM_LENGTH]
    names = chain([stem], (f"{stem}_{number}" for number in count(2)))
    return next(name for name in names if name not in taken and name not in _RESERVED_NAMES)


def entity_name(hass: HomeAssistant, entity_id: str) -> str:
    """Return an entity's name, or its id while it has no state."""
    state = hass.states.get(entity_id)
    return state.name if state else entity_id


def display_name(bridge: Bridge, display_id: str) -> str:
    """Return the name of a display's device, which the user may have changed."""
    identifier = (DOMAIN, f"{bridge.entry.entry_id}_{display_id}")
    devices = dr.async_entries_for_config_entry(dr.async_get(bridge.hass), bridge.entry.entry_id)
    names = (dev.name_by_user or dev.name for dev in devices if identifier in dev.identifiers)
    return next(names, None) or display_id


async def _async_option_label(hass: HomeAssistant, selector: str, option: str) -> str:
    """Return the words for a selector's option, in Home Assistant's language."""
    words = await async_get_translations(hass, hass.config.language, "selector", [DOMAIN])
    return words.get(f"component.{DOMAIN}.selector.{selector}.options.{option}", option)


async def async_describe(hass: HomeAssistant, page: Settings) -> str:
    """Return a title such as `Garden temperature (chart)`."""

    async def word(key: str) -> str:
        return await _async_option_label(hass, "title", key)

    subject = entity_name(hass, page.entity_id) if page.entity_id else page.label
    details = [page.attribute.replace("_", " ")]
    if page.kind == Kind.SUMMARY:
        subject = await _async_option_label(hass, "what", page.what)
        details = _target_names(hass, page.target)
    elif page.kind == Kind.CLOCK:
        subject = await word(page.kind)
        example = "" if page.clock in _PLAIN_CLOCKS else CLOCK_EXAMPLES.get(page.clock, page.clock)
        details = [page.label or page.timezone or example]
    elif page.kind == Kind.TEMPLATE:
        subject = subject or _template_subject(hass, page)
        details = [await word(page.kind)]
    elif page.kind == Kind.INDICATOR:
        subject = subject or page.icon
        details = [await word(page.kind)]
    if page.show_as != ShowAs.VALUE:
        details.append(await word(page.show_as))
    if page.alert:
        details.append(await word("alert"))
    detail = shorten(", ".join(filter(None, details)), _TITLE_LENGTH, placeholder="…")
    return f"{subject} ({detail})" if detail else subject or page.name


def _template_subject(hass: HomeAssistant, page: Settings) -> str:
    """Return the name that the user gave, else the first entity's name, else the template."""
    if not has_automatic_name({"kind": page.kind, "name": page.name}):
        return page.name
    states = filter(None, map(hass.states.get, re.findall(r"(?=\b(\w+\.\w+))", page.template)))
    text = next((state.name for state in states), " ".join(page.template.split()))
    return text if len(text) <= _TITLE_LENGTH else f"{text[:_TITLE_LENGTH]}…"


def _target_names(hass: HomeAssistant, target: Mapping[str, Any]) -> list[str]:
    lookups = {
        "floor_id": fr.async_get(hass).async_get_floor,
        "area_id": ar.async_get(hass).async_get_area,
        "label_id": lr.async_get(hass).async_get_label,
        "device_id": dr.async_get(hass).async_get,
        "entity_id": hass.states.get,
    }
    found = (lookup(item) for key, lookup in lookups.items() for item in target.get(key, []))
    return [getattr(item, "name_by_user", None) or item.name or "" for item in found if item]
