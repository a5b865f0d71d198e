"""The installer's lines in a Pi's config.txt. Every other byte stays as it is."""

import difflib
import re

from ...errors import printable
from .system import Paths

STOCK_SPI = "dtparam=spi=on"
OVERLAY = "dtoverlay=scd-display"

_FIRST, _LAST = "# Added by the installer of scd-bridge", "# End of the lines for scd-bridge"
_BLOCK = re.compile(rf"(?:\r?\n)?{_FIRST}\r?\n(?:\[all\]\r?\n)?")
_OUR_LINE = re.compile(rf"(?m)^(dtparam=spi=\w+|{OVERLAY})(\r?\n|\Z)")
_MANUAL_LINE = re.compile(rf"(?m)^{OVERLAY}[ \t]*(\r?\n|\Z)")  # as 'scd-bridge overlay' says


def read(paths: Paths) -> str:
    """Read the file, whatever its encoding."""
    return paths.config_txt.read_bytes().decode("latin-1")


def encode(text: str) -> bytes:
    """Return the bytes of a text that came from `read`."""
    return text.encode("latin-1")


def settings(text: str) -> list[str]:
    """List the lines that apply to every model of Pi."""
    found, applies = [], True
    for line in (line.strip() for line in text.split("\n")):
        if line.startswith("["):
            applies = line.lower().startswith("[all]")
        elif applies and line and not line.startswith("#"):
            found.append(line)
    return found


def enables_spi(text: str) -> bool:
    """Return whether the last SPI setting turns it on."""
    words = re.findall(r"(?m)^dtparam=(?:.*,)?spi(=\w+)?(?:,|\s|$)", "\n".join(settings(text)))
    return bool(words) and words[-1] in ("", "=on", "=1", "=true", "=yes")


def without_our_lines(text: str) -> str:
    """Take our lines out. The user's lines among or after them still apply to every Pi."""
    if block := _BLOCK.search(text):
        inside, *after = re.split(rf"{_LAST}(?:\r?\n)?", text[block.end() :], maxsplit=1)
        if after or _OUR_LINE.match(inside):  # with its end deleted, only its first line is ours
            inside = _OUR_LINE.sub("", inside, count=1)
        rest = "".join([inside, *after])
        end = _line_end(text)
        text = text[: block.start()] + (f"{end}[all]{end}{rest}" if rest.strip() else "")
    return _MANUAL_LINE.sub("", text)


def with_line(text: str, line: str | None) -> str:
    """Return the text with one line of ours, or with none."""
    bare = without_our_lines(text)
    if line is None or (line == STOCK_SPI and enables_spi(bare)):
        return bare
    ours = [setting for setting in settings(text) if setting in (OVERLAY, line)]
    if ours == [line] and (line == OVERLAY or enables_spi(text)):
        return text
    return bare + _line_end(text).join(["", _FIRST, "[all]", line, _LAST, ""])


def show_change(old: str, new: str) -> None:
    """Print the removed and the added lines."""
    for line in [*difflib.unified_diff(old.splitlines(), new.splitlines(), n=0)][2:]:
        if not line.startswith("@@"):
            print(f"    {line[0]} {printable(line[1:])}".rstrip())


def _line_end(text: str) -> str:
    return "\r\n" if "\r\n" in text else "\n"
