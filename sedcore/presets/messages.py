"""The words of the presets, drills and lesson, for Babel to extract. See babel.toml."""

import tomllib
from collections.abc import Iterator
from typing import IO, Any

_WORDS = ("name", "description", "title", "summary", "briefing", "debrief", "text", "task", "outcome")
_LISTS = ("alarms", "lesson")


def extract(file: IO[bytes], *_: Any, **__: Any) -> Iterator[tuple[int, str, str, list[str]]]:
    document = tomllib.load(file)
    for table in (document, *(row for key in _LISTS for row in document.get(key, ()))):
        yield from ((1, "gettext", table[key], []) for key in _WORDS if table.get(key))
