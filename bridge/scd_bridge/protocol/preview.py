"""`set/preview`: how a page would look on a display. It changes nothing."""

import msgspec

from ..clock import Now
from ..display import commands
from ..display.display import Display
from ..display.turn import Terms, Turn
from ..dots import to_rows
from ..errors import BadValueError, quoted, suggest
from ..render.canvas import PageCanvas
from ..render.content import Content
from ..render.glyphs.font import ICONS
from .parsing import payloads

PATH = "set/preview"

_MAX_STILLS = 32


class _Query(msgspec.Struct, forbid_unknown_fields=True):
    """A preview payload with no content: it names an existing page, or requests the icons."""

    page: str | None = None
    icons: bool = False


def read_page(display: Display, payload: bytes, now: Now, remarks: list[str]) -> commands.SetPage:
    """Return the page that a payload describes or names, or raise BadValueError."""
    name = _read_query(payload).page
    if name is None:
        command = payloads.parse("set/page/preview", payload, now, remarks)
        return command if isinstance(command, commands.SetPage) else commands.SetPage("", Content())
    pages = display.pages
    page = pages.text if name == commands.SHOWING else pages.named.get(name)
    if page is None:
        raise BadValueError(f"there is no page {quoted(name)}; {suggest(name, pages.named)}")
    return page.as_command(now)


def asks_for_icons(payload: bytes) -> bool:
    """Return whether a payload requests the drawings of the icons in place of a page."""
    return _read_query(payload).icons


def icons(display: Display) -> dict[str, object]:
    """Return the reply's keys for the drawings of the icons."""
    cells = {**ICONS, **display.canvas.glyphs}
    return {"icons": {name: to_rows([cell]) for name, cell in cells.items()}}


def pictures(display: Display, page: commands.SetPage, now: Now) -> dict[str, object]:
    """Return the reply's keys for a page, by starting a turn that never reaches the pins."""
    if page.content.empty:
        return {"stills": [], "scrolls": False, "seconds": 0}
    canvas = PageCanvas(display.canvas)
    canvas.follow(display.indicators.most_dots())
    turn = Turn(page.content, Terms(page.duration), canvas, now, now.monotonic)
    motion = turn.playback.motion
    stills = [
        {
            # At time 0, the first indicator is lit.
            "dots": to_rows(display.indicators.beside(still.cells, began=0, now=0)[0]),
            "text": still.text,
            "seconds": round(min(still.seconds, turn.length - still.start), 3),
        }
        for still in motion.stills(_MAX_STILLS)
        if still.start < turn.length
    ]
    return {"stills": stills, "scrolls": motion.slides, "seconds": round(turn.length, 3)}


def _read_query(payload: bytes) -> _Query:
    try:
        return msgspec.json.decode(payload, type=_Query)
    except (ValueError, msgspec.DecodeError, RecursionError):
        return _Query()
