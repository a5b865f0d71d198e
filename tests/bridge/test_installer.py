"""The installer under a temporary root, with real pip and dtc. tests/pi has it under systemd."""

import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from rig.mosquitto import Mosquitto
from rig.process import free_port, wait_for
from rig.release import released_tree
from scd_bridge.cli.installer import config_txt, environment, system
from scd_bridge.cli.installer.boot import plan_boot
from scd_bridge.cli.installer.config_txt import OVERLAY, STOCK_SPI
from scd_bridge.config.reader import load_config, parse_config
from tests.bridge.test_drivers import put

PROJECT = Path(__file__).parents[2]
CONFIG_TXT = "# caf\xe9\n#dtparam=spi=on\n[cm4]\notg_mode=1\n".encode("latin-1")
SIMULATED = ("--host", "127.0.0.1", "--skip-broker", "--part", "SCD5583A", "--driver", "simulated")
LAUNCH = """import sys, pathlib
from scd_bridge.cli.installer import main
sys.exit(main(sys.argv[2:], pathlib.Path(sys.argv[1])))"""
WITH_SYS = """import sys, pathlib
sys.path += map(str, pathlib.Path(sys.argv[1]).glob("opt/*/lib/*/site-packages"))
from scd_bridge.bus import device_tree
device_tree.SYS = pathlib.Path(sys.argv[1], "sys")
"""
# Notes whether the service runs. With a file `fails`, a start spoils the state and fails.
SYSTEMCTL = """#!/bin/sh
cd "$(dirname "$0")"
case $1 in
is-active) test -e active ;;
is-enabled) test -e enabled ;;
enable) touch enabled ;;
disable) rm -f enabled active ;;
stop) rm -f active ;;
show) echo 7 ;;
start) if rm fails; then echo spoilt >../var/lib/private/scd-bridge/state.json; exit 1; fi
    touch active ;;
esac
"""


