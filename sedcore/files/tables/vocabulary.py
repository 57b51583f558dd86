"""The word lists of words.toml, as patterns for a heading's words."""

import re
import tomllib
from functools import cache
from importlib.resources import files


@cache
def _lists() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads((files(__package__) / "words.toml").read_text(encoding="utf-8"))


@cache
def pattern(*subjects: str) -> str:
    """Matches any word of these subjects, in any language. A number may follow it, as in "pump2"."""
    entries = {entry for subject in subjects for language in _lists()[subject].values() for entry in language}
    longest_first = sorted(entries, key=lambda entry: (-len(entry), entry))
    choices = "|".join(longest_first).replace("*", "[a-z]*")
    return rf"\b(?:{choices})(?![a-z])"


def mentions(plain: str, *subjects: str) -> bool:
    """`plain` is a name as `headings.words` gives it."""
    return re.search(pattern(*subjects), plain) is not None
