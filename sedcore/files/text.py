"""Text as editors, Windows and spreadsheets save it."""

import io
from typing import TextIO

from charset_normalizer import from_bytes

from ..model.errors import InputError

_ENCODINGS = ["utf_8", "cp1252", "utf_32", "utf_16", "utf_16_le", "utf_16_be"]
# The library's own ranking takes some short UTF-8 tables for Windows-1252.
_RANKS = {"utf_8": 0, "cp1252": 1}
END_MARKS = "\x1a\0"


def open_text(content: str | bytes, advice: str) -> TextIO:
    """A stream with one kind of line end. `advice` is for a file that is not text."""
    if isinstance(content, str):
        return io.StringIO(content, newline=None)
    possible = [match.encoding for match in from_bytes(content, cp_isolation=_ENCODINGS, threshold=1)]
    readable = [name for name in possible if "\0" not in content[:4096].decode(name, "ignore").rstrip(END_MARKS)]
    if not readable:
        raise InputError.at((), f"This is not a text file. {advice}")
    return io.TextIOWrapper(io.BytesIO(content), min(readable, key=lambda name: _RANKS.get(name, 2)), "replace")


def plain_text(content: str | bytes, advice: str) -> str:
    """All the text, with no marks at either end."""
    return open_text(content, advice).read().lstrip("\ufeff").rstrip(END_MARKS)
