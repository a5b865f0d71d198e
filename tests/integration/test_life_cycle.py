"""Availability, displays that come and go, unloading, repairs and diagnostics."""

import json
import logging
import re
from inspect import signature

import pytest
from homeassistant.components import mqtt
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)

from tests.integration.wire import LIGHT, SECOND, STATUS, TEXT


async def add(hass, wire, prefix="scd", bridge="hall"):
    entry = MockConfigEntry(domain="scd_display", data={"prefix": prefix, "bridge": bridge})
    entry.add_to_hass(hass)
    await hass.config_entries.async_setup(entry.entry_id)
    if wire:
        await wire.settle()
    return entry


async def test_unavailable_with_the_bridge_or_the_broker_and_logged_once(hass, entry, wire, caplog):
    caplog.set_level(logging.INFO)
    for lose in (wire.stop_bridge, wire.lose_broker):
        lose()
        lose()
        assert {state.state for state in hass.states.async_all()} == {"unavailable"}
        wire.start_bridge()
        assert "unavailable" not in {state.state for state in hass.states.async_all()}
    assert caplog.text.count("is unavailable") == caplog.text.count("is available again") == 2


async def test_a_bridge_that_is_offline_from_the_start_is_logged(hass, wire, caplog):
    caplog.set_level(logging.INFO)
    wire.stop_bridge()
    await add(hass, wire)
    assert caplog.text.count("scd/hall is unavailable") == 1


async def test_a_renamed_entity_still_follows_its_display(hass, entry, wire):
    er.async_get(hass).async_update_entity(TEXT, new_entity_id="text.sign")
    await wire.settle()
    wire.send("set/text", "NEW")
    assert wire.state("text.sign") == "NEW"


async def test_the_newer_hook_for_a_rename_is_passed_on(hass, entry, monkeypatch):
    heard = []
    hook = "homeassistant.helpers.entity.Entity.async_entity_id_changed"
    monkeypatch.setattr(hook, lambda _, old: heard.append(old), raising=False)
    hass.data["text"].get_entity(TEXT).async_entity_id_changed("text.old")
    assert heard == ["text.old"]


async def test_home_assistant_may_start_before_the_bridge(hass, wire):
    assert (await add(hass, wire)).state is ConfigEntryState.LOADED
    wire.start_bridge()
    await wire.settle()
    assert wire.state(LIGHT) == "on"


async def test_without_mqtt_it_tries_again(hass):
    assert (await add(hass, None)).state is ConfigEntryState.SETUP_RETRY


async def test_several_bridges(hass, entry, wire):
    for topic, payload in list(wire.retained.items()):
        wire.publish(topic.replace("scd/hall", "a/b/attic"), payload.replace(b"Hall", b"Attic"))
    await add(hass, wire, "a/b", "attic")
    wire.stop_bridge()
    await wire.call_elsewhere(
        "a/b/attic/status", "text.set_value", "text.attic_status_text", value="UP"
    )
    assert wire.state(LIGHT) == "unavailable"


async def test_displays_come_go_and_can_be_deleted(hass, entry, wire, hass_ws_client):
    assert await async_setup_component(hass, "config", {})
    client = await hass_ws_client(hass)

    async def delete_door():
        device_id = er.async_get(hass).async_get("light.door").device_id
        takes_entry = len(signature(client.remove_device).parameters) == 2  # as in 2026.2
        return (await client.remove_device(device_id, *[entry.entry_id][:takes_entry]))["success"]

    for _ in range(2):
        wire.start_bridge(STATUS + SECOND)
        await wire.settle()
        assert (wire.state("light.door"), await delete_door()) == ("on", False)
        wire.start_bridge(STATUS)
        wire.publish("scd/hall/door/state", "")
        assert (wire.state("light.door"), await delete_door()) == ("unavailable", True)
        await wire.settle()
        assert (hass.states.get("light.door"), wire.state(LIGHT)) == (None, "on")


async def test_reload_and_unload_leave_no_subscription(hass, entry, wire):
    subscribed = wire.subscriptions()
    await hass.config_entries.async_reload(entry.entry_id)
    await wire.settle()
    assert (len(subscribed), wire.subscriptions(), wire.state(LIGHT)) == (5, subscribed, "on")
    await hass.config_entries.async_unload(entry.entry_id)
    assert (wire.subscriptions(), wire.state(LIGHT)) == (set(), "unavailable")


async def test_a_protocol_that_is_too_new_raises_a_repair(hass, entry, wire):
    wire.publish("scd/hall/info", '{"protocol": 2, "displays": "anything"}')
    [issue] = ir.async_get(hass).issues.values()
    assert (issue.translation_key, wire.state(LIGHT)) == ("protocol_too_new", "unavailable")
    wire.start_bridge()
    assert (dict(ir.async_get(hass).issues), wire.state(LIGHT)) == ({}, "on")


