"""A plain script that redraws a whole module. It takes the broker's port and the characters."""

import sys

import RPi.GPIO as GPIO
from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

LOAD, DATA, CLOCK = 8, 10, 11
# Which dots are lit makes no difference to the work.
FONT = {code: [code >> row & 31 for row in range(5)] for code in range(256)}


def _send(byte: int) -> None:
    GPIO.output(LOAD, 0)
    for place in range(8):
        GPIO.output(DATA, byte >> place & 1)
        GPIO.output(CLOCK, 1)
        GPIO.output(CLOCK, 0)
    GPIO.output(LOAD, 1)


def _redraw(client: Client, characters: int, message: MQTTMessage) -> None:
    for index, code in enumerate(message.payload[:characters].ljust(characters)):
        _send(0xA0 + index)
        for row, dots in enumerate(FONT[code]):
            _send(row << 5 | dots)


if __name__ == "__main__":
    client = Client(CallbackAPIVersion.VERSION2, userdata=int(sys.argv[2]))
    client.on_message = _redraw
    client.connect("127.0.0.1", int(sys.argv[1]))
    client.subscribe("redraw")
    client.loop_forever()
