"""How the time grows with ten times the work."""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path

from .harness import PYTHON, ROOT, Result


def measure(folder: Path, port: int) -> Iterator[Result]:
    """Measure the core alone, because the fixed costs of a process would hide its growth."""
    output = subprocess.check_output([PYTHON, ROOT / "benchmarks/programs/core_scaling.py"])
    ratios: dict[str, float] = json.loads(output)
    yield Result(
        "Ten times the displays, pages or characters",
        "about ten times the time: at most 12",
        ", ".join(f"{name} {ratio:.1f} times" for name, ratio in ratios.items()),
        max(ratios.values()) <= 12,
    )
