"""Commands about steady states, capacity and design. They print JSON."""

from typing import Annotated

import typer

from ..analysis.ranges.steady import member_states, state_figures
from ..analysis.steady import questions
from ..analysis.steady.duties import Baseline
from ..analysis.steady.operating_chart import operating_chart
from ..analysis.steady.sizing import size_thickener
from ..analysis.steady.state_point import state_point
from ..model.display import Display
from ..model.typed_values import SteadyInputs
from ..simulation.steady.state import steady_state
from ..text.ranges.steady import ranged_state_summary
from ..text.steady.states import running_notes
from .common import File, Tank, Units, load_tank, print_json

commands = typer.Typer()

Density = Annotated[str, typer.Option(help='The underflow concentration wanted, such as "60 %w/w".')]
Feed = Annotated[str | None, typer.Option(help='Dry solids, such as "800 t/h"; by default the first row\'s.')]
BedLimit = Annotated[str | None, typer.Option(help='The highest bed allowed, such as "3.5 m"; by default the file\'s.')]


@commands.command()
def steady(
    file: File,
    feed_solids: Feed = None,
    underflow: Annotated[str | None, typer.Option(help='Another pump rate, such as "950 m3/h".')] = None,
    units: Units = "metric",
    tank: Tank = None,
) -> None:
    """Print the steady state of the first schedule row, under its timers and loops."""
    scenario = load_tank(file, tank)
    given = SteadyInputs.of(feed_solids=feed_solids, underflow=underflow).in_si(scenario, ("feed_solids", "underflow"))
    running = Baseline(scenario).trial(**given)
    notes = running_notes(scenario, running, Display.of(scenario, units))
    state = steady_state(scenario, running.duty)
    found = member_states(scenario, trial=given).around(state_figures(state)) if scenario.material.has_range else None
    print_json(ranged_state_summary(state, found, units, notes))


@commands.command()
def pump_for_density(
    file: File,
    underflow_concentration: Density,
    feed_solids: Feed = None,
    bed_limit: BedLimit = None,
    units: Units = "metric",
    tank: Tank = None,
) -> None:
    """Find the pump rate for an underflow concentration."""
    answer = questions.pump_for_density(
        load_tank(file, tank), underflow_concentration, feed_solids=feed_solids, bed_limit=bed_limit
    )
    print_json(answer.summary(units))


@commands.command()
def most_throughput(
    file: File, underflow_concentration: Density, bed_limit: BedLimit = None, units: Units = "metric", tank: Tank = None
) -> None:
    """Find the most solids that can be fed at an underflow concentration."""
    print_json(
        questions.most_throughput(load_tank(file, tank), underflow_concentration, bed_limit=bed_limit).summary(units)
    )


@commands.command()
def highest_density(
    file: File, feed_solids: Feed = None, bed_limit: BedLimit = None, units: Units = "metric", tank: Tank = None
) -> None:
    """Find the densest underflow at a throughput."""
    print_json(questions.highest_density(load_tank(file, tank), feed_solids, bed_limit=bed_limit).summary(units))


@commands.command()
def match_bed_level(
    file: File,
    bed_level: Annotated[str, typer.Option(help='The measured level, such as "3 m".')],
    feed_solids: Feed = None,
    units: Units = "metric",
    tank: Tank = None,
) -> None:
    """Find the steady state with a measured bed level."""
    print_json(questions.match_bed_level(load_tank(file, tank), bed_level, feed_solids=feed_solids).summary(units))


@commands.command("operating-chart")
def chart(
    file: File, points: Annotated[int, typer.Option(help="Points along each axis.")] = 60, tank: Tank = None
) -> None:
    """Print the regime and bed level for each throughput and underflow concentration."""
    print_json(operating_chart(load_tank(file, tank), points).summary())


@commands.command()
def size(
    file: File,
    feed_solids: Feed = None,
    feed_concentration: Annotated[str | None, typer.Option(help='Such as "30 %w/w".')] = None,
    underflow_concentration: Annotated[str | None, typer.Option(help='Such as "60 %w/w".')] = None,
    safety_factor: Annotated[str | None, typer.Option(help="Multiplies the throughput; by default 1.2.")] = None,
    bed_limit: BedLimit = None,
    free_depth: Annotated[str | None, typer.Option(help='From the bed to the weir, such as "1.5 m".')] = None,
    floor_slope: Annotated[str | None, typer.Option(help='The cone\'s, and the least; by default "9 deg".')] = None,
    steepest_slope: Annotated[str | None, typer.Option(help='For the search; by default "45 deg".')] = None,
    outlet_diameter: Annotated[str | None, typer.Option(help='The cone\'s, and the least, such as "2 m".')] = None,
    widest_outlet: Annotated[str | None, typer.Option(help='For the search, such as "4 m".')] = None,
    units: Units = "metric",
    tank: Tank = None,
) -> None:
    """Size a cylinder, a cone and the vessel of least volume for the file's material."""
    sizing = size_thickener(
        load_tank(file, tank),
        feed_solids=feed_solids,
        feed_concentration=feed_concentration,
        underflow_concentration=underflow_concentration,
        safety_factor=safety_factor,
        bed_limit=bed_limit,
        free_depth=free_depth,
        floor_slope=floor_slope,
        steepest_slope=steepest_slope,
        outlet_diameter=outlet_diameter,
        widest_outlet=widest_outlet,
    )
    print_json(sizing.summary(units))


@commands.command("state-point")
def check_clarifier(
    mlss: Annotated[str, typer.Option(help='Such as "3200 mg/L".')],
    flow: Annotated[str, typer.Option(help='The influent, without the return, such as "12 MGD".')],
    return_flow: Annotated[str, typer.Option(help='Such as "1200 m3/h".')],
    svi: Annotated[str | None, typer.Option(help='The unstirred sludge volume index, such as "150 mL/g".')] = None,
    v0: Annotated[str | None, typer.Option(help='With --r, in place of the SVI: such as "7 m/h".')] = None,
    r: Annotated[str | None, typer.Option(help='Vesilind\'s coefficient, such as "0.45 m3/kg".')] = None,
    area: Annotated[str | None, typer.Option(help='Of all clarifiers in service, such as "1414 m2".')] = None,
    diameter: Annotated[str | None, typer.Option(help='In place of the area, such as "90 ft".')] = None,
    units: Units = "metric",
) -> None:
    """Check a secondary clarifier by state-point analysis."""
    point = state_point(
        svi=svi, v0=v0, r=r, mlss=mlss, flow=flow, return_flow=return_flow, area=area, diameter=diameter
    )
    print_json(point.summary(units))
