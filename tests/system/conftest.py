import pytest

from rig.home_assistant import HomeAssistant
from rig.loopback import REFUSED
from rig.mosquitto import Mosquitto
from tests.system.buttons import Finger


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("system")


@pytest.fixture(scope="module")
def broker(folder):
    with Mosquitto(folder) as started:
        yield started


@pytest.fixture(scope="module")
def more_yaml():
    """For configuration.yaml. A module that needs some has its own fixture of this name."""
    return ""


@pytest.fixture(scope="module")
def shortened_times():
    """The arguments of `HomeAssistant.shorten`, for a module that cannot wait for minutes."""
    return []


@pytest.fixture(scope="module")
def home(folder, broker, more_yaml, shortened_times):
    process = HomeAssistant(folder / "home", more_yaml=more_yaml)
    for change in shortened_times:
        process.shorten(*change)
    with process as started:
        started.connect_to_broker(broker.port)
        yield started
        assert [line for line in started.log.splitlines() if REFUSED in line] == []
        ours = [line for line in started.log.splitlines() if "scd_display" in line]
        assert [line for line in ours if " ERROR " in line or 'File "' in line] == []
        assert [line for line in ours if "deprecated" in line or "Detected" in line] == []


@pytest.fixture(scope="module")
def finger(folder, home):
    return Finger(folder, home)
