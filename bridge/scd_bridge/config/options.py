"""Read the options of the Home Assistant app.

The form's fields are rearranged into the tables of a configuration file, and the file's reader
validates them. A field has the same name as the file's key. The form is defined in config.yaml.
"""

import json
import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Literal, NamedTuple

from anyascii import anyascii
from msgspec.structs import asdict, replace

from .. import values
from ..errors import BadValueError, ConfigError, printable, quoted, suggest
from . import fields
from .buttons import BUTTON_KEYS
from .model import DEFAULT_CONTAINER_ID, FILE_KEYS, BusConfig, Config, MqttConfig, SupervisorBroker
from .reader import read_config
from .source import decode, read_file
from .table import Table
from .wiring import DISPLAY_KEYS

_BRIDGE_FIELDS = ("id", "language", "offline_icon")
_BUS_FIELDS = BusConfig.__struct_fields__
FIELDS = (
    *_BRIDGE_FIELDS,
    *_BUS_FIELDS,
    "discovery",
    "displays",
    "buttons",
    "glyphs",
    "mqtt",
    "wiring_test",
)
DISPLAY_FIELDS = (*(key for key in DISPLAY_KEYS if key != "pages"), "key")
BUTTON_FIELDS = (*BUTTON_KEYS, "key")
# The app maps no folder, so it cannot read a certificate or a password file.
MQTT_FIELDS = tuple(
    key for key in MqttConfig.__struct_fields__ if key not in (*FILE_KEYS, "discovery", "enabled")
)

# The form has one text box where the file has a list with a value for each module.
# These patterns separate the values. Not every space does: "GPIO 8" is one pin.
_LIST_SEPARATORS = {
    "part": r"[,;]|\s(?=SCD)",
    "load": r"[,;]|(?<=\d)\s",
    "rotation": r"[,;\s]",
    "reverse": r"[,;\s]",
    "address_base": r"[,;\s]",
}


WiringTest = Literal["off", "on", "meter"]


class Options(NamedTuple):
    """The form's values."""

    config: Config
    wiring_test: WiringTest


def load_options(data_folder: Path) -> Options:
    """Read options.json in the app's data folder, or raise ConfigError."""
    path = data_folder / "options.json"
    raw = read_file(path, "outside Home Assistant OS, use 'scd-bridge run --config FILE'")
    try:
        options = json.loads(decode(raw)[0])
    except (ValueError, RecursionError) as error:
        raise ConfigError(
            f"{printable(str(path))} is not JSON ({error}); save the app's configuration again"
        ) from None
    return parse_options(options, data_folder)


def parse_options(options: object, data_folder: Path) -> Options:
    """Validate the form's values, or raise ConfigError."""
    given = _filled_fields(options, FIELDS, "")
    return Options(_config(given, data_folder), _wiring_test(given.get("wiring_test", False)))


def _wiring_test(value: object) -> WiringTest:
    """Read the option. The Supervisor turns the YAML mode's `true` into the text `True`."""
    if isinstance(value, str) and value.strip().lower() == "meter":
        return "meter"
    try:
        return "on" if values.flag(value) else "off"
    except (BadValueError, ValueError):
        raise _error("wiring_test", "wiring_test must be off, on or meter") from None


def _config(given: dict[str, object], data_folder: Path) -> Config:
    form = _Form()
    bridge = {key: given[key] for key in _BRIDGE_FIELDS if key in given}
    if str(bridge.get("offline_icon", "")).strip().lower() == "none":
        del bridge["offline_icon"]  # an emptied field would get its default back
    mqtt = _filled_fields(given.get("mqtt", {}), MQTT_FIELDS, "mqtt")
    displays = _displays(given.get("displays", []), form)
    tables: dict[str, object] = {
        "bridge": {"id": DEFAULT_CONTAINER_ID, "state_file": "state.json"} | bridge,
        "bus": {key: given[key] for key in _BUS_FIELDS if key in given},
        "mqtt": mqtt | {"discovery": given.get("discovery", False)},
        "displays": displays,
        "buttons": _buttons(given.get("buttons", []), displays, form),
        "glyphs": _glyphs(given.get("glyphs", [])),
    }
    config = read_config(Table(form, (), tables), data_folder.absolute(), {})
    if "host" in mqtt:
        return config
    for key in ("port", "username", "tls"):
        if key in mqtt and getattr(config.mqtt, key) != getattr(MqttConfig(), key):
            raise _error(
                "mqtt > host",
                f"host is empty although {key} is set; enter your broker's address, or clear "
                "port, username, password and tls to use the Mosquitto broker app",
            )
    return replace(config, mqtt=SupervisorBroker(**asdict(replace(config.mqtt, host=""))))


