"""Compile the Python on a card's folder. This runs on the guest's version of Python.

What pip will install goes to /precompiled, for sitecustomize.py. The rest gets ordinary .pyc files.
"""

import _imp
import compileall
import marshal
import sys
import zipfile
from pathlib import Path
from py_compile import PycInvalidationMode


def sources_for_pip(root):
    for wheel in (*root.glob("wheels/*"), *root.glob("usr/share/python-wheels/pip-*")):
        with zipfile.ZipFile(wheel) as archive:
            yield from (archive.read(name) for name in archive.namelist() if name.endswith(".py"))
    yield from map(Path.read_bytes, root.glob("home/pi/scd-display/bridge/**/*.py"))


def main(root):
    (root / "precompiled").mkdir()
    for source in sources_for_pip(root):
        code = compile(source, "precompiled", "exec")
        (root / "precompiled" / _imp.source_hash(0, source).hex()).write_bytes(marshal.dumps(code))
    for name in ("app", "released", "home/pi/scd-display/bridge"):
        if (root / name).exists():
            mode = PycInvalidationMode.CHECKED_HASH
            compileall.compile_dir(root / name, force=True, quiet=1, invalidation_mode=mode)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
