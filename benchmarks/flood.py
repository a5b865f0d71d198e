"""Memory under a flood of good and bad commands."""

from collections.abc import Iterator
from pathlib import Path

from rig.probe import Probe
from rig.process import wait_for

from . import field, usage
from .field import Result

WAVES, EACH = 20, 2_000
_PATHS = ("status/set/text", "status/set/notify", "status/set", "status/set/page/p{}", "d{}/set")


def measure(folder: Path, port: int) -> Iterator[Result]:
    """The first wave fills the queues, so growth counts from its end."""
    bridge = field.bridge(folder, port, "flood")
    mib = []
    with field.running(port, bridge) as publisher, Probe(port, "scd/flood/+/state") as probe:

        def wave(number: int) -> None:
            for count in range(number * EACH, (number + 1) * EACH):
                for path in _PATHS:
                    publisher.send(f"scd/flood/{path.format(count)}", [f"Grüße {count}"])
            publisher.send(bridge.topic, [end := f"end {number}"])
            wait_for(lambda: probe.json("scd/flood/status/state")["text"] == end, 120)

        for number in range(WAVES):
            wave(number)
            mib.append(usage.resident_mib(bridge.pid))
    yield Result(
        f"a flood of {WAVES * EACH * len(_PATHS):,} commands, most of them refused",
        "memory stays flat, within 1 MiB",
        f"{mib[0]:.1f} MiB, then at most {max(mib):.1f}; {len(bridge.log.splitlines())} log lines",
        max(mib) - mib[0] <= 1,
    )
