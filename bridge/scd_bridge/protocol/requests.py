"""A request: any other command, wrapped so that its sender gets a reply."""

from collections.abc import Sequence
from contextlib import suppress

import msgspec

from ..errors import BadValueError, quoted, suggest
from .parsing import objects

PATH = "set/request"

_KEYS = ("ref", "to", "payload")
_MAX_REF = 128
_EXAMPLE = '{"ref": "a1", "to": "set/notify", "payload": "Hello"}'


class _Ref(msgspec.Struct):
    ref: msgspec.Raw = msgspec.Raw(b"null")


class Request:
    """Its `ref` is read first, so that a refusal of all the rest still reaches its sender."""

    def __init__(self, payload: bytes) -> None:
        self._parts: dict[str, msgspec.Raw] = {}
        self._ref: object = None
        self._fault = ""
        try:
            self._parts = _split(payload)
            self._ref = _read_ref(self._parts.get("ref", b"null"))
        except BadValueError as error:
            self._fault = str(error)
            # A request that is only too long still has a sender who waits for a reply.
            with suppress(BadValueError, ValueError, msgspec.DecodeError, RecursionError):
                self._ref = _read_ref(msgspec.json.decode(payload, type=_Ref).ref)

    def unwrap(self) -> tuple[str, bytes]:
        """Return the command's path and payload, or raise BadValueError."""
        if self._fault:
            raise BadValueError(self._fault)
        for key in self._parts:
            if key not in _KEYS:
                raise BadValueError(
                    f"unknown key {quoted(key)} in a request; {suggest(key, _KEYS)}"
                )
        to = objects.decode_json("to", bytes(self._parts.get("to", b"null")))
        if not isinstance(to, str) or not (path := to.strip()):
            raise BadValueError(f"a request's to must name a command, as in {_EXAMPLE}")
        if path == PATH:
            raise BadValueError("a request cannot hold another request; send the inner one alone")
        if "+" in path or "#" in path:
            raise BadValueError(f"to cannot be {quoted(to)}; as in any topic, leave + and # out")
        return path, _as_published(bytes(self._parts.get("payload", b"null")))

    def reply(self, ok: bool, faults: Sequence[str]) -> dict[str, object]:
        """Return the event that answers it."""
        reply = {"type": "reply", "ref": self._ref, "ok": ok}
        return reply | {"message": "; ".join(faults)} if faults else reply


def _split(payload: bytes) -> dict[str, msgspec.Raw]:
    body = objects.decode_payload(payload)
    if not objects.is_object(body):
        raise BadValueError(f"a request is a JSON object like {_EXAMPLE}")
    return objects.split_object(body)


def _read_ref(written: msgspec.Raw | bytes) -> object:
    ref = objects.decode_json("ref", bytes(written))
    if isinstance(ref, list | dict) or len(ref if isinstance(ref, str) else written) > _MAX_REF:
        raise BadValueError(f"ref must be a number or a text of up to {_MAX_REF} characters")
    return ref


def _as_published(written: bytes) -> bytes:
    """Return a text's characters, and any other value as it was written, so 11.10 keeps its 0."""
    if written.startswith(b'"'):
        return str(objects.decode_json("payload", written)).encode()
    return b"" if written == b"null" else written
