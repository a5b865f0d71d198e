"""What the pages of a bridge keep across a restart of Home Assistant."""

import re
from collections.abc import Callable
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ...const import DOMAIN
from .settings import PageAddress, Settings


def replace_entity_id(stored: Any, old: str, new: str) -> Any:
    """Return stored data with an entity's new id in place of its old id, also in templates."""
    if isinstance(stored, str) and old in stored:
        return re.sub(rf"\b{re.escape(old)}\b", new, stored)
    if isinstance(stored, dict):
        return {key: replace_entity_id(part, old, new) for key, part in stored.items()}
    if isinstance(stored, list):
        return [replace_entity_id(part, old, new) for part in stored]
    return stored


class AddressStore(Store[list[list[str]]]):
    """The addresses of our pages, so that a page deleted while the bridge is away goes later."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        super().__init__(hass, 2, f"{DOMAIN}.{entry.entry_id}")

    async def async_load_addresses(self) -> set[PageAddress]:
        """Read the addresses."""
        return {PageAddress(*row) for row in await self.async_load() or []}

    async def async_save_addresses(self, addresses: set[PageAddress]) -> None:
        """Write the addresses."""
        await self.async_save([list(address) for address in sorted(addresses)])

    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: list[list[str]]
    ) -> list[list[str]]:
        """Read the file of 0.1.0, where a row was a display and a page's name."""
        if old_major_version != 1:
            raise NotImplementedError
        return [[display, "page", name] for display, name in old_data]


class Memory:
    """What one page knows that the states do not say, such as that a wash has ended."""

    def __init__(self, on_change: Callable[[], None] = lambda: None) -> None:
        """Without `on_change` nothing is saved, as in a preview."""
        self.subject: list[Any] = []  # the settings that the data is about
        self.data: dict[str, Any] = {}
        self._on_change = on_change

    @callback
    def async_set(self, data: dict[str, Any]) -> None:
        """Replace the data, and save it if it differs."""
        if data != self.data:
            self.data = data
            self._on_change()

    @callback
    def async_update(self, **values: Any) -> None:
        """Change some keys of the data. An empty value deletes its key."""
        self.async_set({key: value for key, value in (self.data | values).items() if value})


class MemoryStore(Store[dict[str, dict[str, Any]]]):
    """The memory of each page, by the id of its subentry."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        super().__init__(hass, 1, f"{DOMAIN}.{entry.entry_id}.memory")
        self._entry = entry
        self.memories: dict[str, Memory] = {}

    async def async_load_memories(self) -> None:
        """Read the file."""
        for key, record in (await self.async_load() or {}).items():
            memory = self.memories[key] = Memory(self._save)
            memory.subject, memory.data = record["subject"], record["data"]

    @callback
    def async_match(self, pages: dict[str, Settings]) -> None:
        """Give each page a memory. A page that is switched off or changes its subject forgets."""
        for key in self.memories.keys() - pages.keys():
            self.memories.pop(key).async_set({})
        for key, page in pages.items():
            memory = self.memories.setdefault(key, Memory(self._save))
            subject = [
                page.entity_id,
                page.what,
                page.target,
                page.template,
                page.alert,
                page.enabled,
            ]
            before, memory.subject = memory.subject, subject
            # Another target is no reason to forget a fire that has destroyed its sensor.
            if before[:2] + before[3:] != subject[:2] + subject[3:]:
                memory.async_set({})

    @callback
    def async_rename(self, key: str, old: str, new: str) -> None:
        """Put an entity's new id into a page's memory."""
        if memory := self.memories.get(key):
            memory.subject = replace_entity_id(memory.subject, old, new)
            memory.async_set(replace_entity_id(memory.data, old, new))

    @callback
    def _save(self) -> None:
        records = {
            key: {"subject": memory.subject, "data": memory.data}
            for key, memory in self.memories.items()
            if memory.data
        }
        self._entry.async_create_task(self.hass, self.async_save(records))
