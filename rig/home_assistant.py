"""Home Assistant as a process, with this integration, a user and an MQTT entry."""

import asyncio
import json
import re
import secrets
import shutil
import sys
import urllib.error
import urllib.parse
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any

import aiohttp
from homeassistant.const import __version__

from .process import Process, free_port, wait_for

ROOT = Path(__file__).parent.parent
RELEASE = __version__
_CONFIGURATION = """\
homeassistant:
  name: Demo
  country: GB
  time_zone: UTC
frontend:
config:
automation: !include automations.yaml
logger:
  default: warning
"""
# The later steps of onboarding reach for the internet.
_ONBOARDING = {
    "version": 4,
    "key": "onboarding",
    "data": {"done": ["core_config", "analytics", "integration"]},
}
IS_OLDEST = RELEASE.startswith("2026.2.")
_MQTT_SECTIONS = {
    "other_settings": {"set_client_cert": False, "set_ca_cert": "off", "transport": "tcp"}
}


def _listen_on_loopback(folder: Path, port: int) -> str:
    """Store the server's address where this release keeps it, or return it as YAML."""
    address = {"server_host": ["127.0.0.1"], "server_port": port}
    if IS_OLDEST:
        return f"http: {json.dumps(address)}\n"
    # In YAML it would be a trial of five minutes, and then give way to every interface.
    http = import_module("homeassistant.components.http.config")
    stored = {
        "version": http.STORAGE_VERSION,
        "minor_version": http.STORAGE_MINOR_VERSION,
        "key": http.STORAGE_KEY,
        "data": {
            "stable": http._DEFAULT_CONFIG | address,
            "pending": None,
            "yaml_migration_done": True,
        },
    }
    (folder / ".storage/http").write_text(json.dumps(stored))
    return ""


