"""The docs and the examples say what the product does."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest

from scd_bridge.chip.parts import PARTS
from scd_bridge.config.buttons import BUTTON_KEYS
from scd_bridge.config.model import BusConfig, MqttConfig
from scd_bridge.config.reader import load_config
from scd_bridge.config.wiring import DISPLAY_KEYS
from scd_bridge.protocol.file_pages import TOPIC_KEYS
from scd_bridge.protocol.parsing import keys
from scripts.draw_pictures import pictures
from tests.core.bench import Bench

PROJECT = Path(__file__).parents[2]
DOCS = PROJECT / "docs"
PAGES = [PROJECT / "README.md", *sorted(DOCS.glob("*.md"))]


def read(path):
    return path.read_text(encoding="utf-8")


def blocks(path, language):
    return re.findall(rf"```{language}\n(.*?)```", read(path), re.DOTALL)


def test_the_recipes_show_what_they_say():
    bench = Bench('part = "SCD5583A"\nload = [8, 7]')
    recipes = blocks(DOCS / "recipes.md", "sh")
    assert {"# shows: " in recipe for recipe in recipes} == {True}
    for line in "".join(recipes).splitlines():
        if line.startswith("# shows: "):
            pattern = re.escape(line.removeprefix("# shows: ")).replace("…", r"\S+")
            assert any(re.fullmatch(pattern, text.strip()) for text in bench.texts(20)), line
        else:
            _, _, topic, flag, *payload = shlex.split(line)
            assert (flag, len(payload)) in (("-m", 1), ("-n", 0))
            display, _, path = topic.removeprefix("scd/hall/").partition("/")
            bench.send(path, *payload, display=display)
    assert bench.errors == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", read(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", read(target).lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]


def test_every_key_is_documented():
    for page, names in (
        ("mqtt.md", keys.SET | keys.NOTIFY | keys.PAGE),
        ("configuration.md", MqttConfig.__struct_fields__ + BusConfig.__struct_fields__),
        ("configuration.md", DISPLAY_KEYS),
        ("buttons.md", BUTTON_KEYS),
        ("file-pages.md", TOPIC_KEYS),
    ):
        assert [name for name in names if f"`{name}`" not in read(DOCS / page)] == []


def test_the_examples_load(tmp_path):
    whole, *parts = blocks(DOCS / "configuration.md", "toml")
    (tmp_path / "docs.toml").write_text("\n".join([whole, *parts]))
    for path in (tmp_path / "docs.toml", *(PROJECT / "examples").glob("*.toml")):
        assert list(load_config(path, {}).displays) == list(tomllib.loads(read(path))["displays"])


def test_the_wiring_page_has_each_familys_pins():
    [table] = re.findall(r"(?m)^\| Signal .*\n(?:\|.*\n)+", read(DOCS / "wiring.md"))
    heads, _, *rows = (row.strip("| ").split(" | ") for row in table.splitlines())
    for family in {part.family.name: part.family for part in PARTS.values()}.values():
        [column] = [at for at, head in enumerate(heads) if family.name in head]
        assert {row[0]: row[column] for row in rows if row[column] != "none"} == family.pins


def test_the_pictures_are_current():
    for name, picture in pictures().items():
        assert read(DOCS / "images" / name) == picture, "run scripts/draw_pictures.py"
