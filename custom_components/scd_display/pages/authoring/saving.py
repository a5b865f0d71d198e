"""Check pages and store them as one step, so that two people cannot take the same name."""

import asyncio
from collections.abc import Mapping, Sequence
from typing import Any

from homeassistant.config_entries import ConfigSubentry
from homeassistant.util.hass_dict import HassKey

from ...bridge import Bridge
from ...const import DOMAIN
from .subentries import async_save
from .validation import CheckResult, async_ask_bridge, async_check_pages

_LOCK: HassKey[asyncio.Lock] = HassKey(f"{DOMAIN}_saving")


def saving_lock(bridge: Bridge) -> asyncio.Lock:
    """Return the lock to hold from the choice of a page's name until the page is stored."""
    return bridge.hass.data.setdefault(_LOCK, asyncio.Lock())


async def async_check_and_save(
    bridge: Bridge,
    pages: Sequence[Mapping[str, Any]],
    old: ConfigSubentry | None = None,
    *,
    accept_warnings: bool = False,
) -> CheckResult:
    """Add the pages that some answers describe, or change `old`, unless there is a problem."""
    async with saving_lock(bridge):
        checked = await async_check_pages(bridge, pages, old)

        def may_save() -> bool:
            return not checked.errors and (accept_warnings or not checked.warnings)

        if checked.pages and may_save():
            await async_ask_bridge(bridge, checked, old)
        if may_save():
            await async_save(bridge, checked.pages, old)
            checked.is_saved = True
    return checked
