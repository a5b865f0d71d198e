"""Parts that the measurements share: the programs under test, a publisher, and a result."""

import json
import re
import socket
import struct
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from rig.bridge import STANDIN, spell
from rig.probe import Probe
from rig.process import Process, wait_for
from scd_bridge.bus.simulated import SimulatedBus
from scd_bridge.config.reader import load_config

ROOT = Path(__file__).parent.parent
PYTHON = ROOT / ".venv/benchmark/bin/python"
SIXTEEN_PINS = range(12, 28)  # the LOAD pins of a full bus
LONG_TEXT = ("The_quick_brown_fox_jumps_over_the_lazy_dog." * 24)[:1024]

_PROGRAMS = ROOT / "benchmarks/programs"
_MQTT_IO = """\
mqtt: {{host: 127.0.0.1, port: {port}, topic_prefix: io}}
gpio_modules: [{{name: pi, module: raspberrypi}}]
digital_outputs: [{{name: pin, module: pi, pin: 8}}]
logging: {{version: 1, root: {{level: WARNING}}}}
"""


class Result(NamedTuple):
    """One row of the table."""

    work: str
    target: str
    measured: str
    met: bool


class Write(NamedTuple):
    """Bytes that a bridge sent to one module, and the time of their last edge."""

    load: int
    time: float
    data: bytes


class Publisher:
    """Writes ready-made QoS 0 packets to a socket, so that a client library's time is left out."""

    def __init__(self, port: int) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port))
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.sendall(b"\x10\x0c\x00\x04MQTT\x04\x02\x00\x00\x00\x00")  # CONNECT
        self._socket.recv(4)

    def send(self, topic: str, payload: str) -> float:
        """Publish a short payload, and return the time just before it was sent."""
        body = struct.pack("!H", len(topic)) + topic.encode() + payload.encode()
        high, low = divmod(len(body), 128)
        assert high < 128  # the length must fit in two bytes
        packet = bytes([0x30, *([low | 128, high] if high else [low])]) + body
        before = time.monotonic()
        self._socket.sendall(packet)
        return before


class Program(Process):
    """A program that drives the stand-in pins when a message arrives on its topic."""

    def __init__(
        self, folder: Path, name: str, topic: str, *arguments: str | Path, python: Path = PYTHON
    ) -> None:
        self.name, self.topic = name, topic
        self._pins = folder / f"{name}.pins"
        self._pins.write_bytes(bytes(16))
        env = {"PYTHONPATH": f"{STANDIN}:{folder}", "SCD_LAST_EDGE": str(self._pins)}
        super().__init__([python, *arguments], folder / f"{name}.log", env)

    @property
    def last_edge(self) -> float:
        """The time of the last edge on GPIO8."""
        return int(struct.unpack("qq", self._pins.read_bytes())[0]) / 1e9

    @property
    def pulses(self) -> int:
        """The number of pulses on GPIO8. The bridge gives one for each byte."""
        return int(struct.unpack("qq", self._pins.read_bytes())[1])

    @property
    def resident_mib(self) -> float:
        """The resident memory of the process."""
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.findall(r"VmRSS:\s+(\d+)", status)[0]) / 1024

    @property
    def processor_seconds(self) -> float:
        """The processor time that all threads of the process have used."""
        threads = Path(f"/proc/{self.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9

    def wait_until_listening(self, publisher: Publisher) -> None:
        """Publish until the pins answer."""

        def answers() -> bool:
            for payload in ("OFF", "ON"):
                sent = publisher.send(self.topic, payload)
                time.sleep(0.2)
            return self.last_edge > sent

        wait_for(lambda: answers() and answers())


class Bridge(Program):
    """The bridge with its `rpi-gpio` driver. Its displays are `d0`, `d1` and so on.

    `displays` gives the LOAD pins of each display. Every module has ten characters. `more` is
    added to the configuration.
    """

    def __init__(
        self,
        folder: Path,
        port: int,
        displays: Iterable[Sequence[int]] = ([8],),
        record: bool = False,
        protocol: str = "auto",
        more: str = "",
    ) -> None:
        self.config_file = folder / "bridge.toml"
        self.state_file = folder / "state.json"
        self._port = port
        tables = [
            f'[displays.d{number}]\npart = "SCD55100A"\nload = {list(pins)}\n'
            for number, pins in enumerate(displays)
        ]
        self.roots = [f"scd/bench/d{number}" for number in range(len(tables))]
        self.config_file.write_text(
            f'[bridge]\nid = "bench"\nstate_file = "{self.state_file.name}"\n'
            f'[mqtt]\nhost = "127.0.0.1"\nport = {port}\nprotocol = "{protocol}"\n'
            f'[bus]\ndriver = "rpi-gpio"\n{"".join(tables)}{more}'
        )
        program = [str(_PROGRAMS / "recorded_bridge.py")] if record else ["-m", "scd_bridge"]
        topic = f"{self.roots[0]}/set/text"
        super().__init__(folder, "bridge", topic, *program, "run", "--config", self.config_file)

    @contextmanager
    def online(self, topic: str = "scd/bench/+/state") -> Iterator[Probe]:
        """Run the bridge, and give a client that listens to a topic once the bridge is online."""
        with Probe(self._port, topic) as probe, self:
            with Probe(self._port, "scd/bench/status") as status:
                wait_for(lambda: b"online" in status.latest.values())
            yield probe

    def stop_and_read_writes(self) -> list[Write]:
        """Stop a bridge that was made with `record`, and return everything that it wrote."""
        self.stop()
        writes = json.loads(self.log.splitlines()[-1])
        return [Write(load, at, bytes.fromhex(data)) for load, at, data in writes]

    def last_displays_texts(self, writes: list[Write]) -> list[tuple[str, float]]:
        """Replay the last display's bytes into the chip model, and give each text with its time."""
        config = load_config(self.config_file, {})
        *_, display = config.displays.values()
        loads = {module.load for module in display.modules}
        bus, texts = SimulatedBus(config), []
        for write in writes:
            if write.load in loads:
                bus.write(write.load, write.data)
                texts.append((spell(bus.board.seen(display.modules)), write.time))
        return texts


def bare_client(folder: Path, port: int, protocol: str = "5") -> Program:
    """Make the least that a Python program must do: subscribe with paho, and pulse one pin."""
    return Program(folder, "bare client", "bare", _PROGRAMS / "bare_client.py", str(port), protocol)


def mqtt_io(folder: Path, port: int) -> Program:
    """Make mqtt-io, with one output."""
    (folder / "io.yaml").write_text(_MQTT_IO.format(port=port))
    # It would try to install RPi.GPIO if it found no such distribution.
    (listing := folder / "rpi_gpio-0.7.1.dist-info").mkdir(exist_ok=True)
    (listing / "METADATA").write_text("Name: RPi.GPIO\nVersion: 0.7.1\n")
    arguments = ("-m", "mqtt_io", str(folder / "io.yaml"))
    python = ROOT / ".venv/mqtt-io/bin/python"
    return Program(folder, "mqtt-io", "io/output/pin/set", *arguments, python=python)


@contextmanager
def running(port: int, *programs: Program) -> Iterator[Publisher]:
    """Run programs, and give a publisher once all of them are listening."""
    with ExitStack() as stack:
        publisher = Publisher(port)
        for program in programs:
            stack.enter_context(program).wait_until_listening(publisher)
        yield publisher
