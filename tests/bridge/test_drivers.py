"""How a driver is chosen, on stand-ins for a Pi's sysfs and libraries. See also tests/kernel."""

import itertools
import re
import struct
import sys
import types
import uuid
from unittest import mock

import pytest

from scd_bridge.bus import (
    BusNotYetError,
    advice,
    device_tree,
    drivers,
    gpiod_lines,
    sharing,
    spi,
    spi_devices,
)
from scd_bridge.bus.drivers import check_driver, choose_driver, driver_warnings, open_bus
from scd_bridge.cli import wiring_test
from scd_bridge.config import runtime
from scd_bridge.errors import BusError
from tests.core.bench import configure


def put(path, value):
    path.parent.mkdir(parents=True, exist_ok=True)
    text = isinstance(value, str)
    path.write_bytes(f"{value}\0".encode() if text else struct.pack(f">{len(value)}I", *value))


@pytest.fixture(params=["host", "container"])
def tree(request, tmp_path, monkeypatch):
    """The device tree. A container has it elsewhere, and the links in its sysfs are broken."""
    monkeypatch.setattr(device_tree, "SYS", tmp_path)
    monkeypatch.setattr(device_tree, "CONTAINER_TREE", tmp_path / "device-tree")
    return tmp_path / ("firmware/devicetree/base" if request.param == "host" else "device-tree")


@pytest.fixture(autouse=True)
def add_spi(tmp_path, tree, monkeypatch):
    """Enables a bus in the device tree, and gives the function by which the kernel starts it."""
    monkeypatch.setattr(drivers, "_waiting_since", {})

    def link(device, node):
        (tmp_path / "class" / device / "device").mkdir(parents=True)
        target = tmp_path / "firmware/devicetree/base" / node.relative_to(tree)
        (tmp_path / "class" / device / "device/of_node").symlink_to(target)

    def add(bus, pins, started=True, group=None):
        controller = tree / f"soc/spi@{bus}"
        put(tree / f"aliases/spi{bus}", f"/soc/spi@{bus}")
        cells = [cell for pin in pins for cell in ((0,) if pin is None else (7, pin, 1))]
        put(controller / "cs-gpios", cells)
        for index in range(len(pins)):
            put(controller / f"spidev@{index}/reg", [index])
            put(controller / f"spidev@{index}/compatible", "spidev")
        if group:
            put(tree / "__symbols__/gpio", "/soc/gpio")
            put(tree / "soc/gpio/group/phandle", [9])
            put(tree / "soc/gpio/group" / group[0], group[1])
            put(controller / "pinctrl-0", [9])

        def start():
            link(f"spi_master/spi{bus}", controller)
            for index in range(len(pins)):
                link(f"spidev/spidev{bus}.{index}", controller / f"spidev@{index}")

        return start() if started else start

    return add


@pytest.fixture
def libraries(monkeypatch):
    def install(gpiod=False, **gpio):
        def find_chip(label):
            if not gpiod:
                raise BusError("gpiod is not installed")

        monkeypatch.setattr(gpiod_lines, "find_chip", find_chip)
        monkeypatch.setattr(gpiod_lines, "check_free", lambda path, pins: None)
        monkeypatch.setattr(gpiod_lines, "outputs", lambda path, pins: [])
        if gpio:
            # This is a board whose pins no other test holds.
            gpio["RPI_INFO"] = gpio.get("RPI_INFO", {}) | {"REVISION": uuid.uuid4().hex}
            module = types.SimpleNamespace(
                BCM=11, OUT=0, IN=1, setwarnings=bool, setmode=int, **gpio
            )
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
def test_rpi_gpio_failures_name_their_fix(libraries, failure, says):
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


def test_auto_waits_for_a_promised_bus_and_then_takes_it(add_spi, libraries):
    libraries(gpiod=True)
    start = add_spi(0, [8, 7], started=False)
    with pytest.raises(BusNotYetError, match="SPI0 is enabled, but the kernel has not started it"):
        choose_driver(config())
    with pytest.raises(BusNotYetError):
        open_bus(config(), "spi")
    assert choose_driver(config(5, "data = 17\nclock = 27")).driver == "gpiod"
    start()
    assert choose_driver(config()).driver == "spi"


