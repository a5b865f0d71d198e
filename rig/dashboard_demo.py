"""`scripts/demo --home-assistant`: a broker, a bridge, and Home Assistant with some pages."""

import argparse
import signal
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from scd_bridge.demo.bridge import CONFIG

from .home_assistant import HomeAssistant
from .mosquitto import Mosquitto
from .probe import Probe
from .process import Process, listening, wait_for

_MORE_YAML = "demo:\nrecorder:\n"  # entities to make pages of, and a history for their charts
_COMMANDS = (
    ("ten/set", '{"text": "Hello from SCD Display :heart:", "smooth": true}'),
    ("eight/set/page/bus", '{"icon": "bus", "value": 7, "unit": "min", "order": 9}'),
    ("column/set/text", "↑AB↓"),
)
# The column gets no pages, so the editor offers it the suggested ones.
_PAGES: dict[str, tuple[dict[str, object], ...]] = {
    "eight": (
        {"kind": "clock", "clock": "%H:%M"},
        {"kind": "entity", "entity_id": "weather.demo_weather_south"},
        {"kind": "entity", "entity_id": "lock.front_door"},
        {"kind": "entity", "entity_id": "binary_sensor.basement_floor_wet", "alert": True},
        {"kind": "summary", "what": "open", "target": {"entity_id": ["cover.garage_door"]}},
        {"kind": "indicator", "entity_id": "light.bed_light"},
    ),
    "ten": ({"kind": "entity", "entity_id": "climate.heatpump", "label": "Hall"},),
    "square": (
        {"kind": "entity", "entity_id": "weather.demo_weather_south"},
        {"kind": "entity", "entity_id": "sensor.outside_humidity"},
    ),
}
_CONTROLS = (
    "lock.front_door",
    "cover.garage_door",
    "light.bed_light",
    "select.eight_pinned_page",
    "sensor.eight_notifications",
)


class Demo(NamedTuple):
    """A running demo, and the addresses of its dashboard and of its page editor."""

    home: HomeAssistant
    broker: Mosquitto
    dashboard_url: str
    editor_url: str


def add_pages(home: HomeAssistant, display_key: str, pages: Iterable[dict[str, object]]) -> str:
    """Add pages to a display as the editor does, and return the address of its lists."""
    [entry] = home.websocket("config_entries/get", domain="scd_display")
    display = f"{entry['entry_id']}_{display_key}"
    for answers in pages:
        result = home.websocket("scd_display/editor/save", display=display, answers=answers)
        if not result["saved"]:
            raise RuntimeError(result)
    return f"{home.url}/scd_display/{display}"


@contextmanager
def running_demo(port: int | None = None) -> Iterator[Demo]:
    """Start everything in a temporary folder, with some pages and a dashboard."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        broker = stack.enter_context(Mosquitto(folder))
        config = folder / "bridge.toml"
        config.write_text(CONFIG.format(port=broker.port))
        command = [sys.executable, "-m", "scd_bridge", "run", "--config", str(config)]
        stack.enter_context(Process(command, folder / "bridge.log"))
        home = stack.enter_context(HomeAssistant(folder / "home", port, more_yaml=_MORE_YAML))
        home.connect_to_broker(broker.port)
        home.confirm_discoveries()
        wait_for(lambda: home.state("light.column").get("state") == "on")
        with Probe(broker.port) as probe:
            for path, payload in _COMMANDS:
                probe.send(f"scd/demo/{path}", payload)
        editor_urls = {key: add_pages(home, key, pages) for key, pages in _PAGES.items()}
        keys = ("ten", "eight", "square", "column")
        cards = [{"type": "custom:scd-display-card", "entity": f"light.{key}"} for key in keys]
        dashboard_url = home.save_dashboard([*cards, {"type": "entities", "entities": _CONTROLS}])
        yield Demo(home, broker, dashboard_url, editor_urls["eight"])


def _print_addresses(demo: Demo) -> None:
    print(f"\nDashboard    {demo.dashboard_url}\nPage editor  {demo.editor_url}")
    print(f"Username     {demo.home.username}\nPassword     {demo.home.password}\n")
    publish = f"mosquitto_pub -h 127.0.0.1 -p {demo.broker.port}"
    print(f"From a shell: {publish} -t scd/demo/ten/set/notify -m Hello")
    print("The displays are simulated. Ctrl-C stops everything and keeps nothing.", flush=True)


def main() -> None:
    """Run until interrupted."""
    parser = argparse.ArgumentParser(prog="scripts/demo --home-assistant")
    parser.add_argument("--port", type=int, help="Home Assistant's port (default: a free one)")
    port = parser.parse_args().port
    if port is not None and (not 0 < port < 65536 or listening(port)):
        parser.error(f"port {port} cannot be used; name another")
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    print("Starting Mosquitto, a bridge and Home Assistant on 127.0.0.1 ...", flush=True)
    with suppress(KeyboardInterrupt), running_demo(port) as demo:
        _print_addresses(demo)
        while True:
            time.sleep(3600)


if __name__ == "__main__":
    main()
