"""The synthetic example tables and the illustrative materials that ship with Sedcore."""

from pathlib import Path
from typing import Any

from ..files.scenario_file import read_document
from ..language import gettext, paragraph
from ..model.errors import InputError, shorten, suggest

FOLDER = Path(__file__).parent / "tables"


def example_names() -> list[str]:
    return sorted(path.name for path in FOLDER.glob("*.csv"))


def example_file(name: str) -> bytes:
    if name not in example_names():
        cause = gettext('There is no example "{name}".', name=shorten(name))
        raise InputError.at((), paragraph(cause, suggest(name, example_names())))
    return (FOLDER / name).read_bytes()


def illustrative_materials() -> dict[str, dict[str, Any]]:
    return read_document((FOLDER.parent / "materials.toml").read_bytes())
