"""Build pages, send them to the bridge's core, and read the pictures that stand still."""

from custom_components.scd_display.pages.kinds.shared.entity_builder import EntityBuilder
from custom_components.scd_display.pages.kinds.template import TemplateBuilder
from custom_components.scd_display.pages.model.settings import Settings
from scd_bridge.render.glyphs.text import text_cells
from tests.core.bench import Bench
from tests.core.reader import read_cells

_DISPLAYS = {
    4: 'part = "SCDQ5542P"\nload = 8',
    8: 'part = "SCD5583A"\nload = 8',
    10: 'part = "SCD55103A"\nload = 8',
    12: 'part = "SCDQ5542P"\nload = [8, 7, 5]',
    16: 'part = "SCD5583A"\nload = [8, 7]',
    30: 'part = "SCD55103A"\nload = [8, 7, 5]',
}
WIDTHS = tuple(_DISPLAYS)


def page(entity_id="", **settings):
    """Return the settings of a page that 0.2.0 stored. A new page also has `auto_label`."""
    kind = "entity" if entity_id else "template"
    return Settings(kind=kind, display="status", name="a", entity_id=entity_id, **settings)


def attributes(device_class=None, unit=None, name=None, **more):
    given = {"device_class": device_class, "unit_of_measurement": unit, "friendly_name": name}
    return {key: value for key, value in given.items() if value is not None} | more


async def content_of(hass, settings, neighbours=()):
    kind = EntityBuilder if settings.entity_id else TemplateBuilder
    return await kind(hass, settings).async_content(neighbours)


def pictures(content, width):
    """Return the different pictures that the content shows. Scrolling gives many."""
    if not content:
        return []
    bench = Bench(_DISPLAYS[width])
    bench.send("set/page/a", content)
    assert bench.errors == []
    return list(dict.fromkeys(cells for _, cells in bench.film(12, bench.seen)))


def read(content, width):
    """Return the pictures as text, with ` | ` between them."""
    return " | ".join(read_cells(cells).strip() for cells in pictures(content, width))


def shows(content, width, text):
    """Tell whether a text stands still in one picture, or else scrolls by whole, in any case."""
    seen = [read_cells(cells).casefold().ljust(width) for cells in pictures(content, width)]
    text = read_cells(text_cells(text, {})).casefold()
    size = len(text) if len(text) <= width else width - 2  # beside an icon and the mark …
    parts = (text[start : start + size] for start in range(len(text) - size + 1))
    return all(any(part in picture for picture in seen) for part in parts)
