"""Text as editors, Windows and spreadsheets save it."""

import io
from typing import TextIO

from charset_normalizer import from_bytes

from ..language import gettext
from ..model.errors import InputError

# In order of preference. The library's own order is for prose, and can put Windows-1252 first for "m³/h" in UTF-8.
_ENCODINGS = ["utf_8", "cp1252", "utf_32", "utf_16", "utf_16_le", "utf_16_be"]
END_MARKS = "\x1a\0"


def open_text(content: str | bytes, refusal: str) -> TextIO:
    """A stream with one kind of line end. `refusal` is the message, not yet translated, for a file that is not text."""
    if isinstance(content, str):
        return io.StringIO(content, newline=None)
    readings = from_bytes(content, cp_isolation=_ENCODINGS, threshold=1)
    found = min(readings, key=lambda reading: _ENCODINGS.index(reading.encoding), default=None)
    if found is None or "\0" in content[:4096].decode(found.encoding, "ignore").rstrip(END_MARKS):
        raise InputError.at((), gettext(refusal))
    return io.TextIOWrapper(io.BytesIO(content), found.encoding, "replace")


def plain_text(content: str | bytes, refusal: str) -> str:
    """All the text, with no marks at either end."""
    return open_text(content, refusal).read().lstrip("\ufeff").rstrip(END_MARKS)
