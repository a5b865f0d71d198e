"""A payload that is not UTF-8, as a Windows shell sends it."""

import codecs
import re

from ....errors import BadValueError

# So many in a row are another alphabet's code page, or no text at all.
_NOT_WESTERN = re.compile("[\udc80-\udcff]{3}|[\udc81\udc8d\udc8f\udc90\udc9d\0]|\udcff\udcfe")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_CONSOLE_DEGREE = re.compile("(?<=[0-9])( ?)\udcf8(?![a-z])")  # code pages 437 and 850


def decode_legacy(payload: bytes) -> str:
    """Read UTF-16 that is marked as such, else the bytes that UTF-8 lacks as Windows-1252."""
    if payload[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) and payload[2:]:
        try:
            return payload.decode("utf-16")
        except UnicodeDecodeError:
            pass
    text = payload.decode(errors="surrogateescape")
    if _NOT_WESTERN.search(text):
        raise BadValueError("the payload is not UTF-8, and its code page is in doubt; send UTF-8")
    text = _CONSOLE_DEGREE.sub(r"\1°", text)
    return _STRAY_BYTE.sub(lambda m: m[0].encode(errors="surrogateescape").decode("cp1252"), text)
