"""Where things go on the system, and its commands."""

import fcntl
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...errors import ScdError, printable
from ..arguments import SYSTEM_CONFIG

SERVICE = "scd-bridge.service"
_SHOWN_LINES = 15
_REPLIES = {"": True, "y": True, "yes": True, "n": False, "no": False}


class Paths:
    """Every path that the installer touches."""

    def __init__(self, root: Path) -> None:
        self.systemd = root / "run/systemd/system"
        self.environment = root / "opt/scd-bridge"
        self.new_environment = root / "opt/scd-bridge.new"
        self.old_environment = root / "opt/scd-bridge.old"
        self.command = root / "usr/local/bin/scd-bridge"
        self.config = root / SYSTEM_CONFIG.relative_to("/")
        self.unit = root / "etc/systemd/system" / SERVICE
        # systemd keeps a dynamic user's state in the first, and makes the second a link to it.
        self.state = root / "var/lib/private/scd-bridge"
        self.state_link = root / "var/lib/scd-bridge"
        firmware = root / "boot/firmware"
        boot = firmware if (firmware / "config.txt").exists() else root / "boot"
        self.config_txt = boot / "config.txt"
        self.config_txt_copy = boot / "config.txt.before-scd-display"
        self.overlay = boot / "overlays/scd-display.dtbo"

    def service_config(self) -> Path:
        """Return the service's configuration file. A manual install can have it anywhere."""
        with suppress(FileNotFoundError):
            if named := re.search(r"(?m)^LoadCredential=config\.toml:(.+)", self.unit.read_text()):
                return Path(named[1].replace("%%", "%"))
        return self.config


@contextmanager
def installer_lock(paths: Paths) -> Iterator[None]:
    """Refuse to run beside another installer."""
    paths.environment.parent.mkdir(parents=True, exist_ok=True)
    folder = os.open(paths.environment.parent, os.O_RDONLY)
    try:
        try:
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ScdError("another scripts/install is running; wait for it to end") from None
        yield
    finally:
        os.close(folder)


def say(step: str) -> None:
    """Print the name of a step. A lost terminal must not interrupt the step."""
    with suppress(OSError):
        print(f"==> {printable(step)}")


def quote_output(printed: str) -> None:
    """Print the end of another program's output."""
    for line in printed.splitlines()[-_SHOWN_LINES:]:
        print(f"    {printable(line)}")


def confirm(question: str) -> bool:
    """Ask a question whose default answer is yes. No answer at all is a no."""
    with suppress(EOFError):
        while (reply := input(f"{question} (yes or no) [yes]: ").strip().lower()) not in _REPLIES:
            print("That must be yes or no.")
        return _REPLIES[reply]
    return False


def attempt(*words: str | Path) -> tuple[bool, str]:
    """Run a command, and return whether it worked and its output."""
    try:
        done = subprocess.run(
            words,
            stdin=subprocess.DEVNULL,  # piped answers are not for it
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            check=False,
        )
    except OSError as error:
        return False, f"cannot run {words[0]} ({error.strerror})"
    return done.returncode == 0, done.stdout


def run(*words: str | Path, failure: str) -> str:
    """Run a command that has to work."""
    worked, printed = attempt(*words)
    if not worked:
        quote_output(printed)
        raise ScdError(failure)
    return printed


def apt_install(*packages: str) -> None:
    """Install Debian packages."""
    names = " ".join(packages)
    if not shutil.which("apt-get"):
        raise ScdError(f"install these with your package manager, then run this again: {names}")
    say(f"Installing with apt: {names}")
    attempt("apt-get", "update", "-qq")  # one unreachable package source need not matter
    words = ("apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages)
    failure = f"apt could not install {names}; check the network, and run this again"
    run("env", "DEBIAN_FRONTEND=noninteractive", *words, failure=failure)


def delete(path: Path) -> None:
    """Delete a file, a link or a folder, if it is there."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def write(
    path: Path, raw: bytes, like: os.stat_result | None = None, private: bool = False
) -> None:
    """Replace a file, so that a power cut leaves old or new. `like` gives an owner and mode."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(path.name + ".draft")
    draft.unlink(missing_ok=True)
    mode = 0o600 if private or like else 0o644
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(raw)
            file.flush()
            if like:
                with suppress(PermissionError):  # the boot partition has neither
                    os.fchown(file.fileno(), like.st_uid, like.st_gid)
                    os.fchmod(file.fileno(), like.st_mode & 0o777)
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
