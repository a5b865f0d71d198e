"""`scd-bridge app` as a process. tests/app runs it in its image, and tests/pi on a Pi's pins."""

import json
import socket
import sys

import pytest

from rig.probe import Probe
from rig.process import Process, free_port, wait_for
from rig.supervisor import TOKEN, MosquittoApp, Supervisor
from scd_bridge.config.model import MqttConfig
from scd_bridge.errors import ScdError
from scd_bridge.mqtt import supervisor as client
from tests.bridge.helpers import command

HALL = {"name": "Hall", "part": "SCD5583A", "load": "8, 7"}
PASSWORD = "s3cret"


@pytest.fixture
def supervisor():
    with Supervisor() as stand_in:
        stand_in.start()
        yield stand_in


def fill_in_form(folder, **fields):
    form = {"id": "home", "driver": "simulated", "discovery": False, "mqtt": {}, "displays": [HALL]}
    (folder / "options.json").write_text(json.dumps(form | fields))


def app(folder, supervisor_url, **env):
    words = [sys.executable, "-m", "scd_bridge", "app", "--data", folder]
    words += ["--supervisor", supervisor_url]
    return Process(words, folder / "app.log", {"SUPERVISOR_TOKEN": TOKEN, **env})


def wait_for_status(probe, status):
    wait_for(lambda: probe.latest.get("scd/home/status") == status)


@pytest.mark.parametrize(
    ("displays", "says"),
    [
        ([HALL | {"load": "8, 8"}], "> load: GPIO8"),
        ([HALL | {"part": "SCD1234"}], "> part: "),
        ([HALL, HALL | {"load": "5"}], "item 2 > name: "),
        ([], "displays: there is no display"),
    ],
)
def test_a_bad_option_stops_it_with_one_sentence(tmp_path, supervisor, displays, says):
    fill_in_form(tmp_path, displays=displays)
    done = command("app", "--data", tmp_path, "--supervisor", supervisor.url)
    [sentence] = done.stderr.splitlines()
    assert done.returncode == 1
    assert says in sentence


@pytest.mark.parametrize("load", ["8 7", "GPIO8"])
def test_with_its_own_broker_it_does_not_ask_the_supervisor(
    tmp_path, supervisor, broker, probe, load
):
    mqtt = {"host": "127.0.0.1", "port": broker.port}
    fill_in_form(tmp_path, mqtt=mqtt, displays=[HALL | {"load": load}])
    with app(tmp_path, supervisor.url, SUPERVISOR_TOKEN="") as running:
        wait_for_status(probe, b"online")
        assert "has the key hall; text goes to scd/home/hall/set/text" in running.log
    assert supervisor.requests == 0


def test_a_wrong_broker_gets_advice_for_the_form(tmp_path, supervisor):
    fill_in_form(tmp_path, mqtt={"host": "127.0.0.1", "port": free_port()})
    with app(tmp_path, supervisor.url) as running:
        wait_for(lambda: "check host and port under mqtt in the app's configuration" in running.log)


def test_it_returns_to_the_last_broker_while_the_supervisor_is_away(tmp_path, supervisor):
    fill_in_form(tmp_path)
    with MosquittoApp(tmp_path, PASSWORD) as broker, app(tmp_path, supervisor.url) as running:
        wait_for(lambda: supervisor.requests > 2)
        assert running.log.count("install and start the Mosquitto broker app") == 1
        supervisor.announce(broker.port, PASSWORD)
        wait_for(lambda: "with MQTT 5" in running.log)
        supervisor.stop()
        broker.stop()
        wait_for(lambda: "start or restart the Mosquitto broker app" in running.log)
        broker.start()
        with Probe(broker.port) as probe:
            wait_for_status(probe, b"online")


def test_a_supervisor_that_never_answers_delays_neither_the_loop_nor_a_stop(tmp_path):
    fill_in_form(tmp_path)
    heartbeat = tmp_path / "heartbeat"
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(60)
        url = f"http://127.0.0.1:{silent.getsockname()[1]}"
        with app(tmp_path, url, SCD_HEARTBEAT_FILE=str(heartbeat)) as running, silent.accept()[0]:
            wait_for(heartbeat.exists)
            assert running.stop() == 0
            assert "cannot ask the Supervisor" not in running.log
    assert (tmp_path / "state.json").exists()


@pytest.mark.parametrize(
    ("token", "reply", "says"),
    [
        ("wrong-s3cret", (200, b""), "refused to name the broker"),
        (TOKEN, (200, b'{"data": {"password": "s3cret", "port": "s3cret"}}'), "no MQTT broker"),
        (TOKEN, (200, b'{"data": {"host": "", "port": 1883}}'), "no MQTT broker"),
        (TOKEN, (502, b"<html>\xff s3cret"), "no MQTT broker"),
        ("s3cret\nX: y", (200, b""), "SUPERVISOR_TOKEN holds no token"),
    ],
)
def test_an_unusable_reply_is_explained_and_not_quoted(supervisor, token, reply, says):
    supervisor.reply = reply
    with pytest.raises(ScdError, match=says) as caught:
        client.Supervisor(supervisor.url, token).find_broker(MqttConfig(host=""))
    assert PASSWORD not in str(caught.value)


@pytest.mark.parametrize("machine", ["qemux86-64", "generic-aarch64", "green"])
def test_on_a_machine_with_no_pins_it_runs_simulated_and_says_so(
    tmp_path, supervisor, broker, probe, machine
):
    supervisor.machine = machine
    mqtt = {"host": "127.0.0.1", "port": broker.port}
    fill_in_form(tmp_path, driver="auto", mqtt=mqtt, buttons=[{"name": "Desk", "pin": 17}])
    with app(tmp_path, supervisor.url) as running:
        wait_for_status(probe, b"online")
        assert f"({machine}) has no pins for a display, so the displays are simul" in running.log
        assert "greeting on hall" in running.log


@pytest.mark.parametrize(
    ("machine", "fields", "says"),
    [
        ("green", {}, "a Home Assistant Green has no pins"),
        ("green", {"wiring_test": "meter"}, "a Home Assistant Green has no pins"),
        ("yellow", {"chip": "pinctrl-none"}, "Zigbee radio"),
        ("raspberrypi4-64", {}, "no driver fits"),
    ],
)
def test_the_supervisor_names_the_machine(tmp_path, supervisor, machine, fields, says):
    supervisor.machine = machine
    fill_in_form(tmp_path, **{"driver": "auto", "chip": "no-such-chip"} | fields)
    words = ("app", "--data", tmp_path, "--supervisor", supervisor.url)
    done = command(*words, env={"SUPERVISOR_TOKEN": TOKEN})
    assert done.returncode == 1
    assert says in done.stderr.splitlines()[-1]


def test_it_opens_no_driver_until_it_knows_the_machine(tmp_path):
    fill_in_form(tmp_path, driver="auto")
    with Supervisor() as late, app(tmp_path, late.url) as running:
        wait_for(lambda: "no pin is used until it answers" in running.log)
        assert running.stop() == 0
        assert "driver" not in running.log
        running.start()
        wait_for(lambda: running.log.count("no pin is used until it answers") == 2)
        late.start()
        wait_for(lambda: "using the simulated driver" in running.log)


def test_the_wiring_test_runs_in_place_of_the_bridge(tmp_path, supervisor):
    fill_in_form(tmp_path, wiring_test="True")
    with app(tmp_path, supervisor.url) as running:
        wait_for(lambda: "Step 1." in running.log)
        assert running.stop() == 0
    assert supervisor.requests == 0
    assert not (tmp_path / "state.json").exists()
