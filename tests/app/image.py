"""Build the app's real Dockerfile with buildah, and run the image. This needs no daemon."""

import json
import os
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

from rig.process import Process, wait_for

PROJECT = Path(__file__).parents[2]
CACHE = Path(os.environ.get("SCD_CACHE", Path.home() / ".cache/scd-display"))


class Image:
    """The image, in a store of its own, and one container made from it."""

    def __init__(self, folder):
        self._buildah = ["buildah", "--storage-driver", "vfs"]
        self._buildah += ["--root", folder / "store", "--runroot", folder / "run"]
        self._folder = folder
        self.config = self._container = None

    def build(self):
        base_tar = CACHE / "app/debian.tar"
        assert base_tar.exists(), "run scripts/prepare-app"
        base = self.buildah("from", "scratch")
        self.buildah("add", base, base_tar, "/")
        self.buildah("commit", "--rm", base, "base")

        pip_conf = self._folder / "pip.conf"
        pip_conf.write_text("[global]\nno-index = true\nfind-links = /wheels\n")
        self.buildah(
            *("build", "--isolation", "chroot", "--pull-never", "--tag", "app"),
            *("--format", "docker"),  # the OCI format has no HEALTHCHECK
            *("--build-arg", "BASE_IMAGE=localhost/base"),
            *("--volume", f"{PROJECT / '.venv/app-wheels'}:/wheels:ro"),
            *("--volume", f"{pip_conf}:/etc/pip.conf:ro"),
            PROJECT / "bridge",
        )
        inspected = json.loads(self.buildah("inspect", "--type", "image", "app"))
        self.config = inspected["Docker"]["config"]
        self._container = self.buildah("from", "--pull-never", "app")

    def buildah(self, *words):
        done = subprocess.run([*self._buildah, *words], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-1000:] + done.stderr[-3000:]
        return done.stdout.strip()

    def command(self, words, volumes, env):
        """Return the host's command that runs a command in the container."""
        flags = [f"--volume={source}:{target}" for target, source in volumes.items()]
        flags += [f"--env={name}={value}" for name, value in env.items()]
        return [*self._buildah, "run", "--isolation=chroot", *flags, self._container, "--", *words]

    def shell(self, script):
        words = self.command(["sh", "-c", script], {}, {})
        return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout

    def remove(self):
        self.buildah("rm", "--all")
        self.buildah("rmi", "--all", "--force")


class Container(Process):
    """The image's entry point, with a folder as /data."""

    def __init__(self, image, folder, arguments, env=None):
        self._image = image
        # Each `buildah run` has a /dev/shm of its own, and the health check needs the bridge's.
        self._volumes = {"/data": folder / "data", "/dev/shm": folder / "shm"}
        for path in self._volumes.values():
            path.mkdir(parents=True, exist_ok=True)
        words = image.command([*image.config["Entrypoint"], *arguments], self._volumes, env or {})
        super().__init__(words, folder / "container.log")

    @property
    def healthy(self):
        kind, script = self._image.config["Healthcheck"]["Test"]
        assert kind == "CMD-SHELL"
        words = self._image.command(["/bin/sh", "-c", script], self._volumes, {})
        return subprocess.run(words, capture_output=True).returncode == 0

    def signal_bridge(self, number):
        """Signal the container's main process, as Docker does, and not buildah around it."""
        os.kill(wait_for(self._bridge_pid), number)

    def stop(self, how=signal.SIGTERM):
        self.signal_bridge(how)
        return self._child.wait(60)

    def _bridge_pid(self):
        descendants = [self.pid]
        for pid in descendants:
            with suppress(OSError):
                if Path(f"/proc/{pid}/comm").read_text().startswith("python"):
                    return pid
                for children in Path(f"/proc/{pid}/task").glob("*/children"):
                    descendants += map(int, children.read_text().split())
        return None
