import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

import custom_components.scd_display  # noqa: F401 - found before the plugin's own folder of that name
from custom_components.scd_display.pages.publishing import feed
from tests.integration.home import home  # noqa: F401 - a fixture
from tests.integration.wire import Wire


@pytest.fixture(autouse=True)
def _whatever_the_second(request, monkeypatch):
    """Pages are looked at as each minute begins. Only a test that moves the clock may meet that."""
    if "freezer" not in request.fixturenames:
        monkeypatch.setattr(feed, "async_track_time_change", lambda *_, **__: lambda: None)


@pytest.fixture(autouse=True)
def _custom_integrations(enable_custom_integrations):
    pass


@pytest.fixture(autouse=True)
def _own_config_folder(hass, tmp_path):
    """Set-up installs the blueprints, which must not go into the test plugin's shared folder."""
    hass.config.config_dir = str(tmp_path)


@pytest.fixture(autouse=True)
def _subscribe_at_once(monkeypatch):
    for name in ("INITIAL_SUBSCRIBE", "SUBSCRIBE", "UNSUBSCRIBE"):
        monkeypatch.setattr(f"homeassistant.components.mqtt.client.{name}_COOLDOWN", 0)


@pytest.fixture
def expected_lingering_timers():
    return True  # the MQTT integration's own keep-alive timer


@pytest.fixture
async def wire(hass, mqtt_mock, mqtt_client_mock):
    """The real bridge's core, and a broker's retained messages, behind the MQTT integration."""
    return Wire(hass, mqtt_client_mock)


@pytest.fixture
async def entry(hass, wire):
    """The bridge `hall`, running and added."""
    wire.start_bridge()
    added = MockConfigEntry(
        domain="scd_display",
        version=2,
        title="hall",
        unique_id="scd/hall",
        data={"prefix": "scd", "bridge": "hall"},
    )
    added.add_to_hass(hass)
    assert await hass.config_entries.async_setup(added.entry_id)
    await wire.settle()
    return added
