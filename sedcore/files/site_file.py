"""Site files: the TOML that a plant is set up from."""

from pathlib import Path

from ..analysis.calibration.setup.plant import site_of
from ..language import gettext
from ..model.errors import InputError, naming
from ..model.scenario import Scenario
from ..model.site.site import Site
from .disk import read_file
from .scenario_file import MOST_BYTES, read_document


def load_site(path: str | Path) -> Site:
    """Read and validate a site file, or the `[site]` of a plant that was set up from one.

    Parameters
    ----------
    path : str or Path
        A TOML file with the keys of docs/set-up.md.

    Returns
    -------
    Site

    Raises
    ------
    InputError
        It names the file, the place and the cause.

    Examples
    --------
    >>> import sedcore
    >>> sedcore.load_site("site.toml").unit_kind
    'tailings'
    """
    found = load_site_or_plant(path)
    return found if isinstance(found, Site) else site_of(found)


def load_site_or_plant(path: str | Path) -> Site | Scenario:
    with naming(path):
        document = read_document(read_file(path, MOST_BYTES))
        if not document.keys() & {"site", "operation"}:
            return Site.from_dict(document)
        if misplaced := sorted(document.keys() & {"readings", "tests"}):
            cause = gettext('In a plant, write this as "site.{key}".', key=misplaced[0])
            raise InputError.at((misplaced[0],), cause)
        plant = Scenario.from_dict(document)
        site_of(plant)
        return plant
