"""Scenario files: TOML as people save it."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from ..model.errors import InputError, naming
from ..model.scenario import Scenario
from .disk import read_file, write_file
from .text import plain_text

MOST_BYTES = 32 * 2**20
MOST_NESTING = 8
_LONG_DOTTED_KEY = re.compile(r"^[ \t\[]*(?:[\w\"'-]+[ \t]*\.[ \t]*){20}", re.M)


def load(path: str | Path) -> Scenario:
    """Read and validate a scenario file. Raises InputError, which names the file, the place and the cause."""
    with naming(path):
        return loads(read_file(path, MOST_BYTES))


def loads(content: str | bytes) -> Scenario:
    """Validate a scenario given as TOML text."""
    return Scenario.from_dict(read_document(content))


def dumps(scenario: Scenario) -> str:
    """The scenario as TOML text, in the units that its author typed."""
    return write_document(scenario.to_dict())


def save(scenario: Scenario, path: str | Path) -> None:
    """Write a scenario file. An earlier one is replaced only once the new one is complete."""
    write_file(Path(path), dumps(scenario))


def write_document(document: Mapping[str, Any]) -> str:
    return tomli_w.dumps(document, indent=2)


def read_document(content: str | bytes) -> dict[str, Any]:
    """TOML as plain data, not yet checked as a scenario."""
    if len(content) > MOST_BYTES:
        raise InputError.at((), f"The file is larger than the limit of {MOST_BYTES // 2**20} MB.")
    text = plain_text(content, "A scenario is TOML text, saved as UTF-8.")
    if not text.strip():
        raise InputError.at((), "The file is empty.")
    too_deep = InputError.at((), f"Tables and lists are nested more than {MOST_NESTING} deep.")
    if _LONG_DOTTED_KEY.search(text):
        raise too_deep
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError.at((), f"This is not valid TOML: {error}.{_hint(text, str(error))}") from None
    if _nested_deeper(document, MOST_NESTING):
        raise too_deep
    return document


def _hint(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    if line.startswith("```"):
        return " Remove the lines of backticks around the scenario."
    if re.search("[“”‘’]", line):
        return ' Use straight quotes ("), not curly ones.'
    if "\u00a0" in line:
        return " The line has a non-breaking space; retype its spaces."
    if re.search(r"=\s*\d+,\d", line[:1000]):
        return " A number outside quotes needs a decimal point, not a comma."
    if re.search(r"=\s*[\d.]+ +[A-Za-z%]", line[:1000]):
        return ' A value with a unit goes in quotes, such as "900 m3/h".'
    return ""


def _nested_deeper(value: Any, depth: int) -> bool:
    children = value.values() if isinstance(value, dict) else value
    return depth == 0 or any(_nested_deeper(child, depth - 1) for child in children if isinstance(child, dict | list))
