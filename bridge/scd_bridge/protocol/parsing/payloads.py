"""Parse a command topic and its payload into a command."""

from collections.abc import Callable, Mapping

from msgspec import Struct

from ... import values
from ...clock import Now
from ...display import commands
from ...dots import read_glyph
from ...errors import BadValueError, quoted, suggest
from ...render.content import Content
from ...render.glyphs.text import check_glyph_name
from ...values import read_named
from . import content_keys, keys, objects
from .content_keys import EMPTY_BODY, Fields, Reader

_NOTHING_TO_SHOW = (
    "has nothing to show; give it text, value, icon, clock, countdown, progress, chart or dots"
)
_PAGE_SETTINGS = frozenset(
    {"order", "priority", "hidden", "wake", "snooze", "brightness", "delay", "acknowledged"}
)


class Watch(Struct):
    """The command `set/watch`. The channel handles it, and the display never sees it."""


Parsed = commands.Command | Watch


def parse(path: str, payload: bytes, now: Now, remarks: list[str]) -> Parsed:
    """Parse the payload for a path such as `set/page/weather`, or raise BadValueError.

    `remarks` gets a sentence for each part that was left out of an accepted command.
    """
    body = objects.decode_payload(payload)
    if path == "set/text":
        return commands.Set(EMPTY_BODY | {"text": read_named("text", content_keys.text, body)})
    if path in _JSON_COMMANDS:
        return _JSON_COMMANDS[path](body, now, remarks)
    if path in _WORD_COMMANDS:
        return _WORD_COMMANDS[path](_word(body))
    kind, _, name = (path.removeprefix("set/") if path.startswith("set/") else "").partition("/")
    if kind == "page":
        return _page(name, body, now, remarks)
    if kind == "glyph":
        return _glyph(name, body)
    if kind == "indicator":
        return _indicator(name, body)
    named = (f"set/{kind}/NAME" for kind in ("page", "indicator", "glyph"))
    known = ["set/text", *_JSON_COMMANDS, *_WORD_COMMANDS, *named, "set/request", "set/preview"]
    raise BadValueError(f"unknown command {quoted(path)}; {suggest(path, known)}")


def _word(body: str) -> str:
    """Read a bare value, which may have spaces or quotes around it, as JSON and cmd.exe leave."""
    if objects.is_object(body) and objects.split_object(body):
        raise BadValueError(
            "this topic takes a bare value, not a JSON object; send the value alone"
        )
    return "" if objects.is_object(body) else _unquoted(body.strip())


def _unquoted(word: str) -> str:
    return word[1:-1].strip() if len(word) > 1 and word[0] == word[-1] in "\"'" else word


def _object_or_text(body: str, known: Mapping[str, Reader]) -> Fields:
    if objects.is_object(body):
        return keys.read_object(body, known)
    return {"text": read_named("text", content_keys.text, body)}


def _set(body: str, now: Now, remarks: list[str]) -> commands.Set:
    if not objects.is_object(body):
        raise BadValueError(
            'set takes a JSON object like {"text": "Hi"}; send plain text to set/text'
        )
    fields = keys.read_object(body, keys.SET)
    content = content_keys.take_content(fields, now, remarks)
    if not EMPTY_BODY.keys().isdisjoint(content):
        content = EMPTY_BODY | content
    return commands.Set(content, **fields)


def _notify(body: str, now: Now, remarks: list[str]) -> commands.Notify:
    fields = _object_or_text(body, keys.NOTIFY)
    content = Content(**content_keys.take_content(fields, now, remarks))
    if content.empty:
        raise BadValueError(f"the notification {_NOTHING_TO_SHOW}")
    return commands.Notify(content, **fields)


def _page(level: str, body: str, now: Now, remarks: list[str]) -> commands.PageCommand:
    name = read_named("a page's name", keys.name, level)
    if "/" in name or name.lower() in ("next", "previous"):
        raise BadValueError(
            f"a page cannot be named {quoted(name)}; use a name without /, and not next or previous"
        )
    fields = _object_or_text(body if body.strip() else "", keys.PAGE)
    if keys.CONTENT.keys().isdisjoint(fields) and not _PAGE_SETTINGS.isdisjoint(fields):
        return commands.AdjustPage(name, fields)
    if EMPTY_BODY.keys().isdisjoint(fields) and not fields.get("hidden"):
        raise BadValueError(f"the page {_NOTHING_TO_SHOW}")
    content = Content(**content_keys.take_content(fields, now, remarks))
    if content.empty and not fields.get("hidden"):
        return commands.RemovePage(name)
    return commands.SetPage(name, content, **fields)


def _indicator(level: str, body: str) -> commands.IndicatorCommand:
    name = read_named("an indicator's name", keys.name, level)
    if "/" in name:
        raise BadValueError(f"an indicator cannot be named {quoted(name)}; use a name without /")
    if objects.is_object(body) and body.strip() != "{":
        fields = keys.read_object(body, keys.INDICATOR)
    else:
        fields = {"icon": read_named("icon", keys.icon, _unquoted(body.strip()))}
    if "icon" not in fields:
        raise BadValueError('the indicator has nothing to show; give it an icon: {"icon": "bell"}')
    if not fields["icon"]:
        return commands.RemoveIndicator(name)
    return commands.SetIndicator(name, **fields)


def _glyph(name: str, body: str) -> commands.SetGlyph:
    check_glyph_name(name)
    if not body.strip():
        return commands.SetGlyph(name, None)
    rows = objects.decode_json("the glyph", body) if body.lstrip()[0] in '[("{' else body
    return commands.SetGlyph(name, read_named("the glyph", read_glyph, rows))


def _show(word: str) -> commands.Show:
    return commands.Show(word.lower() if word.lower() in ("next", "previous") else word)


_JSON_COMMANDS: dict[str, Callable[[str, Now, list[str]], Parsed]] = {
    "set": _set,
    "set/notify": _notify,
}
_WORD_COMMANDS: dict[str, Callable[[str], Parsed]] = {
    "set/state": lambda word: commands.Set({}, state=read_named("state", values.flag, word)),
    "set/brightness": lambda word: commands.Set(
        {}, brightness=read_named("brightness", keys.brightness, word)
    ),
    "set/dismiss": commands.Dismiss,
    "set/acknowledge": commands.Acknowledge,
    "set/show": _show,
    "set/pin": commands.Pin,
    "set/clear": lambda _: commands.Clear(EMPTY_BODY | {"blink": False, "blink_colon": False}),
    "set/lamp_test": lambda word: commands.LampTest(
        read_named("the lamp test's seconds", keys.effect_seconds, word or 3)
    ),
    "set/watch": lambda _: Watch(),
}
