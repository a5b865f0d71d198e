"""Give a page another entity or display in place of one that is gone, or delete the page."""

from typing import Any

import voluptuous as vol
from homeassistant.components.repairs import RepairsFlow
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant

from .pages.authoring.forms import FIELDS, display_field, form_values
from .pages.authoring.saving import async_check_and_save


class OrphanFlow(RepairsFlow):
    """A menu with the two ways out."""

    def __init__(self, entry_id: str, page_id: str, field: str) -> None:
        self._entry_id, self._page_id, self._field = entry_id, page_id, field

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> Any:
        """Ask whether to keep the page."""
        entry = self.hass.config_entries.async_get_known_entry(self._entry_id)
        page = entry.subentries[self._page_id]
        return self.async_show_menu(
            step_id="init",
            menu_options=["replace", "delete"],
            description_placeholders={"page": page.title, "gone": page.data[self._field]},
        )

    async def async_step_replace(self, user_input: dict[str, Any] | None = None) -> Any:
        """Ask for the other entity or display, and check the page as its form would."""
        entry = self.hass.config_entries.async_get_known_entry(self._entry_id)
        if entry.state is not ConfigEntryState.LOADED or self._page_id not in entry.subentries:
            return self.async_abort(reason="page_gone")
        bridge, page, errors = entry.runtime_data, entry.subentries[self._page_id], {}
        if user_input:
            answers = form_values(page.data) | {self._field: user_input["other"]}
            if (await async_check_and_save(bridge, [answers], page, accept_warnings=True)).is_saved:
                return self.async_create_entry(data={})
            errors["other"] = "does_not_fit"
        field = display_field(bridge) if self._field == "display" else FIELDS[self._field]
        schema = vol.Schema({vol.Required("other"): field.selector})
        return self.async_show_form(step_id="replace", data_schema=schema, errors=errors)

    async def async_step_delete(self, user_input: dict[str, Any] | None = None) -> Any:
        """Delete the page."""
        entry = self.hass.config_entries.async_get_known_entry(self._entry_id)
        if self._page_id in entry.subentries:
            self.hass.config_entries.async_remove_subentry(entry, self._page_id)
        return self.async_create_entry(data={})


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, str]
) -> RepairsFlow:
    """Start the flow for an issue that `pages/authoring/orphans.py` has raised."""
    return OrphanFlow(**data)
