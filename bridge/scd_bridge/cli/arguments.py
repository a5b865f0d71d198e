"""Every subcommand's flags."""

import argparse
import os
from pathlib import Path
from typing import NoReturn

from .. import __version__
from ..errors import printable

LOCAL_CONFIG = Path("scd-bridge.toml")
SYSTEM_CONFIG = Path("/etc/scd-bridge/scd-bridge.toml")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}; see '{self.prog} --help'\n")


def make_parser() -> argparse.ArgumentParser:
    """Build the parser."""
    parser = _Parser(prog="scd-bridge", description="Drive SCD Intelligent Displays from MQTT.")
    parser.add_argument("--version", action="version", version=f"scd-bridge {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    found = next(filter(os.path.lexists, (LOCAL_CONFIG, SYSTEM_CONFIG)), LOCAL_CONFIG)

    def command(name: str, summary: str, configured: bool = True) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if configured:
            elsewhere = "" if name == "init" else f", else {SYSTEM_CONFIG}"
            added.add_argument(
                "--config",
                type=Path,
                default=found if elsewhere else LOCAL_CONFIG,
                metavar="FILE",
                help=f"the configuration file (default: {LOCAL_CONFIG}{elsewhere})",
            )
        return added

    init = command("init", "write a configuration; without --part, ask for what no flag gives")
    _add_answers(init)

    command("check", "print what the configuration says, and the wiring")

    show = command("show", "show a text or a test pattern, with no broker")
    what = show.add_mutually_exclusive_group(required=True)
    what.add_argument("text", nargs="?", metavar="TEXT", help="the text to show")
    what.add_argument("--pattern", action="store_true", help="step through the test pattern")
    show.add_argument("--display", metavar="KEY", help="the display to use (default: all)")
    show.add_argument("--brightness", default="135", help="1 to 255 (default: 135, which is 53%%)")
    show.add_argument("--seconds", help="the least time to show the text, or each step, for")

    test = command("wiring-test", "find a fault in the wiring or the settings, with no broker")
    test.add_argument("--once", action="store_true", help="stop after one round")
    test.add_argument("--meter", action="store_true", help="also hold each line for a voltmeter")
    test.add_argument("--seconds", help="the time for each step (default: 5, and 10 for the meter)")

    command("run", "run the bridge")

    app = command("app", "run the bridge as a Home Assistant app", configured=False)
    app.add_argument(
        "--data",
        type=Path,
        default=Path("/data"),
        metavar="DIR",
        help="the folder of options.json and of the state (default: /data)",
    )
    app.add_argument(
        "--supervisor",
        default="http://supervisor",
        metavar="URL",
        help="the Supervisor, which names the broker (default: http://supervisor)",
    )

    install = command("install", "install, enable and start the systemd service")
    install.add_argument("--print", action="store_true", help="only print the unit")

    overlay = command("overlay", "write the overlay that makes the LOAD pins SPI chip selects")
    overlay.add_argument(
        "--output",
        type=Path,
        default=Path("scd-display.dts"),
        metavar="FILE",
        help="where to write it (default: scd-display.dts)",
    )

    forget = command("forget", "remove a retired bridge's retained topics from the broker")
    forget.add_argument("id", nargs="?", metavar="ID", help="its id (default: the configured one)")

    demo = command("demo", "try simulated displays in the terminal", configured=False)
    broker = demo.add_mutually_exclusive_group()
    broker.add_argument("--port", help="the port of its broker, on 127.0.0.1 (default: a free one)")
    broker.add_argument(
        "--config", type=Path, metavar="FILE", help="run this file's pages, with its own broker"
    )
    return parser


def make_installer_parser() -> argparse.ArgumentParser:
    """Build the parser of `scripts/install`."""
    parser = _Parser(
        prog="scripts/install",
        description="Install or upgrade the bridge on this Pi. "
        "With no configuration and without --part, ask for what no flag gives.",
        allow_abbrev=False,
    )
    parser.add_argument("--remove", action="store_true", help="undo it all but the configuration")
    parser.add_argument("--config", type=Path, metavar="FILE", help="copy this one to /etc")
    parser.add_argument("--skip-broker", action="store_true", help="do not try the broker")
    _add_answers(parser)
    return parser


def _add_answers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--id", help="the bridge's id (default: the host name)")
    parser.add_argument(
        "--host", help="the broker's name or address (default: homeassistant.local)"
    )
    parser.add_argument("--port", help="the broker's port")
    parser.add_argument("--tls", action="store_true", default=None, help="connect with TLS")
    parser.add_argument("--username", help="the user name at the broker")
    parser.add_argument("--password-file", metavar="FILE", help="a file that holds its password")
    parser.add_argument("--display", metavar="KEY", help="the display's key in topics")
    parser.add_argument("--name", help="the display's name in Home Assistant")
    parser.add_argument(
        "--part", nargs="+", action="extend", help="one part number, or one a module"
    )
    parser.add_argument("--load", nargs="+", action="extend", metavar="PIN", help="the LOAD pins")
    for pin in ("data", "clock", "reset"):
        parser.add_argument(f"--{pin}", metavar="PIN", help=f"the {pin} pin, as a BCM number")
    parser.add_argument("--driver", help="auto, spi, gpiod, rpi-gpio or simulated")
    parser.add_argument(
        "--discovery",
        action=argparse.BooleanOptionalAction,
        help="announce the display by standard MQTT discovery (default: no)",
    )
    parser.add_argument("--force", action="store_true", help="replace an existing configuration")
