"""Commands that run a scenario."""

from pathlib import Path
from typing import Annotated

import typer

from ..analysis.runs.accuracy import check_accuracy
from ..files.disk import check_folder
from ..files.outputs.run import write_outputs
from ..files.scenario_file import dumps, load
from ..language import gettext
from ..model.display import Display
from ..model.errors import naming
from ..model.operating.operation import MOST_CELLS, Scheme
from ..presets import preset, preset_names
from ..simulation.result import Result
from ..simulation.simulation import simulate
from ..text.runs.accuracy import accuracy_rows
from ..text.runs.verdict import verdict
from .common import STOPPED, File, Units, print_notices, print_range_note, print_table, progress_bar, without_caution

commands = typer.Typer()

Cells = Annotated[int | None, typer.Option(min=4, max=MOST_CELLS, help="Cells in the grid.")]
SchemeName = Annotated[Scheme | None, typer.Option(help="The numerical scheme; adaptive by default.")]


def _solve(file: Path, cells: int | None, scheme: str | None) -> Result:
    scenario = load(file)
    changes = {key: value for key, value in (("solver.cells", cells), ("solver.scheme", scheme)) if value}
    with naming(file), progress_bar(gettext("Solving")) as progress:
        return simulate(scenario.replace(changes) if changes else scenario, progress=progress)


@commands.command()
def run(
    file: File,
    out: Annotated[Path, typer.Option(help="The folder for trends.csv, profiles.csv and summary.json.")],
    cells: Cells = None,
    scheme: SchemeName = None,
    units: Units = "metric",
    with_range: Annotated[bool, typer.Option("--range/--no-range", help="Run the material's members too.")] = True,
) -> None:
    """Run a scenario and write its results. Exits with 3 if the run cannot go on to its end."""
    check_folder(out)
    result = _solve(file, cells, scheme)
    if not with_range:
        result = result.with_range(None)
    write_outputs(result, out)
    typer.echo(without_caution(verdict(result, units)), err=bool(result.record.stop_reason))
    print_range_note(result, units)
    print_notices(notice.text for notice in result.record.notices)
    if result.record.stop_reason:
        raise typer.Exit(STOPPED)


@commands.command("check-accuracy")
def check_accuracy_command(file: File, cells: Cells = None, scheme: SchemeName = None, units: Units = "metric") -> None:
    """Run a scenario, run it again on a finer grid, and show how far the key figures move."""
    result = _solve(file, cells, scheme)
    with naming(file), progress_bar(gettext("Solving on the finer grid")) as progress:
        check = check_accuracy(result, progress=progress)
    print_table(accuracy_rows(check, Display.of(result.scenario, units)))
    typer.echo(check.conclusion)


@commands.command("preset")
def preset_command(name: Annotated[str | None, typer.Argument(help="Leave it out to list them.")] = None) -> None:
    """Print a built-in scenario, as a start for your own."""
    if name:
        typer.echo(dumps(preset(name)).encode(), nl=False)
    else:
        typer.echo("\n".join(f"{each:32} {preset(each).name}" for each in preset_names()))
