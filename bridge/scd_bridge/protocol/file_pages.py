"""Read the pages of the configuration file. Each takes the keys of `set/page`, and four more."""

from collections.abc import Mapping
from typing import NamedTuple

from msgspec.json import encode
from msgspec.structs import replace

from .. import values
from ..clock import Now
from ..config.model import Config
from ..config.table import Table
from ..display.commands import SetPage
from ..display.pages import MAX_PAGES
from ..errors import BadValueError, quoted, suggest
from .parsing import content_keys, foreign, keys, payloads, readings
from .topics import Topics

TOPIC_KEYS = ("topic", "field", "words", "stale_after")
_DEFAULT_STALE_AFTER = 7200
_MAX_TOPIC = 1000
_SOME_TIME = Now(0, 0)  # whether a page is valid does not depend on the time


class FilePage(NamedTuple):
    """A page of the file. With a `topic`, its value comes from the messages there."""

    display: str
    name: str
    keys: Mapping[str, object]  # those of `set/page`
    topic: str | None = None
    field: str = ""
    words: Mapping[str, str] = {}  # by the value that each stands for, in the form of `_word_key`
    stale_after: float = _DEFAULT_STALE_AFTER

    def word_for(self, value: str) -> str | None:
        """Give the word that stands for a value, if there is one. An empty word hides the page."""
        return self.words.get(_word_key(value)) if self.words and value else None

    def command(self, value: str, now: Now, remarks: list[str]) -> SetPage:
        """Make the command that shows a value, which a page with no topic ignores."""
        given, word = dict(self.keys), self.word_for(value)
        if word is not None:
            given |= {"value": word, "short_value": [], "unit": "", "decimals": None}
            given |= {} if word else {"hidden": True}
        elif self.topic:
            given["value"] = value
        command = payloads.parse(f"set/page/{self.name}", encode(given), now, remarks)
        if not isinstance(command, SetPage):
            raise BadValueError("the page has nothing to show; give it text, clock or topic")
        content = command.content
        if word and word.strip("-") and not content.value:  # such as Unknown, which is meant here
            content = replace(content, value=word, short_value=())
        return replace(command, content=content, keep=False, from_file=True)


def read_pages(config: Config) -> list[FilePage]:
    """Read every display's pages, or raise ConfigError."""
    pages = []
    for key, display in config.displays.items():
        for count, (name, table) in enumerate(display.pages.items(), 1):
            if count > MAX_PAGES:
                raise table.header_error(f"a display takes {MAX_PAGES} pages here; delete some")
            page = _read_page(key, name.strip(), table)
            if page.topic:
                _check_topic(page.topic, config, table)
            pages.append(page)
    return pages


def _read_page(display: str, name: str, table: Table) -> FilePage:
    given = {key: value for key, value in table.items.items() if key not in TOPIC_KEYS}
    for key, value in given.items():
        try:
            if key not in keys.PAGE:
                raise BadValueError(
                    f"unknown key {quoted(key)} in the page {quoted(name)}; "
                    + suggest(key, [*TOPIC_KEYS, *keys.PAGE])
                )
            [read] = keys.read_object(encode({key: value}).decode(), keys.PAGE).values() or [None]
            if isinstance(read, readings.InvalidValue):
                raise BadValueError(f"{key} {read.reason}")
        except (BadValueError, ValueError, OverflowError) as error:
            raise table.error(key, str(error)) from None
    page = FilePage(
        display,
        name,
        given,
        table.get("topic", _topic, None),
        table.get("field", _field, ""),
        table.get("words", _words, {}),
        table.get("stale_after", keys.seconds, _DEFAULT_STALE_AFTER),
    )
    if page.topic and (fixed := [key for key in ("value", "short_value") if key in given]):
        raise table.error(fixed[0], f"the value comes from the topic; remove {fixed[0]}")
    if not page.topic and (stray := [key for key in TOPIC_KEYS if key in table.items]):
        raise table.error(stray[0], f"{stray[0]} belongs to a topic; add one, or remove this key")
    remarks: list[str] = []
    try:
        page.command("", _SOME_TIME, remarks)
    except BadValueError as error:
        remarks = [str(error)]
    if remarks:
        raise table.header_error(remarks[0].removesuffix("; the rest is shown without it"))
    return page


def _topic(value: object) -> str:
    topic = values.string(value)
    if "+" in topic or "#" in topic or topic.startswith(("$share/", "$queue/")):
        raise BadValueError(
            "must name one device's topic, with no +, # or $share; give each device its own page"
        )
    if not topic.strip() or len(topic) > _MAX_TOPIC or not topic.isprintable():
        raise BadValueError(f'must be a topic such as "zigbee2mqtt/Desk", not {quoted(topic)}')
    return topic


def _check_topic(topic: str, config: Config, table: Table) -> None:
    if not config.mqtt.enabled:
        raise table.error("topic", "a topic needs the broker; remove enabled = false from [mqtt]")
    if topic.startswith(root := Topics(config.mqtt.prefix, config.id).root):
        raise table.error(
            "topic", f"all under {quoted(root)} is the bridge's own; follow a topic outside of it"
        )


def _field(value: object) -> str:
    return foreign.read_path(content_keys.text(str(value) if type(value) is int else value, 200))


def _words(value: object) -> dict[str, str]:
    if not isinstance(value, dict) or not all(isinstance(word, str) for word in value.values()):
        raise BadValueError('must be a table of texts, such as { ON = "Open", "0.5" = "Half" }')
    return {_word_key(key): content_keys.text(word).strip() for key, word in value.items()}


def _word_key(value: str) -> str:
    """`ON` is `on`, and `1.0` is `1`."""
    text = value.strip().casefold()
    return repr(float(text) + 0.0) if values.NUMBER.fullmatch(text) else text
