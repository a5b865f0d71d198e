"""The icon that a name stands for."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from .font import GLYPHS, ICONS

# These change how a Material Design icon is drawn, and not what it means.
_STYLES = r"(-(outline|variant|alt|circle|box|thick|thin|bold|classic|simple|rounded|\d))+$"


def find_icon(names: str, own_glyphs: Mapping[str, int]) -> int | None:
    """Give the first known icon in a comma-separated list of names."""
    for name in [names] if len(names) == 1 else names.split(","):
        name = name.strip().removesuffix("\ufe0f")
        if name.lower().startswith(("mdi:", "hass:")):
            name = _our_name(name.lower().partition(":")[2])
        elif len(name) > 1:
            name = name.strip(":")
        for table in (own_glyphs, ICONS, GLYPHS):
            if (cell := table.get(name, table.get(name.lower()))) is not None:
                return cell
    return None


def _our_name(name: str) -> str:
    if level := re.fullmatch(r"battery(?:-charging)?-(\d+)", name):
        percent = int(level[1])
        return "battery" if percent > 60 else "battery-half" if percent > 20 else "battery-low"
    return _mdi_names().get(name) or _mdi_names().get(re.sub(_STYLES, "", name), "")


@cache
def _mdi_names() -> dict[str, str]:
    lines = Path(__file__).with_name("mdi.txt").read_text(encoding="utf-8").splitlines()
    rows = [line.split() for line in lines if line and not line.startswith("//")]
    return {name: row[0] for row in rows for name in row[1:]}
