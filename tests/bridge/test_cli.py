"""The commands, as a user runs them."""

import os
import pty
import select
import subprocess
import sys

import pytest

from rig.bridge import ONE_DISPLAY, Bridge
from rig.process import Process, wait_for
from scd_bridge import __version__
from scd_bridge.cli import arguments, main
from scd_bridge.config.reader import load_config
from tests.bridge.helpers import command


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_version():
    assert command("--version").stdout == f"scd-bridge {__version__}\n"


def test_init_from_flags_then_check(tmp_path):
    flags = "--id hall --host 127.0.0.1 --part scd5583a SCDQ5541P --load GPIO8,5 --reset 25"
    done = command("init", *flags.split(), "--name", 'The "hall" \\ Küche')
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "scd-bridge.toml").stat().st_mode & 0o777 == 0o600
    checked = command("check").stdout
    assert 'status, "The "hall" \\ Küche": 12 characters, left to right' in checked
    assert "scd/hall/status/set/text" in checked
    for output in (done.stdout, checked):
        rows = {" ".join(line.split()) for line in output.splitlines()}
        assert {"DATA 27 GPIO10 (header pin 19)", "SDCLK 3 GPIO11 (header pin 23)"} <= rows
        assert "RST 13 GPIO25 (header pin 22)" in rows


def test_init_gives_only_advice_that_applies(monkeypatch):
    answers = "127.0.0.1\n\n\n\n\nSCD5583A\n"
    on_a_pi = command("init", input=answers).stdout
    assert "A part number is needed" in on_a_pi
    assert "Wiring." in on_a_pi
    assert "scd-bridge wiring-test" in on_a_pi
    monkeypatch.setenv("SCD_CONTAINER", "1")
    on_trial = command("init", "--force", "--driver", "simulated", input=answers).stdout
    assert "Wrote" in on_trial
    assert "Wiring." not in on_trial
    assert "scd-bridge wiring-test" not in on_trial


def test_init_asks_again_for_pins_that_cannot_work(tmp_path):
    wirings = ["8", "", "", "", "10 8", "", "", "", "5 6"]
    done = command("init", input="\n".join(["", "", "", "", "SCD5583A SCD5583A", *wirings]))
    assert done.stdout.count("That cannot work") == 2
    assert "load = [5, 6]" in (tmp_path / "scd-bridge.toml").read_text()


def test_init_asks_and_asks_again(tmp_path):
    answers = [
        "127.0.0.1",
        "",
        "",
        "me",
        'pa"ss',
        "SCD9",
        "SCD55100A scd55100a",
        *[""] * 6,
        "attic",
    ]
    done = command("init", input="\n".join(answers) + "\n", start_new_session=True)
    assert "That must be one of SCD5580A" in done.stdout
    config = load_config(tmp_path / "scd-bridge.toml", {})
    assert (config.id, config.mqtt.password.value) == ("attic", 'pa"ss')
    assert [module.load for module in config.modules] == [8, 7]
    assert 'pa"ss' not in done.stdout
    assert (config.mqtt.discovery, config.offline_icon) == (False, "offline")


@pytest.mark.parametrize(
    ("flags", "answers", "discovery"),
    [
        ("--part SCD5583A", "", False),
        ("--part SCD5583A --discovery", "", True),
        ("", "\n" * 4 + "SCD5583A" + "\n" * 8 + "yes\n", True),
        ("--no-discovery", "\n" * 4 + "SCD5583A" + "\n" * 8 + "yes\n", False),
    ],
)
def test_init_asks_about_discovery_last(tmp_path, flags, answers, discovery):
    command("init", *flags.split(), input=answers)
    assert load_config(tmp_path / "scd-bridge.toml", {}).mqtt.discovery is discovery


