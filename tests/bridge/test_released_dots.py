"""Content that stood still in an earlier release lights the same dots now.

There are three kinds of change on purpose. The glyphs in REDRAWN have new drawings, and since 0.3.0
an icon gives way to a reading's digits. Some figures were corrected, such as the value `18:45:00`.
Those are tested in tests/core/render, and are not generated here.
"""

import json
import random
import re
import subprocess

import pytest

from rig.release import RELEASES, released_python, released_tree
from scd_bridge.render.glyphs.font import LETTERS
from tests.core.bench import Bench

# Draws with a release's own bridge and test bench. Content that moves gives None.
DRAW = """
import json, sys
sys.path.insert(0, sys.argv[1])
from tests.core.bench import Bench

def still_picture(wiring, content):
    bench = Bench(wiring)
    bench.send("set", content)
    picture = bench.seen()
    moves = any(bench.seen() != picture for _ in bench.steps(20))
    return None if moves or bench.errors else picture

print(json.dumps([still_picture(*case) for case in json.load(sys.stdin)]))
"""
PARTS = ["SCDQ5541", "SCDV5541", "SCD5583A", "SCD55100A"]
PIECES = [*"  1-.,:%lWü北☔", "21.5", "°C", " kW", "12:34", ":sun:", "Out", "-18", "\t"]
WIDGETS = [
    *[{}] * 6,
    *[{"clock": "%H:%M"}, {"clock": "%k:%M%P"}, {"clock": "%a"}, {"progress": 40}],
    *[{"dots": "#.... .#... ..#.. ...#. ....#"}, {"chart": [1, 3, 9, 4] * 13}],
]
# Releases from 0.2.0 on also draw these.
READINGS = [
    *[{"value": 21.5, "unit": "°C"}, {"value": -3.46, "decimals": 1}, {"value": "4:32"}],
    *[{"value": 3420, "unit": "W"}, {"value": 45, "unit": "%"}, {"value": "unknown"}],
    *[{"countdown": "5 days"}, {"chart": [1, 3, None, 4]}],
]
# The glyphs that were redrawn after each release, and before the next.
REDRAWN = {
    "0.2.0": {
        *("alarm", "antenna", "battery", "battery-half", "battery-low", "bed", "clock", "door"),
        *("door-open", "fog", "garage", "hourglass", "info", "parcel", "phone", "thermometer"),
        *("moon", "unlock", "window-open"),
    },
    "0.3.0": {*"grsśš,", "bin", "car", "garage", "plug", "ring", "storm"},
}


def redrawn_since(version):
    releases = list(RELEASES)
    return {name for one in releases[releases.index(version) :] for name in REDRAWN.get(one, ())}


def alone(name):
    """Give the case that draws one letter or one icon."""
    return 'part = "SCDQ5541"\nload = 8', {"text": name if name in LETTERS else f":{name}:"}


def cases_for(version):
    dice = random.Random(1)
    cases = []
    for _ in range(1000):
        content = {
            "text": "".join(dice.choices(PIECES, k=dice.randrange(5))),
            "align": dice.choice(["left", "center", "right"]),
            "uppercase": dice.random() < 0.2,
            **dice.choice(WIDGETS if version == "0.1.0" else WIDGETS + READINGS),
        }
        if version != "0.1.0" and dice.random() < 0.2:
            content["icon"] = "bell"
        cases.append((f'part = "{dice.choice(PARTS)}"\nload = 8', content))
    return cases


def draw_with(version, cases):
    command = [released_python(version), "-I", "-B", "-c", DRAW, released_tree(version)]
    return json.loads(subprocess.check_output(command, input=json.dumps(cases), text=True))


def draw_with_todays_letters(version, cases):
    """Draw with a release, and put each redrawn letter in the place of its old drawing."""
    letters = sorted(redrawn_since(version) & LETTERS.keys())
    pictures = draw_with(version, [*map(alone, letters), *cases])
    new = {old[0]: LETTERS[letter] for letter, old in zip(letters, pictures, strict=False)}
    return [dots and [new.get(cell, cell) for cell in dots] for dots in pictures[len(letters) :]]


def draw(wiring, content):
    bench = Bench(wiring)
    bench.send("set", content)
    return list(bench.seen())


@pytest.mark.parametrize("version", RELEASES)
def test_still_content_lights_the_same_dots(version):
    cases = cases_for(version)
    pictures = draw_with_todays_letters(version, cases)
    still = [(case, dots) for case, dots in zip(cases, pictures, strict=True) if dots]
    assert len(still) > 400
    changed = [case for case, dots in still if draw(*case) != dots]

    # A changed picture must be a reading with an icon, drawn as the release drew it without one.
    assert [case for case in changed if not {"icon", "value"} <= case[1].keys()] == []
    without_icon = [(wiring, content | {"icon": ""}) for wiring, content in changed]
    assert [draw(*case) for case in changed] == draw_with_todays_letters(version, without_icon)


@pytest.mark.parametrize("version", RELEASES)
def test_only_the_redrawn_glyphs_differ(version):
    [icons] = released_tree(version).glob("bridge/**/icons.txt")
    rows = re.findall(r"(?m)^(?!also )[a-z].*", icons.read_text())
    names = [name for row in rows for name in row.split()]
    assert len(names) > 60
    names += LETTERS
    cases = [alone(name) for name in names]
    pictures = zip(names, cases, draw_with(version, cases), strict=True)
    changed = {name for name, case, dots in pictures if draw(*case) != dots}
    assert changed == redrawn_since(version).intersection(names)
