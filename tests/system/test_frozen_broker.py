"""A broker that keeps its connections and says nothing."""

import socket
import threading
from contextlib import suppress

import pytest

from rig.bridge import Bridge
from rig.home_assistant import HomeAssistant
from rig.process import wait_for
from tests.bridge.helpers import Cable

LIGHT = "light.hall_status"
CALL = {"domain": "scd_display", "service": "dismiss", "target": {"entity_id": LIGHT}}


class Valve(Cable):
    """Holds all traffic back while `flowing` is clear, and then delivers it.

    SIGSTOP would not hold the broker: when the shell that put the tests in the background ends,
    each stopped process of theirs gets SIGCONT.
    """

    def __init__(self, broker_port):
        self.flowing = threading.Event()
        self.flowing.set()
        super().__init__(broker_port)

    def _relay(self, source, sink):
        with suppress(OSError):
            while (data := source.recv(65536)) and self.flowing.wait(120):
                sink.sendall(data)
            sink.shutdown(socket.SHUT_RDWR)


def test_an_action_fails_and_works_again_afterwards(folder, broker):
    # Not the shared Home Assistant, whose log must hold no error.
    with (
        Valve(broker.port) as valve,
        HomeAssistant(folder / "home") as home,
        Bridge(folder / "bridge", valve.port),
    ):
        home.connect_to_broker(valve.port)
        home.confirm_discoveries()
        wait_for(lambda: home.state(LIGHT).get("state") == "on")
        valve.flowing.clear()
        with pytest.raises(RuntimeError, match="did not answer in time"):
            home.websocket("call_service", **CALL)
        valve.flowing.set()

        def works():
            with suppress(RuntimeError):  # the bridge may have hung up, and has to dial again
                home.websocket("call_service", **CALL)
                return True

        wait_for(works, 60)
