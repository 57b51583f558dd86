"""Commands that fit cylinder tests and keep materials."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import platformdirs
import typer

from ..analysis.calibration.lab.cylinder import CylinderTest
from ..analysis.calibration.lab.findings import fit_report
from ..analysis.calibration.lab.fit import fit_tests
from ..files.disk import check_folder, write_files
from ..files.outputs.calibration import fit_files
from ..files.plant.cylinder_tests import cylinder_tests, details_in, read_densities, read_target, skipped_readings
from ..files.scenario_file import load, write_document
from ..files.tables import CYLINDER, Reading
from ..files.tables.reading import side_by_side
from ..model.errors import InputError, Problem
from ..model.quantities.concentration import Densities
from .common import Units, print_notices, print_table, progress_bar
from .tables import Answers, Columns, MappingFile, read_all

if TYPE_CHECKING:
    from ..service.storage.material_library import MaterialLibrary

commands = typer.Typer()

DataDir = Annotated[Path | None, typer.Option(help="The dashboard's data folder.", envvar="SEDCORE_DATA_DIR")]
_EACH = 'Give it once for all tests, or once for each, with "" for none.'


def site_library(data_dir: Path | None) -> "MaterialLibrary":
    # The database takes a while to import, and most commands do without it.
    from ..service.storage.database import open_database
    from ..service.storage.material_library import SITE, MaterialLibrary
    from ..service.storage.owner_storage import OwnerStorage

    return MaterialLibrary(OwnerStorage(open_database(data_dir or platformdirs.user_data_path("sedcore")), SITE))


def _flag(key: object) -> str:
    return f"--{str(key).replace('_', '-')}"


def _tests(reading: Reading, densities: Densities, **options: list[str] | None) -> list[CylinderTest]:
    """A value given once for several tests goes to those whose headings do not state their own."""
    headings = [series.heading for series in reading.series]
    details: list[dict[str, str]] = [{} for _ in headings]
    for key, values in options.items():
        if not values:
            continue
        if len(values) not in (1, len(headings)):
            raise InputError.at((), f"{_flag(key)} is given {len(values)} times for {len(headings)} tests. {_EACH}")
        for index, heading in enumerate(headings):
            if len(values) == len(headings) or key not in details_in(heading):
                details[index][key] = values[index % len(values)]
    try:
        return cylinder_tests(reading, densities, details)
    except InputError as error:
        raise InputError(_at_its_flag(problem, headings) for problem in error.problems) from None


def _at_its_flag(problem: Problem, headings: list[str]) -> Problem:
    _, index, *detail = problem.place
    place = ", ".join([f'Test "{headings[int(index)]}"', *map(_flag, detail)])
    return Problem((), f"{place}: {problem.message}")


@commands.command()
def fit(
    files: Annotated[list[Path], typer.Argument(help="Tables of time against the interface.", show_default=False)],
    solids_density: Annotated[str, typer.Option(help='A specific gravity, or such as "2650 kg/m3".')],
    concentration: Annotated[list[str] | None, typer.Option(help=f'At the start, such as "250 g/L". {_EACH}')] = None,
    dose: Annotated[list[str] | None, typer.Option(help=f'Such as "20 g/t". {_EACH}')] = None,
    start_height: Annotated[list[str] | None, typer.Option(help=f"Needed for drops and volumes. {_EACH}")] = None,
    top_diameter: Annotated[list[str] | None, typer.Option(help="Of a cone, at the slurry's surface.")] = None,
    bottom_diameter: Annotated[list[str] | None, typer.Option(help="Of a cone.")] = None,
    liquid_density: Annotated[str, typer.Option(help='A specific gravity, or such as "1025 kg/m3".')] = "1",
    law: Annotated[Literal["richardson-zaki", "vesilind"], typer.Option(help="The settling law.")] = "richardson-zaki",
    underflow_concentration: Annotated[str, typer.Option(help='For the unit areas, such as "55 %w/w".')] = "",
    plant: Annotated[Path | None, typer.Option(help="A scenario whose bed the tests' load is set against.")] = None,
    out: Annotated[Path | None, typer.Option(help="A folder for material.toml, fit.json and fit.csv.")] = None,
    save: Annotated[str | None, typer.Option(help="A name to keep it under in the material library.")] = None,
    column: Columns = None,
    answer: Answers = None,
    mapping: MappingFile = None,
    data_dir: DataDir = None,
    units: Units = "metric",
) -> None:
    """Fit the settling and compression laws to cylinder tests."""
    densities, scenario = read_densities(solids_density, liquid_density), load(plant) if plant else None
    target = read_target(underflow_concentration, densities)
    namesakes = len({file.name for file in files}) < len(files)
    names = ["/".join(file.parts[-2:]) if namesakes else file.name for file in files]
    reading = side_by_side(read_all(files, CYLINDER, column, answer, mapping), names)
    cone = {"top_diameter": top_diameter, "bottom_diameter": bottom_diameter}
    tests = _tests(reading, densities, concentration=concentration, dose=dose, start_height=start_height, **cone)
    if out:
        check_folder(out)
    if save is not None:
        site_library(data_dir).check_name(save)
    with progress_bar("Fitting") as progress:
        found = fit_tests(tests, densities, law, progress)
    report = fit_report(found, units, scenario, target)
    if out:
        write_files(fit_files(found, report, target), out)
    if save is not None:
        site_library(data_dir).save(save, found.material)
    typer.echo(report.headline)
    print_table(report.parameters)
    print_notices((*reading.dialogue.notes, *skipped_readings(reading), *report.cautions))
    print_table(report.unit_areas)
    typer.echo(report.unit_area_note)


@commands.command()
def materials(
    name: Annotated[str | None, typer.Argument(help="Leave it out to list them.")] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Remove the material from the library.")] = False,
    data_dir: DataDir = None,
) -> None:
    """Print a material of the library, as it stands in a scenario file."""
    library = site_library(data_dir)
    if remove:
        library.remove(name or "")
    elif name:
        typer.echo(write_document({"material": library.get(name)}).encode(), nl=False)
    else:
        print_table([[each, material.get("label", "illustrative")] for each, material in library.materials().items()])
