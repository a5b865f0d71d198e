"""Earlier releases, installed from git history, for tests that pair them with the current code."""

import fcntl
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

# Each version and its commit, oldest first. The tests try every release that is listed here.
RELEASES = {
    "0.1.0": "0282ead2f28ebcde10072592205e15f29d3ec4e7",
    "0.2.0": "fcb195b1d2f6ae2c69ec73d87b59259b6d36a79c",
    "0.3.0": "23ebccddd8adb67fab7f07ebb2a17250e4f249c6",
}

_ROOT = Path(__file__).parent.parent
_FOLDER = _ROOT / ".venv/releases"
_UV = _ROOT / ".venv/uv/bin/uv"


def released_tree(version: str = "0.1.0") -> Path:
    """Give a folder with the files of a release, such as its `custom_components`."""
    commit = RELEASES[version]
    found = subprocess.run(["git", "-C", _ROOT, "cat-file", "-e", commit], capture_output=True)
    if found.returncode:
        raise RuntimeError(
            f"the tests need release {version} (commit {commit[:7]}), which is not in this copy's "
            "git history; use a full clone, or run 'git fetch --unshallow'"
        )

    def unpack(folder: Path) -> None:
        archive = subprocess.check_output(["git", "-C", _ROOT, "archive", commit])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)

    return _made_once(_FOLDER / commit, unpack)


def released_python(version: str) -> Path:
    """Give the interpreter of an environment that has a release's bridge, with its own pins."""
    tree = released_tree(version)

    def install(folder: Path) -> None:
        oldest = _ROOT / ".venv/bridge/bin/python"
        python = oldest if oldest.exists() else sys.executable
        subprocess.run([_UV, "venv", "-q", "--python", python, folder], check=True)
        wanted = ["--compile-bytecode", "-c", f"{tree}/requirements/bridge.txt", str(tree)]
        subprocess.run([_UV, "pip", "install", "-q", "--python", folder, *wanted], check=True)

    return _made_once(_FOLDER / f"{tree.name}-bridge", install) / "bin/python"


def _made_once(folder: Path, make: Callable[[Path], None]) -> Path:
    """Fill a folder, unless that has been done. Tests that run side by side wait for each other."""
    _FOLDER.mkdir(parents=True, exist_ok=True)
    with (_FOLDER / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / ".complete").exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            (folder / ".complete").touch()
    return folder
