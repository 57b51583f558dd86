"""The command that sets a plant up from what its site has."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..analysis.calibration.setup.imports import lab_rows, steady_readings
from ..analysis.calibration.setup.plant import bare_plant, site_of
from ..analysis.calibration.setup.setting_up import set_up
from ..files.disk import check_target
from ..files.plant.opening import read_cylinder_tests, read_plant_data
from ..files.scenario_file import save
from ..files.site_file import load_site_or_plant
from ..language import gettext, paragraph
from ..model.errors import naming
from ..model.site.site import Site
from ..text.calibration.setup import setup_report
from .common import Units, print_json, print_notices, print_table, progress_bar
from .tables import Answers, Columns, Conversions, MappingFile, table_choices

commands = typer.Typer()


@commands.command("setup")
def setup_command(
    file: Annotated[Path, typer.Argument(help="A site file, or a plant that was set up (TOML).", show_default=False)],
    out: Annotated[Path | None, typer.Option(help="The plant to write (TOML).")] = None,
    cylinders: Annotated[list[Path] | None, typer.Option(help="Add this table's cylinder tests or rates.")] = None,
    export: Annotated[Path | None, typer.Option(help="Add a historian's steady stretches as readings.")] = None,
    column: Columns = None,
    answer: Answers = None,
    mapping: MappingFile = None,
    convert: Conversions = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON in place of sentences.")] = False,
    units: Units = "metric",
) -> None:
    """Make a plant, with ranges, from a drawing, tests and readings."""
    source = load_site_or_plant(file)
    site = source if isinstance(source, Site) else site_of(source)
    if out:
        check_target(out, ".toml")
        if isinstance(source, Site) and out.exists() and out.samefile(file):
            raise typer.BadParameter("--out must not be the site file itself.")
    document = site.to_dict()
    if cylinders:
        densities = {key: value for key, value in site.solids.to_dict().items() if key.endswith("density")}
        tests = read_cylinder_tests(cylinders, **densities)
        print_notices(tests.notes, err=True)
        for key, rows in lab_rows(tests).items():
            _add(document.setdefault("tests", {}), key, rows)
    if export:
        data = read_plant_data(export, bare_plant(site), mapping=mapping, **table_choices(column, answer, convert))
        print_notices(data.notes, err=True)
        with naming(export):
            _add(document, "readings", steady_readings(data, units))
    with naming(file), progress_bar("Setting up") as progress:
        whole = Site.from_dict(document) if isinstance(source, Site) else source.replace({"site": document})
        found = set_up(whole, progress=progress)
    if out:
        save(found.plant, out)
    if json:
        print_json(found.summary(units))
        return
    report = setup_report(found, units)
    typer.echo(f"{report.headline}\n{paragraph(report.reach, report.detail)}\n")
    for warning in report.warnings:
        typer.echo(gettext("Check: {text}", text=warning) + "\n")
    if found.evidence:
        print_table(report.table)
        typer.echo()
    typer.echo("\n".join((report.next_test, *report.notes, report.assumptions)))


def _add(table: dict[str, Any], key: str, rows: list[dict[str, Any]]) -> None:
    """The same file given again adds nothing."""
    known = table.get(key, [])
    table[key] = known + [row for row in rows if row not in known]
