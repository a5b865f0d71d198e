"""`scd-bridge app`: the command of the Home Assistant app."""

import logging
import os
from argparse import Namespace
from contextlib import suppress

from ..config import runtime
from ..config.model import Config, SupervisorBroker
from ..config.options import load_options
from ..mqtt.supervisor import Supervisor
from ..protocol.topics import Topics
from ..service.greeting import request_greeting
from .run import run_until_signal

_LOG = logging.getLogger(__name__)


def main(arguments: Namespace) -> None:
    """Run the bridge with the options of the app's form."""
    runtime.current = runtime.Runtime.APP
    config = load_options(arguments.data)
    find_broker = None
    if isinstance(config.mqtt, SupervisorBroker):
        token = os.environ.get("SUPERVISOR_TOKEN", "")
        find_broker = Supervisor(arguments.supervisor, token).find_broker
    topics = Topics(config.mqtt.prefix, config.id)
    for key, display in config.displays.items():
        topic = topics.of(key, "set/text")
        _LOG.info("the display '%s' has the key %s; text goes to %s", display.name, key, topic)
    _greet_if_rewired(config)
    run_until_signal(config, find_broker)


def _greet_if_rewired(config: Config) -> None:
    """Greet at the first start and after a change of parts or pins, to show that they work."""
    bus = config.bus
    modules = sorted(
        (module.load, module.part.number, module.rotation, module.reverse, module.address_base)
        for module in config.modules
    )
    wiring = repr((bus.driver, bus.data, bus.clock, bus.reset, modules))
    record = config.state_file.with_name("last-wiring")
    with suppress(OSError):  # the saver reports a folder that cannot be written
        if not record.exists() or record.read_bytes() != wiring.encode():
            request_greeting(config)
            record.write_text(wiring)
