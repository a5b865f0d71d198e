"""The Python environment in /opt. A new one is built beside the one in use, then takes its name."""

import importlib
import os
import re
import shutil
import sys
import sysconfig
from pathlib import Path

from ...errors import ScdError
from . import system
from .changes import Changes

_PACKAGES = f"lib/python{sys.version_info.major}.{sys.version_info.minor}/site-packages"
_MADE_FROM = "made-from.toml"  # a copy of pyproject.toml, written once pip has finished
_VENV_ENTRIES = {"bin", "include", "lib", "lib64", "share", "pyvenv.cfg", _MADE_FROM}
_MARKERS = {".gitignore", ".lock", "CACHEDIR.TAG"}  # left by venv and by uv


def check_no_foreign_files(paths: system.Paths) -> None:
    """Refuse to go on if the user has files in a folder that is to be replaced or deleted."""
    for folder in (paths.environment, paths.new_environment, paths.old_environment):
        names = {path.name for path in folder.glob("*")}
        if others := sorted(names - _VENV_ENTRIES - _MARKERS):
            raise ScdError(
                f"{folder} is for the bridge's Python environment, and gets deleted, but it also "
                f"has {', '.join(others)}; move that elsewhere, and run this again "
                "(with --config, if you moved the configuration)"
            )


class Environment:
    """`folder` has this copy's bridge, once `prepare` has run."""

    def __init__(self, paths: system.Paths, source: Path) -> None:
        self._paths, self._source = paths, source
        self.folder = paths.environment

    @property
    def python(self) -> Path:
        """Its interpreter."""
        return self.folder / "bin/python"

    def prepare(self) -> None:
        """Install the bridge, unless the same version is there, perhaps from an interrupted run."""
        paths = self._paths
        for self.folder in (paths.environment, paths.new_environment):
            if self._is_current():
                system.say(f"{self.folder} has this version of the bridge already")
                return
        self._start_new()
        system.say("Installing the bridge and its libraries with pip, which can take minutes")
        system.delete(self.folder / _MADE_FROM)
        try:
            self._pip(f"{self._source}[gpiod]")
        except BaseException:
            system.delete(self.folder)
            raise
        shutil.copyfile(self._source / "pyproject.toml", self.folder / _MADE_FROM)

    def add_to_import_path(self) -> None:
        """Let this process import the environment's packages."""
        failure = f"{self.python} does not run; delete {self.folder}, and run this again"
        listed = system.run(
            self.python, "-Ic", "import sys; print(*sys.path, sep='\\n')", failure=failure
        )
        sys.path += [path for path in listed.splitlines() if path not in sys.path]
        importlib.invalidate_caches()

    def add_rpi_gpio(self) -> None:
        """Install RPi.GPIO, unless something of that name is there."""
        if not system.attempt(self.python, "-Ic", "import RPi")[0]:
            if self.folder == self._paths.environment:
                self._start_new()
            system.say("Installing RPi.GPIO with pip")
            self._pip("RPi.GPIO>=0.7.1")
            self.add_to_import_path()

    def put_in_place(self, changes: Changes) -> None:
        """Give a new environment the name that the service and the command use."""
        paths = self._paths
        if self.folder != paths.environment:
            system.say(f"Putting the bridge in {paths.environment}")
            for path in (self.folder / "pyvenv.cfg", *(self.folder / "bin").iterdir()):
                raw = path.read_bytes() if path.is_file() and not path.is_symlink() else b""
                if bytes(self.folder) in raw:
                    moved = raw.replace(bytes(self.folder), bytes(paths.environment))
                    system.write(path, moved, path.stat())
            os.sync()
            system.delete(paths.old_environment)
            if os.path.lexists(paths.environment):
                changes.move(paths.environment, paths.old_environment)
            changes.move(self.folder, paths.environment)
            self.folder = paths.environment
        changes.link(paths.command, self.folder / "bin/scd-bridge")

    def _is_current(self) -> bool:
        stamp, project = self.folder / _MADE_FROM, self._source / "pyproject.toml"
        return (
            stamp.exists()
            and stamp.read_bytes() == project.read_bytes()
            and _files(self.folder / _PACKAGES / "scd_bridge")
            == _files(self._source / "bridge/scd_bridge")
        )

    def _start_new(self) -> None:
        old, new = self._paths.environment, self._paths.new_environment
        self.folder = new
        system.delete(new)
        if (old / _PACKAGES / "pip").is_dir():
            # This keeps the user's own packages. pip never edits a file in place, so links work.
            system.say(f"Copying {old} to {new}, so that the old one stays whole")
            shutil.copytree(old, new, symlinks=True, copy_function=_link_or_copy)
        else:
            system.say(f"Making a Python environment in {new}")
            failure = f"cannot make an environment in {new}; check python3-venv and the free space"
            system.run(sys.executable, "-Im", "venv", new, failure=failure)

    def _pip(self, requirement: str) -> None:
        pip = (self.python, "-Im", "pip", "install", "--no-cache-dir", "--no-input", requirement)
        words = (*pip, "--disable-pip-version-check")
        worked, printed = system.attempt(*words, "--only-binary", ":all:")
        if not worked and (library := lacks_wheel(printed)):
            system.say(f"No wheel of {library} fits this system, so it has to be compiled")
            headers = Path(sysconfig.get_path("include"), "Python.h")
            if not (shutil.which("gcc") and headers.exists()):
                system.apt_install("gcc", "libc6-dev", "python3-dev")
            worked, printed = system.attempt(*words, "--prefer-binary")
        if not worked:
            system.quote_output(printed)
            raise ScdError(
                "pip failed, and the system is as it was; "
                "check the network, the date and the free space, and run this again"
            )


def lacks_wheel(printed: str) -> str | None:
    """Return the C library for which pip found no wheel, unless the network failed."""
    missing = re.search(r"(?i)No matching distribution found for (gpiod|msgspec|rpi.gpio)", printed)
    return missing[1] if missing and "connection broken" not in printed else None


def _link_or_copy(path: str, to: str) -> None:
    try:
        os.link(path, to)
    except OSError:
        shutil.copy2(path, to)


def _files(package: Path) -> dict[Path, bytes]:
    paths = (path for path in package.rglob("*") if path.suffix != ".pyc" and path.is_file())
    return {path.relative_to(package): path.read_bytes() for path in paths}
