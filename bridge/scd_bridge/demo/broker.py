"""An MQTT broker inside this process, on loopback."""

import asyncio
import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ..bus.advice import missing_library
from ..errors import ScdError


def claim_port(port: int) -> int:
    """Check that a port is free, or for 0 find one."""
    try:
        with socket.create_server(("127.0.0.1", port)) as probe:
            free: int = probe.getsockname()[1]
    except OSError as error:
        raise ScdError(
            f"cannot listen on port {port} ({error.strerror}); use another --port"
        ) from None
    return free


@contextmanager
def embedded_broker(port: int) -> Iterator[None]:
    """Run amqtt on a thread. It speaks only MQTT 3.1.1, so the bridge falls back to that."""
    try:
        from amqtt.broker import Broker
    except ImportError:
        raise missing_library("the demo needs amqtt", "amqtt>=0.12,<0.13") from None
    for noisy in ("amqtt", "transitions", "asyncio"):
        logging.getLogger(noisy).setLevel(logging.CRITICAL + 1)

    async def start() -> Broker:
        broker = Broker(
            {
                "listeners": {"default": {"type": "tcp", "bind": f"127.0.0.1:{port}"}},
                "plugins": {
                    "amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}
                },
            }
        )
        await broker.start()
        return broker

    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    broker = asyncio.run_coroutine_threadsafe(start(), loop).result()
    try:
        yield
    finally:
        asyncio.run_coroutine_threadsafe(broker.shutdown(), loop).result(10)