@pytest.mark.parametrize(
    ("mode", "age", "waits"), [(0o600, 1, True), (0o600, 3600, False), (0o660, 1, False)]
)
def test_a_device_that_udev_has_yet_to_hand_over_is_late_and_not_forbidden(
    tmp_path, monkeypatch, mode, age, waits
):
    device = tmp_path / "spidev0.0"
    device.touch()
    device.chmod(mode)
    monkeypatch.setattr(spi, "find_devices", lambda *_: {8: str(device)})
    monkeypatch.setattr(spi.os, "access", lambda *_, **__: False)  # root may open anything
    monkeypatch.setattr(spi.time, "time", lambda: device.stat().st_ctime + age)
    with pytest.raises(BusError, match="udev" if waits else "usermod -aG spi") as caught:
        check_driver(config(), "spi")
    assert isinstance(caught.value, BusNotYetError) == waits


@pytest.mark.parametrize("looks", [1, 2])
def test_auto_takes_a_bus_that_starts_while_it_looks(add_spi, libraries, monkeypatch, looks):
    libraries(gpiod=True)
    start, controllers = add_spi(0, [8, 7], started=False), device_tree.controllers
    calls = itertools.count(1)

    def racing(bus):
        if next(calls) == looks:
            start()
        return controllers(bus)

    for module in (device_tree, sharing):
        monkeypatch.setattr(module, "controllers", racing)
    assert choose_driver(config()).driver == "spi"


def test_auto_does_without_a_bus_that_never_comes(add_spi, libraries, monkeypatch):
    libraries(gpiod=True)
    add_spi(0, [8, 7], started=False)
    monkeypatch.setattr(drivers, "SPI_WAIT_SECONDS", 0)
    choice = choose_driver(config())
    assert choice.driver == "gpiod"
    assert "has not started it" in choice.why


def test_a_bit_banged_bus_sets_its_pins_again_and_notices_a_late_spi_bus(add_spi, libraries):
    set_up = []
    libraries(setup=lambda pin, *_, **__: set_up.append(pin), output=lambda *_: None)
    start = add_spi(0, [8, 7], started=False)
    bus = open_bus(config(5), "rpi-gpio")
    bus.write(5, b"\xc0")
    assert set_up == [5, 11, 10] * 2
    start()
    with pytest.raises(BusError, match="has started SPI0, which took the pins"):
        bus.write(5, b"\xc0")


@pytest.mark.parametrize(
    ("bus", "group", "load", "wires", "driver", "says"),
    [
        (0, None, 5, "", "gpiod", "GPIO10 and GPIO11 from SPI0.*'scd-bridge overlay'"),
        (0, None, 8, "", "rpi-gpio", "GPIO8, GPIO10 and GPIO11 from SPI0"),
        (0, ("brcm,pins", [9, 10, 11]), 8, "reset = 9", "spi", "GPIO9 from SPI0"),
        (3, ("pins", "gpio5\0gpio6"), 5, "", "gpiod", "GPIO5 from SPI3.*other pins"),
    ],
)
def test_no_pin_is_taken_from_spi_in_silence(add_spi, bus, group, load, wires, driver, says):
    add_spi(bus, [8, 7], group=group)
    [warning] = driver_warnings(config(load, wires), driver)
    assert re.search(says, warning)
    assert driver_warnings(config(22, "data = 17\nclock = 27"), driver) == []


@pytest.mark.parametrize(
    ("load", "says"), [([8, 7], 'use driver = "spi"'), ([8, 7, 5], "'scd-bridge overlay'")]
)
def test_a_busy_chip_select_names_the_fix_that_fits(add_spi, libraries, load, says):
    libraries(gpiod=True)
    add_spi(0, [8, 7])
    with pytest.raises(BusError, match=f"GPIO7 is busy, held by SPI0 .*{says}"):
        check_driver(config(load), "gpiod")


def test_auto_passes_over_an_rpi_gpio_that_may_not_reach_the_registers(libraries):
    def gpio_function(pin):
        raise RuntimeError("No access to /dev/mem.  Try running as root!")

    libraries(gpiod=True, gpio_function=gpio_function, **PI_4)
    assert choose_driver(config(5)).driver == "gpiod"


def test_spi_is_refused_when_the_registers_show_that_it_lost_a_pin(add_spi, libraries):
    add_spi(0, [8, 7])
    functions = {10: 41, 11: 41}
    libraries(gpio_function=functions.get, **PI_4)
    check_driver(config(), "spi")
    functions[11] = 0
    with pytest.raises(BusError, match=r"SPI has lost GPIO11 .* reboot"):
        open_bus(config(), "spi")


