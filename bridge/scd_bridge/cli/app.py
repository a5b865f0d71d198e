"""`scd-bridge app`: the command of the Home Assistant app."""

import logging
import os
import sys
import time
from argparse import Namespace
from contextlib import suppress
from itertools import count

from msgspec.structs import replace

from ..bus import board
from ..config import runtime
from ..config.model import Config, SupervisorBroker
from ..config.options import load_options
from ..errors import ScdError
from ..mqtt.supervisor import Supervisor
from ..protocol.topics import Topics
from ..service.greeting import request_greeting
from .run import on_stop_signals, run_until_signal

_LOG = logging.getLogger(__name__)

_RETRY_SECONDS = 2


def main(arguments: Namespace) -> None:
    """Run the bridge, or the wiring test, with the options of the app's form."""
    runtime.current = runtime.Runtime.APP
    on_stop_signals(sys.exit)  # until there is something to save or to darken
    config, wiring_test = load_options(arguments.data)
    token = os.environ.get("SUPERVISOR_TOKEN", "")
    if token and config.bus.driver != "simulated":
        board.machine = _wait_for_machine(Supervisor(arguments.supervisor, token))
        config = _simulate_without_header(config)
    if wiring_test != "off":
        from .wiring_test import run_wiring_test

        run_wiring_test(config, meter=wiring_test == "meter", once=False)
        return

    find_broker = None
    if isinstance(config.mqtt, SupervisorBroker):
        find_broker = Supervisor(arguments.supervisor, token).find_broker
    topics = Topics(config.mqtt.prefix, config.id)
    for key, display in config.displays.items():
        topic = topics.of(key, "set/text")
        _LOG.info("the display '%s' has the key %s; text goes to %s", display.name, key, topic)
    with suppress(OSError):  # the saver reports a folder that cannot be written
        if not config.state_file.exists():
            request_greeting(config)
    run_until_signal(config, find_broker)


def _wait_for_machine(supervisor: Supervisor) -> str | None:
    """Ask at each start, since a backup may have been restored on another machine."""
    for attempt in count():
        try:
            machine = supervisor.find_machine()
            break
        except ScdError as error:
            if attempt == 0:
                _LOG.warning(
                    "cannot ask the Supervisor which machine this is (%s); no pin is used until "
                    "it answers. If this lasts, restart the machine",
                    error,
                )
        time.sleep(_RETRY_SECONDS)
    return machine


def _simulate_without_header(config: Config) -> Config:
    """Let the form's defaults run where there are no pins. A named driver or chip is respected."""
    if not (board.has_no_header() and config.bus.driver == "auto" and config.bus.chip is None):
        return config
    _LOG.warning(
        "this machine (%s) has no pins for a display, so the displays are simulated; see them on "
        "the SCD Display card. For a real display, run the bridge on a Raspberry Pi",
        board.machine,
    )
    return replace(config, bus=replace(config.bus, driver="simulated"))
