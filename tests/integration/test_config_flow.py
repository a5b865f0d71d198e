"""Adding and moving a bridge."""

import pytest
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo
from homeassistant.helpers.translation import async_get_translations

from custom_components.scd_display import config_flow
from tests.integration.wire import LIGHT


@pytest.fixture(autouse=True)
def _search_briefly(monkeypatch):
    monkeypatch.setattr(config_flow, "LATE_MESSAGE_SECONDS", 0)
    monkeypatch.setattr(config_flow, "SEARCH_SECONDS", 2)


async def discover(hass, topic, payload):
    info = MqttServiceInfo(topic, payload, 0, True, "scd/+/info", 0)
    return await hass.config_entries.flow.async_init(
        "scd_display", context={"source": "mqtt"}, data=info
    )


async def answer(hass, flow, **answers):
    return await hass.config_entries.flow.async_configure(flow["flow_id"], answers)


async def begin(hass):
    return await hass.config_entries.flow.async_init("scd_display", context={"source": "user"})


def copy_bridge(wire, root):
    for topic, payload in list(wire.retained.items()):
        if topic.startswith("scd/hall/"):
            wire.retained[topic.replace("scd/hall", root)] = payload


async def test_one_confirmation_adds_a_discovered_bridge(hass, wire):
    wire.start_bridge()
    info = wire.retained["scd/hall/info"]
    await wire.settle()
    await hass.async_block_till_done(wait_background_tasks=True)
    [flow] = hass.config_entries.flow.async_progress_by_handler("scd_display")
    done = await answer(hass, flow)
    assert done["title"] == "hall"
    assert done["data"] == {"prefix": "scd", "bridge": "hall"}
    words = await async_get_translations(hass, "en", "config", ["scd_display"])
    last_screen = words[f"component.scd_display.config.create_entry.{done['description']}"]
    assert "Suggested pages" in last_screen
    await wire.settle()
    assert wire.state(LIGHT) == "on"
    assert wire.commands == []
    assert (await discover(hass, "scd/hall/info", info))["reason"] == "already_configured"


@pytest.mark.parametrize("payload", ["", "{", "[]", '{"protocol": 1}'])
async def test_what_is_no_bridge_is_not_offered(hass, wire, payload):
    assert (await discover(hass, "scd/hall/info", payload))["reason"] == "invalid_discovery_info"


async def test_by_hand_under_another_prefix_after_mistakes(hass, wire, mqtt_mock):
    wire.start_bridge()
    copy_bridge(wire, "home/scd/one")
    copy_bridge(wire, "home/scd/two")
    wire.retained["home/scd/junk/info"] = b"junk"
    flow = await begin(hass)
    for answers, errors in (
        ({"prefix": "a/#"}, {"prefix": "invalid_prefix"}),
        ({"prefix": "a", "bridge": "b/c"}, {"bridge": "invalid_bridge"}),
        ({"prefix": "nothing"}, {"base": "no_bridge"}),
    ):
        assert (await answer(hass, flow, **answers))["errors"] == errors
    mqtt_mock.connected = False
    assert (await answer(hass, flow, prefix="home/scd"))["errors"] == {"base": "cannot_connect"}
    mqtt_mock.connected = True
    assert (await answer(hass, flow, prefix=" home/scd/ "))["step_id"] == "choose"
    assert (await answer(hass, flow, bridge="two"))["data"] == {
        "prefix": "home/scd",
        "bridge": "two",
    }
    await wire.settle()  # or the new entry's own replay could end the next search early
    assert (await answer(hass, await begin(hass), prefix="home/scd"))["title"] == "one"
    await wire.settle()
    assert (await answer(hass, await begin(hass), prefix="home/scd"))[
        "reason"
    ] == "already_configured"


async def test_without_mqtt(hass):
    assert (await begin(hass))["reason"] == "mqtt_not_ready"


async def test_reconfigure_keeps_the_entities(hass, entry, wire):
    for root in ("scd/moved", "scd/taken"):
        copy_bridge(wire, root)
    await answer(hass, await begin(hass), prefix="scd", bridge="taken")
    await discover(hass, "scd/moved/info", wire.retained["scd/hall/info"])
    for bridge, reason in (
        ("hall", "reconfigure_successful"),
        ("taken", "already_configured"),
        ("moved", "reconfigure_successful"),
    ):
        flow = await entry.start_reconfigure_flow(hass)
        assert (await answer(hass, flow, prefix="scd", bridge=bridge))["reason"] == reason
    await wire.settle()
    await wire.call_elsewhere("scd/moved/status", "light.turn_off")
    assert (entry.title, entry.unique_id) == ("moved", "scd/moved")
    assert wire.subscriptions() == set()
    assert hass.config_entries.flow.async_progress() == []


async def test_reconfigure_does_not_take_another_bridge_unasked(hass, entry, wire):
    copy_bridge(wire, "scd/attic")
    flow = await answer(hass, await entry.start_reconfigure_flow(hass), prefix="scd")
    assert (flow["step_id"], entry.unique_id) == ("choose", "scd/hall")
