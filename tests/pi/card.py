"""The emulated Pi's SD card: Debian 13 on ext4, made to look like a fresh Raspberry Pi OS."""

import lzma
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

from rig.release import released_tree
from tests.kernel.guest import CACHE, DEBIAN, PROJECT, pack

SYSTEM = CACHE / "pi/debian"
PYTHON_3_13 = PROJECT / ".venv/pi-python"
CONFIG_TXT = "# A fresh system's\n#dtparam=spi=on\ndtparam=audio=on\n\n[cm4]\notg_mode=1\n"
PASSWORD = "s3cret"

_UNITS = "etc/systemd/system"
_FILES = {
    "boot/firmware/config.txt": CONFIG_TXT,
    "etc/hostname": "hall\n",
    "etc/hosts": "127.0.0.1 localhost hall\n",
    "etc/machine-id": "0123456789abcdef0123456789abcdef\n",
    "etc/nsswitch.conf": "passwd: files\ngroup: files\nhosts: files\n",
    "etc/pip.conf": "[global]\nno-index = true\nfind-links = /wheels\n",
    "etc/udev/rules.d/99-com.rules": (
        'SUBSYSTEM=="spidev", GROUP="spi", MODE="0660"\n'
        'SUBSYSTEM=="gpio", GROUP="gpio", MODE="0660"\n'
    ),
    "etc/passwd": "root:x:0:0::/root:/bin/bash\npi:x:1000:1000::/home/pi:/bin/bash\n"
    "messagebus:x:100:100::/:/bin/false\nmosquitto:x:101:101::/:/bin/false\n",
    "etc/group": "root:x:0:\npi:x:1000:\nmessagebus:x:100:\nmosquitto:x:101:\n"
    "gpio:x:997:pi\nspi:x:998:pi\n",
    "etc/mosquitto/mosquitto.conf": "listener 1883 127.0.0.1\npassword_file /run/logins\n",
    # Time limits that suit a Pi are too short for an emulator on a busy machine.
    "etc/systemd/system.conf.d/slow.conf": "[Manager]\nDefaultTimeoutStartSec=600\n",
    "home/pi/password": PASSWORD + "\n",
    f"{_UNITS}/broker.service": f"""[Service]
Type=notify
ExecStartPre=mosquitto_passwd -c -b /run/logins scd {PASSWORD}
ExecStartPre=chown mosquitto /run/logins
ExecStart=mosquitto -c /etc/mosquitto/mosquitto.conf
""",
    # udev looks only at the devices that matter here, and loads spi-bcm2835 as on any Pi.
    f"{_UNITS}/coldplug.service": """[Unit]
Before=scd-bridge.service
[Service]
Type=oneshot
ExecStart=udevadm trigger --action=add --sysname-match=gpiochip* --sysname-match=*.spi
ExecStart=udevadm settle
""",
    f"{_UNITS}/console.service": """[Unit]
After=broker.service coldplug.service
[Service]
ExecStart=bash /console.sh
StandardInput=tty
StandardOutput=tty
TTYPath=/dev/ttyAMA0
""",
}
_MASKED = """
    getty.target ldconfig.service modprobe@.service kmod-static-nodes.service
    dev-hugepages.mount dev-mqueue.mount sys-kernel-tracing.mount systemd-binfmt.service
    systemd-firstboot.service systemd-hwdb-update.service systemd-journal-catalog-update.service
    systemd-journal-flush.service systemd-logind.service systemd-modules-load.service
    systemd-random-seed.service systemd-remount-fs.service systemd-sysctl.service
    systemd-sysusers.service systemd-tmpfiles-clean.timer systemd-tmpfiles-setup-dev.service
    systemd-tmpfiles-setup-dev-early.service systemd-udev-load-credentials.service
    systemd-udev-trigger.service systemd-update-done.service systemd-user-sessions.service
""".split()  # noqa: SIM905
# Data for other languages and zones: most of the files that pip would unpack, copy and delete.
_UNUSED_DATA = re.compile(r"babel/locale-data/(?!(root|en|en_US)\.dat)|tzdata/zoneinfo/\w+/")
_INIT = """#!/busybox sh
/busybox mount -t devtmpfs none /dev
for module in {modules}; do /busybox insmod /$module.ko; done
until [ -e /dev/mmcblk0 ]; do /busybox sleep 0.1; done
/busybox mount -t ext4 /dev/mmcblk0 /card
exec /busybox switch_root /card /usr/lib/systemd/systemd
"""


