"""Commands about the whole plant: what several units can take, what a change is worth, and a plan for the shift."""

from pathlib import Path
from typing import Annotated

import typer

from ..analysis.planning.planner import plan_shift
from ..analysis.planning.scoring import Goal
from ..analysis.runs.worth import worth
from ..analysis.steady.plant_capacity import plant_capacity
from ..files.disk import check_target, write_file
from ..files.outputs.answer_reports import capacity_html, comparison_html, plan_html
from ..files.scenario_file import dumps, load
from ..language import gettext
from ..model.errors import naming
from ..simulation.simulation import simulate
from .common import File, Units, print_json, progress_bar

commands = typer.Typer()

Report = Annotated[Path | None, typer.Option(help="A .html file for a printable report.")]


@commands.command("plant-capacity")
def plant_capacity_command(
    file: File,
    underflow_concentration: Annotated[str | None, typer.Option(help='Such as "57 %w/w"; by default today\'s.')] = None,
    bed_limit: Annotated[str | None, typer.Option(help="For every unit; by default each one's own.")] = None,
    report: Report = None,
    units: Units = "metric",
) -> None:
    """Find what units in parallel can take, with all in service and with one out, and the best split."""
    if report:
        check_target(report, ".html")
    found = plant_capacity(load(file), underflow_concentration, bed_limit=bed_limit)
    if report:
        write_file(report, capacity_html(found, found.range, units))
    print_json(found.summary(units))


@commands.command("worth")
def worth_command(
    file: File,
    against: Annotated[Path, typer.Option(help="The scenario file of the baseline.")],
    report: Report = None,
    units: Units = "metric",
) -> None:
    """Print, as JSON, what a scenario gains against another in water, flocculant and money."""
    if report:
        check_target(report, ".html")
    results = []
    for path, scenario in [(each, load(each)) for each in (against, file)]:
        with naming(path), progress_bar(gettext("Solving")) as progress:
            results.append(simulate(scenario, progress=progress))
    summary = worth(results[1], results[0]).summary(units)
    if report:
        write_file(report, comparison_html(results, units))
    print_json(summary)


@commands.command("plan")
def plan_command(
    file: File,
    start: Annotated[
        str | None,
        typer.Option("--from", help='Such as "2 h" or "22:00". By default 0, or the first change if it starts empty.'),
    ] = None,
    duration: Annotated[str, typer.Option("--for", help="How long it lasts.")] = "12 h",
    goal: Annotated[Goal | None, typer.Option(help="By default water for a slurry, and pumping for a sludge.")] = None,
    steps: Annotated[int, typer.Option(help="The most settings for each of the pump and the dose.")] = 4,
    out: Annotated[Path | None, typer.Option(help="A TOML file for the plan's own scenario.")] = None,
    report: Report = None,
    units: Units = "metric",
) -> None:
    """Print, as JSON, the settings for the next hours that keep every limit. That none do is an answer too."""
    scenario = load(file)
    for path, suffix in ((out, ".toml"), (report, ".html")):
        if path:
            check_target(path, suffix)
    with naming(file), progress_bar(gettext("Searching")) as progress:
        plan = plan_shift(scenario, start, duration, goal=goal, steps=steps, units=units, progress=progress)
    if out and plan.scenario:
        write_file(out, dumps(plan.scenario))
    if report:
        write_file(report, plan_html(plan, units))
    print_json(plan.summary(units))
