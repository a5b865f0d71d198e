"""The systemd unit."""

from collections.abc import Iterable
from pathlib import Path

from ..config.model import FILE_KEYS, Config
from ..errors import ConfigError, quoted

NAME = "scd-bridge.service"
STATE_DIRECTORY = Path("/var/lib/scd-bridge")

# ProtectClock and PrivateDevices are missing on purpose: each would shut out the pins.
_UNIT = """\
# Written by 'scd-bridge install'. Make your own changes with 'systemctl edit scd-bridge'.
[Unit]
Description=SCD Display bridge
After=network.target
StartLimitIntervalSec=0

[Service]
Type=notify
ExecStart="{python}" -m scd_bridge run --config %d/config.toml
Restart=always
RestartSec=5
WatchdogSec=30

# systemd reads these as root and hands over copies, so they can stay private where they are.
{credentials}

DynamicUser=yes
SupplementaryGroups={groups}
StateDirectory=scd-bridge
WorkingDirectory=%S/scd-bridge
UMask=0077

CapabilityBoundingSet=
LockPersonality=yes
MemoryDenyWriteExecute=yes
NoNewPrivileges=yes
PrivateTmp=yes
ProtectControlGroups=yes
ProtectHome=yes
ProtectHostname=yes
ProtectKernelLogs=yes
ProtectKernelModules=yes
ProtectKernelTunables=yes
ProtectProc=invisible
ProtectSystem=strict
RestrictAddressFamilies=AF_INET AF_INET6 AF_UNIX AF_NETLINK
RestrictNamespaces=yes
RestrictRealtime=yes
SystemCallArchitectures=native
SystemCallErrorNumber=EPERM
SystemCallFilter=@system-service
SystemCallFilter=~@privileged @resources

[Install]
WantedBy=multi-user.target
"""


def unit_text(config: Config, config_path: Path, python: Path, groups: Iterable[str]) -> str:
    """Write the unit that runs this configuration with this interpreter."""
    files = {"config.toml": config_path.absolute()}
    files |= {key: path for key in FILE_KEYS if (path := getattr(config.mqtt, key))}
    return _UNIT.format(
        python=_escaped(python),
        credentials="\n".join(f"LoadCredential={key}:{_escaped(p)}" for key, p in files.items()),
        groups=" ".join(groups),
    )


def _escaped(path: Path) -> str:
    text = str(path)
    if not text.isprintable() or any(c in text for c in "\"'\\$"):
        raise ConfigError(f"systemd cannot be given the path {quoted(text)}; use a plainer one")
    return text.replace("%", "%%")
