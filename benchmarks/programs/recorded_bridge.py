"""`scd-bridge`, with a record of what its driver writes. It prints the record as JSON at exit."""

import json
import time
from unittest.mock import patch

from scd_bridge.bus.bitbang import BitBang
from scd_bridge.cli import main

_writes: list[tuple[int, float, str]] = []
_write = BitBang.write


def _write_and_record(bus: BitBang, load: int, data: bytes) -> None:
    _write(bus, load, data)
    _writes.append((load, time.monotonic(), data.hex()))


if __name__ == "__main__":
    with patch.object(BitBang, "write", _write_and_record):
        main()
    print(json.dumps(_writes))
