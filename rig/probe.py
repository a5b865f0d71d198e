"""A plain MQTT client, as a user's script would be."""

import json
import threading
from collections.abc import Callable
from typing import Any, Self

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion


class Probe:
    """Publishes, and records what it hears."""

    def __init__(
        self, port: int, topic: str = "scd/#", prepare: Callable[[Client], object] | None = None
    ) -> None:
        self.heard: list[tuple[str, bytes]] = []
        self.latest: dict[str, bytes] = {}
        self._topic = topic
        subscribed = threading.Event()
        self.client = client = Client(CallbackAPIVersion.VERSION2)
        if prepare:
            prepare(client)
        client.reconnect_delay_set(1, 1)
        client.on_connect = self._on_connect
        client.on_subscribe = lambda *_: subscribed.set()
        client.on_message = self._on_message
        client.connect("127.0.0.1", port)
        client.loop_start()
        if not subscribed.wait(30):
            raise TimeoutError("the probe could not subscribe")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.client.disconnect()
        self.client.loop_stop()

    def send(self, topic: str, payload: str | bytes = "", retain: bool = False) -> None:
        """Publish with QoS 1, and wait until the broker has it."""
        self.client.publish(topic, payload, 1, retain).wait_for_publish(30)

    def json(self, topic: str) -> dict[str, Any]:
        """Give the last JSON object on a topic, or an empty one."""
        return dict(json.loads(self.latest.get(topic) or "{}"))

    def all_json(self, topic: str) -> list[dict[str, Any]]:
        """Give every JSON object that was heard on a topic."""
        return [json.loads(payload) for heard, payload in list(self.heard) if heard == topic]

    def _on_connect(self, *_: object) -> None:
        self.client.subscribe(self._topic)

    def _on_message(self, client: Client, userdata: object, message: MQTTMessage) -> None:
        self.heard.append((message.topic, bytes(message.payload)))
        self.latest[message.topic] = bytes(message.payload)
