"""A page with the time or the date."""

import re

from homeassistant.core import HomeAssistant

from ..model.content import ContentKeys, add_label_and_icon
from ..model.problems import Problem, Problems
from ..model.settings import Settings
from ..words.language import async_language
from .shared.base import COMMON_FIELDS, TURN_FIELDS, Builder, Neighbours, PageKind, Title, Translate

CLOCK_EXAMPLES = {
    "%H:%M": "14:05",
    "%-I:%M": "2:05",
    "%H:%M:%S": "14:05:09",
    "%a %H:%M": "Mon 14:05",
    "%a %-d %b": "Mon 21 Dec",
}
_PLAIN_CLOCKS = ("%H:%M", "%-I:%M")
# Clock formats as Java and JavaScript write them. The display would show these letters.
_FOREIGN_CLOCK_CODES = {
    "HH": "%H", "H": "%-H", "hh": "%I", "h": "%-I", "mm": "%M", "ss": "%S", "a": "%p", "A": "%p",
    "yyyy": "%Y", "YYYY": "%Y", "yy": "%y", "YY": "%y", "MMM": "%b", "MM": "%m", "M": "%-m",
    "dd": "%d", "DD": "%d", "d": "%-d", "D": "%-d", "ddd": "%a", "EEE": "%a",
}  # fmt: skip


class ClockBuilder(Builder):
    """Passes on the format, with Home Assistant's time zone and language."""

    async def async_content(self, neighbours: Neighbours = ()) -> ContentKeys:
        hass, settings = self._hass, self._settings
        clock = {
            "clock": settings.clock,
            "timezone": settings.timezone or hass.config.time_zone,
            "language": (await async_language(hass)).code,
            "blink_colon": settings.blink,
            "align": "center",
        }
        return add_label_and_icon(clock, [settings.label], settings.icon)


def _title(hass: HomeAssistant, page: Settings, translate: Translate) -> Title:
    example = "" if page.clock in _PLAIN_CLOCKS else CLOCK_EXAMPLES.get(page.clock, page.clock)
    return Title(translate("title", "clock"), [page.label or page.timezone or example])


def _errors(hass: HomeAssistant, page: Settings) -> Problems:
    if better := _corrected_clock(page.clock):
        yield "clock", Problem("not_a_format", better)


def _corrected_clock(text: str) -> str | None:
    """Return a format that works, if this format would be shown as letters or never change."""
    has_codes = "%" in text

    def convert(match: re.Match[str]) -> str:
        # Beside real codes, a single letter is meant as a letter, as in `%Hh%M`.
        is_letter = has_codes and len(match[0]) == 1
        return match[0] if is_letter else _FOREIGN_CLOCK_CODES.get(match[0], match[0])

    # After an hour, MM means the minutes, whichever case it was typed in.
    converted = re.sub(r"(?i)(?<=h:)mm(:ss)?\b", lambda match: match[0].lower(), text)
    converted = re.sub(r"%[-_0^#]?.|[^\W\d_]+", convert, converted)
    if has_codes:
        return converted if converted != text else None
    by_example = {example: clock for clock, example in CLOCK_EXAMPLES.items()}
    return converted if "%" in converted else by_example.get(text, "%H:%M")


def _checked_by_bridge(page: Settings) -> dict[str, str]:
    clock = "" if page.clock in CLOCK_EXAMPLES else page.clock
    return {key: text for key, text in (("clock", clock), ("timezone", page.timezone)) if text}


CLOCK = PageKind(
    name="clock",
    fields=("clock", "label"),
    folded_fields=("timezone", "blink", "icon", *TURN_FIELDS, *COMMON_FIELDS),
    builder=lambda hass, settings, _: ClockBuilder(hass, settings),
    title=_title,
    errors=_errors,
    checked_by_bridge=_checked_by_bridge,
    runs_on_bridge=True,
)