async def test_mqtt_discovery_raises_a_repair_while_it_is_on(hass, entry, wire):
    wire.change_info(discovery=True, discovery_prefix="homeassistant")
    [issue] = ir.async_get(hass).issues.values()
    assert (issue.translation_key, wire.state(LIGHT)) == ("discovery_on", "on")
    wire.start_bridge()
    assert not ir.async_get(hass).issues


@pytest.mark.parametrize(
    ("options", "prefix", "issues"),
    [
        ({}, "openhab", 0),
        ({"discovery": False}, "homeassistant", 0),
        ({"discovery_prefix": "ha"}, "homeassistant", 0),
        ({"discovery_prefix": "ha"}, "ha", 1),
    ],
)
async def test_only_discovery_that_home_assistant_reads_raises_a_repair(
    hass, entry, wire, options, prefix, issues
):
    [broker] = hass.config_entries.async_entries("mqtt")
    broker.update_listeners.clear()  # or it would reload, without the wire
    hass.config_entries.async_update_entry(broker, options=options)
    wire.change_info(discovery=True, discovery_prefix=prefix)
    assert len(ir.async_get(hass).issues) == issues


async def test_it_shares_the_status_topic_with_the_mqtt_integrations_entities(hass, wire):
    before, after = [], []
    await mqtt.async_subscribe(hass, "scd/hall/status", lambda one: before.append(one.payload))
    await add(hass, wire)
    wire.start_bridge()
    await wire.settle()
    assert (wire.state(LIGHT), before[-1]) == ("on", "online")
    await mqtt.async_subscribe(hass, "scd/hall/info", lambda one: after.append(one.payload))
    wire.start_bridge()
    await wire.settle()
    assert isinstance(after[-1], str)


async def test_a_forgotten_bridge_goes_unavailable(entry, wire):
    wire.publish("scd/hall/info", "")
    assert wire.state(LIGHT) == "unavailable"


@pytest.mark.parametrize("leaf", ["info", "status", "status/state", "status/event"])
async def test_malformed_messages_harm_nothing(hass, entry, wire, caplog, leaf):
    wire.send("set/text", "KEPT")
    good = json.loads(wire.retained["scd/hall/" + ("info" if leaf == "info" else "status/state")])
    bad = [b"\xff", "null", "[]", "{", "{}", "[" * 5000, '{"protocol": "1"}', '{"type": 1}']
    for key in good.keys() & {"displays", "state", "brightness", "duty", "text", "speed", "pages"}:
        bad += [json.dumps(good | {key: value}) for value in (None, -1, 1e99, {}, [{}])]
    before = {state.entity_id: state.state for state in hass.states.async_all()}
    for payload in bad:
        wire.publish(f"scd/hall/{leaf}", payload)
    assert {state.entity_id: state.state for state in hass.states.async_all()} == before
    assert [record for record in caplog.records if record.levelno >= logging.ERROR] == []
    assert caplog.text.count("Ignoring a malformed") == (leaf != "status")
    assert wire.state(TEXT) == "KEPT"


async def test_what_only_a_later_bridge_knows_is_skipped(hass, entry, wire, caplog):
    [display] = json.loads(wire.retained["scd/hall/info"])["displays"]
    wire.change_info(version="9.0.0", displays=[display | {"direction": "spiral"}])
    assert entry.runtime_data.info.version == "9.0.0"
    state = json.loads(wire.retained["scd/hall/status/state"])
    wire.publish("scd/hall/status/state", json.dumps(state | {"scroll": "fade", "text": "NEW"}))
    assert wire.state(TEXT) == "NEW"
    wire.publish("scd/hall/status/event", '{"type": "sneezed"}', retain=False)
    assert wire.state("event.hall_status_event") == "unknown"
    assert "malformed" not in caplog.text


async def test_diagnostics_leave_out_what_the_display_says(hass, entry, wire, hass_client):
    wire.send("set/text", "PRIVATE")
    report = await get_diagnostics_for_config_entry(hass, hass_client, entry)
    assert (report["online"], report["states"][0]["duty"]) == (True, 53)
    assert report["info"]["displays"]["status"]["parts"] == ["SCD55103A"] * 2
    assert "PRIVATE" not in json.dumps(report)


async def test_the_frontend_is_told_to_load_the_card(hass, wire):
    assert await async_setup_component(hass, "frontend", {})
    await add(hass, wire)
    [url] = hass.data["frontend_extra_module_url"].urls
    assert re.fullmatch(r"/scd_display/\w{12}/scd-display-card.js", url)
