"""What the commands share: arguments, error handling and output."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from rich.console import Console
from rich.progress import Progress as ProgressBar

from ..files.scenario_file import load
from ..language import gettext
from ..model.errors import naming
from ..model.scenario import Scenario
from ..simulation.result import Result
from ..simulation.simulation import Progress
from ..text.ranges.notes import range_note
from ..text.runs.verdict import Verdict

BAD_INPUT = 2
STOPPED = 3

File = Annotated[Path, typer.Argument(help="A scenario file (TOML).", show_default=False)]
Units = Annotated[Literal["metric", "us", "model"], typer.Option(help="The units of sentences; JSON numbers are SI.")]
Tank = Annotated[str | None, typer.Option("--tank", help="With units in parallel, the name of the one in question.")]


def load_tank(file: Path, name: str | None) -> Scenario:
    """The scenario, or one of its units."""
    scenario = load(file)
    with naming(file):
        return scenario.unit(name) if name else scenario.as_one_tank("--tank")


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """A bar on a terminal, and nothing in a pipe."""
    console = Console(stderr=True)
    with ProgressBar(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(title, total=1.0)
        yield lambda share: bar.update(task, completed=share)


def print_json(content: dict[str, Any]) -> None:
    # JSON is UTF-8. Where the output is too, "830 m³/h" is left unescaped, and can be copied to a flag.
    typer.echo(json.dumps(content, indent=2, ensure_ascii=str(sys.stdout.encoding).lower() != "utf-8"))


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        typer.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def without_caution(verdict: Verdict) -> str:
    """For a command that goes on to print the run's notices, which include it."""
    return str(replace(verdict, caution=""))


def print_notices(notices: Iterable[str], err: bool = False) -> None:
    for notice in notices:
        typer.echo(gettext("Notice: {text}", text=notice), err=err)


def print_range_note(result: Result, units: str) -> None:
    if note := range_note(result.scenario, result.range, units):
        typer.echo(note)
