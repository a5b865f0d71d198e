"""Convert any text to cells: by the font, else by transliteration, else as a replacement glyph."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import lru_cache

from ...dots import Cells
from ...errors import BadValueError, quoted
from .font import DRAWN_AS, GLYPHS, ICONS
from .letters import ICON, Letters, drawn, joined

# Spelling a text out can make it 29 times as long, and all later work grows with that length.
MAX_CELLS = 1024
_REPLACEMENT = "\ufffd"
# An emoji can have an icon's name. The icons then stand in a text as private-use characters.
_ICON_KEYS = {name: chr(0xF0000 + number) for number, name in enumerate(ICONS)}
_CELLS = GLYPHS | {key: ICONS[name] for name, key in _ICON_KEYS.items()}
_AS_DRAWN = str.maketrans(DRAWN_AS | dict.fromkeys(_ICON_KEYS.values(), ICON))

_GREEK_WORD = re.compile("[\u0386-\u03ce\u1f00-\u1fff]{2,}")
# Spelt in plain digits, these would run into the number before them: 1½ is not 11/2.
_FRACTION = re.compile("(?<=[0-9])(?=[¼-¾⅐-⅟])")
_EXPONENT = re.compile("(?<=[0-9])[⁺⁻⁰¹²³⁴-⁹]+")

_WEEKDAYS = dict(
    zip("月火水木金土日", ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"), strict=True)
)
_JAPANESE_WEEKDAY = re.compile(
    r"([月火水木金土日])曜日?|(?<=[0-9日]) ?[(（]([月火水木金土日])[)）]"
)
_JAPANESE_DATE = re.compile(r"([0-9]{1,4}年)?[0-9]{1,2}月[0-9]{1,2}日|[0-9]{4}年[0-9]{1,2}月")
_JAPANESE_TIME = re.compile(r"([0-9]{1,2})時([0-9]{1,2})分")

_JOINER = "\u200d"
# Letters and symbols by category, yet they draw nothing or a blank.
_FILLERS = "\u115f\u1160\u3164\uffa0\ufffc"
_BLANK_BRAILLE = "\u2800"
_VOICING = {"\u3099": "゛", "\u309a": "゜"}


def check_glyph_name(name: str) -> str:
    """Refuse a name that could not be written as `:name:`."""
    if not re.fullmatch(r"[\w-]{1,32}", name):
        raise BadValueError(
            f"a glyph's name must be 1 to 32 letters, digits, - or _, not {quoted(name)}"
        )
    return name


def one_line(text: str) -> str:
    """Replace each line break, and the white space around it, by a space. Drop it at an end."""
    if text.isprintable():
        return text
    return " ".join(filter(None, re.split(r"\s*[\n\r\v\f\x85\u2028\u2029]\s*", text)))


def with_latin_dates(text: str) -> str:
    """Write Japanese dates, weekdays and times in digits and Latin letters.

    Transliteration would give the Chinese sounds of their characters.
    """
    text = _JAPANESE_WEEKDAY.sub(lambda day: _apart(day, _WEEKDAYS[day[1] or day[2]]), text)
    text = _JAPANESE_DATE.sub(lambda date: _apart(date, re.sub("[年月]", "/", date[0][:-1])), text)
    return _JAPANESE_TIME.sub(lambda time: _apart(time, f"{time[1]}:{time[2]:0>2}"), text)


def _apart(found: re.Match[str], new: str) -> str:
    """Put spaces around a replacement where it would touch a letter or a digit."""
    before, after = found.string[: found.start()][-1:], found.string[found.end() :][:1]
    return " " * before.isalnum() + new + " " * (after.isascii() and after.isalnum())


def text_cells(text: str, own_glyphs: Mapping[str, int], uppercase: bool = False) -> Cells:
    """Draw a text, one cell for each character that a reader would see."""
    return text_letters(text, own_glyphs, uppercase).cells


def text_letters(text: str, own_glyphs: Mapping[str, int], uppercase: bool = False) -> Letters:
    """Draw a text, and keep its characters. One that has too many ends in …."""
    text = one_line(text)
    parts: list[Letters] = []
    done, colon = 0, text.find(":")
    for name in text.split(":")[1:-1]:
        next_colon = colon + len(name) + 1
        icon = own_glyphs.get(name, ICONS.get(name))
        if icon is not None and colon >= done:
            parts += _plain_letters(text[done:colon], uppercase), drawn((icon,))
            done = next_colon + 1
        colon = next_colon
    letters = _plain_letters(text[done:], uppercase)
    letters = joined([*parts, letters]) if parts else letters
    return letters if len(letters) <= MAX_CELLS else letters[: MAX_CELLS - 1] + font_letters("…")


def font_letters(text: str) -> Letters:
    """Draw a text of which the font has every character."""
    return Letters(tuple(map(_CELLS.__getitem__, text)), text.translate(_AS_DRAWN))


@lru_cache(maxsize=64)  # a page is laid out both with and without an indicator's cell
def _plain_letters(text: str, uppercase: bool) -> Letters:
    return font_letters(_for_the_font(text, uppercase)[: MAX_CELLS + 1])


def _for_the_font(text: str, uppercase: bool) -> str:
    """Write a text with only the characters that the font has."""
    if text.isascii() and text.isprintable():
        return text.upper() if uppercase else text
    text = with_latin_dates(unicodedata.normalize("NFC", text))
    text = _GREEK_WORD.sub(_in_one_case, text)
    text = _EXPONENT.sub(_raised, _FRACTION.sub(" ", text))
    if uppercase:
        # The capital of micro is M, which reads as mega.
        text = "".join(c if c in "µμ" else c.upper() for c in text)
    return "".join(map(_spelt, _visible(text)))


def _in_one_case(word: re.Match[str]) -> str:
    """Put Greek in capitals, unless it is symbols that the font has, such as μΩ."""
    return word[0] if all(c in GLYPHS for c in word[0]) else word[0].upper()


def _raised(exponent: re.Match[str]) -> str:
    if all(c in GLYPHS for c in exponent[0]):
        return exponent[0]
    return "^" + unicodedata.normalize("NFKC", exponent[0])


def _visible(text: str) -> Iterator[str]:
    """Give each visible character, without the marks, modifiers and joined emoji that follow."""
    in_emoji = is_joined = False
    for c in text:
        category = unicodedata.category(c)
        if c in _VOICING:
            yield _VOICING[c]
        elif c.isspace() or c == _BLANK_BRAILLE:
            in_emoji = is_joined = False
            yield " "
        elif c == _JOINER:
            is_joined = in_emoji
        elif category in ("Cc", "Cf", "Mn", "Me") or c in _FILLERS:
            continue
        elif in_emoji and ("\U0001f3fb" <= c <= "\U0001f3ff" or (is_joined and not c.isalnum())):
            is_joined = False
        else:
            in_emoji, is_joined = category in ("So", "Cn"), False
            yield c


@lru_cache(maxsize=1024)
def _spelt(c: str) -> str:
    if c in GLYPHS:
        return c
    if "ぁ" <= c <= "ゖ":
        return _spelt(chr(ord(c) + 0x60))  # hiragana as katakana
    if "\u0370" <= c <= "\u052f" and c.upper() != c:
        return _for_the_font(c.upper(), False)  # Greek and Cyrillic have capitals only
    parts = unicodedata.normalize("NFKD", c)
    if parts != c and (visible := "".join(_visible(parts)).strip()):
        return "".join(map(_spelt, visible))

    from anyascii import anyascii  # a library that most texts do not need

    spelt = anyascii(c).strip()
    if len(spelt) > 2 and spelt[0] == spelt[-1] == ":":  # an emoji's name
        return _ICON_KEYS.get(spelt[1:-1], _REPLACEMENT)
    return "".join(letter if letter in GLYPHS else _REPLACEMENT for letter in spelt) or _REPLACEMENT
