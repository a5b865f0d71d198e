import itertools
import socket
import subprocess
import sys
import threading
from contextlib import suppress

from rig.process import wait_for

ROOT = "scd/hall/status"
_MARKS = itertools.count()


def wait_online(probe, status=b"online"):
    wait_for(lambda: probe.latest.get("scd/hall/status") == status)


def settle(probe):
    """Wait until the bridge has handled, drawn and reported all that was sent before now."""
    mark = f"mark{next(_MARKS)}"
    probe.send(f"scd/hall/{mark}/set", "{}")
    wait_for(lambda: f"scd/hall/{mark}/event" in probe.latest)


def command(*words, **options):
    return subprocess.run(
        [sys.executable, "-m", "scd_bridge", *map(str, words)],
        capture_output=True,
        text=True,
        timeout=120,
        **({"stdin": subprocess.DEVNULL} if "input" not in options else {}),
        **options,
    )


class Cable:
    """A loopback relay to the broker that can be cut, or can swallow everything in silence."""

    def __init__(self, broker_port):
        self._server = socket.create_server(("127.0.0.1", 0))
        self.port = self._server.getsockname()[1]
        self.broker_port = broker_port
        self.mode = "whole"
        self._ends = []
        self._dead = set()
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.cut()
        self._server.shutdown(socket.SHUT_RDWR)
        for end in [self._server, *self._ends]:
            end.close()

    def cut(self):
        self.mode = "cut"
        for end in self._ends:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def silence(self):
        self.mode = "silent"
        self._dead.update(self._ends)

    def mend(self):
        self.mode = "whole"

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._server.accept()[0]
                self._ends.append(near)
                if self.mode == "cut":
                    near.shutdown(socket.SHUT_RDWR)
                elif self.mode == "whole":
                    far = socket.create_connection(("127.0.0.1", self.broker_port))
                    self._ends.append(far)
                    for pair in ((near, far), (far, near)):
                        threading.Thread(target=self._relay, args=pair, daemon=True).start()

    def _relay(self, source, sink):
        with suppress(OSError):
            while (data := source.recv(65536)) and source not in self._dead:
                sink.sendall(data)
            if source not in self._dead:
                sink.shutdown(socket.SHUT_RDWR)
