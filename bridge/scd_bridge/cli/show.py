"""`scd-bridge show`: try the wiring with no broker. The last picture stays lit."""

import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial

from ..bus import Bus, BusNotYetError
from ..bus.drivers import SPI_WAIT_SECONDS, choose_driver, open_bus
from ..bus.simulated import SimulatedBus
from ..chip.chain import Picture
from ..chip.module import Module
from ..clock import Now
from ..config.model import Config, Driver
from ..config.reader import load_config
from ..display.commands import LampTest, Set
from ..display.display import Display
from ..errors import BadValueError, BusError, printable, quoted, suggest
from ..protocol.parsing import content_keys, keys
from ..service.clock_watch import read_clocks
from ..service.output import Output
from ..simulation.drawing import plain
from ..simulation.wiring_steps import COUNTING
from ..values import read_named

_STEP_SECONDS = 4


def _fail(message: str, now: float) -> None:
    raise BusError(message.rpartition(";")[0] + "; see 'dmesg'")


def wait_and_open_bus(config: Config, sleep: Callable[[float], None]) -> tuple[Bus, Driver]:
    """Open the bus, waiting for one that the kernel has yet to start, and name its driver."""
    give_up, told = time.monotonic() + SPI_WAIT_SECONDS + 2, False
    while True:
        try:
            driver, why = choose_driver(config)
            bus = open_bus(config, driver)
        except BusNotYetError as error:
            if time.monotonic() > give_up:
                raise
            if not told:
                print(f"Waiting up to {SPI_WAIT_SECONDS} s: {error}", flush=True)
                told = True
            sleep(0.2)
        else:
            print(f"Using the {driver} driver: {printable(why)}", flush=True)
            return bus, driver


class _Tester:
    """The chosen displays, on an open bus."""

    def __init__(self, config: Config, chosen: list[str], brightness: int) -> None:
        self._bus, _ = wait_and_open_bus(config, time.sleep)
        self.output = Output(config, lambda: self._bus, _fail)
        self.displays = {
            key: Display(shown.modules, config.glyphs, max_brightness=shown.max_brightness)
            for key, shown in config.displays.items()
            if key in chosen
        }
        self._brightness = brightness

    def show(self, text_for: Callable[[Display], str], seconds: float) -> None:
        """Show a text on each display, for some seconds and until it has scrolled to its end."""
        now = read_clocks()
        for display in self.displays.values():
            display.apply(LampTest(0), now)
            display.apply(Set({"text": text_for(display)}, brightness=self._brightness), now)
        self._play(seconds)

    def lamp_test(self, seconds: float) -> None:
        """Light every dot."""
        for display in self.displays.values():
            display.apply(LampTest(seconds + 1), read_clocks())
        self._play(seconds)

    def _tick(self, now: Now) -> list[tuple[str, Picture]]:
        for display in self.displays.values():
            display.tick(now)
        return [(key, display.picture) for key, display in self.displays.items()]

    def _play(self, seconds: float) -> None:
        now = read_clocks()
        pictures = first_pictures = self._tick(now)
        playbacks = [display.scheduler.playback for display in self.displays.values()]
        ends = [playback.began + playback.read_at(1) for playback in playbacks if playback]
        end = max([now.monotonic + seconds, *ends])
        while True:
            self.output.draw(pictures, now.monotonic)
            deadline = min(display.deadline for display in self.displays.values())
            time.sleep(max(0, min(deadline, end) - time.monotonic()))
            if deadline >= end - 0.001:
                break
            now = read_clocks()
            pictures = self._tick(now)
        # The last picture stays lit. A long text's start is marked as a part, and its end is not.
        self.output.draw(first_pictures, time.monotonic())
        if isinstance(self._bus, SimulatedBus):
            for key, display in self.displays.items():
                print(f"{key}:", *plain(self._bus.board, display.modules), sep="\n")


def main(arguments: Namespace) -> None:
    """Show a text, or step through the test pattern."""
    config = load_config(arguments.config)
    if arguments.display not in (None, *config.displays):
        hint = suggest(arguments.display, config.displays)
        raise BadValueError(f"there is no display {quoted(arguments.display)}; {hint}")
    text = read_named("the text", content_keys.text, arguments.text or "")
    brightness = read_named("--brightness", partial(keys.brightness, least=1), arguments.brightness)
    default = _STEP_SECONDS if arguments.pattern else 0
    seconds = read_named("--seconds", keys.effect_seconds, arguments.seconds or default)

    tester = _Tester(
        config, [arguments.display] if arguments.display else [*config.displays], brightness
    )
    try:
        if arguments.pattern:
            _pattern(tester, seconds)
        else:
            tester.show(lambda _: text, seconds)
    finally:
        tester.output.close()


def _pattern(tester: _Tester, seconds: float) -> None:
    print("1. Every dot lights. If not, run 'scd-bridge wiring-test --meter'.")
    tester.lamp_test(seconds)

    def announce(step: str, text_for: Callable[[Display], str]) -> None:
        print(step)
        for key, display in tester.displays.items():
            print(f"   {key} should read {text_for(display)}", flush=True)
        tester.show(text_for, seconds)

    announce(
        "2. Each module shows its LOAD pin. If they are in another order, list load in that order.",
        lambda display: "".join(map(_pin_label, display.modules)),
    )
    announce(
        "3. The characters count up.\n"
        "   Upside down or on their side: set rotation.\n"
        "   Upright, but backwards within each module: set reverse.\n"
        "   Only one character in a module, or none: run 'scd-bridge wiring-test'.",
        lambda display: COUNTING[: display.canvas.width],
    )


def _pin_label(module: Module) -> str:
    return f"P{module.load}".ljust(module.characters, "-")
