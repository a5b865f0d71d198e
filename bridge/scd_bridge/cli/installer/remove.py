"""`scripts/install --remove`. It works even if the installed bridge does not."""

import os
from pathlib import Path

from ...errors import printable
from . import config_txt, system
from .system import SERVICE, Paths


def remove(paths: Paths) -> None:
    """Undo an install, but keep the configuration."""
    config = paths.service_config()
    if paths.unit.exists():
        system.say("Stopping and removing the service")
        failure = "the service cannot be stopped; see 'systemctl status scd-bridge'"
        system.run("systemctl", "disable", "--now", SERVICE, failure=failure)
        paths.unit.unlink()
        system.attempt("systemctl", "daemon-reload")
        _forget(paths, config)
    reboot = _restore_config_txt(paths)
    ours = [paths.overlay, paths.state_link, paths.state]
    if paths.command.is_symlink() and paths.command.readlink().is_relative_to(paths.environment):
        ours.append(paths.command)
    for path in (*ours, paths.new_environment, paths.old_environment, paths.environment):
        if os.path.lexists(path):
            system.say(f"Deleting {path}")
            system.delete(path)
    os.sync()
    print("\nThe bridge is removed. Packages that came from apt are left installed.")
    if config.exists():
        print(printable(f"The configuration is kept in {config}."))
    if reboot:
        print("The pins are free after a reboot: sudo reboot")


def _forget(paths: Paths, config: Path) -> None:
    system.say("Clearing the bridge's topics from the broker")
    python = paths.environment / "bin/python"
    worked, printed = system.attempt(python, "-Im", "scd_bridge", "forget", "--config", config)
    if not worked:
        system.quote_output(printed)
        system.say("They are left there; 'scd-bridge forget ID' on any machine clears them")


def _restore_config_txt(paths: Paths) -> bool:
    if not paths.config_txt.exists():
        return False
    old = config_txt.read(paths)
    new = config_txt.without_our_lines(old)
    if new != old:
        system.say(f"Making this change to {paths.config_txt}:")
        config_txt.show_change(old, new)
        if not paths.config_txt_copy.exists():
            system.write(paths.config_txt_copy, config_txt.encode(old))
        system.write(paths.config_txt, config_txt.encode(new), paths.config_txt.stat())
    copy = paths.config_txt_copy
    if copy.exists() and copy.read_bytes() == config_txt.encode(new):
        copy.unlink()
    elif copy.exists():
        system.say(f"Keeping {copy}, since it differs from config.txt")
    return new != old