class Machine(system.Paths):
    def __init__(self, root):
        (root / "boot/firmware/overlays").mkdir(parents=True)
        (root / "boot/firmware/config.txt").write_bytes(CONFIG_TXT)
        super().__init__(root)
        self.root, self.tools, self.home = root, root / "tools", root / "home"
        for folder in (self.systemd, self.tools, self.home):
            folder.mkdir(parents=True)
        for name, text in (("systemctl", SYSTEMCTL), ("journalctl", ""), ("apt-get", "exit 1")):
            (self.tools / name).write_text(text if "#!" in text else f"#!/bin/sh\n{text}\n")
            (self.tools / name).chmod(0o755)

    def install(self, *words, status=0, answers="", source=PROJECT, with_sys=False):
        launch = WITH_SYS + LAUNCH if with_sys else LAUNCH
        python = Path(sys.executable).resolve()
        done = subprocess.run(
            [python, "-B", "-P", "-S", "-c", launch, self.root, *map(str, words)],
            env=os.environ
            | {"PYTHONPATH": f"{source}/bridge", "PATH": f"{self.tools}:{os.environ['PATH']}"},
            cwd=self.home,
            input=answers,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        assert (done.returncode, "\nTraceback" in done.stdout) == (status, False), done.stdout
        return done.stdout

    @property
    def running(self):
        return (self.tools / "active").exists()

    def files(self):
        paths = (path for path in self.root.rglob("*") if path.is_file())
        return {path: path.read_bytes() for path in paths if path.suffix != ".pyc"}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """An environment, as a run that stopped at a mistake leaves it for the next."""
    machine = Machine(tmp_path_factory.mktemp("built"))
    assert "--part must be one of" in machine.install(
        "--host", "127.0.0.1", "--part", "x", status=1
    )
    return machine.new_environment


@pytest.fixture
def machine(tmp_path, built):
    made = Machine(tmp_path / "root")
    shutil.copytree(built, made.new_environment, symlinks=True, copy_function=os.link)
    return made


def test_it_asks_names_a_wrong_broker_and_asks_again(machine, broker):
    answers = ["127.0.0.1", "", free_port(), "", "SCD5583A", *[""] * 7, "yes"]
    answers += ["yes", "", "", broker.port, ""]
    said = machine.install(answers="".join(f"{answer}\n" for answer in answers))
    assert "That did not work: cannot reach the broker at 127.0.0.1" in said
    config = load_config(machine.config, {})
    assert (config.mqtt.port, config.mqtt.discovery) == (broker.port, True)
    assert machine.config.stat().st_mode & 0o777 == 0o600
    assert "+ dtparam=spi=on" in said
    assert said.endswith("sudo reboot\n")
    assert (machine.running, (machine.state / "greet").exists()) == (False, True)


def test_a_refused_login_changes_nothing(machine, tmp_path):
    before = machine.files()
    with Mosquitto(tmp_path, "allow_anonymous false") as broker:
        flags = ("--host", "127.0.0.1", "--port", broker.port, "--part", "SCD5583A")
        assert "set username and password" in machine.install(*flags, status=1)
    assert machine.files() == before


def test_a_second_run_changes_nothing_and_remove_leaves_the_configuration(machine, broker):
    fresh = {path for path in machine.files() if machine.new_environment not in path.parents}
    flags = ("--host", "127.0.0.1", "--port", broker.port, "--part", "SCD5583A", "--load", "8,7,5")
    machine.install(*flags)
    assert machine.overlay.read_bytes().startswith(b"\xd0\x0d\xfe\xed")
    assert machine.config_txt_copy.read_bytes() == CONFIG_TXT
    once = machine.files()
    said = machine.install(*flags)
    assert "are not used; --force" in said
    assert said.endswith("sudo reboot\n")
    assert machine.files() == once

    machine.install("--remove")
    assert set(machine.files()) == fresh | {machine.config}
    assert machine.config_txt.read_bytes() == CONFIG_TXT
    assert not machine.command.is_symlink()
    machine.install("--remove")


def test_a_driver_that_cannot_work_is_named_before_any_change(machine):
    before = machine.files()
    said = machine.install(*SIMULATED, "--driver", "spi", "--data", "17", status=1)
    assert "are not an SPI bus's data and clock" in said
    assert machine.files() == before


@pytest.mark.parametrize("words", [SIMULATED, ["--remove"]])
def test_the_users_files_in_its_folder_are_not_deleted(machine, words):
    system.write(machine.environment / "mqtt-password", b"pw")
    before = machine.files()
    assert "it also has mqtt-password; move that elsewhere" in machine.install(*words, status=1)
    assert machine.files() == before


def test_remove_clears_the_topics_of_an_install_by_hand(machine, broker, probe):
    machine.install(*SIMULATED, "--port", broker.port, "--id", "hall")
    moved = machine.config.rename(machine.home / "mine.toml")
    machine.unit.write_text(machine.unit.read_text().replace(str(machine.config), str(moved)))
    probe.send("scd/hall/status", "offline", retain=True)
    wait_for(lambda: probe.latest.get("scd/hall/status") == b"offline")
    assert f"is kept in {moved}" in machine.install("--remove")
    wait_for(lambda: probe.latest.get("scd/hall/status") == b"")


def test_new_answers_keep_the_id_or_say_how_to_clear_the_old_one(machine):
    machine.install(*SIMULATED, "--id", "hall")
    assert "Set discovery = true under [mqtt]" in machine.install("--discovery", "--skip-broker")
    assert "forget" not in machine.install(*SIMULATED, "--force", "--discovery")
    assert load_config(machine.config, {}).id == "hall"
    said = machine.install(*SIMULATED, "--force", "--id", "attic")
    old = Path(re.search("forget --config (.*)", said)[1])
    assert load_config(old, {}).id == "hall"


def test_a_file_whose_broker_is_away_does_not_replace_the_configuration(machine):
    machine.install(*SIMULATED, "--port", free_port())
    other = machine.home / "other.toml"
    other.write_text(machine.config.read_text() + "# other")
    before = machine.files()
    assert "cannot reach the broker" in machine.install("--config", other, status=1)
    assert machine.files() == before


def test_a_file_with_buttons_and_no_broker_is_installed_and_a_bad_page_is_not(machine):
    file = machine.home / "mine.toml"
    settings = f'[mqtt]\nenabled = false\nport = {free_port()}\n[bus]\ndriver = "simulated"\n'
    settings += '[displays.a]\npart = "SCD5583A"\nload = 8\n[buttons.desk]\npin = 17\n'
    file.write_text(settings + "[displays.a.pages.b]\ncolck = true\n")
    before = machine.files()
    said = machine.install("--config", file, status=1)
    assert "colck" in said
    assert "Writing" not in said
    assert machine.files() == before

    file.write_text(settings)
    said = machine.install("--config", file)
    assert "broker" not in said.replace(str(machine.root), "")
    assert "goes to" not in said
    assert machine.running
    assert list(machine.environment.glob("lib/*/site-packages/gpiod"))


@pytest.mark.parametrize(("pin", "line"), [(17, STOCK_SPI), (9, OVERLAY), (7, OVERLAY)])
def test_spi_is_enabled_so_that_it_leaves_a_buttons_pin_free(tmp_path, pin, line):
    machine = Machine(tmp_path)
    raw = f'[displays.a]\npart = "SCD5583A"\nload = 8\n[buttons.desk]\npin = {pin}'.encode()
    plan = plan_boot(parse_config(raw, machine.config, {}), machine, asking=False)
    assert line.encode() in plan.files[machine.config_txt].splitlines()


def test_no_reboot_is_asked_for_if_the_buttons_could_not_be_read_after_it(machine):
    file = machine.home / "mine.toml"
    display = '[displays.a]\npart = "SCD5583A"\nload = 8\n'
    file.write_text(f'[bus]\nchip = "no-such-chip"\n{display}[buttons.desk]\npin = 17\n')
    before = machine.files()
    said = machine.install("--config", file, "--skip-broker", status=1)
    assert re.search("7: the button 'desk' cannot be read", said)
    assert machine.files() == before


@pytest.mark.parametrize(
    ("second_device", "words", "error"),
    [
        ("microchip,mcp2515", ["--load", "7"], "GPIO7 is the chip select of another device"),
        ("spidev", ["--load", "7", "--driver", "gpiod"], "turn SPI off"),
    ],
)
def test_no_reboot_is_asked_for_that_would_leave_a_pin_busy(machine, second_device, words, error):
    machine.config_txt.write_text("dtparam=spi=on\n")
    machine.overlay.write_bytes(b"from an earlier wiring")
    tree = machine.root / "sys/firmware/devicetree/base"
    bus = tree / "soc/spi@0"
    put(tree / "aliases/spi0", "/soc/spi@0")
    put(bus / "cs-gpios", [7, 8, 1, 7, 7, 1])
    started = {"spi_master/spi0": bus}
    for number, kind in enumerate(("spidev", second_device)):
        put(bus / f"device@{number}/reg", [number])
        put(bus / f"device@{number}/compatible", kind)
        if kind == "spidev":
            started[f"spidev/spidev0.{number}"] = bus / f"device@{number}"
    for name, node in started.items():
        (device := machine.root / "sys/class" / name / "device").mkdir(parents=True)
        (device / "of_node").symlink_to(node)
    before = machine.files()
    assert error in machine.install(*SIMULATED[:5], *words, status=1, with_sys=True)
    assert machine.files() == before


@pytest.mark.parametrize(
    ("typed", "agreed"), [("\n", True), ("cancel\nno\n", False), ("q\nY\n", True), ("q\n", False)]
)
def test_only_a_clear_yes_changes_config_txt(monkeypatch, typed, agreed):
    monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
    assert system.confirm("Make it") is agreed


@pytest.mark.parametrize("fault", ["pip", "import", "start"])
def test_a_failed_upgrade_leaves_all_as_it_was(machine, tmp_path, fault):
    assert "no reboot is needed" in machine.install(*SIMULATED)
    (machine.state / "state.json").write_text("saved")
    before = machine.files()
    source = tmp_path / "source"
    shutil.copytree(PROJECT / "bridge", source / "bridge")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(PROJECT / name, source)
    if fault == "start":
        (machine.tools / "fails").touch()
    spoilt = {"pip": "pyproject.toml", "import": "bridge/scd_bridge/__main__.py"}
    (source / spoilt.get(fault, "bridge/scd_bridge/py.typed")).write_text("(")
    machine.install(*SIMULATED, "--force", "--name", "Other", source=source, status=1)
    assert machine.files() == before
    assert machine.running


def test_an_install_by_the_released_manual_is_taken_over(tmp_path):
    machine = Machine(tmp_path)
    subprocess.run([Path(sys.executable).resolve(), "-m", "venv", machine.environment], check=True)
    pip = [machine.environment / "bin/pip", "install", "-q", f"{released_tree()}[gpiod]"]
    subprocess.run(pip, check=True)
    old = machine.home / "100% mine/scd-bridge.toml"
    old.parent.mkdir()
    old.with_name("secret").write_text("pw\n")
    old.write_text(
        f'[mqtt]\nport = {free_port()}\nusername = "me"\npassword_file = "secret" # mine\n'
        '[bus]\ndriver = "simulated"\n[displays.a]\npart = "SCD5583A"\nload = 8\n'
    )
    words = [machine.environment / "bin/scd-bridge", "install", "--print", "--config", old]
    system.write(machine.unit, subprocess.check_output(words))
    system.write(machine.state / "state.json", b"saved")

    assert "Going on, although cannot reach the broker" in machine.install()
    assert old.resolve() == machine.config
    assert load_config(machine.config, {}).mqtt.password.value == "pw"
    assert "# mine" in machine.config.read_text()
    assert f"config.toml:{machine.config}\n" in machine.unit.read_text()
    assert [path.name for path in machine.state.iterdir()] == ["state.json"]
    assert "--discovery" in subprocess.check_output([machine.command, "init", "-h"], text=True)
    assert [path.name for path in machine.environment.parent.iterdir()] == ["scd-bridge"]


@pytest.mark.parametrize(
    ("printed", "compiles"),
    [
        ("ERROR: No matching distribution found for msgspec>=0.19", True),
        ("ERROR: No matching distribution found for hatchling>=1.27", False),
        ("Retrying after connection broken by X\nNo matching distribution found for gpiod", False),
    ],
)
def test_a_compiler_is_installed_only_where_no_wheel_fits(tmp_path, monkeypatch, printed, compiles):
    def attempt(*words):
        (tmp_path / "opt/scd-bridge.new").mkdir(parents=True, exist_ok=True)
        return "--only-binary" not in words, printed

    installed = []
    monkeypatch.setattr(system, "attempt", attempt)
    monkeypatch.setattr(system, "apt_install", lambda *packages: installed.extend(packages))
    monkeypatch.setattr(shutil, "which", lambda name: None)
    prepare = environment.Environment(system.Paths(tmp_path), PROJECT).prepare
    if compiles:
        prepare()
    else:
        with pytest.raises(system.ScdError, match="check the network"):
            prepare()
    assert ("gcc" in installed) == compiles


@pytest.mark.parametrize("text", ["", "a=1", "[pi5]\ndtparam=spi=on\n", "a=1\r\n[cm4]\r\nb=2\r\n"])
def test_config_txt_gets_one_line_for_every_model_and_is_given_back_whole(text):
    changed = text
    for line in (STOCK_SPI, STOCK_SPI, OVERLAY, OVERLAY, STOCK_SPI):
        changed = config_txt.with_line(changed, line)
        assert [one for one in config_txt.settings(changed) if one.startswith("dt")] == [line]
    assert config_txt.without_our_lines(changed) == text


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("dtparam=spi=on\n", STOCK_SPI),
        ("dtparam=audio=on,spi=on\n", STOCK_SPI),
        ("[cm4]\n\n[all]\ndtoverlay=scd-display\n", OVERLAY),
    ],
)
def test_a_line_that_the_user_wrote_is_not_written_again(text, line):
    assert config_txt.with_line(text, line) == text


