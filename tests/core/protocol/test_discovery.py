"""The names that MQTT discovery makes public, and an `info` from outside."""

import json
import re

import pytest

from scd_bridge.protocol.discovery import Announcement, button_message, config_messages, listed_in
from scd_bridge.protocol.topics import Topics
from tests.core.bench import configure


def announce(prefix, bridge_id, key):
    [display] = configure().displays.values()
    messages = config_messages(
        Topics(prefix, bridge_id), Announcement("homeassistant", key), display
    )
    return {message.topic: json.loads(message.payload) for message in messages}


def test_the_ids_that_users_entities_hang_on():
    light = announce("scd", "hall", "status")["homeassistant/light/scd-hall/status-light/config"]
    assert light["device"]["identifiers"] == ["scd-hall-status-8eb7bf3c"]
    assert light["unique_id"] == "scd-hall-status-8eb7bf3c-light"
    assert light["brightness"] is True  # openHAB sends a level only with this


def test_a_button_has_other_ids_than_a_display_with_its_key():
    announcement = Announcement("homeassistant", "status", is_button=True)
    message = button_message(Topics("scd", "hall"), announcement, "Desk")
    assert message.topic == "homeassistant/event/scd-hall/status-button/config"
    event = json.loads(message.payload)
    assert event["device"]["identifiers"] == ["scd-hall-status-661fbae1"]
    assert event["unique_id"] == "scd-hall-status-661fbae1-button"


def test_no_two_displays_share_a_topic_or_an_id_whatever_they_are_called():
    names = [
        ("scd", "a", "b-c"),
        ("scd", "a-b", "c"),
        ("scd", "a", "b-c-text"),
        ("scd", "a", "b_c"),
    ]
    names += [(prefix, "a", "b-c") for prefix in ("my/home", "my home", "my_home", "häuschen")]
    everything = [entity for name in names for entity in announce(*name).items()]
    assert len({topic for topic, _ in everything}) == len(names) * 9
    assert len({payload["unique_id"] for _, payload in everything}) == len(names) * 9
    for topic, _ in everything:
        assert re.fullmatch(r"homeassistant/\w+/[\w-]+/[\w-]+/config", topic, re.ASCII)


@pytest.mark.parametrize(
    "info",
    [
        b"",
        b"\xff",
        b"[" * 5000,
        b'{"discovery": false, "displays": [{"id": "status"}]}',
        b'{"discovery_prefix": "#", "displays": [{"id": "status"}]}',
        b'{"discovery_prefix": "a\\u0000", "displays": [{"id": "status"}]}',
        b'{"discovery_prefix": "a", "displays": [{"id": "../+"}]}',
        b'{"discovery_prefix": "a", "displays": [], "buttons": [{"id": "#"}]}',
        b'{"discovery_prefix": "a", "displays": 1}',
    ],
)
def test_an_info_that_names_no_usable_place_erases_nothing(info):
    assert listed_in(info) == set()
