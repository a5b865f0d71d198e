"""The pins that a configuration uses. Each has one use."""

from .header import header_pin
from .model import BusConfig
from .table import Table

_DEFAULT_GPIOS = {"data": BusConfig().data, "clock": BusConfig().clock}


class Pins:
    """Refuses a pin that is used twice, and warns of what looks like a place on the header."""

    def __init__(self, on_a_pi: bool) -> None:
        self._on_a_pi = on_a_pi
        self._uses: dict[int, str] = {}

    def claim(self, table: Table, key: str, pin: int, use: str) -> None:
        """Give a pin to the use that a key names."""
        if other := self._uses.get(pin):
            twice = f"{use} twice" if other == use else f"both {other} and {use}"
            raise table.error(key, f"GPIO{pin} is {twice}; give each a pin of its own")
        self._uses[pin] = use
        if not self._on_a_pi:
            return
        if header_pin(pin) is None:
            table.warn(
                f"GPIO{pin} is not on a Pi's header; pins are BCM numbers, not places on the header"
            )
        elif key in _DEFAULT_GPIOS and pin == header_pin(_DEFAULT_GPIOS[key]):
            table.warn(
                f"{key} is GPIO{pin}, but pins are BCM numbers, not places on the header; if the "
                f"wire is on header pin {pin}, set {key} to {_DEFAULT_GPIOS[key]}, and check "
                "the other pins against the wiring table"
            )
