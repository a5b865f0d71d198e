"""Run the measurements, and print a Markdown table of the results beside their targets."""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from rig.mosquitto import Mosquitto

from . import (
    alarm,
    button,
    flood,
    growth,
    heavy,
    latency,
    live_pages,
    scaling,
    scrolling,
    sensor,
    startup,
    summaries,
)

MEASUREMENTS = {
    "latency": latency.measure,
    "startup": startup.measure,
    "scrolling": scrolling.measure,
    "alarm": alarm.measure,
    "button": button.measure,
    "pages": live_pages.measure,
    "sensor": sensor.measure,
    "flood": flood.measure,
    "heavy": heavy.measure,
    "scaling": scaling.measure,
    "summaries": summaries.measure,
    "growth": growth.measure,
}
# With its default queue, Mosquitto would drop most of the flood.
_BROKER = "allow_anonymous true\nmax_queued_messages 100000"


def main() -> None:
    """Print the table. A missed target is marked there, and does not fail the run."""
    parser = argparse.ArgumentParser(prog="scripts/benchmark")
    parser.add_argument("--only", nargs="+", choices=MEASUREMENTS, default=MEASUREMENTS)
    chosen = parser.parse_args().only
    print("| Work | Target | Measured | Result |\n|---|---|---|---|")
    for name in chosen:
        with TemporaryDirectory() as folder, Mosquitto(Path(folder), _BROKER) as broker:
            for work, target, measured, met in MEASUREMENTS[name](Path(folder), broker.port):
                verdict = "met" if met else "**missed**"
                print(f"| {work} | {target} | {measured} | {verdict} |", flush=True)


main()
