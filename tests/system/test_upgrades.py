"""A home of each earlier release is upgraded: first its integration, and later its bridge."""

import json
import re
import shutil
from contextlib import ExitStack

import pytest
from homeassistant.util.yaml import load_yaml_dict

from rig.bridge import Bridge
from rig.home_assistant import ROOT, HomeAssistant
from rig.mosquitto import Mosquitto
from rig.probe import Probe
from rig.process import wait_for
from rig.release import RELEASES, released_python, released_tree

BLUEPRINTS = "blueprints/automation/scd_display"
SHIPPED = ROOT / "custom_components/scd_display/blueprints"
LIGHT = "light.hall_status"
DISPLAY = "scd/hall/status"
# The answers to each release's dialog, for a page of an entity and a page of a template.
STORED_PAGES = {
    "0.1.0": [
        [{"entity_id": "sensor.out", "label": "Out", "name": "mine", "duration": 9}],
        [{"template": "{{ states('sensor.mood') }}", "name": "mood"}],
    ],
    "0.2.0": [
        [
            {"next_step_id": "entities"},
            {"entity_ids": ["sensor.out"], "label": "Out", "more": {"name": "mine", "duration": 9}},
        ],
        [
            {"next_step_id": "template"},
            {"template": "{{ states('sensor.mood') }}", "more": {"name": "mood"}},
        ],
    ],
}
STORED_PAGES["0.3.0"] = STORED_PAGES["0.2.0"]
# The same brightness by night and by day, so that the time of day does not matter.
DIMMING = {
    "path": "scd_display/night_dimming.yaml",
    "input": {"displays": [LIGHT], "night_brightness": 27, "day_brightness": 27},
}
ENTITIES = {
    "sensor.out": {"unit_of_measurement": "°C", "device_class": "temperature"},
    "sensor.mood": {},
    "sensor.washer": {"friendly_name": "Washer"},
    "lock.shed": {"friendly_name": "Shed"},
    "binary_sensor.attic": {"friendly_name": "Attic", "device_class": "window"},
    "binary_sensor.lid": {"friendly_name": "Lid", "device_class": "door"},
    "binary_sensor.study": {"friendly_name": "Study", "device_class": "window"},
    "binary_sensor.sink": {"friendly_name": "Sink", "device_class": "moisture"},
}


class Upgrade:
    """The processes of one home. Its tests run in order, and each continues from the last."""

    def __init__(self, version, folder, stack):
        self.version, self.folder, self.stack = version, folder, stack
        self.broker = stack.enter_context(Mosquitto(folder))
        self.probe = stack.enter_context(Probe(self.broker.port))
        self.start_bridge(python=released_python(version))
        self.home = HomeAssistant(folder / "home", tree=released_tree(version))
        self.blueprints = folder / "home" / BLUEPRINTS
        shutil.copytree(released_tree(version) / BLUEPRINTS, self.blueprints)
        stack.enter_context(self.home).connect_to_broker(self.broker.port)
        self.home.confirm_discoveries()
        wait_for(lambda: self.home.state(LIGHT).get("state") == "on")

    def start_bridge(self, **options):
        bridge = Bridge(self.folder / "bridge", self.broker.port, **options)
        self.bridge = self.stack.enter_context(bridge)

    def upgrade_integration(self):
        self.home.stop()
        shutil.rmtree(self.folder / "home/custom_components")
        shutil.copytree(ROOT / "custom_components", self.folder / "home/custom_components")
        (self.folder / "home/automations.yaml").write_text(json.dumps([{"use_blueprint": DIMMING}]))
        self.home.start()
        wait_for(lambda: self.home.state(LIGHT).get("state") == "on")

    def set(self, entity_id, state):
        self.home.api(
            f"/api/states/{entity_id}", {"state": state, "attributes": ENTITIES[entity_id]}
        )

    def act(self, action, **data):
        data["entity_id"] = LIGHT
        self.home.websocket("call_service", domain="scd_display", service=action, service_data=data)

    def expect(self, text):
        """Wait for a text on the pins. Some icons and three letters have been redrawn since."""
        pattern = r"((:[\w-]+:|¤) ?)?" + re.sub("([grs])", r"[\1¤]", re.escape(text))
        try:
            wait_for(lambda: re.fullmatch(pattern, self.bridge.reads()))
        except TimeoutError:
            raise AssertionError(f"expected {text!r}, saw {self.bridge.reads()!r}") from None

    def enabled_entities(self):
        listed = self.home.websocket("config/entity_registry/list")
        ours = [entry for entry in listed if entry["platform"] == "scd_display"]
        return {entry["entity_id"] for entry in ours if not entry["disabled_by"]}

    def repair_issues(self):
        found = self.home.websocket("repairs/list_issues")["issues"]
        return [issue["translation_key"] for issue in found if issue["domain"] == "scd_display"]

    def errors(self):
        events = self.probe.all_json(f"{DISPLAY}/event")
        return [event["message"] for event in events if event["type"] == "error"]


@pytest.fixture(scope="module", params=RELEASES)
def upgrade(request, tmp_path_factory):
    """A home that was set up on a release, and now has the current integration."""
    with ExitStack() as stack:
        upgrade = Upgrade(request.param, tmp_path_factory.mktemp("upgrade"), stack)
        upgrade.set("sensor.out", "21.5")
        upgrade.set("sensor.mood", "unavailable")
        for answers in STORED_PAGES[request.param]:
            upgrade.home.add_page(*answers)
        upgrade.expect("Out 21.5°C")
        upgrade.entities_before = upgrade.enabled_entities()
        upgrade.upgrade_integration()
        yield upgrade
        ours = [line for line in upgrade.home.log.splitlines() if "scd_display" in line]
        assert [line for line in ours if 'File "' in line or "malformed" in line] == []


