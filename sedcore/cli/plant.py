"""The command that replays a historian's export."""

from pathlib import Path
from typing import Annotated

import typer

from ..analysis.calibration.plant.data import Meter
from ..analysis.calibration.plant.quality import quality
from ..analysis.calibration.replay.branch import branch, read_moment
from ..analysis.calibration.replay.findings import drift_warnings, replay_report
from ..analysis.calibration.replay.replaying import replay
from ..files.disk import check_folder, write_files
from ..files.outputs.calibration import replay_files
from ..files.plant.export import plant_data
from ..files.scenario_file import dumps, load
from ..files.tables import HISTORIAN
from ..model.errors import naming
from ..text.runs.verdict import verdict
from ..text.studies.build_up import build_up_text
from .common import STOPPED, File, Units, print_notices, print_table, progress_bar
from .tables import Answers, Columns, Conversions, MappingFile, TableFile, read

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
) -> None:
    """Report on a historian's export, and replay it in a scenario's vessel and material."""
    if branch_at is not None and not out:
        raise typer.BadParameter("--branch-at needs --out, the folder for what-if.toml.")
    base, reading = load(scenario), read(file, HISTORIAN, column, answer, mapping, convert)
    if out:
        check_folder(out)
    with naming(file):
        data = plant_data(reading, base)
        checked = quality(data, base, units)
        typer.echo(checked.headline)
        print_table(checked.table)
        typer.echo("\n".join(checked.findings) + "\n")
        with progress_bar("Replaying") as progress:
            found = replay(data, base, meter, fit, fit_on / 100, progress)
    if out:
        files = replay_files(found, data, checked)
        if branch_at is not None:
            files["what-if.toml"] = dumps(branch(found, read_moment(found, branch_at), recorded_feed, units))
        write_files(files, out)
    report = replay_report(found, units)
    typer.echo(f"{report.headline}\n{report.factors}")
    print_table(report.scores)
    if story := build_up_text(found.result, units, [start for start, _ in found.known]):
        typer.echo(f"\n{verdict(found.result, units).headline} {story}")
    print_notices([*drift_warnings(found), *report.notices])
    if found.result.record.stop_reason:
        raise typer.Exit(STOPPED)
