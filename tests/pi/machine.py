"""An emulated Pi 3, with a shell on its console."""

import base64
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from rig.process import wait_for
from tests.kernel.guest import CACHE, DEBIAN
from tests.pi.firmware import make_tree
from tests.pi.pins import Pins

QEMU = CACHE / "pi/qemu"
_KERNEL_WORDS = (
    "console=ttyAMA0 loglevel=1 systemd.show_status=0 iomem=relaxed panic=-1 "
    "initcall_blacklist=bcm2835_pm_driver_init "
    # Several busy cores, and the kernel's defences, cost an emulator more than all the rest.
    "isolcpus=1-3 nokaslr mitigations=off init_on_alloc=0 rodata=off audit=0 lsm=capability "
    "cryptomgr.notests"
)
_SILENT_SECONDS = 900


class Console:
    """The other end of console.sh."""

    def __init__(self, folder):
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.connect(str(folder / "console"))
        self._socket.settimeout(_SILENT_SECONDS)
        self._lines = self._socket.makefile(errors="replace", encoding="utf-8")
        self._log = (folder / "console.log").open("a", buffering=1)
        self.status = None

    def start(self, command):
        self._note(f"$ {command}\n")
        self._socket.sendall(base64.b64encode(command.encode()) + b"\n")

    def lines(self):
        """Give the command's lines as they come."""
        for line in self._lines:
            self._note(line)
            if end := re.fullmatch(r"(.*)@@status (\d+)\n", line):
                self.status = int(end[2])
                yield end[1]
                return
            yield line
        raise AssertionError(f"the emulator has ended; see {self._log.name}")

    def run(self, command, status=0):
        self.start(command)
        printed = "".join(self.lines())
        assert self.status == status, f"{command}\n{printed}"
        return printed

    def close(self):
        for one in (self._lines, self._socket, self._log):
            one.close()

    def _note(self, text):
        """pytest shows a failed test's share of the console, and the file has all of it."""
        for file in (self._log, sys.stdout):
            print(time.strftime("%X"), text, end="", file=file)


def power_on(folder, trace):
    """Start the emulator on the card in a folder. It runs once its console is connected."""
    make_tree(folder)
    for name in ("console", "trace"):
        (folder / name).unlink(missing_ok=True)
    [loader] = QEMU.glob("usr/lib/*-linux-gnu/ld-linux-*")
    [kernel] = DEBIAN.glob("boot/vmlinuz-*")
    words = [loader, "--library-path", loader.parent, QEMU / "usr/bin/qemu-system-aarch64"]
    words += ["-M", "raspi3b", "-nic", "none", "-display", "none", "-no-reboot"]
    words += ["-accel", "tcg,thread=single"]
    words += ["-kernel", kernel, "-initrd", "initrd", "-dtb", "board.dtb", "-append", _KERNEL_WORDS]
    # A power cut ends only the emulator, so this machine's disk need not be flushed.
    words += ["-drive", "file=card.img,if=sd,format=raw,cache=unsafe"]
    words += ["-serial", "unix:console,server=on"]
    if trace:
        words += ["-trace", "memory_region_ops_write", "-D", "trace"]
    with (folder / "qemu.log").open("w") as log:
        env = os.environ | {"QEMU_MODULE_DIR": str(loader.with_name("qemu"))}
        return subprocess.Popen(
            words, cwd=folder, env=env, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )


class Pi:
    """The machine, over all its boots."""

    def __init__(self, folder):
        self._folder = folder
        self._emulator = self.console = self.pins = None

    def boot(self, trace=True):
        self._emulator = power_on(self._folder, trace)
        wait_for(lambda: "waiting for connection" in (self._folder / "qemu.log").read_text(), 120)
        self.console = Console(self._folder)
        self.pins = Pins(self._folder / "trace")
        list(self.console.lines())

    def run(self, command, status=0):
        return self.console.run(command, status)

    def reboot(self):
        """The board's reset is in a driver that cannot run here, so a halt has to do."""
        self.console.start("systemctl reboot --force")
        while not any("reboot: Restarting system" in line for line in self.console.lines()):
            pass  # the command's own status may come first
        self.cut_power()
        self.boot()

    def cut_power(self):
        if self._emulator:
            self._emulator.kill()
            self._emulator.wait()
        if self.console:
            self.console.close()

    def seconds(self):
        """Read a clock that stands still while this machine is too busy to run the emulator."""
        threads = Path(f"/proc/{self._emulator.pid}/task").glob("*/schedstat")
        waited = 0
        for thread in threads:
            with suppress(OSError):
                waited = max(waited, int(thread.read_text().split()[1]))
        return time.monotonic() - waited / 1e9
