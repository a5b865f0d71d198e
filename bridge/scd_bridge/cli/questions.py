"""The questions that `init` and the installer ask, and the flags that answer them."""

import getpass
import os
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import values
from ..chip.parts import find_part
from ..config import fields
from ..config.model import Config
from ..config.reader import default_id, parse_config
from ..config.template import config_text
from ..errors import BadValueError, ConfigError, printable
from ..values import read_named

Answers = dict[str, object]

# The two stock SPI chip selects, then pins that have no usual other job.
_LOAD_PINS = (8, 7, 5, 6, 16, 17, 22, 23, 24, 26, 27, 12, 13, 4, 18, 19)
_NOT_WRITTEN = "nothing was written, since "


def _listed(read: Callable[[object], object]) -> Callable[[Any], list[object]]:
    def read_list(value: str | list[str]) -> list[object]:
        text = value if isinstance(value, str) else " ".join(value)
        return fields.one_or_more(read)(text.replace(",", " ").split())

    return read_list


class Questionnaire:
    """Asks the questions. Scripts pipe their answers in, so add any new question at the end."""

    def __init__(self, arguments: Namespace) -> None:
        self._flags = dict(vars(arguments))
        # With --part there is enough to go on, so a script is never asked anything.
        self.asking = arguments.part is None

    def broker(self, again: Answers | None = None) -> Answers:
        """Ask for the broker. On a retry, flags are ignored and the last host is the default."""
        ask = self._answer
        usual_host = again["host"] if again else "homeassistant.local"
        host = ask("host", "The MQTT broker's name or address", fields.host, usual_host)
        tls = ask("tls", "Connect with TLS (yes or no)", values.flag, "no")
        port = ask("port", "Its port", fields.port, 8883 if tls else 1883)
        username = ask("username", "User name at the broker (empty for none)", fields.line, None)
        password_file = ask("password_file", None, lambda v: str(fields.path(v).absolute()), None)
        asks_password = username and not password_file and self.asking
        return {
            "host": host,
            "port": port,
            "tls": tls or None,
            "username": username,
            "password": self._password() if asks_password else None,
            "password_file": password_file,
        }

    def display(self, usual_id: str | None = None) -> Answers:
        """Ask for the parts, the pins, the names and discovery."""
        ask = self._answer
        read_parts = _listed(lambda value: find_part(value).number)
        question = "Part number of each module, in reading order (such as SCD5583A)"
        while not (parts := ask("part", question, read_parts, None)):
            if not self.asking:
                raise ConfigError(
                    "init needs the modules' part number; add --part SCD5583A or similar"
                )
            print("A part number is needed. To try the bridge without hardware, enter SCD5583A.")
        wiring = self._wiring(parts)
        while self.asking and (problem := _wiring_error(wiring)):
            print(f"That cannot work: {printable(problem)}.")
            wiring = self._wiring(parts)
        key = ask("display", "The display's key in topics", fields.identifier, "status")
        discovery = "Announce it by MQTT discovery, to use it without our integration (yes or no)"
        return wiring | {
            "display": key,
            "name": ask("name", "Its name in Home Assistant", fields.line, key.capitalize()),
            "id": ask(
                "id", "This bridge's id in topics", fields.identifier, usual_id or default_id()
            ),
            "driver": ask("driver", None, fields.line, "auto"),
            "discovery": ask("discovery", discovery, values.flag, "no"),
        }

    def yes(self, question: str) -> bool:
        """Ask something that no flag answers."""
        return bool(self._answer("", f"{question} (yes or no)", values.flag, "yes"))

    def _wiring(self, parts: list[str]) -> Answers:
        ask = self._answer
        usual = " ".join(map(str, _LOAD_PINS[: len(parts)]))
        loads = ask("load", "LOAD pin of each module, as BCM numbers", _listed(fields.pin), usual)
        return {
            "part": parts[0] if len(set(parts)) == 1 and len(parts) in (1, len(loads)) else parts,
            "load": loads,
            "data": ask("data", "DATA pin", fields.pin, 10),
            "clock": ask("clock", "SDCLK pin", fields.pin, 11),
            "reset": ask("reset", "RST pin (empty if it is not wired to the Pi)", fields.pin, None),
        }

    def _answer(
        self, flag: str, question: str | None, read: Callable[[Any], Any], default: Any
    ) -> Any:
        """Take a flag's value, once; else ask until the answer is good; else take the default."""
        given = self._flags.pop(flag, None)
        if given is not None:
            return read_named(f"--{flag.replace('_', '-')}", read, given)
        while question and self.asking:
            try:
                reply = input(f"{question}{'' if default is None else f' [{default}]'}: ").strip()
            except EOFError:
                self.asking = False
                break
            if not reply:
                break
            try:
                return read(reply)
            except BadValueError as error:
                print(f"That {error}.")
        return None if default is None else read(default)

    def _password(self) -> str | None:
        try:
            return getpass.getpass("Password: ") or None
        except EOFError:
            self.asking = False
            return None


def _wiring_error(wiring: Answers) -> str | None:
    """Validate the parts and pins, with placeholders for the other answers."""
    rest = dict.fromkeys(("id", "host", "display", "name"), "status")
    try:
        build_config(wiring | rest | {"port": 1883, "driver": "auto"}, Path("any"))
    except ConfigError as error:
        return str(error).removeprefix(_NOT_WRITTEN)
    return None


def build_config(answers: Answers, path: Path) -> tuple[bytes, Config]:
    """Return a valid configuration, as bytes and parsed."""
    raw = config_text(answers).encode(errors="replace")
    try:
        return raw, parse_config(raw, path, os.environ)
    except ConfigError as error:
        raise ConfigError(_NOT_WRITTEN + str(error).partition(": ")[2]) from None
