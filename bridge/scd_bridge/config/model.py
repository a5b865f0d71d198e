"""The configuration after it has been read and validated."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal

from msgspec import Struct

from ..chip.module import Module
from ..display.commands import ButtonAction as ButtonAction
from ..errors import ConfigError
from .table import Table

Driver = Literal["auto", "spi", "gpiod", "rpi-gpio", "simulated"]
Protocol = Literal["auto", "5", "3.1.1"]

MAX_MODULES = 16
DEFAULT_CONTAINER_ID = "home"  # a container's host name changes, so it cannot be the id
FILE_KEYS = ("password_file", "ca_file", "cert_file", "key_file")


class Secret:
    """A password that no log or `repr` can show."""

    def __init__(self, value: str, origin: str) -> None:
        self.value = value
        self.origin = origin

    def __repr__(self) -> str:
        return f"<password from {self.origin}>"


class MqttConfig(Struct, frozen=True):
    """The broker."""

    enabled: bool = True
    host: str = "127.0.0.1"
    port: int = 1883
    prefix: str = "scd"
    username: str | None = None
    password: Secret | None = None
    password_file: Path | None = None
    tls: bool = False
    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None
    verify_host: bool = True
    protocol: Protocol = "auto"
    keepalive: int = 4
    discovery: bool = False
    discovery_prefix: str = "homeassistant"


class SupervisorBroker(MqttConfig, frozen=True):
    """The broker of Home Assistant OS. Its address and login come from the Supervisor."""


# Returns the settings with the broker's present address and login. It may block, or raise ScdError.
BrokerFinder = Callable[[MqttConfig], MqttConfig]


class BusConfig(Struct, frozen=True):
    """The pins that all modules share, as BCM numbers."""

    driver: Driver = "auto"
    data: int = 10
    clock: int = 11
    reset: int | None = None
    mux_clock_leader: int | None = None
    speed_hz: int = 1_000_000
    chip: str | None = None


class DisplayConfig(Struct, frozen=True):
    """A display: its modules in reading order."""

    name: str
    modules: tuple[Module, ...]
    max_brightness: int = 255
    pages: dict[str, Table] = {}  # they take the keys of a command, so `protocol` reads them


class ButtonConfig(Struct, frozen=True):
    """A push button between a pin and ground."""

    name: str
    pin: int
    display: str | None = None  # None is every display
    press: ButtonAction = "next"
    hold: ButtonAction = "acknowledge"


class Config(Struct, frozen=True):
    """One bridge."""

    id: str
    state_file: Path
    mqtt: MqttConfig
    bus: BusConfig
    displays: dict[str, DisplayConfig]
    glyphs: dict[str, int] = {}
    language: str = "en"
    offline_icon: str | None = None
    buttons: dict[str, ButtonConfig] = {}
    warnings: tuple[str, ...] = ()
    # Makes an error at a key's line or field, for a fault that shows only after the reading.
    error_at: Callable[[tuple[str, ...], str], ConfigError] = lambda _, text: ConfigError(text)

    @property
    def modules(self) -> list[Module]:
        """Every module on the bus."""
        return [module for display in self.displays.values() for module in display.modules]

    @property
    def loads(self) -> list[int]:
        """Every module's LOAD pin."""
        return [module.load for module in self.modules]
