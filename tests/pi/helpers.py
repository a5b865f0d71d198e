"""Start the emulated Pi, and talk to the bridge `hall` that runs on it as the unit `scd-bridge`."""

import random
import re
import shlex
import time
from contextlib import contextmanager

import pytest

from rig.process import wait_for
from tests.core.chip.test_datasheet import ARROWS, DISPLAYS, addressed
from tests.pi.card import PASSWORD, make_card, make_initrd
from tests.pi.machine import Pi

PATIENCE = 180
AS_PI = "setpriv --reuid=pi --regid=pi --init-groups"
CONFIG = "/etc/scd-bridge/scd-bridge.toml"
PYTHON = "/opt/scd-bridge/bin/python"
LAMP_TEST = 0xF8
LOGIN = f"-h 127.0.0.1 -u scd -P {PASSWORD}"
TEXT = "DISPLAYS↑A"
FRAME = bytes.fromhex(addressed(0xB0, DISPLAYS + ARROWS[:2]))


@contextmanager
def running_pi(folder, trace, extra_files=None):
    make_initrd(folder)
    make_card(folder, extra_files)
    machine = Pi(folder)
    try:
        machine.boot(trace)
        yield machine
    finally:
        machine.cut_power()
        for name in ("card.img", "trace"):
            (folder / name).unlink(missing_ok=True)


def log(pi):
    """Give what the service's present run has logged."""
    return pi.run("journalctl -o cat -u scd-bridge --invocation=0")


def wait_to_log(pi, words):
    wait_for(lambda: words in log(pi) or time.sleep(1), PATIENCE)


def wait_to_read(pi, text, *loads):
    try:
        wait_for(lambda: pi.pins.reads(*loads) == text, PATIENCE)
    except TimeoutError:
        pytest.fail(f"it reads {pi.pins.reads(*loads)!r}, not {text!r}\n{log(pi)}")


def publish(pi, topic, payload):
    online = f"mosquitto_sub {LOGIN} -t scd/hall/status -C 1 -W {PATIENCE}"
    pi.run(
        f'until [ "$({online})" = online ]; do sleep 1; done\n'
        f"mosquitto_pub {LOGIN} -q 1 -t scd/hall/status/{topic} -m {shlex.quote(payload)}"
    )


def shows(pi, text, *loads):
    publish(pi, "set/text", text)
    wait_to_read(pi, text, *loads)


def assert_datasheet_bytes(pi, *loads):
    """Only rows that change are sent, and from a blank display that is every row of this text."""
    shows(pi, "", *loads)
    pi.pins.take_bytes()
    shows(pi, TEXT * len(loads), *loads)
    wait_for(lambda: all(FRAME in bytes(pi.pins.board.chips[n].received) for n in loads), PATIENCE)
    assert pi.pins.board.objections == []


def cut_power_under_a_stream(pi, number):
    """Cut it at a random moment, boot, and look for every alarm that was older than 2 s."""
    publish(pi, "set/dismiss", "*")
    pi.console.start(f"{PYTHON} /stream.py {PASSWORD} cut{number}")
    lasts, sent = random.Random(number).uniform(4, 7), {}
    for line in pi.console.lines():
        now = pi.seconds()
        if line.startswith("alarm"):
            sent[line.split()[1]] = now
        if sent and now > min(sent.values()) + lasts:
            break
    else:
        pytest.fail("the stream ended")
    pi.cut_power()
    pi.boot()

    wait_to_read(pi, f"cut{number}-0", 8)
    files = set(pi.run("ls /var/lib/scd-bridge/").split())
    assert files - {"greet", "state.json.new"} == {"state.json"}
    assert "state file" not in log(pi)
    held = set(re.findall(r'"id":"([^"]+)"', pi.run("cat /var/lib/scd-bridge/state.json")))
    old = {name for name, when in sent.items() if when < now - 2}
    assert old
    assert old <= held
    publish(pi, "set/dismiss", "*")