class _Form:
    """Places an error at a field of the form, as `Source` does at a line of the file."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.places: dict[tuple[str, str], str] = {}

    def error(self, keys: tuple[str, ...], message: str) -> ConfigError:
        """Make an error at the field that a key of the file comes from."""
        match keys:
            case ("displays" | "buttons" as section, key, field):
                return _error(f"{self.places[section, key]} > {field}", message)
            case ("bridge" | "bus", field) | ("mqtt", "discovery" as field):
                return _error(field, message)
        return _error(" > ".join(keys), message)


def _error(place: str, message: str) -> ConfigError:
    return ConfigError(printable(f"the app's configuration{place and ', '}{place}: {message}"))


def _filled_fields(section: object, known: Collection[str], place: str) -> dict[str, object]:
    """Return a section's fields without the empty ones, and refuse an unknown field."""
    if not isinstance(section, dict):
        raise _error(place, f"this must be a group of fields: {', '.join(known)}")
    for key in section:
        if key not in known:
            raise _error(place, f"there is no field {quoted(key)}; {suggest(key, known)}")
    return {
        key: value
        for key, value in section.items()
        if value is not None and not (isinstance(value, str) and not value.strip())
    }


def _displays(items: object, form: _Form) -> dict[str, dict[str, object]]:
    needed = {"name": "Hall", "part": "SCD5583A", "load": "8"}
    displays = _named_items(items, "display", DISPLAY_FIELDS, needed, form)
    if not displays:
        raise _error("displays", "there is no display; add one with a name, a part and load")
    return {
        key: {field: _split(field, value) for field, value in display.items()}
        for key, display in displays.items()
    }


def _buttons(
    items: object, displays: dict[str, dict[str, object]], form: _Form
) -> dict[str, dict[str, object]]:
    """Read the buttons. The form shows a display's name, so that will do in place of its key."""
    buttons = _named_items(items, "button", BUTTON_FIELDS, {"name": "Desk", "pin": "17"}, form)
    keys = {fields.line(display["name"]).casefold(): key for key, display in displays.items()}
    for button in buttons.values():
        if isinstance(named := button.get("display"), str) and named not in displays:
            button["display"] = keys.get(named.strip().casefold(), named)
    return buttons


def _named_items(
    items: object, kind: str, known: Collection[str], needed: dict[str, str], form: _Form
) -> dict[str, dict[str, object]]:
    """Turn a list of displays or buttons into tables by key. `needed` has fields with examples."""
    section = f"{kind}s"
    if not isinstance(items, list):
        raise _error(section, f"this must be a list, with an item for each {kind}")
    tables: dict[str, dict[str, object]] = {}
    names: dict[str, int] = {}
    for number, item in enumerate(items, 1):
        place = f"{section} > item {number}"
        table = _filled_fields(item, known, place)
        for field, example in needed.items():
            if field not in table:
                raise _error(f"{place} > {field}", f"{field} is empty; enter {example} or similar")
        name = _read_field(place, "name", fields.line, table["name"])
        if (first := names.setdefault(name.casefold(), number)) != number:
            raise _error(
                f"{place} > name",
                f"item {first} is also named {quoted(name)}; give each {kind} its own name",
            )
        place += f" ({name})"
        key = _read_field(place, "key", fields.identifier, table.pop("key", _key_for(name) or kind))
        if key in tables:
            raise _error(
                f"{place} > key",
                f"{form.places[section, key]} also has the key {quoted(key)}; "
                "change the name, or enter another key",
            )
        form.places[section, key] = place
        tables[key] = table
    return tables


def _read_field(place: str, field: str, read: Callable[[object], str], value: object) -> str:
    try:
        return read(value)
    except BadValueError as error:
        raise _error(f"{place} > {field}", f"{field} {error}") from None


def _key_for(name: str) -> str:
    """Make a key from a name: `Living room` gives `living_room`.

    Topics, saved state and entities depend on the result, so this rule must never change.
    """
    return "_".join(re.findall(r"[a-z0-9]+", anyascii(name).lower()))[:64]


def _split(field: str, value: object) -> object:
    """Turn a text such as `8, 7` into a list, if the field takes a value for each module."""
    if field not in _LIST_SEPARATORS or not isinstance(value, str):
        return value
    pieces = re.split(_LIST_SEPARATORS[field], value, flags=re.IGNORECASE)
    return [item for piece in pieces if (item := piece.strip().strip("[]'\" "))] or value


def _glyphs(items: object) -> dict[str, object]:
    glyphs: dict[str, object] = {}
    for item in items if isinstance(items, list) else [items]:
        name, colon, rows = str(item).partition(":")
        if not isinstance(item, str) or not colon or name.strip() in glyphs:
            raise _error(
                "glyphs",
                "each glyph needs its own name, a colon and five rows, such as "
                f"'tree: ..#.. .###. ##### ..#.. ..#..', not {quoted(item)}",
            )
        glyphs[name.strip()] = rows.strip()
    return glyphs
