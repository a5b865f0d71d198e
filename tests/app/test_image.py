"""The app's image, with Mosquitto, a stand-in Supervisor and Home Assistant.

Building takes a minute, so the app's tests are one story: each starts where the last one ended.
"""

import json
import re
import shlex
import signal
import time

import pytest
import yaml

from rig.home_assistant import HomeAssistant
from rig.mosquitto import Mosquitto
from rig.probe import Probe
from rig.process import wait_for
from rig.supervisor import TOKEN, MosquittoApp, Supervisor
from scd_bridge import __version__
from tests.app.image import PROJECT, Container, Image

PASSWORDS = ("first-s3cret", "second-s3cret")
TEXT = "text.hall_text"
PATIENCE = 120


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("app")


@pytest.fixture(scope="module")
def image(folder):
    built = Image(folder)
    try:
        built.build()
        yield built
    finally:
        built.remove()


@pytest.fixture(scope="module")
def supervisor():
    with Supervisor() as not_yet_listening:
        yield not_yet_listening


@pytest.fixture(scope="module")
def broker(folder):
    with MosquittoApp(folder, PASSWORDS[0]) as started:
        yield started


@pytest.fixture(scope="module")
def home(folder, broker):
    with HomeAssistant(folder / "home") as started:
        started.connect_to_broker(broker.port)
        yield started


@pytest.fixture(scope="module")
def app(folder, image, supervisor):
    """The app with the form's defaults, on a virtual machine."""
    arguments = [*image.config["Cmd"], "--supervisor", supervisor.url]
    container = Container(image, folder, arguments, {"SUPERVISOR_TOKEN": TOKEN})
    options = yaml.safe_load((PROJECT / "bridge/config.yaml").read_text())["options"]
    (folder / "data/options.json").write_text(json.dumps(options))
    with container:
        yield container


def wait_for_text(home, text):
    wait_for(lambda: home.state(TEXT).get("state") == text, PATIENCE)


def test_the_image_is_small_and_has_no_build_tools(image):
    assert image.shell("scd-bridge --version") == f"scd-bridge {__version__}\n"
    assert image.shell("command -v cc gcc pip pip3 || true") == ""
    megabytes = int(image.shell("du -sbx /").split()[0]) / 1e6
    print(f"The image holds {megabytes:.0f} MB.")
    assert megabytes < 200


def test_the_system_knows_the_old_zone_names_that_home_assistant_sends(image):
    assert image.shell("TZ=Asia/Calcutta date +%z") == "+0530\n"


def test_without_a_broker_it_says_what_to_install_and_is_healthy(app, supervisor):
    wait_for(lambda: "cannot ask the Supervisor" in app.log, PATIENCE)
    supervisor.start()
    wait_for(lambda: "install and start the Mosquitto broker app" in app.log, PATIENCE)
    assert "so the displays are simulated" in app.log
    assert app.healthy


def test_home_assistant_discovers_it_once_the_supervisor_answers(app, supervisor, broker, home):
    supervisor.announce(broker.port, PASSWORDS[0])
    home.confirm_discoveries()
    wait_for_text(home, "")
    home.call("text.set_value", entity_id=TEXT, value="Hello 42")
    wait_for_text(home, "Hello 42")
    assert "online as scd/home/" in app.log


def test_sigterm_exits_0_and_a_restart_keeps_the_text(app, home):
    home.call("text.set_value", entity_id=TEXT, value="Kept")
    assert app.stop() == 0
    wait_for_text(home, "unavailable")
    app.start()
    wait_for_text(home, "Kept")


def test_it_picks_up_a_changed_password(app, supervisor, broker, home):
    broker.stop()
    wait_for_text(home, "unavailable")
    broker.set_password(PASSWORDS[1])
    broker.start()
    wait_for(lambda: "refused the login" in app.log, PATIENCE)
    supervisor.announce(broker.port, PASSWORDS[1])
    wait_for_text(home, "Kept")


def test_the_health_check_fails_while_the_loop_is_stuck(app):
    assert app.healthy
    app.signal_bridge(signal.SIGSTOP)
    wait_for(lambda: time.sleep(2) or not app.healthy, PATIENCE)
    app.signal_bridge(signal.SIGCONT)
    wait_for(lambda: app.healthy, PATIENCE)


def test_the_log_has_no_secret_and_no_advice_for_a_shell(app):
    for word in (*PASSWORDS, TOKEN, "sudo", "systemctl", "Traceback"):
        assert word not in app.log


def test_it_runs_as_the_manuals_plain_container(image, tmp_path):
    manual = (PROJECT / "docs/container.md").read_text()
    [compose] = re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL)
    [settings] = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
    service = yaml.safe_load(compose)["services"]["scd-bridge"]
    assert "./data:/data" in service["volumes"]
    container = Container(image, tmp_path, shlex.split(service["command"]))

    with Mosquitto(tmp_path) as broker, Probe(broker.port) as probe:
        address = f'[mqtt]\nhost = "127.0.0.1"\nport = {broker.port}\n'
        displays = settings[settings.index("[displays.") :]
        file = tmp_path / "data/scd-bridge.toml"
        file.write_text(f'{address}[bus]\ndriver = "simulated"\n{displays}')
        with container:
            wait_for(lambda: probe.latest.get("scd/home/status") == b"online", PATIENCE)
            probe.send("scd/home/hall/set/text", "Plain")
            wait_for(lambda: probe.json("scd/home/hall/state").get("text") == "Plain")
            assert container.healthy
            assert container.stop() == 0
    assert "Plain" in (tmp_path / "data/state.json").read_text()
