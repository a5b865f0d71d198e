"""Whether Home Assistant's work stays in proportion when many things change at once."""

import shutil
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from rig.home_assistant import HomeAssistant
from rig.process import wait_for

from .harness import ROOT, SIXTEEN_PINS, Bridge, Result

_PAGES = 20  # on each of 16 displays
_SUMMARIES = ("open", "unlocked", "hazards", "batteries")


def measure(folder: Path, port: int) -> Iterator[Result]:
    """Each figure is the processor time of Home Assistant's event loop, until all has settled."""
    home = HomeAssistant(folder / "home", more_yaml="growing_home:\n")
    program = ROOT / "benchmarks/programs/growing_home"
    shutil.copytree(program, folder / "home/custom_components/growing_home")
    bridge = Bridge(folder, port, [[pin] for pin in SIXTEEN_PINS])
    with bridge.online("scd/bench/+/set/page/+") as probe, home:
        home.connect_to_broker(port)
        home.confirm_discoveries()
        wait_for(lambda: home.state("light.d15").get("state") == "on")

        def arrival(count: int) -> float:
            seconds = _cost(home, lambda: home.call("growing_home.add_entities", count=count))
            home.call("growing_home.remove_entities")
            return seconds

        without = arrival(5000)
        home.call(
            "growing_home.add_pages",
            pages=[
                {"kind": "summary", "display": "d0", "name": what, "what": what}
                for what in _SUMMARIES
            ],
        )
        small, large = arrival(5000), arrival(10_000)
        yield Result(
            "Four summaries, while 5,000 and then 10,000 entities arrive",
            "under 0.5 s for 5,000, and at most 2.5 times that for 10,000",
            f"{small:.2f} s and {large:.2f} s; {without:.2f} s for 5,000 with no summary",
            small < 0.5 and large <= 2.5 * small,
        )

        names = [f"p{number}" for number in range(_PAGES)]
        clocks = [
            {
                "kind": "clock",
                "clock": "%H:%M",
                "display": f"d{display}",
                "name": name,
                "order": order,
            }
            for display in range(16)
            for order, name in enumerate(names)
        ]
        home.call("growing_home.add_pages", pages=clocks)
        seconds = _cost(home, lambda: home.call("growing_home.rename_displays"))
        yield Result(
            f"{len(clocks)} automatic titles change at once",
            "under 0.5 s",
            f"{seconds:.2f} s",
            seconds < 0.5,
        )

        [entry] = home.api("/api/config/config_entries/entry?domain=scd_display")
        drag = {"display": f"{entry['entry_id']}_d1", "names": [names[-1], *names[:-1]]}
        probe.latest.clear()
        seconds = _cost(home, lambda: home.websocket("scd_display/editor/reorder", **drag))
        sent = sum("/set/page/p" in topic for topic in probe.latest)
        yield Result(
            f"One drag in the editor, with 16 displays of {_PAGES} pages",
            "under 0.2 s, and only the page that moved is sent",
            f"{seconds:.2f} s; {sent} sent",
            seconds < 0.2 and sent == 1,
        )


def _cost(home: HomeAssistant, work: Callable[[], object]) -> float:
    def settled() -> float:
        time.sleep(3)  # longer than a page's updates are held back
        answer = home.api("/api/services/growing_home/processor_time?return_response", {})
        return float(answer["service_response"]["seconds"])

    before = settled()
    work()
    return settled() - before
