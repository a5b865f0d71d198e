"""The wiring that a configuration asks for, as a table to solder from."""

from ..chip.module import Module
from ..config.model import BusConfig, Config

# The place on the 40-pin header of GPIO0, GPIO1 and so on.
_HEADER: tuple[int, ...] = (27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33)
_HEADER += (8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13)


def wiring_table(config: Config) -> str:
    """List every pin of every module, and what it connects to."""
    lines = ["Wiring. Every GPIO goes through a 5 V level shifter, such as a 74AHCT125."]
    for key, display in config.displays.items():
        for place, module in enumerate(display.modules, 1):
            lines += ["", f"{key}, module {place} of {len(display.modules)}: {module.part.number}"]
            lines.append(f"  {'Signal':<9}{'Module pin':<12}Connect to")
            ends = _connections(module, config.bus)
            pins = module.part.family.pins
            lines += [f"  {signal:<9}{pin:<12}{ends[signal]}" for signal, pin in pins.items()]
    return "\n".join(lines)


def _gpio(pin: int) -> str:
    return f"GPIO{pin} (header pin {_HEADER[pin]})" if pin < len(_HEADER) else f"GPIO{pin}"


def _connections(module: Module, bus: BusConfig) -> dict[str, str]:
    leader = bus.mux_clock_leader
    if leader is None:
        clock_io = "nothing"
    elif leader == module.load:
        clock_io = "CLK I/O of the other modules"
    else:
        clock_io = f"CLK I/O of the module on GPIO{leader}"
    return {
        "SDCLK": _gpio(bus.clock),
        "LOAD": f"{_gpio(module.load)}, with 10 kOhm from the GPIO to 3.3 V",
        "DATA": _gpio(bus.data),
        "RST": "100 kOhm to 5 V and 0.1 uF to ground" if bus.reset is None else _gpio(bus.reset),
        "CLKSEL": "5 V" if leader in (None, module.load) else "ground",
        "CLK I/O": clock_io,
        "VCC": "5 V, with 0.1 uF and 20 uF to ground",
        "GND": "ground, shared with the Pi",
    }
