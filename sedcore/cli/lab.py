"""Commands that fit cylinder tests and keep materials."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import platformdirs
import typer

from ..analysis.fit import fit_tests
from ..analysis.fit_report import fit_report
from ..files.calibration_outputs import fit_files
from ..files.cylinder_tests import cylinder_tests, read_densities, read_target, skipped_readings
from ..files.disk import check_folder, write_files
from ..files.scenario_file import load, write_document
from ..files.tables import CYLINDER
from ..files.tables.reading import side_by_side
from ..model.errors import InputError
from .common import Units, print_notices, print_table, progress_bar
from .tables import Answers, Columns, MappingFile, read

if TYPE_CHECKING:
    from ..service.material_library import MaterialLibrary

commands = typer.Typer()

DataDir = Annotated[Path | None, typer.Option(help="The dashboard's data folder.", envvar="SEDCORE_DATA_DIR")]
_EACH = "Give it once for all tests, or once for each."


def site_library(data_dir: Path | None) -> "MaterialLibrary":
    # The database takes a while to import, and most commands do without it.
    from ..service.database import open_database
    from ..service.material_library import SITE, MaterialLibrary
    from ..service.shelf import Shelf

    return MaterialLibrary(Shelf(open_database(data_dir or platformdirs.user_data_path("sedcore")), SITE))


def _details(count: int, **options: list[str] | None) -> list[dict[str, str]]:
    given = {key: values for key, values in options.items() if values}
    for key, values in given.items():
        if len(values) not in (1, count):
            raise InputError.at(
                (), f"--{key.replace('_', '-')} is given {len(values)} times for {count} tests. {_EACH}"
            )
    return [{key: values[index % len(values)] for key, values in given.items()} for index in range(count)]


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
    reading = side_by_side(
        [read(file, CYLINDER, column, answer, mapping) for file in files], [file.name for file in files]
    )
    cone = {"top_diameter": top_diameter, "bottom_diameter": bottom_diameter}
    details = _details(len(reading.series), concentration=concentration, dose=dose, start_height=start_height, **cone)
    tests = cylinder_tests(reading, densities, details)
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