def test_commands_find_the_systems_configuration_if_the_folder_has_none(
    tmp_path, monkeypatch, capsys
):
    in_etc = tmp_path / "etc/scd-bridge.toml"
    monkeypatch.setattr(arguments, "SYSTEM_CONFIG", in_etc)
    for name, where in (("system", ["--config", str(in_etc)]), ("local", [])):
        assert main(["init", "--part", "SCD5583A", "--id", name, *where]) == 0
        assert main(["check"]) == 0
        assert f"Bridge   {name}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "says"),
    [
        ("", "required: COMMAND"),
        ("rnu", "invalid choice"),
        ("run --config missing.toml", "make one with 'scd-bridge init'"),
        ("check --config .", "Is a directory"),
        ("run", "RPi.GPIO is not installed; run: "),
        ("show", "TEXT --pattern is required"),
        ("show hi --display staus", "did you mean 'status'?"),
        ("show hi --brightness lots", "--brightness must be a number"),
        ("init --part SCD5583A", "add --force"),
        ("init --config new.toml", "add --part"),
        ("init --config new.toml --part SCD5583A --load 10", "nothing was written, since GPIO10"),
        ("init --config new.toml --part SCD5583A --port x", "--port must be"),
        ("overlay --output no/where.dts", "name another --output"),
        ("forget a/b", "the id must be"),
        ("demo --port 0", "--port must be"),
        ("check --config \x1b[2J", "\\x1b[2J"),
    ],
)
def test_a_mistake_gets_one_sentence(tmp_path, words, says):
    (tmp_path / "scd-bridge.toml").write_text(
        '[bus]\ndriver = "rpi-gpio"\n[displays.status]\npart = "SCD5583A"\nload = 8'
    )
    done = command(*words.split())
    [sentence] = done.stderr.splitlines()
    assert (done.returncode > 0, says in sentence) == (True, True), sentence
    assert not (tmp_path / "new.toml").exists()


def test_show_needs_no_broker_and_leaves_a_long_text_at_its_marked_start(tmp_path):
    bridge = Bridge(tmp_path, port=1)
    done = command("show", "Long enough to scroll", "--config", bridge.config_file, env=bridge.env)
    assert done.returncode == 0, done.stderr
    assert bridge.reads() == "Long enough to …"
    assert len(bridge.board.chips[8].received) > 200  # it scrolled before that
    assert bridge.board.objections == []


def test_show_draws_a_simulated_display():
    command("init", "--part", "SCDQ5541", "--driver", "simulated")
    assert "\n####. ..... ..... .....\n#...# ....." in command("show", "D").stdout


def test_the_pattern_says_what_should_be_seen(tmp_path):
    bridge = Bridge(tmp_path, port=1)
    words = ("show", "--pattern", "--seconds", "0.05", "--config", bridge.config_file)
    printed = command(*words, env=bridge.env).stdout
    assert "status should read P8------P7------" in printed
    assert f"status should read {bridge.reads()}\n" in printed
    assert bridge.reads() == "1234567890ABCDEF"
    assert 0xF8 in bridge.board.chips[7].received


def wiring_test(bridge, *flags, **env):
    words = [sys.executable, "-m", "scd_bridge", "wiring-test", "--config", bridge.config_file]
    return Process([*words, *flags], bridge.pins.with_name("test.log"), bridge.env | env)


def test_the_wiring_test_needs_no_broker_and_leaves_the_state_alone(tmp_path):
    bridge = Bridge(tmp_path, port=1, displays=ONE_DISPLAY + "[buttons.desk]\npin = 17")
    bridge.config.state_file.write_text("not even valid")
    files = set(tmp_path.iterdir())
    words = ("wiring-test", "--once", "--meter", "--seconds", "0.05")
    done = command(*words, "--config", bridge.config_file, env=bridge.env)
    assert (done.returncode, done.stderr) == (0, "")
    assert "desk: from GPIO17 (header pin 11) to ground; press: next, hold: ack" in done.stdout
    assert "Step 16. RST is held low, on GPIO25 (header pin 22)." in done.stdout
    assert (set(tmp_path.iterdir()), bridge.duties()) == (files, {0})
    assert bridge.config.state_file.read_text() == "not even valid"
    # The model knows one part's addresses. It would also object to a LOAD pulse without a byte.
    assert {objection.split()[2] for objection in bridge.board.objections} == {
        f"B{n}" for n in range(10)
    }


