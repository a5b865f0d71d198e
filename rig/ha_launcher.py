"""Run Home Assistant on loopback only, with no outside connections. It takes the usual flags."""

import os
import sys
from types import ModuleType
from typing import Any
from unittest.mock import patch

from .loopback import stay_on_loopback

_CALLING_OUT = {"analytics", "cloud", "marketplace"}
_VOICE_CLASSES = {"pymicro_vad": "MicroVad", "pyspeex_noise": "AudioProcessor"}


def stand_in_for_voice() -> None:
    """Give the voice assistant empty classes for two packages that lack wheels. Nothing speaks."""
    for name, wanted in _VOICE_CLASSES.items():
        sys.modules[name] = ModuleType(name)
        setattr(sys.modules[name], wanted, type(wanted, (), {}))


def _no_names(_hass: object) -> Any:
    """Stand in for Home Assistant's resolver, which opens mDNS on every interface."""
    from aiohttp.abc import AbstractResolver

    class NoNames(AbstractResolver):
        async def resolve(self, host: str, *_: object, **__: object) -> Any:
            raise OSError(None, f"{host} is not looked up")

        async def close(self) -> None:
            pass

        real_close = close

    return NoNames()


def main() -> int:
    """Remove the integrations that use the internet, block other network use, and start."""
    sys.addaudithook(stay_on_loopback)
    sys.dont_write_bytecode = False  # compiling it takes longer than starting it
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        del os.environ[name]
    stand_in_for_voice()

    from homeassistant import __main__, bootstrap

    bootstrap.DEFAULT_INTEGRATIONS.difference_update(_CALLING_OUT)
    bootstrap.DEFAULT_INTEGRATIONS_RECOVERY_MODE.difference_update(_CALLING_OUT)
    with (
        patch("homeassistant.components.network.util.async_get_source_ip", lambda _: "127.0.0.1"),
        patch("homeassistant.helpers.aiohttp_client._async_make_resolver", _no_names),
    ):
        return __main__.main()


if __name__ == "__main__":
    sys.exit(main())
