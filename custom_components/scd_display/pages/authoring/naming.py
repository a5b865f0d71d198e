"""The names of pages: the `name` that actions use, and the title that a person reads."""

from collections.abc import Container
from itertools import chain, count
from textwrap import shorten

from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.translation import async_get_translations

from ...bridge import Bridge
from ...const import DOMAIN
from ..kinds import KINDS
from ..kinds.shared.base import Translate
from ..model.settings import LONGEST_NAME_STEM, Settings

RESERVED_NAMES = ("next", "previous", "*")  # `show_page` and `pin_page` give these a meaning
_LONGEST_DETAILS = 60


def free_name(stem: str, taken: Container[str]) -> str:
    """Return the stem, or the stem with the first number that makes it unique."""
    stem = stem[:LONGEST_NAME_STEM]
    names = chain([stem], (f"{stem}_{number}" for number in count(2)))
    return next(name for name in names if name not in taken and name not in RESERVED_NAMES)


def display_name(bridge: Bridge, display_id: str) -> str:
    """Return the name of a display's device, which the user may have changed."""
    identifier = (DOMAIN, f"{bridge.entry.entry_id}_{display_id}")
    devices = dr.async_entries_for_config_entry(dr.async_get(bridge.hass), bridge.entry.entry_id)
    names = (dev.name_by_user or dev.name for dev in devices if identifier in dev.identifiers)
    return next(names, None) or display_id


async def async_translator(hass: HomeAssistant) -> Translate:
    """Return the function that gives a selector's option in Home Assistant's language."""
    words = await async_get_translations(hass, hass.config.language, "selector", [DOMAIN])
    prefix = f"component.{DOMAIN}.selector"
    return lambda selector, option: words.get(f"{prefix}.{selector}.options.{option}", option)


async def async_describe(hass: HomeAssistant, page: Settings) -> str:
    """Return a title such as `Garden temperature (chart)`."""
    if not (kind := KINDS.get(page.kind)):
        return page.name
    translate = await async_translator(hass)
    try:
        subject, details = kind.title(hass, page, translate)
    except (TypeError, AttributeError):  # a page with broken settings still needs a title
        return page.name
    details = [*details, translate("title", "alert") if page.alert else ""]
    detail = shorten(", ".join(filter(None, details)), _LONGEST_DETAILS, placeholder="…")
    return f"{subject} ({detail})" if detail else subject or page.name
