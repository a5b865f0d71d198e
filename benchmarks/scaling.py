"""Ten times the load."""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path

from . import field
from .field import Result


def measure(folder: Path, port: int) -> Iterator[Result]:
    """This one is of the core alone, whose cost a process's fixed costs would hide."""
    command = [str(field.PYTHON), "-m", "benchmarks.contenders.growth"]
    grown = json.loads(subprocess.check_output(command, cwd=field.HERE.parent))
    for what, (time, memory) in grown.items():
        yield Result(
            f"10 times the {what}",
            "no more than 10 times the time or memory",
            f"{time:.1f} times the time, {memory:.1f} times the memory",
            max(time, memory) <= 10,
        )
