"""A bare paho subscriber that pulses one pin. Its argument is the broker's port."""

import sys

import RPi.GPIO as GPIO
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion


def _pulse(*_: object) -> None:
    GPIO.output(8, 0)
    GPIO.output(8, 1)


if __name__ == "__main__":
    client = Client(CallbackAPIVersion.VERSION2)
    client.on_message = _pulse
    client.connect("127.0.0.1", int(sys.argv[1]))
    client.subscribe("bare")
    client.loop_forever()
