"""Rewrite the loose JSON of templates, shells and Python's `repr` as strict JSON.

It reads any kind of quotes or none, a comma too many, a value that a template left empty, and
line breaks and stray quotes within a text. Numbers stay as they were written. Nothing is evaluated.
"""

import re

from msgspec.json import encode

MAX_DEPTH = 8

_CLOSING = {'"': '"', "'": "'", "“": '”“"', "”": "”", "„": "“”", "‘": "’"}
_WORDS = {"true": "true", "false": "false", "null": "null", "none": "null", "": "null"}
_ESCAPED = dict(zip("nrtbf\\/\"'", "\n\r\t\b\f\\/\"'", strict=True))

_SPACE = re.compile(r"\s*")
_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?", re.ASCII)
_BARE_KEY = re.compile(r"[A-Za-z_]\w*")
_KEY = r"""["'“”„‘]?[A-Za-z_][\w -]{0,64}["'“”’]?\s*+:"""
# A comma alone ends no value in an object: 21,5 and "1 day, 2:00:00" each have one.
_AFTER_MEMBER = re.compile(rf"""\s*+(\}}|,[\s,]*+(\}}|{_KEY}|["'][^"']{{0,64}}["']\s*+:))""")
_AFTER_ITEM = re.compile(r"\s*+[,\])]")
_AFTER_KEY = re.compile(r"\s*+:")
_WRAPPED_NUMBER = re.compile(r"(?:Decimal|np\.(?:float|int)\d+)\('?([\w.+-]{1,64})'?\)")
_TIME = re.compile(r"datetime\.\w+\((?:[^()]|\((?:[^()]|\([^()]*+\))*+\))*+\)")
_ESCAPE = re.compile(
    r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}|.)", re.DOTALL
)
_SWALLOWED_KEY = re.compile(r"""["'“”]\w+["'“”]\s*:""")


class MalformedError(ValueError):
    """The text cannot be read even by these lenient rules."""


def to_strict(text: str) -> str:
    """Rewrite one object or list. Raise MalformedError, or RecursionError if it nests deeply."""
    if re.match(r'\s*\{\s*\\"', text):  # a shell passed its own escapes on
        text = text.replace('\\"', '"')
    reader = _Reader(text)
    strict = reader.value(_AFTER_ITEM, 0)
    if reader.peek():
        raise reader.error("something follows its end")
    return strict


class _Reader:
    def __init__(self, text: str) -> None:
        self._text, self._at = text, 0

    def peek(self) -> str:
        """Skip white space, and return the next character."""
        space = _SPACE.match(self._text, self._at)
        self._at = space.end() if space else self._at
        return self._text[self._at : self._at + 1]

    def error(self, problem: str) -> MalformedError:
        return MalformedError(f"{problem} at character {self._at + 1}")

    def value(self, end: re.Pattern[str], depth: int) -> str:
        if depth > MAX_DEPTH:
            raise RecursionError
        first = self.peek()
        if first == "{":
            return self._object(depth + 1)
        if first in ("[", "("):
            return self._list("]" if first == "[" else ")", depth + 1)
        return _quoted(self._string(end)) if first in _CLOSING else self._bare(end)

    def _object(self, depth: int) -> str:
        self._at += 1
        members = []
        while (first := self.peek()) != "}":
            if first == ",":
                self._at += 1
                continue
            key = self._string(_AFTER_KEY) if first in _CLOSING else self._bare_key()
            if self.peek() != ":":
                raise self.error("a colon is missing")
            self._at += 1
            members.append(f"{_quoted(key)}:{self.value(_AFTER_MEMBER, depth)}")
            if self.peek() not in (",", "}"):
                raise self.error("a comma or the closing } is missing")
        self._at += 1
        return "{" + ",".join(members) + "}"

    def _list(self, closing: str, depth: int) -> str:
        self._at += 1
        items = []
        while self.peek() != closing:
            items.append(self.value(_AFTER_ITEM, depth))
            if self.peek() not in (",", closing):
                raise self.error(f"a comma or the closing {closing} is missing")
            self._at += self.peek() == ","
        self._at += 1
        return "[" + ",".join(items) + "]"

    def _bare_key(self) -> str:
        if not (key := _BARE_KEY.match(self._text, self._at)):
            raise self.error("a key or the closing } is missing")
        self._at = key.end()
        return key[0]

    def _string(self, end: re.Pattern[str]) -> str:
        """Read to the first closing quote after which the payload can go on."""
        text, start = self._text, self._at + 1
        closing, at, stray = _CLOSING[text[self._at]], start, False
        while at < len(text):
            if text[at] in closing:
                if end.match(text, at + 1):
                    if stray and _SWALLOWED_KEY.search(text, start - 1, at + 1):
                        raise self.error("a comma is missing after the text that starts")
                    self._at = at + 1
                    return _ESCAPE.sub(_unescaped, text[start:at])
                stray = True
            at += 2 if text[at] == "\\" else 1
        raise self.error("a closing quote, comma or } is missing for the text that starts")

    def _bare(self, end: re.Pattern[str]) -> str:
        text, start = self._text, self._at
        if call := _TIME.match(text, start):
            self._at = call.end()
            return _quoted(call[0])
        if call := _WRAPPED_NUMBER.match(text, start):
            self._at, word = call.end(), call[1]
        else:
            while self._at < len(text) and (
                text[self._at].isspace() or not end.match(text, self._at)
            ):
                self._at += 1
            word = text[start : self._at].strip()
        if any(mark in word for mark in '"{[') or "('" in word:
            self._at = start
            raise self.error("quotes or a comma are missing")
        return _WORDS.get(word.lower()) or (word if _NUMBER.fullmatch(word) else _quoted(word))


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1]
    return chr(int(code[1:], 16)) if code[1:] else _ESCAPED.get(code, escape[0])


def _quoted(text: str) -> str:
    try:
        whole = text.encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeDecodeError:
        raise MalformedError("a text has half of a \\u pair") from None
    return encode(whole).decode()
