"""`scripts/install`. It runs from a copy of the repository, on the system's bare Python.

It builds a new environment beside the installed one, imports the new libraries to read the
configuration, and only then changes the system, in steps that can all be undone. So this file and
the modules that it imports at the top use only the standard library.
"""

import io
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from ...errors import ScdError, printable
from ..arguments import make_installer_parser
from .environment import Environment, check_no_foreign_files
from .remove import remove
from .system import Paths, installer_lock


def main(argv: Sequence[str] | None = None, root: Path = Path("/")) -> int:
    """Install, upgrade or remove, and turn a failure into a sentence and a status of 1."""
    arguments = make_installer_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace", line_buffering=True)
    os.environ.pop("PYTHONPATH", None)  # the installed bridge must run without this copy
    os.umask(0o022)
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) is not signal.SIG_IGN:  # nohup
            signal.signal(number, signal.default_int_handler)
    paths = Paths(root)
    try:
        if not os.access(root, os.W_OK):
            raise ScdError("this changes the system; run it with sudo")
        if not paths.systemd.is_dir():
            raise ScdError(
                "this needs systemd; install with pip, and start 'scd-bridge run' yourself"
            )
        with installer_lock(paths):
            check_no_foreign_files(paths)
            if arguments.remove:
                remove(paths)
                return 0
            environment = Environment(paths, source=Path(__file__).parents[4])
            environment.prepare()
            environment.add_to_import_path()
            from .steps import install

            install(arguments, paths, environment)
    except ScdError as error:
        print(f"scripts/install: {printable(str(error))}", file=sys.stderr)
        return 1
    except OSError as error:
        fix = "check that the disk is neither full nor read-only, and run this again"
        print(f"scripts/install: {printable(str(error))}; {fix}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
