"""Commands about steady states. They print JSON."""

import typer

from ..analysis.admissibility import steady_summary
from ..files.scenario_file import load
from ..simulation.steady import steady_state
from .common import File, Units, print_json

commands = typer.Typer()


@commands.command()
def steady(file: File, units: Units = "metric") -> None:
    """Print the steady state of the first schedule row."""
    print_json(steady_summary(steady_state(load(file)), units))
