"""Each language's names of days and months, and its date format, from CLDR.

Babel is large, so it is imported only for a language other than American English.
"""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from ...errors import BadValueError, quoted

_ENGLISH = "january february march april may june july august september october november december"
_US_DATE = "%m/%d/%y"
# strftime has the English names. The Japanese ones would be transliterated as Chinese.
_ENGLISH_NAMES = ("en", "ja")
_CLDR_FIELDS = {"d": "%-d", "dd": "%d", "M": "%-m", "MM": "%m", "yy": "%y"}
_LANGUAGES_OF_DATE = ("de", "fr", "es", "nl", "it", "pt")


class _Language(NamedTuple):
    names: dict[tuple[str, str], tuple[str, ...]]  # by strftime letter and CLDR context
    date: str  # the strftime format for %x


def check_language(language: str) -> str:
    """Refuse a language that is not known."""
    _load(language := language.strip())
    return language


def expanded(pattern: str, language: str) -> str:
    """Spell out the directives of a strftime format that stand for a whole date."""
    date = _load(language).date
    formats = {"x": date, "D": _US_DATE, "F": "%Y-%m-%d"}
    if date != _US_DATE:
        formats["c"] = f"%a {date} %H:%M:%S"
    return re.sub(
        r"%([-_0^]?)(.)", lambda directive: formats.get(directive[2], directive[0]), pattern
    )


def with_names(pattern: str, language: str, moment: datetime) -> str:
    """Write the day's and the month's names into a strftime format."""
    if not (names := _load(language).names):
        return pattern
    # Many languages inflect a month's name beside the day's number.
    context = "format" if re.search(r"%[-_0^]?[de]", pattern) else "stand-alone"

    def named(directive: re.Match[str]) -> str:
        letter = directive[2].replace("h", "b")
        if letter not in "aAbB":
            return directive[0]
        name = names[letter, context][moment.weekday() if letter in "aA" else moment.month - 1]
        return (name.upper() if directive[1] == "^" else name).replace("%", "%%")

    return re.sub(r"%([-_0^]?)(.)", named, pattern)


def month_number(words: Sequence[str], language: str | None) -> int | None:
    """Find the month among the lower-case words of a date. It follows the day's name."""
    for word in words[-1:]:
        for one in dict.fromkeys(("en", language or "en", *_LANGUAGES_OF_DATE)):
            names = _load(one).names
            lists = [its for (letter, _), its in names.items() if letter in "bB"]
            for months in lists or [tuple(_ENGLISH.split())]:
                found = [at for at, name in enumerate(months, 1) if name.lower().startswith(word)]
                if len(found) == 1:
                    return found[0]
    return None


@lru_cache(maxsize=32)
def _load(language: str) -> _Language:
    tag = re.fullmatch(
        r"([a-zA-Z]{2,3})((?:[-_][a-zA-Z0-9]{2,8}){0,2})(?:\.[\w-]{1,16})?", language
    )
    if tag and tag[1].lower() == "en" and tag[2][1:].upper() in ("", "US"):
        return _Language({}, _US_DATE)
    if tag:
        from babel import Locale, UnknownLocaleError, localedata

        for attempt in (tag[1] + tag[2].replace("-", "_"), tag[1]):
            try:
                locale = Locale.parse(attempt)
            except (UnknownLocaleError, ValueError):
                continue
            tables = {"a": locale.days, "b": locale.months}
            names = {
                (key, context): tuple(
                    name.rstrip(".") for _, name in sorted(table[context][width].items())
                )
                for letter, table in tables.items()
                for key, width in ((letter, "abbreviated"), (letter.upper(), "wide"))
                for context in ("format", "stand-alone")
            }
            date = _as_strftime(locale.date_formats["short"].pattern)
            # Babel would keep all of every locale that was ever loaded, about 1 MiB each.
            getattr(localedata, "_cache", {}).clear()
            return _Language({} if locale.language in _ENGLISH_NAMES else names, date)
    raise BadValueError(f"must be a language's code, such as de or pt-BR, not {quoted(language)}")


def _as_strftime(cldr: str) -> str:
    """Convert a short date such as dd.MM.yy. Words and eras in it are left out."""
    fields = re.findall(r"(d+|M+|y+)([./ -]*)", re.sub("'.*?'", "", cldr))
    return "".join(
        _CLDR_FIELDS.get(field, "%Y" if "y" in field else "%m") + (mark.strip() or "/")
        for field, mark in fields
    ).rstrip("/ -")
