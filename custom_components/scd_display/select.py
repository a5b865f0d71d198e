"""The scroll mode and the pinned page."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import ScdConfigEntry
from .const import SCROLL_MODES
from .display import Display
from .entity import ScdEntity, async_add_for_each_display
from .models import DisplayState

PARALLEL_UPDATES = 0

SCROLL = SelectEntityDescription(
    key="scroll",
    translation_key="scroll",
    entity_category=EntityCategory.CONFIG,
    entity_registry_enabled_default=False,
    options=SCROLL_MODES,
)
PIN = SelectEntityDescription(key="pin", translation_key="pin")
NOT_PINNED = "none"
SHOWING = "*"  # in a command: whatever is showing; in the state: the text is pinned


async def async_setup_entry(
    hass: HomeAssistant, entry: ScdConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Set up the select entities."""
    async_add_for_each_display(entry, async_add_entities, ScdScrollMode, [SCROLL])
    async_add_for_each_display(entry, async_add_entities, partial(ScdPinnedPage, entry), [PIN])


class ScdScrollMode(ScdEntity, SelectEntity):
    """The scroll mode for long text. A page or a notification can set its own."""

    def _update_attributes(self, state: DisplayState) -> None:
        self._attr_current_option = state.scroll

    async def async_select_option(self, option: str) -> None:
        """Set the mode."""
        await self.display.async_request("set", {"scroll": option})


class _PinOptions(list[str]):
    """The listed options. Automations may also select `*`, or a page that is not listed."""

    def __init__(self, listed: Iterable[str], unlisted: Iterable[str] = ()) -> None:
        super().__init__(listed)
        self._unlisted = {SHOWING, *unlisted}

    def __contains__(self, option: object) -> bool:
        return super().__contains__(option) or option in self._unlisted


class ScdPinnedPage(ScdEntity, SelectEntity):
    """The page that the display stays on."""

    def __init__(
        self, entry: ScdConfigEntry, display: Display, description: SelectEntityDescription
    ) -> None:
        """Offer no page until the display has listed its pages."""
        super().__init__(display, description)
        self._entry = entry
        self._attr_options = [NOT_PINNED]

    @property
    def capability_attributes(self) -> dict[str, Any]:
        """Keep the real options out of the entity registry, which would store each change."""
        return {"options": [NOT_PINNED]}

    def _is_supported(self) -> bool:
        return self.display.capabilities.can_pin

    def _update_attributes(self, state: DisplayState) -> None:
        # A summary comes and goes, and each change of the options is a row in the recorder.
        owner = partial(self._entry.runtime_data.owner_of, self.display)
        pinned = state.pinned and owner(state.pinned)
        unlisted = self._summaries() - {pinned}
        text = [SHOWING] if state.has_text or pinned == SHOWING else []
        pages = dict.fromkeys(map(owner, state.visible_pages))
        listed = [_option(page) for page in pages if page not in unlisted]
        self._attr_options = _PinOptions([NOT_PINNED, *text, *listed], map(_option, state.pages))
        self._attr_current_option = _option(pinned) if pinned else NOT_PINNED
        self._attr_extra_state_attributes = {"options": list(self._attr_options)}

    def _summaries(self) -> set[str]:
        """Return the names of this display's summaries."""
        pages, here = (page.data for page in self._entry.subentries.values()), self.display.info.id
        return {page["name"] for page in pages if "what" in page and page["display"] == here}

    async def async_select_option(self, option: str) -> None:
        """Pin a page, or release the pin."""
        page = "" if option == NOT_PINNED else option.removeprefix("page/")
        await self.display.async_request("set/pin", page)


def _option(page: str) -> str:
    """Keep a page that is named like the first option apart from it. No name has a slash."""
    return f"page/{page}" if page == NOT_PINNED else page
