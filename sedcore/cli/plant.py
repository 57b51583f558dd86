"""The command that replays a historian's export."""

from pathlib import Path
from typing import Annotated

import typer

from ..analysis.calibration.plant.data import Meter
from ..analysis.calibration.plant.quality import quality
from ..analysis.calibration.replay.findings import replay_findings
from ..analysis.calibration.replay.replaying import replay
from ..files.disk import check_folder, write_files
from ..files.outputs.calibration import replay_files
from ..files.plant.opening import read_plant_data
from ..files.scenario_file import dumps
from ..model.errors import naming
from ..text.calibration.quality import quality_report
from ..text.calibration.replay import build_up_in, replay_report
from ..text.runs.verdict import verdict
from .common import STOPPED, File, Tank, Units, load_tank, print_notices, print_table, progress_bar
from .tables import Answers, Columns, Conversions, MappingFile, TableFile, table_choices

commands = typer.Typer()


@commands.command("replay")
def replay_command(
    scenario: File,
    file: TableFile,
    out: Annotated[Path | None, typer.Option(help="A folder for the results.")] = None,
    meter: Annotated[Meter, typer.Option(help="The meter to correct, so that tonnes in match tonnes out.")] = "none",
    fit: Annotated[bool, typer.Option(help="Fit the plant factors on the first part.")] = True,
    fit_on: Annotated[float, typer.Option(min=5, max=95, help="The first part, in per cent of the time.")] = 50,
    branch_at: Annotated[
        str | None, typer.Option(help='Write what-if.toml, from "end", "36 h" or "2026-01-13 22:00".')
    ] = None,
    recorded_feed: Annotated[bool, typer.Option(help="In the what-if, let the feed go on as recorded.")] = False,
    column: Columns = None,
    answer: Answers = None,
    mapping: MappingFile = None,
    convert: Conversions = None,
    units: Units = "metric",
    tank: Tank = None,
) -> None:
    """Report on a historian's export, and replay it in a scenario's vessel and material."""
    if branch_at is not None and not out:
        raise typer.BadParameter("--branch-at needs --out, the folder for what-if.toml.")
    plant = load_tank(scenario, tank)
    with progress_bar("Reading") as progress:
        data = read_plant_data(
            file, plant, mapping=mapping, progress=progress, **table_choices(column, answer, convert)
        )
    if out:
        check_folder(out)
    checked = quality_report(quality(data), units)
    typer.echo(checked.headline)
    print_table(checked.table)
    typer.echo("\n".join(checked.findings) + "\n")
    with naming(file), progress_bar("Replaying") as progress:
        found = replay(data, meter=meter, fit=fit, fit_share=fit_on / 100, progress=progress)
    if out:
        files = replay_files(found, data.summary(units))
        if branch_at is not None:
            files["what-if.toml"] = dumps(found.what_if(branch_at, recorded_feed=recorded_feed, units=units))
        write_files(files, out)
    report = replay_report(replay_findings(found), units)
    typer.echo(f"{report.headline}\n{report.factors}")
    print_table(report.scores)
    if build_up := build_up_in(found, units):
        typer.echo(f"\n{verdict(found.result, units).headline} {build_up}")
    print_notices([*report.warnings, *report.notices])
    if found.result.record.stop_reason:
        raise typer.Exit(STOPPED)
