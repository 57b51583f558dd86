"""Commands that read tables, and the options that every such command takes."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ..editing.draft import MOST_TABLE_ROWS
from ..files.scenario_file import dumps, load
from ..files.scenario_tables import profile_rows, put_profile, put_schedule, scheduled_operation
from ..files.tables import PURPOSES, Purpose, Reading
from ..files.tables.cells.stamps import moment
from ..files.tables.opening import mapping_of, read_files, use_with_setting
from ..language import gettext
from ..model.errors import InputError, naming, shorten
from ..model.scenario import Scenario
from ..presets.examples import example_file, example_names
from .common import File, print_notices, print_table, progress_bar

commands = typer.Typer()

TableFile = Annotated[Path, typer.Argument(help="A table: CSV, TSV or xlsx.", show_default=False)]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column", help='HEADING=ROLE,UNIT,ADD such as "Q=feed_flow,m3/d". A number that is no heading is a position.'
    ),
]
Conversions = Annotated[
    list[str] | None,
    typer.Option(
        "--convert",
        help='HEADING=SETTING VALUE for a raw signal: "Floc=strength 2.5 g/L", "Speed=curve 20: 0; 100: 1400 m3/h", '
        '"Level=span 0 to 6 m", "Blanket=datum surface" or "Pressure=water included".',
    ),
]
Answers = Annotated[list[str] | None, typer.Option("--answer", help='An answer to a question: "dates=day-first".')]
MappingFile = Annotated[
    Path | None, typer.Option("--mapping", help="A JSON file that remembers the columns and answers between calls.")
]


def pairs(texts: Sequence[str] | None, example: str) -> dict[str, str]:
    for text in texts or ():
        if "=" not in text:
            cause = gettext('"{text}" needs an equals sign, as in "{example}".', text=shorten(text), example=example)
            raise InputError.at((), cause)
    return {name.strip(): value.strip() for name, _, value in (text.rpartition("=") for text in texts or ())}


def _conversion(text: str) -> tuple[str, str]:
    [(name, setting)] = pairs([text], "Floc=strength 2.5 g/L").items()
    use_with_setting(setting, text)  # checked here, so that an error quotes the option as it was typed
    return name, setting


def table_choices(columns: Columns, answers: Answers, conversions: Conversions = None) -> dict[str, Any]:
    """The options as the keywords of the functions that read a file. `convert` is there only if it is given."""
    choices: dict[str, Any] = {"columns": pairs(columns, "Q=feed_flow,m3/d")}
    for name, setting in map(_conversion, conversions or ()):
        choices.setdefault("convert", {}).setdefault(name, []).append(setting)
    return choices | {"answers": pairs(answers, "dates=day-first")}


def read(
    file: Path, purpose: Purpose, columns: Columns, answers: Answers, remembered: Path | None, conversions: Conversions
) -> Reading:
    mapping = mapping_of(remembered=remembered, **table_choices(columns, answers, conversions))
    return read_files([file], purpose, mapping, remembered, progress_bar)[0]


@commands.command("read")
def read_command(
    file: TableFile,
    kind: Annotated[
        Literal["cylinder", "historian", "schedule", "profile"], typer.Option("--as", help="What the table holds.")
    ] = "historian",
    column: Columns = None,
    answer: Answers = None,
    mapping: MappingFile = None,
    convert: Conversions = None,
    values: Annotated[bool, typer.Option("--values", help="Print every value as it was read, as CSV.")] = False,
) -> None:
    """Show the columns and units that Sedcore finds in a table."""
    reading = read(file, PURPOSES[kind], column, answer, mapping, convert)
    if values:
        typer.echo("role,unit,time,value")
        for series in sorted(reading.series, key=lambda series: series.role):
            for time, value in zip(series.times.tolist(), series.values.tolist(), strict=True):
                typer.echo(
                    f"{series.role},{series.unit},{moment(time) if reading.dated else f'{time:.12g}'},{value:.12g}"
                )
    else:
        rows = [[s.heading, s.role, s.unit, f"{s.values.size:,}", f"{sum(s.bad.values()):,}"] for s in reading.series]
        headings = [gettext("Column"), gettext("Role"), gettext("Unit"), gettext("Rows"), gettext("Not numbers")]
        print_table([headings, *rows])
    print_notices(reading.dialogue.notes, err=True)


@commands.command("import")
def import_command(
    scenario: File,
    file: TableFile,
    kind: Annotated[Literal["schedule", "profile"], typer.Option("--as", help="What the table holds.")] = "schedule",
    column: Columns = None,
    answer: Answers = None,
    mapping: MappingFile = None,
    convert: Conversions = None,
) -> None:
    """Print a scenario with its schedule or vessel profile taken from a table."""
    base = load(scenario)
    reading = read(file, PURPOSES[kind], column, answer, mapping, convert)
    document = base.to_dict()
    with naming(file):
        if kind == "schedule":
            put_schedule(document, scheduled_operation(reading), MOST_TABLE_ROWS)
        else:
            put_profile(document, profile_rows(reading), base.vessel.shape.feed_height)
        typer.echo(dumps(Scenario.from_dict(document)).encode(), nl=False)
    print_notices(reading.dialogue.notes, err=True)


@commands.command()
def example(name: Annotated[str | None, typer.Argument(help="Leave it out to list them.")] = None) -> None:
    """Print a synthetic example of laboratory tests or of a historian's export."""
    typer.echo(example_file(name) if name else "\n".join(example_names()), nl=not name)
