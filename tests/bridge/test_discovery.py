"""What MQTT discovery leaves on a broker, and brokers that refuse it."""

import json
import os
import re
from pathlib import Path

import pytest

from rig.aedes import Aedes
from rig.bridge import ONE_DISPLAY, Bridge
from rig.mosquitto import Mosquitto
from rig.probe import Probe
from rig.process import wait_for
from tests.bridge.helpers import ROOT, command, settle, wait_online

ON = "discovery = true"
ELSEWHERE = ON + '\ndiscovery_prefix = "open/hab"'
TWO_DISPLAYS = ONE_DISPLAY + '[displays.old]\npart = "SCDQ5541"\nload = 5\n'
DESK, OLD = "[buttons.desk]\npin = 17\n", "[buttons.old]\npin = 27\n"
SECURITY = (Path(__file__).parents[2] / "docs/security.md").read_text()
BASIC_ACL = "\n".join(re.findall(r"(?m)^topic \w+ scd/hall/.*$", SECURITY)) + "\n"
DISCOVERY_ACL = "topic readwrite homeassistant/+/scd-hall/+/config\n"


def admin(client):
    client.username_pw_set("admin")


def announced(broker):
    """Give the retained discovery topics."""
    with Probe(broker.port, "#", admin) as late:
        late.send("end", "end")
        wait_for(lambda: "end" in late.latest)
        return {topic for topic in late.latest if topic.endswith("/config")}


def topics_of(display, prefix="homeassistant"):
    entities = "light/light text/text notify/notify text/message button/clear button/dismiss"
    entities += " button/acknowledge button/lamp_test button/next_page"
    pairs = [one.split("/") for one in entities.split()]
    return {f"{prefix}/{kind}/scd-hall/{display}-{key}/config" for kind, key in pairs}


def buttons(*keys, prefix="homeassistant"):
    return {f"{prefix}/event/scd-hall/{key}-button/config" for key in keys}


def run(tmp_path, broker, mqtt, displays=ONE_DISPLAY):
    """Start a bridge, see that it takes a command, and stop it."""
    if not (fifo := tmp_path / "buttons").exists():
        os.mkfifo(fifo)
    with (
        Probe(broker.port, prepare=admin) as probe,
        Bridge(
            tmp_path, broker.port, displays, mqtt, {"SCD_SIMULATED_BUTTONS": str(fifo)}
        ) as bridge,
    ):

        def works():
            probe.send(f"{ROOT}/set/text", str(bridge.pid))
            return probe.json(f"{ROOT}/state").get("text") == str(bridge.pid)

        wait_for(works)
        wait_online(probe)
        settle(probe)
        assert bridge.stop() == 0
        wait_online(probe, b"offline")
    assert "Traceback" not in bridge.log
    return bridge


def locked(tmp_path, acl):
    """Make a broker on which the bridge may do only so much."""
    (tmp_path / "acl").write_text(acl + "user admin\ntopic readwrite #\n")
    return Mosquitto(tmp_path, f"allow_anonymous true\nacl_file {tmp_path}/acl\nlog_type all")


def test_off_and_never_on_touches_no_other_topic(tmp_path):
    with locked(tmp_path, BASIC_ACL) as broker:
        for _ in range(2):
            bridge = run(tmp_path, broker, 'discovery_prefix = "homeassistant"')
        assert command("forget", "--config", bridge.config_file).returncode == 0
        assert "scd/hall/info" in broker.log
        assert not re.search("homeassistant|Denied", broker.log)


def test_it_announces_on_each_connection(tmp_path, broker):
    with Bridge(tmp_path, broker.port, mqtt=ON):
        wait_for(lambda: announced(broker) == topics_of("status"))
        broker.kill()
        broker.start()
        wait_for(lambda: announced(broker) == topics_of("status"))


@pytest.mark.parametrize("lost", ["nothing", "the state file", "the info"])
def test_what_is_no_longer_configured_is_erased(tmp_path, broker, probe, lost):
    probe.send("homeassistant/light/scd-hallway/status-light/config", "{}", retain=True)
    others = announced(broker)
    elsewhere = topics_of("status", "open/hab") | topics_of("old", "open/hab")
    for mqtt, displays, expected in [
        (
            ON,
            TWO_DISPLAYS + DESK + OLD,
            topics_of("status") | topics_of("old") | buttons("desk", "old"),
        ),
        (ON, ONE_DISPLAY + OLD, topics_of("status") | buttons("old")),
        (ELSEWHERE, TWO_DISPLAYS + DESK, elsewhere | buttons("desk", prefix="open/hab")),
        ("", ONE_DISPLAY, set()),
    ]:
        bridge = run(tmp_path, broker, mqtt, displays)
        assert announced(broker) == others | expected
        if lost == "the state file":
            bridge.config.state_file.unlink()
        elif lost == "the info":
            probe.send("scd/hall/info", "", retain=True)
    with Probe(broker.port, "open/#") as listener:
        run(tmp_path, broker, "")
        assert (listener.heard, "refuses" in bridge.log) == ([], False)


