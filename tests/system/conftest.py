import pytest

from rig.home_assistant import HomeAssistant
from rig.mosquitto import Mosquitto


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("system")


@pytest.fixture(scope="module")
def broker(folder):
    with Mosquitto(folder) as started:
        yield started


@pytest.fixture(scope="module")
def home(folder, broker):
    with HomeAssistant(folder / "home") as started:
        started.connect_to_broker(broker.port)
        yield started
        ours = [line for line in started.log.splitlines() if "scd_display" in line]
        assert [line for line in ours if " ERROR " in line or 'File "' in line] == []
        assert [line for line in ours if "deprecated" in line or "Detected" in line] == []
