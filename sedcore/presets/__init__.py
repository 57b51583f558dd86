"""Scenarios that ship with Sedcore. Each folder under scenarios/ is a group of the gallery."""

from functools import cache
from pathlib import Path

from ..files.scenario_file import load
from ..model.errors import InputError, shorten, suggest
from ..model.scenario import Scenario

DEFAULT = "tailings-pump-trip"
GROUPS = {
    "plant": "Plant studies",
    "bk": "Bürger and Karlsen (2001): upwind schemes",
    "bdk": "Bürger, Damasceno and Karlsen (2001): varying cross-section",
    "bkt": "Bürger, Karlsen and Towers (2005): clarifier-thickeners",
    "bcd": "Bürger, Careaga and Diehl: exact solutions in cones",
}


def _files(group: str = "*") -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob(f"scenarios/{group}/*.toml"))}


def preset_names(group: str = "*") -> list[str]:
    """The names that `preset` takes, with the default first."""
    return sorted(_files(group), key=lambda name: name != DEFAULT)


@cache
def preset(name: str = DEFAULT) -> Scenario:
    files = _files()
    if name not in files:
        raise InputError.at((), f'There is no preset "{shorten(name)}". {suggest(name, files)}')
    return load(files[name])
