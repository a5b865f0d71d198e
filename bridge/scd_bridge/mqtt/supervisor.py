"""Ask Home Assistant's Supervisor for the MQTT broker, and for the kind of machine."""

import http.client
from typing import Annotated
from urllib.parse import urlsplit

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import replace

from ..config.model import MqttConfig, Secret
from ..errors import ConfigError, ScdError

_TIMEOUT_SECONDS = 5
_MAX_BYTES = 1 << 16
_OR_SET_HOST = "or enter your own broker under mqtt > host in the app's configuration"


class _Service(Struct):
    host: Annotated[str, Meta(min_length=1)]
    port: Annotated[int, Meta(ge=1, le=65535)]
    ssl: bool = False
    username: str | None = None
    password: str | None = None


class _Reply(Struct):
    data: _Service


class _Info(Struct):
    machine: str | None


class _InfoReply(Struct):
    data: _Info


class Supervisor:
    """The Supervisor's API. No error quotes the token or a reply, which holds a password."""

    def __init__(self, url: str, token: str) -> None:
        try:
            parts = urlsplit(url)
            self._host, self._port = parts.hostname or "", parts.port or 80
        except ValueError:
            parts = None
        if not parts or parts.scheme != "http" or not self._host:
            raise ConfigError("--supervisor must be a URL such as http://supervisor")
        if not token.strip() or not token.isascii() or not token.strip().isprintable():
            raise ConfigError(
                "SUPERVISOR_TOKEN holds no token, so the Supervisor cannot be asked for the "
                f"broker; start this as a Home Assistant app, {_OR_SET_HOST}"
            )
        self._path = parts.path.rstrip("/")
        self._headers = {"Authorization": f"Bearer {token.strip()}"}

    def find_broker(self, settings: MqttConfig) -> MqttConfig:
        """Return the settings with the broker's address and login, or raise ScdError.

        This blocks. The reply's `protocol` is ignored: it is 3.1.1 even if the broker speaks 5.
        """
        try:
            status, body = self._get("/services/mqtt")
        except ScdError as cause:
            raise ScdError(
                f"cannot ask the Supervisor for the MQTT broker ({cause}); if this lasts, check "
                f"that the Mosquitto broker app is installed and running, {_OR_SET_HOST}"
            ) from None
        if status in (401, 403):
            raise ScdError(
                f"the Supervisor refused to name the broker (HTTP {status}); "
                f"restart the app, {_OR_SET_HOST}"
            )
        try:
            service = msgspec.json.decode(body, type=_Reply).data
        except (ValueError, msgspec.DecodeError, RecursionError):
            raise ScdError(
                "Home Assistant has no MQTT broker yet; install and start the Mosquitto broker "
                f"app under Settings > Apps, {_OR_SET_HOST}"
            ) from None
        return replace(
            settings,
            host=service.host,
            port=service.port,
            tls=service.ssl,
            username=service.username,
            password=Secret(service.password, "the Supervisor") if service.password else None,
        )

    def find_machine(self) -> str | None:
        """Return a name such as `green` or `raspberrypi4-64`, or raise ScdError. This blocks."""
        status, body = self._get("/info")
        try:
            return msgspec.json.decode(body, type=_InfoReply).data.machine
        except (ValueError, msgspec.DecodeError, RecursionError):
            raise ScdError(f"its reply, with HTTP {status}, names none") from None

    def _get(self, endpoint: str) -> tuple[int, bytes]:
        # Unlike urllib, this follows no redirect and uses no proxy, so the token goes nowhere else.
        connection = http.client.HTTPConnection(self._host, self._port, _TIMEOUT_SECONDS)
        try:
            connection.request("GET", self._path + endpoint, headers=self._headers)
            response = connection.getresponse()
            return response.status, response.read(_MAX_BYTES)
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise ScdError(getattr(error, "strerror", None) or type(error).__name__) from None
        finally:
            connection.close()
