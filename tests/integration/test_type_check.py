"""The check against the newest Home Assistant must really be reading that release."""

import os
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).parents[2]


def test_pyright_refuses_what_the_newest_release_has_dropped(tmp_path):
    outdated = tmp_path / "outdated.py"
    outdated.write_text(
        "from homeassistant.helpers.device_registry import DeviceInfo\n"
        "DeviceInfo(via_device_id='new')\n"
        "DeviceInfo(via_device=('old', 'one'))\n"
    )
    words = ["-m", "pyright", "--pythonpath", ".venv/bridge/bin/python", "-p", ".", outdated]
    env = os.environ | {"PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}
    done = subprocess.run(
        [sys.executable, *words], capture_output=True, text=True, cwd=PROJECT, env=env
    )
    assert 'No parameter named "via_device"' in done.stdout
    assert "1 error," in done.stdout
