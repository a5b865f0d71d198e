"""`scd-bridge demo`."""

import sys
from argparse import Namespace

from ..config import fields
from ..config.model import Config
from ..config.reader import load_config
from ..demo import own_file
from ..demo.bridge import running_demo
from ..demo.broker import claim_port
from ..demo.screen import Screen
from ..demo.tour import play_plain
from ..values import read_named
from .forget import forget
from .run import on_stop_signals


def main(arguments: Namespace) -> None:
    """Draw the modules live in a terminal. Without a terminal, print the tour."""
    if arguments.config:
        _play_own_file(load_config(arguments.config))
        return
    port = claim_port(read_named("--port", fields.port, arguments.port) if arguments.port else 0)
    with running_demo(port) as demo:
        if sys.stdin.isatty() and sys.stdout.isatty():
            Screen(demo).run()
        else:
            play_plain(demo)


def _play_own_file(config: Config) -> None:
    on_stop_signals(sys.exit)
    try:
        own_file.play(config)
    except SystemExit:
        if config.mqtt.enabled:  # or Home Assistant would go on offering the demo as a bridge
            print("\nRemoving the demo's topics from your broker.")
            forget(config.mqtt, own_file.BRIDGE_ID)
