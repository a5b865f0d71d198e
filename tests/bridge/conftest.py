import pytest

from rig.bridge import Bridge
from rig.mosquitto import Mosquitto
from rig.probe import Probe
from tests.bridge.helpers import wait_online


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as started:
        yield started


@pytest.fixture
def probe(broker):
    with Probe(broker.port) as connected:
        yield connected


@pytest.fixture
def bridge(tmp_path, broker, probe):
    with Bridge(tmp_path, broker.port) as started:
        wait_online(probe)
        yield started
        assert "Traceback" not in started.log