def test_stored_pages_and_entities_come_through(upgrade):
    upgrade.set("sensor.out", "22.25")
    upgrade.expect("Out 22.25°C")
    assert upgrade.probe.json(f"{DISPLAY}/set/page/mine")["duration"] == 9
    upgrade.set("sensor.out", "unavailable")
    upgrade.set("sensor.mood", "Fine")
    upgrade.expect("Fine")
    upgrade.set("sensor.mood", "unavailable")
    upgrade.expect("")
    assert upgrade.enabled_entities() >= upgrade.entities_before
    assert upgrade.repair_issues() == ["bridge_outdated"]


def test_blueprints_are_upgraded_and_keep_their_inputs(upgrade):
    for released in (released_tree(upgrade.version) / BLUEPRINTS).iterdir():
        installed = upgrade.blueprints / released.name
        assert installed.read_bytes() == (SHIPPED / released.name).read_bytes()
        old, new = (load_yaml_dict(file)["blueprint"]["input"] for file in (released, installed))
        for name, field in old.items():
            assert new[name].get("default") == field.get("default")
        for added in (new[name] for name in new.keys() - old.keys()):
            fields = added["input"].values() if "input" in added else [added]
            assert all("default" in field for field in fields)
    # Only the new blueprint sets the brightness at start, so the automation must be using it.
    wait_for(lambda: upgrade.bridge.duties() == {27})


def test_actions_with_newer_keys_work_on_the_released_bridge(upgrade):
    for keys, text in (
        ({"value": 3.14159, "decimals": 1, "unit": "kW", "icon": "bolt", "fit": True}, "3.1 kW"),
        ({"text": "Hall", "value": "Unlocked", "short_value": "Open"}, "Hall Unlocked"),
        ({"text": "The washing is done", "short": ["Washed", "Done"], "lifetime": 60}, "Washed"),
    ):
        upgrade.act("notify", hold=True, **keys)
        upgrade.expect(text)
        upgrade.act("dismiss")
    upgrade.act("set_page", name="p", chart=[1, None, 2], min=0, order=1, keep=False)
    upgrade.act("set_page", name="q", text="a", progress="unknown", priority="warning", wake=True)
    wait_for(lambda: {"p", "q"} <= set(upgrade.probe.json(f"{DISPLAY}/state")["pages"]))
    for name in "pq":
        upgrade.act("remove_page", name=name)
    if upgrade.version == "0.1.0":
        with pytest.raises(RuntimeError, match="too old"):
            upgrade.act("pin_page", name="p")
    assert upgrade.errors() == []


def test_new_kinds_of_page_work_on_the_released_bridge(upgrade):
    for name in ("attic", "study", "sink", "lid"):
        upgrade.set(f"binary_sensor.{name}", "off")
    upgrade.set("lock.shed", "locked")
    upgrade.set("sensor.washer", "idle")
    for step, answers in (
        ("summary", {"what": "open"}),
        ("summary", {"what": "hazards", "alert": True}),
        ("entities", {"entity_ids": ["lock.shed"], "only_while_active": True}),
        ("appliance", {"entity_id": "sensor.washer", "door": "binary_sensor.lid"}),
    ):
        upgrade.home.add_page({"next_step_id": step}, answers)
    upgrade.expect("")

    for entity_id, state, text in (
        ("lock.shed", "unlocked", "Shed Unlocked"),
        ("lock.shed", "locked", ""),
        ("sensor.washer", "running", "Washer Running"),
        ("sensor.washer", "finished", "Washer Done"),
        ("binary_sensor.lid", "on", ""),
        ("binary_sensor.attic", "on", "Attic Open"),
        ("binary_sensor.study", "on", "Study Open"),
        ("binary_sensor.attic", "off", "Study Open"),
    ):
        upgrade.set(entity_id, state)
        upgrade.expect(text)

    # An alert lights a display that is off, although these bridges have no `wake` for pages.
    upgrade.home.call("light.turn_off", entity_id=LIGHT)
    upgrade.expect("")
    upgrade.set("binary_sensor.sink", "on")
    upgrade.expect("Sink Wet")
    upgrade.set("binary_sensor.sink", "off")
    upgrade.expect("")

    # They have no `set/acknowledge` either.
    upgrade.set("binary_sensor.sink", "on")
    upgrade.expect("Sink Wet")
    upgrade.home.call("button.press", entity_id="button.hall_status_acknowledge")
    upgrade.expect("")
    upgrade.set("binary_sensor.sink", "off")
    assert upgrade.errors() == []


def test_upgrading_the_bridge_during_an_alert_leaves_nothing_behind(upgrade):
    upgrade.set("binary_sensor.sink", "on")
    upgrade.expect("Sink Wet")
    upgrade.bridge.stop()
    wait_for(lambda: upgrade.home.state(LIGHT)["state"] == "unavailable")
    upgrade.set("sensor.out", "23")
    upgrade.start_bridge()
    wait_for(lambda: upgrade.home.state(LIGHT)["state"] == "off")
    upgrade.expect("Sink Wet")
    upgrade.set("binary_sensor.sink", "off")
    upgrade.expect("")

    assert upgrade.repair_issues() == []
    upgrade.home.call("light.turn_on", entity_id=LIGHT)
    upgrade.act("pin_page", name="mine")
    upgrade.expect("Out 23°C")
    assert upgrade.errors() == []
    with pytest.raises(RuntimeError, match="speed must be"):
        upgrade.act("notify", text="a", speed=99)
