"""Pins that a board needs for itself, and SPI with the device tree hidden. See also tests/pi."""

import sys
import types
from unittest import mock

import pytest
from msgspec.structs import replace

from scd_bridge.bus import BusNotYetError, board, device_tree, drivers, gpiod_lines
from scd_bridge.config.model import ButtonConfig
from scd_bridge.errors import BusError
from tests.bridge.test_drivers import config, put

DISPLAY_OFF_SPI = (4, "data = 2\nclock = 3")


@pytest.fixture(autouse=True)
def lines(tmp_path, monkeypatch):
    """An empty sysfs with no tree, and the lines of a GPIO chip."""
    found = [types.SimpleNamespace(offset=pin, consumer=None, active_low=True) for pin in range(28)]
    gpiod = mock.MagicMock()
    chip = gpiod.Chip.return_value.__enter__.return_value
    chip.get_info.return_value.num_lines, chip.get_line_info = len(found), found.__getitem__
    monkeypatch.setitem(sys.modules, "gpiod", gpiod)
    monkeypatch.setattr(gpiod_lines, "find_chip", lambda label: "the chip")
    monkeypatch.setattr(gpiod_lines, "check_free", lambda path, pins: None)
    monkeypatch.setattr(device_tree, "SYS", tmp_path)
    monkeypatch.setattr(device_tree, "CONTAINER_TREE", tmp_path / "device-tree")
    monkeypatch.setattr(drivers, "_waiting_since", {})
    return found


@pytest.fixture(params=["the Supervisor", "the device tree"])
def run_on(request, tmp_path, monkeypatch):
    if request.param == "the Supervisor":
        return lambda name: monkeypatch.setattr(board, "machine", name)
    return lambda name: put(tmp_path / "device-tree/compatible", f"maker,chip-ha-{name}")


@pytest.fixture
def enable_spi(tmp_path, lines):
    """Enables a bus, and gives the function by which the kernel starts it."""

    def enable(number, selects):
        device = tmp_path / f"bus/platform/devices/fe20400{number}.spi"
        device.mkdir(parents=True)
        (device / "uevent").write_text(f"OF_NAME=spi\nOF_ALIAS_0=spi{number}\n")

        def start():
            for index, pin in enumerate(selects):
                (device / f"spi_master/spi{number}/spi{number}.{index}/driver").mkdir(parents=True)
                (tmp_path / f"class/spidev/spidev{number}.{index}").mkdir(parents=True)
                lines[pin].consumer = f"spi{number} CS{index}"

        return start

    return enable


@pytest.mark.parametrize("driver", ["auto", "spi", "gpiod", "rpi-gpio"])
def test_no_driver_gets_a_greens_pins(run_on, driver):
    run_on("green")
    settings = config(8, f'driver = "{driver}"\nchip = "gpio0"')
    with pytest.raises(BusError, match="Green has no pins"):
        drivers.open_bus(settings, drivers.choose_driver(settings).driver)
    with pytest.raises(BusError, match="Green has no pins"):
        drivers.find_gpio_chip(settings)


def test_a_button_gets_no_pin_of_a_yellows_radio(run_on):
    def with_button(pin):
        return replace(config(*DISPLAY_OFF_SPI), buttons={"desk": ButtonConfig("Desk", pin)})

    run_on("yellow")
    assert drivers.find_gpio_chip(with_button(17)) == "the chip"
    with pytest.raises(BusError, match=r"Zigbee radio.* for the button 'Desk'$"):
        drivers.find_gpio_chip(with_button(9))


def test_without_the_tree_spi_is_off_then_awaited_and_then_used(enable_spi):
    enable_spi(10, [])  # a Pi 5's boot flash
    assert drivers.choose_driver(config()).driver == "gpiod"
    assert drivers.spi_pins(config()) == set()
    start = enable_spi(0, [8, 7])
    with pytest.raises(BusNotYetError):
        drivers.choose_driver(config())
    assert drivers.spi_pins(config()) == {7, 8, 9, 10, 11}
    start()
    assert drivers.choose_driver(config()).driver == "spi"
    with pytest.raises(BusError, match="GPIO8 is busy, held by SPI0"):
        drivers.check_driver(config([8, 5]), "gpiod")


def test_without_the_tree_the_chip_selects_are_those_that_the_kernel_holds(enable_spi, lines):
    enable_spi(0, [5])()
    enable_spi(1, [18])()
    assert drivers.spi_pins(config(*DISPLAY_OFF_SPI)) == {5, 9, 10, 11, 18, 19, 20, 21}
    assert drivers.find_devices(config().bus, [5]) == {5: "/dev/spidev0.0"}
    lines[5].active_low = False
    with pytest.raises(BusError, match="active high"):
        drivers.find_devices(config().bus, [5])
