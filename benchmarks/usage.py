"""What a process has used, as Linux counts it."""

import re
from pathlib import Path


def _status(path: Path, key: str) -> int:
    return int(re.findall(rf"^{key}:\s+(\d+)", path.read_text(), re.MULTILINE)[0])


def resident_mib(pid: int) -> float:
    """Give its resident memory."""
    return _status(Path(f"/proc/{pid}/status"), "VmRSS") / 1024


def sleeps(pid: int) -> int:
    """Count how often its threads have gone to sleep, and so woken."""
    threads = Path(f"/proc/{pid}/task").glob("*/status")
    return sum(_status(thread, "voluntary_ctxt_switches") for thread in threads)


def processor_seconds(pid: int) -> float:
    """Give the time that its threads have run for."""
    threads = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9
