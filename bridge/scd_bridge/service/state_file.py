"""The state file: its format, and reading and replacing it safely.

A Pi has no clock battery, so the wall clock cannot show how long the bridge was away. Times are
stored as monotonic-clock readings. Within one boot they still hold; after a reboot each timer goes
on with what it had left when the file was written.

Each format only adds fields to the one before, and the default of each field is how that format
behaved. So an older file is migrated by reading it, and has the newest format from its next write.
"""

import os
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Annotated, Generic, TypeVar

import msgspec
from msgspec import Meta, Struct

from ..config.runtime import wording
from ..protocol.record import Record, read_record
from ..render.content import Instant

VERSION = 4

_Record = TypeVar("_Record")


class _Header(Struct):
    version: Annotated[int, Meta(ge=1)]


class _File(_Header, Generic[_Record], forbid_unknown_fields=True):
    boot: str
    saved_at: Instant
    displays: dict[str, _Record]


def this_boot() -> str:
    """Name the boot that the monotonic clock counts from; empty if the system cannot."""
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return ""


class StateFile:
    """One bridge's state on disk."""

    def __init__(self, path: Path, boot: str) -> None:
        self.path = path
        self._boot = boot
        self._must_set_aside = ""

    def load(self, now: float, warn: Callable[[str], None]) -> dict[str, Record]:
        """Read the state. A file that cannot be used, or only in part, is kept as well."""
        try:
            raw = self.path.read_bytes()
            version = msgspec.json.decode(raw, type=_Header).version
            if version <= VERSION:
                losses: list[str] = []
                records = self._decode(raw, now, losses)
                if losses:
                    lost = "; ".join(losses)
                    warn(f"in the state file {self.path}, {lost}; {self._keep_copy(raw)}")
                return records
            kind, cause = "newer", f"has format {version}, from a newer scd-bridge"
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except IsADirectoryError:
            fix = wording("set state_file to a file's name", app="install the app again")
            warn(f"the state file {self.path} is a folder; {fix}")
            return {}
        except OSError as error:
            kind, cause = "unreadable", f"cannot be read ({error.strerror})"
        except (ValueError, msgspec.DecodeError, RecursionError) as error:
            kind, cause = "damaged", f"is damaged ({error})"
        self._must_set_aside = kind
        try:
            kept = f"it is kept as {self._set_aside().name}"
        except OSError:
            kept = "it is left as it is"
        warn(f"the state file {self.path} {cause}; {kept}, and the displays start empty")
        return {}

    def encode(self, records: dict[str, Record], now: float) -> bytes:
        """Return the file's bytes."""
        return msgspec.json.encode(_File(VERSION, self._boot, now, records))

    def replace(self, raw: bytes) -> None:
        """Put new bytes on disk, so that a power cut leaves either the old file or the new."""
        if self._must_set_aside and self.path.exists():
            self._set_aside()
        self.path.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path.with_name(self.path.name + ".new")
        try:
            with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(raw)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self.path)
        finally:
            draft.unlink(missing_ok=True)
        folder = os.open(self.path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)

    def _decode(self, raw: bytes, now: float, losses: list[str]) -> dict[str, Record]:
        file = msgspec.json.decode(raw, type=_File[object])
        same_boot = self._boot and file.boot == self._boot and file.saved_at <= now
        records = {}
        for key, stored in file.displays.items():
            if record := read_record(key, stored, losses):
                records[key] = record
                if not same_boot:
                    record.display.shift(now - file.saved_at)
        return records

    def _keep_copy(self, raw: bytes) -> str:
        """Keep a file that opened only in part, since the next write drops the rest."""
        try:
            name = self._free_name("damaged")
            name.touch(0o600)
            name.write_bytes(raw)
        except OSError:
            return "no copy of the file could be kept"
        return f"a copy of the file is kept as {name.name}"

    def _set_aside(self) -> Path:
        kept = self.path.rename(self._free_name(self._must_set_aside))
        self._must_set_aside = ""
        return kept

    def _free_name(self, kind: str) -> Path:
        names = (self.path.with_name(f"{self.path.name}.{kind}-{number}") for number in count(1))
        return next(name for name in names if not name.exists())
