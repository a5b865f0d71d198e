"""An audit hook that keeps a Python process on loopback."""

import sys
from ipaddress import ip_address
from typing import Any

REFUSED = "Refused, as it leaves loopback:"
_WITH_ADDRESS = frozenset(("socket.bind", "socket.connect", "socket.sendto", "socket.sendmsg"))
_WITH_NAME = frozenset(("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"))


def stay_on_loopback(event: str, arguments: tuple[Any, ...]) -> None:
    """Refuse to bind or connect a socket to another address, and to look up a host name."""
    if event == "socket.bind" and arguments[1] == ("", 0):
        return  # paho does this before it connects, and the connection is checked
    if event in _WITH_NAME:
        host = arguments[0]
    elif event in _WITH_ADDRESS and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if isinstance(host, bytes):
        host = host.decode()
    if isinstance(host, str) and not _is_loopback(host):
        # Printed as well, since the caller may swallow the error.
        print(REFUSED, event, repr(host), file=sys.stderr, flush=True)
        raise PermissionError(f"{REFUSED} {event} {host!r}")


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
