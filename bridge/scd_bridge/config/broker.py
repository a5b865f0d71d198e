"""Read [mqtt]: the broker, the password and TLS."""

from collections.abc import Mapping
from pathlib import Path
from typing import get_args

from .. import values
from ..errors import BadValueError, ConfigError
from . import fields
from .model import FILE_KEYS, MqttConfig, Protocol, Secret
from .source import decode, read_file
from .table import Table

PASSWORD_VARIABLE = "SCD_MQTT_PASSWORD"


def read_broker(table: Table, folder: Path, environ: Mapping[str, str]) -> MqttConfig:
    """Read the broker's settings. Relative paths start at the configuration's folder."""
    table.allow(MqttConfig.__struct_fields__)
    default = MqttConfig()
    files = {key: _find_file(table, key, folder, environ) for key in FILE_KEYS}
    has_certificates = any(files[key] for key in ("ca_file", "cert_file", "key_file"))
    tls = table.get("tls", values.flag, has_certificates)
    if has_certificates and not tls:
        raise table.error("tls", "tls is off but certificates are named; remove one or the other")
    if files["key_file"] and not files["cert_file"]:
        raise table.error("key_file", "key_file needs its certificate; add cert_file")
    username = table.get("username", values.string, "") or None
    password = _read_password(table, files["password_file"], environ)
    if password and not username:
        raise table.error(
            "password", f"the password in {password.origin} needs a username; add one"
        )
    return MqttConfig(
        enabled=table.get("enabled", values.flag, default.enabled),
        host=table.get("host", fields.host, default.host),
        port=table.get("port", fields.port, 8883 if tls else default.port),
        prefix=table.get("prefix", fields.prefix, default.prefix),
        username=username,
        password=password,
        password_file=files["password_file"],
        tls=tls,
        ca_file=files["ca_file"],
        cert_file=files["cert_file"],
        key_file=files["key_file"],
        verify_host=table.get("verify_host", values.flag, default.verify_host),
        protocol=table.get("protocol", _protocol, default.protocol),
        keepalive=table.get("keepalive", lambda v: values.whole(v, 2, 1200), default.keepalive),
        discovery=table.get("discovery", values.flag, default.discovery),
        discovery_prefix=table.get("discovery_prefix", fields.prefix, default.discovery_prefix),
    )


def _protocol(value: object) -> Protocol:
    protocol: Protocol = values.choice("5" if value in (5, "5.0") else value, get_args(Protocol))
    return protocol


def _find_file(table: Table, key: str, folder: Path, environ: Mapping[str, str]) -> Path | None:
    name = table.get(key, fields.path, None)
    if name is None:
        return None
    # The service may not read the original, so systemd hands it a copy under the key's name.
    if credentials := environ.get("CREDENTIALS_DIRECTORY"):
        copy = Path(credentials, key)
        if copy.exists():
            return copy
    return folder / name


def _password_text(value: object) -> str:
    if not isinstance(value, str):
        raise BadValueError("must be in quotes")
    return value


def _read_password(table: Table, file: Path | None, environ: Mapping[str, str]) -> Secret | None:
    written = table.get("password", _password_text, "")
    if written and file:
        raise table.error("password_file", "password and password_file are both set; keep one")
    if file:
        try:
            raw = read_file(file, "correct password_file, or run as a user who may read it")
        except ConfigError as error:
            raise table.error("password_file", str(error)) from None
        return Secret(decode(raw)[0].rstrip("\n"), "password_file")
    if written:
        return Secret(written, "the configuration")
    if environ.get(PASSWORD_VARIABLE):
        return Secret(environ[PASSWORD_VARIABLE], PASSWORD_VARIABLE)
    return None