def test_an_open_spi_bus_notices_that_another_program_took_a_pin(libraries, monkeypatch, tmp_path):
    functions, now = {10: 41, 11: 41}, 0
    libraries(gpio_function=functions.get, **PI_4)
    (tmp_path / "spidev").touch()
    monkeypatch.setattr(spi, "find_devices", lambda *_: {8: tmp_path / "spidev"})
    monkeypatch.setattr(spi, "fcntl", mock.MagicMock())
    monkeypatch.setattr(spi, "time", types.SimpleNamespace(monotonic=lambda: now))
    bus = open_bus(config(8), "spi")
    bus.write(8, b"\xc0")
    functions[10], now = 1, 5
    with pytest.raises(BusError, match="SPI has lost GPIO10"):
        bus.write(8, b"\xc0")
    bus.close()


@pytest.mark.parametrize("load", [8, 5], ids=["spi", "rpi-gpio"])
@pytest.mark.parametrize("place", runtime.Runtime)
def test_the_meter_holds_no_pin_of_an_enabled_spi_bus(
    add_spi, libraries, monkeypatch, tmp_path, capsys, load, place
):
    add_spi(0, [8, 7])
    claimed = []
    libraries(
        setup=lambda pin, *_, **__: claimed.append(pin),
        output=lambda *_: None,
        gpio_function=lambda _: 41,
        **PI_4,
    )
    (tmp_path / "spidev").touch()
    monkeypatch.setattr(spi, "find_devices", lambda *_: {8: tmp_path / "spidev"})
    monkeypatch.setattr(spi, "fcntl", mock.MagicMock())
    monkeypatch.setattr(runtime, "current", place)
    monkeypatch.setattr(wiring_test, "on_stop_signals", lambda stop: None)
    assert wiring_test.run_wiring_test(config(load), meter=True, once=True, seconds=0.001) == 1
    said = capsys.readouterr().out
    assert "Step 7. No line is held, since SPI is enabled" in said
    assert "put # before dtparam=spi=on" in said
    assert "Step 8" not in said
    assert claimed == ([] if load == 8 else [5, 11, 10])  # only those that `run` also takes


def test_every_transfer_has_a_receive_buffer(monkeypatch, tmp_path):
    (tmp_path / "spidev").touch()
    calls = []
    monkeypatch.setattr(spi, "find_devices", lambda *_: {8: tmp_path / "spidev"})
    monkeypatch.setattr(spi.fcntl, "ioctl", lambda *call: calls.append(call))
    bus = spi.SpiBus(config().bus, [8])
    bus.write(8, bytes(32))
    bus.close()
    transfers = list(struct.iter_unpack("=QQIIHBB4x", calls[-1][2]))
    assert len({address for one in transfers for address in one[:2]} - {0}) == 64
    assert {one[4] for one in transfers} == {1}


@pytest.mark.parametrize("module", ["4", "5"])
def test_a_yellow_keeps_the_pins_of_its_radio(tree, libraries, module):
    libraries(gpiod=True)
    put(tree / "compatible", f"raspberrypi,{module}-compute-module-ha-yellow\0brcm,bcm2711")
    with pytest.raises(BusError, match=r"Yellow.* Zigbee radio.* for load, data, clock$"):
        choose_driver(config())
    with pytest.raises(BusError, match=r"Yellow.* for reset$"):
        open_bus(config(4, "data = 2\nclock = 3\nreset = 9"), "gpiod")
    assert choose_driver(config(4, "data = 2\nclock = 3")).driver == "gpiod"
    open_bus(config(), "simulated")


@pytest.mark.parametrize("selects", [None, [8, 7]], ids=["SPI off", "SPI on"])
def test_the_apps_advice_needs_no_shell_and_no_file(add_spi, libraries, monkeypatch, selects):
    monkeypatch.setattr(runtime, "current", runtime.Runtime.APP)
    libraries(gpiod=True)
    if selects:
        add_spi(0, selects)
    said = [
        str(advice.no_permission("/dev/gpiochip0", "gpio")),
        str(advice.busy_pin(5, "a kernel driver")),
        str(advice.busy_pin(8, "spi0 CS0")),
        str(advice.not_started("SPI0")),
        advice.stop_other_bridge(),
    ]
    for driver, load in itertools.product(("auto", "spi", "gpiod", "rpi-gpio"), (8, 5, [8, 5])):
        settings = config(load, f'driver = "{driver}"')
        try:
            choice = choose_driver(settings)
            said += [choice.why, *driver_warnings(settings, choice.driver)]
            check_driver(settings, choice.driver)
        except BusError as error:
            said.append(str(error))
    for text in said:
        assert not re.search(r"sudo|systemctl|raspi-config|dmesg|pip |scd-bridge|\[| = \"", text)
