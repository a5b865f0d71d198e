"""What ten summary pages cost Home Assistant in a large home."""

import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from rig.home_assistant import HomeAssistant
from rig.probe import Probe
from rig.process import wait_for

from .harness import ROOT, Bridge, Result
from .programs.large_home import ENTITIES

_ROOMS = {"area_id": [f"room_{number}" for number in range(10)]}
_WHOLE_HOME = ("open", "unlocked", "hazards", "batteries", "lights", "people")
_SUMMARIES: list[dict[str, object]] = [{"what": what} for what in _WHOLE_HOME]
_SUMMARIES += [{"what": what, "target": _ROOMS} for what in ("open", "active", "lowest", "highest")]
# A power sensor and a motion sensor, in a room that no summary names.
_UNRELATED = {"sensor.e4998": ["1", "2"], "binary_sensor.e4999": ["on", "off"]}


def measure(folder: Path, port: int) -> Iterator[Result]:
    """Run a real Home Assistant, and add the summaries through the dialog."""
    home = HomeAssistant(folder / "home", more_yaml="large_home:\n")
    shutil.copytree(
        ROOT / "benchmarks/programs/large_home", folder / "home/custom_components/large_home"
    )
    with Bridge(folder, port).online("scd/bench/d0/set/page/+") as probe, home:
        home.connect_to_broker(port)
        home.confirm_discoveries()
        wait_for(lambda: home.state("light.d0").get("state") == "on")
        for summary in _SUMMARIES:
            home.add_page({"next_step_id": "summary"}, {"display": "d0", **summary})
        set_up = max(_seconds_to_reload(home, probe) for _ in range(3))
        change_ms = 1000 * max(_seconds_per_change(home, *item) for item in _UNRELATED.items())
    yield Result(
        f"Home Assistant with {ENTITIES:,} entities and ten summaries: an unrelated state change",
        "under 0.1 ms",
        f"{change_ms:.3f} ms, with Home Assistant's own work",
        change_ms < 0.1,
    )
    yield Result(
        "The same: set-up, until every summary is sent, worst of 3",
        "under 1 s",
        f"{set_up:.2f} s",
        set_up < 1,
    )


def _seconds_to_reload(home: HomeAssistant, probe: Probe) -> float:
    [entry] = home.api("/api/config/config_entries/entry?domain=scd_display")
    time.sleep(3)  # let earlier updates pass
    probe.latest.clear()
    start = time.monotonic()
    home.api(f"/api/config/config_entries/entry/{entry['entry_id']}/reload", {})
    wait_for(lambda: len({topic.partition("@")[0] for topic in [*probe.latest]}) == len(_SUMMARIES))
    return time.monotonic() - start


def _seconds_per_change(home: HomeAssistant, entity_id: str, states: list[str]) -> float:
    data = {"entity_id": entity_id, "states": states}
    answer = home.api("/api/services/large_home/time_changes?return_response", data)
    return float(answer["service_response"]["seconds"])
