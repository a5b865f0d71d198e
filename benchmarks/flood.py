"""The bridge's memory under a flood of good and bad commands."""

from collections.abc import Iterator
from pathlib import Path

from rig.process import wait_for

from .harness import Bridge, Publisher, Result

WAVES, ROUNDS_PER_WAVE = 20, 2_000
_PATHS = ("d0/set/text", "d0/set/notify", "d0/set", "d0/set/page/p{}", "unknown{}/set")


def measure(folder: Path, port: int) -> Iterator[Result]:
    """The first wave fills the queues, so growth counts from its end."""
    bridge = Bridge(folder, port)
    with bridge.online() as probe:
        publisher = Publisher(port)

        def memory_after_wave(wave: int) -> float:
            for count in range(wave * ROUNDS_PER_WAVE, (wave + 1) * ROUNDS_PER_WAVE):
                for path in _PATHS:
                    publisher.send(f"scd/bench/{path.format(count)}", f"Grüße {count}")
            publisher.send(bridge.topic, end := f"end {wave}")
            wait_for(lambda: probe.json("scd/bench/d0/state").get("text") == end, 120)
            return bridge.resident_mib

        mib = [memory_after_wave(wave) for wave in range(WAVES)]
    yield Result(
        f"Memory in a flood of {WAVES * ROUNDS_PER_WAVE * len(_PATHS):,} commands",
        "under 32 MiB, and flat within 1 MiB",
        f"{mib[0]:.1f} MiB after the first wave, and at most {max(mib):.1f} MiB",
        max(mib) < 32 and max(mib) - mib[0] <= 1,
    )
