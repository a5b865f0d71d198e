"""Mosquitto."""

import getpass
import re
import shutil
from pathlib import Path

from .process import Process, free_port, listening


class Mosquitto(Process):
    """A broker that remembers nothing across a restart."""

    def __init__(self, folder: Path, settings: str = "allow_anonymous true") -> None:
        self.port = free_port()
        self._ports = [self.port, *map(int, re.findall(r"(?m)^listener (\d+)", settings))]
        config = folder / f"mosquitto-{self.port}.conf"
        config.write_text(
            f"user {getpass.getuser()}\nset_tcp_nodelay true\n"
            f"listener {self.port} 127.0.0.1\n{settings}\n"
        )
        program = shutil.which("mosquitto") or "/usr/sbin/mosquitto"
        super().__init__([program, "-c", config], config.with_suffix(".log"))

    def _ready(self) -> bool:
        return all(map(listening, self._ports))
