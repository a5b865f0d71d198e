"""A Home Assistant without our component finds the displays, and drives their pins."""

import re
import shutil

import pytest

from rig.bridge import Bridge
from rig.home_assistant import HomeAssistant
from rig.probe import Probe
from rig.process import wait_for
from tests.bridge.helpers import ROOT, command, settle, wait_online
from tests.system.buttons import BUTTON, HELD, HOLD_ENDED, PRESSED, WIRING

ODD_NAME = '{{ 1 + 1 }} "<b>" ~'
DISPLAYS = '[displays.status]\nname = "Hall status"\npart = "SCD5583A"\nload = [8, 7]\n'
SMALL = f"[displays.small]\nname = '{ODD_NAME}'\npart = 'SCDQ5541'\nload = 5\n"
DOOR = '[buttons.small]\nname = "Door"\npin = 27\n'  # a display has that key too
LIGHT, TEXT, MESSAGE = "light.hall_status", "text.hall_status_text", "text.hall_status_message"
NOTIFY = "notify.hall_status_notification"
AWKWARD = ['{"text": "no"}', "{", 'a"b\\c', "{{ 1 + 1 }}", "b'hi'", "007", "None", "<é&°>", " x"]


@pytest.fixture(scope="module")
def home(folder, broker):
    plain = HomeAssistant(folder / "home")
    shutil.rmtree(folder / "home/custom_components")
    with plain:
        plain.connect_to_broker(broker.port)
        yield plain


@pytest.fixture(autouse=True)
def nothing_is_logged(home):
    yield
    about_us = re.compile(
        r"mqtt|scd|hall|template|components\.(light|text|notify|button|event)", re.I
    )
    records = re.findall(r"(?:WARNING|ERROR|CRITICAL) .*", home.log)
    lost_its_broker = re.compile(r"Error returned from MQTT server|Error re-connecting|on socket")
    assert [
        one for one in records if about_us.search(one) and not lost_its_broker.search(one)
    ] == []


@pytest.fixture(scope="module")
def probe(broker):
    with Probe(broker.port) as connected:
        yield connected


@pytest.fixture(scope="module")
def bridge(folder, broker, home, finger):
    wiring = DISPLAYS + SMALL + WIRING + DOOR
    with Bridge(folder / "bridge", broker.port, wiring, "discovery = true", finger.env) as started:
        wait_for(lambda: len(available(home)) == 20, 90)
        finger.add_automations()
        wait_for(lambda: home.state(LIGHT)["state"] == "on")
        yield started
        assert started.board.objections == []
        assert "refuses" not in started.log


def entities(home):
    listed = home.websocket("config/entity_registry/list")
    return {entry["entity_id"] for entry in listed if entry["platform"] == "mqtt"}


def available(home):
    states = home.api("/api/states")
    return entities(home) & {one["entity_id"] for one in states if one["state"] != "unavailable"}


def devices(home):
    listed = home.websocket("config/device_registry/list")
    return {one["name"]: one["model"] for one in listed if one["manufacturer"] == "OSRAM"}


def press(home, button):
    home.call("button.press", entity_id=f"button.hall_status_{button}")


def test_each_display_is_a_device_with_its_entities(home, bridge):
    assert "scd_display" not in home.api("/api/config")["components"]
    assert devices(home) == {"Hall status": "SCD5583A", ODD_NAME: "SCDQ5541"}
    buttons = {
        f"button.hall_status_{key}"
        for key in ("acknowledge", "clear", "dismiss", "lamp_test", "next_page")
    }
    assert {one for one in entities(home) if "hall" in one} == {
        LIGHT,
        TEXT,
        MESSAGE,
        NOTIFY,
        *buttons,
    }


def test_the_light_has_seven_steps_and_fades_and_flashes(home, bridge):
    for percent in (7, 13, 20, 27, 40, 53, 100):
        home.call("light.turn_on", entity_id=LIGHT, brightness_pct=percent)
        duty = 6.6 if percent == 7 else percent
        wait_for(lambda duty=duty: home.state(LIGHT)["duty"] == duty)
        assert bridge.board.chips[8].duty == duty
    received = bridge.board.chips[8].received

    def dimmings():
        return [byte for byte in bridge.board.chips[8].received if byte >= 0xF0]

    received.clear()
    home.call("light.turn_off", entity_id=LIGHT, transition=3)
    wait_for(lambda: dimmings()[-1:] == [0xFF])
    assert len(set(dimmings())) > 3
    assert home.state(LIGHT)["state"] == "off"

    received.clear()
    home.call("light.turn_on", entity_id=LIGHT, brightness_pct=40, flash="short")
    wait_for(lambda: dimmings().count(0xF2) > 1 and 0xFF in dimmings())