def run(*words, **options):
    return subprocess.run(
        list(map(str, words)), check=True, stdout=subprocess.PIPE, **options
    ).stdout


def _modules(*names):
    """Give kernel modules by name, each after those it depends on."""
    found = {}
    for name in names:
        [path] = DEBIAN.glob(f"usr/lib/modules/*/kernel/**/{re.sub('[-_]', '[-_]', name)}.ko.xz")
        raw = lzma.decompress(path.read_bytes())
        needs = re.search(rb"\0depends=([^\0]*)", raw)[1].decode()
        found |= _modules(*filter(None, needs.split(","))) | {name: raw}
    return found


def make_initrd(folder):
    """Just enough to mount the card."""
    root = folder / "initrd.d"
    for name in ("dev", "card"):
        (root / name).mkdir(parents=True)
    shutil.copy(DEBIAN / "usr/bin/busybox", root)
    modules = _modules("bcm2835", "crc32c_generic", "ext4")
    for name, raw in modules.items():
        (root / f"{name}.ko").write_bytes(raw)
    (root / "init").write_text(_INIT.format(modules=" ".join(modules)))
    (root / "init").chmod(0o755)
    (folder / "initrd").write_bytes(pack(root))


def _copy_wheels(folder):
    folder.mkdir()
    for path in PROJECT.glob(".venv/pi-wheels/*.whl"):
        with zipfile.ZipFile(path) as wheel, zipfile.ZipFile(folder / path.name, "w") as copy:
            for entry in wheel.infolist():
                if not _UNUSED_DATA.match(entry.filename):
                    copy.writestr(entry, wheel.read(entry))


def make_card(folder, extra_files=None):
    """Write card.img, with the wheels and a copy of the repository in /home/pi/scd-display.

    The contents of the folder `extra_files` are added at the card's root.
    """
    assert (SYSTEM / ".compiled").exists(), "run scripts/prepare-pi"
    assert PYTHON_3_13.exists(), "run scripts/prepare-pi"
    root = folder / "card.d"
    unwanted = shutil.ignore_patterns("dev", "doc", "man", "locale", "archives", "lists")
    shutil.copytree(
        SYSTEM,
        root,
        symlinks=True,
        ignore=lambda at, names: () if "/python" in at[len(str(SYSTEM)) :] else unwanted(at, names),
    )
    for name in ("dev", "boot/firmware/overlays", f"{_UNITS}/multi-user.target.wants"):
        (root / name).mkdir(parents=True, exist_ok=True)
    for name, text in _FILES.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    certificates = sorted(root.glob("usr/share/ca-certificates/mozilla/*"))  # pip insists on some
    (root / "etc/ssl/certs/ca-certificates.crt").write_bytes(certificates[0].read_bytes())
    for generator in root.glob("usr/lib/systemd/system-generators/*"):
        generator.unlink()
    for name in ("broker.service", "console.service", "coldplug.service"):
        (root / _UNITS / "multi-user.target.wants" / name).symlink_to(f"../{name}")
    for name in _MASKED:
        (root / _UNITS / name).symlink_to("/dev/null")
    for name in ("console.sh", "stream.py"):
        shutil.copy(Path(__file__).with_name(name), root)
    shutil.copytree(released_tree() / "bridge/scd_bridge", root / "released")

    [modules] = DEBIAN.glob("usr/lib/modules/*")
    ours = root / "usr/lib/modules" / modules.name
    shutil.copytree(modules, ours, ignore=shutil.ignore_patterns("kernel"))
    for name, raw in _modules("spi-bcm2835").items():
        (ours / f"{name}.ko").write_bytes(raw)
    run("depmod", "-b", root, modules.name)

    _copy_wheels(root / "wheels")
    copy = root / "home/pi/scd-display"
    for name in ("bridge", "scripts"):
        shutil.copytree(PROJECT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(PROJECT / name, copy)
    if extra_files:
        shutil.copytree(extra_files, root, dirs_exist_ok=True)
    customize = root / "usr/lib/python3.13/sitecustomize.py"
    for path in (customize, *customize.parent.glob("__pycache__/sitecustomize.*")):
        path.unlink(missing_ok=True)
    shutil.copy(Path(__file__).with_name(customize.name), customize)
    run(PYTHON_3_13, "-I", Path(__file__).with_name("precompile.py"), root)
    # Whoever runs the tests, the card's files are root's.
    make = f"chown -hR 0:0 {root} && mke2fs -q -t ext4 -b 4096 -d {root} {folder}/card.img 1G"
    run("fakeroot", "sh", "-c", make)
    shutil.rmtree(root)