def test_spi_that_was_turned_off_is_turned_on_again():
    turned_off = config_txt.with_line("", STOCK_SPI).replace("=on", "=off")
    for text in (turned_off, "dtparam=spi=on\ndtparam=spi=off\n"):
        assert config_txt.settings(config_txt.with_line(text, STOCK_SPI))[-1] == STOCK_SPI


def test_lines_after_ours_still_hold_for_every_model_once_ours_are_gone():
    text = config_txt.with_line("[cm4]\n", OVERLAY) + "dtparam=i2c_arm=on\n"
    assert config_txt.settings(config_txt.without_our_lines(text)) == ["dtparam=i2c_arm=on"]


def test_the_users_sections_among_our_lines_stay():
    mine = "[pi5]\ndtoverlay=nospi10\n[all]\ndtoverlay=w1-gpio\n"
    ours = config_txt.with_line("a=1\n", STOCK_SPI)
    for text in (ours.replace("# End", f"{mine}# End"), ours[: ours.index("# End")] + mine):
        for changed in (text, config_txt.with_line(text, OVERLAY)):
            bare = config_txt.without_our_lines(changed)
            assert mine in bare
            assert config_txt.settings(bare) == ["a=1", "dtoverlay=w1-gpio"]


def test_the_script_runs_on_the_systems_python():
    assert "--remove" in subprocess.check_output([PROJECT / "scripts/install", "--help"], text=True)
