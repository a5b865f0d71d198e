"""Runs in the guest as Python starts. Compiling takes the emulator minutes, so look it up instead.

precompile.py has stored code under the hash of its source. Any other source is compiled as usual.
"""

import _imp
import marshal
import zipimport
from importlib.machinery import SourceFileLoader

_compile = SourceFileLoader.source_to_code


def _source_to_code(loader, source, path, **options):
    try:
        with open(f"/precompiled/{_imp.source_hash(0, source).hex()}", "rb") as file:  # noqa: PTH123
            code = marshal.loads(file.read())
    except FileNotFoundError:
        return _compile(loader, source, path, **options)
    _imp._fix_co_filename(code, str(path))
    return code


SourceFileLoader.source_to_code = _source_to_code
zipimport._compile_source = lambda path, source: _source_to_code(None, source, path)
