"""Boot Debian's arm64 kernel in qemu with the installed bridge, and trace its GPIO from outside."""

import lzma
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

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


def boot(folder, scenario):
    """Run a Python script in the guest. Give what it printed, and every (line, level) edge."""
    root = folder / "root"
    root.mkdir()
    (root / "lib").symlink_to("usr/lib")
    (root / "init").write_text(INIT)
    (root / "init").chmod(0o755)
    shutil.copy(scenario, root / "scenario.py")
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
    printed = shell(
        f"exec timeout 500 {QEMU} -M virt -kernel {kernel} -initrd initrd -dtb board.dtb "
        "-append 'console=ttyAMA0 quiet panic=-1' -trace pl061_set_output -D trace </dev/null",
        folder,
    )
    edges = re.findall(r"output (\d+) to (\d+)", (folder / "trace").read_text())
    return printed.decode(errors="replace"), [(int(line), int(level)) for line, level in edges]
