"""For how long one message can keep every display waiting."""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path

from .harness import PYTHON, ROOT, Result


def measure(folder: Path, port: int) -> Iterator[Result]:
    """Measure the core alone, since it runs on the one thread that draws."""
    output = subprocess.check_output([PYTHON, ROOT / "benchmarks/programs/heavy_messages.py"])
    times: dict[str, tuple[float, float]] = json.loads(output)
    first = max(first for first, _ in times.values())
    yield Result(
        f"The heaviest of {len(times)} long pages and previews, to its first frame",
        "at most 20 ms",
        f"{first:.1f} ms",
        first <= 20,
    )
    share = max(later for name, (_, later) in times.items() if name.startswith("countdown")) / 5000
    yield Result(
        "The heaviest label of 1,024 characters beside a countdown, as it runs",
        "under 2% of one core",
        f"{share:.2%}",
        share < 0.02,
    )
