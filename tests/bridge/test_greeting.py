"""The greeting, which comes at each start until a display has once had content."""

import pytest

from rig.bridge import ONE_DISPLAY, Bridge, spell
from rig.miswiring import MiswiredBoard, Reality
from rig.process import wait_for
from scd_bridge.bus.bitbang import BitBang
from scd_bridge.chip.levels import Level
from scd_bridge.chip.module import Module
from scd_bridge.chip.parts import find_part
from scd_bridge.clock import NEVER, Now
from scd_bridge.config.reader import parse_config
from scd_bridge.dots import FULL
from scd_bridge.protocol.hub import Hub
from scd_bridge.protocol.retained import Delivery
from scd_bridge.service.greeting import Greeting, request_greeting
from scd_bridge.service.output import Output
from tests.bridge.helpers import ROOT, wait_online

FOUR = '[displays.four]\npart = "SCDQ5541"\nload = 5\n'
LAMPS = {"status": "lamp test", "four": "lamp test"}
WORDS = {"status": "Hello   Hello", "four": "Hi!"}
DARK = {"status": "", "four": ""}


class Start:
    """One start of the bridge, on a fake clock."""

    def __init__(self, folder, more="", saved=None):
        text = '[bridge]\nid = "hall"\nstate_file = "state.json"\noffline_icon = "offline"\n'
        text += ONE_DISPLAY + FOUR + more
        self.config = parse_config(text.encode(), folder / "bridge.toml", {})
        self.hub = Hub(self.config, "")
        self.greeting = Greeting(self.config, self.hub)
        self.hub.restore(saved or {}, Now(0, 0))
        self.pictures = {}

    def send(self, path, payload, seconds=0):
        self.hub.receive(f"{ROOT}/{path}", payload, Delivery.LIVE, Now(seconds, seconds))

    def draw(self, seconds):
        now = Now(seconds, seconds)
        self.pictures.update(self.greeting.overlay(self.hub.tick(now), now))
        return {
            key: "lamp test" if set(picture.cells) == {FULL} else spell(picture.cells)
            for key, picture in self.pictures.items()
        }

    def film(self):
        self.greeting.begin(0)
        return [self.draw(seconds) for seconds in (0, 1, 6)]


@pytest.fixture
def installed(tmp_path):
    request_greeting(Start(tmp_path).config)
    return tmp_path


def test_every_module_greets_and_nobody_hears_of_it(installed, broker, probe):
    with Bridge(installed, broker.port, ONE_DISPLAY + FOUR) as bridge:
        wait_for(lambda: (bridge.reads(), bridge.reads("four")) == ("Hello   Hello", "Hi!"))
        assert all(0xF8 in chip.received for chip in bridge.board.chips.values())
        wait_for(lambda: (bridge.reads(), bridge.reads("four")) == ("", ""))
        wait_online(probe)
        assert not [topic for topic in probe.latest if topic.endswith("/event")]
        assert not [payload for _, payload in probe.heard if b"Hello" in payload]
        bridge.stop()
        assert b"Hello" not in bridge.config.state_file.read_bytes()
        assert bridge.board.objections == []
    log = (installed / "bridge.log").read_text()
    assert "INFO   DATA     27          GPIO10 (header pin 19)" in log
    assert "part or address_base is wrong" in log


def test_it_waits_for_the_bus_and_gives_way_to_a_message(installed):
    start = Start(installed)
    assert start.draw(0) == start.draw(99) == LAMPS
    start.greeting.begin(99)
    assert start.draw(100) == start.draw(100.9) == LAMPS
    assert (start.pictures["four"].level, start.greeting.deadline) == (Level.LAMP_TEST, 101)
    assert start.draw(101) == WORDS
    start.send("set/notify", b"FIRE", 102)
    assert start.draw(102) == start.draw(105.9) == {"status": "FIRE", "four": "Hi!"}
    assert start.draw(106) == {"status": "FIRE", "four": ""}
    start.greeting.begin(107)  # the bus was opened again
    assert start.greeting.deadline == NEVER


def test_it_comes_at_each_start_and_neither_offline_nor_a_lamp_test_is_content(installed):
    for _ in range(3):
        start = Start(installed)
        assert start.film() == [LAMPS, WORDS, DARK]
        start.send("set/lamp_test", b"", 7)
        assert start.draw(7)["status"] == "lamp test"
        start.hub.connected(False, 7)
        assert start.draw(100)["four"].strip() == ":offline:"


@pytest.mark.parametrize(
    ("path", "payload"),
    [
        ("set/text", b"Hi"),
        ("set/notify", b"Hi"),
        ("set/page/leak", b'{"text": "Leak", "hidden": true}'),
        ("set/indicator/mail", b"mail"),
    ],
)
def test_a_display_that_once_had_content_never_greets_again(installed, path, payload):
    first = Start(installed)
    first.film()
    first.send(path, payload, 60)
    first.draw(60)
    request_greeting(first.config)
    quiet = Start(installed).film()
    assert quiet == [LAMPS | {"status": ""}, WORDS | {"status": ""}, DARK]


def test_an_upgraded_display_does_not_greet(tmp_path):
    before = Start(tmp_path)
    assert before.film() == [DARK] * 3  # the last release deleted its request
    before.send("set/text", b"Tea")
    before.send("set/state", b"OFF")
    request_greeting(before.config)
    film = Start(tmp_path, saved=before.hub.records()).film()
    assert [frame["status"] for frame in film] == [""] * 3


@pytest.mark.parametrize("part", ["SCD55102A", "SCD5583A"])
def test_it_lights_a_module_that_answers_at_other_addresses(installed, part):
    start = Start(installed)
    board = MiswiredBoard(start.config, Reality(modules={0: Module(find_part(part), 8, 0xB0)}))
    output = Output(start.config, lambda: BitBang(start.config.bus, board.drive), print)
    start.draw(0)
    output.draw(list(start.pictures.items()), 0)
    assert set(board.chips[0].glowing) == {FULL}


def test_it_keeps_within_max_brightness(installed):
    start = Start(installed, "max_brightness = 60\n")
    start.greeting.begin(0)
    for seconds, shows in ((0, "lamp test"), (1, "Hi!")):
        assert (start.draw(seconds)["four"], start.pictures["four"].level) == (shows, Level.DUTY_20)
