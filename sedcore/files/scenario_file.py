"""Scenario files: TOML as people save it."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from ..language import N_, gettext, paragraph
from ..model.errors import InputError, naming
from ..model.public import checks_its_arguments
from ..model.scenario import Scenario
from .disk import read_file, write_file
from .text import plain_text

MOST_BYTES = 32 * 2**20
MOST_NESTING = 8
_LONG_DOTTED_KEY = re.compile(r"^[ \t\[]*(?:[\w\"'-]+[ \t]*\.[ \t]*){20}", re.M)


def load(path: str | Path) -> Scenario:
    """Read and validate a scenario file.

    Parameters
    ----------
    path : str or Path
        A TOML file of at most 32 MB, in UTF-8, UTF-16 or Windows-1252.

    Returns
    -------
    Scenario

    Raises
    ------
    InputError
        It names the file, the place and the cause.

    Examples
    --------
    >>> import pathlib, tempfile, sedcore
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "plant.toml")
    ...     sedcore.save(sedcore.preset().replace({"name": "Thickener 2"}), path)
    ...     sedcore.load(path).name
    'Thickener 2'
    """
    with naming(path):
        return loads(read_file(path, MOST_BYTES))


def loads(content: str | bytes) -> Scenario:
    """Validate a scenario given as TOML text.

    Parameters
    ----------
    content : str or bytes
        The text of a scenario file. Each value names its unit, as in "900 m3/h".

    Returns
    -------
    Scenario

    Raises
    ------
    InputError
        It names the place and the cause.

    Examples
    --------
    >>> import sedcore
    >>> text = sedcore.dumps(sedcore.preset().replace({"operation.duration": "2 h"}))
    >>> float(sedcore.loads(text).operation.duration)  # in seconds
    7200.0
    """
    return Scenario.from_dict(read_document(content))


@checks_its_arguments
def dumps(scenario: Scenario) -> str:
    """The scenario as TOML text.

    Parameters
    ----------
    scenario : Scenario

    Returns
    -------
    str
        Each value is in the unit that its author typed.

    Examples
    --------
    >>> import sedcore
    >>> text = sedcore.dumps(sedcore.preset().replace({"operation.duration": "90 min"}))
    >>> [line for line in text.splitlines() if line.startswith("duration")]
    ['duration = "90 min"']
    """
    return write_document(scenario.to_dict())


@checks_its_arguments
def save(scenario: Scenario, path: str | Path) -> None:
    """Write a scenario file, as UTF-8.

    Parameters
    ----------
    scenario : Scenario
    path : str or Path
        An earlier file is replaced only once the new one is complete. Missing folders are made.

    Raises
    ------
    InputError
        If nothing can be written there.

    Examples
    --------
    >>> import os, tempfile, sedcore
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sedcore.save(sedcore.preset(), f"{folder}/plant.toml")
    ...     os.listdir(folder)
    ['plant.toml']
    """
    write_file(Path(path), dumps(scenario))


def write_document(document: Mapping[str, Any]) -> str:
    return tomli_w.dumps(document, indent=2)


def read_document(content: str | bytes) -> dict[str, Any]:
    """TOML as plain data, not yet checked as a scenario."""
    if len(content) > MOST_BYTES:
        raise InputError.at((), gettext("The file is larger than the limit of {limit} MB.", limit=MOST_BYTES // 2**20))
    text = plain_text(content, N_("This is not a text file. A scenario is TOML text, saved as UTF-8."))
    if not text.strip():
        raise InputError.at((), gettext("The file is empty."))
    too_deep = InputError.at((), gettext("Tables and lists are nested more than {limit} deep.", limit=MOST_NESTING))
    if _LONG_DOTTED_KEY.search(text):
        raise too_deep
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        cause = gettext("This is not valid TOML: {reason}.", reason=error)
        raise InputError.at((), paragraph(cause, _hint(text, str(error)))) from None
    if _nested_deeper(document, MOST_NESTING):
        raise too_deep
    return document


def _hint(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    if line.startswith("```"):
        return gettext("Remove the lines of backticks around the scenario.")
    if re.search("[“”‘’]", line):
        return gettext('Use straight quotes ("), not curly ones.')
    if "\u00a0" in line:
        return gettext("The line has a non-breaking space; retype its spaces.")
    if re.search(r"=\s*\d+,\d", line[:1000]):
        return gettext("A number outside quotes needs a decimal point, not a comma.")
    if re.search(r"=\s*[\d.]+ +[A-Za-z%]", line[:1000]):
        return gettext('A value with a unit goes in quotes, such as "900 m3/h".')
    return ""


def _nested_deeper(value: Any, depth: int) -> bool:
    children = value.values() if isinstance(value, dict) else value
    return depth == 0 or any(_nested_deeper(child, depth - 1) for child in children if isinstance(child, dict | list))
