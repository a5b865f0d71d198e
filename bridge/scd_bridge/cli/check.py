"""`scd-bridge check`."""

import os
import sys
from argparse import Namespace

from ..bus.buttons import check_buttons
from ..bus.drivers import check_driver, choose_driver, driver_warnings
from ..chip.levels import PERCENT
from ..config.model import Config, MqttConfig
from ..config.reader import load_config
from ..display.light import brightest_level
from ..errors import BusError, ConfigError, printable
from ..mqtt.tls import tls_context
from ..protocol.file_pages import FilePage, read_pages
from ..protocol.topics import Topics
from .arguments import SYSTEM_CONFIG
from .install import service_environ
from .wiring_table import wiring_table


def main(arguments: Namespace) -> None:
    """Print the configuration as it was read. This touches no pin and no broker."""
    is_service_config = os.path.realpath(arguments.config) == os.path.realpath(SYSTEM_CONFIG)
    config = load_config(arguments.config, service_environ() if is_service_config else os.environ)
    pages = read_pages(config)
    tls_context(config.mqtt)
    for warning in config.warnings:
        print(f"scd-bridge: {warning}", file=sys.stderr)
    topics = Topics(config.mqtt.prefix, config.id)
    lines = [
        f"File     {arguments.config}",
        f"Bridge   {config.id}",
        f"Broker   {_broker(config.mqtt)}",
        f"State    {config.state_file}",
        f"Driver   {_driver(config)}",
    ]
    if config.mqtt.discovery:
        lines.insert(3, f"         MQTT discovery under {config.mqtt.discovery_prefix}")
    try:
        check_buttons(config)
    except ConfigError as error:
        lines.append(f"Buttons  not on this machine: {error}")
    if config.glyphs:
        lines.append(f"Glyphs   {' '.join(f':{name}:' for name in config.glyphs)}")
    for key, display in config.displays.items():
        characters = sum(module.characters for module in display.modules)
        direction = "top to bottom" if display.modules[0].vertical else "left to right"
        lines.append(f'Display  {key}, "{display.name}": {characters} characters, {direction}')
        if config.mqtt.enabled:
            lines.append(f"         text goes to {topics.of(key, 'set/text')}")
        if display.max_brightness < 255:
            duty = PERCENT[brightest_level(display.max_brightness)]
            lines.append(f"         never brighter than a duty of {duty}%")
        lines += [
            f"         {m.part.number} on GPIO{m.load}: {m.part.colour}, first address "
            f"0x{m.address_base:02X}, rotation {m.rotation}{', reversed' if m.reverse else ''}"
            for m in display.modules
        ]
        lines += [f"         {_page(page)}" for page in pages if page.display == key]
    print(*map(printable, lines), "", wiring_table(config), sep="\n")


def _page(page: FilePage) -> str:
    if not page.topic:
        return f"page {page.name}: {', '.join(page.keys)}"
    field = f"field {page.field} of " if page.field else ""
    return f"page {page.name}: {field}{page.topic}, stale after {page.stale_after:.10g} s"


def _broker(mqtt: MqttConfig) -> str:
    if not mqtt.enabled:
        return "none, since enabled = false"
    facts = [
        f"{mqtt.host}:{mqtt.port}",
        f"protocol {mqtt.protocol}",
        f"keepalive {mqtt.keepalive} s",
    ]
    facts.append(f"user {mqtt.username}" if mqtt.username else "no user")
    if mqtt.password:
        facts.append(f"password from {mqtt.password.origin}")
    if mqtt.tls:
        facts.append(f"TLS trusting {mqtt.ca_file or 'the CAs of the system'}")
        if not mqtt.verify_host:
            facts.append("host name NOT verified")
        if mqtt.cert_file:
            facts.append(f"client certificate {mqtt.cert_file}")
    else:
        facts.append("no TLS")
    return ", ".join(facts)


def _driver(config: Config) -> str:
    try:
        driver, why = choose_driver(config)
        check_driver(config, driver)
    except BusError as error:
        return f"{config.bus.driver}, but on this machine {error}"
    for warning in driver_warnings(config, driver):
        print(f"scd-bridge: the {driver} driver: {warning}", file=sys.stderr)
    return f"{driver} ({why})"
