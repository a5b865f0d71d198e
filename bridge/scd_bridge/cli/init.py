"""`scd-bridge init`."""

import os
from argparse import Namespace
from pathlib import Path

from ..config import runtime
from ..errors import ConfigError, printable
from ..protocol.topics import Topics
from .questions import Questionnaire, build_config
from .wiring_table import wiring_table


def main(arguments: Namespace) -> None:
    """Write a configuration that is known to load, and print its wiring."""
    path: Path = arguments.config
    if os.path.lexists(path) and not arguments.force:
        raise ConfigError(f"{path} already exists; edit it, or add --force to replace it")
    questionnaire = Questionnaire(arguments)
    raw, config = build_config(questionnaire.broker() | questionnaire.display(), path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o600)
        path.chmod(0o600)  # it may hold a password
        path.write_bytes(raw)
    except OSError as error:
        raise ConfigError(
            f"cannot write {path} ({error.strerror}); name another --config"
        ) from None
    shown = printable(str(path))
    [key] = config.displays
    broker, topic = config.mqtt.host, Topics(config.mqtt.prefix, config.id).of(key, "set/text")
    print(f"Wrote {shown}.")
    if config.bus.driver != "simulated":
        print("", wiring_table(config), "", sep="\n")
    print(f"Its text will come from the topic {topic}, on the broker {broker}.")
    if runtime.current is runtime.Runtime.HOST:
        print(f"Try it with: scd-bridge wiring-test --config {shown}")
