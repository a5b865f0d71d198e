"""Every language has the English keys and placeholders, in the Python and in the JavaScript."""

import json
import re
from pathlib import Path

import pytest
from homeassistant.helpers.translation import async_get_translations

from custom_components.scd_display.models import PageStatus
from custom_components.scd_display.pages.home.hazards import Hazard
from custom_components.scd_display.pages.home.left_out import LeftOut
from custom_components.scd_display.pages.model.settings import SummaryType
from custom_components.scd_display.pages.model.status import Status

COMPONENT = Path(__file__).parents[2] / "custom_components/scd_display"
LANGUAGES = ("de", "es", "fr", "nl")
# Placeholders, and what a user has to type as it stands.
LITERAL = re.compile(r"\{[^}]*\}|`[^`]+`|\[\w+\]|mdi:\w+|:[a-z]+:|%[A-Z]")


def flattened(tree, path=""):
    if isinstance(tree, str):
        return {path: tree}
    return {k: v for key in tree for k, v in flattened(tree[key], f"{path}/{key}").items()}


def of_the_integration():
    files = (COMPONENT / "translations").iterdir()
    return {file.stem: flattened(json.loads(file.read_bytes())) for file in files}


def of_the_javascript():
    script = (COMPONENT / "card/texts.js").read_text("utf-8")
    return json.loads(re.search(r"(?ms)^const TEXTS = (.*?^\});", script)[1])


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("read", [of_the_integration, of_the_javascript])
def test_keys_and_placeholders_are_in_step(read, language):
    texts = read()
    assert set(texts) == {"en", *LANGUAGES}
    english, other = texts["en"], texts[language]
    assert set(other) == set(english)
    for key, text in other.items():
        assert sorted(LITERAL.findall(text)) == sorted(LITERAL.findall(english[key])), key
        assert text.strip(), key
        assert text != english[key] or len(text.split()) < 3, f"{key} is still English"
        assert "'{" not in text, f"{key}: to the frontend, that apostrophe escapes the placeholder"


@pytest.mark.parametrize("language", LANGUAGES)
async def test_home_assistant_takes_the_language(hass, language):
    loaded = await async_get_translations(hass, language, "exceptions", ["scd_display"])
    written = of_the_integration()[language]["/exceptions/offline/message"]
    assert loaded["component.scd_display.exceptions.offline.message"] == written


def test_the_javascript_has_each_text_that_it_asks_for_once():
    english = of_the_javascript()["en"]
    assert len(set(english.values())) == len(english)
    scripts = "".join(script.read_text() for script in COMPONENT.rglob("*.js"))
    used = set(re.findall(r'(?:say|#translate)\("(\w+)"', scripts))
    counting = set(SummaryType) - {SummaryType.LOWEST, SummaryType.HIGHEST}
    reasons = {*Status, *PageStatus, *(f"inactive_{what}" for what in counting)}
    used |= {f"reason_{reason}" for reason in reasons - {"showing", "playing", "snoozed"}}
    used |= {f"type_{what}" for what in SummaryType}
    used |= {f"left_out_{reason}" for reason in LeftOut}
    used |= {f"hazard_{hazard}" for hazard in set(Hazard) - {Hazard.BURGLARY}}
    assert used <= english.keys()
