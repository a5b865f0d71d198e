"""A running bridge with one simulated module of each family, and a client to talk to it."""

import json
import logging
import shlex
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from paho.mqtt.client import Client, MQTTMessage

from ..bus.buttons import SimulatedButtons
from ..bus.simulated import SimulatedBus
from ..config.model import Config
from ..config.reader import parse_config
from ..errors import ScdError, printable
from ..mqtt.client import make_client
from ..service.runner import Runner
from .broker import embedded_broker

CONFIG = """
bridge = {{ id = "demo", state_file = "state.json" }}
mqtt = {{ host = "127.0.0.1", port = {port} }}
bus = {{ driver = "simulated", reset = 25 }}
buttons.tab = {{ pin = 17 }}

[displays]
ten = {{ name = "Ten", part = "SCD55100A", load = 8 }}
eight = {{ name = "Eight", part = "SCD5583A", load = 7 }}
square = {{ name = "Square", part = "SCDQ5541P", load = 5 }}
column = {{ name = "Column", part = "SCDV5542", load = 6 }}
"""


class DemoBridge:
    """The demo's handle on the bridge: its simulated modules and button, and an MQTT client."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.bus = SimulatedBus(config)
        self.buttons = SimulatedButtons()
        self.last_gesture = self.last_event = ""
        self.online = threading.Event()
        self.client = make_client(config.mqtt, "scd-demo", version_5=False, tls=None)
        self.client.on_message = self._on_message

    def send(self, path: str, payload: str) -> str:
        """Publish to every display, and return the shell command for a single display."""
        for key in self.config.displays:
            self.client.publish(f"scd/demo/{key}/{path}", payload.encode(errors="replace"))
        port = str(self.config.mqtt.port)
        words = ["mosquitto_pub", "-p", port, "-t", f"scd/demo/ten/{path}", "-m", payload]
        return printable(shlex.join(words))

    def _on_message(self, client: Client, userdata: object, message: MQTTMessage) -> None:
        if message.topic.endswith("/event"):
            event = json.loads(message.payload)
            self.last_event = printable(event.get("message") or message.payload.decode())
        elif message.topic.endswith("/buttons"):
            self.last_gesture = printable(message.payload.decode())
        elif message.payload == b"online":
            self.online.set()


@contextmanager
def running_demo(port: int) -> Iterator[DemoBridge]:
    """Start the broker and the bridge, and stop them afterwards."""
    logging.getLogger("scd_bridge").setLevel(logging.ERROR)  # errors show as events
    with TemporaryDirectory() as folder, embedded_broker(port):
        config = parse_config(CONFIG.format(port=port).encode(), Path(folder, "demo.toml"), {})
        demo = DemoBridge(config)
        demo.client.connect("127.0.0.1", port)
        demo.client.subscribe(
            [(f"scd/demo/{leaf}", 0) for leaf in ("status", "buttons", "ten/event")]
        )
        demo.client.loop_start()
        runner = Runner(config, lambda: demo.bus, open_buttons=lambda _: demo.buttons)
        bridge = threading.Thread(target=runner.run)
        bridge.start()
        try:
            if not demo.online.wait(30):
                raise ScdError("the demo's bridge did not come online; run it again")
            yield demo
        finally:
            runner.stop()
            bridge.join()
            demo.client.disconnect()
            demo.client.loop_stop()
