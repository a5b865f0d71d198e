"""Passwords, TLS and the documented ACL, against Mosquitto."""

import re
import subprocess
from pathlib import Path

import pytest

from rig.bridge import ONE_DISPLAY, Bridge
from rig.mosquitto import Mosquitto
from rig.probe import Probe
from rig.process import free_port, wait_for
from rig.release import RELEASES, released_tree
from tests.bridge.helpers import ROOT, command, settle, wait_online

DOCS = Path(__file__).parents[2] / "docs"
PASSWORD = "s3crét pass"


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    signed = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE -addext subjectAltName="
    for name, options in {
        "ca": "",
        "stranger": "",
        "broker": signed + "IP:127.0.0.1",
        "misnamed": signed + "DNS:elsewhere.invalid",
        "client": signed + "DNS:client.invalid",
    }.items():
        request = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -days 2"
        files = f"-subj /CN={name} -keyout {name}.key -out {name}.pem"
        subprocess.run(f"{request} {files} {options}".split(), cwd=folder, check=True)
    return folder


@pytest.fixture
def docs(request):
    return released_tree(request.param) / "docs" if hasattr(request, "param") else DOCS


@pytest.fixture
def locked(tmp_path, docs):
    """A broker under the ACL that the docs give."""
    acl = re.search(r"```text\n(user .*?)```", (docs / "security.md").read_text(), re.DOTALL)[1]
    (tmp_path / "acl").write_text(acl + "\nuser admin\ntopic readwrite #\n")
    (tmp_path / "passwords").touch()
    for user in ("scd-hall", "admin"):
        subprocess.run(
            ["mosquitto_passwd", "-b", tmp_path / "passwords", user, PASSWORD], check=True
        )
    settings = f"password_file {tmp_path}/passwords\nacl_file {tmp_path}/acl\nlog_type all"
    with Mosquitto(tmp_path, settings) as broker:
        yield broker


def login(user):
    return lambda client: client.username_pw_set(user, PASSWORD)


@pytest.mark.parametrize("source", ["password", "password_file", "environment"])
def test_the_bridge_works_under_the_documented_acl(tmp_path, locked, source):
    (tmp_path / "secret").write_text(PASSWORD + "\n")
    keys = {"password": f'password = "{PASSWORD}"', "password_file": 'password_file = "secret"'}
    env = {"SCD_MQTT_PASSWORD": PASSWORD} if source == "environment" else {}
    mqtt = f'username = "scd-hall"\n{keys.get(source, "")}'
    with Probe(locked.port, prepare=login("admin")) as probe:
        for stale in ("old/state", "old/set/text"):
            probe.send(f"scd/hall/{stale}", "{}", retain=True)
        with Bridge(tmp_path, locked.port, ONE_DISPLAY, mqtt, env) as bridge:
            wait_online(probe)
            probe.send(f"{ROOT}/set/watch")
            probe.send(f"{ROOT}/set/notify", "ALLOWED")
            settle(probe)
            wait_for(lambda: probe.json(f"{ROOT}/frame").get("text") == "ALLOWED")
            assert (bridge.reads(), probe.json(f"{ROOT}/event")) == ("ALLOWED", {"type": "shown"})
            assert (
                probe.latest["scd/hall/old/state"] == probe.latest["scd/hall/old/set/text"] == b""
            )
            bridge.stop()
            wait_online(probe, b"offline")
        assert command("forget", "--config", bridge.config_file, env=bridge.env).returncode == 0
        assert "Denied" not in locked.log

        with Probe(locked.port, prepare=login("scd-hall")) as trespasser:
            trespasser.send("scd/kitchen/status/set/text", "no")
        wait_for(lambda: "Denied PUBLISH" in locked.log)
    checked = command("check", "--config", bridge.config_file, env=bridge.env)
    assert "password from" in checked.stdout
    assert "s3cr" not in checked.stdout + checked.stderr + bridge.log
    assert b"s3cr" not in b"".join(payload for _, payload in probe.heard)


@pytest.mark.parametrize("docs", RELEASES, indirect=True)
def test_the_released_acl_serves_every_command(tmp_path, locked):
    mqtt = f'username = "scd-hall"\npassword = "{PASSWORD}"'
    with (
        Probe(locked.port, prepare=login("admin")) as probe,
        Bridge(tmp_path, locked.port, mqtt=mqtt) as bridge,
    ):
        wait_online(probe)
        probe.send(f"{ROOT}/set/watch")
        probe.send(f"{ROOT}/set/page/a", '{"value": 7, "keep": false}')
        probe.send(f"{ROOT}/set/indicator/x", "!")
        probe.send(f"{ROOT}/set/request", '{"ref": "r", "to": "set/pin", "payload": "a"}')
        wait_for(lambda: probe.json(f"{ROOT}/event") == {"type": "reply", "ref": "r", "ok": True})
        assert probe.json(f"{ROOT}/state")["pinned"] == "a"
        assert bridge.reads().split() == ["7", "!"]
        bridge.stop()
        wait_online(probe, b"offline")
    assert "Denied" not in locked.log


def test_a_wrong_password_is_named_and_not_logged(tmp_path, locked):
    with Bridge(tmp_path, locked.port, mqtt='username = "scd-hall"\npassword = "wr0ng"') as bridge:
        wait_for(lambda: "check username and password" in bridge.log)
        assert bridge.running
        assert "wr0ng" not in bridge.log


CA = 'ca_file = "{0}/ca.pem"\n'
CLIENT = 'cert_file = "{0}/client.pem"\nkey_file = "{0}/client.key"\n'


@pytest.mark.parametrize(
    ("presents", "demands_certificate", "settings", "logged"),
    [
        ("broker", False, CA, "online as"),
        ("broker", True, CA + CLIENT, "online as"),
        ("misnamed", False, CA + "verify_host = false", "online as"),
        ("misnamed", False, CA, "is not trusted (IP address mismatch"),
        ("broker", False, "tls = true", "is not trusted"),
        ("stranger", False, CA + "verify_host = false", "is not trusted"),
        ("broker", True, CA, "asks for a client certificate"),
        ("broker", False, "", "set tls = true"),
    ],
)
def test_tls(tmp_path, certificates, presents, demands_certificate, settings, logged):
    listener = (
        f"allow_anonymous true\ncafile {certificates}/ca.pem\n"
        f"certfile {certificates}/{presents}.pem\nkeyfile {certificates}/{presents}.key\n"
        f"require_certificate {str(demands_certificate).lower()}\n"
        f"listener {(plain_port := free_port())} 127.0.0.1"
    )
    with (
        Mosquitto(tmp_path, listener) as broker,
        Probe(plain_port) as probe,
        Bridge(tmp_path, broker.port, mqtt=settings.format(certificates)) as bridge,
    ):
        wait_for(lambda: logged in bridge.log)
        if logged == "online as":
            for number in range(50):
                probe.client.publish(f"{ROOT}/set/text", f"TLS {number}")
            wait_for(lambda: bridge.reads() == "TLS 49")
        else:
            assert "scd/hall/info" not in probe.latest


def test_a_file_that_is_no_certificate(tmp_path):
    bridge = Bridge(tmp_path, 1, mqtt='ca_file = "bridge.toml"')
    done = command("check", "--config", bridge.config_file)
    assert (done.returncode, "name a readable certificate" in done.stderr) == (1, True)
