"""Commands that fit cylinder tests and keep materials."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import platformdirs
import typer

from ..analysis.calibration.lab.details import read_target
from ..analysis.calibration.lab.findings import fit_findings
from ..analysis.calibration.lab.fit import fit_cylinder_tests
from ..files.disk import check_folder, write_files
from ..files.outputs.calibration import fit_files
from ..files.plant.cylinder_tests import MiscountedDetail
from ..files.plant.opening import read_cylinder_tests
from ..files.scenario_file import load, write_document
from ..model.errors import InputError, Problem
from ..text.calibration.lab import fit_report
from .common import Units, print_notices, print_table, progress_bar
from .tables import Answers, Columns, MappingFile, table_choices

if TYPE_CHECKING:
    from ..service.storage.material_library import MaterialLibrary

commands = typer.Typer()

DataDir = Annotated[Path | None, typer.Option(help="The dashboard's data folder.", envvar="SEDCORE_DATA_DIR")]
_TABLES = "Tables of time against the interface, or of settling rate against concentration."
SettlingLawName = Literal["richardson-zaki", "vesilind", "rational"]
_EACH = 'Give it once for all tests, or once for each, with "" for none.'


def site_library(data_dir: Path | None) -> "MaterialLibrary":
    # The database takes a while to import, and most commands do without it.
    from ..service.storage.database import open_database
    from ..service.storage.material_library import SITE, MaterialLibrary
    from ..service.storage.owner_storage import OwnerStorage

    return MaterialLibrary(OwnerStorage(open_database(data_dir or platformdirs.user_data_path("sedcore")), SITE))


def _flag(key: object) -> str:
    return f"--{str(key).replace('_', '-')}"


@contextmanager
def _naming_flags() -> Iterator[None]:
    """An error in a test's detail names the option that gives it."""
    try:
        yield
    except MiscountedDetail as error:
        cause = f"{_flag(error.key)} is given {error.given} times for {error.tests} tests. {_EACH}"
        raise InputError.at((), cause) from None
    except InputError as error:
        raise InputError(map(_at_its_flag, error.problems), error.source) from None


def _at_its_flag(problem: Problem) -> Problem:
    if problem.place[:1] != ("test",):
        return problem
    _, heading, *detail = problem.place
    place = ", ".join([f'Test "{heading}"', *map(_flag, detail)])
    return Problem((), f"{place}: {problem.message}")


@commands.command()
def fit(
    files: Annotated[list[Path], typer.Argument(help=_TABLES, show_default=False)],
    solids_density: Annotated[str, typer.Option(help='A specific gravity, or such as "2650 kg/m3".')],
    concentration: Annotated[list[str] | None, typer.Option(help=f'At the start, such as "250 g/L". {_EACH}')] = None,
    dose: Annotated[list[str] | None, typer.Option(help=f'Such as "20 g/t". {_EACH}')] = None,
    start_height: Annotated[list[str] | None, typer.Option(help=f"Needed for drops and volumes. {_EACH}")] = None,
    top_diameter: Annotated[list[str] | None, typer.Option(help="Of a cone, at the slurry's surface.")] = None,
    bottom_diameter: Annotated[list[str] | None, typer.Option(help="Of a cone.")] = None,
    liquid_density: Annotated[str, typer.Option(help='A specific gravity, or such as "1025 kg/m3".')] = "1",
    law: Annotated[SettlingLawName, typer.Option(help="The settling law.")] = "richardson-zaki",
    stress_law: Annotated[Literal["power", "linear"], typer.Option(help="The compression law.")] = "power",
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
    """Fit the settling and compression laws to cylinder tests, to a table of settling rates, or to both."""
    scenario = load(plant).tanks[0] if plant else None
    with _naming_flags(), progress_bar("Reading") as progress:
        tests = read_cylinder_tests(
            files,
            solids_density,
            liquid_density=liquid_density,
            concentration=concentration,
            dose=dose,
            start_height=start_height,
            top_diameter=top_diameter,
            bottom_diameter=bottom_diameter,
            mapping=mapping,
            progress=progress,
            **table_choices(column, answer),
        )
    target = read_target(underflow_concentration, tests.densities)
    if out:
        check_folder(out)
    if save is not None:
        site_library(data_dir).check_name(save)
    with progress_bar("Fitting") as progress:
        found = fit_cylinder_tests(tests, law, progress=progress, stress_law=stress_law)
    if out:
        summary = found.summary(units, plant=scenario, underflow_concentration=underflow_concentration)
        write_files(fit_files(found, summary), out)
    if save is not None:
        site_library(data_dir).save(save, found.material)
    report = fit_report(fit_findings(found, scenario, target), units)
    typer.echo(report.headline)
    print_table(report.parameters)
    print_notices((*tests.notes, *report.cautions))
    if found.tests:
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
