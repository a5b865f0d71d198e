"""A page whose form is open: its fields, and its preview."""

import asyncio
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import State

from ..bridge import Bridge
from ..display import Display
from ..pages.authoring.forms import async_fields, form_values
from ..pages.authoring.validation import CheckResult, async_check
from ..pages.home.entity_values import state_name
from ..pages.home.labels import label_offers, shorter_labels
from ..pages.kinds import KINDS
from ..pages.model.settings import Settings
from ..pages.model.status import Status
from ..pages.words.language import async_language
from .drawing import async_page_payload, entity_states, explain, is_hidden_in, neighbours

_MOST_STATES = 24
_SET_BY_THE_LISTS = ("display", "order", "enabled")


class Draft:
    """The answers of a form, which may be incomplete or wrong."""

    def __init__(
        self,
        bridge: Bridge,
        display: Display,
        answers: Mapping[str, Any],
        stored: ConfigSubentry | None,
    ) -> None:
        """With a `stored` page, the answers are only those that change it."""
        self.bridge, self.stored = bridge, stored
        self._hass, self._display = bridge.hass, display
        answers = (form_values(stored.data) if stored else {}) | dict(answers)
        if answers.get("kind") not in KINDS:
            raise vol.Invalid(f"a page's kind must be one of: {', '.join(KINDS)}")
        given = {key: value for key, value in answers.items() if key not in _SET_BY_THE_LISTS}
        self.answers = given | {"display": display.info.id}

    async def async_check(self) -> CheckResult:
        """Check the answers without asking the bridge."""
        return await async_check(self.bridge, self.answers, self.stored)

    async def async_fields(self) -> list[dict[str, Any]]:
        """Describe the fields that apply to the answers."""
        fields = [
            {
                "name": field.name,
                "selector": field.selector.serialize()["selector"],
                "required": field.required,
                "folded": field.folded,
                "default": field.default,
            }
            for field in await async_fields(self.bridge, self.answers)
            if field.name not in _SET_BY_THE_LISTS
        ]
        for field in fields:
            if field["name"] == "clock":
                formats = [option["value"] for option in field["selector"]["select"]["options"]]
                field["examples"] = {one: await self._async_clock_payload(one) for one in formats}
        return fields

    async def async_preview(self) -> dict[str, Any]:
        """Draw the page as it would be now. If it would scroll, look for a label that helps."""
        if not (settings := await self._async_settings()):
            return {}
        payload, status = await self._async_payload(settings)
        drawing = await self._display.async_preview(payload)
        reason, detail = explain(self._hass, settings, status)
        label = await self._async_shorter_label(settings) if drawing["scrolls"] else None
        return {"drawing": drawing, "reason": reason, "detail": detail, "shorter_label": label}

    async def async_preview_states(self) -> list[dict[str, Any]]:
        """Draw an entity's page in each state that the entity can have."""
        if not (settings := await self._async_settings()):
            return []

        async def describe(state: State) -> dict[str, Any]:
            return {
                "name": state_name(self._hass, state),
                "drawing": await self._async_draw(settings, state),
                "is_hidden": is_hidden_in(self._hass, settings, state),
            }

        states = entity_states(self._hass, settings)[:_MOST_STATES]
        return list(await asyncio.gather(*map(describe, states)))

    async def _async_settings(self) -> Settings | None:
        """Return the page as it would be stored, or None while there is nothing to draw."""
        page = Settings.read((await self.async_check()).pages[0])
        is_fixed_indicator = page.is_indicator and page.icon
        has_subject = page.entity_id or page.clock or page.template or page.what
        return page if has_subject or is_fixed_indicator else None

    async def _async_payload(
        self, settings: Settings, state: State | None = None
    ) -> tuple[dict[str, Any], Status]:
        replaces = Settings.read(self.stored.data) if self.stored else None
        return await async_page_payload(self.bridge, settings, state, replaces)

    async def _async_draw(self, settings: Settings, state: State | None = None) -> dict[str, Any]:
        payload, _ = await self._async_payload(settings, state)
        return await self._display.async_preview(payload)

    async def _async_clock_payload(self, clock: str) -> dict[str, Any]:
        settings = Settings(kind="clock", display=self._display.info.id, name="", clock=clock)
        return (await async_page_payload(self.bridge, settings))[0]

    async def _async_shorter_label(self, settings: Settings) -> str | None:
        """Return the longest label with which the page stands still, if there is one."""
        if not settings.label:
            return None  # the bridge has tried the automatic labels already
        language = await async_language(self._hass)
        offers = [*settings.label.split()[:1], *shorter_labels(settings.label)]
        if state := self._hass.states.get(settings.entity_id):
            offers += label_offers(self._hass, language, [state])[state.entity_id]
        taken = {page.label for page in neighbours(self.bridge, settings)}
        shorter = [label for label in dict.fromkeys(offers) if len(label) < len(settings.label)]
        for label in sorted(shorter, key=len, reverse=True):
            if label not in taken:
                drawing = await self._async_draw(replace(settings, label=label))
                if not drawing["scrolls"]:
                    return label
        return None
