"""One table of the configuration, read key by key with errors that name their place."""

from collections.abc import Callable, Collection
from typing import TypeVar

from ..errors import BadValueError, ConfigError, quoted, suggest
from .source import Source

_Value = TypeVar("_Value")
_Default = TypeVar("_Default")


class Table:
    """The keys under one [header]."""

    def __init__(self, source: Source, path: tuple[str, ...], items: dict[str, object]) -> None:
        self._source = source
        self._path = path
        self.items = items

    def table(self, key: str) -> "Table":
        """Give a table within this one; an empty one if it is missing."""
        items = self.items.get(key, {})
        if not isinstance(items, dict):
            header = quoted("[" + ".".join((*self._path, key)) + "]")
            mend = '"[displays.NAME]" above it' if self._path else f"{header} on a line of its own"
            raise self.error(key, f"{quoted(key)} is not a table; write {mend}")
        return Table(self._source, (*self._path, key), items)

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
        return self._source.error((*self._path, key), message)

    def warn(self, message: str) -> None:
        """Note something that is allowed, but probably a mistake."""
        self._source.warnings.append(message)