class HomeAssistant(Process):
    """Listens on loopback only. Its integration is copied from `tree`."""

    def __init__(
        self, folder: Path, port: int | None = None, tree: Path = ROOT, more_yaml: str = ""
    ) -> None:
        self.port = port = port or free_port()
        self.url = f"http://127.0.0.1:{port}"
        self.username, self.password = "demo", secrets.token_hex(4)
        self._token = ""
        (folder / ".storage").mkdir(parents=True)
        shutil.copytree(tree / "custom_components", folder / "custom_components")
        self._integration = folder / "custom_components/scd_display"
        http = _listen_on_loopback(folder, port)
        (folder / "configuration.yaml").write_text(_CONFIGURATION + http + more_yaml)
        (folder / "automations.yaml").write_text("[]\n")
        (folder / ".storage/onboarding").write_text(json.dumps(_ONBOARDING))
        command = [sys.executable, "-P", "-m", "rig.ha_launcher", "--skip-pip", "-c", str(folder)]
        # Only the rig is put on its path: it must not find the project's own custom_components.
        (folder / "path").mkdir()
        (folder / "path/rig").symlink_to(ROOT / "rig")
        super().__init__(command, folder / "output.log", {"PYTHONPATH": str(folder / "path")})

    def shorten(self, module: str, constant: str, seconds: float) -> None:
        """Change a `timedelta` in this copy of the integration, from the next start."""
        file = self._integration / module
        line = f"{constant} = timedelta(seconds={seconds})"
        source, count = re.subn(rf"(?m)^{constant} = timedelta\(.*", line, file.read_text())
        if count != 1:
            raise LookupError(f"{module} has no timedelta named {constant}")
        file.write_text(source)

    def api(self, path: str, body: object = None, form: bool = False) -> Any:
        """GET a path, or POST a body to it."""
        headers = {"Authorization": f"Bearer {self._token}"} if self._token else {}
        if form and isinstance(body, dict):
            data: bytes | None = urllib.parse.urlencode(body).encode()
        else:
            data = None if body is None else json.dumps(body).encode()
            headers["Content-Type"] = "application/json"
        request = urllib.request.Request(self.url + path, data, headers)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request, timeout=120) as response:
            return json.load(response)

    def websocket(self, kind: str, **fields: object) -> Any:
        """Send one websocket command, and give its result."""

        async def ask() -> Any:
            async with (
                aiohttp.ClientSession() as session,
                session.ws_connect(f"{self.url}/api/websocket", max_msg_size=0) as socket,
            ):
                await socket.receive_json()
                await socket.send_json({"type": "auth", "access_token": self._token})
                await socket.receive_json()
                await socket.send_json({"id": 1, "type": kind, **fields})
                return await socket.receive_json()

        # On a thread, since a caller that drives a browser already has a loop running.
        with ThreadPoolExecutor(1) as pool:
            answer = pool.submit(asyncio.run, ask()).result()
        if not answer["success"]:
            raise RuntimeError(answer["error"])
        return answer["result"]

    def call(self, action: str, **data: object) -> None:
        """Call an action such as `light.turn_on`."""
        self.api("/api/services/" + action.replace(".", "/"), data)

    def state(self, entity_id: str) -> dict[str, Any]:
        """Give an entity's attributes and its `state`; nothing if there is no such entity."""
        try:
            found = self.api(f"/api/states/{entity_id}")
        except urllib.error.HTTPError:
            return {}
        return {**found["attributes"], "state": found["state"]}

    def add_ordinary_user(self, username: str) -> None:
        """Add a user who is no administrator, and has the same password."""
        user = self.websocket("config/auth/create", name=username, group_ids=["system-users"])
        login = {"username": username, "password": self.password}
        self.websocket(
            "config/auth_provider/homeassistant/create", user_id=user["user"]["id"], **login
        )

    def connect_to_broker(self, port: int) -> None:
        """Add the MQTT integration."""
        flow = self.api("/api/config/config_entries/flow", {"handler": "mqtt"})
        sections = {} if IS_OLDEST else _MQTT_SECTIONS
        self._submit(flow["flow_id"], {"broker": "127.0.0.1", "port": port, **sections})

    def discovered(self) -> list[str]:
        """Give the flows of the bridges that wait to be confirmed."""
        flows = self.websocket("config_entries/flow/progress")
        return [flow["flow_id"] for flow in flows if flow["handler"] == "scd_display"]

    def confirm_discoveries(self, count: int = 1) -> None:
        """Wait for so many bridges to be discovered, and add them."""
        wait_for(lambda: len(self.discovered()) >= count, 120)
        for flow_id in self.discovered():
            self._submit(flow_id, {})

    def add_page(self, *answers: dict[str, object]) -> None:
        """Go through the only bridge's dialog for a page, with the answers to each step."""
        [entry] = self.api("/api/config/config_entries/entry?domain=scd_display")
        flows = "/api/config/config_entries/subentries/flow"
        flow = self.api(flows, {"handler": [entry["entry_id"], "page"]})
        for step in answers:
            flow = self.api(f"{flows}/{flow['flow_id']}", step)
        if flow["type"] != "create_entry":
            raise RuntimeError(flow)

    def save_dashboard(self, cards: list[dict[str, Any]]) -> str:
        """Make a dashboard of cards, and give its address."""
        if not any(d["url_path"] == "scd-demo" for d in self.websocket("lovelace/dashboards/list")):
            self.websocket("lovelace/dashboards/create", url_path="scd-demo", title="SCD Display")
        config = {"views": [{"title": "SCD Display", "cards": cards}]}
        self.websocket("lovelace/config/save", url_path="scd-demo", config=config)
        return f"{self.url}/scd-demo/0"

    def _submit(self, flow_id: str, answers: dict[str, object]) -> None:
        result = self.api(f"/api/config/config_entries/flow/{flow_id}", answers)
        if result["type"] != "create_entry":
            raise RuntimeError(result)

    def _ready(self) -> bool:
        try:
            if not self._token:
                self._onboard()
            return bool(self.api("/api/config")["state"] == "RUNNING")
        except OSError:
            return False

    def _onboard(self) -> None:
        client = {"client_id": self.url + "/"}
        user = {"name": "Demo", "username": self.username, "password": self.password}
        code = self.api("/api/onboarding/users", client | user | {"language": "en"})["auth_code"]
        grant = client | {"grant_type": "authorization_code", "code": code}
        self._token = self.api("/auth/token", grant, form=True)["access_token"]
        self._token = self.websocket("auth/long_lived_access_token", client_name="rig", lifespan=30)
