"""A paho client that does not build an empty set of properties for each MQTT 5 message.

Building one takes as long as all the rest of a command's way to the pins. A message without
properties differs from an MQTT 3.1.1 one by a single zero byte, so paho can read it as one.
"""

from paho.mqtt import __version__ as paho_version
from paho.mqtt.client import Client
from paho.mqtt.enums import MQTTErrorCode, MQTTProtocolVersion

_V5, _V311 = MQTTProtocolVersion.MQTTv5, MQTTProtocolVersion.MQTTv311
_QOS = 0b110


class _LeanClient(Client):
    def _handle_publish(self) -> MQTTErrorCode:
        if self._protocol != _V5:
            return super()._handle_publish()
        packet = self._in_packet["packet"]
        id_length = 2 if self._in_packet["command"] & _QOS else 0
        properties_at = 2 + int.from_bytes(packet[:2]) + id_length
        if packet[properties_at : properties_at + 1] != b"\0":
            return super()._handle_publish()
        del packet[properties_at]
        self._protocol = _V311  # so `on_message` must not send anything
        try:
            return super()._handle_publish()
        finally:
            self._protocol = _V5


# It leans on paho's private parts, so a release that it was not tried with goes without it.
LeanClient: type[Client] = _LeanClient if paho_version.startswith(("2.1.", "2.2.")) else Client
