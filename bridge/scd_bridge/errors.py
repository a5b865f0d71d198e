"""The errors that users see, and how their own text is quoted in them."""

import difflib
from collections.abc import Iterable


class ScdError(Exception):
    """A fault whose message is one sentence with the cause and the fix."""


class ConfigError(ScdError):
    """The configuration cannot be used."""


class BadValueError(ScdError):
    """A command or a setting is refused, and nothing has changed."""


class AmbiguousValueError(BadValueError):
    """A value could be read in two ways, and is not guessed at."""


class BusError(ScdError):
    """The pins cannot be opened or written."""


class NoPinsError(BusError):
    """This machine has no pins at all, and the message already explains how to run without them."""


def printable(text: str) -> str:
    """Escape every character that a log or a terminal could interpret."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(value: object) -> str:
    """Quote a user's value, shortened and escaped."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a table of keys"
    if isinstance(value, bool):
        return str(value).lower()
    text = str(value)
    text = printable(text if len(text) <= 60 else text[:57] + "...")
    return f"'{text}'" if isinstance(value, str) else text


def suggest(word: str, known: Iterable[str]) -> str:
    """Name the known word that was probably meant, else the choices."""
    choices = {choice.lower(): choice for choice in known}
    if near := difflib.get_close_matches(word[:60].lower(), choices, n=1, cutoff=0.65):
        return f"did you mean '{choices[near[0]]}'?"
    return f"use one of: {', '.join(choices.values())}" if choices else "there are none yet"
