"""The integration of each earlier release works with the current bridge."""

import json

import pytest

from rig.bridge import ONE_DISPLAY, Bridge
from rig.home_assistant import HomeAssistant
from rig.probe import Probe
from rig.process import wait_for
from rig.release import RELEASES, released_tree
from tests.system.buttons import WIRING

ROOT = "scd/hall/status"
LIGHT = "light.hall_status"
TEXT = "text.hall_status_text"
FILE_PAGE = '[displays.status.pages.door]\ntopic = "door"\nwords = { on = "DOOR", off = "" }\n'


@pytest.fixture(scope="module", params=RELEASES)
def version(request):
    return request.param


@pytest.fixture(scope="module")
def folder(tmp_path_factory, version):
    return tmp_path_factory.mktemp("released")


@pytest.fixture(scope="module")
def home(folder, broker, version):
    with HomeAssistant(folder / "home", tree=released_tree(version)) as started:
        started.connect_to_broker(broker.port)
        yield started
        ours = [line for line in started.log.splitlines() if "components.scd_display" in line]
        problems = [line for line in ours if " ERROR " in line or " WARNING " in line]
        # 0.1.0 does not know replies, and warns about those to other senders' requests.
        known = f"malformed message on '{ROOT}/event'"
        assert [line for line in problems if known not in line] == []
        assert len(problems) <= (1 if version == "0.1.0" else 0)


@pytest.fixture(scope="module")
def bridge(folder, broker, home, finger):
    with Probe(broker.port) as probe:
        probe.send("door", "off", retain=True)
    configuration = ONE_DISPLAY + FILE_PAGE + WIRING
    with Bridge(folder / "bridge", broker.port, configuration, env=finger.env) as started:
        home.confirm_discoveries()
        wait_for(lambda: home.state(LIGHT).get("state") == "on")
        yield started
        assert started.board.objections == []


@pytest.fixture
def probe(broker, bridge):
    with Probe(broker.port) as started:
        started.send(f"{ROOT}/set/clear")
        wait_for(lambda: bridge.reads() == "")
        yield started


def test_its_entities_and_actions_reach_the_pins(home, bridge, probe):
    home.call("text.set_value", entity_id=TEXT, value="OLD HOME")
    home.call("light.turn_on", entity_id=LIGHT, brightness_pct=40)
    wait_for(lambda: home.state(LIGHT)["duty"] == 40)
    assert bridge.reads() == "OLD HOME"
    assert bridge.duties() == {40}

    home.call("scd_display.notify", entity_id=LIGHT, text="HELD", id="held", hold=True)
    wait_for(lambda: bridge.reads() == "HELD")
    home.call("scd_display.dismiss", entity_id=LIGHT, id="held")
    wait_for(lambda: home.state("event.hall_status_event").get("event_type") == "dismissed")

    home.call("scd_display.set_page", entity_id=LIGHT, name="bins", text="BINS", duration=3600)
    home.call("scd_display.show_page", entity_id=LIGHT, name="bins")
    wait_for(lambda: bridge.reads() == "BINS")
    home.call("scd_display.remove_page", entity_id=LIGHT, name="bins")
    wait_for(lambda: bridge.reads() == "OLD HOME")


def test_a_page_from_its_dialog_follows_its_entity(home, bridge, probe, version):
    home.api("/api/states/sensor.mood", {"state": "fine"})
    if version == "0.1.0":
        home.add_page({"entity_id": "sensor.mood"})
    else:
        home.add_page({"next_step_id": "entities"}, {"entity_ids": ["sensor.mood"]})
    wait_for(lambda: bridge.reads().lower().endswith("fine"))
    home.api("/api/states/sensor.mood", {"state": "unavailable"})
    wait_for(lambda: bridge.reads() == "")


def test_it_ignores_buttons_the_files_pages_and_commands_for_every_display(
    home, bridge, probe, finger
):
    probe.send("door", "on")
    wait_for(lambda: bridge.reads() == "DOOR")
    finger.set("down")
    wait_for(lambda: probe.all_json("scd/hall/buttons"))
    finger.set("up")
    probe.send("scd/hall/*/set/notify", '{"text": "ALL", "id": "all", "hold": true}')
    wait_for(lambda: home.state("event.hall_status_event").get("id") == "all")
    for path, payload in [
        ("acknowledge", ""),
        ("dismiss", ""),
        ("state", "ON"),
        ("brightness", "77"),
    ]:
        probe.send(f"scd/hall/*/set/{path}", payload)
    wait_for(lambda: home.state(LIGHT)["brightness"] == 77)
    assert len(probe.all_json("scd/hall/buttons")) == 2
    probe.send("door", "off")


def test_it_follows_a_display_that_uses_newer_features(home, bridge, probe):
    page = {"text": "Hall", "value": "Unlocked", "short_value": "Open", "wake": True, "keep": False}
    probe.send(f"{ROOT}/set/page/a", json.dumps(page))
    probe.send(f"{ROOT}/set/page/b", '{"hidden": true}')
    probe.send(f"{ROOT}/set/pin", "a")
    probe.send(f"{ROOT}/set/indicator/x", "bell")
    probe.send(f"{ROOT}/set/notify", '{"text": "Held", "id": "n", "hold": true, "lifetime": 60}')
    text = {"text": "Outside", "short": ["Out"], "value": "Dry", "between": True, "duration": 2}
    for path in ("set", "set/preview"):
        payload = text if path == "set" else {"text": "No windows open"}
        probe.send(f"{ROOT}/set/request", json.dumps({"ref": 1, "to": path, "payload": payload}))
    wait_for(lambda: any("stills" in event for event in probe.all_json(f"{ROOT}/event")))
    probe.send(f"{ROOT}/set/brightness", "51")
    wait_for(lambda: home.state(LIGHT)["brightness"] == 51)
    assert home.state(TEXT)["state"] == "Outside"
    assert [event for event in probe.all_json(f"{ROOT}/event") if event["type"] == "error"] == []

    # It still hears events, and the replies to its own requests.
    home.call(
        "scd_display.notify", entity_id=LIGHT, text="A", id="new", priority="critical", hold=True
    )
    wait_for(lambda: home.state("event.hall_status_event").get("id") == "new")
    home.call("text.set_value", entity_id=TEXT, value="AFTER")
    wait_for(lambda: home.state(TEXT)["state"] == "AFTER")
