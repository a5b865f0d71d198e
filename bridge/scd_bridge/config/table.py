"""One table of the configuration, read key by key with errors that name their place."""

from collections.abc import Callable, Collection, Iterator
from typing import Protocol, TypeVar

from ..errors import BadValueError, ConfigError, quoted, suggest
from . import fields

_Value = TypeVar("_Value")
_Default = TypeVar("_Default")


class Origin(Protocol):
    """Where the tables come from: a file, or the app's form."""

    warnings: list[str]

    def error(self, keys: tuple[str, ...], message: str) -> ConfigError:
        """Make an error that names the place of a key."""


class Table:
    """The keys under one [header]."""

    def __init__(self, origin: Origin, path: tuple[str, ...], items: dict[str, object]) -> None:
        self.origin = origin
        self._path = path
        self.items = items
        self.warnings = origin.warnings

    def table(self, key: str) -> "Table":
        """Return a nested table, which is empty if it is missing."""
        items = self.items.get(key, {})
        if not isinstance(items, dict):
            header = quoted("[" + ".".join((*self._path, key)) + "]")
            named = f'"[{".".join(self._path)}.NAME]" above it'
            holds_tables = self._path[-1:] in (("displays",), ("buttons",), ("pages",))
            fix = named if holds_tables else f"{header} on a line of its own"
            raise self.error(key, f"{quoted(key)} is not a table; write {fix}")
        return Table(self.origin, (*self._path, key), items)

    def named_tables(self, whose: str) -> Iterator[tuple[str, "Table"]]:
        """Yield each nested table with its key, which must be fit for a topic."""
        for key in self.items:
            try:
                if fields.identifier(key) != key:
                    raise BadValueError("must have no spaces around it")
            except BadValueError as error:
                raise self.error(key, f"{whose} key {error}") from None
            yield key, self.table(key)

    def allow(self, known: Collection[str]) -> "Table":
        """Refuse any other key."""
        for key in self.items:
            if key not in known:
                where = f"in [{'.'.join(self._path)}]" if self._path else "outside a [table]"
                raise self.error(key, f"unknown key {quoted(key)} {where}; {suggest(key, known)}")
        return self

    def get(
        self, key: str, read: Callable[[object], _Value], default: _Default
    ) -> _Value | _Default:
        """Read one key."""
        if key not in self.items:
            return default
        try:
            return read(self.items[key])
        except BadValueError as error:
            raise self.error(key, f"{key} {error}") from None
        except ValueError:  # Python will not even write out a number of thousands of digits
            raise self.error(key, f"{key} is far too large; correct it") from None

    def error(self, key: str, message: str) -> ConfigError:
        """Make an error at a key's place."""
        return self.origin.error((*self._path, key), message)

    def header_error(self, message: str) -> ConfigError:
        """Make an error at the table's own place."""
        return self.origin.error(self._path, message)

    def warn(self, message: str) -> None:
        """Note something that is allowed, but probably a mistake."""
        self.warnings.append(message)
