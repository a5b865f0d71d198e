"""What can be wrong with a page."""

from collections.abc import Iterable
from typing import NamedTuple

BASE = "base"  # in place of a field's name, for a problem with the whole page


class Problem(NamedTuple):
    """A message's key under `config_subentries.page.error`, and the text for its `{detail}`."""

    key: str
    detail: str = ""


type Problems = Iterable[tuple[str, Problem]]  # each with the name of its field
