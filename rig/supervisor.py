"""A stand-in for the two endpoints of Home Assistant's Supervisor that the app calls."""

import json
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Self

from .mosquitto import Mosquitto
from .process import free_port

TOKEN = "7f3a-token-of-the-app"
USERNAME = "addons"


class Supervisor:
    """Serves `/services/mqtt` and `/info` on loopback. Its URL is known before it listens."""

    def __init__(self) -> None:
        self._port = free_port()
        self.url = f"http://127.0.0.1:{self._port}"
        self.requests = 0
        self.machine = "qemux86-64"
        self.reply = (400, b'{"result": "error", "message": "Service not enabled"}')
        self._server: ThreadingHTTPServer | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def announce(self, port: int, password: str) -> None:
        """Name a broker from now on, as the Supervisor does once the Mosquitto app is running."""
        broker = {"host": "127.0.0.1", "port": port, "ssl": False, "protocol": "3.1.1"}
        login = {"username": USERNAME, "password": password, "addon": "core_mosquitto"}
        self.reply = (200, json.dumps({"result": "ok", "data": broker | login}).encode())

    def start(self) -> None:
        """Start to listen."""
        supervisor = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                status, body = supervisor.reply
                if self.headers["Authorization"] != f"Bearer {TOKEN}":
                    status, body = 401, b"401: Unauthorized"
                elif self.path == "/info":
                    info = {"result": "ok", "data": {"machine": supervisor.machine}}
                    status, body = 200, json.dumps(info).encode()
                elif self.path != "/services/mqtt":
                    status, body = 404, b"404: Not Found"
                supervisor.requests += 1
                self.send_response(status)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, format: str, *arguments: object) -> None:
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", self._port), Handler)
        threading.Thread(target=self._server.serve_forever, daemon=True).start()

    def stop(self) -> None:
        """Stop listening."""
        if server := self._server:
            self._server = None
            server.shutdown()
            server.server_close()


class MosquittoApp(Mosquitto):
    """A broker that checks the app's password. The tests' other clients stay anonymous."""

    def __init__(self, folder: Path, password: str) -> None:
        self._logins = folder / "logins"
        self.set_password(password)
        super().__init__(folder, f"allow_anonymous true\npassword_file {self._logins}")

    def set_password(self, password: str) -> None:
        """Set the password that applies from the broker's next start."""
        self._logins.unlink(missing_ok=True)
        command = ["mosquitto_passwd", "-c", "-b", str(self._logins), USERNAME, password]
        subprocess.run(command, check=True)
