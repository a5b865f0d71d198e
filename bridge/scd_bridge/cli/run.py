"""`scd-bridge run`."""

import logging
import signal
from argparse import Namespace

from ..bus.drivers import choose_driver, open_bus
from ..config.reader import load_config
from ..service.runner import Runner

_LOG = logging.getLogger(__name__)


def main(arguments: Namespace) -> None:
    """Run the bridge until SIGTERM, SIGINT or SIGHUP."""
    config = load_config(arguments.config)
    for warning in config.warnings:
        _LOG.warning("%s", warning)
    driver, why = choose_driver(config)
    runner = Runner(config, lambda: open_bus(config, driver))
    _LOG.info("using the %s driver: %s", driver, why)
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if signal.getsignal(number) is not signal.SIG_IGN or number != signal.SIGHUP:  # nohup
            signal.signal(number, lambda *_: runner.stop())
    signal.set_wakeup_fd(runner.waker.fileno(), warn_on_full_buffer=False)
    runner.run()
