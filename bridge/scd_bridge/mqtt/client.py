"""Make a paho client from the configuration, and explain its failures."""

import socket
import ssl
import time
from collections.abc import Callable

from msgspec.structs import replace
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from paho.mqtt.reasoncodes import ReasonCode

from ..config.model import MqttConfig, SupervisorBroker
from ..config.runtime import wording
from ..errors import ScdError
from .tls import tls_context

CONNECT_SECONDS = 4
UNSUPPORTED_PROTOCOL = 0x84


def make_client(
    config: MqttConfig, client_id: str, version_5: bool, tls: ssl.SSLContext | None
) -> Client:
    """Make a client that never reconnects by itself, so that it never replays an old queue."""
    client = Client(
        CallbackAPIVersion.VERSION2,
        client_id,
        protocol=MQTTProtocolVersion.MQTTv5 if version_5 else MQTTProtocolVersion.MQTTv311,
        reconnect_on_failure=False,
    )
    client.connect_timeout = CONNECT_SECONDS
    if config.username:
        password = config.password.value if config.password else None
        client.username_pw_set(config.username, password)
    if tls:
        client.tls_set_context(tls)
    client.on_socket_open = _send_at_once
    return client


def _send_at_once(client: Client, userdata: object, sock: object) -> None:
    """Without this, answering a QoS 1 message waits some 40 ms."""
    if isinstance(sock, socket.socket):
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def loop_until(client: Client, done: Callable[[], object], seconds: float) -> None:
    """Run a client on this thread until `done` is true, or the seconds have passed."""
    give_up = time.monotonic() + seconds
    while not done() and time.monotonic() < give_up and client.socket():
        client.loop(0.05)


def log_in(client: Client, config: MqttConfig) -> ReasonCode | None:
    """Connect on this thread, and return the broker's answer if there is one."""
    answers: list[ReasonCode] = []
    client.on_connect = lambda _client, _data, _flags, reason, _properties: answers.append(reason)
    client.connect(config.host, config.port)
    loop_until(client, lambda: answers, CONNECT_SECONDS)
    return answers[0] if answers else None


def connect(config: MqttConfig) -> Client:
    """Log in on this thread, for a short task, or raise ScdError."""
    client = make_client(config, "", config.protocol == "5", tls_context(config))
    try:
        answer = log_in(client, config)
    except (OSError, ValueError) as error:
        raise ScdError(explain_failure(config, error)) from None
    if answer is None:
        raise ScdError(explain_silence(config))
    if answer.is_failure:
        raise ScdError(explain_refusal(config, answer))
    return client


def refuses_version_5(config: MqttConfig, tls: ssl.SSLContext | None) -> bool:
    """Try the smallest possible MQTT 5 login.

    An older broker can mistake a full login's properties for a long name, and wait for the rest.
    """
    client = make_client(replace(config, username=None), "", True, tls)
    try:
        answer = log_in(client, config)
    except Exception:  # whatever is wrong, the real login reports it
        return False
    finally:
        client.disconnect()
    return answer is not None and answer.value == UNSUPPORTED_PROTOCOL


def explain_failure(config: MqttConfig, error: BaseException) -> str:
    """Explain why no connection could be made."""
    broker = f"{config.host}:{config.port}"
    if isinstance(error, ssl.SSLCertVerificationError):
        cause = f"the certificate of the broker at {broker} is not trusted ({error.verify_message})"
        fix = wording(
            "set ca_file to the CA that signed it, host to the name in it, and check the date",
            app="the app trusts only public CAs; set host to the name in the certificate",
        )
    elif isinstance(error, ssl.SSLError):
        cause = f"TLS with the broker at {broker} failed ({error.reason})"
        fix = wording(
            "check that this is its TLS port, and cert_file if it asks for a client certificate",
            app="check port and tls",
        )
    else:
        cause = f"cannot reach the broker at {broker} ({getattr(error, 'strerror', None) or error})"
        fix = wording("check host and port, and that it runs", app="check host and port")
    return _with_fix(config, cause, fix)


def explain_refusal(config: MqttConfig, reason: ReasonCode) -> str:
    """Explain why the broker refused the login."""
    cause = f"the broker at {config.host}:{config.port} refused the login ({reason})"
    if reason.value == UNSUPPORTED_PROTOCOL:
        return _with_fix(
            config, cause, wording('set protocol = "auto"', app="set protocol to auto")
        )
    if reason.value not in (0x86, 0x87):
        return f"{cause}; see the broker's log"
    fix = "check username and password" if config.username else "set username and password"
    return _with_fix(config, cause, fix)


def explain_silence(config: MqttConfig) -> str:
    """Explain why a broker may accept the socket, but never answer the login."""
    cause = f"the broker at {config.host}:{config.port} did not answer the login"
    fix = (
        "if it asks for a client certificate, set cert_file and key_file to one that it trusts"
        if config.tls
        else "if this is its TLS port, set tls = true"
    )
    return _with_fix(config, cause, wording(fix, app="check port and tls"))


def _with_fix(config: MqttConfig, cause: str, fix: str) -> str:
    if isinstance(config, SupervisorBroker):  # the user has entered no address and no login
        return f"{cause}; if this lasts, start or restart the Mosquitto broker app"
    return wording(f"{cause}; {fix}", app=f"{cause}; {fix} under mqtt in the app's configuration")
