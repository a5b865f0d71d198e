"""Decode a payload's bytes as text, and that text as JSON."""

import msgspec

from ...errors import BadValueError
from .lenient.charsets import decode_legacy
from .lenient.loose_json import to_strict

MAX_PAYLOAD = 16 * 1024
_OBJECT = msgspec.json.Decoder(dict[str, msgspec.Raw])


def decode_payload(payload: bytes, limit: int = MAX_PAYLOAD) -> str:
    """Return a payload's text."""
    if len(payload) > limit:
        raise BadValueError(f"the payload has {len(payload)} bytes; keep it within {limit}")
    try:
        text = payload.decode()
    except UnicodeDecodeError:
        text = decode_legacy(payload)
    return text.removeprefix("\ufeff")


def is_object(body: str) -> bool:
    """Return whether a payload is meant as a JSON object. cmd.exe leaves it in single quotes."""
    start = body.lstrip()
    return start.startswith("{") or (
        start.startswith("'{") and start.rstrip().endswith("}'") and ":" in start
    )


def split_object(payload: str) -> dict[str, msgspec.Raw]:
    """Take an object apart, leaving its values as strict JSON, and numbers as they were written."""
    try:
        try:
            return _OBJECT.decode(payload)
        except msgspec.DecodeError:
            return _OBJECT.decode(to_strict(payload.strip().strip("'")))
    except RecursionError:
        raise BadValueError("the JSON is nested too deeply; send one flat object") from None
    except (ValueError, msgspec.DecodeError) as error:
        raise BadValueError(
            f'the payload is not a valid JSON object ({error}); write it like {{"text": "Hello"}}'
        ) from None


def decode_json(name: str, written: bytes | str) -> object:
    """Decode one JSON value. `name` is what an error calls it."""
    try:
        try:
            return msgspec.json.decode(written)
        except msgspec.DecodeError:
            if isinstance(written, bytes):  # a part of an object, so strict already
                raise
            return msgspec.json.decode(to_strict(written))
    except (ValueError, msgspec.DecodeError, RecursionError) as error:
        cause = str(error) or "it is nested too deeply"
        raise BadValueError(f"{name} cannot be read ({cause}); send a plainer value") from None
