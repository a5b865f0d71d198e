"""`scd-bridge forget`."""

from argparse import Namespace
from collections.abc import Collection

from paho.mqtt.client import Client

from ..config import fields
from ..config.model import MqttConfig
from ..config.reader import load_config
from ..errors import ScdError, printable
from ..mqtt import client as clients
from ..protocol import discovery
from ..protocol.topics import Topics
from ..values import read_named

_QUIET_SECONDS = 1  # MQTT does not mark the end of the retained messages
_PREFIX_LEVELS = range(1, 9)


def main(arguments: Namespace) -> None:
    """Delete every retained topic of a bridge that is not running."""
    config = load_config(arguments.config)
    if not config.mqtt.enabled:
        raise ScdError(
            "this bridge uses no broker; to clear one that it used before, remove enabled = false "
            "from [mqtt] while you run this"
        )
    forget(config.mqtt, read_named("the id", fields.identifier, arguments.id or config.id))


def forget(mqtt: MqttConfig, bridge_id: str) -> None:
    """Delete a bridge's retained topics, and print them, or raise ScdError."""
    topics = Topics(mqtt.prefix, bridge_id)
    # Not `#`, which would also match a bridge whose prefix lies under this one.
    own = [topics.status, topics.info, topics.states, topics.commands]
    client = clients.connect(mqtt)
    try:
        retained = _retained(client, own)
        if retained.get(topics.status) == b"online":
            raise ScdError(f"the bridge '{bridge_id}' is online; stop it first")
        prefixes = {old.prefix for old in discovery.listed_in(retained.get(topics.info, b""))}
        if mqtt.discovery:
            prefixes.add(mqtt.discovery_prefix)
        # `info` may be gone, or may no longer name a prefix that was used once.
        anywhere = [discovery.topic_filter(topics, "/".join("+" * n)) for n in _PREFIX_LEVELS]
        prefixes |= {topic.rsplit("/", 4)[0] for topic in _retained(client, anywhere)}
        # Erase the discovery topics first: `info` lists them, and their entities read `state`.
        for prefix in sorted(prefixes):
            announced = discovery.topic_filter(topics, prefix)
            _erase(client, _retained(client, [announced]), [announced], announced)
        _erase(client, retained, own, topics.root)
    finally:
        client.disconnect()


def _erase(client: Client, retained: Collection[str], filters: list[str], where: str) -> None:
    if not retained:
        print(f"The broker shows nothing retained under {printable(where)}")
        return
    for topic in retained:
        if client.is_connected():
            sent = client.publish(topic, b"", qos=1, retain=True)
            clients.loop_until(client, sent.is_published, clients.CONNECT_SECONDS)
    if not client.is_connected():
        raise ScdError(f"the broker hung up; use a login that may write under {where}")
    if left := _retained(client, filters):
        raise ScdError(f"the broker kept {next(iter(left))}; use a login that may write to it")
    for topic in retained:
        print(f"Removed {printable(topic)}")


def _retained(client: Client, filters: list[str]) -> dict[str, bytes]:
    found: dict[str, bytes] = {}
    client.on_message = lambda _client, _data, message: (
        found.update({message.topic: bytes(message.payload)}) if message.retain else None
    )
    client.subscribe([(topic_filter, 0) for topic_filter in filters])
    count = -1
    while len(found) > count:
        count = len(found)
        clients.loop_until(client, lambda: False, _QUIET_SECONDS)
    if not client.is_connected():
        raise ScdError("the broker closed the connection; run this again")
    client.unsubscribe(filters)
    return found
