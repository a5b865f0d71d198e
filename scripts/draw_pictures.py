"""Draw the docs' pictures with the product: `.venv/bridge/bin/python scripts/draw_pictures.py`."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import groupby
from pathlib import Path

from scd_bridge.bus.simulated import SimulatedBus
from scd_bridge.chip.module import Module
from scd_bridge.clock import Now
from scd_bridge.config.reader import parse_config
from scd_bridge.demo.bridge import CONFIG
from scd_bridge.dots import Cells, to_rows
from scd_bridge.protocol.hub import Hub
from scd_bridge.protocol.retained import Delivery
from scd_bridge.render.glyphs.font import ICONS, LETTERS, TIGHT
from scd_bridge.service.output import Output
from scd_bridge.simulation.drawing import COLOURS

IMAGES = Path(__file__).parent.parent / "docs" / "images"
SHOWN = {
    "ten": ("SCD55100A", '{"text": "Out", "value": 21.5, "unit": "°C", "icon": "sun"}', 20, 36),
    "eight": ("SCD5583A", '{"text": ":washer:", "progress": 60}', 20, 126),
    "square": ("SCDQ5541P", '{"clock": "%H:%M", "timezone": "UTC"}', 20, 216),
    "column": ("SCDV5542", '{"text": "↑AB↓"}', 630, 36),
}
FITTED = (
    '{"value": 21.5, "unit": "°C"}',
    '{"value": -12.75, "unit": "°C"}',
    '{"value": 12345.6, "unit": "W", "icon": "bolt"}',
    '{"value": 48.2, "unit": "%", "icon": "drop"}',
    '{"clock": "%H:%M:%S", "timezone": "UTC"}',
    '{"countdown": 7100, "icon": "washer"}',
    '{"chart": [1012, 1013, 1015, 1011]}',
)
RESTS = (
    '{"text": "No windows open"}',
    '{"text": "Not at home", "scroll": "bounce"}',
    '{"text": "Out -12.5°C now"}',
    '{"text": "Bedroom", "value": 19.5, "unit": "°C"}',
)
WORDINGS = (
    '{"text": "Washing is done", "short": ["Washed", "Done"]}',
    '{"text": "Hall", "value": "Unlocked", "short_value": "Open"}',
    '{"text": "Living room", "short": ["Living", "Liv"], "value": 45, "unit": "%"}',
    '{"text": "Done", "icon": "washer"}',
)
_NOW = Now(0, 12 * 3600 + 34 * 60 + 56)


def _dots(cell: int, left: int, top: int, pitch: int, lit: bool) -> Iterator[str]:
    for y, row in enumerate(to_rows([cell])):
        for x, dot in enumerate(row):
            if (dot == "#") == lit:
                yield f"M{left + x * pitch + pitch // 2} {top + y * pitch + pitch // 2}h0"


def _character(cell: int, left: int, top: int, pitch: int, colour: str) -> str:
    return "".join(
        f'<path d="{path}" stroke="{stroke}"/>'
        for lit, stroke in ((False, "#262626"), (True, colour))
        if (path := "".join(_dots(cell, left, top, pitch, lit)))
    )


def _label(text: str, x: int, y: int, anchor: str = "start") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'


def _svg(width: int, height: int, dot: int, parts: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" stroke-width="{dot}" stroke-linecap="round" fill="#bbb" '
        'font-family="sans-serif" font-size="12">\n'
        f'<rect width="{width}" height="{height}" rx="8" fill="#0c0c0c"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )


def _drawn(key: str, payload: str, left: int, top: int, pitch: int) -> list[str]:
    """Draw the first picture of a payload."""
    module, frames = _film(key, payload)
    return _picture(module, next(frames), left, top, pitch)


def _film(key: str, payload: str) -> tuple[Module, Iterator[Cells]]:
    """Send a payload through the bridge into the chip model, and read that ten times a second."""
    config = parse_config(CONFIG.format(port=1883).encode(), Path("demo.toml"), {})
    bus, hub = SimulatedBus(config), Hub(config, "")
    output = Output(config, lambda: bus, hub.warn)
    hub.receive(f"scd/demo/{key}/set", payload.encode(), Delivery.LIVE, _NOW)
    [module] = config.displays[key].modules

    def frames() -> Iterator[Cells]:
        for tenth in range(200):
            time = tenth / 10
            output.draw(hub.tick(Now(time, _NOW.wall + time)), time)
            yield bus.board.seen([module])

    return module, frames()


def _picture(module: Module, cells: Cells, left: int, top: int, pitch: int) -> list[str]:
    colour = "rgb({},{},{})".format(*COLOURS[module.part.colour])
    step = pitch * 13 // 2
    return [
        _character(
            cell,
            left + at * step * (not module.vertical),
            top + at * step * module.vertical,
            pitch,
            colour,
        )
        for at, cell in enumerate(cells)
    ]


def modules() -> str:
    """Draw one module of each family."""
    parts = []
    for key, (number, payload, left, top) in SHOWN.items():
        parts += [_label(number, left, top - 10), *_drawn(key, payload, left, top, 9)]
    return _svg(720, 280, 8, parts)


def fitted() -> str:
    """Draw the same payloads on 4, 8 and 10 characters."""
    parts = []
    for row, payload in enumerate(FITTED):
        top = 32 + row * 56
        parts.append(_label(payload, 14, top - 8))
        for key, left in (("square", 14), ("eight", 168), ("ten", 450)):
            parts += _drawn(key, payload, left, top, 5)
    return _svg(780, len(FITTED) * 56 + 16, 4, parts)


def stills(payloads: Sequence[str]) -> str:
    """Draw each picture of some payloads that stands still, on 4 and on 8 characters."""
    parts = []
    for row, payload in enumerate(payloads):
        top = 32 + row * 56
        parts.append(_label(payload, 14, top - 8))
        for key, left in (("square", 14), ("eight", 370)):
            module, frames = _film(key, payload)
            runs = groupby(frames)
            standing = dict.fromkeys(cells for cells, run in runs if len(list(run)) > 5)
            for at, cells in enumerate(standing):
                parts += _picture(module, cells, left + at * (module.characters + 1) * 32, top, 5)
    return _svg(930, len(payloads) * 56 + 16, 4, parts)


def sheet(glyphs: Mapping[str, int], across: int, width: int) -> str:
    """Draw glyphs over their labels."""
    parts = []
    for index, (label, cell) in enumerate(glyphs.items()):
        middle, top = 10 + index % across * width + width // 2, 14 + index // across * 58
        parts.append(_character(cell, middle - 15, top, 6, "#ffc800"))
        parts.append(_label(label, middle, top + 45, "middle"))
    return _svg(across * width + 20, -(-len(glyphs) // across) * 58 + 20, 5, parts)


def pictures() -> dict[str, str]:
    """Give each picture by its file's name."""
    return {
        "modules.svg": modules(),
        "font.svg": sheet(LETTERS, 20, 44),
        "tight.svg": sheet(TIGHT, 20, 44),
        "fitted.svg": fitted(),
        "rests.svg": stills(RESTS),
        "wordings.svg": stills(WORDINGS),
        "icons.svg": sheet(ICONS, 9, 98),
    }


if __name__ == "__main__":
    for name, picture in pictures().items():
        (IMAGES / name).write_text(picture, encoding="utf-8")
