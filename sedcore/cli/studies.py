"""Commands that take many runs, or write one up."""

from pathlib import Path
from typing import Annotated

import typer

from ..analysis.runs.variables import variables
from ..analysis.studies.axes import Axis
from ..analysis.studies.setting import Lever, find_setting, moment_in_run
from ..analysis.studies.sweeps import sweep
from ..analysis.studies.upsets import UPSETS, upset
from ..files.disk import check_target, write_file
from ..files.outputs.report import report_html
from ..files.outputs.study import sweep_csv
from ..files.outputs.workbook import workbook_bytes
from ..files.scenario_file import dumps, load
from ..language import gettext, paragraph
from ..model.errors import InputError, naming
from ..model.typed_values import SteadyInputs
from ..simulation.simulation import simulate
from ..text.runs.verdict import verdict
from .common import STOPPED, File, Units, print_json, print_notices, print_range_note, progress_bar, without_caution

commands = typer.Typer()

Range = tuple[str, str, str, str]
_RANGE = "PATH FROM TO COUNT"


@commands.command("inputs")
def inputs_command(file: File) -> None:
    """List the numbers of a scenario that a sweep can vary, by path."""
    for path, variable in variables(load(file)).items():
        if variable.number():
            typer.echo(f"{path:44} {variable.typed:16} {variable.name}")


@commands.command("sweep")
def sweep_command(
    file: File,
    vary: Annotated[Range, typer.Option(metavar=_RANGE, help="An input, from `sedcore inputs`, and its range.")],
    and_vary: Annotated[Range | None, typer.Option(metavar=_RANGE, help="A second input, for a grid.")] = None,
    out: Annotated[Path | None, typer.Option(help="A CSV file for the table, which is otherwise printed.")] = None,
    workers: Annotated[int | None, typer.Option(min=1, max=256, help="Threads; by default one for each core.")] = None,
    units: Units = "metric",
) -> None:
    """Run a scenario over a range of one input, or a grid of two, and give the key figures of each run as CSV."""
    scenario = load(file)
    if out:
        check_target(out, ".csv")
    axes = []
    for option, given in (("--vary", vary), ("--and-vary", and_vary)):
        with naming(option):
            axes += [Axis.over(scenario, *given)] if given else []
    with progress_bar(gettext("Sweeping")) as progress:
        done = sweep(scenario, *axes, workers=workers, progress=progress)
    if out:
        write_file(out, sweep_csv(done, units))
    else:
        typer.echo(sweep_csv(done, units), nl=False)
    typer.echo(done.verdict(units), err=not out)


@commands.command("find-setting")
def find_setting_command(
    file: File,
    change: Annotated[Lever, typer.Option(help="Scale the pump rate, or cut the feed.")] = "pump",
    start: Annotated[str, typer.Option("--from", help='When the change starts, such as "2 h".')] = "0 s",
    until: Annotated[str | None, typer.Option(help='When it ends, such as "10 h"; by default it stays.')] = None,
    out: Annotated[Path | None, typer.Option(help="A TOML file for the scenario with the setting in it.")] = None,
    units: Units = "metric",
) -> None:
    """Print, as JSON, the least change that keeps a scenario inside its limits. That none does is an answer too."""
    scenario = load(file)
    if out:
        check_target(out, ".toml")
    with naming(file), progress_bar(gettext("Searching")) as progress:
        setting = find_setting(scenario, change, start, progress=progress, until=until)
    if out and setting.scenario:
        write_file(out, dumps(setting.scenario))
    print_json(setting.summary(units))


@commands.command("upset")
def upset_command(
    file: File,
    name: Annotated[str, typer.Argument(help=f"One of: {', '.join(UPSETS)}.", show_default=False)],
    time: Annotated[
        str | None, typer.Option(help='Strike this moment of the run, such as "2 h", and not its steady first row.')
    ] = None,
    bed_level: Annotated[str | None, typer.Option(help='Start from this measured level, such as "3 m".')] = None,
    out: Annotated[Path | None, typer.Option(help="A TOML file for the upset's scenario.")] = None,
    units: Units = "metric",
) -> None:
    """Run a usual upset and print its verdict. Exits with 3 if the run cannot go on to its end."""
    scenario = load(file)
    if out:
        check_target(out, ".toml")
    if time and bed_level:
        raise InputError.at((), gettext("Give --time or --bed-level, not both."))
    seconds = float(moment_in_run("time", time, scenario)) if time else None
    level = SteadyInputs.of(bed_level=bed_level).bed_level
    with naming(file), progress_bar(gettext("Solving")) as progress:
        struck = upset(scenario, name, time=seconds, bed_level=level, units=units)
        result = simulate(struck, progress=progress)
    if out:
        write_file(out, dumps(struck))
    typer.echo(paragraph(struck.description, without_caution(verdict(result, units))))
    print_range_note(result, units)
    print_notices(notice.text for notice in result.record.notices)
    if result.record.stop_reason:
        raise typer.Exit(STOPPED)


@commands.command("report")
def report_command(
    file: File,
    out: Annotated[Path, typer.Option(help="A .html file for a printable report, or a .xlsx file for a workbook.")],
    units: Units = "metric",
) -> None:
    """Run a scenario and write it up. Exits with 3 if the run cannot go on to its end."""
    scenario = load(file)
    check_target(out, ".html", ".xlsx")
    with naming(file), progress_bar(gettext("Solving")) as progress:
        result = simulate(scenario, progress=progress)
    write_file(out, (workbook_bytes if out.suffix.lower() == ".xlsx" else report_html)(result, units))
    typer.echo(verdict(result, units))
    print_range_note(result, units)
    if result.record.stop_reason:
        raise typer.Exit(STOPPED)
