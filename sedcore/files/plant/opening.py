"""From a file's path to cylinder tests or plant data.

The reader of tables is imported only as a file is opened, so that `import sedcore` does without it.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from ...analysis.calibration.lab.cylinder import CylinderTests
from ...analysis.calibration.lab.details import read_densities
from ...analysis.calibration.plant.data import PlantData
from ...language import gettext
from ...model.errors import InputError, naming
from ...model.public import checks_its_arguments
from ...model.scenario import Scenario
from ...simulation.simulation import Progress

if TYPE_CHECKING:
    from ..tables import Reading

FilePath = str | PathLike[str]
# One text, or several.
Texts = str | Sequence[str]


def read_cylinder_tests(
    paths: FilePath | Sequence[FilePath],
    solids_density: str | float,
    *,
    liquid_density: str | float = 1,
    concentration: Texts | None = None,
    dose: Texts | None = None,
    start_height: Texts | None = None,
    top_diameter: Texts | None = None,
    bottom_diameter: Texts | None = None,
    columns: Mapping[str, str] | None = None,
    answers: Mapping[str, str] | None = None,
    mapping: FilePath | None = None,
    progress: Progress | None = None,
) -> CylinderTests:
    """Read batch settling tests: time against the interface, as a height, a drop or a volume; or their rates.

    Each column is one test. Give a detail of the tests as one text for all whose headings do not state it, or as a
    list with one for each, in which "" is none. A file may instead hold settling rates against concentration, and
    perhaps dose. Of the details, only a single `dose` applies to it.

    Parameters
    ----------
    paths : path, or list of paths
        Tables in CSV, TSV or xlsx.
    solids_density, liquid_density : str or float
        Such as "2650 kg/m3". A bare number is a specific gravity.
    concentration : str or list of str, optional
        At the start, such as "250 g/L".
    dose : str or list of str, optional
        Such as "20 g/t". Give it for every test, or for none.
    start_height : str or list of str, optional
        Such as "350 mm". It is needed unless there is a height at time zero.
    top_diameter, bottom_diameter : str or list of str, optional
        Of a cone. The top one is at the slurry's surface.
    columns : dict, optional
        Roles and units by heading, where the reader cannot tell them: ``{"Reading": "height,mm"}``.
    answers : dict, optional
        Answers to the questions that an ambiguous file raises: ``{"dates": "day-first"}``.
    mapping : path, optional
        A JSON file that remembers `columns` and `answers` between calls. It is read if it exists, and then written.
    progress : callable, optional
        Gets the share done, and may raise to interrupt.

    Returns
    -------
    CylinderTests
        For `fit_cylinder_tests`. Its `notes` say what the reader assumed or left out.

    Examples
    --------
    >>> import pathlib, tempfile, sedcore
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "test.csv")
    ...     _ = file.write_text("Time (min),Height (mm)\\n0,350\\n1,240\\n2,150\\n3,cloudy\\n5,125\\n20,118")
    ...     tests = sedcore.read_cylinder_tests(file, solids_density=2.7, concentration="220 g/L")
    >>> tests.notes
    ('"Height (mm)": 1 not a number and left out (cloudy).',)
    """
    from ..tables.reading import side_by_side
    from .cylinder_tests import only_tests, skipped_readings, tests_by_heading
    from .settling_rates import settling_rates

    densities = read_densities(str(solids_density), str(liquid_density))
    files = [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]
    if not files:
        raise InputError.at(("paths",), gettext("Give at least one file."))
    namesakes = len({file.name for file in files}) < len(files)
    names = ["/".join(file.parts[-2:]) if namesakes else file.name for file in files]
    readings = _read(files, "cylinder", columns, answers, None, mapping, progress)
    doses = _listed(dose)
    rates = []
    for file, each in zip(files, readings, strict=True):
        with naming(file):
            rates += settling_rates(each, densities, doses[0] if len(doses) == 1 else "")
    reading = side_by_side(readings, names)
    details = {
        "concentration": concentration,
        "dose": dose,
        "start_height": start_height,
        "top_diameter": top_diameter,
        "bottom_diameter": bottom_diameter,
    }
    tests = tests_by_heading(only_tests(reading), densities, {key: _listed(texts) for key, texts in details.items()})
    return CylinderTests(tests, densities, (*reading.dialogue.notes, *skipped_readings(reading)), rates)


@checks_its_arguments
def read_plant_data(
    path: FilePath,
    scenario: Scenario,
    *,
    columns: Mapping[str, str] | None = None,
    answers: Mapping[str, str] | None = None,
    convert: Mapping[str, Texts] | None = None,
    mapping: FilePath | None = None,
    progress: Progress | None = None,
) -> PlantData:
    """Read a historian's export, and clean it of bad samples.

    Parameters
    ----------
    path : path
        A table in CSV, TSV or xlsx.
    scenario : Scenario
        The plant. It gives the densities, the limits of what is possible, and any flow that the file lacks.
    columns : dict, optional
        Roles and units by heading, where the reader cannot tell them: ``{"Q": "feed_flow,m3/d"}``.
    answers : dict, optional
        Answers to the questions that an ambiguous file raises: ``{"dates": "day-first"}``.
    convert : dict, optional
        By heading, the setting or list of settings that converts a raw signal: ``{"Level": "span 0 to 6 m"}``.
    mapping : path, optional
        A JSON file that remembers these three between calls. It is read if it exists, and then written.
    progress : callable, optional
        Gets the share done, and may raise to interrupt.

    Returns
    -------
    PlantData
        For `replay`. Its `verdict` says how far the data can be trusted.

    Examples
    --------
    >>> import pathlib, tempfile, sedcore
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     export = pathlib.Path(folder, "export.csv")
    ...     _ = export.write_text("Time (h),Q\\n0,900\\n1,Bad Input\\n2,850\\n3,860\\n4,855")
    ...     data = sedcore.read_plant_data(export, sedcore.preset("tailings-steady"), columns={"Q": "underflow,m3/h"})
    >>> data.verdict().headline
    '4 h of data, with 1 bad sample.'
    """
    from .export import plant_data

    [reading] = _read([Path(path)], "historian", columns, answers, convert, mapping, progress)
    with naming(path):
        return plant_data(reading, scenario)


@checks_its_arguments
def read_unit_data(
    path: FilePath,
    scenario: Scenario,
    *,
    columns: Mapping[str, str] | None = None,
    tanks: Mapping[str, str] | None = None,
    answers: Mapping[str, str] | None = None,
    convert: Mapping[str, Texts] | None = None,
    mapping: FilePath | None = None,
) -> dict[str, PlantData]:
    """Read an export that holds several units. A column is the unit's that its heading names, as "B bed level" does.

    Parameters
    ----------
    path : path
        A table in CSV, TSV or xlsx.
    scenario : Scenario
        The plant. A flow that names no unit is its total, and is shared as in its first row.
    columns, answers, convert : dict, optional
        As for `read_plant_data`.
    tanks : dict, optional
        By heading, the unit of a column that does not name it: ``{"LT-203": "B"}``.
    mapping : path, optional
        A JSON file that remembers these four between calls.

    Returns
    -------
    dict of PlantData
        By the unit's name, for `track`. A plant of one tank has the name "".

    Examples
    --------
    >>> import pathlib, tempfile, sedcore
    >>> table = "Time (h),Feed flow (m3/h),A bed level (m),B bed level (m)\\n0,6000,2.7,2.5\\n1,6300,2.8,2.6"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     export = pathlib.Path(folder, "export.csv")
    ...     _ = export.write_text(table)
    ...     list(sedcore.read_unit_data(export, sedcore.preset("tailings-three-units")))
    ['A', 'B', 'C']
    """
    from ..disk import read_file
    from ..tables import MOST_BYTES, Use, read_table
    from ..tables.opening import mapping_of, remember
    from .unit_data import unit_data

    remembered = Path(mapping) if mapping else None
    settings = {heading: _listed(texts) for heading, texts in (convert or {}).items()}
    chosen = mapping_of(dict(columns or {}), dict(answers or {}), settings, remembered)
    chosen = type(chosen)(columns={heading: Use(tank=str(name)) for heading, name in (tanks or {}).items()}).over(
        chosen
    )
    with naming(path):
        found = unit_data(read_table(read_file(Path(path), MOST_BYTES), chosen.answers), scenario, chosen)
    remember(chosen, remembered)
    return found


def _listed(texts: Texts | None) -> list[str]:
    """A bare number becomes text too, so that it is told of its missing unit."""
    if texts is None:
        return []
    return [str(texts)] if isinstance(texts, str | int | float) else [str(text) for text in texts]


def _read(
    files: list[Path],
    purpose: str,
    columns: Mapping[str, str] | None,
    answers: Mapping[str, str] | None,
    convert: Mapping[str, Texts] | None,
    mapping: FilePath | None,
    progress: Progress | None,
) -> list["Reading"]:
    from ..tables import PURPOSES
    from ..tables.opening import mapping_of, read_files

    report = progress or (lambda share: None)
    # Each file is opened, and then read.
    stages = 2 * len(files)
    started = iter(range(stages))

    @contextmanager
    def stage(_title: str) -> Iterator[Progress]:
        done = next(started)
        yield lambda share: report((done + share) / stages)

    remembered = Path(mapping) if mapping else None
    settings = {heading: _listed(texts) for heading, texts in (convert or {}).items()}
    chosen = mapping_of(dict(columns or {}), dict(answers or {}), settings, remembered)
    return read_files(files, PURPOSES[purpose], chosen, remembered, stage)
