"""The dialog's form for the suggested pages, which says what each would show right now."""

from homeassistant.helpers import selector

from ...bridge import Bridge
from ..kinds.shared.base import entity_name
from ..model.content import ContentKeys
from ..model.settings import SummaryType
from .forms import Field
from .naming import async_translator
from .suggested import Suggestion, async_showing_now


async def async_checklist(bridge: Bridge, offers: list[Suggestion]) -> list[Field]:
    """Return the field `pages`, and the field `members` if any summary has something to say."""
    translate = await async_translator(bridge.hass)
    pages, members = {}, {}
    for offer in offers:
        title = translate("suggested", offer.group)
        title = f"{title}: {offer.entity.name}" if offer.entity else title
        messages = await async_showing_now(bridge, offer)
        says = ", ".join(filter(None, (_in_words(one.content) for one in messages[:3])))
        says += ", …" if messages[3:] else ""
        pages[offer.key] = f"{title} ({translate('title', 'now')}: {says})" if says else title
        if offer.ticked and offer.group in SummaryType:
            for one in messages:
                name = entity_name(bridge.hass, one.entity_id)
                members[f"{offer.group}:{one.entity_id}"] = f"{_in_words(one.content)} ({name})"
    fields = [_ticks("pages", pages, [offer.key for offer in offers if offer.ticked])]
    return [*fields, _ticks("members", members, list(members))] if members else fields


def _ticks(name: str, labels: dict[str, str], ticked: list[str]) -> Field:
    options = [selector.SelectOptionDict(value=key, label=label) for key, label in labels.items()]
    mode = selector.SelectSelectorMode.LIST
    return Field(
        name, selector.SelectSelector({"options": options, "multiple": True, "mode": mode}), ticked
    )


def _in_words(content: ContentKeys) -> str:
    return (
        f"{content.get('text', '')} {content.get('value') or ''}{content.get('unit', '')}".strip()
    )
