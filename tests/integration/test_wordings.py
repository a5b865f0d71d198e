"""Every state can be read in every language, and looks like no other state of its entity."""

import json
from itertools import combinations
from pathlib import Path

import pytest
from homeassistant import components
from homeassistant.core import State

from custom_components.scd_display.pages.home import entity_types
from custom_components.scd_display.pages.words import language
from scd_bridge.render.glyphs.font import GLYPHS
from scd_bridge.render.glyphs.icons import find_icon
from scd_bridge.render.glyphs.text import text_cells
from tests.core.reader import read_cells
from tests.integration.viewer import attributes, content_of, page, pictures, shows

LANGUAGES = ("en", "de", "es", "fr", "nl")
DOMAINS = (
    *("binary_sensor", "lock", "cover", "valve", "alarm_control_panel", "person", "vacuum"),
    *("lawn_mower", "climate", "switch", "media_player"),
)
FILES = {path.stem: json.loads(path.read_bytes()) for path in language._FOLDER.iterdir()}


def states_of_core():
    """Yield each domain and device class with its states, from Home Assistant's own files."""
    for domain in DOMAINS:
        path = Path(components.__file__).with_name(domain) / "translations/en.json"
        classes = json.loads(path.read_bytes())["entity_component"]
        for device_class, entry in classes.items():
            states = entry.get("state") or classes["_"]["state"]
            yield domain, None if device_class == "_" else device_class, list(states)


CORE = list(states_of_core())


def may_scroll(language, group):
    """These have no word of four letters that would not pass for another thing's."""
    return group in ("lock", "lock_contact", "unlocked") or (language, group) == ("de", "smoke")


def says(picture, wordings):
    text = read_cells(picture)
    return any(text.endswith(read_cells(text_cells(one, {}))) for one in wordings)


@pytest.mark.parametrize("language", LANGUAGES)
async def test_each_state_stands_still_with_its_label_and_differs_from_the_others(hass, language):
    hass.config.language, checked = language, []
    for domain, device_class, states in CORE:
        entity_id, given = f"{domain}.a", attributes(device_class, name="Hall")
        settings, contents = page(entity_id, auto_label=True, show_as="state"), {}
        for state in states:
            hass.states.async_set(entity_id, state, given)
            contents[state] = await content_of(hass, settings)
        if contents in checked:  # many device classes have the same pages
            continue
        checked.append(contents)
        group = entity_types.entity_type(hass.states.get(entity_id)).wordings
        for width in (4, 8, 10):
            answers = set()
            for state, content in contents.items():
                *before, answer = seen = pictures(content, width)
                case = f"{domain} {device_class} {state} on {width}: {list(map(read_cells, seen))}"
                wordings = FILES[language]["states"][group][state]
                if may_scroll(language, group) and len(wordings[-1]) > width:
                    assert shows(content, width, "Hall"), case
                    assert shows(content, width, wordings[0]), case
                    continue
                assert len(before) <= 1, case
                assert "Hall" in read_cells(seen[0]), case
                assert says(answer, wordings), case
                assert answer not in answers, case
                answers.add(answer)


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_two_states_share_a_wording_so_they_differ_on_any_width(language):
    for group, states in FILES[language]["states"].items():
        drawn = {
            state: {text_cells(one, {}, uppercase=True) for one in wordings}
            for state, wordings in states.items()
        }
        for first, second in combinations(drawn, 2):
            assert not drawn[first] & drawn[second], (group, first, second)


@pytest.mark.parametrize("language", LANGUAGES)
def test_wordings_get_shorter_down_to_four_characters(language):
    file = FILES[language]
    lists = [(group, one) for group, states in file["states"].items() for one in states.values()]
    # The weekday is the short form of these two.
    lists += [(key, file["words"][key]) for key in file["words"].keys() - {"tomorrow", "yesterday"}]
    for group, wordings in lists:
        lengths = [len(text_cells(one, {})) for one in wordings]
        assert lengths == sorted(set(lengths), reverse=True), wordings
        assert lengths[-1] <= 4 or may_scroll(language, group), wordings
        assert set(wordings[-1]) <= GLYPHS.keys(), wordings


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_lock_does_not_pass_for_a_door_nor_a_hazard_for_another_alarm(language):
    def wordings(groups, only=None):
        states = (FILES[language]["states"][group] for group in groups.split())
        lists = (one[state] for one in states for state in one if only in (None, state))
        return {wording.casefold() for one in lists for wording in one}

    locks = wordings("lock lock_contact") | set(
        map(str.casefold, FILES[language]["words"]["unlocked"])
    )
    assert not locks & wordings("contact cover")
    hazards = ("smoke", "gas", "carbon_monoxide", "moisture", "heat", "alarm hazard safety")
    for first, second in combinations(hazards, 2):
        assert not wordings(first, "on") & wordings(second), (first, second)


def test_the_languages_have_the_same_keys():
    def keys(file):
        states = {(group, state) for group, names in file["states"].items() for state in names}
        return states, set(file["words"]), set(file["name_words"])

    assert set(FILES) == set(LANGUAGES)
    for file in FILES.values():
        assert keys(file) == keys(FILES["en"])


def test_the_table_of_domains_names_only_icons_and_words_that_exist():
    for name, kind in entity_types._TYPES.items():
        for icon in filter(None, (kind.icon, *kind.states.values())):
            assert find_icon(icon.split(", ")[-1], {}) is not None, name
        if kind.wordings:
            assert kind.states.keys() <= FILES["en"]["states"][kind.wordings].keys(), name
        assert set(kind.subject.split()) <= FILES["en"]["name_words"].keys(), name


def test_a_binary_sensor_that_is_on_never_has_the_icon_of_all_clear():
    for domain, device_class, _ in CORE:
        icons = entity_types.entity_type(
            State(f"{domain}.a", "on", attributes(device_class))
        ).states
        if domain == "binary_sensor":
            assert icons["on"] not in ("tick", icons["off"]), device_class
