"""Subscribe to the commands in a way that separates live commands from the broker's replay.

The replay is the retained messages that a broker sends to a new subscriber.

MQTT defines neither the end of a replay nor its timing: some brokers send it after they have
answered later packets. So after the commands we subscribe to our own retained `info`. Its arrival
ends the replay, and until then every retained command is treated as a part of it.

MQTT 5 keeps the retain flag on live messages. For a broker that replays out of turn, we subscribe
twice: first with an identifier, which marks the replay, then without one and without a replay.

MQTT 3.1.1 sets the flag on replays alone, so a live command may or may not be retained.
After live commands we subscribe again, and the new replay shows which of them were retained.
"""

import time
from enum import Enum, auto

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.subscribeoptions import SubscribeOptions

from ..protocol.retained import Delivery
from ..protocol.topics import Topics

_LONGEST_REPLAY = 10  # seconds; used if the ACL hides our `info`


class _Phase(Enum):
    QUEUE = auto()  # the commands queued for our session arrive before the first SUBACK
    REPLAY = auto()
    LIVE = auto()


class Subscription:
    """The subscriptions of one connection."""

    def __init__(self, client: Client, topics: Topics, has_identifiers: bool) -> None:
        self._client, self._topics = client, topics
        self._has_identifiers = has_identifiers
        self._phase = _Phase.QUEUE
        self._replay_ends = 0.0
        self._overtaken: set[str] = set()  # topics with a live command ahead of their replay
        self._has_info = self._has_resubscribed = self._must_resubscribe = False
        self._own = [topics.states, topics.info]  # only their retained messages are needed

        client.subscribe(topics.states)
        if has_identifiers:
            marked = Properties(PacketTypes.SUBSCRIBE)
            marked.SubscriptionIdentifier = 1
            with_replay = SubscribeOptions(qos=1, retainAsPublished=True)
            client.subscribe(topics.commands, options=with_replay, properties=marked)
            live_only = SubscribeOptions(
                qos=1, retainAsPublished=True, retainHandling=SubscribeOptions.RETAIN_DO_NOT_SEND
            )
            _, self.awaited = client.subscribe(topics.commands, options=live_only)
        else:
            _, self.awaited = client.subscribe(topics.commands, qos=1)
        client.subscribe(topics.info)

    @property
    def is_live(self) -> bool:
        """Whether the replay is over."""
        return self._phase is not _Phase.QUEUE and not self._replaying()

    def answered(self) -> None:
        """Note that the broker has answered a subscription."""
        if self._phase is _Phase.QUEUE:
            self._phase, self._replay_ends = _Phase.REPLAY, time.monotonic() + _LONGEST_REPLAY

    def info_was_sent(self) -> None:
        """Subscribe to `info` again, since the broker may have had none to end the replay."""
        if self._phase is _Phase.REPLAY:
            self._client.subscribe(self._topics.info)

    def info_came(self) -> bool:
        """End the replay. Return whether this is the first `info`, perhaps of an earlier run."""
        is_first, self._has_info = not self._has_info, True
        self._phase = _Phase.LIVE
        return is_first

    def classify(self, message: MQTTMessage) -> Delivery:
        """Return how a command reached us."""
        replaying = self._replaying()
        if not message.retain:
            if replaying:
                self._overtaken.add(message.topic)
            self._must_resubscribe = not self._has_identifiers
            return Delivery.LIVE if self._has_identifiers else Delivery.LIVE_UNMARKED
        if replaying:
            return Delivery.RECALL if message.topic in self._overtaken else Delivery.REPLAY
        if not self._has_identifiers:
            return Delivery.RECALL if self._has_resubscribed else Delivery.REPLAY
        marked = hasattr(message.properties, "SubscriptionIdentifier")
        return Delivery.REPLAY if marked else Delivery.LIVE_RETAINED

    def poll(self) -> None:
        """After the replay, unsubscribe from our own topics, and check for retained commands."""
        if not self.is_live:
            return
        if self._own:
            self._client.unsubscribe(self._own)
            self._own, self._overtaken = [], set()
        if self._must_resubscribe and self.awaited is None:
            self._must_resubscribe, self._has_resubscribed = False, True
            _, self.awaited = self._client.subscribe(self._topics.commands, qos=1)

    def _replaying(self) -> bool:
        if self._phase is _Phase.REPLAY and time.monotonic() > self._replay_ends:
            self._phase = _Phase.LIVE
        return self._phase is _Phase.REPLAY