def test_a_broker_that_goes_back_to_an_older_store(tmp_path, broker):
    run(tmp_path, broker, ON)
    with Probe(broker.port, "#") as late:
        wait_for(lambda: len(late.latest) == 12)
    run(tmp_path, broker, "")
    with Probe(broker.port) as probe:
        for topic, payload in late.latest.items():
            probe.send(topic, payload, retain=True)
    assert announced(broker) == topics_of("status")
    run(tmp_path, broker, "")
    assert announced(broker) == set()


def test_forget_finds_the_prefix_that_was_used_under_the_documented_acl(tmp_path):
    assert DISCOVERY_ACL in SECURITY
    with locked(tmp_path, BASIC_ACL + DISCOVERY_ACL) as broker:
        run(tmp_path, broker, ON, TWO_DISPLAYS + DESK)
        assert len(announced(broker)) == 19
        changed = Bridge(tmp_path, broker.port)
        done = command("forget", "--config", changed.config_file)
        assert (done.returncode, done.stdout.count("/config\n")) == (0, 19)
        assert (announced(broker), "Denied" in broker.log) == (set(), False)


def test_forget_finds_a_prefix_that_nothing_names_any_more(tmp_path, broker, probe):
    run(tmp_path, broker, ELSEWHERE)
    probe.send("scd/hall/info", "", retain=True)
    probe.send("open/hab/light/scd-other/status-light/config", "{}", retain=True)
    done = command("forget", "--config", Bridge(tmp_path, broker.port, mqtt=ON).config_file)
    assert done.returncode == 0
    assert announced(broker) == {"open/hab/light/scd-other/status-light/config"}


def test_forget_keeps_the_info_while_announcements_remain(tmp_path):
    with locked(tmp_path, BASIC_ACL + DISCOVERY_ACL.replace("readwrite", "read")) as broker:
        bridge = run(tmp_path, broker, ON)
        with Probe(broker.port, prepare=admin) as probe:
            probe.send(min(topics_of("status")), "{}", retain=True)
            done = command("forget", "--config", bridge.config_file)
            assert (done.returncode, "the broker kept homeassistant/" in done.stderr) == (1, True)
            assert probe.json("scd/hall/info")["discovery"]


@pytest.mark.parametrize(("protocol", "warnings"), [("5", 1), ("3.1.1", 0)])
def test_a_broker_that_refuses_the_topics(tmp_path, protocol, warnings):
    with locked(tmp_path, BASIC_ACL) as broker:
        log = run(tmp_path, broker, f'{ON}\nprotocol = "{protocol}"').log
        assert announced(broker) == set()
    assert log.count("refuses homeassistant/+/scd-hall/+/config (Not authorized)") == warnings
    assert log.count("online as") == 1


def test_a_broker_that_hangs_up_on_them(tmp_path):
    with (
        Aedes(tmp_path, refused="homeassistant/") as broker,
        Probe(broker.port) as probe,
        Bridge(tmp_path, broker.port, mqtt=ON) as bridge,
    ):
        wait_for(lambda: "(it hangs up), so the displays are not announced" in bridge.log)
        probe.send(f"{ROOT}/set/text", "WORKS")
        wait_for(lambda: bridge.reads() == "WORKS")
        wait_online(probe)


def test_an_erasure_that_was_refused_is_made_once_it_is_allowed(tmp_path, broker):
    run(tmp_path, broker, ON)
    with locked(tmp_path, BASIC_ACL) as refusing:
        assert "old announcements remain" in run(tmp_path, refusing, "").log
    with Probe(broker.port) as probe:
        probe.send("scd/hall/info", json.dumps({"discovery": False}), retain=True)
    run(tmp_path, broker, "")
    assert announced(broker) == set()


def test_forget_does_not_connect_if_the_bridge_uses_no_broker(tmp_path, broker):
    alone = Bridge(tmp_path, broker.port, mqtt="enabled = false")
    done = command("forget", "--config", alone.config_file)
    assert (done.returncode, "uses no broker" in done.stderr) == (1, True)
    assert "New client" not in broker.log
