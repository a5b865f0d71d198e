"""The certificates. They are checked at start, before the MQTT library is loaded."""

import ssl

from ..config.model import MqttConfig
from ..errors import ConfigError


def tls_context(config: MqttConfig) -> ssl.SSLContext | None:
    """Load the certificates, or raise ConfigError."""
    if not config.tls:
        return None
    try:
        context = ssl.create_default_context(cafile=config.ca_file)
    except OSError as error:
        raise ConfigError(
            f"ca_file {config.ca_file} cannot be used ({error.strerror}); "
            "name a readable certificate in PEM form"
        ) from None
    context.check_hostname = config.verify_host
    # Python 3.13 began to refuse a CA without key usage, which most home-made CAs lack.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    if config.cert_file:
        try:
            # An empty password, so that an encrypted key fails instead of prompting.
            context.load_cert_chain(config.cert_file, config.key_file, password="")
        except OSError as error:
            raise ConfigError(
                f"cert_file {config.cert_file} and its key cannot be used ({error.strerror}); "
                "name a readable PEM certificate and its unencrypted key"
            ) from None
    return context
