"""A configuration file's text: decode it however it was saved, parse it, and find places in it."""

import codecs
import re
import tomllib
import unicodedata
from pathlib import Path

from ..errors import ConfigError, printable

_MAX_BYTES = 1 << 20
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRING = r'"(?:[^"\\]|\\.)*"' + r"|'[^']*'"
_STRING_OR_COMMENT = re.compile(f"({_STRING})|#.*")
_HEADER = re.compile(r"\s*\[+([^\]]+)\]+\s*(#.*)?")
_CURLY_QUOTES = "“”„‟‘’‚«»"


def decode(raw: bytes) -> tuple[str, list[int]]:
    """Return a saved text with plain line ends, and the lines whose code page had to be guessed."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    guessed = []
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        # Line by line, so that a line in another encoding does not spoil the others.
        lines = []
        for number, line in enumerate(raw.splitlines(keepends=True), 1):
            try:
                lines.append(line.decode())
            except UnicodeDecodeError:
                lines.append(line.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"))
                guessed.append(number)
        text = "".join(lines)
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a"), guessed


def read_file(path: Path, fix: str) -> bytes:
    """Read a small file, or raise an error that gives the reason."""
    try:
        with path.open("rb") as file:
            raw = file.read(_MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ConfigError(f"cannot read {printable(str(path))} ({cause}); {fix}") from None
    if len(raw) > _MAX_BYTES:
        raise ConfigError(f"{printable(str(path))} is over 1 MiB; {fix}")
    return raw


class Source:
    """A parsed file. Its errors never quote a line, which could hold a password."""

    def __init__(self, raw: bytes, name: str) -> None:
        self._name = printable(name)
        text, guessed = decode(raw)
        self._lines = text.split("\n")
        self.warnings = self._code_page_warnings(guessed)
        try:
            self.tables = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise self._syntax_error(str(error)) from None

    def error(self, keys: tuple[str, ...], message: str) -> ConfigError:
        """Make an error that names the place of a key, or of the nearest table around it."""
        best_line, best_depth = None, 0
        table: tuple[str, ...] = ()
        for number, line in enumerate(self._lines, 1):
            if header := _HEADER.fullmatch(line):
                found = table = _split_key(header[1])
            else:
                found = table + _split_key(line.partition("=")[0])
            if len(found) > best_depth and found == keys[: len(found)]:
                best_line, best_depth = number, len(found)
        return self._at(best_line, message)

    def _at(self, line: int | None, message: str) -> ConfigError:
        return ConfigError(f"{self._name}{f', line {line}' if line else ''}: {message}")

    def _code_page_warnings(self, guessed: list[int]) -> list[str]:
        return [
            f"{self._name}, line {number}: this line is not UTF-8, so it was read as "
            "Windows-1252; if it comes out wrong, save the file as UTF-8"
            for number in guessed
            if not _STRING_OR_COMMENT.sub(lambda m: m[1] or "", self._lines[number - 1]).isascii()
        ]

    def _syntax_error(self, message: str) -> ConfigError:
        place = re.search(r" \(at (?:line (\d+), column (\d+)|end of document)\)$", message)
        if not place:
            return self._at(
                None, "this is not a TOML file that can be read; make a new one with init"
            )
        number = int(place[1] or len(self._lines))
        line = self._lines[number - 1]
        bare = _STRING_OR_COMMENT.sub("", line)
        cause = printable(message[: place.start()])
        if any(quote in bare for quote in _CURLY_QUOTES):
            return self._at(number, 'it has curly quotes; type straight ones (") instead')
        if invisible := [c for c in bare if not c.isprintable() and c != "\t"]:
            name = unicodedata.name(invisible[0], "control character").lower()
            return self._at(number, f"it has an invisible character ({name}); type the line again")
        if cause.startswith(("Cannot overwrite", "Cannot declare")):
            return self._at(number, "this was already set further up; remove one of the two")
        fix = 'write key = value, with text in "quotes" and no 0 before a number'
        return self._at(number, f"{cause} at column {place[2] or len(line) + 1}; {fix}")


def _split_key(text: str) -> tuple[str, ...]:
    return tuple(part.strip().strip("\"'") for part in text.split("."))
