"""Changes to the system that are undone, last first, if a later one fails."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ...errors import ScdError
from . import system


class Changes:
    """Each method makes a change, and notes how to undo it."""

    def __init__(self) -> None:
        self.undo_steps: list[Callable[[], object]] = []

    def remember(self, path: Path) -> os.stat_result | None:
        """Record how to restore a path. For a file, return its owner and mode."""
        if path.is_symlink():
            target = path.readlink()
            self.undo_steps.append(lambda: _link(path, target))
        elif path.exists():
            raw, status = path.read_bytes(), path.stat()
            self.undo_steps.append(lambda: system.write(path, raw, status))
            return status
        else:
            self.undo_steps.append(lambda: system.delete(path))
        return None

    def write(self, path: Path, raw: bytes) -> None:
        """Write a file. A replaced file keeps its owner and mode."""
        system.write(path, raw, self.remember(path))

    def link(self, path: Path, target: Path) -> None:
        """Make a symbolic link."""
        self.remember(path)
        _link(path, target)

    def delete(self, path: Path) -> None:
        """Delete a file."""
        self.remember(path)
        path.unlink(missing_ok=True)

    def move(self, path: Path, to: Path) -> None:
        """Rename a file or a folder."""
        path.rename(to)
        self.undo_steps.append(lambda: to.rename(path))


@contextmanager
def all_or_nothing() -> Iterator[Changes]:
    """Undo the changes if the block fails or is interrupted, and get the outcome onto the disk."""
    changes = Changes()
    try:
        yield changes
    except BaseException:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        system.say("Putting everything back as it was")
        for undo in reversed(changes.undo_steps):
            try:
                undo()
            except (OSError, ScdError) as error:
                system.say(f"One step could not be undone: {error}")
        raise
    finally:
        os.sync()


def _link(path: Path, target: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    path.symlink_to(target)
