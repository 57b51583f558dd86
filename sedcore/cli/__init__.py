"""The `sedcore` command."""

import io
import sys
from typing import Annotated

import typer

from .. import __version__
from ..language import one_subject
from ..model.errors import InputError
from . import lab, plant, runs, server, setup, steady, studies, tables, tracking, whole_plant
from .common import BAD_INPUT

# The roles of a file's columns have the same names for every material.
_READING_TABLES = ("read", "import", "replay")

# The rich help shows a flag as if it took a value.
app = typer.Typer(
    help="Simulate gravity thickeners and clarifiers.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
)
app.add_typer(runs.commands)
app.add_typer(server.commands)
app.add_typer(steady.commands)
app.add_typer(tables.commands)
app.add_typer(setup.commands)
app.add_typer(lab.commands)
app.add_typer(plant.commands)
app.add_typer(studies.commands)
app.add_typer(whole_plant.commands)
app.add_typer(tracking.commands)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"Sedcore {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.", callback=_print_version)] = False,
) -> None:
    if context.invoked_subcommand not in _READING_TABLES:
        context.with_resource(one_subject())


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console has no Ψ
    try:
        app(prog_name="sedcore")
    except InputError as error:
        typer.echo(error, err=True)
        sys.exit(BAD_INPUT)
