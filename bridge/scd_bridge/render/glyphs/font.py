"""The built-in glyphs, read from the two text files beside this one."""

from pathlib import Path

from ...dots import from_rows
from .letters import ICON


def _read(name: str) -> tuple[dict[str, int], dict[str, str]]:
    """Give a file's drawings by label, and for each alias the label that draws it."""
    drawn: dict[str, int] = {}
    aliases: dict[str, str] = {}
    text = Path(__file__).with_name(name).read_text(encoding="utf-8")
    lines = (line for line in text.splitlines() if line and not line.startswith("//"))
    for line in lines:
        labels = line.split()
        if labels[0] == "also":
            aliases |= dict.fromkeys(labels[2:], labels[1])
        else:
            drawn.update(zip(labels, from_rows([next(lines) for _ in range(5)]), strict=True))
    return drawn, aliases


LETTERS, _LOOK_ALIKES = _read("font.txt")
TIGHT = {label[6:]: LETTERS.pop(label) for label in list(LETTERS) if label.startswith("tight-")}
ICONS, EMOJI = _read("icons.txt")

GLYPHS = {
    " ": 0,
    **LETTERS,
    **{alias: LETTERS[label] for alias, label in _LOOK_ALIKES.items()},
    **{emoji: ICONS[name] for emoji, name in EMOJI.items()},
}
# The keys of GLYPHS that have no drawing of their own, and what each is drawn as.
DRAWN_AS = _LOOK_ALIKES | dict.fromkeys(EMOJI, ICON)
REPLACEMENT = LETTERS["\ufffd"]
