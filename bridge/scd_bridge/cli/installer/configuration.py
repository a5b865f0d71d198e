"""The configuration in /etc: kept, taken over from an earlier install, or made from answers."""

import os
import re
import tomllib
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ...config.model import FILE_KEYS, Config
from ...config.source import decode, read_file
from ...config.template import toml_value
from ...errors import ConfigError, ScdError, printable
from ...mqtt.client import connect
from .. import questions
from ..arguments import LOCAL_CONFIG, make_installer_parser
from ..install import parse_for_service
from . import system
from .changes import Changes


class Settings(NamedTuple):
    """The configuration that the service is to have."""

    raw: bytes
    config: Config
    moved_from: Path | None = None
    from_answers: bool = False
    notes: tuple[str, ...] = ()  # for the installer's summary

    def apply(self, paths: system.Paths, changes: Changes) -> None:
        """Write the configuration to /etc, and keep a copy of the file that it replaces."""
        path = paths.config
        if path.exists() and path.read_bytes() == self.raw:
            system.say(f"Keeping the configuration in {path}")
        else:
            kept = (
                f"; the one before is kept as {_keep_copy(path, changes)}" if path.exists() else ""
            )
            system.say(f"Writing {path}{kept}")
            if kept or not self.from_answers:  # a first install keeps its answers
                changes.remember(path)
            system.write(path, self.raw, private=True)
            _chown_to_sudo_user(path)
        if old := self.moved_from:
            # Commands that are run in its folder would go on reading a file left there.
            system.say(f"Making {old} a link to it; the file is kept as {_keep_copy(old, changes)}")
            changes.link(old, path)


def find_settings(arguments: Namespace, paths: system.Paths) -> Settings:
    """Use the existing configuration, or ask for a new one. Try its broker."""
    old = _current_config(paths)
    found = arguments.config or (None if arguments.force else _existing(paths))
    settings = _read(found, arguments, paths) if found else _ask(arguments, paths, old)
    if old and old.mqtt.enabled and _topic_location(old) != _topic_location(settings.config):
        note = (
            f"The broker {old.mqtt.host} still has the old topics of '{old.id}'. To clear them: "
            f"sudo scd-bridge forget --config {_name_for_copy(paths.config)}"
        )
        return settings._replace(notes=(*settings.notes, note))
    return settings


def _current_config(paths: system.Paths) -> Config | None:
    """Return the configuration in /etc, if there is a valid one."""
    try:
        return parse_for_service(paths.config.read_bytes(), paths.config)
    except (OSError, ScdError):
        return None


def _topic_location(config: Config) -> tuple[object, ...]:
    mqtt = config.mqtt
    return mqtt.enabled, mqtt.host, mqtt.port, mqtt.prefix, config.id


def _read(found: Path, arguments: Namespace, paths: system.Paths) -> Settings:
    system.say(f"Reading the configuration in {found}")
    raw = read_file(found, "name another with --config, or start afresh with --force")
    parse_for_service(raw, found)
    moves = found.resolve() != paths.config.resolve()
    if moves:
        raw = _with_absolute_paths(raw, found.absolute().parent)
    config = parse_for_service(raw, paths.config)
    if problem := _broker_error(config, arguments):
        if arguments.config or not paths.unit.exists():
            raise _broker_failure(problem)
        system.say(f"Going on, although {problem}")
    moved_from = found if moves and not arguments.config else None
    return Settings(raw, config, moved_from, notes=tuple(_unused_flags(arguments, config)))


def _unused_flags(arguments: Namespace, config: Config) -> Iterator[str]:
    usual = vars(make_installer_parser().parse_args([]))
    given = {flag for flag in usual if getattr(arguments, flag) != usual[flag]}
    if given - {"config", "skip_broker", "force", "discovery"}:
        yield "The flags that answer questions are not used; --force starts afresh with them."
    if arguments.discovery not in (None, config.mqtt.discovery):
        yield (
            f"Discovery is unchanged. Set discovery = {toml_value(arguments.discovery)} under "
            "[mqtt] in that file, and run: sudo systemctl restart scd-bridge"
        )


def _existing(paths: system.Paths) -> Path | None:
    candidates = (paths.service_config(), paths.config, LOCAL_CONFIG.absolute())
    return next((path for path in candidates if path.exists()), None)


def _ask(arguments: Namespace, paths: system.Paths, old: Config | None) -> Settings:
    questionnaire = questions.Questionnaire(arguments)
    answers = questionnaire.broker() | questionnaire.display(usual_id=old.id if old else None)
    while True:
        raw, _ = questions.build_config(answers, paths.config)
        config = parse_for_service(raw, paths.config)
        if not (problem := _broker_error(config, arguments)):
            break
        if questionnaire.asking:
            print(f"That did not work: {printable(problem)}.")
        if not questionnaire.yes("Enter the broker again; if not, it is kept as it is"):
            break
        if not questionnaire.asking:
            raise _broker_failure(problem)
        answers |= questionnaire.broker(again=answers)
    return Settings(raw, config, from_answers=True)


def _broker_error(config: Config, arguments: Namespace) -> str | None:
    if arguments.skip_broker or not config.mqtt.enabled:
        return None
    system.say(f"Trying the broker at {config.mqtt.host}:{config.mqtt.port}")
    try:
        connect(config.mqtt).disconnect()
    except ScdError as error:
        return str(error)
    return None


def _broker_failure(problem: str) -> ScdError:
    return ScdError(f"{problem} (or add --skip-broker to install all the same)")


def _with_absolute_paths(raw: bytes, folder: Path) -> bytes:
    """Make a configuration's relative paths absolute, so that it can move to another folder."""
    text = decode(raw)[0]
    tables = tomllib.loads(text)
    for key in FILE_KEYS:
        name = tables.get("mqtt", {}).get(key, "/").strip()
        if not name.startswith(("/", "~")):
            path = tables["mqtt"][key] = str(folder / name)
            setting = rf"""(?m)^([^#\n]*?\b{key}["']?\s*=\s*)("(?:[^"\\\n]|\\.)*"|'[^'\n]*')"""
            text = re.sub(setting, r"\g<1>" + toml_value(path).replace("\\", r"\\"), text)
            with suppress(ValueError):
                if tomllib.loads(text) == tables:
                    raw = text.encode()
                    continue
            raise ConfigError(f"{key} cannot be moved to /etc as it is written; set it to {path}")
    return raw


def _name_for_copy(path: Path) -> Path:
    names = (path.with_name(f"{path.name}.old-{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _keep_copy(path: Path, changes: Changes) -> str:
    copy = _name_for_copy(path)
    changes.remember(copy)
    system.write(copy, path.read_bytes(), path.stat())
    return copy.name


def _chown_to_sudo_user(path: Path) -> None:
    """Let whoever called sudo edit it, and run `check` and `show` without sudo."""
    with suppress(KeyError, ValueError):
        os.chown(path, int(os.environ["SUDO_UID"]), int(os.environ["SUDO_GID"]))
