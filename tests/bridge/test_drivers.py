"""How a driver is chosen, on stand-ins for a Pi's sysfs and libraries. See also tests/kernel."""

import struct
import sys
import types

import pytest

from scd_bridge.bus import gpiod_lines, spi_devices
from scd_bridge.bus.drivers import choose_driver, open_bus
from scd_bridge.errors import BusError
from tests.core.bench import configure


@pytest.fixture(autouse=True)
def add_spi(tmp_path, monkeypatch):
    monkeypatch.setattr(spi_devices, "SPIDEV_CLASS", tmp_path / "class")

    def add(bus, pins):
        controller = tmp_path / f"spi@{bus}"
        for index in range(len(pins)):
            node = controller / f"spidev@{index}"
            node.mkdir(parents=True)
            (node / "reg").write_bytes(struct.pack(">I", index))
            device = tmp_path / f"class/spidev{bus}.{index}/device"
            device.mkdir(parents=True)
            (device / "of_node").symlink_to(node)
        cells = [cell for pin in pins for cell in ((0,) if pin is None else (7, pin, 1))]
        (controller / "cs-gpios").write_bytes(struct.pack(f">{len(cells)}I", *cells))

    return add


@pytest.fixture
def libraries(monkeypatch):
    def install(gpiod=False, **gpio):
        def find_chip(label):
            if not gpiod:
                raise BusError("gpiod is not installed")

        monkeypatch.setattr(gpiod_lines, "find_chip", find_chip)
        if gpio:
            module = types.SimpleNamespace(BCM=11, OUT=0, setwarnings=bool, setmode=int, **gpio)
            monkeypatch.setitem(sys.modules, "RPi", types.SimpleNamespace(GPIO=module))
            monkeypatch.setitem(sys.modules, "RPi.GPIO", module)

    return install


def config(load="[7, 8]", bus=""):
    return configure(f'part = "SCD5583A"\nload = {load}', bus)


def test_each_pin_finds_its_device(add_spi):
    add_spi(10, [7])  # a Pi 5's boot flash, on another GPIO controller
    add_spi(0, [8, None, 7])
    add_spi(1, [18])
    assert spi_devices.find_devices(config().bus, [7, 8]) == {
        7: "/dev/spidev0.2",
        8: "/dev/spidev0.0",
    }


@pytest.mark.parametrize(
    ("pins", "load", "bus", "says"),
    [
        ([], 8, "", "SPI is not enabled .* 'sudo raspi-config nonint do_spi 0'"),
        ([], 5, "", "SPI is not enabled .* 'scd-bridge overlay'"),
        (
            [8, 7],
            5,
            "",
            "GPIO5 is not an SPI chip select .* has GPIO8, GPIO7; run 'scd-bridge overlay'",
        ),
        ([8, 7], 8, "data = 17", "wire data = 10 and clock = 11"),
        ([], 8, "data = 17", "wire data = 10 and clock = 11"),
    ],
)
def test_spi_refuses_a_device_tree_that_disagrees(add_spi, pins, load, bus, says):
    if pins:
        add_spi(0, pins)
    with pytest.raises(BusError, match=says):
        open_bus(config(load, bus), "spi")


PI_4 = {"RPI_INFO": {"PROCESSOR": "BCM2711"}}


@pytest.mark.parametrize(
    ("load", "installed", "driver"),
    [
        (8, {"gpiod": True, **PI_4}, "spi"),
        (5, {"gpiod": True, **PI_4}, "rpi-gpio"),
        (5, {"gpiod": True, "RPI_INFO": {"PROCESSOR": "BCM2712"}}, "gpiod"),
        (5, {"gpiod": True, "lgpio": 1, **PI_4}, "gpiod"),
        (5, {"lgpio": 1, **PI_4}, "rpi-gpio"),
        (5, {"gpiod": True}, "gpiod"),
    ],
)
def test_auto_picks_the_fastest_that_fits_and_says_why(add_spi, libraries, load, installed, driver):
    add_spi(0, [8, 7])
    libraries(**installed)
    choice = choose_driver(config(load))
    assert choice.driver == driver
    assert ("GPIO5 is not an SPI chip select" in choice.why) == (driver != "spi")


def test_auto_never_falls_back_to_simulated(libraries):
    libraries()
    with pytest.raises(
        BusError, match=r"no driver fits: .*SPI is not enabled.*gpiod is not installed"
    ):
        choose_driver(config())


@pytest.mark.parametrize(
    ("failure", "says"),
    [
        ("No access to /dev/mem.  Try running as root!", "usermod -aG gpio"),
        ("GPIO busy", "GPIO7 is busy"),
        ("Cannot determine SOC peripheral base address", 'on a Pi 5 use driver = "gpiod"'),
    ],
)
def test_rpi_gpio_failures_name_their_mend(libraries, failure, says):
    def setup(*_, **__):
        raise RuntimeError(failure)

    libraries(setup=setup)
    with pytest.raises(BusError, match=says):
        open_bus(config(), "rpi-gpio")


@pytest.mark.parametrize("module", [None, types.SimpleNamespace()])
def test_a_missing_or_old_gpiod_names_the_command(monkeypatch, module):
    monkeypatch.setitem(sys.modules, "gpiod", module)
    with pytest.raises(BusError, match="-m pip install 'gpiod>=2'"):
        open_bus(config(), "gpiod")
