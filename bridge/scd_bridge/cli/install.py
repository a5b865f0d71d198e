"""`scd-bridge install`."""

import grp
import os
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

from ..config.broker import PASSWORD_VARIABLE
from ..config.model import Config
from ..config.reader import load_config, parse_config
from ..errors import ConfigError, ScdError
from ..mqtt.tls import tls_context
from ..protocol.file_pages import read_pages
from ..service import unit

UNIT_FOLDER = Path("/etc/systemd/system")
_HIDDEN_FROM_THE_SERVICE = ("/home", "/root", "/run/user", "/tmp", "/var/tmp")


def main(arguments: Namespace) -> None:
    """Install, enable and start the service, or print its unit."""
    config = load_config(arguments.config, service_environ())
    tls_context(config.mqtt)
    read_pages(config)
    text = service_unit(config, arguments.config, Path(sys.executable))
    if arguments.print:
        print(text, end="")
        return

    _check_it_can_be_read()
    _check_it_can_run(config)
    path = UNIT_FOLDER / unit.NAME
    try:
        path.write_text(text)
    except PermissionError:
        raise ScdError(f"no permission to write {path}; run this command with sudo") from None
    except OSError as error:
        raise ScdError(f"cannot write {path} ({error.strerror}); this needs systemd") from None
    for command in (["daemon-reload"], ["enable", unit.NAME], ["restart", unit.NAME]):
        systemctl(*command)
    print(f"Installed {path}. The bridge is running, and will start at boot.")
    print("See its log with: journalctl -u scd-bridge")


def parse_for_service(raw: bytes, path: Path) -> Config:
    """Read a configuration as the service will, and refuse one that it could not run."""
    config = parse_config(raw, path, service_environ())
    tls_context(config.mqtt)
    read_pages(config)
    _check_it_can_run(config)
    return config


def service_unit(config: Config, config_path: Path, python: Path) -> str:
    """Write the unit, with the groups that have this system's pins."""
    present = {group.gr_name for group in grp.getgrall()}
    groups = [name for name in ("gpio", "spi", "dialout") if name in present]
    if "gpio" in groups and "dialout" in groups:
        groups.remove("dialout")  # it has the pins only on systems without a gpio group
    return unit.unit_text(config, config_path, python, groups)


def service_environ() -> dict[str, str]:
    """Return an environment in which a configuration means what it does to the service."""
    return {**os.environ, "STATE_DIRECTORY": str(unit.STATE_DIRECTORY)}


def _check_it_can_be_read() -> None:
    for needed in (Path(sys.executable), Path(sys.executable).resolve(), Path(__file__).resolve()):
        for folder in _HIDDEN_FROM_THE_SERVICE:
            if needed.is_relative_to(folder):
                raise ConfigError(
                    f"the service may not read {folder}, but needs {needed}; install scd-bridge "
                    "in /opt/scd-bridge with the system's Python, and run install from there"
                )


def _check_it_can_run(config: Config) -> None:
    if not config.state_file.is_relative_to(unit.STATE_DIRECTORY):
        raise ConfigError(
            f"the service can write only in {unit.STATE_DIRECTORY}; remove state_file from [bridge]"
        )
    if config.mqtt.password and config.mqtt.password.origin == PASSWORD_VARIABLE:
        raise ConfigError(f"the service will not see {PASSWORD_VARIABLE}; use password_file")


def systemctl(*words: str) -> None:
    """Run systemctl, or raise ScdError."""
    try:
        done = subprocess.run(["systemctl", *words], capture_output=True, text=True, check=False)
    except OSError:
        raise ScdError("systemctl is missing; start 'scd-bridge run' some other way") from None
    if done.returncode:
        cause = done.stderr.strip().partition("\n")[0]
        raise ScdError(
            f"'systemctl {' '.join(words)}' failed ({cause}); see 'journalctl -u scd-bridge'"
        )
