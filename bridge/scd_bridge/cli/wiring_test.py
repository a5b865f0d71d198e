"""`scd-bridge wiring-test`: play the test's steps, with no broker and no saved state."""

import os
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing, nullcontext, suppress

from ..bus import Bus, advice
from ..bus.bitbang import BitBang
from ..bus.drivers import driver_warnings
from ..bus.simulated import SimulatedBus
from ..chip.chain import Writes
from ..config.model import Config
from ..config.reader import load_config
from ..config.runtime import wording
from ..errors import BusError, printable
from ..protocol.parsing import keys
from ..service.watchdog import Watchdog
from ..simulation.drawing import plain
from ..simulation.wiring_steps import Step, dot_steps, holding_steps, power_down, supply_step
from ..values import read_named
from .installer.config_txt import OVERLAY, STOCK_SPI
from .run import on_stop_signals
from .show import wait_and_open_bus
from .wiring_table import wiring_table

_NAP_SECONDS = 0.1


def main(arguments: Namespace) -> int:
    """Test the wiring of a configuration file."""
    seconds = arguments.seconds and read_named("--seconds", keys.effect_seconds, arguments.seconds)
    config = load_config(arguments.config)
    return run_wiring_test(config, meter=arguments.meter, once=arguments.once, seconds=seconds)


def run_wiring_test(
    config: Config, *, meter: bool, once: bool, seconds: float | None = None
) -> int:
    """Run until a signal comes, or for one round, and return the exit status.

    That is 1 if the one round could not hold the lines for the meter, and otherwise 0.
    """
    waiter = _Waiter()
    introduce(config, meter=meter, once=once)
    with suppress(_StopRequestedError):
        bus, driver = wait_and_open_bus(config, waiter.wait)
        if isinstance(bus, SimulatedBus):
            for chip in bus.board.chips.values():
                chip.ignores_foreign_addresses = True
        can_hold = isinstance(bus, BitBang) and not driver_warnings(config, driver)
        steps = dot_steps(config)
        if meter:
            steps += [supply_step(config), *(holding_steps(config) if can_hold else [_spi_step()])]
        try:
            while True:
                play_round(config, bus, steps, lambda usual: waiter.wait(seconds or usual))
                if once:
                    return int(meter and not can_hold)
        except BrokenPipeError:
            raise  # our output's reader has gone, which is no fault of the bus
        except (OSError, RuntimeError) as error:  # gpiod's and RPi.GPIO's
            raise BusError(
                f"writing to the bus failed ({error}); {advice.see_kernel_log()}"
            ) from None
        finally:
            with closing(bus), suppress(OSError, RuntimeError):
                _send(bus, power_down(config))
    return 0


def play_round(config: Config, bus: Bus, steps: list[Step], wait: Callable[[float], None]) -> None:
    """Send and print each step, and call `wait` with its seconds while it stands."""
    bus.reset()
    for number, step in enumerate(steps, 1):
        _send(bus, step.writes)
        with bus.holding(step.held) if step.held and isinstance(bus, BitBang) else nullcontext():
            first, *others = step.words
            _say("", f"Step {number}. {first}", *(f"    {line}" for line in others))
            if isinstance(bus, SimulatedBus) and any(bus.board.seen(config.modules)):
                for key, display in config.displays.items():
                    _say(f"{key}:", *plain(bus.board, display.modules))
            wait(step.seconds)


class _StopRequestedError(Exception):
    """A signal came. It is raised only while waiting, so that no byte is cut short."""


class _Waiter:
    """Waits, and meanwhile keeps a container's health check content."""

    def __init__(self) -> None:
        self._watchdog = Watchdog(os.environ)
        self._stopping = False
        on_stop_signals(self._stop)

    def wait(self, seconds: float) -> None:
        """Wait, or raise _StopRequestedError."""
        end = time.monotonic() + seconds
        while not self._stopping:
            self._watchdog.poll(now := time.monotonic())
            if now >= end:
                return
            time.sleep(min(end - now, _NAP_SECONDS))
        raise _StopRequestedError

    def _stop(self) -> None:
        self._stopping = True


def introduce(config: Config, *, meter: bool, once: bool) -> None:
    """Print the wiring table, and how to use the test."""
    _say(*wiring_table(config).splitlines(), "", *(f"Warning: {text}" for text in config.warnings))
    sentences = [
        "The wiring test. Watch the modules, and compare them with each step. If one differs, "
        'look it up under "The wiring test" in docs/troubleshooting.md.'
    ]
    if not meter:
        how = wording("add --meter", app="set wiring_test to meter and restart the app")
        sentences.append(f"For the meter steps, {how}.")
    if not once:
        how = wording(
            "press Ctrl+C",
            app="set wiring_test to off in the app's configuration, and restart the app",
            container="press Ctrl+C or stop the container",
        )
        sentences.append(f"The steps repeat, and nothing else is shown, until you {how}.")
    _say(*sentences)


def _spi_step() -> Step:
    lines = f"put # before {STOCK_SPI} and {OVERLAY} in config.txt on the"
    turn_off = wording(
        f"{lines} boot partition",
        app=f"put # before {STOCK_SPI} in config.txt on the boot partition",
        container=f"{lines} host's boot partition",
    )
    words = [
        "No line is held, since SPI is enabled on these pins and would lose them until a reboot.",
        f"To measure the lines, {turn_off}, reboot, and run this test again with the driver auto. "
        "Undo that afterwards.",
    ]
    return Step(words, 5, [])


def _send(bus: Bus, writes: Writes) -> None:
    for load, data in writes:
        bus.write(load, data)


def _say(*lines: str) -> None:
    print(*map(printable, lines), sep="\n", flush=True)
