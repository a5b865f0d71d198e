"""Install or upgrade: run every check first, and only then change the system."""

import sys
import time
from argparse import Namespace
from pathlib import Path

from ...bus import BusNotYetError
from ...bus.buttons import check_buttons
from ...bus.drivers import check_driver, choose_driver, driver_warnings
from ...config.model import Config
from ...errors import BusError, ConfigError, ScdError, printable
from ...protocol.topics import Topics
from ...service.unit import STATE_DIRECTORY
from ..install import service_unit, systemctl
from ..wiring_table import wiring_table
from . import system
from .boot import check_pins_unused, plan_boot
from .changes import Changes, all_or_nothing
from .configuration import Settings, find_settings
from .environment import Environment
from .system import SERVICE, Paths

_STARTUP_CHECK_SECONDS = 3  # how long a started service has to stay up


def install(arguments: Namespace, paths: Paths, environment: Environment) -> None:
    """Install the bridge completely, or leave the system as it was."""
    settings = find_settings(arguments, paths)
    config = settings.config
    for warning in config.warnings:
        system.say(warning)
    if config.bus.driver == "rpi-gpio":
        environment.add_rpi_gpio()
    boot = plan_boot(config, paths, asking=sys.stdin.isatty() and arguments.part is None)
    problem = _driver_error(config) or _button_error(config)
    reboot = boot.lacks_spi or bool(boot.frees_pins and problem)
    if problem:
        if not reboot:
            raise problem
        check_pins_unused(config)
    unit = service_unit(config, paths.config, paths.environment / "bin/python")
    is_new = not paths.unit.exists()
    was_running = system.attempt("systemctl", "is-active", SERVICE)[0]
    # Before a reboot, a new bridge would take SPI's pins.
    starts = not reboot or (was_running and not problem)

    try:
        with all_or_nothing() as changes:
            changes.undo_steps.append(lambda: _restore_service(was_running))
            settings.apply(paths, changes)
            failure = "the new bridge does not run here; the lines above say why"
            check = ("-Im", "scd_bridge", "check", "--config", paths.config)
            system.run(environment.python, *check, failure=failure)
            boot.apply(changes)
            _stop(paths, config, changes, is_new)
            environment.put_in_place(changes)
            _enable(paths, unit, changes)
            if starts:
                _start(changes)
    finally:
        system.delete(paths.new_environment)
    system.delete(paths.old_environment)
    _print_summary(settings, paths, is_new, reboot, starts)


def _driver_error(config: Config) -> BusError | None:
    try:
        driver = choose_driver(config).driver
        check_driver(config, driver)
    except BusNotYetError:
        return None
    except BusError as error:
        return error
    for warning in driver_warnings(config, driver):
        system.say(f"With the {driver} driver, {warning}")
    return None


def _button_error(config: Config) -> ConfigError | None:
    try:
        check_buttons(config)
    except ConfigError as error:
        return error
    return None


def _stop(paths: Paths, config: Config, changes: Changes, is_new: bool) -> None:
    """Stop the old bridge and back up its state file, whose format the new bridge may change."""
    state: Path = paths.state / config.state_file.relative_to(STATE_DIRECTORY)
    if is_new:
        paths.state.parent.mkdir(0o700, parents=True, exist_ok=True)
        if not paths.state.exists():
            changes.undo_steps.append(lambda: system.delete(paths.state))
        changes.write(state.with_name("greet"), b"")
    else:
        system.say("Stopping the old service")
        systemctl("stop", SERVICE)
        changes.remember(state)


def _enable(paths: Paths, unit: str, changes: Changes) -> None:
    system.say(f"Installing the service as {paths.unit}")
    was_enabled = system.attempt("systemctl", "is-enabled", SERVICE)[0]
    if not paths.unit.exists() or paths.unit.read_text() != unit:
        changes.write(paths.unit, unit.encode())
        systemctl("daemon-reload")
    if not was_enabled:
        changes.undo_steps.append(lambda: systemctl("disable", SERVICE))
        systemctl("enable", SERVICE)


def _start(changes: Changes) -> None:
    system.say("Starting it")
    changes.undo_steps.append(lambda: systemctl("stop", SERVICE))
    since = f"--since=@{int(time.time())}"
    if system.attempt("systemctl", "start", SERVICE)[0]:
        process = ("systemctl", "show", "--property=MainPID", "--value", SERVICE)
        first = system.attempt(*process)[1].strip()
        time.sleep(_STARTUP_CHECK_SECONDS)
        if system.attempt(*process)[1].strip() == first != "0":
            return
    system.quote_output(system.attempt("journalctl", "-u", SERVICE, "-o", "cat", since)[1])
    raise ScdError("the new service did not stay up, so nothing has changed; its log is above")


def _restore_service(was_running: bool) -> None:
    systemctl("daemon-reload")
    if was_running:
        systemctl("start", SERVICE)
        system.say("The old service is running")


def _print_summary(
    settings: Settings, paths: Paths, is_new: bool, reboot: bool, started: bool
) -> None:
    config = settings.config
    if settings.from_answers:
        print("", wiring_table(config), sep="\n")
    topics = Topics(config.mqtt.prefix, config.id)
    lines = ["", f"{'Installed' if is_new else 'Upgraded'}. The configuration is {paths.config}."]
    if config.mqtt.enabled:
        lines += [
            f"Text for {key} goes to {topics.of(key, 'set/text')}." for key in config.displays
        ]
    lines += settings.notes
    lines.append("See the log with: journalctl -u scd-bridge")
    if not reboot:
        lines.append("The bridge is running, and no reboot is needed.")
    elif started:
        lines.append("The bridge is running. Reboot to let it use SPI: sudo reboot")
    else:
        greets = ", and the display greets you" if is_new else ""
        lines.append(f"The bridge starts after a reboot{greets}. Reboot now: sudo reboot")
    print(*map(printable, lines), sep="\n")