def test_the_wiring_test_repeats_and_a_signal_finishes_the_byte_of_a_held_load(tmp_path):
    bridge = Bridge(tmp_path, port=1, displays='[displays.status]\npart = "SCDQ5541"\nload = 8')
    bridge.board.chips[8].ignores_foreign_addresses = True
    heartbeat = tmp_path / "heartbeat"
    test = wiring_test(bridge, "--meter", "--seconds", "0.1", SCD_HEARTBEAT_FILE=str(heartbeat))
    with test:
        wait_for(lambda: (tmp_path / "test.log").read_text().count("Step 1. ") > 1)
        busy = command("show", "Hi", "--config", bridge.config_file, env=bridge.env)
        wait_for(lambda: not bridge.board.levels[8])
        assert test.stop() == 0
    assert "GPIO8 is busy, held by another bridge; run 'sudo systemctl stop" in busy.stderr
    assert (bridge.duties(), bridge.board.objections, heartbeat.exists()) == ({0}, [], True)
    assert list(bridge.board.chips[8].received)[-1] == 0xFF


def test_the_wiring_test_draws_a_simulated_display():
    command("init", "--part", "SCDQ5541", "--driver", "simulated")
    done = command("wiring-test", "--once", "--meter", "--seconds", "0.05")
    assert (done.returncode, done.stderr) == (0, "")
    assert "should read A0-4, in a row\nstatus:\n..#.. .###. " in done.stdout


def test_show_is_refused_while_the_bridge_has_the_pins(bridge):
    done = command("show", "Hi", "--config", bridge.config_file, env=bridge.env)
    assert (done.returncode, "GPIO8 is busy" in done.stderr) == (1, True)
    assert bridge.reads() == ""
    bridge.stop()
    assert command("show", "Hi", "--config", bridge.config_file, env=bridge.env).returncode == 0
    assert bridge.reads() == "Hi"


def test_check_says_when_a_named_driver_cannot_work_here(tmp_path):
    config = tmp_path / "c.toml"
    config.write_text('[bus]\ndriver = "rpi-gpio"\n[displays.a]\npart = "SCD5583A"\nload = 8\n')
    said = command("check", "--config", config).stdout
    assert "rpi-gpio, but on this machine RPi.GPIO is not installed; run:" in said


def test_the_demo_without_a_terminal_plays_its_tour():
    done = command("demo")
    assert done.returncode == 0
    assert done.stderr == ""
    assert done.stdout.count("\n####. .###. .#### ") == 3  # DIS, on the horizontal families
    assert all(part in done.stdout for part in ("SCD55100A", "SCD5583A", "SCDQ5541P", "SCDV5542"))
    assert "-t scd/demo/ten/set/text -m DISPLAYS" in done.stdout
    assert "##### " * 9 in done.stdout  # the lamp test, which comes last


def test_the_demo_in_a_terminal_sends_what_is_typed():
    ours, theirs = pty.openpty()
    words = [sys.executable, "-m", "scd_bridge", "demo"]
    demo = subprocess.Popen(words, stdin=theirs, stdout=theirs, env=os.environ | {"COLUMNS": "200"})
    screen = bytearray()

    def shows(text):
        while select.select([ours], [], [], 0)[0]:
            screen.extend(os.read(ours, 65536))
        return text.encode() in screen

    try:
        wait_for(lambda: shows("Tour: Text"))
        os.write(ours, b"gone\x15it's mx\x7fe\x1b[A\n")
        wait_for(lambda: shows("""set/text -m 'it'"'"'s me'"""))
        os.write(ours, b"/brightness 51\n")
        wait_for(lambda: shows("SCD5583A 20%"))
        os.write(ours, b"/state maybe\n")
        wait_for(lambda: shows("Event: state must be ON or OFF"))
        os.write(ours, b"/quit\n")
        wait_for(lambda: shows("\x1b[?1049l"))
        assert demo.wait(30) == 0
    finally:
        demo.kill()
        os.close(ours)
        os.close(theirs)
