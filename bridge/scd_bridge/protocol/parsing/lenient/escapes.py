"""Drop the escape sequences with which a program colours its output for a terminal (ECMA-48)."""

import re

# The escape character as it is left when nothing interprets it: by `echo` without `-e`, in a JSON
# text that is passed on as it is, by `cat -v` and by syslog.
_SPELT = r"(?:\\(?:[eE]|0?033|x1[bB]|u001[bB])|\^\[|#033)"
_SPELT_END = rf"(?:\\(?:a|0?007|x07|u0007)|\^G|#007|{_SPELT}\\\\?)"
_TITLE = r"(?:[^\\^#\n]|#(?!0))*+"  # up to the next control character that is spelt out
_SEQUENCE = re.compile(
    "|".join(
        (
            r"\x1b\[[0-?]*[ -/]*[@-~]?",  # colours and the cursor, even if the text was cut there
            r"\x1b[]PX^_][^\x07\x1b\x9c\n]*[\x07\x9c]?",  # a title, or a link's address
            r"\x1b[ -/]*[0-~]",  # all others, such as the ESC \ that ends a title
            r"\x9b[0-9;:?]+[A-Za-z]",  # ESC [ as one character
            # These are printable, so only a whole sequence of a common form counts.
            rf"{_SPELT}(?:\[[0-9;:?]*[ABCDGHJKfhlmsu]|\(B|\][0-9]+;{_TITLE}{_SPELT_END})",
        )
    )
)


def without_escapes(text: str) -> str:
    """Return the text that a terminal would show."""
    return _SEQUENCE.sub("", text)
