"""The card's script and its websocket command."""

import re

import pytest

from tests.integration.wire import LIGHT, TEXT

pytestmark = pytest.mark.usefixtures("entry")
FRAMES = "scd/hall/status/frame"


@pytest.fixture
async def watch(hass, hass_ws_client):
    async def start(entity_id=TEXT, **login):
        client = await hass_ws_client(hass, **login)
        await client.send_json({"id": 1, "type": "scd_display/watch", "entity_id": entity_id})
        return client, await client.receive_json()

    return start


async def next_event(client):
    return (await client.receive_json())["event"]


async def test_frames_come_while_watched_and_only_then(wire, watch):
    wire.send("set/text", "HI")
    assert FRAMES not in wire.subscriptions()
    client, _ = await watch()
    assert (await next_event(client))["display"] == {
        "name": "Hall status",
        "available": True,
        "direction": "horizontal",
        "modules": [{"characters": 10, "colour": "green"}] * 2,
        "light": LIGHT,
        "text": TEXT,
    }
    assert "turns" in await next_event(client)
    await wire.settle()
    wire.publish(FRAMES, '{"dots": ["<b>"], "duty": 1}', retain=False)
    assert await next_event(client) == {
        "frame": {"dots": wire.bench.rows(), "duty": 53, "text": "HI"}
    }

    wire.commands.clear()
    await wire.settle(46)
    assert [topic for topic, _ in wire.commands] == ["scd/hall/status/set/watch"]
    await client.close()
    wire.commands.clear()
    await wire.settle(46)
    assert (wire.commands, FRAMES in wire.subscriptions()) == ([], False)


async def test_a_card_follows_an_outage_and_an_unload(hass, entry, wire, watch):
    client, _ = await watch()
    await wire.settle()
    assert [list(await next_event(client)) for _ in range(3)] == [["display"], ["turns"], ["frame"]]
    wire.stop_bridge()
    assert (await next_event(client))["display"]["available"] is False
    await wire.settle(46)
    wire.start_bridge()
    assert (await next_event(client))["display"]["available"] is True
    assert (await next_event(client))["frame"]["duty"] == 53
    await hass.config_entries.async_unload(entry.entry_id)
    assert (await next_event(client), wire.subscriptions()) == ({"closed": True}, set())
    assert "is unavailable" in (await watch())[1]["error"]["message"]


async def test_the_buttons_hear_of_pages_the_pin_and_notifications(wire, watch):
    client, _ = await watch()
    for path, payload, news in (
        ("set/text", "Hi", {"text_status": "playing", "has_pages": False, "notifications": 0}),
        ("set/page/one", "1", {"has_pages": True, "playing": 2}),
        ("set/pin", "one", {"pinned": "one", "text_status": "pinned_out"}),
        ("set/notify", {"text": "Ding", "id": "a"}, {"notifications": 1, "notification": "a"}),
        ("set/dismiss", "a", {"notification": None, "has_outranked": False, "has_alert": False}),
        (
            "set/page/leak",
            {"text": "Leak", "priority": "critical"},
            {"has_outranked": True, "has_alert": True},
        ),
    ):
        wire.send(path, payload)
        await wire.run_bridge(1)
        while not news.items() <= (await next_event(client)).get("turns", {}).items():
            pass


async def test_another_entity_or_a_user_without_access(watch, hass_admin_user):
    assert "not an entity of an SCD display" in (await watch("sun.sun"))[1]["error"]["message"]
    hass_admin_user.groups = []
    assert (await watch())[1]["error"]["code"] == "unauthorized"


async def test_the_script_and_all_that_it_imports_are_served(hass_client):
    client = await hass_client()
    script = await (await client.get("/scd_display/scd-display-card.js")).text()
    imported = re.findall(r'from "\./(.+)";', script)
    assert imported
    for name in imported:
        assert "export " in await (await client.get(f"/scd_display/{name}")).text()
