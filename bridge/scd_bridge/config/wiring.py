"""Read [bus], [displays] and [buttons]: the parts and the pins."""

from collections.abc import Callable
from typing import TypeVar, get_args

from .. import values
from ..chip.module import Module
from ..chip.parts import find_part
from ..errors import quoted
from . import fields
from .buttons import read_buttons
from .model import MAX_MODULES, BusConfig, ButtonConfig, DisplayConfig, Driver
from .pins import Pins
from .table import Table

_Value = TypeVar("_Value")
DISPLAY_KEYS = ("name", "part", "load", "rotation", "reverse", "address_base", "max_brightness")


def read_wiring(root: Table) -> tuple[BusConfig, dict[str, DisplayConfig], dict[str, ButtonConfig]]:
    """Read the bus, its displays and the buttons."""
    bus_table = root.table("bus").allow(BusConfig.__struct_fields__)
    bus = _read_bus(bus_table)
    pins = Pins(on_a_pi=not bus.chip)
    for key, pin in (("data", bus.data), ("clock", bus.clock), ("reset", bus.reset)):
        if pin is not None:
            pins.claim(bus_table, key, pin, f"the bus's {key}")

    displays: dict[str, DisplayConfig] = {}
    modules: dict[int, Module] = {}
    for key, table in root.table("displays").named_tables("a display's"):
        displays[key] = _read_display(table.allow((*DISPLAY_KEYS, "pages")), key)
        for module in displays[key].modules:
            pins.claim(table, "load", module.load, f"a LOAD of {quoted(key)}")
            modules[module.load] = module
        if len(modules) > MAX_MODULES:
            raise table.error("load", f"a bus takes {MAX_MODULES} modules; use a second bridge")
    if not displays:
        raise root.error("displays", "there is no display; add [displays.NAME] with part and load")
    _check_leader(bus_table, bus.mux_clock_leader, modules)
    return bus, displays, read_buttons(root.table("buttons"), displays, pins)


def _read_bus(table: Table) -> BusConfig:
    default = BusConfig()
    return BusConfig(
        driver=table.get("driver", _driver, default.driver),
        data=table.get("data", fields.pin, default.data),
        clock=table.get("clock", fields.pin, default.clock),
        reset=table.get("reset", fields.pin, None),
        mux_clock_leader=table.get("mux_clock_leader", fields.pin, None),
        speed_hz=table.get(
            "speed_hz", lambda v: values.whole(v, 10**4, 5 * 10**6), default.speed_hz
        ),
        chip=table.get("chip", fields.line, None),
    )


def _driver(value: object) -> Driver:
    spelt = value.replace("_", "-").replace(".", "-") if isinstance(value, str) else value
    driver: Driver = values.choice(spelt, get_args(Driver))
    return driver


def _read_display(table: Table, key: str) -> DisplayConfig:
    for needed, example in (("part", '"SCD5583A"'), ("load", "8")):
        if needed not in table.items:
            raise table.error(
                needed,
                f"display {quoted(key)} has no {needed}; add {needed} = {example} or similar",
            )
    loads: list[int] = table.get("load", fields.one_or_more(fields.pin), [])

    def each(name: str, read: Callable[[object], _Value], default: list[_Value]) -> list[_Value]:
        found = table.get(name, fields.one_or_more(read), default)
        if len(found) not in (1, len(loads)):
            raise table.error(
                name,
                f"{name} lists {len(found)} values but load lists {len(loads)}; "
                "give one for all, or one for each module",
            )
        return found * (len(loads) // len(found))

    parts = each("part", find_part, [])
    bases = each("address_base", fields.address, [part.family.first_address for part in parts])
    rotations, reversals = (
        each("rotation", fields.rotation, [0]),
        each("reverse", values.flag, [False]),
    )
    modules = tuple(map(Module, parts, loads, bases, rotations, reversals))
    if any(module.address_base + module.characters > 0xC0 for module in modules):
        raise table.error(
            "address_base", "address_base puts a character past 0xBF; use 0xA0 or 0xB0"
        )
    max_brightness = table.get("max_brightness", lambda value: values.whole(value, 1, 255), 255)
    all_pages = table.table("pages")
    pages = {name: all_pages.table(name) for name in all_pages.items}
    return DisplayConfig(table.get("name", fields.line, key), modules, max_brightness, pages)


def _check_leader(table: Table, leader: int | None, modules: dict[int, Module]) -> None:
    if leader is None:
        return
    if leader not in modules:
        problem = f"GPIO{leader} is no module's LOAD pin"
    elif "CLK I/O" not in modules[leader].part.family.pins:
        problem = f"the {modules[leader].part.number} on GPIO{leader} has no CLK I/O"
    else:
        return
    raise table.error(
        "mux_clock_leader",
        f"{problem}; set mux_clock_leader to the LOAD pin of the module that clocks the others",
    )
