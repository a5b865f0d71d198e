"""Boot Debian's arm64 kernel in qemu with the installed bridge, and use its GPIO from outside."""

import lzma
import os
import re
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from rig.process import wait_for

PROJECT = Path(__file__).parents[2]
CACHE = Path(os.environ.get("SCD_CACHE") or Path.home() / ".cache/scd-display")
DEBIAN = CACHE / "arm64"
QEMU = "qemu-system-aarch64 -cpu cortex-a57 -m 1024 -nic none -nographic -no-reboot"

# The board's PL061 has eight lines. The kernel's bit-banged SPI gets four of them.
SPI_NODE = """
/ {
    /delete-node/ gpio-keys;
    spi {
        compatible = "spi-gpio";
        #address-cells = <1>; #size-cells = <0>;
        mosi-gpios = <&{/pl061@9030000} 0 0>;
        sck-gpios = <&{/pl061@9030000} 1 0>;
        cs-gpios = <&{/pl061@9030000} 3 1>, <&{/pl061@9030000} 2 1>;
        num-chipselects = <2>;
        a@0 { compatible = "rohm,dh2228fv"; reg = <0>; spi-max-frequency = <5000000>; };
        b@1 { compatible = "rohm,dh2228fv"; reg = <1>; spi-max-frequency = <5000000>; };
    };
};
"""
INIT = """#!/usr/bin/busybox sh
/usr/bin/busybox --install -s /usr/bin
export PATH=/usr/bin PYTHONPATH=/site LANG=C.UTF-8
mkdir -p /proc /sys /dev
mount -t proc none /proc; mount -t sysfs none /sys; mount -t devtmpfs none /dev
python3 -u /scenario.py
poweroff -f
"""


def shell(command, cwd=None):
    return subprocess.run(command, shell=True, cwd=cwd, check=True, stdout=subprocess.PIPE).stdout


def pack(folder, names="find ."):
    return shell(f"{names} | cpio --quiet -o -H newc -R 0:0", folder)


def base_image():
    """Python and BusyBox, packed once."""
    assert (DEBIAN / ".complete").exists(), "run scripts/test, which unpacks the kernel"
    image = DEBIAN / "base.cpio"
    if not image.exists():
        names = "find usr -path usr/lib/modules -prune -o -path usr/share -prune -o -print"
        draft = image.with_suffix(f".{os.getpid()}")
        draft.write_bytes(pack(DEBIAN, names))
        draft.rename(image)
    return image.read_bytes()


def edges_in(trace):
    """Give every (line, level) that the guest set."""
    return [(int(line), int(to)) for line, to in re.findall(r"output (\d+) to (\d+)", trace)]


class Guest:
    """The running machine: its console, its trace, and its GPIO inputs through qemu's qtest."""

    def __init__(self, qemu, qtest, trace_file):
        self.printed = ""
        self._qemu, self._qtest, self._trace_file = qemu, qtest, trace_file

    def lines(self):
        for line in self._qemu.stdout:
            self.printed += line
            yield line.strip()

    def type(self, line):
        print(line, file=self._qemu.stdin, flush=True)

    @property
    def trace_length(self):
        return self._trace_file.stat().st_size

    def trace(self, start=0):
        with self._trace_file.open("rb") as file:
            file.seek(start)
            return file.read().decode()

    def set_input(self, line, level):
        with self._trace_file.open() as file:
            device = re.search(r"/machine/\S+", file.readline())[0]
        self._qtest.sendall(f"set_irq_in {device} unnamed-gpio-in {line} {level}\n".encode())
        assert self._qtest.recv(256) == b"OK\n"

    def set_input_until_read(self, line, level):
        """Set a line, and wait until the kernel reads it, as it does when its debouncing ends."""
        start = self.trace_length
        self.set_input(line, level)
        # A PL061 has one address for the level of each line.
        read = re.compile(rf"pl061_read \S+ offset {4 << line:#x} value {level << line:#x}\n")
        wait_for(lambda: read.search(self.trace(start)), 60)


@contextmanager
def boot(folder):
    """Run scenario.py in the guest."""
    root = folder / "root"
    root.mkdir()
    (root / "lib").symlink_to("usr/lib")
    (root / "init").write_text(INIT)
    (root / "init").chmod(0o755)
    for name in ("scenario.py", "buttons.toml"):
        shutil.copy(Path(__file__).with_name(name), root)
    for name in ("spidev", "spi-bitbang", "spi-gpio"):
        for module in DEBIAN.glob(f"usr/lib/modules/*/kernel/drivers/spi/{name}.ko*"):
            raw = module.read_bytes()
            (root / f"{name}.ko").write_bytes(
                lzma.decompress(raw) if module.suffix == ".xz" else raw
            )
    install = f"{PROJECT}/.venv/uv/bin/uv pip install -q --python {sys.executable} --target site"
    platform = "--python-version 3.13 --python-platform aarch64-manylinux_2_28"
    shell(f"{install} {platform} -c {PROJECT}/requirements/bridge.txt '{PROJECT}[gpiod]'", root)
    (folder / "initrd").write_bytes(base_image() + pack(root))

    shell(f"{QEMU} -M virt,dumpdtb=board.dtb </dev/null", folder)
    (folder / "board.dts").write_bytes(shell("dtc -q board.dtb -O dts", folder) + SPI_NODE.encode())
    shell("dtc -q board.dts -o board.dtb", folder)
    [kernel] = DEBIAN.glob("boot/vmlinuz-*")
    command = (
        f"exec timeout 800 {QEMU} -M virt -kernel {kernel} -initrd initrd -dtb board.dtb "
        "-append 'console=ttyAMA0 quiet panic=-1' -trace pl061_set_output -trace pl061_read "
        "-D trace -accel tcg -qtest unix:qtest -qtest-log none"
    )
    console = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "errors": "replace"}
    with (
        socket.create_server(str(folder / "qtest"), family=socket.AF_UNIX) as server,
        subprocess.Popen(command, shell=True, cwd=folder, **console) as qemu,
    ):
        try:
            server.settimeout(120)
            with server.accept()[0] as qtest:
                yield Guest(qemu, qtest, folder / "trace")
        finally:
            qemu.terminate()
