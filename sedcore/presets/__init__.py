"""Scenarios that ship with Sedcore. Each folder under scenarios/ is a group of the gallery."""

from functools import cache
from pathlib import Path

from ..files.scenario_file import load
from ..language import N_, gettext, paragraph
from ..model.errors import InputError, shorten, suggest
from ..model.scenario import Scenario

DEFAULT = "tailings-pump-trip"
GROUPS = {
    "plant": N_("Plant studies"),
    "bk": N_("Bürger and Karlsen (2001): upwind schemes"),
    "bdk": N_("Bürger, Damasceno and Karlsen (2001): varying cross-section"),
    "bkt": N_("Bürger, Karlsen and Towers (2005): clarifier-thickeners"),
    "bcd": N_("Bürger, Careaga and Diehl: exact solutions in cones"),
}


def _files(group: str = "*") -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob(f"scenarios/{group}/*.toml"))}


def preset_names(group: str = "*") -> list[str]:
    """The names that `preset` takes.

    Parameters
    ----------
    group : str, optional
        "plant" for the plant studies, or a paper's initials: "bk", "bdk", "bkt" or "bcd". By default, all of them.

    Returns
    -------
    list of str
        The default preset first, if the group has it, and then the others by group and name.

    Examples
    --------
    >>> import sedcore
    >>> sedcore.preset_names("plant")[:2]
    ['tailings-pump-trip', 'bsm1-settler']
    """
    return sorted(_files(group), key=lambda name: name != DEFAULT)


@cache
def preset(name: str = DEFAULT) -> Scenario:
    """A scenario that ships with Sedcore.

    Parameters
    ----------
    name : str, optional
        One of `preset_names`. The default is a 40 m tailings thickener whose pump trips.

    Returns
    -------
    Scenario
        One that follows a paper cites it in its `source`.

    Raises
    ------
    InputError
        If there is no such preset. The message gives the nearest name.

    Examples
    --------
    >>> import sedcore
    >>> sedcore.preset("tailings-steady").name
    '40 m tailings thickener: running steadily'
    """
    files = _files()
    if name not in files:
        cause = gettext('There is no preset "{name}".', name=shorten(name))
        raise InputError.at((), paragraph(cause, suggest(name, files)))
    return load(files[name])


def shown_preset(name: str = DEFAULT) -> Scenario:
    """With its name and description in the reader's language."""
    scenario = preset(name)
    words = {key: gettext(getattr(scenario, key)) for key in ("name", "description")}
    return scenario if words["name"] == scenario.name else scenario.replace(words)
