"""A new, commented configuration file."""

import json
from collections.abc import Mapping

_TEMPLATE = """\
# scd-bridge. After a change, run 'scd-bridge check' and restart the bridge.

[bridge]
# The second level of every topic. Each bridge on a broker needs its own.
id = {id}
# Shown when the broker has been away for a minute, since the text may then be stale.
offline_icon = "offline"

[mqtt]
host = {host}
port = {port}
{username}
{password}
# Or keep the password in a file of its own:
{password_file}
{tls}
# ca_file = "ca.pem"      # for a broker whose certificate is from a private CA
# Standard MQTT discovery. Leave it off if Home Assistant has the SCD Display integration.
discovery = {discovery}

[bus]
# auto, spi, gpiod, rpi-gpio, or simulated to try it with no display
driver = {driver}
# Pins are BCM numbers, not places on the header.
data = {data}
clock = {clock}
{reset}

[displays.{display}]
name = {name}
# One part number, or one for each module.
part = {part}
# Each module's LOAD pin, in reading order.
load = {load}
# rotation = 180          # 90, 180 or 270: how far clockwise the modules are mounted
# reverse = true          # if each module's characters come out in reverse order
# address_base = 0xB0     # only if 'scd-bridge wiring-test' shows it
# max_brightness = 135    # of 255; nothing is brighter, not even an alarm

# A push button between a pin and ground. A press turns the page, and a hold acknowledges it.
# [buttons.desk]
# pin = 17
"""
_OPTIONAL = {
    "username": '"scd"',
    "password": '"secret"',
    "password_file": '"mqtt-password"',
    "tls": "true",
    "reset": "25",
}


def toml_value(value: object) -> str:
    """Write a value as TOML."""
    # JSON's strings, numbers and lists are TOML's too, once DEL is escaped.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def config_text(answers: Mapping[str, object]) -> str:
    """Fill the template in. An optional key that has no answer is left as a comment."""
    written = {"discovery": "false"}
    written |= {key: toml_value(value) for key, value in answers.items() if value is not None}
    for key, example in _OPTIONAL.items():
        written[key] = f"{key} = {written[key]}" if key in written else f"# {key} = {example}"
    return _TEMPLATE.format_map(written | {"display": answers["display"]})
