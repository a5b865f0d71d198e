"""The sequence of a display's pages: moving them, deleting them, and putting them back."""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from homeassistant.config_entries import ConfigSubentry
from homeassistant.util.hass_dict import HassKey

from ..bridge import Bridge
from ..const import DOMAIN
from ..display import Display
from ..errors import validation_error
from ..pages.model.settings import Settings
from ..payloads import owner_of
from ..values import parse_number
from .order import Place, orders_for


class _Deleted(NamedTuple):
    subentry: ConfigSubentry
    display: str  # its unique id
    after: list[str]  # the names of the pages that played before it, deleted ones included


_DELETED: HassKey[deque[_Deleted]] = HassKey(f"{DOMAIN}_deleted_pages")
_UNDO_LIMIT = 32


def stored_pages(bridge: Bridge, display: Display) -> list[ConfigSubentry]:
    """Return a display's subentries, indicators included."""
    subentries = bridge.entry.subentries.values()
    return [subentry for subentry in subentries if subentry.data["display"] == display.info.id]


def _by_name(bridge: Bridge, display: Display) -> dict[str, ConfigSubentry]:
    pages = stored_pages(bridge, display)
    return {page.data["name"]: page for page in pages if not Settings.read(page.data).is_indicator}


def places(bridge: Bridge, display: Display) -> dict[str, Place]:
    """Return our pages and all others by name, in playing order."""
    ours = _by_name(bridge, display)
    found = {
        name: Place(int(parse_number(page.data.get("order")) or 0), rank, is_ours=True)
        for rank, (name, page) in enumerate(ours.items())
    }
    if state := display.state:
        for name in state.pages:
            if name not in ours and (state.is_from_file(name) or not owner_of(name, ours)):
                order = state.page_details.get(name, {}).get("order", 0)
                found[name] = Place(order, len(found), is_ours=False)
    return dict(sorted(found.items(), key=lambda item: item[1]))


def reorder(bridge: Bridge, display: Display, names: Iterable[str]) -> None:
    """Play a display's pages in the sequence of their names."""
    ours, present = _by_name(bridge, display), places(bridge, display)
    wanted = {name: present[name] for name in names if name in present}
    for name, order in zip(wanted, orders_for(list(wanted.values())), strict=True):
        if order != present[name].order:
            data = {**ours[name].data, "order": order}
            bridge.hass.config_entries.async_update_subentry(bridge.entry, ours[name], data=data)


def delete(bridge: Bridge, display: Display, subentry: ConfigSubentry) -> None:
    """Delete a page, and remember it and its place for `restore`."""
    deleted = bridge.hass.data.setdefault(_DELETED, deque(maxlen=_UNDO_LIMIT))
    names = list(places(bridge, display))
    for earlier in reversed(deleted):
        if earlier.display == display.unique_id and earlier.subentry.data["name"] not in names:
            names = _put_back(names, earlier)
    after = list(takewhile(lambda name: name != subentry.data["name"], names))
    deleted.append(_Deleted(subentry, display.unique_id, after))
    bridge.hass.config_entries.async_remove_subentry(bridge.entry, subentry.subentry_id)


def restore(bridge: Bridge, display: Display, page_id: str) -> None:
    """Undo the deletion of a page, unless another page has taken its name since."""
    deleted = bridge.hass.data.get(_DELETED, ())
    by_id = {one.subentry.subentry_id: one for one in deleted if one.display == display.unique_id}
    taken = {Settings.read(page.data).address for page in stored_pages(bridge, display)}
    page = by_id.get(page_id)
    if not page or (settings := Settings.read(page.subentry.data)).address in taken:
        raise validation_error("cannot_undo")
    bridge.hass.config_entries.async_add_subentry(bridge.entry, page.subentry)
    if not settings.is_indicator:
        reorder(bridge, display, _put_back(list(places(bridge, display)), page))


def _put_back(names: Sequence[str], page: _Deleted) -> list[str]:
    """Place a page's name after the nearest of those that came before it."""
    own = page.subentry.data["name"]
    others = [name for name in names if name != own]
    index = next((others.index(name) + 1 for name in reversed(page.after) if name in others), 0)
    return [*others[:index], own, *others[index:]]
