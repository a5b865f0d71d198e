"""The subscriptions to other devices' topics, which the pages of the configuration follow.

They begin after the replay of our commands, so that they cannot hold it up or be taken for it.
They have QoS 0, so that a broker queues no old readings for us. Some brokers refuse a topic by
hanging up. So we ask for one topic at a time, and skip one that has twice got no answer.
"""

from collections import Counter
from collections.abc import Callable, Sequence

from paho.mqtt.client import Client
from paho.mqtt.reasoncodes import ReasonCode

_HANG_UPS = 2


class Following:
    """Outlives each connection. `answered` gets a topic, and None or the broker's refusal."""

    def __init__(self, topics: Sequence[str], answered: Callable[[str, str | None], None]) -> None:
        self._topics, self._answered = dict.fromkeys(topics), answered
        self._to_ask: list[str] = []
        self._asked: tuple[int | None, str] | None = None  # the packet's id, and the topic
        self._hang_ups: Counter[str] = Counter()
        self._dropped: set[str] = set()

    def connected(self) -> None:
        """Begin again with a new connection."""
        if self._asked:
            self._hang_ups[self._asked[1]] += 1
        self._to_ask, self._asked, self._dropped = list(self._topics), None, set()

    def poll(self, client: Client) -> None:
        """Ask for the next topic, if there is one and the last has been answered."""
        while self._to_ask and not self._asked:
            topic = self._to_ask.pop(0)
            if self._hang_ups[topic] < _HANG_UPS:
                self._asked = client.subscribe(topic)[1], topic
            else:
                del self._hang_ups[topic]  # the next connection tries it again
                self._answered(topic, "it hangs up")

    def on_subscribe(self, packet_id: int, reason: ReasonCode) -> None:
        """Take the broker's answer to any subscription."""
        if self._asked and self._asked[0] == packet_id:
            topic, self._asked = self._asked[1], None
            del self._hang_ups[topic]
            self._answered(topic, str(reason) if reason.is_failure else None)

    def claims(self, client: Client, topic: str) -> bool:
        """Tell whether a topic is followed. Drop one that our session has from an earlier run."""
        if topic not in self._topics and topic not in self._dropped:
            self._dropped.add(topic)
            client.unsubscribe(topic)
        return topic in self._topics
