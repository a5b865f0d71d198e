"""A bare paho subscriber that pulses one pin. Its arguments are the port and MQTT's version."""

import sys

import RPi.GPIO as GPIO
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion


def _pulse(*_: object) -> None:
    GPIO.output(8, 0)
    GPIO.output(8, 1)


if __name__ == "__main__":
    version = MQTTProtocolVersion.MQTTv5 if sys.argv[2] == "5" else MQTTProtocolVersion.MQTTv311
    client = Client(CallbackAPIVersion.VERSION2, protocol=version)
    client.on_message = _pulse
    client.connect("127.0.0.1", int(sys.argv[1]))
    client.subscribe("bare")
    client.loop_forever()
