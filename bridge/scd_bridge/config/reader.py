"""Read a whole configuration file."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from .. import values
from ..dots import read_glyph
from ..errors import BadValueError
from ..render.glyphs.text import check_glyph_name
from ..render.layout.names import check_language
from . import fields, runtime
from .broker import read_broker
from .model import DEFAULT_CONTAINER_ID, Config
from .source import Source, read_file
from .table import Table
from .wiring import read_wiring


def load_config(path: Path, environ: Mapping[str, str] = os.environ) -> Config:
    """Read the file at a path, or raise ConfigError."""
    raw = read_file(path, "name the file with --config, or make one with 'scd-bridge init'")
    return parse_config(raw, path, environ)


def parse_config(raw: bytes, path: Path, environ: Mapping[str, str]) -> Config:
    """Read the bytes of the file at a path, or raise ConfigError."""
    source = Source(raw, str(path))
    return read_config(Table(source, (), source.tables), path.absolute().parent, environ)


def read_config(root: Table, folder: Path, environ: Mapping[str, str]) -> Config:
    """Validate the tables of a file or of the app's form. Relative paths start at the folder."""
    root.allow(("bridge", "mqtt", "bus", "displays", "buttons", "glyphs"))
    bridge = root.table("bridge").allow(("id", "state_file", "language", "offline_icon"))
    bridge_id = bridge.get("id", fields.identifier, default_id())
    bus, displays, buttons = read_wiring(root)
    return Config(
        id=bridge_id,
        state_file=_state_file(
            bridge.get("state_file", fields.path, None), bridge_id, folder, environ
        ),
        mqtt=read_broker(root.table("mqtt"), folder, environ),
        bus=bus,
        displays=displays,
        glyphs=_read_glyphs(root.table("glyphs")),
        language=bridge.get("language", lambda value: check_language(values.string(value)), "en"),
        offline_icon=bridge.get("offline_icon", values.string, "").strip() or None,
        buttons=buttons,
        warnings=tuple(root.warnings),
        error_at=root.origin.error,
    )


def default_id() -> str:
    """Make a bridge id from the host name, unless that is a container's."""
    if runtime.current is not runtime.Runtime.HOST:
        return DEFAULT_CONTAINER_ID
    return re.sub(r"[^a-z0-9_-]", "-", os.uname().nodename.partition(".")[0].lower()) or "bridge"


def _state_file(
    named: Path | None, bridge_id: str, folder: Path, environ: Mapping[str, str]
) -> Path:
    if state_directory := environ.get("STATE_DIRECTORY"):
        return Path(state_directory.partition(":")[0]) / (named or "state.json")
    if named:
        return folder / named
    home = environ.get("XDG_STATE_HOME") or Path(environ.get("HOME", "/"), ".local/state")
    return Path(home, "scd-bridge", f"{bridge_id}.json")


def _read_glyphs(table: Table) -> dict[str, int]:
    for name in table.items:
        try:
            check_glyph_name(name)
        except BadValueError as error:
            raise table.error(name, str(error)) from None
    return {name: table.get(name, read_glyph, 0) for name in table.items}