def test_the_text_stays_text(home, bridge):
    for text in [*AWKWARD, ""]:
        home.call("text.set_value", entity_id=TEXT, value=text)
        wait_for(
            lambda text=text: (bridge.reads(), home.state(TEXT)["state"]) == (text, text.strip())
        )


@pytest.mark.parametrize(
    ("action", "entity", "key"),
    [("notify.send_message", NOTIFY, "message"), ("text.set_value", MESSAGE, "value")],
)
def test_a_message_stays_text(home, bridge, probe, action, entity, key):
    for text in AWKWARD:
        home.call(action, entity_id=entity, **{key: text})
        wait_for(lambda text=text: bridge.reads() == text)
        press(home, "dismiss")
        wait_for(lambda: bridge.reads() == "")
    assert {"type": "dismissed"} in probe.all_json(f"{ROOT}/event")
    assert "error" not in [event["type"] for event in probe.all_json(f"{ROOT}/event")]


def test_long_texts_and_widgets_raise_nothing(home, bridge, probe):
    for text, state in [("1" * 255, "1" * 255), ("2" * 256, "2" * 254 + "…")]:
        probe.send(f"{ROOT}/set/text", text)
        wait_for(lambda state=state: home.state(TEXT)["state"] == state)
    probe.send(f"{ROOT}/set", '{"clock": "%H:%M"}')
    wait_for(lambda: home.state(TEXT)["state"] == "")
    home.call("notify.send_message", entity_id=NOTIFY, message="W" * 1000)
    wait_for(lambda: bridge.reads().startswith("WWWW"))


def test_the_buttons(home, bridge, probe):
    press(home, "clear")
    wait_for(lambda: bridge.reads() == "")
    for name in ("ONE", "TWO"):
        probe.send(f"{ROOT}/set/page/{name}", f'{{"text": "{name}", "duration": 600}}')
    settle(probe)
    assert bridge.reads() == "ONE"
    press(home, "next_page")
    wait_for(lambda: bridge.reads() == "TWO")
    press(home, "lamp_test")
    wait_for(lambda: 0xF8 in bridge.board.chips[8].received)


def test_a_push_button_runs_an_automation_once_for_each_gesture(home, bridge, probe, finger):
    for foreign in ("", "{", "[]", "{}", '{"button": "desk", "event_type": "triple_press"}'):
        probe.send("scd/hall/buttons", foreign)
    finger.hold()
    finger.release()
    finger.press()
    assert finger.runs() == [HELD, HOLD_ENDED, PRESSED]
    assert home.state(BUTTON)["device_class"] == "button"
    assert home.state("event.door")["state"] == "unknown"


def test_entities_follow_the_bridge_and_a_broker_that_forgets(home, bridge, broker, finger):
    finger.forget()
    finger.hold()  # and never released, so the entity returns with a hold as its last gesture
    for process in (bridge, broker):
        process.stop()
        wait_for(lambda: not available(home))
        process.start()
        wait_for(lambda: len(available(home)) == 20, 90)
    finger.press()
    assert finger.runs() == [HELD, PRESSED]


def test_nothing_is_left_of_a_removed_device_or_a_forgotten_bridge(
    folder, home, bridge, broker, finger
):
    bridge.stop()
    with (
        Probe(broker.port) as probe,
        Bridge(
            folder / "bridge", broker.port, DISPLAYS + WIRING, "discovery = true", finger.env
        ) as smaller,
    ):
        wait_for(lambda: (list(devices(home)), len(entities(home))) == (["Hall status"], 10))
        wait_for(lambda: probe.latest.get("scd/hall/small/state") == b"")
        smaller.stop()
        wait_online(probe, b"offline")
    assert command("forget", "--config", smaller.config_file).returncode == 0
    wait_for(lambda: not devices(home) and not entities(home))
