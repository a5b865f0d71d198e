"""The words and formats of Home Assistant's language and country.

The words are data, in one file for each language in `wordings/`. Each file has four parts:

- `states`: the wordings of each state, from long to short. The last fits on four characters,
  unless it would then pass for another thing's. `entity_types.py` says which group of states an
  entity uses.
- `words`: the wordings of other words, such as `today` and `done`.
- `name_words`: words that we know in the names of entities, by subject. The first word for a kind
  of entity is that kind's name.
- `short_forms`: what people write for a long word, such as `Bath`.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from babel import Locale, UnknownLocaleError
from babel.numbers import get_currency_precision, get_decimal_symbol
from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ...const import DOMAIN

_FOLDER = Path(__file__).with_name("wordings")
_LAST_CYRILLIC_LETTER = "\u052f"  # Latin and Greek come before it


@dataclass(frozen=True)
class Language:
    """How a display says things in one language and country."""

    code: str  # as the bridge names it
    locale: Locale  # for dates and money
    twelve_hours: bool
    decimal_comma: bool
    own: Mapping[str, Any]  # the language's file, or empty if it has none
    english: Mapping[str, Any]

    def state_words(self, group: str, state: str) -> list[str]:
        """Return a state's wordings from long to short, or none if the language has none."""
        return list(self.own.get("states", {}).get(group, {}).get(state, ()))

    def words(self, key: str) -> list[str]:
        """Return a word's wordings from long to short, in English if the language has no file."""
        return list((self.own or self.english)["words"][key])

    def kind_word(self, subject: str) -> str:
        """Return the name of a kind of entity, in English if the language has no file."""
        return str((self.own or self.english)["name_words"][subject][0])


_LANGUAGES: HassKey[dict[tuple[str, str | None], Language]] = HassKey(f"{DOMAIN}_languages")


async def async_language(hass: HomeAssistant) -> Language:
    """Return the words for Home Assistant's language and country. It is read from files once."""
    known, key = hass.data.setdefault(_LANGUAGES, {}), (hass.config.language, hass.config.country)
    if key not in known:
        known[key] = await hass.async_add_executor_job(_load, *key)
    return known[key]


def _load(language: str, country: str | None) -> Language:
    general = _parse_locale(language) or Locale("en")
    # The region of `es-419` is all of Latin America, so the country says more.
    stem = general.language if (general.territory or "").isdigit() else language
    regional = _parse_locale(f"{stem}-{country}") or general
    # 24 hours take less room, so only a country can ask for 12.
    time_pattern = regional.time_formats["short"].pattern.partition("'")[0]
    get_currency_precision("EUR")  # reads Babel's table of currencies, outside the event loop
    return Language(
        code=regional.language,
        locale=regional if _has_readable_names(regional) else _with_data(Locale("en")),
        twelve_hours="h" in time_pattern and country is not None and regional.territory == country,
        # English keeps its point in Germany, and Spanish loses its comma in Mexico.
        decimal_comma=get_decimal_symbol(general) == get_decimal_symbol(regional) == ",",
        own=_read_words(general.language),
        english=_read_words("en"),
    )


def _parse_locale(name: str) -> Locale | None:
    with suppress(UnknownLocaleError, ValueError):
        return Locale.parse(name, sep="-")
    return None


def _has_readable_names(locale: Locale) -> bool:
    """The font would spell the weekdays of other scripts, such as Japanese, as nonsense."""
    return max("".join(locale.days["format"]["abbreviated"].values())) <= _LAST_CYRILLIC_LETTER


def _with_data(locale: Locale) -> Locale:
    """Make Babel read the locale's file now, outside the event loop."""
    get_decimal_symbol(locale)
    return locale


def all_wordings() -> list[dict[str, Any]]:
    """Read the file of each language. This blocks."""
    return [_read_words(path.stem) for path in sorted(_FOLDER.glob("[a-z]*.json"))]


def _read_words(language: str) -> dict[str, Any]:
    path = _FOLDER / f"{language}.json"
    return json.loads(path.read_bytes()) if path.exists() else {}
