"""The `scd-bridge` command. Each subcommand is a file with a `main`, imported only when run."""

import importlib
import io
import logging
import os
import sys
from collections.abc import Sequence

from ..errors import ScdError, printable
from .arguments import make_parser


class _Formatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        return printable(super().formatMessage(record))


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand, and turn an error into one sentence and exit status 1."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    arguments = make_parser().parse_args(argv)
    handler = logging.StreamHandler()
    # The journal adds the time itself.
    when = "" if "JOURNAL_STREAM" in os.environ else "%(asctime)s "
    handler.setFormatter(_Formatter(when + "%(levelname)s %(message)s"))
    logging.basicConfig(level=logging.INFO, handlers=[handler])
    try:
        module = importlib.import_module("." + arguments.command.replace("-", "_"), __name__)
        return module.main(arguments) or 0
    except ScdError as error:
        print(f"scd-bridge: {printable(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
