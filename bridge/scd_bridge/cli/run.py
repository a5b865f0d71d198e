"""`scd-bridge run`."""

import logging
import signal
from argparse import Namespace
from collections.abc import Callable

from ..bus import Bus
from ..bus.drivers import choose_driver, open_bus
from ..config.model import BrokerFinder, Config
from ..config.reader import load_config
from ..service.runner import Runner
from .wiring_table import wiring_table

_LOG = logging.getLogger(__name__)


def main(arguments: Namespace) -> None:
    """Run the bridge with a configuration file."""
    run_until_signal(load_config(arguments.config))


def run_until_signal(config: Config, find_broker: BrokerFinder | None = None) -> None:
    """Run the bridge until SIGTERM, SIGINT or SIGHUP."""
    for warning in config.warnings:
        _LOG.warning("%s", warning)
    runner = Runner(config, _bus_opener(config), find_broker)
    on_stop_signals(runner.stop)
    for line in filter(None, wiring_table(config).splitlines()):
        _LOG.info("%s", line)
    signal.set_wakeup_fd(runner.waker, warn_on_full_buffer=False)
    runner.run()


def on_stop_signals(stop: Callable[[], None]) -> None:
    """Call a function at SIGTERM, SIGINT or SIGHUP."""
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if signal.getsignal(number) is not signal.SIG_IGN or number != signal.SIGHUP:  # nohup
            signal.signal(number, lambda *_: stop())


def _bus_opener(config: Config) -> Callable[[], Bus]:
    """Choose the driver at each opening, since the kernel's SPI driver may load after we start."""
    in_use = None

    def choose_and_open() -> Bus:
        nonlocal in_use
        choice = choose_driver(config)
        bus = open_bus(config, choice.driver)
        if choice.driver != in_use:
            in_use = choice.driver
            _LOG.info("using the %s driver: %s", choice.driver, choice.why)
        return bus

    return choose_and_open
