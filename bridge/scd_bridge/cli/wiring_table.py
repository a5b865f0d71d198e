"""The wiring that a configuration asks for, as a table to solder from."""

from typing import NamedTuple

from ..chip.module import Module
from ..config.header import both_numbers, header_pin
from ..config.model import BusConfig, Config


class Connection(NamedTuple):
    """One row of a module's table."""

    signal: str
    legs: str  # the module's pins, such as "14, 28"
    gpio: int | None
    header_pin: int | None
    connect_to: str


def connections(module: Module, bus: BusConfig) -> list[Connection]:
    """List each signal of a module, and what it connects to."""
    leader = bus.mux_clock_leader
    if leader is None:
        clock_io = "nothing"
    elif leader == module.load:
        clock_io = "CLK I/O of the other modules"
    else:
        clock_io = f"CLK I/O of the module on GPIO{leader}"
    gpios = {"SDCLK": bus.clock, "LOAD": module.load, "DATA": bus.data, "RST": bus.reset}
    without_gpio = {
        "RST": "100 kOhm to 5 V and 0.1 uF to ground",
        "CLKSEL": "5 V" if leader in (None, module.load) else "ground",
        "CLK I/O": clock_io,
        "VCC": "5 V, with 0.1 uF and 22 uF to ground",
        "GND": "ground, shared with the Pi",
    }
    rows = []
    for signal, legs in module.part.family.pins.items():
        if (gpio := gpios.get(signal)) is None:
            rows.append(Connection(signal, legs, None, None, without_gpio[signal]))
        else:
            pull_up = ", with 10 kOhm from the GPIO to 3.3 V" if signal == "LOAD" else ""
            rows.append(
                Connection(signal, legs, gpio, header_pin(gpio), both_numbers(gpio) + pull_up)
            )
    return rows


def wiring_table(config: Config) -> str:
    """List every pin of every module and of every button, and what it connects to."""
    lines = ["Wiring. Each GPIO reaches a module through a 5 V level shifter, such as a 74AHCT125."]
    for key, display in config.displays.items():
        for place, module in enumerate(display.modules, 1):
            lines += ["", f"{key}, module {place} of {len(display.modules)}: {module.part.number}"]
            lines.append(f"  {'Signal':<9}{'Module pin':<12}Connect to")
            rows = connections(module, config.bus)
            lines += [f"  {row.signal:<9}{row.legs:<12}{row.connect_to}" for row in rows]
    if config.buttons:
        lines += ["", "Buttons, which need no level shifter and must never get 5 V"]
    for key, button in config.buttons.items():
        lines.append(
            f"  {key}: from {both_numbers(button.pin)} to ground; press: {button.press}, "
            f"hold: {button.hold}, on {button.display or 'every display'}"
        )
    return "\n".join(lines)
