"""Which machine this is, and the pins that must be left alone on it."""

from collections.abc import Sequence

from ..config.model import Config
from ..config.runtime import set_to
from ..errors import BusError, quoted
from . import device_tree

# The app has no device tree, so it sets this to the Supervisor's name for the machine.
machine: str | None = None

_YELLOW_RADIO_PINS = {8, 9, 10, 11}


def has_no_header() -> bool:
    """Return whether the Supervisor has named a PC, a virtual machine or a Green."""
    return (machine or "").startswith(("generic-", "qemu", "intel-nuc", "green"))


def refuse_reserved_pins(config: Config) -> None:
    """Raise BusError for pins that the kernel would hand over, although the board needs them."""
    if _is("green"):
        raise BusError(
            "a Home Assistant Green has no pins for a display, and its GPIO lines control the "
            "board itself, including its power supply; run the bridge on a Raspberry Pi, "
            f"or {set_to('driver', 'simulated')}"
        )
    if _is("yellow") and device_tree.uses_header(config.bus):
        uses = [use for use, pins in _uses(config) if _YELLOW_RADIO_PINS.intersection(pins)]
        if uses:
            raise BusError(
                "on a Home Assistant Yellow, GPIO8 to GPIO11 connect the Zigbee radio, which would "
                f"stop working; use other pins for {', '.join(uses)}"
            )


def _is(name: str) -> bool:
    return machine == name or any(one.endswith(f"-ha-{name}") for one in device_tree.compatible())


def _uses(config: Config) -> list[tuple[str, Sequence[int | None]]]:
    return [
        ("load", config.loads),
        ("data", [config.bus.data]),
        ("clock", [config.bus.clock]),
        ("reset", [config.bus.reset]),
        *((f"the button {quoted(one.name)}", [one.pin]) for one in config.buttons.values()),
    ]
